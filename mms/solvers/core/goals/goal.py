"""What every goal offers the solvers."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from mms.model.instance import Ints
from mms.model.numbers import Level
from mms.model.objectives import ShareRange
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.question import Question, Shortfalls, any_schedule


class Ramp(NamedTuple):
    """Each bin's threshold at a lower level, and its rise to an upper one. These floats only steer searches.

    Rounded targets would not do: the next level often raises just one agent's target.
    """

    origins: list[float]
    rises: list[float]


class Direction(NamedTuple):
    """What a relaxation maximises while each bin reaches its target. Exactly one of the last three is set."""

    targets: Floats
    gain: Ints | None = None
    slopes: Floats | None = None  # a common step, with which each agent's target rises by its slope
    shortfall_costs: Floats | None = None  # minus the agents' shortfalls from their targets, at these costs


class Goal(ABC):
    """A level enters a question in one of three ways: by targets (see `ramp`), by a `gain`, or by `costs`."""

    gain: Ints | None = None  # the score is the sum of `gain[bin, job]`
    costs: Shortfalls | None = None  # the score is minus these shortfalls
    quantity = "targets"  # what the log calls the score; see `Topic`
    raises_targets = False
    is_share = False  # all agents have one valuation
    symmetric = False  # and one entitlement, so that the score is the least value
    stays_near_start = False  # the greedy start is nearly right, and should not be scattered

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.base = any_schedule(problem)

    def within(self, base: Question) -> Self:
        """The same goal among the assignments that pass `base`."""
        goal = copy.copy(self)
        goal.base = base
        return goal

    @abstractmethod
    def score(self, owners: Ints, values: list[int]) -> Level: ...

    @abstractmethod
    def ceiling(self) -> Level:
        """A first upper bound."""

    @abstractmethod
    def at_least(self, level: Level) -> Question: ...

    def above(self, level: Level) -> Question:
        return self.at_least(level + 1)

    def settled(self, level: Level) -> Question:
        """What a later tie-break must keep."""
        return self.at_least(level)

    def between(self, lower: Level, upper: Level) -> Level:
        """A level in (lower, upper] that about halves the range."""
        return (lower + upper + 1) // 2

    def below(self, level: Level) -> Level | None:
        """The best score under this level; None if there is none."""
        return level - 1

    def short_of(self, targets: Sequence[int]) -> Level | None:
        """A bound on the score when some agent must miss its target; None if none can."""
        return self.ceiling()

    def ramp(self, lower: Level, upper: Level) -> Ramp | None:
        """How the targets rise between two levels, if that is how the goal is pursued."""
        return None

    def direction(self, question: Question, lower: Level | None, upper: Level, again: bool) -> Direction:
        """What to relax, for a search that asks this question next. `again` says that it has prices already."""
        return Direction(np.array(question.targets, dtype=float), slopes=self.problem.typical[:-1])

    def amount(self, level: Level) -> Level:
        """A level in the user's units."""
        return level

    def reported(self, score: Level, upper: Level, shares: Sequence[ShareRange]) -> tuple[Level, Level]:
        """The value and its bound in the user's terms.

        A search assumes the worst about unproved shares, and the bound must allow for the best.
        """
        return score, upper
