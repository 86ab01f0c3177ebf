"""From an instance to a verified result: the verdict first, then shares and the allocation in turns."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import inf

from mms.model.instance import Instance, Ints
from mms.model.keeping import roster_in_use
from mms.model.numbers import Exact
from mms.model.objectives import MAXIMISED, ShareRange, yardsticks
from mms.model.result import ALLOCATION, VERDICT, Result, Topic
from mms.model.rules import breaches
from mms.model.verify import verify
from mms.solvers.auto.solver import Auto
from mms.solvers.bounds.tallies import tallies_of
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import (
    FewestMoves,
    LargestShortfall,
    LeastPenalty,
    LeastStanding,
    MostGain,
    MostValue,
    objective_goal,
)
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Solver
from mms.solvers.core.tuning.lines import BREACHES
from mms.solvers.core.tuning.runs import TIME, TURNS
from mms.solvers.even.evenness import Evenness
from mms.solvers.even.fewest_moves import FewestMovesTies
from mms.solvers.runs.cascade import Cascade, Leeway, MovesFirstCascade
from mms.solvers.runs.shares import ShareSearches
from mms.solvers.soft.breaches import FewestBreaches

Progress = Callable[[Result], object]

REPORT_EVERY = 0.25


def carried_owners(previous: Result, instance: Instance) -> Ints:
    """An earlier allocation in this instance's numbering, by name; -1 where the job is new or its agent is gone."""
    return instance.numbered_owners(roster_in_use(previous) or {})


