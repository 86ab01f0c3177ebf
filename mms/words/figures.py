"""How a table's figures are named and written. Chores are told as loads throughout, so that more is plainly worse."""

from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from mms.model.instance import Instance
from mms.model.numbers import Level, amount_text, percent_text
from mms.model.result import Outcome, Result, Share


def counts_loads(instance: Instance) -> bool:
    """Whether the work is a burden to everyone, even with all chores that have a penalty left out.

    Then no share is above zero, whatever the budget and the number of people.
    """
    values = instance.values[list(instance.regulars)]
    at_best = np.where(instance.columns.penalty >= 0, np.maximum(values, 0), values).sum(axis=1)
    return bool((values < 0).any() and ((at_best < 0) | (values <= 0).all(axis=1)).all())


def worst_ratio(result: Result) -> Level:
    """Whatever the result's own objective. It must have an allocation and shares."""
    return min(agent.ratio or 0 for agent in result.regulars)


class Measure(NamedTuple):
    """One kind of figure. For loads, a value changes its sign and a ratio is turned over."""

    label: str
    is_ratio: bool = False
    as_load: bool = False

    @property
    def noun(self) -> str:
        return self.label.lower()

    def shown(self, level: Level | None) -> Fraction | None:
        """The number that people see; None where there is none."""
        if self.is_ratio and self.as_load and level is not None:
            return Fraction(0) if level == inf else 1 / Fraction(level) if level > 0 else None
        if level is None or isinstance(level, float):
            return None
        return Fraction(-level if self.as_load else level)

    def text(self, level: Level | None) -> str:
        """A percentage is rounded towards the worse side."""
        return self._written(level, up=self.as_load, endless="any is enough")

    def bound_text(self, value: Level | None, bound: Level | None) -> str:
        """Rounded away from the value, unless the two are equal."""
        return self.text(value) if bound == value else self._written(bound, not self.as_load, endless="not known")

    def _written(self, level: Level | None, up: bool, endless: str) -> str:
        number = self.shown(level)
        if number is None and level is not None:
            return endless if level > 0 else "no guarantee"
        return percent_text(number, up) if self.is_ratio else amount_text(number)


class Figures:
    """The measures of one table."""

    def __init__(self, instance: Instance) -> None:
        self.loads = loads = counts_loads(instance)
        self.amount = Measure("Load" if loads else "Value", as_load=loads)
        self.share = Measure("Fair load" if loads else "Fair share", as_load=loads)
        self.total = Measure("Total load" if loads else "Total value", as_load=loads)
        self.ratio = Measure("Highest load ratio" if loads else "Worst ratio", is_ratio=True, as_load=loads)
        parts = [part for name, part in instance.entitlements.items() if name not in instance.reserves]
        self.per_entitlement = " per unit of entitlement" if any(part != 1 for part in parts) else ""

    def of(self, objective: str) -> Measure:
        if objective == "multiplicative":
            return self.ratio
        if objective == "egalitarian":
            label = "Largest load" if self.loads else "Smallest amount"
            return Measure(label + self.per_entitlement, as_load=self.loads)
        excess = "overload" if self.loads else "shortfall"
        return Measure(f"Largest {excess}" if objective == "additive" else f"Total {excess}")

    def span_text(self, one: Level, other: Level) -> str:
        """Two values as 'low to high', or as one where they are equal."""
        ends = sorted({one, other}, reverse=self.loads)
        return " to ".join(map(self.amount.text, ends))

    def share_text(self, share: Share) -> str:
        return self.span_text(*share.range)

    def ratio_text(self, agent: Outcome) -> str:
        """One person's ratio, or why a percentage would say nothing."""
        if agent.share is None:
            return "reserve"
        if agent.share.range == (0, 0):
            return f"{self.share.noun} is 0"
        if self.ratio.shown(agent.ratio) is not None:
            return self.ratio.text(agent.ratio)
        return "no load" if agent.ratio == inf else f"{self.share.noun} may be 0"
