"""The complexity map: what the paper shows for any set of parameters."""

from collections.abc import Iterable
from typing import NamedTuple

PARAMETERS = ("n", "m", "#d", "p_max", "v_max", "g_max")
FPT, HARD, SILENT = "FPT", "NP-hard", "not settled in the paper"

_ALGORITHMS = (
    ({"n"}, "the dynamic program over subsets ('dp') and the matching algorithm"),
    ({"m", "g_max", "v_max"}, "the n-fold program over each group's schedules ('layered')"),
    ({"m", "#d", "p_max", "v_max"}, "the n-fold program over jobs ('deadline')"),
)
# What the paper says each reduction holds constant, and what to know about it.
_REDUCTIONS = (
    ({"#d", "p_max", "v_max"}, "3-SAT' by deadlines", None),
    ({"m", "#d", "p_max"}, "Partition by values", None),
    ({"m", "#d", "v_max"}, "Equal-Cardinality Partition", None),
    ({"m", "g_max"}, "Partition by layers", None),
    (
        {"g_max", "v_max"},
        "3-SAT' by values",
        "The paper cites its reduction by deadlines, which puts all jobs in one group. This mended one does not.",
    ),
    (
        {"m", "p_max", "v_max"},
        "Partition by batches",
        "As printed this does not prove it: the reduction makes two jobs for every unit of each number, which is "
        "exponential in their length. With these three constant, a table over loads and values takes polynomial "
        "time. Whether the case is fixed-parameter tractable is left open.",
    ),
)
_ALSO_CONSTANT = (
    ({"m", "#d", "p_max", "g_max"}, "Partition by layers"),
    ({"#d", "p_max", "v_max", "g_max"}, "3-SAT' by values"),
)


class Classification(NamedTuple):
    status: str
    explanation: str
    reduction: str | None = None
    caveat: str | None = None


def classify(parameters: Iterable[str]) -> Classification:
    chosen = set(parameters)
    for needed, algorithm in _ALGORITHMS:
        if needed <= chosen:
            return Classification(FPT, f"Fixed-parameter tractable, by {algorithm}.")
    for constant, reduction, caveat in _REDUCTIONS:
        if chosen <= constant:
            explanation = f"The paper says NP-hard even when these are constant. Reduction: {reduction}."
            return Classification(HARD, explanation, reduction, caveat)
    reduction = next(reduction for constant, reduction in _ALSO_CONSTANT if chosen <= constant)
    caveat = f"The generator '{reduction}' does hold all of these constant, so the case is NP-hard too."
    return Classification(SILENT, "The paper is silent on this combination.", reduction, caveat)
