"""An objective followed by its tie-breaks: each search runs among the assignments that the ones before it accept."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from mms.model.instance import Ints
from mms.model.numbers import Level
from mms.model.result import ALLOCATION, TIE_BREAK, Topic
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import Goal, MostGain
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Solver
from mms.solvers.core.tuning.runs import TIME, TURNS
from mms.solvers.even.evenness import Evenness
from mms.solvers.even.fewest_moves import FewestMovesTies
from mms.solvers.soft.ties import Tie


class Leeway(NamedTuple):
    """How far below its bound an unproved objective may stay for the sake of the tie-breaks, down to a floor."""

    width: Level
    floor: Level


class Cascade:
    def __init__(
        self,
        first: Search,
        tie_breaks: Sequence[MostGain] = (),
        fallback: Goal | None = None,
        start_evenness: Callable[[Question], Evenness] | None = None,
    ) -> None:
        """`fallback` takes over from the first goal for as long as that stands at minus infinity.

        `start_evenness` starts the search for even ties among what the other goals leave.
        """
        self.first = first
        self.tie_breaks = tie_breaks
        self.leeway: Leeway | None = None
        self.ties: list[Search] = []
        self.evenness: Evenness | None = None
        self._start_evenness = start_evenness
        self._turns = 0
        self._fallback = None if fallback is None else Search(fallback).label(Topic(TIE_BREAK, "additive"))

    @property
    def searches(self) -> list[Search]:
        return [*self._leaders, *self.ties]

    @property
    def _leaders(self) -> list[Search]:
        return [self.first, self._fallback] if self._fallback and self.first.lower == -inf else [self.first]

    @property
    def satisfied(self) -> bool:
        first = self.first
        return first.lower is not None and (first.enough is None or first.lower >= first.enough)

    @property
    def owners(self) -> Ints | None:
        if not self.satisfied:
            return None
        return self.searches[-1].owners if self.evenness is None else self.evenness.standings.owners

    @property
    def closed(self) -> bool:
        return all(search.closed for search in self.searches) and (
            not self.evenness or self.evenness.standings.finished
        )

    @property
    def evenest(self) -> bool | None:
        """True once the goals before it are settled and the standings are proved."""
        settled = self.evenness is not None and self.evenness.standings.evenest
        return (settled and all(search.closed for search in self.searches)) or None

    @property
    def efficiency(self) -> tuple[bool | None, Fraction | None]:
        """Whether the allocation is proved Pareto-optimal, and the bound on its total value.

        An allocation that dominated it would be as fair, and would beat it on the total and on the standings.
        """
        ties_closed = all(search.closed for search in self.ties)
        if self.evenness is not None:
            return (ties_closed and self.evenness.standings.evenest) or None, None
        bound = self.tie_breaks[-1].as_total(self.ties[-1].upper) if self.ties else None
        return (bound is not None and ties_closed) or None, bound

    @property
    def tie(self) -> Tie:
        """What an assignment must keep to be as good as `owners`."""
        if self.evenness is not None:
            return Tie.with_standings(self.evenness.standings)
        last = self.searches[-1]
        return Tie(last.goal.settled(self._level_to_keep(last)))

    @property
    def ties_are_known(self) -> bool:
        """Whether it is proved that nothing is better than `owners`, so that `tie` describes all of the best."""
        return self.closed

    def offer(self, owners: Ints | None) -> None:
        """Keep the assignment if it comes first in the order of goals."""
        self.first.offer(owners)
        if self._fallback and self.first.lower == -inf:
            self._fallback.offer(owners)
        if not self.satisfied:
            return
        leader, earlier, self.ties = self._leaders[-1], self.ties, []
        for depth, goal in enumerate(self.tie_breaks):
            base = leader.goal.settled(self._level_to_keep(leader))
            search = _continued(goal, base, earlier[depth] if depth < len(earlier) else None)
            if search not in earlier:
                # After a question of targets, the first goal with a score is what the user asked for.
                stage = ALLOCATION if self.first.enough is not None and depth == 0 else TIE_BREAK
                search.label(Topic(stage, goal.quantity))
            search.offer(leader.owners)
            search.offer(owners)
            self.ties.append(search)
            leader = search
        if self._start_evenness is not None:
            self._offer_to_evenness(self._start_evenness, leader, owners)

    def _offer_to_evenness(
        self, start_evenness: Callable[[Question], Evenness], leader: Search, owners: Ints | None
    ) -> None:
        base, earlier = leader.goal.settled(self._level_to_keep(leader)), self.evenness
        evenness = (
            earlier if earlier is not None and earlier.standings.goal.base.same_floor(base) else start_evenness(base)
        )
        if earlier is not None and evenness is not earlier:
            evenness.take_over(earlier)
        evenness.standings.offer(leader.owners)
        evenness.standings.offer(owners)
        if self.first.goal.raises_targets:
            evenness.sought_elsewhere = self.first.next_question().targets
            if self.first.closed:
                evenness.proof.note_refuted(evenness.sought_elsewhere)
        self.evenness = evenness

    def _level_to_keep(self, leader: Search) -> Level:
        assert leader.lower is not None
        if leader is self.first and self.leeway and not leader.closed and leader.upper < inf:
            return min(leader.lower, max(leader.upper - self.leeway.width, self.leeway.floor))
        return leader.lower if leader.enough is None else leader.enough

    def advance(self, solver: Solver, clock: Clock) -> None:
        depth, self._turns = 0, self._turns + 1
        is_waiting_turn = (self._turns + 1) % TURNS.tie_breaks_wait_every == 0
        while depth < len(self.searches) and not clock.expired:
            search = self.searches[depth]
            waits = solver.works_in_rounds and not self.first.closed and depth and is_waiting_turn
            if not search.closed and not waits:
                self._advance_search(search, solver, clock)
                self.offer(search.owners)
            depth += 1
        while self.evenness is not None and not (self.evenness.standings.finished or clock.expired):
            self.evenness.advance(clock)
            self.offer(self.evenness.standings.owners)
            if solver.works_in_rounds or clock.cut_short:
                return

    def _advance_search(self, search: Search, solver: Solver, clock: Clock) -> None:
        is_last = self._start_evenness is None and (
            not self.tie_breaks or (bool(self.ties) and search is self.ties[-1])
        )
        if solver.works_in_rounds or is_last:
            solver.advance(search, clock)
        else:
            with clock.part(TIME.before_tie_break) as part:
                solver.advance(search, part)

    def run(self, solver: Solver, clock: Clock) -> None:
        self.advance(solver, clock)
        while not self.closed and solver.goes_on(clock):
            self.advance(solver, clock)


class MovesFirstCascade(Cascade):
    """Its last tie-break is the fewest moves, and the tie rule decides only among those."""

    def __init__(
        self,
        first: Search,
        tie_breaks: Sequence[MostGain],
        fallback: Goal | None,
        ties: Callable[[Question], FewestMovesTies],
    ) -> None:
        super().__init__(first, tie_breaks, fallback)
        self._start_tie_search = ties
        self._tie_search: FewestMovesTies | None = None

    @property
    def owners(self) -> Ints | None:
        return None if self._tie_search is None else self._tie_search.standings.owners

    @property
    def closed(self) -> bool:
        return super().closed and (self._tie_search is None or self._tie_search.finished)

    @property
    def tie(self) -> Tie:
        assert self._tie_search is not None
        return Tie.with_standings(self._tie_search.standings)

    @property
    def ties_are_known(self) -> bool:
        return False

    def offer(self, owners: Ints | None) -> None:
        super().offer(owners)
        if not self.satisfied:
            return
        moves, best_so_far = self.ties[-1], self.owners
        base = moves.goal.settled(self._level_to_keep(moves))
        if self._tie_search is None or not self._tie_search.has_base(base):
            self._tie_search = self._start_tie_search(base)
        for candidate in (best_so_far, moves.owners, owners):
            self._tie_search.standings.offer(candidate)

    def advance(self, solver: Solver, clock: Clock) -> None:
        super().advance(solver, clock)
        while self._tie_search is not None and not (self._tie_search.finished or clock.expired):
            self._tie_search.advance(clock, moves_are_fewest=super().closed)
            self.offer(self._tie_search.standings.owners)
            if solver.works_in_rounds or clock.cut_short or not super().closed:
                return


def _continued(goal: MostGain, base: Question, earlier: Search | None) -> Search:
    """The search under this base. An earlier bound still holds if the base has only become stricter."""
    if earlier is None:
        return Search(goal.within(base))
    old = earlier.goal.base
    if old.same_floor(base):
        return earlier
    search = Search(goal.within(base))
    search.take_over(earlier)
    tighter_costs = old.shortfalls is None or (
        base.shortfalls is not None and base.shortfalls.allowance <= old.shortfalls.allowance
    )
    if tighter_costs and all(new >= target for new, target in zip(base.targets, old.targets, strict=True)):
        search.cap(earlier.upper)
    return search
