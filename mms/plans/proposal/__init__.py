"""A plan for a table that came without one. This is the only place where intent is guessed from a table."""

from dataclasses import replace
from itertools import compress

import numpy as np

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.lines.days import weekdays
from mms.plans.compiling import presence, with_plan
from mms.plans.days import Days
from mms.plans.edits.table import changes_towards
from mms.plans.job_list import JobList
from mms.plans.plan import Person, Plan
from mms.plans.proposal.guesses import leave_of, standing_bars, usual_values, weekdays_away
from mms.plans.spreading import last_range, spread_limits
from mms.rosters.days import dated_to_do, kind_called, last_days


def plan_of(instance: Instance) -> Plan:
    """The plan that the table was compiled from, or else a proposal."""
    return instance.plan if isinstance(instance.plan, Plan) else propose(instance)


def with_proposed_plan(instance: Instance) -> Instance:
    """The same table. If it has no plan yet, it gets one."""
    return instance if instance.plan else with_plan(instance, propose(instance))


def with_guessed_leave(instance: Instance) -> Instance:
    """For showing a roster, where nothing will be edited."""
    if instance.leave is not None or instance.available.all() or not instance.has_dates:
        return instance
    return replace(instance, leave=leave_of(instance))


def propose(instance: Instance, name: str = "") -> Plan:
    """It compiles to exactly this table. What is guessed bears only on later changes and periods."""
    plan = Plan(name, tuple(map(Person, instance.agents)), times=instance.times)
    jobs, usual = [replace(job, pinned=None) if job.pinned else job for job in instance.jobs], instance.values
    if dated_to_do(instance).any():
        usual = usual_values(instance)
        if instance.leave or any(job.unavailable or job.excluded for job in jobs):
            plan = replace(plan, people=_with_absences(instance))
            jobs = _standing_jobs(instance, plan.people)
    plan = replace(plan, listed=JobList(tuple(jobs), instance.values, usual, instance.scale))
    return with_settings_read(replace(plan, changes=changes_towards(plan, instance)), instance)


def _with_absences(instance: Instance) -> tuple[Person, ...]:
    leave = leave_of(instance) if instance.leave is None else instance.leave
    people = []
    for name, weekly in zip(instance.agents, weekdays_away(instance, leave), strict=True):
        people.append(Person(name, away=Days(weekdays=weekly).plus(leave.get(name, ()))))
    return tuple(people)


def _standing_jobs(instance: Instance, people: tuple[Person, ...]) -> list[Job]:
    """Without what holds for this period only, and without what a weekday off explains."""
    ends = weekdays(np.stack([instance.columns.day, last_days(instance)]))
    off = np.array([np.isin(ends, list(person.away.weekdays)).any(axis=0) for person in people])
    excluded = np.array([[name in job.excluded for job in instance.jobs] for name in instance.agents])
    cannot = standing_bars(instance, ~instance.available, explained=off).T.tolist()
    may_not = standing_bars(instance, excluded).T.tolist()
    return [
        replace(
            job,
            pinned=None,
            unavailable=frozenset(compress(instance.agents, unable)),
            excluded=frozenset(compress(instance.agents, barred)),
        )
        for job, unable, barred in zip(instance.jobs, cannot, may_not, strict=True)
    ]


def with_settings_read(plan: Plan, instance: Instance) -> Plan:
    """With the table's rules and entitlements in place of its own."""
    people = tuple(
        replace(
            person,
            part=instance.entitlements[person.name] / instance.presence[person.name],
            weight=instance.weights[person.name],
            presence=None,
        )
        for person in plan.people
    )
    own, spread = spreads_set_aside(instance)
    is_scaled = any(factor != 1 for factor in instance.presence.values())
    plan = replace(
        plan, people=people, rules=own.rule_settings, spread=spread, less_for_leave=is_scaled, kept=instance.kept
    )
    for name, factor in presence(plan, instance).items():
        if factor != instance.presence[name]:
            plan = plan.with_person(replace(plan.person(name), presence=instance.presence[name]))
    return plan


def spreads_set_aside(instance: Instance) -> tuple[Instance, frozenset[str]]:
    """The table without the limits that are just what spreading a kind would give, and those kinds."""
    kinds, weekend = set(), kind_called(instance, "weekend")
    with_least = (limit for limit in instance.limits if limit.at_least is not None)
    for kind in dict.fromkeys(weekend if limit.of == "weekends" else limit.kind for limit in with_least):
        if kind is None or not (ranges := last_range(instance.limits, instance, kind)):
            continue
        others = list(instance.limits)
        for limit in ranges:
            others.remove(limit)
        bare = instance.replace(limits=others)
        # They were made with what is kept in mind, or before anything was.
        bases = (bare, replace(bare, kept=None)) if bare.kept else (bare,)
        if any(set(spread_limits(base, kind)) == set(ranges) for base in bases):
            instance = bare
            kinds.add(kind)
    return instance, frozenset(kinds)
