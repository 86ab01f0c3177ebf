"""How fair an allocation is, given what everyone gets and their shares."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from typing import NamedTuple

from mms.model.instance import Instance
from mms.model.numbers import Level

PAPER_OBJECTIVES = ("multiplicative", "additive", "welfare")
OBJECTIVES = (*PAPER_OBJECTIVES, "egalitarian")
MAXIMISED = ("multiplicative", "egalitarian")
TIES = ("total", "even")

ShareRange = tuple[Fraction, Fraction]
NO_SHARE = Fraction(0), Fraction(0)  # holds a reserve's place in a list by agent; no objective reads it


def ratio(value: Fraction, share: Fraction) -> Level:
    """How much of its share an agent gets. Above 1 is always better than the share, for chores too."""
    if share > 0:
        return value / share
    if value >= 0:
        return inf
    return share / value if share < 0 else -inf


def shortfall(value: Fraction, share: Fraction) -> Fraction:
    return max(share - value, Fraction(0))


def critical_shares(share: ShareRange) -> set[Fraction]:
    """Where in a share's range a ratio can be least. For a negative value that is at zero, not at an end."""
    low, high = share
    return {low, high, Fraction(0)} if low < 0 < high else {low, high}


def guaranteed_ratio(value: Fraction, share: ShareRange) -> Level:
    return min(ratio(value, candidate) for candidate in critical_shares(share))


def guaranteed(instance: Instance, objective: str, values: Sequence[Fraction], shares: Sequence[ShareRange]) -> Level:
    """The objective's worst value, wherever the true shares lie in their ranges."""
    levels = [own_level(instance, objective, agent, values[agent], shares[agent]) for agent in instance.regulars]
    return overall_level(objective, levels)


def own_level(instance: Instance, objective: str, agent: int, value: Fraction, share: ShareRange) -> Level:
    if objective == "multiplicative":
        return guaranteed_ratio(value, share)
    if objective == "egalitarian":
        return value / instance.entitlements[instance.agents[agent]]
    return instance.weights[instance.agents[agent]] * shortfall(value, share[1])


def overall_level(objective: str, levels: Sequence[Level]) -> Level:
    """Of agents' own levels, or of the overall levels of groups of them."""
    return min(levels) if objective in MAXIMISED else max(levels) if objective == "additive" else sum(levels)


class Yardstick(NamedTuple):
    """Turns one agent's value into a standing."""

    zero: Fraction
    stake: Fraction

    def standing(self, value: Fraction) -> Fraction:
        return (value - self.zero) / self.stake


def yardsticks(instance: Instance, objective: str, shares: Sequence[ShareRange]) -> list[Yardstick | None]:
    """By agent; None for one who has no stake, as a reserve. An unproved share counts at its bound."""
    entitlements = [part * (name not in instance.reserves) for name, part in instance.entitlements.items()]
    if objective == "egalitarian":
        return [Yardstick(Fraction(0), entitlement) if entitlement else None for entitlement in entitlements]
    whole = sum(entitlements) * instance.scale
    at_issue = abs(instance.values).sum(axis=1).tolist()
    return [
        Yardstick(high, entitlement * amount / whole) if amount and entitlement else None
        for (_, high), entitlement, amount in zip(shares, entitlements, at_issue, strict=True)
    ]
