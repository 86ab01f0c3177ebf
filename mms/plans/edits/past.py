"""A finished roster or a log, taken in as past work."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mms.model.errors import InputError
from mms.model.instance import NO_DAY, Instance
from mms.model.jobs import Job
from mms.model.numbers import unused_names
from mms.model.times import DAY, Offsets, Stamp, TimeStyle
from mms.plans.compiling import without_spreads
from mms.plans.edits.jobs import with_labels_written
from mms.plans.edits.table import with_table
from mms.plans.job_list import JobList
from mms.plans.plan import Plan
from mms.plans.shifts import plain_jobs
from mms.rosters.names import dated_name, without_date


def as_done(job: Job, name: str) -> Job:
    return replace(job, done_by=name, pinned=None, penalty=None, excluded=frozenset(), unavailable=frozenset())


def on_day(job: Job, times: TimeStyle, day: int, like: Offsets | None = None) -> Job:
    """The same hours on another day. With no zone to say when clocks change, it takes the last offset of `like`."""
    if job.start is None or times.starts != "date":
        return replace(job, day=None if day == NO_DAY else day)
    start, end = job.wall_times(times)
    later, like = (day - start // DAY) * DAY, like or job.offsets
    offset = like.end if like and times.zone is None else None
    return job.between(Stamp(start + later, offset), Stamp(end + later, offset), times)


def _day_of(job: Job) -> int:
    """For a job of a log, whose times are wall times."""
    return job.day if job.day is not None else NO_DAY if job.start is None else int(job.start // DAY)


def _shift_of(job: Job, day: int) -> str:
    return without_date(job.place_of or job.name, day).casefold()


def add_past_work(plan: Plan, done: Sequence[Job]) -> Plan:
    """Each job has a `done_by`. One that the table has is marked as done.

    Any other takes the hours, kinds and usual values of the same shift, or else is worth each person's median job.
    """
    plan = with_labels_written(plan)
    instance, plain = without_spreads(plan), plain_jobs(plan)
    same_shift, same_job = defaultdict(list), defaultdict(list)
    for index, (job, day) in enumerate(zip(instance.jobs, instance.columns.day.tolist(), strict=True)):
        same_shift[_shift_of(job, day)].append(index)
        same_job[_shift_of(job, day), day].append(index)
    jobs, added, columns = list(instance.jobs), [], []
    median = np.sort(plain.values)[:, (len(jobs) - 1) // 2]
    for job in done:
        if job.done_by is None:
            raise InputError(f"Nobody is named as having done '{job.name}'.")
        instance.agent_index(job.done_by)
        day = _day_of(job)
        places = same_job[_shift_of(job, day), day]
        if day != NO_DAY and any(jobs[place].done_by == job.done_by for place in places):
            continue  # the same log, a second time
        if (place := next((place for place in places if jobs[place].done_by is None), None)) is not None:
            jobs[place] = as_done(jobs[place], job.done_by)
            continue
        model = _closest(instance, same_shift[_shift_of(job, day)], day)
        added.append(_copied(instance, job, model))
        columns.append(median if model is None else plain.usual[:, model])
    if jobs != list(instance.jobs):
        plan = with_table(plan, replace(instance, jobs=tuple(jobs)))
    if not added:
        return plan
    names = unused_names((job.name for job in added), instance.job_names)
    renamed = tuple(replace(job, name=name) for job, name in zip(added, names, strict=True))
    values = np.column_stack(columns)
    return replace(plan, listed=plan.listed.joined(JobList(renamed, values, values, plain.scale)))


def _closest(instance: Instance, jobs: list[int], day: int) -> int | None:
    """One on the same weekday, if there is one."""
    days = instance.columns.day
    return min(jobs, key=lambda job: (int(days[job]) - day) % 7 != 0, default=None)


def _copied(instance: Instance, job: Job, model: int | None) -> Job:
    day, model_day = _day_of(job), NO_DAY if model is None else int(instance.columns.day[model])
    name = dated_name(without_date(job.place_of or job.name, day), day)
    plain = Job(name, duration=job.duration, kinds=job.kinds, done_by=job.done_by, day=None if day == NO_DAY else day)
    if job.start is not None and instance.times.starts == "date":
        plain = plain.between(Stamp(job.start), Stamp(job.start + job.duration), instance.times)
    if model is None or NO_DAY in (day, model_day):
        return plain
    like = on_day(instance.jobs[model], instance.times, day)
    plain = replace(plain, group=like.group, kinds=job.kinds or like.kinds)
    if job.start is None:
        plain = replace(plain, start=like.start, duration=like.duration, day=like.day, offsets=like.offsets)
    return replace(plain, rest=None if plain.start is None else like.rest)
