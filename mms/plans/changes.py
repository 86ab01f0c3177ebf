"""What-if changes. Each returns a new instance and leaves the old one as it was."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction
from typing import Any, Concatenate, ParamSpec

import numpy as np

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.limits import Limit, checked_limits
from mms.model.numbers import DECIMALS, NumberLike, exact, simplest, unused_names
from mms.model.reshape import in_zone, only_jobs, with_settings_of
from mms.model.size_limits import check_size
from mms.model.times import as_day, days_text
from mms.plans import balance
from mms.plans.past import with_past_work
from mms.rosters.days import last_days, to_do, with_kind, working_days
from mms.rosters.shifts import days_away, never_does

P = ParamSpec("P")


def _rebalancing(change: Callable[Concatenate[Instance, P], Instance]) -> Callable[Concatenate[Instance, P], Instance]:
    """A kind that was spread evenly, and entitlements that were scaled to days present, follow the change."""

    @functools.wraps(change)
    def rebalanced(instance: Instance, /, *arguments: P.args, **keywords: P.kwargs) -> Instance:
        bare, spread = balance.set_spreads_aside(instance)
        changed = change(bare, *arguments, **keywords)
        return balance.with_spreads(
            balance.scaled_to_presence(changed) if balance.follows_leave(changed) else changed, spread
        )

    return rebalanced


def _edited(instance: Instance, jobs: Iterable[int], edit: Callable[[Job], Job]) -> Instance:
    chosen = set(jobs)
    return replace(
        instance, jobs=tuple(edit(job) if index in chosen else job for index, job in enumerate(instance.jobs))
    )


def _places(instance: Instance, name: str) -> list[int]:
    """The job, with its other places if it is for several people."""
    index = instance.job_index(name)
    place_of = instance.columns.place_of
    return [index] if instance.jobs[index].place_of is None else np.flatnonzero(place_of == place_of[index]).tolist()


def pin(instance: Instance, job: str, agent: str) -> Instance:
    instance.agent_index(agent)
    return _edited(
        instance, [instance.job_index(job)], lambda old: replace(old, pinned=agent, excluded=old.excluded - {agent})
    )


def exclude(instance: Instance, job: str, agent: str) -> Instance:
    """From all of the job's places."""
    instance.agent_index(agent)
    return _edited(
        instance,
        _places(instance, job),
        lambda old: replace(old, pinned=None if old.pinned == agent else old.pinned, excluded=old.excluded | {agent}),
    )


def release(instance: Instance, jobs: Iterable[str] | None = None) -> Instance:
    """Lift the pins and exclusions of these jobs, or of all."""
    chosen = range(len(instance.jobs)) if jobs is None else [place for job in jobs for place in _places(instance, job)]
    return _edited(instance, chosen, lambda old: replace(old, pinned=None, excluded=frozenset()))


def _add_agent(instance: Instance, name: str, like: str) -> Instance:
    if not name.strip():
        raise InputError("The new person needs a name.")
    name, model = name.strip(), instance.agent_index(like)
    never = never_does(instance)[model]
    jobs = [
        replace(job, unavailable=job.unavailable | {name}) if barred else job
        for job, barred in zip(instance.jobs, never, strict=True)
    ]
    values = np.vstack([instance.values, instance.values[model]])
    if (past := instance.columns.done_by == model).any():
        jobs.append(Job(next(unused_names([f"Head start of {name}"], instance.job_names)), done_by=name))
        values = np.column_stack([values, values[:, past].sum(axis=1)])
    return replace(
        instance,
        agents=(*instance.agents, name),
        jobs=tuple(jobs),
        values=values,
        weights={**instance.weights, name: instance.weights[like]},
        entitlements={**instance.entitlements, name: balance.usual_entitlements(instance)[like]},
        limits=tuple(
            replace(limit, agents=(*limit.agents, name)) if limit.agents and like in limit.agents else limit
            for limit in instance.limits
        ),
    )


def _remove_agent(instance: Instance, name: str) -> Instance:
    index = instance.agent_index(name)
    kept = instance.columns.done_by != index
    jobs = tuple(
        replace(
            job,
            pinned=None if job.pinned == name else job.pinned,
            excluded=job.excluded - {name},
            unavailable=job.unavailable - {name},
        )
        for job in instance.jobs
        if job.done_by != name
    )
    agents, values = instance.agents[:index] + instance.agents[index + 1 :], np.delete(instance.values, index, axis=0)
    return with_settings_of(Instance(agents, jobs, values[:, kept], instance.scale, times=instance.times), instance)


