"""Rules on how much anyone does: the cap on jobs, and limits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mms.model.columns import NO_DAY, NOBODY, Flags, Ints
from mms.model.limits import Limit, Measure, checked_limits, measure_of, period_length
from mms.model.lines.days import Breach, mondays
from mms.model.numbers import (
    Exact,
    NumberLike,
    amount_text,
    counted,
    listed,
    whole_number,
)
from mms.model.rules.limit_misses import limit_misses
from mms.model.rules.rule import Rule, Scope, Sentence, Setting, given_now, in_words
from mms.model.rules.wording import amount_of, job_noun, qualified, time_text
from mms.model.settings.entries import still_here
from mms.model.size_limits import MAX_AGENTS
from mms.model.times import DAY, moment

if TYPE_CHECKING:
    from mms.model.instance import Instance

DAYS_APART = 2**42  # more than any two days within the limit on times


class Usage(NamedTuple):
    """An entry for each agent and period."""

    agent: Ints
    first_day: Ints  # NO_DAY for the whole table
    amount: Ints  # in the units of `sizes`


def sizes(instance: Instance, of: str) -> tuple[Ints, int]:
    """What each job counts, and how many of those units make one of the user's."""
    columns = instance.columns
    return (columns.duration, columns.time_scale) if of == "time" else (np.ones_like(columns.duration), 1)


def firm_limits(instance: Instance) -> tuple[Limit, ...]:
    """The limits that must hold. The cap on jobs is one more."""
    cap = () if instance.max_jobs is None else (Limit(at_most=instance.max_jobs),)
    return (*(limit for limit in instance.limits if not limit.soft), *cap)


def firm_sums(instance: Instance) -> tuple[Limit, ...]:
    return tuple(limit for limit in firm_limits(instance) if limit.is_firm_sum)


def period_starts(days: Ints, per: str | int) -> Ints:
    """The fullest periods begin with a job, or on the Monday before one."""
    return mondays(days) if per == "week" else days


def usage(instance: Instance, owners: Ints, measure: Measure, jobs: Flags) -> Usage:
    """How much each agent has of these jobs. Past work counts only in a period that has new work too."""
    columns, count = instance.columns, len(instance.agents)
    amounts = jobs * sizes(instance, measure.of)[0]
    if measure.per is None:
        in_all = np.zeros(count + 1, dtype=np.int64)
        np.add.at(in_all, owners, amounts * (columns.done_by == NOBODY))
        return Usage(np.arange(count), np.full(count, NO_DAY), in_all[:-1])
    held = np.flatnonzero((amounts > 0) & (columns.day != NO_DAY) & (owners < count))
    held = held[np.lexsort((columns.day[held], owners[held]))]
    days, agents = columns.day[held], owners[held]
    first_days = period_starts(days, measure.per)
    # Each agent's days come after those of the agent before, so that one search serves all.
    offsets = agents * DAYS_APART
    begin = np.searchsorted(offsets + days, offsets + first_days)
    end = np.searchsorted(offsets + days, offsets + first_days + period_length(measure.per))
    sums, new_jobs = (np.append(0, np.cumsum(column[held])) for column in (amounts, columns.done_by == NOBODY))
    counts = (begin == np.arange(len(held))) & (new_jobs[end] > new_jobs[begin])
    return Usage(agents[counts], first_days[counts], (sums[end] - sums[begin])[counts])


def _cap(instance: Instance, owners: Ints) -> Iterator[str]:
    if instance.max_jobs is not None:
        sizes = np.bincount(owners[given_now(instance, owners)], minlength=len(instance.agents))
        for name, size in zip(instance.agents, sizes.tolist(), strict=True):
            if size > instance.max_jobs:
                yield f"{name} has {size} jobs; the cap is {instance.max_jobs}."


def _limits(instance: Instance, owners: Ints) -> Iterator[str]:
    yield from in_words(partial(_misses, soft=False))(instance, owners)
    for limit in (limit for limit in instance.limits if limit.is_firm_sum):
        used, scale = (
            usage(instance, owners, measure_of(limit), instance.of_kind(limit.kind)),
            sizes(instance, limit.of)[1],
        )
        most = math.inf if limit.at_most is None else math.floor(limit.at_most * scale)
        outside = (used.amount > most) | (used.amount < math.ceil((limit.at_least or 0) * scale))
        for agent, first_day, amount in zip(*(column[outside].tolist() for column in used), strict=True):
            if limit.binds(instance.agents[agent]):
                yield f"{instance.agents[agent]} has {_excess(instance, limit, first_day, Fraction(amount, scale))}."


