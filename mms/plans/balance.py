"""Two ways to even things out: spreading a kind of job, and scaling entitlements to the days that people are there."""

import math
from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mms.model.errors import InputError
from mms.model.instance import Flags, Instance, Ints
from mms.model.limits import Limit, Measure, measure_of
from mms.rosters.amounts import allowed, least_of, required, tightest
from mms.rosters.days import to_do, with_kind
from mms.rosters.network import Network
from mms.rosters.shifts import days_away

# A job is split into this many parts. There are fewer people, so together they lose less than one job to rounding.
PARTS = 1000
LEVELS = 2**40
LEAST_PRESENCE = Fraction(1, 100)  # an entitlement must stay above zero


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
    low = np.minimum(high, [PARTS * min(count, int(least_of(instance, name, measure))) for name in instance.agents])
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
            break  # the leasts already ask for too much
        low[stuck] = high[stuck] = parts(level)[stuck]
    return low


def _giving_way(instance: Instance, jobs: Flags, mosts: Ints, leasts: Ints) -> tuple[Ints, Ints]:
    """The ends, as widened for a roster in use."""
    if (kept := instance.kept) is None:
        return mosts, leasts
    if kept.counts_stand:
        holds = instance.numbered_owners(kept.owners) == np.arange(len(instance.agents))[:, None]
        counts = (holds & allowed(instance) & jobs).sum(axis=1)
        mosts, leasts = np.maximum(mosts, counts), np.minimum(leasts, counts)
    return np.minimum(mosts + kept.slack, jobs.sum()), np.maximum(leasts - kept.slack, 0)


def _spread_limits(instance: Instance, kind: str) -> tuple[Limit, ...]:
    """A least comes only from the jobs that must be done."""
    everything, needed = instance.of_kind(kind) & to_do(instance), instance.of_kind(kind) & required(instance)
    highs = _even_parts(instance, kind, everything)
    lows = highs if needed.sum() == everything.sum() else np.minimum(highs, _even_parts(instance, kind, needed))
    mosts, leasts = _giving_way(instance, everything, -(-highs // PARTS), lows // PARTS)
    bands = defaultdict(list)
    for name, most, least in zip(instance.agents, mosts.tolist(), leasts.tolist(), strict=True):
        bands[most, least].append(name)
    return tuple(
        Limit(most, least, kind=kind, agents=tuple(names) if len(bands) > 1 else None)
        for (most, least), names in sorted(bands.items(), reverse=True)
    )


def _without_spread(instance: Instance, kind: str) -> Instance:
    """Takes away the latest limits on the kind that have both ends, if they bind everyone exactly once."""
    bound: list[str] = []
    kept = []
    for limit in reversed(instance.limits):
        is_band = measure_of(limit) == Measure(kind=kind) and None not in (limit.at_least, limit.at_most)
        if is_band and len(bound) < len(instance.agents):
            bound += limit.agents or instance.agents
        else:
            kept.append(limit)
    return instance.replace(limits=kept[::-1]) if sorted(bound) == sorted(instance.agents) else instance


def spread_evenly(instance: Instance, kind: str) -> Instance:
    """Adds limits that give everyone their part of the kind, rounded down or up. They replace an earlier spread."""
    instance = with_kind(instance, kind)
    if kind not in instance.kinds:
        raise InputError(f"No job is of the kind '{kind}'.")
    instance = _without_spread(instance, kind)
    return instance.replace(limits=instance.limits + _spread_limits(instance, kind))


def set_spreads_aside(instance: Instance) -> tuple[Instance, list[str]]:
    """The instance without the limits that `spread_evenly` made for it, and their kinds."""
    kinds: list[str] = []
    for kind in dict.fromkeys(limit.kind for limit in instance.limits if limit.kind and limit.at_least is not None):
        bare = _without_spread(instance, kind)
        # They were made with what is kept in mind, or before anything was.
        bases = (bare, replace(bare, kept=None)) if bare.kept else (bare,)
        if bare is not instance and any(set(_spread_limits(base, kind)) <= set(instance.limits) for base in bases):
            instance, kinds = bare, [*kinds, kind]
    return instance, kinds


def with_spreads(instance: Instance, kinds: list[str]) -> Instance:
    for kind in kinds:
        instance = spread_evenly(instance, kind) if kind in instance.kinds else instance
    return instance


def usual_entitlements(instance: Instance) -> dict[str, Fraction]:
    """As they were before any scaling for leave."""
    return {name: part / instance.presence[name] for name, part in instance.entitlements.items()}


def is_scaled(instance: Instance) -> bool:
    return any(factor != 1 for factor in instance.presence.values())


def follows_leave(instance: Instance) -> bool:
    """Whether entitlements are to be scaled when leave changes."""
    return instance.less_for_leave or is_scaled(instance)


def presence(instance: Instance) -> dict[str, Fraction]:
    """The part of the working days that each person is there, to the nearest hundredth of this period.

    Entitlements cover past work too, and leave now excuses nobody from that.
    """
    away, weights = days_away(instance), np.abs(instance.values).sum(axis=0, dtype=float)
    new = weights[to_do(instance)].sum()
    new_part = Fraction(new / weights.sum()) if new else Fraction(1)
    decimals = 2 + math.ceil(-math.log10(new_part))
    return {
        name: max(round(1 - Fraction(int(days.sum()), max(len(days), 1)) * new_part, decimals), LEAST_PRESENCE)
        for name, days in zip(instance.agents, away, strict=True)
    }


def scaled_to_presence(instance: Instance) -> Instance:
    factors = presence(instance)
    entitlements = {name: part * factors[name] for name, part in usual_entitlements(instance).items()}
    return replace(instance, entitlements=entitlements, presence=factors)
