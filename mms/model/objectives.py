"""How fair an allocation is, given what everyone gets and their shares."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from mms.model.numbers import Level

OBJECTIVES = ("multiplicative", "additive", "welfare")

ShareRange = tuple[Fraction, Fraction]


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


def guaranteed(
    objective: str, values: Sequence[Fraction], shares: Sequence[ShareRange], weights: Sequence[Fraction]
) -> Level:
    """The objective's worst value, wherever the true shares lie in their ranges."""
    if objective == "multiplicative":
        return min(map(guaranteed_ratio, values, shares))
    weighted = [
        weight * shortfall(value, high) for value, (_, high), weight in zip(values, shares, weights, strict=True)
    ]
    return max(weighted) if objective == "additive" else sum(weighted)
