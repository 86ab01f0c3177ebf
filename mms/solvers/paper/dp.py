"""The `dp` solver: the paper's dynamic program over subsets of jobs (parameter n).

A[k, S] says whether agents k and later can share out S. A share or an objective is a binary search over it. For
welfare the table also carries the shortfall still allowed, which is the min-sum form of the same recurrence.
"""

from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.bounds.relaxation import relaxed_prices
from mms.solvers.core.clock import Clock
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Solver
from mms.solvers.exact import subset_search


class SubsetDP(Solver):
    name = "dp"

    def advance(self, search: Search, clock: Clock) -> None:
        problem = search.problem
        prices = [uniform_prices(problem)]
        if search.lower is not None and not search.goal.is_share and (relaxed := relaxed_prices(search, clock)):
            prices.insert(0, relaxed)
        search.bisect(lambda question: subset_search.decide(problem, question, prices, subset_search.UNLIMITED, clock))
