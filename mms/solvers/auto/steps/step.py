"""What a step is, and the tests that several lists of them use."""

from collections.abc import Callable
from typing import NamedTuple

from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import ALLOCATION, Budget
from mms.solvers.core.tuning.exact import SUBSETS


class Step(NamedTuple):
    name: str  # as the log and the Parameters page show it
    method: Callable[[Search, Effort], str | None]  # one that chooses among others returns their names, to show instead
    budget: Budget | Callable[[Search], Budget] = Budget()
    when: Callable[[Search], bool] = lambda search: True

    def first_work(self, search: Search) -> int:
        """What it would get in round 0."""
        budget = self.budget if isinstance(self.budget, Budget) else self.budget(search)
        return budget.flat + budget.a_job * search.problem.jobs + budget.an_agent * search.problem.agents


def is_tiny(search: Search) -> bool:
    return search.problem.jobs <= ALLOCATION.tiny_jobs


def suits_subset_search(search: Search) -> bool:
    return search.problem.jobs <= SUBSETS.most_jobs


def _has_first_bound(search: Search) -> bool:
    """Nothing has lowered the bound yet."""
    return search.upper == search.goal.ceiling()


def may_count_jobs(search: Search) -> bool:
    return search.goal.raises_targets and not is_tiny(search) and _has_first_bound(search)
