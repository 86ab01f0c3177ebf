"""For any search under hard conditions."""

from mms.solvers.auto import lines, methods, pricing
from mms.solvers.auto.steps.step import Step, is_tiny, may_count_jobs
from mms.solvers.core.goals import LeastPenalty
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.auto import ALLOCATION, SAT, Budget
from mms.solvers.core.tuning.lines import LINES
from mms.solvers.core.tuning.shares import SHARE
from mms.solvers.lines.network import is_all_lines


def _lines_budget(search: Search) -> Budget:
    return LINES.brief_work if is_tiny(search) else LINES.work


def _starts_without_schedule(search: Search) -> bool:
    return search.rounds == 0 and search.lower is None


def _is_worth_pricing(search: Search) -> bool:
    is_due = not search.goal.is_share or search.rounds >= SHARE.configuration_round
    return is_due and _anneals(search) and not is_tiny(search)


def _plans(search: Search) -> bool:
    return not is_tiny(search) and lines.suits_planning(search)


def _anneals(search: Search) -> bool:
    """On the penalty, neither annealing nor the relaxation comes near the planner, if every roster is made of lines."""
    is_left_to_the_planner = isinstance(search.goal, LeastPenalty) and _plans(search) and is_all_lines(search.problem)
    return search.lower is not None and not is_left_to_the_planner


_ANNEAL_LINES = Step("anneal lines", lines.anneal_under_conditions, _lines_budget)
_PLAN_LINES = Step("plan lines", lines.plan_lines, LINES.work, _plans)
_PLAN_FIRST_LINES = _PLAN_LINES._replace(when=lambda search: search.lower is None and _plans(search))
CONDITION_VERDICT_STEPS = (
    _ANNEAL_LINES,
    _PLAN_FIRST_LINES,
    _ANNEAL_LINES._replace(when=lambda search: search.lower is not None),
)
# The bounds of the rows alone still hold here. The exact methods that keep only rows do not.
CONDITION_STEPS = (
    Step("count the staff for each rule", methods.check_staffing, when=_starts_without_schedule),
    _PLAN_FIRST_LINES,
    _ANNEAL_LINES._replace(when=lambda search: search.lower is None),
    Step("count jobs", methods.bound_by_staffing, when=may_count_jobs),
    Step("solve the relaxation", pricing.update_prices, ALLOCATION.improving, _is_worth_pricing),
    _ANNEAL_LINES._replace(when=_anneals),
    _PLAN_LINES._replace(when=lambda search: search.lower is not None and _plans(search)),
    Step("CP-SAT", lines.solve_under_conditions, Budget(SAT.steps)),
)
