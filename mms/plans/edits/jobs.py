"""Changes to single jobs."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from mms.model.errors import InputError
from mms.model.jobs import Job
from mms.model.numbers import DECIMALS, NumberLike, exact, simplest
from mms.model.reshape import retimed
from mms.model.zones import checked_zone
from mms.plans.compiling import without_spreads
from mms.plans.edits.rules import without_idle_rules
from mms.plans.job_list import JobList
from mms.plans.plan import JobChange, Plan
from mms.plans.shifts import plain_jobs, shift_jobs


def changed(plan: Plan, jobs: Iterable[str], edit: Callable[[JobChange], JobChange]) -> Plan:
    return replace(plan, changes={**plan.changes, **{job: edit(plan.change_of(job)) for job in jobs}})


def relisted(plan: Plan, edit: Callable[[Job], Job]) -> Plan:
    """With each of its listed jobs edited."""
    return replace(plan, listed=replace(plan.listed, jobs=tuple(map(edit, plan.listed.jobs))))


def _found(jobs: JobList, name: str) -> Job:
    if name not in jobs.positions:
        raise InputError(f"There is no job called '{name}'.")
    return jobs.jobs[jobs.positions[name]]


def _places(plan: Plan, names: Iterable[str]) -> list[str]:
    """The jobs, with their other places if they are for several people."""
    jobs = plain_jobs(plan)
    chosen = {name: _found(jobs, name).place_of for name in names}
    shared = set(chosen.values()) - {None}
    return [job.name for job in jobs.jobs if job.name in chosen or job.place_of in shared]


def pin(plan: Plan, job: str, agent: str) -> Plan:
    plan.index_of(agent)
    _found(plain_jobs(plan), job)
    return changed(plan, [job], lambda old: replace(old, pinned=agent, excluded=old.excluded - {agent}))


def unpinned(change: JobChange, agent: str) -> JobChange:
    return replace(change, pinned=None) if change.pinned == agent else change


def exclude(plan: Plan, job: str, agent: str) -> Plan:
    """From all of the job's places."""
    plan.index_of(agent)
    return changed(
        plan, _places(plan, [job]), lambda old: replace(unpinned(old, agent), excluded=old.excluded | {agent})
    )


def release(plan: Plan, jobs: Iterable[str] | None = None) -> Plan:
    """Lift the pins and exclusions of these jobs, or of all."""
    names = set(plain_jobs(plan).positions if jobs is None else _places(plan, jobs))
    plan = relisted(plan, lambda job: replace(job, excluded=frozenset()) if job.excluded and job.name in names else job)
    return changed(plan, names & plan.changes.keys(), lambda old: replace(old, pinned=None, excluded=frozenset()))


def open_to(plan: Plan, agent: str, jobs: Iterable[str]) -> Plan:
    """The agent may take these jobs after all, whatever stood in the way."""
    names, me = set(jobs), {agent}
    plan = relisted(plan, lambda job: replace(job, excluded=job.excluded - me) if job.name in names else job)
    return changed(
        plan,
        sorted(names),
        lambda old: replace(
            old, excluded=old.excluded - me, unavailable=old.unavailable - me, available=old.available | me
        ),
    )


def set_value(plan: Plan, job: str, agent: str, value: NumberLike) -> Plan:
    """For all of the job's places. A job without a date will come again, and keeps the value then."""
    row, places, number = plan.index_of(agent), _places(plan, [job]), round(exact(value, "A value"), DECIMALS)
    listed = plan.listed
    if all(name in listed.positions and not _found(listed, name).days_worked(plan.times) for name in places):
        cells = {(row, listed.positions[name]): number for name in places}
        plan = replace(plan, listed=listed.with_values(cells, usual_too=True))
        return changed(
            plan, places, lambda old: replace(old, values={k: v for k, v in old.values.items() if k != agent})
        )
    return changed(plan, places, lambda old: replace(old, values={**old.values, agent: number}))


def with_labels_written(plan: Plan) -> Plan:
    """Before a job is copied from the compiled table: if it alone brought a label along, the others would lose it."""
    if plan.shifts or not (plan.spread or plan.rules):
        return plan
    table = without_spreads(plan)
    return relisted(plan, lambda job: replace(job, kinds=table.jobs[table.job_index(job.name)].kinds))


def add_job(plan: Plan, job: Job, values: Mapping[str, NumberLike]) -> Plan:
    """Agents that `values` leaves out value the job at zero."""
    if not job.name.strip():
        raise InputError("The new job needs a name.")
    if job.name in plain_jobs(plan).positions:
        raise InputError(f"Two jobs are called '{job.name}'.")
    column = [Fraction(0)] * len(plan.people)
    for agent, value in values.items():
        column[plan.index_of(agent)] = round(exact(value, "A value"), DECIMALS)
    plan = with_labels_written(plan)
    listed = plan.listed.joined(JobList.of([replace(job, pinned=None)], [column], len(column)))
    return replace(plan, listed=listed, changes={**plan.changes, job.name: JobChange(pinned=job.pinned)})


def remove_jobs(plan: Plan, names: Iterable[str]) -> Plan:
    """A limit goes with the last job of its kind."""
    jobs, of_shifts = plain_jobs(plan), shift_jobs(plan).positions
    gone = {_found(jobs, name).name for name in names}
    listed = plan.listed.only(index for name, index in plan.listed.positions.items() if name not in gone)
    changes = {**plan.changes, **{name: JobChange(dropped=name in of_shifts) for name in sorted(gone)}}
    return without_idle_rules(replace(plan, listed=listed, changes=changes))


def scale_deadlines(plan: Plan, factor: NumberLike) -> Plan:
    """Rounded down to the table's finest unit of time, which changes no schedule. Fixed jobs stay as they are."""
    stretch, steps = exact(factor, "The factor"), without_spreads(plan).columns.time_scale
    if stretch <= 0:
        raise InputError("Deadlines can only be scaled by a factor above zero.")

    def scaled(job: Job) -> Job:
        if job.deadline is None or job.start is not None:
            return job
        return replace(job, deadline=simplest(Fraction(math.floor(job.deadline * stretch * steps), steps)))

    return relisted(plan, scaled)


def set_zone(plan: Plan, zone: str | None) -> Plan:
    """As if the times had been given in this zone."""
    times = replace(plan.times, zone=None if zone is None else checked_zone(zone))
    return replace(relisted(plan, lambda job: retimed(job, plan.times, times)), times=times)
