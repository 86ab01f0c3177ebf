"""Conditions across bundles, such as pairs, for the planner. Bounds ignore them."""

import numpy as np

from mms.model.instance import NOBODY
from mms.solvers.core.conditions.form import HARD
from mms.solvers.core.problem import Floats
from mms.solvers.core.rows import ranges
from mms.solvers.kernels.line_planner import Links
from mms.solvers.lines.slots import Slots
from mms.solvers.lines.sums import bin_of, in_marks


def links_of(slots: Slots, rank_weights: Floats) -> Links:
    """Before anyone has a line. Two jobs of a mark count twice here, so a roster must still be checked."""
    conditions, choices = slots.problem.conditions, len(slots) + 1
    across, terms, marks = np.flatnonzero(bin_of(conditions) == NOBODY), conditions.terms, in_marks(slots)
    link, term = ranges(terms.start[across], terms.start[across + 1])
    bin, mark, factor = terms.bin[term], terms.mark[term], terms.factor[term]
    over = -conditions.high[across]
    np.add.at(over, link, factor * conditions.levels(slots.without_lines)[bin, mark])
    of_term, entry = ranges(np.searchsorted(marks.column, mark), np.searchsorted(marks.column, mark, "right"))
    choice = bin[of_term] * choices + marks.line[entry]
    order = np.argsort(choice, kind="stable")
    return Links(
        start=np.searchsorted(choice[order], np.arange(slots.problem.agents * choices + 1)),
        terms=np.column_stack([link[of_term], factor[of_term] * marks.size[entry]])[order],
        breach_cost=np.where(conditions.rank[across] == HARD, np.inf, rank_weights[conditions.rank[across]]),
        over=over,
        weight=np.zeros(len(across)),
    )
