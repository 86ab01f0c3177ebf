"""Changes to the team: who is in it, their parts and their leave."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction

import numpy as np

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.numbers import NumberLike, exact, unused_names
from mms.model.size_limits import check_size
from mms.model.times import as_day, days_text
from mms.plans.compiling import days_touched
from mms.plans.edits.jobs import changed, relisted, unpinned
from mms.plans.edits.locks import unlock_jobs
from mms.plans.edits.rules import without_idle_rules
from mms.plans.job_list import JobList
from mms.plans.plan import Person, Plan
from mms.plans.shifts import plain_jobs


def with_newcomer(plan: Plan, person: Person, like: str) -> Plan:
    """With another's values, and credited with as much past work, or they would get every job until they caught up."""
    model, listed = plan.index_of(like), plan.listed
    listed = listed.for_people([*range(len(plan.people)), model])
    if past := [index for index, job in enumerate(listed.jobs) if job.done_by == like]:
        head_start = Job(next(unused_names([f"Head start of {person.name}"], listed.positions)), done_by=person.name)
        sums = listed.values[:, past].sum(axis=1, keepdims=True)
        listed = listed.joined(JobList((head_start,), sums, sums, listed.scale))
    return replace(plan, people=(*plan.people, person), listed=listed)


def add_agent(plan: Plan, name: str, like: str) -> Plan:
    """A newcomer with another agent's values, weight, entitlement, rules and skills, but not their leave or pairs."""
    if not (name := name.strip()):
        raise InputError("The new person needs a name.")
    model = plan.person(like)
    plan = with_newcomer(plan, Person(name, model.part, model.skills, weight=model.weight), like)
    plan = relisted(
        plan, lambda job: replace(job, unavailable=job.unavailable | {name}) if like in job.unavailable else job
    )
    rules = {
        setting: tuple(
            replace(rule, agents=(*rule.agents, name)) if rule.agents and like in rule.agents else rule
            for rule in plan.rules.get(setting, ())
        )
        for setting in ("limits", "patterns", "same_all_week")
    }
    return replace(plan, rules={**plan.rules, **rules})


def only_people(plan: Plan, names: Iterable[str]) -> Plan:
    """In this order. Jobs pinned to the others become free; their past work and their own limits go with them."""
    staying = list(names)
    rows, gone = list(map(plan.index_of, staying)), set(plan.names) - set(staying)
    listed = plan.listed.for_people(rows).only(
        index for index, job in enumerate(plan.listed.jobs) if job.done_by not in gone
    )
    jobs = tuple(
        replace(job, excluded=job.excluded - gone, unavailable=job.unavailable - gone)
        if job.excluded or job.unavailable
        else job
        for job in listed.jobs
    )
    changes = {job: change.among(staying) for job, change in plan.changes.items()}
    people = tuple(plan.people[row] for row in rows)
    worked = {job: name for job, name in plan.worked.items() if name not in gone}
    plan = replace(plan, people=people, listed=replace(listed, jobs=jobs), changes=changes, worked=worked)
    return without_idle_rules(plan)


def remove_agent(plan: Plan, name: str) -> Plan:
    plan.index_of(name)
    return only_people(plan, (other for other in plan.names if other != name))


def with_agent_count(plan: Plan, count: int, like: str | None = None) -> Plan:
    """Drop agents from the end, or add copies: of one agent, or of all in turn."""
    check_size(count, len(plain_jobs(plan).jobs))
    if count < len(plan.people):
        return only_people(plan, plan.names[: max(count, 0)])
    originals, number = plan.names, 0
    while len(plan.people) < count:
        number += 1
        if (name := f"Extra {number}") not in plan.names:
            plan = add_agent(plan, name, like or originals[(number - 1) % len(originals)])
    return plan


def _jobs_touching(plan: Plan, days: Iterable[int]) -> list[Job]:
    """The jobs to be done that start on these days, or run into them."""
    chosen = set(days)
    jobs = (job for job in plain_jobs(plan).jobs if job.done_by is None)
    return [job for job in jobs if not chosen.isdisjoint(days_touched(job, plan.times))]


