"""The breaches of the rules that hold "if possible", in words."""

import numpy as np

from mms.model.instance import NOBODY, Instance
from mms.model.numbers import Rows, counted
from mms.model.result import Result

# With so many different values, a swap of two jobs nearly always changes someone's standing.
FINE_VALUES = 8
TOO_FINE = (
    "The values are so fine that hardly any two allocations are equally fair, and fairness comes first. "
    "That leaves these rules little room."
)


def has_fine_values(instance: Instance) -> bool:
    new = instance.columns.done_by == NOBODY
    counts = [len(np.unique(instance.values[agent, new & instance.available[agent]])) for agent in instance.regulars]
    return bool(np.median(counts) >= FINE_VALUES)


def breach_lines(result: Result) -> list[str]:
    if not result.instance.has_soft_rules:
        return []
    if not (count := len(result.breaches)):
        return ["Every “if possible” rule is kept."]
    extent = f"{'is' if count == 1 else 'are'} {counted(count, 'breach')}"
    spread = "" if count == 1 else f", at most {max(result.breach_counts)} for one person"
    proof = "no equally fair allocation does better" if result.fewest_breaches else "fewer may be possible"
    lines = [f"There {extent} of the “if possible” rules{spread}; {proof}."]
    return [*lines, TOO_FINE] if has_fine_values(result.instance) else lines


def breach_rows(result: Result) -> Rows:
    rows = [[each.agent, each.rule, each.when.strip() or "in all"] for each in result.breaches]
    return [["Person", "Rule", "When"], *rows]
