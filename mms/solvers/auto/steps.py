"""What `auto` does when. A round runs one list's steps in order, until the search is settled."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mms.solvers.auto import improve, methods, pricing, sat
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import ALLOCATION, FIRST_SCHEDULE, SAT, SHARE, Budget
from mms.solvers.core.tuning.exact import SUBSETS
from mms.solvers.core.tuning.lines import LINES
from mms.solvers.exact import diving, timetable_search
from mms.solvers.paper import counts


class Step(NamedTuple):
    name: str  # as the log and the Parameters page show it
    method: Callable[[Search, Effort], str | None]  # one that chooses among others returns their names, to show instead
    budget: Budget | Callable[[Search], Budget] = Budget()
    when: Callable[[Search], bool] = lambda search: True

    def first_work(self, search: Search) -> int:
        """What it would get in round 0."""
        budget = self.budget if isinstance(self.budget, Budget) else self.budget(search)
        return budget.flat + budget.a_job * search.problem.jobs + budget.an_agent * search.problem.agents


def _has_few_jobs(search: Search) -> bool:
    return search.problem.jobs <= SHARE.few_jobs_a_bundle * search.problem.agents


def _has_rules(search: Search) -> bool:
    problem = search.problem
    return problem.rows.bind or problem.rejects or not problem.same_rules


def _has_first_bound(search: Search) -> bool:
    """Nothing has lowered the bound yet."""
    return search.upper == search.goal.ceiling()


def _has_fine_values(search: Search) -> bool:
    return not _has_few_jobs(search) and len(np.unique(search.problem.table[0])) >= SHARE.fine_values


def _is_tiny(search: Search) -> bool:
    return search.problem.jobs <= ALLOCATION.tiny_jobs


def _is_trivial(search: Search) -> bool:
    if not _is_tiny(search) or search.rounds > 0:
        return False
    return bool(search.problem.choices.counts.prod(dtype=float) <= ALLOCATION.trivial_assignments)


def _suits_subset_search(search: Search) -> bool:
    return search.problem.jobs <= SUBSETS.most_jobs


def _leaves_few_jobs_open(search: Search) -> bool:
    prices = search.pricing.prices
    if prices is None or _is_tiny(search) or not _suits_subset_search(search):
        return False
    return bool((prices.options(search.next_question()).sum(axis=0) > 1).sum() <= ALLOCATION.most_open_jobs)


def _suits_timetable_search(search: Search) -> bool:
    return search.rounds >= ALLOCATION.first_timetable_round and timetable_search.suits(search)


def _is_slow_to_price(search: Search) -> bool:
    unpriced = search.pricing.question is None
    return unpriced and search.goal.raises_targets and search.problem.allowed.size > ALLOCATION.slow_to_price


def _configurations_are_due(search: Search) -> bool:
    """Under rules there are no dives, and the bound needs working out only once."""
    if _has_rules(search):
        return search.rounds == SHARE.configuration_round
    early = _has_few_jobs(search) and search.problem.jobs > SHARE.quick_to_cover
    return search.rounds >= (SHARE.early_configuration_round if early else SHARE.configuration_round)


def _share_subsets_are_due(search: Search) -> bool:
    return _suits_subset_search(search) and search.rounds >= search.problem.jobs // SHARE.subset_jobs_a_round


def _share_sat_is_due(search: Search) -> bool:
    return search.rounds >= (SHARE.first_sat_round_under_rules if _has_rules(search) else SHARE.first_sat_round)


def _share_annealing_budget(search: Search) -> Budget:
    return SHARE.brief_annealing if _has_few_jobs(search) and not _has_rules(search) else SHARE.annealing


def _share_subsets_budget(search: Search) -> Budget:
    return SHARE.subsets if _has_few_jobs(search) else SHARE.brief_subsets


def _cover_budget(search: Search) -> Budget:
    if not _has_few_jobs(search):
        return SHARE.brief_covering
    return SHARE.long_covering if _has_rules(search) and search.rounds >= SHARE.configuration_round else SHARE.covering


def _tiny_subsets_budget(search: Search) -> Budget:
    brief = search.rounds >= ALLOCATION.first_brief_subset_round and search.problem.rows.bind
    return ALLOCATION.brief_subsets if brief else ALLOCATION.subsets


def _lines_budget(search: Search) -> Budget:
    return LINES.brief_work if _is_tiny(search) else LINES.work


def _starts_without_schedule(search: Search) -> bool:
    return search.rounds == 0 and search.lower is None


def _may_count_jobs(search: Search) -> bool:
    return search.goal.raises_targets and not _is_tiny(search) and _has_first_bound(search)


def _is_worth_pricing(search: Search) -> bool:
    is_due = not search.goal.is_share or search.rounds >= SHARE.configuration_round
    return is_due and search.lower is not None and not _is_tiny(search)


OPENING_STEPS = (
    Step("count job types", counts.solve_by_counts, FIRST_SCHEDULE.counting, counts.suits),
    Step(
        "start greedily, then repair", methods.find_schedule, FIRST_SCHEDULE.repair, lambda search: search.lower is None
    ),
)

VERDICT_STEPS = (
    *OPENING_STEPS,
    Step("descend to the bound", methods.descend, FIRST_SCHEDULE.descent, lambda search: search.lower is not None),
)

NO_SCHEDULE_STEPS = (
    Step("count the staff for each rule", methods.check_staffing, when=lambda search: search.rounds == 0),
    Step("search subsets", methods.search_subsets, FIRST_SCHEDULE.subsets, _suits_subset_search),
    Step(
        "CP-SAT", sat.solve_exactly, Budget(SAT.steps), lambda search: search.rounds >= FIRST_SCHEDULE.first_sat_round
    ),
)

# Where rules differ or limit the counts, they decide a share's bound more than the average does.
SHARE_BOUND_STEPS = (
    Step("count jobs", methods.bound_by_staffing, when=lambda search: not search.problem.same_rules),
    Step(
        "solve a small relaxation",
        methods.bound_by_cheap_relaxation,
        SHARE.cheap_relaxation,
        lambda search: not _is_tiny(search),
    ),
)

SHARE_STEPS = (
    Step("start greedily", methods.start_greedily, when=lambda search: search.rounds == 0),
    Step("anneal", methods.anneal_share, _share_annealing_budget),
    Step("re-split two bundles", methods.resplit_pairs, SHARE.resplitting, _has_fine_values),
    Step("solve the configuration LP", diving.bound_and_dive, SHARE.diving, _configurations_are_due),
    Step("search subsets", methods.search_subsets, _share_subsets_budget, _share_subsets_are_due),
    Step("find an exact cover", methods.cover, _cover_budget, lambda search: search.rounds >= SHARE.first_cover_round),
    Step(
        "solve the relaxation",
        methods.bound_by_full_relaxation,
        when=lambda search: search.rounds == SHARE.configuration_round and _has_rules(search),
    ),
    Step("CP-SAT", sat.solve_exactly, Budget(SAT.steps), _share_sat_is_due),
)

ALLOCATION_STEPS = (
    Step("count jobs", methods.bound_by_staffing, when=_may_count_jobs),
    Step("search all subsets", methods.search_subsets, ALLOCATION.subsets, _is_trivial),
    Step("improve at uniform prices", improve.at_uniform_prices, ALLOCATION.improving, _is_slow_to_price),
    Step("solve the relaxation", pricing.update_prices, ALLOCATION.improving),
    Step("search timetables", methods.search_timetables, ALLOCATION.timetables, _suits_timetable_search),
    Step("search subsets", methods.search_subsets, _tiny_subsets_budget, _is_tiny),
    Step("improve", improve.at_relaxed_prices, ALLOCATION.improving),
    Step(
        "search the subsets that prices leave", methods.search_subsets, ALLOCATION.priced_subsets, _leaves_few_jobs_open
    ),
)

# Under hard conditions. The bounds are those of the rows alone, which still hold; the other exact methods do not.
_ANNEAL_LINES = Step("anneal lines", methods.anneal_under_conditions, _lines_budget)
CONDITION_VERDICT_STEPS = (_ANNEAL_LINES, _ANNEAL_LINES._replace(when=lambda search: search.lower is not None))
CONDITION_STEPS = (
    Step("count the staff for each rule", methods.check_staffing, when=_starts_without_schedule),
    _ANNEAL_LINES._replace(when=lambda search: search.lower is None),
    Step("count jobs", methods.bound_by_staffing, when=_may_count_jobs),
    Step("solve the relaxation", pricing.update_prices, ALLOCATION.improving, _is_worth_pricing),
    _ANNEAL_LINES._replace(when=lambda search: search.lower is not None),
    Step("CP-SAT", sat.solve_under_conditions, Budget(SAT.steps)),
)
