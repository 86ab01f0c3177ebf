"""Sorted standings as a question. A *tier* is the agents with one standing: how many is known, but not which."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from mms.solvers.core.goals import LeastStanding
from mms.solvers.core.prices import Prices
from mms.solvers.core.question import Question

Targets = tuple[int, ...]


class Tier(NamedTuple):
    """At most `size` agents may stand here. Only those in `values` can, each at exactly that value."""

    size: int
    values: dict[int, int]

    @classmethod
    def at(cls, goal: LeastStanding, level: Fraction, size: int) -> "Tier":
        reach, beyond = goal.at_least(level).targets, goal.above(level).targets
        return cls(size, {agent: reach[agent] for agent in goal.counted if reach[agent] < beyond[agent]})


class TierQuestion(NamedTuple):
    """Each agent stands in a tier, or else meets its target in `above`. All tiers but the last are full.

    A *case* says who stands in which tier, and so is a plain question. A proof must refute every case.
    """

    tiers: list[Tier]
    above: Question

    def refuted_by(self, prices: Prices) -> bool:
        """A tier lowers its agents' targets, which adds slack. No case adds more than each tier's largest amounts."""
        relief = 0
        for size, values in self.tiers:
            amounts = (prices.rate[agent] * (self.above.targets[agent] - value) for agent, value in values.items())
            relief += sum(sorted(amounts, reverse=True)[:size])
        return prices.slack(Question(self.above.targets)) + relief < 0

    def cases(self, alike: Sequence[int], most: int) -> list[Question] | None:
        """Every way to fill the tiers, up to swapping `alike` agents; None if there are more than `most`."""
        cases: list[dict[int, int]] = [{}]
        for tier in self.tiers:
            longer = (
                placed | {agent: tier.values[agent] for agent in chosen}
                for placed in cases
                for chosen in _choices(tier, placed, alike, must_fill=tier is not self.tiers[-1])
            )
            cases = list(islice(longer, most + 1))
            if len(cases) > most:
                return None
        targets = list(enumerate(self.above.targets))
        return [replace(self.above, targets=tuple(placed.get(*pair) for pair in targets)) for placed in cases]


def _choices(tier: Tier, placed: dict[int, int], alike: Sequence[int], must_fill: bool) -> Iterator[list[int]]:
    """Of alike agents, the first ones are placed first."""
    groups: dict[int, list[int]] = {}
    for agent in tier.values:
        if agent not in placed:
            groups.setdefault(alike[agent], []).append(agent)
    free = sum(map(len, groups.values()))
    if free >= tier.size or not must_fill:
        yield from _fronts(list(groups.values()), min(tier.size, free), free)


def _fronts(groups: list[list[int]], count: int, free: int) -> Iterator[list[int]]:
    """All ways to take `count` agents from the fronts of the groups, which hold `free` in all."""
    if count == 0:
        yield []
        return
    first, *others = groups
    for taken in range(min(count, len(first)), max(0, count - (free - len(first))) - 1, -1):
        yield from (first[:taken] + rest for rest in _fronts(others, count - taken, free - len(first)))


def in_case_order(targets: Targets, alike: Sequence[int]) -> Targets:
    """The same question with alike agents swapped, as `TierQuestion.cases` would list it: lower targets first."""
    places = sorted(range(len(targets)), key=lambda bin: alike[bin])
    ordered = (target for _, target in sorted(zip(alike, targets, strict=True)))
    return tuple(target for _, target in sorted(zip(places, ordered, strict=True)))
