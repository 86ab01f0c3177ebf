"""Spreading a kind of job evenly: the limits that give everyone their part of it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mms.model.instance import Flags, Instance, Ints
from mms.model.limits import Limit, Measure, measure_of
from mms.rosters.amounts import allowed, minimum_of, required, tightest
from mms.rosters.days import to_do
from mms.rosters.network import Network

# A job is split into this many parts. There are fewer people, so together they lose less than one job to rounding.
PARTS = 1000
LEVELS = 2**40


def _even_parts(instance: Instance, kind: str, jobs: Flags) -> Ints:
    """Everyone's part of the jobs, as close to their entitlements as availability and the other limits allow.

    All parts rise together. When some people can be given no more between them, theirs stay, and the rest rise on.
    """
    count, measure = int(jobs.sum()), Measure(kind=kind)
    if not count:
        return np.zeros(len(instance.agents), dtype=np.int64)
    network = Network(instance, np.flatnonzero(jobs), allowed(instance), PARTS)
    caps = (tightest(instance, name, measure, wider=True) for name in instance.agents)
    high = PARTS * np.array([count if cap is None else min(count, int(cap.at_most or 0)) for cap in caps])
    low = np.minimum(high, [PARTS * min(count, int(minimum_of(instance, name, measure))) for name in instance.agents])
    slope = np.array([float(part / min(instance.entitlements.values())) for part in instance.entitlements.values()])

    def parts(level: int) -> Ints:
        return np.clip(slope * (level / LEVELS * count * PARTS), low, high).astype(np.int64)

    def highest_level(people: Flags, amount: int) -> int:
        return max(0, bisect_right(range(LEVELS + 1), amount, key=lambda level: parts(level)[people].sum()) - 1)

    while (low < high).any():
        level, stuck = LEVELS, np.ones(len(low), dtype=bool)
        while level and (flow := network.fill(parts(level))).underused.any():
            stuck = flow.underused
            level = highest_level(stuck, flow.amount - parts(level)[~stuck].sum())
        if not (low < high)[stuck].any():
            break  # the minimums already ask for too much
        low[stuck] = high[stuck] = parts(level)[stuck]
    return low


def _giving_way(instance: Instance, jobs: Flags, maximums: Ints, minimums: Ints) -> tuple[Ints, Ints]:
    """The ends, as widened for a roster in use."""
    if (kept := instance.kept) is None:
        return maximums, minimums
    if kept.counts_stand:
        holds = instance.numbered_owners(kept.owners) == np.arange(len(instance.agents))[:, None]
        counts = (holds & allowed(instance) & jobs).sum(axis=1)
        maximums, minimums = np.maximum(maximums, counts), np.minimum(minimums, counts)
    return np.minimum(maximums + kept.slack, jobs.sum()), np.maximum(minimums - kept.slack, 0)


def spread_limits(instance: Instance, kind: str) -> tuple[Limit, ...]:
    """A least comes only from the jobs that must be done."""
    everything, needed = instance.of_kind(kind) & to_do(instance), instance.of_kind(kind) & required(instance)
    highs = _even_parts(instance, kind, everything)
    lows = highs if needed.sum() == everything.sum() else np.minimum(highs, _even_parts(instance, kind, needed))
    maximums, minimums = _giving_way(instance, everything, -(-highs // PARTS), lows // PARTS)
    bands = defaultdict(list)
    for name, most, least in zip(instance.agents, maximums.tolist(), minimums.tolist(), strict=True):
        bands[most, least].append(name)
    return tuple(
        Limit(most, least, kind=kind, agents=tuple(names) if len(bands) > 1 else None)
        for (most, least), names in sorted(bands.items(), reverse=True)
    )


def last_range(limits: Sequence[Limit], people: Sequence[str], kind: str) -> list[Limit]:
    """The latest limits on the kind that have both ends, if they bind everyone exactly once."""
    bound: list[str] = []
    found = []
    for limit in reversed(limits):
        is_range = measure_of(limit) == Measure(kind=kind) and None not in (limit.at_least, limit.at_most)
        if is_range and len(bound) < len(people):
            bound += limit.agents or people
            found.append(limit)
    return found if sorted(bound) == sorted(people) else []
