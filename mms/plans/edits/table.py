"""Edits that were made to the compiled table's cells, taken into the plan."""

import math
from dataclasses import replace

import numpy as np

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.reshape import with_times
from mms.model.rules.owners import LEAST
from mms.plans.compiling import jobs_as_decided
from mms.plans.edits.rules import without_idle_rules
from mms.plans.job_list import JobList
from mms.plans.plan import JobChange, Plan
from mms.plans.shifts import shift_jobs

_CALENDAR_KINDS = frozenset({"night", "weekend"})


def with_table(plan: Plan, table: Instance) -> Plan:
    """The plan whose jobs and values are the table's, which has the same people. Leave, wishes and rules stay.

    A shift's job with other times or labels becomes a listed job. Whatever else differs is a change to that one job.
    """
    assert table.agents == plan.names
    made, before = shift_jobs(plan), jobs_as_decided(plan)
    table = _without_implied_penalties(plan, before, _on_the_plans_clock(plan, table))
    as_made = {
        job.name
        for job in table.jobs
        if job.name in made.positions and _same_work(made.jobs[made.positions[job.name]], job)
    }
    listed = _listed(plan, before, table, [index for index, job in enumerate(table.jobs) if job.name not in as_made])
    known = {*made.positions, *before.positions}
    waiting = {name: change for name, change in plan.changes.items() if name not in known}
    dropped = {name: JobChange(dropped=True) for name in made.positions if name not in table.job_positions}
    times = replace(table.times, zone=table.times.zone if table.times.starts == "date" else plan.times.zone)
    bare = replace(plan, listed=listed, times=times, changes=dropped)
    return without_idle_rules(replace(bare, changes=waiting | dropped | changes_towards(bare, table)))


def _on_the_plans_clock(plan: Plan, table: Instance) -> Instance:
    """Calendars identify events by the table's first offset, which no edit may change."""
    times = replace(table.times, day_start=plan.times.day_start)
    if times.starts == "date":
        times = replace(times, offset=plan.times.offset)
    is_same = times == table.times and times.day_start == table.times.day_start
    return table if is_same else with_times(table, times)


def _without_implied_penalties(plan: Plan, before: JobList, table: Instance) -> Instance:
    """Those that compiling writes for the least budget, unless one of them was edited."""
    is_implied = plan.rules.get("budget") == LEAST and not any(job.penalty for job in before.jobs)
    if not is_implied or any(job.penalty not in (0, 1) and job.done_by is None for job in table.jobs):
        return table
    return replace(table, jobs=tuple(replace(job, penalty=None) if job.penalty else job for job in table.jobs))


def _same_work(made: Job, job: Job) -> bool:
    """Whoever may do it. The calendar's labels are written when the plan is compiled."""
    same_kinds = made.kinds <= job.kinds and job.kinds - made.kinds <= _CALENDAR_KINDS
    return same_kinds and made == replace(
        job, kinds=made.kinds, pinned=None, excluded=made.excluded, unavailable=made.unavailable
    )


def _listed(plan: Plan, before: JobList, table: Instance, chosen: list[int]) -> JobList:
    """These jobs of the table. One with a date that was listed already keeps what is usual for it."""
    old, scale = plan.listed, math.lcm(table.scale, plan.listed.scale, before.scale)
    edited = JobList(table.jobs, table.values, table.values, table.scale).only(chosen)
    jobs = [replace(job, pinned=None) if job.pinned else job for job in edited.jobs]
    again = [index for index, job in enumerate(jobs) if job.name in old.positions and job.days_worked(table.times)]
    names = [jobs[index].name for index in again]
    for index, name in zip(again, names, strict=True):
        job, was = jobs[index], old.jobs[old.positions[name]]
        jobs[index] = replace(job, unavailable=job.unavailable & was.unavailable, excluded=job.excluded & was.excluded)
    values, usual = (matrix.astype(object) for matrix in edited.in_scale(scale))
    old_values, usual[:, again] = old.only(old.positions[name] for name in names).in_scale(scale)
    shown = before.only(before.positions[name] for name in names).in_scale(scale)[0]
    values[:, again] = np.where(values[:, again] == shown, old_values, values[:, again])
    return JobList(tuple(jobs), values, usual, scale)


def changes_towards(plan: Plan, table: Instance) -> dict[str, JobChange]:
    """What turns each of the plan's jobs into the table's of the same name."""
    decided = jobs_as_decided(plan)
    decided = decided.only(decided.positions[name] for name in table.job_names)
    wanted = JobList(table.jobs, table.values, table.values, table.scale)
    scale = math.lcm(decided.scale, wanted.scale)
    differs = decided.in_scale(scale)[0] != wanted.in_scale(scale)[0]
    changes = {}
    for index, (now, job, revalued) in enumerate(zip(decided.jobs, table.jobs, differs.any(axis=0), strict=True)):
        if revalued or (now is not job and now != job):
            changes[job.name] = JobChange(
                job.pinned,
                job.excluded - now.excluded,
                job.unavailable - now.unavailable,
                now.unavailable - job.unavailable,
                {table.agents[row]: table.value(row, index) for row in np.flatnonzero(differs[:, index]).tolist()},
            )
    return changes
