"""Each person's things and payment, as everyone sees them."""

import math
from fractions import Fraction

import numpy as np

from mms.model.money.payments import CENT
from mms.model.result import Result
from mms.settling.envy_graph import bundle_worths


class Offers:
    """Of a settlement with an allocation. The payments are those to the cent, so that people can add them up."""

    def __init__(self, result: Result) -> None:
        assert result.owners is not None and result.payments is not None
        self.payments, self._scale = result.payments.rounded, result.instance.scale
        self._worths = bundle_worths(result.instance.values, result.owners)
        unit = math.lcm(self._scale, CENT.denominator)
        paid = np.array([int(amount * unit) for amount in self.payments], dtype=object)
        self._totals = self._worths.astype(object) * (unit // self._scale) + paid

    def things(self, viewer: int, holder: int) -> Fraction:
        return Fraction(int(self._worths[viewer, holder]), self._scale)

    def total(self, viewer: int, holder: int) -> Fraction:
        return self.things(viewer, holder) + self.payments[holder]

    def outcome(self, person: int) -> Fraction:
        return self.total(person, person)

    def best_others(self, viewer: int, most: int = 1) -> list[int]:
        """In the viewer's eyes, the best first."""
        totals = self._totals[viewer].tolist()
        return sorted(set(range(len(totals))) - {viewer}, key=lambda other: (-totals[other], other))[:most]

    @property
    def envious(self) -> list[int]:
        return np.flatnonzero(self._totals.max(axis=1) > self._totals.diagonal()).tolist()


def outcomes(result: Result) -> dict[str, Fraction]:
    """What each person has of any result: their things and, in a settlement, their payment to the cent."""
    paid = result.payments.rounded if result.payments else (Fraction(0),) * len(result.agents)
    return {agent.name: agent.value + amount for agent, amount in zip(result.agents, paid, strict=True)}
