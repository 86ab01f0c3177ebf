"""For an objective or a tie-break, once there is a schedule."""

from mms.solvers.auto import improve, methods, pricing
from mms.solvers.auto.steps.step import Step, is_tiny, may_count_jobs, suits_subset_search
from mms.solvers.bounds import bundle_prices
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.auto import ALLOCATION, Budget
from mms.solvers.exact import timetable_search


def _is_trivial(search: Search) -> bool:
    if not is_tiny(search) or search.rounds > 0:
        return False
    return bool(search.problem.choices.counts.prod(dtype=float) <= ALLOCATION.trivial_assignments)


def _leaves_few_jobs_open(search: Search) -> bool:
    prices = search.pricing.prices
    if prices is None or is_tiny(search) or not suits_subset_search(search):
        return False
    return bool((prices.options(search.next_question()).sum(axis=0) > 1).sum() <= ALLOCATION.most_open_jobs)


def _suits_timetable_search(search: Search) -> bool:
    return search.rounds >= ALLOCATION.first_timetable_round and timetable_search.suits(search)


def _bundle_prices_are_due(search: Search) -> bool:
    is_due = search.rounds in ALLOCATION.bundle_rounds and search.goal.raises_targets and not is_tiny(search)
    return is_due and search.pricing.prices is not None and bundle_prices.suits(search.problem)


def _is_slow_to_price(search: Search) -> bool:
    unpriced = search.pricing.question is None
    return unpriced and search.goal.raises_targets and search.problem.allowed.size > ALLOCATION.slow_to_price


def _tiny_subsets_budget(search: Search) -> Budget:
    brief = search.rounds >= ALLOCATION.first_brief_subset_round and search.problem.rows.bind
    return ALLOCATION.brief_subsets if brief else ALLOCATION.subsets


ALLOCATION_STEPS = (
    Step("count jobs", methods.bound_by_staffing, when=may_count_jobs),
    Step("search all subsets", methods.search_subsets, ALLOCATION.subsets, _is_trivial),
    Step("improve at uniform prices", improve.at_uniform_prices, ALLOCATION.improving, _is_slow_to_price),
    Step("solve the relaxation", pricing.update_prices, ALLOCATION.improving),
    Step("price whole bundles", methods.bound_by_bundles, ALLOCATION.bundles, _bundle_prices_are_due),
    Step("search timetables", methods.search_timetables, ALLOCATION.timetables, _suits_timetable_search),
    Step("search subsets", methods.search_subsets, _tiny_subsets_budget, is_tiny),
    Step("improve", improve.at_relaxed_prices, ALLOCATION.improving),
    Step(
        "search the subsets that prices leave", methods.search_subsets, ALLOCATION.priced_subsets, _leaves_few_jobs_open
    ),
)