def _days_with_jobs(plan: Plan, first: date, last: date) -> range:
    if last < first:
        raise InputError("The last day comes before the first.")
    days = range(as_day(first), as_day(last) + 1)
    if not _jobs_touching(plan, days):
        raise InputError(f"There is no job to be done on {days_text(days[0], days[-1])} {last.year}.")
    return days


def away_on(plan: Plan, agent: str, days: Iterable[int]) -> Plan:
    """Their pins and locks on these days are lifted, and so is any exception that let them work then."""
    person, added = plan.person(agent), frozenset(days)
    plan = plan.with_person(replace(person, away=person.away.plus(added), presence=None))
    lock = next((lock for lock in plan.rules.get("locks", ()) if lock.agent == agent), None)
    own = [job for job, change in plan.changes.items() if change.pinned == agent or agent in change.available]
    # Listing a large ward's jobs takes a while, and a whole team's leave may come at once.
    touched = {job.name for job in _jobs_touching(plan, added)} if lock or own else set()
    if lock:
        plan = unlock_jobs(plan, touched.intersection(lock.jobs))
    jobs = [job for job in own if job in touched]
    return changed(plan, jobs, lambda old: replace(unpinned(old, agent), available=old.available - {agent}))


def give_leave(plan: Plan, agent: str, first: date, last: date) -> Plan:
    """The agent gets no job on these days, nor a night that runs into them."""
    plan.index_of(agent)
    return away_on(plan, agent, _days_with_jobs(plan, first, last))


def cancel_leave(plan: Plan, agent: str, first: date, last: date) -> Plan:
    """If they have no leave then, single jobs that were closed to them open. What they never do stays closed."""
    person, days = plan.person(agent), _days_with_jobs(plan, first, last)
    if any(day in person.away for day in days):
        return plan.with_person(replace(person, away=person.away.minus(days), presence=None))
    jobs = [job.name for job in _jobs_touching(plan, days)]
    return changed(plan, jobs, lambda old: replace(old, unavailable=old.unavailable - {agent}))


def set_wish(plan: Plan, agent: str, days: Iterable[int], welcome: bool | None) -> Plan:
    """They would like these days, would rather not have them or, with None, have no wish."""
    person, chosen = plan.person(agent), frozenset(days)
    rather_not = person.rather_not.plus(chosen) if welcome is False else person.rather_not.minus(chosen)
    would_like = person.would_like.plus(chosen) if welcome else person.would_like.minus(chosen)
    return plan.with_person(replace(person, rather_not=rather_not, would_like=would_like))


def set_entitlements(plan: Plan, entitlements: Mapping[str, NumberLike]) -> Plan:
    """The usual ones, before any leave."""
    for name, part in entitlements.items():
        plan = plan.with_person(replace(plan.person(name), part=exact(part, f"The entitlement of '{name}'")))
    return plan


def set_weights(plan: Plan, weights: Mapping[str, NumberLike]) -> Plan:
    for name, weight in weights.items():
        plan = plan.with_person(replace(plan.person(name), weight=exact(weight, f"The weight of '{name}'")))
    return plan


def scale_to_presence(plan: Plan, scaled: bool = True) -> Plan:
    """Entitlements in proportion to the days that each person is there, or back as they were."""
    return replace(plan, people=tuple(replace(person, presence=None) for person in plan.people), less_for_leave=scaled)


def equal_points(instance: Instance) -> dict[str, Fraction]:
    """Weights under which everyone's values, without their signs, add up to the same (to four digits)."""
    totals = np.abs(instance.values).sum(axis=1).tolist()
    mean = sum(totals) / len(totals)
    return {
        name: Fraction(f"{mean / total:.4g}") if total else Fraction(1)
        for name, total in zip(instance.agents, totals, strict=True)
    }