@_rebalancing
def add_agent(instance: Instance, name: str, like: str) -> Instance:
    """A newcomer with another agent's values, weight, entitlement, limits and skills, but not their leave.

    They are credited with as much past work, or they would get every job until they had caught up.
    """
    return _add_agent(instance, name, like)


@_rebalancing
def remove_agent(instance: Instance, name: str) -> Instance:
    """Jobs pinned to the agent become free. Their past work and their own limits go with them."""
    return _remove_agent(instance, name)


@_rebalancing
def with_agent_count(instance: Instance, count: int, like: str | None = None) -> Instance:
    """Drop agents from the end, or add copies: of one agent, or of all in turn."""
    check_size(count, len(instance.jobs))
    originals, number = instance.agents, 0
    while len(instance.agents) > count:
        instance = _remove_agent(instance, instance.agents[-1])
    while len(instance.agents) < count:
        number += 1
        if (name := f"Extra {number}") not in instance.agents:
            instance = _add_agent(instance, name, like or originals[(number - 1) % len(originals)])
    return instance


def _with_values(instance: Instance, jobs: tuple[Job, ...], cells: Mapping[tuple[int, int], NumberLike]) -> Instance:
    """New jobs start at zero. The scale grows to fit the new values."""
    numbers = {cell: round(exact(number, "A value"), DECIMALS) for cell, number in cells.items()}
    scale = math.lcm(instance.scale, 10**DECIMALS)
    values = np.zeros((len(instance.agents), len(jobs)), dtype=object)
    values[:, : len(instance.jobs)] = instance.values.astype(object) * (scale // instance.scale)
    for cell, number in numbers.items():
        values[cell] = int(number * scale)
    while scale % 10 == 0 and scale > instance.scale and all(values[cell] % 10 == 0 for cell in numbers):
        values, scale = values // 10, scale // 10
    return replace(instance, jobs=jobs, values=values, scale=scale)


def set_value(instance: Instance, job: str, agent: str, value: NumberLike) -> Instance:
    """For all of the job's places."""
    cells = {(instance.agent_index(agent), place): value for place in _places(instance, job)}
    return _with_values(instance, instance.jobs, cells)


@_rebalancing
def add_job(instance: Instance, job: Job, values: Mapping[str, NumberLike]) -> Instance:
    """Agents that `values` leaves out value the job at zero."""
    if not job.name.strip():
        raise InputError("The new job needs a name.")
    cells = {(instance.agent_index(agent), len(instance.jobs)): value for agent, value in values.items()}
    return _with_values(instance, (*instance.jobs, job), cells)


@_rebalancing
def remove_jobs(instance: Instance, names: Iterable[str]) -> Instance:
    """A limit goes with the last job of its kind."""
    gone = {instance.job_index(name) for name in names}
    return only_jobs(instance, [index for index in range(len(instance.jobs)) if index not in gone])


def _jobs_between(instance: Instance, first: date, last: date) -> list[int]:
    """The jobs to be done that start on these days, or run into them."""
    if last < first:
        raise InputError("The last day comes before the first.")
    jobs = np.flatnonzero(
        to_do(instance) & (last_days(instance) >= as_day(first)) & (instance.columns.day <= as_day(last))
    )
    if not len(jobs):
        raise InputError(f"There is no job to be done on {days_text(as_day(first), as_day(last))} {last.year}.")
    return jobs.tolist()


@_rebalancing
def give_leave(instance: Instance, agent: str, first: date, last: date) -> Instance:
    """The agent is unavailable for these days, and a night that runs into them. Their pins there are lifted."""
    instance.agent_index(agent)
    return _edited(
        instance,
        _jobs_between(instance, first, last),
        lambda old: replace(
            old, pinned=None if old.pinned == agent else old.pinned, unavailable=old.unavailable | {agent}
        ),
    )


@_rebalancing
def cancel_leave(instance: Instance, agent: str, first: date, last: date) -> Instance:
    """Shifts that the agent never does stay closed to them, and so do those that touch their other leave."""
    index, days = instance.agent_index(agent), working_days(instance)
    still_away = days[days_away(instance)[index] & ((days < as_day(first)) | (days > as_day(last)))]
    closed = never_does(instance)[index] | np.isin([instance.columns.day, last_days(instance)], still_away).any(axis=0)
    jobs = (job for job in _jobs_between(instance, first, last) if not closed[job])
    return _edited(instance, jobs, lambda old: replace(old, unavailable=old.unavailable - {agent}))


@_rebalancing
def add_limit(instance: Instance, limit: Mapping[str, Any]) -> Instance:
    """The kind may be one that only the calendar gives: nights or weekends."""
    instance = with_kind(instance, limit.get("kind"))
    try:
        (checked,) = checked_limits([limit], instance.agents, instance.kinds, instance.has_dates)
    except InputError as error:
        raise InputError(f"This rule cannot be added: {error.cause.partition(': ')[2]}") from None
    return instance.replace(limits=list(dict.fromkeys([*instance.limits, checked])))


def lift_rule(instance: Instance, rule: Limit | str) -> Instance:
    """A limit, or the setting "rest", "max_jobs" or "kept"."""
    bare, spread = balance.set_spreads_aside(instance)
    if isinstance(rule, str):
        lifted = replace(bare, kept=None) if rule == "kept" else bare.replace(**{rule: None})
        return balance.with_spreads(lifted, spread)
    if rule not in bare.limits:  # a part of a spread
        bare, spread = instance, []
    return balance.with_spreads(bare.replace(limits=[limit for limit in bare.limits if limit != rule]), spread)


@_rebalancing
def set_rest(instance: Instance, rest: NumberLike) -> Instance:
    return instance.replace(rest=rest)


@_rebalancing
def set_cap(instance: Instance, max_jobs: NumberLike | None) -> Instance:
    return instance.replace(max_jobs=max_jobs)


@_rebalancing
def set_zone(instance: Instance, zone: str | None) -> Instance:
    return in_zone(instance, zone)


def with_default_rest(instance: Instance) -> Instance:
    """A rest of 0 for a table with dated starts, so that nobody is in two places."""
    dated = instance.times.starts == "date" and instance.columns.fixed.any()
    return instance.replace(rest=0) if dated and instance.rest is None else instance


@_rebalancing
def set_entitlements(instance: Instance, entitlements: Mapping[str, NumberLike]) -> Instance:
    """The usual ones, which are scaled for leave again if the present ones are."""
    usual = instance.replace(entitlements={**balance.usual_entitlements(instance), **entitlements}, presence=None)
    return balance.scaled_to_presence(usual) if balance.is_scaled(instance) else usual


@_rebalancing
def scale_to_presence(instance: Instance, scaled: bool = True) -> Instance:
    """Entitlements in proportion to the days that each person is there, or back as they were."""
    if scaled:
        return balance.scaled_to_presence(instance)
    return replace(instance, entitlements=balance.usual_entitlements(instance), presence={}, less_for_leave=False)


@_rebalancing
def add_past_work(instance: Instance, done: Sequence[Job]) -> Instance:
    """Each job has a `done_by`. One that the table has is marked as done; the others are added."""
    return with_past_work(instance, done)


def scale_deadlines(instance: Instance, factor: NumberLike) -> Instance:
    """Rounded down to the table's finest unit of time, which changes no schedule. Fixed jobs stay as they are."""
    stretch, steps = exact(factor, "The factor"), instance.columns.time_scale
    if stretch <= 0:
        raise InputError("Deadlines can only be scaled by a factor above zero.")
    jobs = (
        job
        if job.deadline is None or job.start is not None
        else replace(job, deadline=simplest(Fraction(math.floor(job.deadline * stretch * steps), steps)))
        for job in instance.jobs
    )
    return replace(instance, jobs=tuple(jobs))


def equal_points(instance: Instance) -> dict[str, Fraction]:
    """Weights under which everyone's values, without their signs, add up to the same (to four digits)."""
    totals = np.abs(instance.values).sum(axis=1).tolist()
    mean = sum(totals) / len(totals)
    return {
        name: Fraction(f"{mean / total:.4g}") if total else Fraction(1)
        for name, total in zip(instance.agents, totals, strict=True)
    }
