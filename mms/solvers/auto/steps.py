"""What `auto` does when. A round runs one list's steps in order, until the search is settled.

Budgets are for the first round, in steps of about one annealing move, and double with each round.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mms.solvers.auto import methods
from mms.solvers.auto.improve import improve, solve_exactly
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.exact import diving, timetable_search
from mms.solvers.paper import counts

# With more jobs than this to a bundle, a share nearly always equals its first bound, and only needs finding.
FEW_JOBS_A_BUNDLE = 5
# With fewer different values than this, single swaps are as fine as any re-split.
FINE_VALUES = 12
# Up to here the subset search alone is quicker than annealing.
TINY = 24
TRIVIAL = 20_000  # so few assignments are quicker to search than to price
SUBSET_JOBS = 240
SUBSET_OPEN_JOBS = 48
# The subset search is dear to set up, and all shares want a first answer, so it waits a round for each so many jobs.
SUBSET_JOBS_A_ROUND = 64
SLOW_TO_PRICE = 400_000
FIRST_COVER_ROUND = 1
FIRST_TIMETABLE_ROUND = 1
CONFIGURATION_ROUND = 4
# With few jobs to a bundle and more jobs than this, the configuration LP is quicker than listing the bundles.
QUICK_TO_COVER = 40
FIRST_DIVING_ROUND = 1
FIRST_SAT_ROUND_FOR_A_SCHEDULE = 2
FIRST_SAT_ROUND_FOR_A_RULED_SHARE = 6
FIRST_SAT_ROUND_FOR_A_FREE_SHARE = 9


class Step(NamedTuple):
    name: str
    method: Callable[[Search, Effort], object]
    steps: Callable[[Search], int] = lambda search: 0
    when: Callable[[Search], bool] = lambda search: True


def budget(flat: int = 0, a_job: int = 0, an_agent: int = 0) -> Callable[[Search], int]:
    return lambda search: flat + a_job * search.problem.jobs + an_agent * search.problem.agents


def _has_few_jobs(search: Search) -> bool:
    return search.problem.jobs <= FEW_JOBS_A_BUNDLE * search.problem.agents


def _is_ruled(search: Search) -> bool:
    problem = search.problem
    return problem.rows.bind or problem.rejects or not problem.same_rules


def _is_fresh(search: Search) -> bool:
    """Nothing has lowered the bound yet."""
    return search.upper == search.goal.ceiling()


def _has_fine_values(search: Search) -> bool:
    return not _has_few_jobs(search) and len(np.unique(search.problem.table[0])) >= FINE_VALUES


def _is_tiny(search: Search) -> bool:
    return search.problem.jobs <= TINY


def _is_trivial(search: Search) -> bool:
    return _is_tiny(search) and search.rounds == 0 and search.problem.choices.counts.prod(dtype=float) <= TRIVIAL


def _leaves_few_jobs_open(search: Search) -> bool:
    prices = search.pricing.prices
    if prices is None or not TINY < search.problem.jobs <= SUBSET_JOBS:
        return False
    return bool((prices.options(search.next_question()).sum(axis=0) > 1).sum() <= SUBSET_OPEN_JOBS)


def _suits_timetable_search(search: Search) -> bool:
    return search.rounds >= FIRST_TIMETABLE_ROUND and timetable_search.suits(search)


def _is_slow_to_price(search: Search) -> bool:
    unpriced = search.pricing.question is None
    return unpriced and search.goal.raises_targets and search.problem.allowed.size > SLOW_TO_PRICE


def _configurations_are_due(search: Search) -> bool:
    """Under rules there are no dives, and the bound needs working out only once."""
    if _is_ruled(search):
        return search.rounds == CONFIGURATION_ROUND
    early = _has_few_jobs(search) and search.problem.jobs > QUICK_TO_COVER
    return search.rounds >= (FIRST_DIVING_ROUND if early else CONFIGURATION_ROUND)


def _cover_steps(search: Search) -> int:
    """Under rules, what the first rounds leave open with few jobs to a bundle is nearly always settled by covering."""
    if not _has_few_jobs(search):
        return 4_000
    return 200_000 if _is_ruled(search) and search.rounds >= CONFIGURATION_ROUND else 40_000


def _share_sat_is_due(search: Search) -> bool:
    return search.rounds >= (
        FIRST_SAT_ROUND_FOR_A_RULED_SHARE if _is_ruled(search) else FIRST_SAT_ROUND_FOR_A_FREE_SHARE
    )


def _tiny_subset_steps(search: Search) -> int:
    """With a schedule to keep, CP-SAT is the better prover once the first tries have failed."""
    return 12_500 if search.rounds >= 2 and search.problem.rows.bind else 50_000


FIRST_SCHEDULE = (
    Step("count job types", counts.solve_by_counts, budget(100_000), counts.suits),
    Step("deal, then repair", methods.find_schedule, budget(10_000, a_job=100), lambda search: search.lower is None),
)

VERDICT = (
    *FIRST_SCHEDULE,
    Step("descend to the bound", methods.descend, budget(5_000, a_job=100), lambda search: search.lower is not None),
)

NO_SCHEDULE_YET = (
    Step("count the staff for each row", methods.check_staffing, when=lambda search: search.rounds == 0),
    Step("search subsets", methods.search_subsets, budget(5_000), lambda search: search.problem.jobs <= SUBSET_JOBS),
    Step("CP-SAT", solve_exactly, budget(50_000), lambda search: search.rounds >= FIRST_SAT_ROUND_FOR_A_SCHEDULE),
)

# Where rules differ or limit the counts, they decide a share's bound more than the average does.
SHARE_BOUNDS = (
    Step("count jobs", methods.bound_by_staffing, when=lambda search: not search.problem.same_rules),
    Step(
        "relax, if that is cheap",
        methods.bound_by_small_relaxation,
        budget(150_000),
        lambda search: not _is_tiny(search),
    ),
)

SHARE = (
    Step("deal", methods.start_greedily, when=lambda search: search.rounds == 0),
    Step(
        "anneal",
        methods.anneal_share,
        lambda search: (20 if _has_few_jobs(search) and not _is_ruled(search) else 300) * search.problem.jobs,
    ),
    Step("re-split two bundles", methods.resplit_pairs, budget(an_agent=2_000), _has_fine_values),
    Step("configuration LP, and dives in it", diving.bound_and_dive, budget(300_000), _configurations_are_due),
    Step(
        "search subsets",
        methods.search_subsets,
        lambda search: 5_000 if _has_few_jobs(search) else 750,
        lambda search: (
            search.problem.jobs <= SUBSET_JOBS and search.rounds >= search.problem.jobs // SUBSET_JOBS_A_ROUND
        ),
    ),
    Step(
        "cover with listed bundles",
        methods.cover,
        _cover_steps,
        lambda search: search.rounds >= FIRST_COVER_ROUND,
    ),
    Step(
        "relax the rules",
        methods.bound_by_relaxation,
        when=lambda search: search.rounds == CONFIGURATION_ROUND and _is_ruled(search),
    ),
    Step("CP-SAT", solve_exactly, budget(50_000), _share_sat_is_due),
)

ANNEALING = budget(20_000, a_job=50)
ALLOCATION = (
    Step(
        "count jobs",
        methods.bound_by_staffing,
        when=lambda search: search.goal.raises_targets and not _is_tiny(search) and _is_fresh(search),
    ),
    Step("search all subsets", methods.search_subsets, budget(50_000), _is_trivial),
    Step("improve at even prices", methods.improve_roughly, ANNEALING, _is_slow_to_price),
    Step("relax", methods.reprice, ANNEALING),
    Step("search timetables", methods.search_timetables, budget(50_000), _suits_timetable_search),
    Step("search subsets", methods.search_subsets, _tiny_subset_steps, _is_tiny),
    Step("anneal, beside CP-SAT", improve, ANNEALING),
    Step("search the subsets that prices leave", methods.search_subsets, budget(25_000), _leaves_few_jobs_open),
)
