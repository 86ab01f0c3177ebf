"""Spreading a kind of job evenly: the limits that give everyone their part of it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from mms.model.instance import Flags, Instance, Ints
from mms.model.limits import Limit, Measure, measure_of
from mms.model.lines.days import fuller_weekend_days
from mms.model.rules.limit_misses import weekends_worked
from mms.rosters.amounts import allowed, minimum_of, required, tightest
from mms.rosters.days import to_do
from mms.rosters.network import Network
from mms.rosters.weekends import counts_whole_weekends, half_weekends

# A job is split into this many parts. There are fewer people, so together they lose less than one job to rounding.
PARTS = 1000
LEVELS = 2**40
WEEKENDS = Measure("weekends")


def _even_parts(instance: Instance, measure: Measure, jobs: Flags) -> Ints:
    """Everyone's part of the jobs, as close to their entitlements as availability and the other limits allow.

    All parts rise together. When some people can be given no more between them, theirs stay, and the rest rise on.
    """
    if not (count := int(jobs.sum())):
        return np.zeros(len(instance.agents), dtype=np.int64)
    network = Network(instance, np.flatnonzero(jobs), allowed(instance), PARTS)
    caps = (tightest(instance, name, measure, wider=True) for name in instance.agents)
    high = PARTS * np.array([count if cap is None else min(count, int(cap.at_most or 0)) for cap in caps])
    high *= np.isin(instance.agents, instance.reserves, invert=True)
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


def _giving_way(instance: Instance, measure: Measure, jobs: Flags, most: Ints, least: Ints) -> tuple[Ints, Ints]:
    """The ends, as widened for a roster in use."""
    if (kept := instance.kept) is None:
        return most, least
    if kept.counts_stand:
        holds = instance.numbered_owners(kept.owners) == np.arange(len(instance.agents))[:, None]
        holds &= allowed(instance) & jobs
        counts = [len(weekends_worked(instance, own)) if measure == WEEKENDS else own.sum() for own in holds]
        most, least = np.maximum(most, counts), np.minimum(least, counts)
    return np.minimum(most + kept.slack, jobs.sum()), np.maximum(least - kept.slack, 0)


def spread_measure(instance: Instance, kind: str) -> Measure:
    """Work that comes in runs has its weekends counted whole, since "5 or 6 weekend shifts each" would split some."""
    return WEEKENDS if counts_whole_weekends(instance, kind) else Measure(kind=kind)


def spread_limits(instance: Instance, kind: str) -> tuple[Limit, ...]:
    """A least comes only from the jobs that must be done. Reserves are left out.

    Locks play no part, or a change by hand would change the limits, and with them everyone's share.
    """
    instance = instance.replace(locks=None) if instance.locks else instance
    measure, everything = spread_measure(instance, kind), instance.of_kind(kind) & to_do(instance)
    jobs, splits = (fuller_weekend_days(instance), half_weekends(instance)) if measure == WEEKENDS else (everything, 0)
    needed, highs = jobs & required(instance), _even_parts(instance, measure, jobs)
    lows = highs if needed.sum() == jobs.sum() else np.minimum(highs, _even_parts(instance, measure, needed))
    maximums = -(-highs // PARTS)
    if splits and maximums.sum() < jobs.sum() + splits:
        maximums += 1
    maximums, minimums = _giving_way(instance, measure, everything, maximums, lows // PARTS)
    bands = defaultdict(list)
    for agent in instance.regulars:
        bands[int(maximums[agent]), int(minimums[agent])].append(instance.agents[agent])
    return tuple(
        Limit(most, least, measure.of, measure.kind, None if len(names) == len(instance.agents) else tuple(names))
        for (most, least), names in sorted(bands.items(), reverse=True)
    )


def last_range(limits: Sequence[Limit], instance: Instance, kind: str) -> list[Limit]:
    """The latest limits that might spread the kind: they have both ends, and bind everyone exactly once."""
    measure, people = spread_measure(instance, kind), [instance.agents[agent] for agent in instance.regulars]
    bound: list[str] = []
    found = []
    for limit in reversed(limits):
        is_range = measure_of(limit) == measure and None not in (limit.at_least, limit.at_most) and not limit.soft
        if is_range and len(bound) < len(people):
            bound += limit.agents or instance.agents
            found.append(limit)
    return found if sorted(bound) == sorted(people) else []