def _misses(instance: Instance, owners: Ints, soft: bool) -> Iterator[Breach]:
    for limit in instance.limits:
        if limit.soft == soft and not limit.is_firm_sum:
            text = limit_sentence(instance, limit)
            yield from limit_misses(instance, owners, text, limit, instance.of_kind(limit.kind))


def _excess(instance: Instance, limit: Limit, first_day: int, amount: Exact) -> str:
    held = _amount(instance, limit, amount)
    if limit.per is not None:
        day, length = f"{moment(first_day * DAY):%a %d %b %Y}", period_length(limit.per)
        held += f" on {day}" if length == 1 else f" in the {length} days from {day}"
    if limit.at_most is not None and amount > limit.at_most:
        return f"{held}; the most is {_amount(instance, limit, limit.at_most)}"
    return f"{held}; the least is {_amount(instance, limit, limit.at_least or 0)}"


def _amount(instance: Instance, limit: Limit, amount: Exact) -> str:
    kind = f"'{limit.kind}' " if limit.kind else ""
    if limit.of == "time":
        return f"{instance.times.length_text(amount)} of {kind}work"
    return counted(int(amount), f"{kind}job")


def _period(per: str | int | None) -> str:
    return {None: "", "week": " a week", "day": " a day", 1: " a day"}.get(per, f" in any {per} days")


def _subject(instance: Instance, names: Sequence[str] | None, verb: str, most_names: int) -> str:
    others = [name for name in instance.agents if names is not None and name not in names]
    if names is None or not others:
        return f"Everyone {verb}"
    if len(names) == 1:
        return f"{names[0]} {verb}"
    if len(names) > max(3, 2 * len(others)):
        return f"Everyone but {listed(others, most_names)} {verb}"
    return f"{listed(list(names), most_names)} each {'do' if verb == 'does' else verb.removesuffix('s')}"


def _range(instance: Instance, limit: Limit) -> str:
    least, most = limit.at_least, limit.at_most
    end = amount_of(instance, (least or 0) if most is None else most, limit.of, limit.kind)
    if most is None:
        return f"at least {end}"
    if most == 0 and limit.of != "weekends":
        return f"no {job_noun(instance, limit.kind)}s"
    if not least:
        return f"at most {end}"
    if least == most:
        return f"exactly {end}"
    if limit.of == "time":
        return f"between {time_text(instance, least)} and {end}"
    return f"{amount_text(least)} {'or' if most == least + 1 else 'to'} {end}"


def limit_sentence(instance: Instance, limit: Limit, most_names: int = MAX_AGENTS) -> str:
    subject = _subject(instance, limit.agents, "does" if limit.of == "jobs" else "works", most_names)
    return qualified(instance, f"{subject} {_range(instance, limit)}{_period(limit.per)}", None, limit.soft)


def _checked_cap(given: NumberLike | None, scope: Scope) -> int | None:
    return None if given is None else whole_number(given, "max_jobs")


def _cap_sentences(instance: Instance) -> Iterator[Sentence]:
    if instance.max_jobs is not None:
        yield Sentence(limit_sentence(instance, Limit(at_most=instance.max_jobs)), "max_jobs")


def _limit_sentences(instance: Instance) -> Iterator[Sentence]:
    return (Sentence(limit_sentence(instance, limit), limit) for limit in instance.limits)


def _fitted_limits(limits: Sequence[Limit], scope: Scope) -> tuple[Limit, ...]:
    fitted, dated = [], scope.has_dates
    for limit in limits:
        names, needs_dates = still_here(limit.agents, scope.agents), limit.per is not None or limit.of == "weekends"
        if names != () and limit.kind in (None, *scope.kinds) and (dated or not needs_dates):
            fitted.append(replace(limit, agents=names))
    return tuple(fitted)


_LIMITS = Setting(
    checked=lambda given, scope: checked_limits(given, scope.agents, scope.kinds, scope.has_dates),
    stored=lambda limits: [limit.to_dict() for limit in limits],
    fitted=_fitted_limits,
)
RULES = (
    Rule("max_jobs", _cap, _cap_sentences, Setting(_checked_cap, stored=int)),
    Rule("limits", _limits, _limit_sentences, _LIMITS, breaches=partial(_misses, soft=True)),
)
