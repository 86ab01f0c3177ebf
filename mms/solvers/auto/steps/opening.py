"""Until there is a schedule, and for the quick try at the verdict."""

from mms.solvers.auto import methods, sat
from mms.solvers.auto.steps.step import Step, is_tiny, suits_subset_search
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.auto import FIRST_SCHEDULE, SAT, Budget
from mms.solvers.paper import counts


def _needs_untangling(search: Search) -> bool:
    return search.lower is None and not is_tiny(search) and search.problem.rows.timetable.has_fixed_times


def _untangling_budget(search: Search) -> Budget:
    return FIRST_SCHEDULE.brief_untangling if search.problem.rows.others else FIRST_SCHEDULE.untangling


OPENING_STEPS = (
    Step("count job types", counts.solve_by_counts, FIRST_SCHEDULE.counting, counts.suits),
    Step(
        "start greedily, then repair", methods.find_schedule, FIRST_SCHEDULE.repair, lambda search: search.lower is None
    ),
    Step(
        "untangle the timetable",
        methods.untangle_timetable,
        _untangling_budget,
        _needs_untangling,
    ),
)


VERDICT_STEPS = (
    *OPENING_STEPS,
    Step("descend to the bound", methods.descend, FIRST_SCHEDULE.descent, lambda search: search.lower is not None),
)


NO_SCHEDULE_STEPS = (
    Step("count the staff for each rule", methods.check_staffing, when=lambda search: search.rounds == 0),
    Step("search subsets", methods.search_subsets, FIRST_SCHEDULE.subsets, suits_subset_search),
    Step(
        "CP-SAT", sat.solve_exactly, Budget(SAT.steps), lambda search: search.rounds >= FIRST_SCHEDULE.first_sat_round
    ),
)
