"""One round of work on even ties: anneal all standings, raise the lowest rank that may still rise, then prove."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np

from mms.model.instance import Ints
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import LeastStanding, MostGain
from mms.solvers.core.recording import Start
from mms.solvers.core.search import Search, doubled
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import ANNEALING, LEXIMIN, LeximinParameters
from mms.solvers.core.tuning.runs import EVEN_TIES
from mms.solvers.even.proof import Proof
from mms.solvers.even.standings import Standings, WatchedRank
from mms.solvers.finders.leximin import LeximinAnnealing
from mms.solvers.finders.lines import LineLeximin


class Evenness:
    def __init__(self, goal: LeastStanding, last: MostGain, solver: Auto) -> None:
        self.standings, self.solver = Standings(goal, last), solver
        self.proof = Proof(self.standings)
        self.rounds = 0
        self._annealing_rounds = 0.0  # a round in which it finds nothing counts only in part
        self.sought_elsewhere: tuple[int, ...] | None = None  # targets that the objective's own search is after
        self._raising: dict[str, tuple[LeastStanding, Search]] = {}  # the open searches, by their purpose

    def take_over(self, earlier: "Evenness") -> None:
        """Go on at the pace of a search whose base or shares have changed."""
        self.rounds, self._annealing_rounds, self._raising = earlier.rounds, earlier._annealing_rounds, earlier._raising
        self.standings.offer(earlier.standings.owners)

    def advance(self, clock: Clock) -> None:
        standings = self.standings
        if not standings.evenest and (self.rounds or standings.problem.jobs > EVEN_TIES.most_jobs_without_annealing):
            self._anneal(clock)
        allowance = self.solver.spent + doubled(EVEN_TIES.rank_steps, self.rounds)
        while not (standings.finished or clock.expired) and self.solver.spent < allowance:
            provable = standings.evenest or standings.locally_optimal > standings.proved
            if not ((provable and self.proof.advance(self.solver, clock)) or self._raise_lowest(clock)):
                break
        if not standings.evenest and not clock.expired:
            self._raise_beyond_gap(clock)
        self.rounds += 1

    def note(self, clock: Clock) -> None:
        """Record where the standings and the last goal have got to."""
        for rank in range(len(self.standings.sorted) + 1):
            self.solver.recorder.note(WatchedRank(self.standings, rank), clock)

    @property
    def _lowest_open_rank(self) -> int:
        return min(self.standings.locally_optimal, len(self.standings.sorted) - 1)

    @cached_property
    def _annealing(self) -> LeximinAnnealing:
        return (LineLeximin if self.standings.problem.conditions.bind else LeximinAnnealing)(self.standings.goal)

    def _effort(self, clock: Clock) -> Effort:
        work = EVEN_TIES.annealing_steps + EVEN_TIES.annealing_steps_a_job * self.standings.problem.jobs
        return self.solver.effort(work, int(self._annealing_rounds), clock)._replace(
            seed=self.solver.seed_for(self.rounds)
        )

    def _anneal(self, clock: Clock) -> None:
        """The threads share nothing while they run, and their results are taken in a fixed order."""
        effort, before = self._effort(clock), self.standings.owners
        runs = ANNEALING.runs(effort.steps, self.standings.problem.jobs)
        self._descend(self.standings.owners, effort._replace(steps=effort.steps // runs))
        start = Start.of(WatchedRank(self.standings, self._lowest_open_rank), clock)
        with ThreadPoolExecutor(EVEN_TIES.threads) as pool:
            for run in range(runs):
                seeds = (effort.seed + run * EVEN_TIES.threads + thread for thread in range(EVEN_TIES.threads))
                efforts = [effort._replace(steps=effort.steps // runs, seed=seed) for seed in seeds]
                for owners in [] if clock.expired else list(pool.map(self._anneal_once, efforts)):
                    self.standings.offer(owners)
        self.solver.recorder.record(start, "anneal all standings", effort.steps)
        self.solver.charge(int(effort.steps * self.standings.problem.rows.step_cost))
        self._annealing_rounds += 1 / EVEN_TIES.fruitless_rounds if self.standings.owners is before else 1

    def _anneal_once(self, effort: Effort) -> Ints | None:
        standings, generator = self.standings, np.random.default_rng(effort.seed)
        assert standings.owners is not None
        ranks, lowest = len(standings.sorted), self._lowest_open_rank
        floor = lowest if effort.seed % 2 else int(generator.integers(lowest, ranks))
        pivot = int(generator.integers(floor, (floor + ranks) // 2 + 1))
        parameters = LeximinParameters(*np.exp(generator.uniform(np.log(LEXIMIN.least), np.log(LEXIMIN.most))).tolist())
        annealed = self._annealing.anneal(
            standings.owners, standings.sorted[floor], standings.sorted[pivot], parameters, effort
        )
        descent = effort._replace(steps=effort.steps // EVEN_TIES.descent_divisor)
        return None if annealed is None else self._annealing.descend(annealed, descent)

    def _descend(self, owners: Ints | None, effort: Effort) -> None:
        """Take an assignment that has raised one rank, and tidy the others."""
        self.standings.offer(owners)
        if owners is not None and len(owners) > EVEN_TIES.most_jobs_without_annealing:
            descent = effort._replace(steps=effort.steps // EVEN_TIES.descent_divisor)
            start = Start.of(WatchedRank(self.standings, self._lowest_open_rank), effort.clock)
            self.standings.offer(self._annealing.descend(owners, descent))
            self.solver.recorder.record(start, "descend on all standings", descent.steps)

    def _raise_lowest(self, clock: Clock) -> bool:
        """Work on the lowest rank that may still rise. Say whether its search came to an end, or is behind the pace."""
        standings = self.standings
        if (rank := standings.locally_optimal) == len(standings.sorted):
            return False
        search = self._continued("lowest", rank)
        if self.proof.refutes(search.next_question()):
            search.refute_next()
        elif search.next_question().targets == self.sought_elsewhere:
            return False
        else:
            self._raise(search, clock)
            self.proof.prices = search.pricing.prices
        if search.closed:
            self.proof.note_refuted(search.next_question().targets)
            if standings.locally_optimal == rank and standings.sorted[rank] == search.lower:
                standings.locally_optimal = standings.next_tier(rank)
        return search.closed or search.rounds <= self.rounds

    def _raise_beyond_gap(self, clock: Clock) -> None:
        """Agents far below the rest are mostly stuck there, proved or not. The others need not wait for them."""
        standings = self.standings
        gaps = np.diff(np.array(standings.sorted[standings.locally_optimal :], dtype=float))
        if len(gaps) and gaps.max() > self._annealing.job_step:
            self._raise(self._continued("beyond the gap", standings.locally_optimal + int(gaps.argmax()) + 1), clock)

    def _continued(self, purpose: str, rank: int) -> Search:
        """The search that raises this rank. A new one keeps the pace of the last for this purpose."""
        goal = self.standings.raising(rank)
        search = Search(goal)
        earlier_goal, earlier = self._raising.get(purpose, (goal, search))
        same_agents = (earlier_goal.counted, earlier_goal.yardsticks) == (goal.counted, goal.yardsticks)
        if same_agents and earlier_goal.base.same_floor(goal.base):
            search = earlier
        elif same_agents:
            search.take_over(earlier)
        elif not earlier.closed:
            search.rounds = earlier.rounds
        self._raising[purpose] = goal, search.label(WatchedRank(self.standings, rank).topic)
        search.offer(self.standings.owners)
        return search

    def _raise(self, search: Search, clock: Clock) -> None:
        before = search.owners
        self.solver.advance(search, clock)
        if search.owners is not before:
            self._descend(search.owners, self._effort(clock))