class Allocator:
    def __init__(
        self,
        shares: ShareSearches,
        objective: str,
        solver: Solver,
        efficient: bool,
        budget: Exact | None = None,
        ties: str = "total",
    ) -> None:
        """`budget` replaces the instance's own for the allocation, while the shares stay as they are."""
        self.shares, self.instance, self.objective, self.solver = shares, shares.instance, objective, solver
        self.problem = shares.problem
        if budget is not None:
            needs, self.instance = self.instance.needs, self.instance.replace(budget=budget)
            self.instance = self.instance.with_needs(needs._replace(penalty=None)) if needs else self.instance
            self.problem = build_problem(self.instance)
        self.problem = self.problem.with_pins(self.instance)
        self.ties = ties
        self._even_ties = efficient and ties == "even"
        self._last_goal: MostGain | None = MostValue(self.problem) if efficient else None
        self._tie_solver = solver if isinstance(solver, Auto) else Auto(solver.seed, solver.second_opinion)
        self._starts: list[Ints] = []
        self._cascade: Cascade | None = None
        self._ranges: list[ShareRange] = []
        self._impossible = self.problem.plainly_infeasible()
        self._share_credit = 0.0
        self._next_report = 0.0
        self._reported: object = None
        self._leeway: Leeway | None = None
        self._moves_come_first = False
        self._breaches = FewestBreaches.of(self.instance, self.problem, self._tie_solver) if efficient else None

    def start_with(self, owners: Ints | None) -> None:
        """An allocation that is known to keep every rule."""
        if owners is not None:
            self._starts.append(owners)
            self.shares.fill(owners)

    def start_from(self, previous: Result, fewest_moves: bool) -> None:
        owners = carried_owners(previous, self.instance)
        if owners.min() >= 0:
            self._starts.append(owners)
        if not fewest_moves:
            return
        breaks_ties = self._last_goal is not None
        self._moves_come_first = (self.instance.kept is not None or previous.by_hand) and breaks_ties
        self._last_goal = FewestMoves(self.problem, owners)
        # What was not proved before would improve by a hair under any further search, and that is not worth moving
        # every job. So unproved standings give way, and a level at most twice as far from its bound is as fair.
        self._even_ties &= self._moves_come_first or previous.ties != "even" or bool(previous.evenest)
        value, bound = previous.value, previous.bound
        comparable = previous.objective == self.objective and self.objective in MAXIMISED
        if comparable and isinstance(value, Fraction) and isinstance(bound, Fraction):
            floor = 1 if self.objective == "multiplicative" else -inf  # never at the cost of anyone's share
            self._leeway = Leeway(min(2 * (bound - value), abs(bound) * TURNS.most_leeway), floor)

    @property
    def _infeasible(self) -> bool:
        return (
            self._impossible or self.shares.infeasible or (self._cascade is not None and self._cascade.first.infeasible)
        )

    def run(self, clock: Clock, progress: Progress | None = None) -> Result:
        if self._breaches is None:
            self._run_for_fairness(clock, progress)
        else:
            self._run_with_breaches(clock, progress)
        self._note(clock)
        if self._cascade and self._cascade.evenness:
            self._cascade.evenness.note(clock)
        return self._result(clock)

    def _run_for_fairness(self, clock: Clock, progress: Progress | None) -> None:
        if not self._infeasible and isinstance(self.solver, Auto):
            self._run_in_rounds(self.solver, clock, progress)
            self.shares.note(self.solver.recorder, clock)
        elif not self._infeasible:
            self._run_in_turns(clock, progress)

    def _run_with_breaches(self, clock: Clock, progress: Progress | None) -> None:
        """Whatever improves on fairness sets the breaches back, so the end of the time is theirs alone."""
        with clock.part(BREACHES.time_before) as part:
            self._run_for_fairness(part, progress)
        if self._owners is None and not clock.expired:
            self._run_for_fairness(clock, progress)
        while not clock.expired and self._advance_breaches(clock):
            self._report(clock, progress)

    def _advance_breaches(self, clock: Clock) -> bool:
        """Say whether there was anything to do."""
        if self._breaches is None or self._owners is None or self._breaches.finished:
            return False
        assert self._cascade is not None
        self._breaches.advance(clock)
        self._cascade.offer(self._breaches.owners)
        return True

    @property
    def _owners(self) -> Ints | None:
        """The best allocation so far."""
        if self._cascade is None or (owners := self._cascade.owners) is None:
            return None
        if self._breaches is None:
            return owners
        self._breaches.follow(self._cascade.tie, owners)
        return self._breaches.owners

    def _run_in_turns(self, clock: Clock, progress: Progress | None) -> None:
        self.shares.find_schedule(self.solver, clock)
        while True:
            with clock.part(TIME.shares) as part:
                self.shares.advance(self.solver, part)
            if cascade := self._follow_shares():
                self._report(clock, progress)
                cascade.advance(self.solver, clock)
            if (
                cascade is None
                or self._infeasible
                or (cascade.closed and not self.shares.open)
                or not self.solver.goes_on(clock)
            ):
                return

    def _run_in_rounds(self, solver: Auto, clock: Clock, progress: Progress | None) -> None:
        # Whoever reaches an upper bound on their share has their share, so the verdict need not wait for the shares.
        verdict = Search(LargestShortfall.of_targets(self.problem, self.shares.bounds()))
        verdict.label(Topic(VERDICT, "targets"))
        for start in self._starts:
            verdict.offer(start)
        solver.reach(verdict, clock)
        if verdict.owners is not None:
            self._starts.append(verdict.owners)
            self.shares.fill(verdict.owners)
        self._follow_shares()
        self._report(clock, progress)
        turns, steps = TURNS.head_start, self._head_start_steps
        while not (clock.expired or self._infeasible):
            self._advance_shares(solver, turns, steps if self._cascade else inf, clock, progress)
            turns, spent = 1, solver.spent
            if self._cascade is not None and not (self._infeasible or clock.expired):
                self._cascade.advance(solver, clock)
                self.shares.witness(self._cascade.owners)
                self._follow_shares()
                if self._cascade.closed and not self.shares.open:
                    return
                self._advance_breaches(clock)
            idle = self._cascade is None or self._cascade.closed
            steps = inf if idle else max(TURNS.least_share_steps, (solver.spent - spent) * self._shares_part)

    @property
    def _head_start_steps(self) -> float:
        if self.objective == "egalitarian":
            return 0.0
        ends_soon = not self.problem.conditions.bind and tallies_of(self.problem) is not None
        return TURNS.head_start_steps_by_tallies if ends_soon else TURNS.head_start_steps

    @property
    def _shares_part(self) -> float:
        """Only the ratio depends on the partitions. The shortfalls depend on the bounds, while anyone is short."""
        satisfied = self._cascade is not None and self._cascade.first.lower == 0
        incidental = self.objective == "egalitarian" or (self.objective != "multiplicative" and satisfied)
        return TURNS.incidental_shares_part if incidental else 1.0

    def _advance_shares(self, solver: Auto, turns: int, steps: float, clock: Clock, progress: Progress | None) -> None:
        """What the shares overspend is taken off their next turns."""
        self._share_credit += steps
        large = self.problem.jobs * self.problem.rows.step_cost > TURNS.many_jobs
        batch = TURNS.large_shares_at_once if large else TURNS.shares_at_once
        for _ in range(turns):
            self._follow_shares()
            self._report(clock, progress)
            waiting = len(self.shares.open)
            while waiting > 0 and self._share_credit > 0 and not clock.expired:
                spent = solver.spent
                self.shares.advance(solver, clock, min(batch, waiting))
                waiting, self._share_credit = waiting - batch, self._share_credit - (solver.spent - spent)
        self._share_credit = min(self._share_credit, 0)
        self._follow_shares()

    def _follow_shares(self) -> Cascade | None:
        """Bring the allocation's search up to date with the shares."""
        ranges = None if self._infeasible else self.shares.ranges()
        if ranges is None or ranges == self._ranges:
            return self._cascade
        earlier, moved = self._cascade, self._basis(ranges) != self._basis(self._ranges)
        self._ranges = ranges
        cascade = self._cascade = self._new_cascade(earlier) if moved or earlier is None else earlier
        cascade.first.label(Topic(ALLOCATION, self.objective), partial(cascade.first.goal.reported, shares=ranges))
        if (common := self.shares.common) and self.instance is self.shares.instance:
            # With one valuation for all, an allocation is a partition, and none beats the share's bound.
            cascade.first.refute_targets(common.goal.above(common.upper).targets)
        for owners in (*self._starts, earlier.owners if earlier else None, self.shares.schedule):
            cascade.offer(owners)
        if earlier and earlier.evenness and cascade.evenness and cascade is not earlier:
            cascade.evenness.take_over(earlier.evenness)
        return cascade

    def _basis(self, ranges: list[ShareRange]) -> object:
        """What the goals take from the shares."""
        if self.objective == "egalitarian":
            return None
        return ranges if self.objective == "multiplicative" else [high for _, high in ranges]

    def _new_cascade(self, earlier: Cascade | None) -> Cascade:
        problem, last = self.problem, self._last_goal
        first = Search(objective_goal(problem, self.instance, self.objective, self._ranges))
        if earlier is not None:
            first.take_over(earlier.first)
        fallback = None
        if self.objective == "multiplicative":
            fallback = objective_goal(problem, self.instance, "additive", self._ranges)
        tie_breaks: list[MostGain] = [LeastPenalty(problem)] if last is not None and problem.rejects else []
        counted = yardsticks(self.instance, self.objective, self._ranges) if self._even_ties else []
        goal = LeastStanding(problem, counted)
        cascade: Cascade
        if last is not None and self._moves_come_first:
            cascade = MovesFirstCascade(
                first, [*tie_breaks, last], fallback, lambda base: FewestMovesTies(goal.within(base), self._tie_solver)
            )
        elif last is not None and self._even_ties:
            cascade = Cascade(
                first, tie_breaks, fallback, lambda base: Evenness(goal.within(base), last, self._tie_solver)
            )
        else:
            cascade = Cascade(first, tie_breaks if last is None else [*tie_breaks, last], fallback)
        cascade.leeway = self._leeway
        return cascade

    def _note(self, clock: Clock) -> None:
        if isinstance(self.solver, Auto) and self._cascade is not None:
            for search in self._cascade.searches:
                self.solver.recorder.note(search, clock)

    def _report(self, clock: Clock, progress: Progress | None) -> None:
        self._note(clock)
        began, cascade = clock.run_time, self._cascade
        if not progress or began < self._next_report or cascade is None or (owners := self._owners) is None:
            return
        state = self._ranges, owners.tobytes(), [(search.lower, search.upper) for search in cascade.searches]
        if state != self._reported:
            self._reported = state
            progress(self._result(clock))
            self._next_report = clock.run_time + max(REPORT_EVERY, 10 * (clock.run_time - began))

    def _result(self, clock: Clock) -> Result:
        cascade, shares = self._cascade, self.shares.shares()
        status = "infeasible" if self._infeasible else "unknown"
        result = Result(
            self.instance,
            self.objective,
            self.solver.name,
            status,
            shares=shares,
            seconds=clock.run_time,
            ties=self.ties,
            trace=(self._tie_solver if self._even_ties else self.solver).trace(),
        )
        if cascade is None or (owners := self._owners) is None:
            return verify(result)
        goal = cascade.first.goal
        value, bound = goal.reported(
            goal.score(owners, self.problem.bin_values(owners)), cascade.first.upper, self._ranges
        )
        pareto_optimal, total_bound = cascade.efficiency
        hands_over = (self._even_ties or self._breaches is not None) and self._tie_solver is not self.solver
        return verify(
            replace(
                result,
                status="optimal" if value == bound else "feasible",
                value=value,
                bound=bound,
                owners=owners,
                pareto_optimal=pareto_optimal,
                total_bound=total_bound,
                evenest=cascade.evenest,
                tie_solver="auto" if hands_over else None,
                fewest_breaches=self._fewest_breaches(cascade, owners),
            )
        )

    def _fewest_breaches(self, cascade: Cascade, owners: Ints) -> bool | None:
        proved = self._breaches is not None and self._breaches.fewest and cascade.ties_are_known
        return (self.instance.has_soft_rules and (proved or not breaches(self.instance, owners))) or None
