"""One round of work on the breaches: planning beside annealing, or two runs of annealing, and perhaps CP-SAT."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property, partial

from mms.model.instance import Instance, Ints
from mms.model.result import TIE_BREAK, Reading, Topic
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.form import HARD, OWN_RULES, RHYTHM
from mms.solvers.core.conditions.rules import build_conditions, spreads_open_places
from mms.solvers.core.problem import Problem
from mms.solvers.core.recording import Start
from mms.solvers.core.search import doubled
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import ALLOCATION, SAT
from mms.solvers.core.tuning.lines import BREACHES, LINES, Cooling
from mms.solvers.finders.lines import anneal_lines
from mms.solvers.lines.network import network_of
from mms.solvers.lines.planner import Planner
from mms.solvers.soft.measures import ASKED_FOR, MEASURES, PROVABLE, Scores, lower_on_sat, scores_of
from mms.solvers.soft.ties import Tie


class FewestBreaches:
    """`follow` must have been called before anything else is."""

    topic = Topic(TIE_BREAK, "breaches")

    def __init__(self, problem: Problem, solver: Auto) -> None:
        self.problem, self.solver = problem, solver
        self.owners: Ints | None = None
        self.scores: Scores = ()
        self.proved = 0  # so many of the scores cannot fall
        self._tie: Tie | None = None
        self._rounds = self._sat_tries = 0
        self._spent = self._spent_on_the_best = 0
        self._earlier: Ints | None = None  # the best under a tie that has since been bettered
        ranks = set(problem.conditions.rank.tolist())
        self._has_own_rules, self._has_rhythm = OWN_RULES in ranks, RHYTHM in ranks

    @classmethod
    def of(cls, instance: Instance, problem: Problem, solver: Auto) -> "FewestBreaches | None":
        """None if nothing is soft, or nothing soft could be missed."""
        if not (instance.has_soft_rules or spreads_open_places(instance)):
            return None
        conditions = build_conditions(instance, pairs=True, soft=True)
        return cls(replace(problem, conditions=conditions), solver) if (conditions.rank != HARD).any() else None

    def follow(self, tie: Tie, owners: Ints) -> None:
        """Go on among the assignments that tie with this one."""
        if self._tie is None or not self._tie.same_as(tie):
            self._tie, self._earlier, self.owners = tie, self.owners, None
            self.proved = self._spent = self._spent_on_the_best = self._sat_tries = 0
            self.offer(self._earlier)
        self.offer(owners)

    def offer(self, owners: Ints | None) -> None:
        assert self._tie is not None
        if owners is None or owners is self.owners:
            return
        if not (self._tie.kept_by(owners, self.problem.bin_values(owners)) and self.problem.admits(owners)):
            return
        scores = scores_of(self.problem, self._tie, owners)
        if self.owners is None or scores < self.scores:
            if scores[: self.proved] != self.scores[: self.proved]:
                self.proved = 0  # a witness outranks any proof
            if scores[:PROVABLE] != self.scores[:PROVABLE] or not self._spent_on_the_best:
                self._spent_on_the_best = self._spent
            self.owners, self.scores = owners, scores
            self._skip_what_is_plain()

    def _skip_what_is_plain(self) -> None:
        """No count falls below 0, and the last goal is at its best unless it has had to give way."""
        assert self._tie is not None
        while self.proved < len(MEASURES):
            is_last_goal, score = MEASURES[self.proved].rank is None, self.scores[self.proved]
            if score > (-self._tie.last_need if is_last_goal else 0):
                return
            self.proved += 1

    @staticmethod
    def _shown(scores: Scores) -> int:
        pairs = zip(MEASURES, scores, strict=True)
        return sum(score for (_, rank, is_most), score in pairs if rank in (OWN_RULES, RHYTHM) and not is_most)

    @property
    def fewest(self) -> bool:
        """Whether no assignment that ties has fewer breaches."""
        return self.proved >= (PROVABLE if self._has_rhythm else ASKED_FOR) or not self._shown(self.scores)

    @property
    def finished(self) -> bool:
        if self.proved < ASKED_FOR or self.proved == len(MEASURES):
            return self.proved == len(MEASURES)
        return self._has_stopped_gaining and not self._sat_may_prove

    @property
    def _has_stopped_gaining(self) -> bool:
        most = max(score for measure, score in zip(MEASURES, self.scores, strict=True) if measure.is_most)
        patience = BREACHES.patience_with_many if most >= BREACHES.many_for_one else BREACHES.patience
        patience = BREACHES.patience_without_breaches if self.fewest else patience
        return self._spent > 0 and self._spent >= patience * max(self._spent_on_the_best, self._first_work)

    @property
    def _first_work(self) -> int:
        return LINES.work.flat + LINES.work.a_job * self.problem.jobs

    def reading(self) -> Reading:
        shown = self._shown(self.scores)
        return Reading(shown, shown if self.fewest else 0)

    def advance(self, clock: Clock) -> None:
        """The threads share nothing while they run, and their results are taken in a fixed order."""
        assert self.owners is not None
        if self.proved >= ASKED_FOR and self._has_stopped_gaining:
            self._prove(clock)
            return
        effort = self.solver.effort(self._first_work, self._rounds, clock)
        effort = effort._replace(steps=min(effort.steps, BREACHES.longest_run_a_job * self.problem.jobs))
        start, proves, planner = Start.of(self, clock), self._sat_is_due(), self._planner(effort)
        nearby = self.owners if self._earlier is None else self._earlier
        if proves:
            runs = [partial(self._anneal, nearby, LINES.hot)]
        else:
            cooling = LINES.warm if self._spent_on_the_best else LINES.stiff
            runs = [partial(self._anneal, self.owners, LINES.hot), partial(self._anneal, nearby, cooling)]
        if planner is not None:
            # It starts afresh, so it takes the place of a hot run. Every other round, that one has the second core.
            runs = [partial(planner.refill, self.owners), runs[0 if self._rounds % 2 else -1]]
        with ThreadPoolExecutor(len(runs)) as pool:
            found = [pool.submit(run, effort._replace(seed=effort.seed + number)) for number, run in enumerate(runs)]
        self._rounds, self._spent, self._earlier = self._rounds + 1, self._spent + effort.steps, None
        for run in found:
            self.offer(run.result())
        self.solver.recorder.record(
            start, "anneal lines" if planner is None else "plan lines + anneal lines", effort.steps
        )
        if proves:
            self._prove(clock)

    def _planner(self, effort: Effort) -> Planner | None:
        """It keeps everyone's value, and nothing else of the tie. On a tiny table, annealing and CP-SAT do."""
        assert self._tie is not None and self.owners is not None
        if self.problem.jobs <= ALLOCATION.tiny_jobs or not self._tie.rests_on_values(self.problem):
            return None
        if (network := network_of(self.problem, effort.clock)) is None:
            return None
        planner = Planner(network, self.problem, effort.seed)
        return planner if planner.affords(self.problem.bin_values(self.owners), effort) else None

    def _anneal(self, start: Ints, cooling: Cooling, effort: Effort) -> Ints | None:
        assert self._tie is not None and self.owners is not None
        return anneal_lines(self.problem, start, self._tie.aim(self.problem, self.owners), cooling, effort)

    @cached_property
    def _choices(self) -> int:
        return int(self.problem.allowed[:, self.problem.job_types.example].sum())

    @property
    def _sat_may_prove(self) -> bool:
        if self.fewest or self.proved < ASKED_FOR:
            return not self.fewest and self._choices <= SAT.most_choices
        return self._choices <= BREACHES.most_choices_for_rhythm and self._sat_tries < BREACHES.sat_tries_for_rhythm

    def _sat_is_due(self) -> bool:
        """On a larger model it takes every other round, with as much work as annealing has had."""
        is_its_turn = self._choices <= BREACHES.first_sat_choices or self._rounds % 2 == 1
        return (
            self._sat_may_prove and is_its_turn and self._choices <= doubled(BREACHES.first_sat_choices, self._rounds)
        )

    def _prove(self, clock: Clock) -> None:
        """Score by score, until one is left open."""
        assert self._tie is not None
        while not (self.fewest and self.proved >= ASKED_FOR) and not clock.expired:
            place, start = self.proved, Start.of(self, clock)
            effort = self.solver.effort(BREACHES.sat_steps, self._sat_tries, clock)
            owners, least = lower_on_sat(self.problem, self._tie, self.scores, place, effort)
            self.offer(owners)
            if self.proved == place and least is not None and least >= self.scores[place]:
                self.proved += 1
                self._skip_what_is_plain()
            self.solver.recorder.record(start, f"CP-SAT on the {MEASURES[place].name}", effort.steps)
            if self.proved <= place:
                self._sat_tries += 1
                return
