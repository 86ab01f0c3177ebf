"""The state of one optimisation: the best assignment so far and the best bound so far."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

from mms.model.instance import Ints
from mms.model.numbers import Level
from mms.model.result import ALLOCATION, Reading, Topic
from mms.solvers.core.goals import Goal
from mms.solvers.core.prices import Prices
from mms.solvers.core.question import Question

# An assignment, False if the question is refuted, or None if the solver could not tell.
Decision = Ints | bool | None
# From a score and its bound to the two in the user's units.
InUnits = Callable[[Level, Level], tuple[Level, Level]]
LAST_DOUBLING = 24


def doubled(work: int, rounds: int) -> int:
    """The work for a round, given that for the first."""
    return work << min(rounds, LAST_DOUBLING)


@dataclass
class Pricing:
    """The last relaxation that was solved for a search."""

    prices: Prices | None = None
    question: Question | None = None  # the bound's, at the time
    loosened: bool = False  # it had only the long rows


class Search:
    """Solvers `offer` assignments, which are checked, and `refute` levels, which they must have proved."""

    def __init__(self, goal: Goal, enough: Level | None = None) -> None:
        """With `enough`, the only question is whether that level can be reached."""
        self.goal = goal
        self.problem = goal.problem
        self.enough = enough
        self.owners: Ints | None = None
        self.lower: Level | None = None
        self.upper = self._first_bound()
        self.infeasible = False
        self.rounds = 0
        self.pricing = Pricing()
        self.greedy_tried = False
        self.label(Topic(ALLOCATION, goal.quantity))

    def label(self, topic: Topic, in_units: InUnits | None = None) -> Self:
        """Say how the log should show this search. Without `in_units`, the goal knows its own."""
        self.topic, self._in_units = topic, in_units
        self._last_reading: tuple[Level | None, Level, Reading] | None = None
        return self

    def reading(self) -> Reading:
        """Remembered, since most steps change nothing and a ratio's bound costs fractions for every agent."""
        if self.infeasible:
            return Reading(None, None, infeasible=True)
        if self._last_reading is None or self._last_reading[:2] != (self.lower, self.upper):
            levels = self.upper if self.lower is None else self.lower, self.upper
            value, bound = map(self.goal.amount, levels) if self._in_units is None else self._in_units(*levels)
            self._last_reading = self.lower, self.upper, Reading(None if self.lower is None else value, bound)
        return self._last_reading[2]

    def _first_bound(self) -> Level:
        return self.goal.ceiling() if self.enough is None else min(self.goal.ceiling(), self.enough)

    @property
    def closed(self) -> bool:
        if self.infeasible or (self.enough is not None and self.upper < self.enough):
            return True
        return self.lower is not None and self.lower >= self.upper

    def scaled(self, work: int) -> int:
        return doubled(work, self.rounds)

    def take_over(self, earlier: "Search") -> None:
        """Go on at the pace of a search whose targets have changed."""
        self.rounds, self.pricing = earlier.rounds, earlier.pricing

    def offer(self, owners: Ints | None, admitted: bool = False) -> bool:
        """Keep the assignment if it is feasible and better; say whether it was. `admitted` spares checking the rows."""
        if owners is None or owners is self.owners:
            return False
        values = self.problem.bin_values(owners)
        if not self.goal.base.accepts(owners, values):
            return False
        score = self.goal.score(owners, values)
        if (self.lower is not None and score <= self.lower) or not (admitted or self.problem.admits(owners)):
            return False
        self.owners, self.lower = owners, score
        reached = score if self.enough is None else min(score, self.enough)
        if self.infeasible or reached > self.upper:
            self.upper, self.infeasible = self._first_bound(), False  # a witness outranks any proof
        return True

    def refute(self, level: Level | None) -> None:
        """No assignment reaches the level. None stands for having a schedule at all."""
        self.cap(None if level is None else self.goal.below(level))

    def refute_targets(self, targets: Sequence[int]) -> None:
        self.cap(self.goal.short_of(targets))

    def cap(self, upper: Level | None) -> None:
        """None says that there is no assignment at all. A bound that the best assignment beats is ignored."""
        if upper is None:
            self.infeasible = self.lower is None
        elif self.lower is None or upper >= self.lower:
            self.upper = min(self.upper, upper)

    def next_question(self) -> Question:
        """What an assignment must pass to be of any use."""
        if self.enough is not None:
            return self.goal.at_least(self.enough)
        return self.goal.base if self.lower is None else self.goal.above(self.lower)

    def refute_next(self) -> None:
        if self.enough is not None:
            self.refute(self.enough)
        else:
            self.cap(self.lower)

    def bisect(self, decide: Callable[[Question], Decision], patience: int = 2) -> None:
        """Close the gap by asking questions, until `patience` of them have gone unanswered.

        The bound goes first: it is often right, and the tightest question prunes best.
        """
        if self.enough is None and self.lower is None and not self._ask_next(decide):
            return
        level, unanswered_level, unanswered = self.upper, self.lower, 0
        while not self.closed and self.enough is None and unanswered < patience:
            assert self.lower is not None and unanswered_level is not None
            if not self._settle(decide(self.goal.at_least(level)), partial(self.refute, level)):
                unanswered_level, unanswered = level, unanswered + 1
            if max(unanswered_level, self.lower) >= self.upper:
                break
            level = self.goal.between(max(unanswered_level, self.lower), self.upper)
        if (
            unanswered
            and self.lower is not None
            and unanswered_level is not None
            and self._comes_next(self.lower, unanswered_level)
        ):
            return  # it would only go unanswered again
        while not self.closed and self._ask_next(decide):
            pass

    def climb(self, decide: Callable[[Question], Decision]) -> None:
        """Like `bisect`, for a best that is likelier to be right than the bound: one refutation then closes the gap."""
        while self._ask_next(decide) and not self.closed:
            assert self.lower is not None
            level = self.goal.between(self.lower, self.upper)
            if not self._settle(decide(self.goal.at_least(level)), partial(self.refute, level)):
                return

    def _comes_next(self, lower: Level, level: Level) -> bool:
        return lower < level and self.goal.between(lower, level) == level

    def _ask_next(self, decide: Callable[[Question], Decision]) -> bool:
        return not self.closed and self._settle(decide(self.next_question()), self.refute_next)

    def _settle(self, answer: Decision, refute: Callable[[], None]) -> bool:
        if isinstance(answer, bool):
            refute()
            return True
        return self.offer(answer)

    def tighten(self, refutes: Callable[[Question], bool]) -> None:
        """Lower the bound as far as a cheap test allows. Only levels that it refutes itself are ruled out."""
        if self.closed:
            return
        if refutes(self.next_question()):
            self.refute_next()
            return
        if self.lower is None or self.enough is not None or not refutes(self.goal.at_least(self.upper)):
            return
        possible = self.lower
        while possible < self.upper:
            level = self.goal.between(possible, self.upper)
            if refutes(self.goal.at_least(level)):
                self.refute(level)
            else:
                possible = level
