"""From a plan to its table. This is the only way: an edit changes the plan, and the table is worked out again."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.lines.days import calendar_kinds
from mms.model.numbers import DECIMALS, Exact
from mms.model.reshape import with_open_places
from mms.model.rules import fitted
from mms.model.times import DAY, TimeStyle
from mms.plans.job_list import JobList
from mms.plans.plan import RATHER_NOT, WOULD_LIKE, Person, Plan
from mms.plans.shifts import plain_jobs
from mms.plans.spreading import spread_limits
from mms.rosters.days import days_covered, kind_called, to_do

LONGEST_JOB = 3660  # days; past this a mistyped end is not followed
LEAST_PRESENCE = Fraction(1, 100)  # an entitlement must stay above zero


def compiled(plan: Plan) -> Instance:
    instance = without_spreads(plan)
    spreads = [limit for kind in spread_kinds(plan, instance) for limit in spread_limits(instance, kind)]
    return with_plan(instance.replace(limits=[*instance.limits, *spreads]) if spreads else instance, plan)


def without_spreads(plan: Plan) -> Instance:
    """All of the table but the limits that spread a kind, which depend on all the rest."""
    jobs = jobs_as_decided(plan)
    times = plan.times if plan.times.starts == "date" else replace(plan.times, zone=None)
    table = _labelled(Instance(plan.names, jobs.jobs, jobs.values, jobs.scale, times=times), plan)
    factors = presence(plan, table)
    settings = {
        "entitlements": {person.name: person.part * factors[person.name] for person in plan.people},
        "presence": factors,
        "weights": {person.name: person.weight for person in plan.people},
        "kept": plan.kept if table.has_dates else None,
        **fitted(plan.rules, table),
    }
    # Checking a large table takes a while, so it is not done again for nothing.
    is_done = all(getattr(table, name) == value for name, value in settings.items())
    return with_open_places(table if is_done else replace(table, **settings))


def with_plan(instance: Instance, plan: Plan) -> Instance:
    """The same table, knowing the plan that it came from."""
    knowing = copy(instance)
    object.__setattr__(knowing, "plan", plan)
    object.__setattr__(knowing, "leave", _leave(plan, instance))
    object.__setattr__(knowing, "worked", plan.worked)
    return knowing


def spread_kinds(plan: Plan, instance: Instance) -> list[str]:
    """As the table spells them. One that it does not have waits for a period that does."""
    return sorted({found for kind in plan.spread if (found := kind_called(instance, kind))})


def jobs_as_decided(plan: Plan) -> JobList:
    """With leave, wishes and the changes to single jobs."""
    plain = plain_jobs(plan)
    jobs, cells = _closed_for_leave(plan, plain.jobs), _wished_values(plan, plain)
    for name, change in plan.changes.items():
        if (index := plain.positions.get(name, -1)) >= 0:
            job = jobs[index]
            jobs[index] = replace(
                job,
                pinned=change.pinned,
                excluded=(job.excluded | change.excluded) - {change.pinned},
                unavailable=(job.unavailable - change.available) | change.unavailable,
            )
            cells |= {(plan.index_of(person), index): value for person, value in change.values.items()}
    return replace(plain, jobs=tuple(jobs)).with_values(cells)


def _closed_for_leave(plan: Plan, jobs: Sequence[Job]) -> list[Job]:
    on_leave = [person for person in plan.people if person.away]

    @cache
    def away(days: range) -> frozenset[str]:
        return frozenset(person.name for person in on_leave if any(day in person.away for day in days))

    def closed(job: Job) -> Job:
        names = away(days_touched(job, plan.times))
        return replace(job, unavailable=job.unavailable | names) if names else job

    return [closed(job) if on_leave and job.done_by is None else job for job in jobs]


def _wished_values(plan: Plan, plain: JobList) -> dict[tuple[int, int], Exact]:
    """By person and job."""
    wishing = [(row, person) for row, person in enumerate(plan.people) if person.rather_not or person.would_like]

    @cache
    def factors(days: range) -> list[tuple[int, Exact]]:
        return [(row, factor) for row, person in wishing if (factor := _wish(person, days)) != 1]

    return {
        (row, index): _wished(plain.value(row, index), factor)
        for index, job in enumerate(plain.jobs)
        if wishing and job.done_by is None
        for row, factor in factors(job.days_worked(plan.times)[:LONGEST_JOB])
    }


def days_touched(job: Job, times: TimeStyle) -> range:
    """Unlike the days worked, these include the morning that a night runs into."""
    if job.start is None or times.starts != "date":
        return job.days_worked(times)
    start, end = job.wall_times(times)
    first = int(start // DAY)
    return range(first, min(max(first + 1, math.ceil(Fraction(end, DAY))), first + LONGEST_JOB))


def _wish(person: Person, days: range) -> Exact:
    wishes = set(map(person.wish_on, days))
    return RATHER_NOT if False in wishes else WOULD_LIKE if True in wishes else 1


def _wished(value: Fraction, factor: Exact) -> Fraction:
    """A chore gets heavier by the factor, and a good is worth less."""
    return round(value * factor if value < 0 else value / factor, DECIMALS)


def _labelled(table: Instance, plan: Plan) -> Instance:
    """Nights and weekends are labelled from the calendar when a rule asks for them, and nothing else names them."""
    limited = {rule.kind for name in ("limits", "same_all_week") for rule in plan.rules.get(name, ())}
    limited = limited.union(*(pattern.kinds for pattern in plan.rules.get("patterns", ())))
    if not (wanted := {"night", "weekend"} & (limited | plan.spread)):
        return table
    jobs, new = list(table.jobs), to_do(table)
    own_kinds = [shift.kind for shift in plan.shifts] or table.kinds
    for kind, chosen in calendar_kinds(table).items():
        is_named = any(own.casefold().removesuffix("s") == kind for own in own_kinds)
        says_something = chosen[new].any() and (kind in limited or not chosen[new].all())
        if kind in wanted and not is_named and says_something:
            for index in np.flatnonzero(chosen).tolist():
                jobs[index] = replace(jobs[index], kinds=jobs[index].kinds | {kind})
    return table if jobs == list(table.jobs) else replace(table, jobs=tuple(jobs))


def _leave(plan: Plan, instance: Instance) -> dict[str, frozenset[int]]:
    on_leave = [person for person in plan.people if person.away]
    days = days_covered(instance).tolist() if on_leave else []
    return {person.name: frozenset(day for day in days if day in person.away) for person in on_leave}


def presence(plan: Plan, table: Instance) -> dict[str, Exact]:
    """The part of the days that each person is there, to the nearest hundredth of this period.

    Entitlements cover past work too, and leave now excuses nobody from that.
    """
    factors: dict[str, Exact] = dict.fromkeys(plan.names, 1)
    if not plan.less_for_leave:
        return factors
    weights, days = np.abs(table.values).sum(axis=0, dtype=float), max(len(days_covered(table)), 1)
    new = weights[to_do(table)].sum()
    new_part = Fraction(new / weights.sum()) if new else Fraction(1)
    decimals = 2 + math.ceil(-math.log10(new_part))
    for name, away in _leave(plan, table).items():
        factors[name] = max(round(1 - Fraction(len(away), days) * new_part, decimals), LEAST_PRESENCE)
    return factors | {person.name: person.presence for person in plan.people if person.presence is not None}
