"""What every algorithm offers."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from mms.model.result import Trace
from mms.solvers.core.clock import Clock
from mms.solvers.core.search import Search


class Effort(NamedTuple):
    """What one call of a method may spend. Work is counted in steps of about the cost of one annealing move."""

    steps: int
    seed: int
    clock: Clock
    second_opinion: bool = False  # outside solvers must reason in another way than they usually do


class Solver(ABC):
    name: str
    # A solver that works in rounds does a fixed, growing amount of work on each call. The others run until they
    # finish or their clock expires.
    works_in_rounds = False

    def __init__(self, seed: int = 0, second_opinion: bool = False) -> None:
        self.seed, self.second_opinion = seed, second_opinion

    def goes_on(self, clock: Clock) -> bool:
        """Whether another call could achieve more. A solver that had all the time it wanted has done what it can."""
        cut_short, clock.cut_short = clock.cut_short, False
        return not clock.expired and (self.works_in_rounds or cut_short)

    def trace(self) -> Trace | None:
        """None from a solver that does not work in steps."""
        return None

    def bound_share(self, search: Search, clock: Clock) -> None:  # noqa: B027
        """Cheap bounds that every share should get before any has a turn."""

    @abstractmethod
    def advance(self, search: Search, clock: Clock) -> None:
        """Improve the search's assignment or its bound."""
