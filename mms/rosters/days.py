"""The calendar of a table. A day is a number, counted from 1970."""

from dataclasses import replace

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints
from mms.model.times import DAY, EPOCH, SATURDAY

MOST_JOBS_A_DAY = 4
DEAD_OF_NIGHT = 3 * 60
# Of one job, so that a mistyped year in its end does not make thousands of columns.
MOST_DAYS_SHOWN = 366


def weekdays(days: Ints) -> Ints:
    """Monday is 0."""
    return (days + EPOCH.weekday()) % 7


def to_do(instance: Instance) -> Flags:
    return instance.columns.done_by == NOBODY


def dated_to_do(instance: Instance) -> Flags:
    return to_do(instance) & (instance.columns.day != NO_DAY)


def working_days(instance: Instance) -> Ints:
    """The days on which a job to be done starts, in order."""
    return np.unique(instance.columns.day[dated_to_do(instance)])


def runs_for_days(instance: Instance) -> Flags:
    """The jobs that are worked on more than one day."""
    columns = instance.columns
    several = columns.fixed & (columns.duration > DAY * columns.time_scale)
    several[several] = [len(instance.jobs[job].days_worked(instance.times)) > 1 for job in np.flatnonzero(several)]
    return several


def last_days_worked(instance: Instance) -> Ints:
    """By job. Unlike in `last_days`, a night belongs to its evening alone."""
    last = instance.columns.day.copy()
    for job in np.flatnonzero(runs_for_days(instance)):
        last[job] = instance.jobs[job].days_worked(instance.times)[:MOST_DAYS_SHOWN][-1]
    return last


def days_covered(instance: Instance) -> Ints:
    """The days on which a job to be done is worked, in order."""
    jobs = dated_to_do(instance)
    spans = set(zip(instance.columns.day[jobs].tolist(), last_days_worked(instance)[jobs].tolist(), strict=True))
    return np.array(sorted({day for first, last in spans for day in range(first, last + 1)}), dtype=np.int64)


def is_crowded(instance: Instance) -> bool:
    """Whether people have so many jobs a day, as drivers have trips, that a cell a day could not name them."""
    entries = (last_days_worked(instance) - instance.columns.day + 1)[dated_to_do(instance)].sum()
    return bool(entries > MOST_JOBS_A_DAY * len(instance.agents) * len(days_covered(instance)))


def last_days(instance: Instance) -> Ints:
    """The day on which each job ends. One that ends at midnight does not reach the next."""
    columns = instance.columns
    ends = (instance.wall_times[1] - 1) // (DAY * columns.time_scale)
    return np.where(columns.fixed & (instance.times.starts == "date"), np.maximum(ends, columns.day), columns.day)


def kinds_on_offer(instance: Instance) -> dict[str, Flags]:
    """The jobs of each kind. Where the table does not label nights and weekends, the calendar does."""
    columns = instance.columns
    (start, end), day = instance.wall_times, DAY * columns.time_scale
    clocked = columns.fixed & (instance.times.starts != "number")
    overnight = ((DEAD_OF_NIGHT * columns.time_scale - start) % day < end - start) & (end - start < day)
    until_saturday = SATURDAY - weekdays(columns.day)
    on_a_weekend = (columns.day != NO_DAY) & (last_days_worked(instance) - columns.day >= until_saturday)
    implied = {"night": clocked & overnight, "weekend": on_a_weekend}
    kinds = {kind: instance.of_kind(kind) for kind in instance.kinds}
    for name, jobs in implied.items():
        labelled = any(kind.casefold().removesuffix("s") == name for kind in instance.kinds)
        if not labelled and jobs[to_do(instance)].any() and not jobs[to_do(instance)].all():
            kinds[name] = jobs
    return kinds


def with_kind(instance: Instance, kind: str | None) -> Instance:
    """Writes a kind that only the calendar gives into the table, so that a limit can refer to it."""
    if kind is None or kind in instance.kinds or (chosen := kinds_on_offer(instance).get(kind)) is None:
        return instance
    jobs = zip(instance.jobs, chosen, strict=True)
    return replace(
        instance, jobs=tuple(replace(job, kinds=job.kinds | {kind}) if is_in else job for job, is_in in jobs)
    )
