"""The calendar of a table. A day is a number, counted from 1970."""

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints
from mms.model.lines.days import MOST_JOBS_A_DAY, calendar_kinds
from mms.model.times import DAY

# Of one job, so that a mistyped year in its end does not make thousands of columns.
MOST_DAYS_SHOWN = 366


def to_do(instance: Instance) -> Flags:
    return instance.columns.done_by == NOBODY


def dated_to_do(instance: Instance) -> Flags:
    return to_do(instance) & (instance.columns.day != NO_DAY)


def working_days(instance: Instance) -> Ints:
    """The days on which a job to be done starts, in order."""
    return np.unique(instance.columns.day[dated_to_do(instance)])


def runs_for_days(instance: Instance) -> Flags:
    """The jobs that are worked on more than one day."""
    return instance.calendar.last_worked > instance.columns.day


def last_days_worked(instance: Instance) -> Ints:
    """By job. Unlike in `last_days`, a night belongs to its evening alone."""
    return np.minimum(instance.calendar.last_worked, instance.columns.day + MOST_DAYS_SHOWN - 1)


def days_covered(instance: Instance) -> Ints:
    """The days on which a job to be done is worked, in order."""
    jobs = dated_to_do(instance)
    spans = set(zip(instance.columns.day[jobs].tolist(), last_days_worked(instance)[jobs].tolist(), strict=True))
    return np.array(sorted({day for first, last in spans for day in range(first, last + 1)}), dtype=np.int64)


def too_many_jobs_a_day(instance: Instance) -> bool:
    """Whether people have so many jobs a day, as drivers have trips, that a cell a day could not name them."""
    entries = (last_days_worked(instance) - instance.columns.day + 1)[dated_to_do(instance)].sum()
    return bool(entries > MOST_JOBS_A_DAY * len(instance.agents) * len(days_covered(instance)))


def last_days(instance: Instance) -> Ints:
    """The day on which each job ends. One that ends at midnight does not reach the next."""
    columns = instance.columns
    ends = (instance.wall_times[1] - 1) // (DAY * columns.time_scale)
    return np.where(columns.fixed & (instance.times.starts == "date"), np.maximum(ends, columns.day), columns.day)


def kind_called(instance: Instance, name: str) -> str | None:
    """The table's own spelling: 'Nights' for 'night'."""
    alike = (kind for kind in instance.kinds if kind.casefold().removesuffix("s") == name)
    return name if name in instance.kinds else next(alike, None)


def kinds_on_offer(instance: Instance) -> dict[str, Flags]:
    """The jobs of each kind. Where the table does not label nights and weekends, the calendar does."""
    kinds, new = {kind: instance.of_kind(kind) for kind in instance.kinds}, to_do(instance)
    for name, jobs in calendar_kinds(instance).items():
        if not kind_called(instance, name) and jobs[new].any() and not jobs[new].all():
            kinds[name] = jobs
    return kinds


def telling_kinds(instance: Instance) -> dict[str, Flags]:
    """`kinds_on_offer`, less any that all jobs to be done have."""
    return {kind: jobs for kind, jobs in kinds_on_offer(instance).items() if not jobs[to_do(instance)].all()}


def days_away(instance: Instance, days: Ints) -> Flags:
    """[agent, one of these days]: on leave."""
    leave = instance.leave or {}
    return np.array([np.isin(days, list(leave.get(name, ()))) for name in instance.agents])
