"""For any search under hard conditions."""

from mms.solvers.auto import lines, methods, pricing
from mms.solvers.auto.steps.step import Step, is_tiny, may_count_jobs
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.auto import ALLOCATION, SAT, Budget
from mms.solvers.core.tuning.lines import LINES
from mms.solvers.core.tuning.shares import SHARE


def _lines_budget(search: Search) -> Budget:
    return LINES.brief_work if is_tiny(search) else LINES.work


def _starts_without_schedule(search: Search) -> bool:
    return search.rounds == 0 and search.lower is None


def _is_worth_pricing(search: Search) -> bool:
    is_due = not search.goal.is_share or search.rounds >= SHARE.configuration_round
    return is_due and search.lower is not None and not is_tiny(search)


# Under hard conditions. The bounds are those of the rows alone, which still hold; the other exact methods do not.
_ANNEAL_LINES = Step("anneal lines", lines.anneal_under_conditions, _lines_budget)


CONDITION_VERDICT_STEPS = (_ANNEAL_LINES, _ANNEAL_LINES._replace(when=lambda search: search.lower is not None))


CONDITION_STEPS = (
    Step("count the staff for each rule", methods.check_staffing, when=_starts_without_schedule),
    _ANNEAL_LINES._replace(when=lambda search: search.lower is None),
    Step("count jobs", methods.bound_by_staffing, when=may_count_jobs),
    Step("solve the relaxation", pricing.update_prices, ALLOCATION.improving, _is_worth_pricing),
    _ANNEAL_LINES._replace(when=lambda search: search.lower is not None),
    Step("CP-SAT", lines.solve_under_conditions, Budget(SAT.steps)),
)
