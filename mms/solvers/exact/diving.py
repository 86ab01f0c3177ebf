"""Shares with few jobs to a bundle: fix the bundles that the configuration LP takes most of, and solve it again.

That LP's bound is nearly always the share itself, so what is left to do is to find a partition that reaches it.
"""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.bounds.configurations import TOLERANCE, Configurations, FractionalSplit, Remainder, configuration_bound
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.exact import DIVING
from mms.solvers.engines.highs import scheduler_released
from mms.solvers.exact.assignment import handed_out


def bound_and_dive(search: Search, effort: Effort) -> None:
    """The effort limits only the diving."""
    search.problem.assert_only_rows()
    problem, configurations = search.problem, configuration_bound(search, effort.clock)
    if configurations is None or problem.rows.bind or not problem.same_rules:
        return

    def decide(question: Question) -> Ints | None:
        remainder = Remainder(configurations.copies, problem.agents, question.targets[0])
        bundles = _Dive(configurations, effort).split(remainder, DIVING.discrepancies)
        return None if bundles is None else handed_out(np.array(bundles), configurations.type_of)

    with scheduler_released():
        search.bisect(decide, patience=1)


class _Dive:
    def __init__(self, configurations: Configurations, effort: Effort) -> None:
        self.configurations, self.clock = configurations, effort.clock
        self.last_step = configurations.steps + effort.steps
        self.random = np.random.default_rng(effort.seed)

    def split(self, remainder: Remainder, discrepancies: int) -> list[Ints] | None:
        if remainder.bundles == 1 or not remainder.copies.any():
            reached = remainder.copies @ self.configurations.values >= remainder.target
            return [remainder.copies] * remainder.bundles if reached else None
        if self.configurations.steps > self.last_step or self.clock.expired:
            return None
        relaxed = self.configurations.relax(remainder, self.clock, best=True)
        if not isinstance(relaxed, FractionalSplit):
            return None
        for discrepancy, wanted in enumerate(self._choices(relaxed)[: discrepancies + 1]):
            fixed, copies = [], remainder.copies
            for bundle in wanted[: remainder.bundles - 1]:
                if (bundle <= copies).all():
                    fixed.append(bundle)
                    copies = copies - bundle
            left = Remainder(copies, remainder.bundles - len(fixed), remainder.target)
            rest = self.split(left, discrepancies - discrepancy)
            if rest is not None:
                return fixed + rest
        return None

    def _choices(self, relaxed: FractionalSplit) -> list[Ints]:
        """First the bundles that the LP takes whole, with the likeliest of the rest. Then others, one at a time."""
        whole = (relaxed.amounts + TOLERANCE).astype(np.int64)
        parts = (relaxed.amounts - whole) * self.random.uniform(1, 1 + DIVING.noise, len(whole))
        likeliest = relaxed.bundles[np.argsort(-parts, kind="stable")[: (parts > TOLERANCE).sum()]]
        first = np.vstack([relaxed.bundles.repeat(whole, axis=0), likeliest[:1]])
        return [first, *likeliest[1:, None]] if len(first) else []
