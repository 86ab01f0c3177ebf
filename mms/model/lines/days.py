"""Which days a table has, and which of them each person works."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mms.model.columns import NO_DAY, NOBODY, Flags, Ints
from mms.model.size_limits import MAX_DAYS
from mms.model.times import DAY, EPOCH, SATURDAY, as_date, as_day, days_text

if TYPE_CHECKING:
    from mms.model.instance import Instance

MOST_JOBS_A_DAY = 4
DEAD_OF_NIGHT = 3 * 60
NIGHT_NAMES = ("night", "nights")


def weekdays(days: Ints) -> Ints:
    """Monday is 0."""
    return (days + EPOCH.weekday()) % 7


def mondays(days: Ints) -> Ints:
    return days - weekdays(days)


class Calendar(NamedTuple):
    """An entry for each day on which a job is worked, and the table's days: from `first` to `last`."""

    job: Ints
    day: Ints
    last_worked: Ints  # by job; NO_DAY without a date
    first: int
    last: int
    first_to_do: int  # past `last` if all is done

    @classmethod
    def of(cls, instance: Instance) -> Calendar:
        columns = instance.columns
        dated = np.flatnonzero(columns.day != NO_DAY)
        lengths = np.ones(len(instance.jobs), dtype=np.int64)
        for job in np.flatnonzero(columns.fixed & (columns.duration > DAY * columns.time_scale)).tolist():
            lengths[job] = max(1, len(instance.jobs[job].days_worked(instance.times)[: MAX_DAYS + 1]))
        jobs = np.repeat(dated, lengths[dated])
        days = columns.day[jobs] + np.arange(len(jobs)) - np.searchsorted(jobs, jobs)
        first, last = (int(days.min()), int(days.max())) if len(days) else (0, -1)
        to_do = int(days[columns.done_by[jobs] == NOBODY].min(initial=last + 1))
        return cls(jobs, days, columns.day + lengths - 1, first, last, to_do)

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    def windows(self, days: int) -> Ints:
        """The first day of each window that counts: it lies within the table, and not wholly in the past."""
        return np.arange(max(self.first, self.first_to_do - days + 1), self.last - days + 2)

    def periods(self, per: str | int) -> tuple[Ints, int]:
        """The first days of a soft limit's periods, and their length. A table shorter than a window is one."""
        if per == "week":
            return np.unique(mondays(self.windows(1))), 7
        length = 1 if per == "day" else min(int(per), self.length)
        return self.windows(length), length


class Breach(NamedTuple):
    """One miss of a soft rule, from the `first` day to the `last`. It shows best on `day`. A total has no days."""

    agent: str
    rule: str
    day: date | None = None
    first: date | None = None
    last: date | None = None

    @classmethod
    def at(cls, agent: str, rule: str, day: int, first: int | None = None, last: int | None = None) -> Breach:
        if day == NO_DAY:
            return cls(agent, rule)
        return cls(agent, rule, *(as_date(day if each is None else each) for each in (day, first, last)))

    @property
    def when(self) -> str:
        """To follow the rule in a sentence."""
        if self.first is None or self.last is None:
            return ""
        return f" {'on' if self.first == self.last else 'from'} {days_text(as_day(self.first), as_day(self.last))}"


def worked(instance: Instance, owners: Ints, jobs: Flags) -> Flags:
    """The matrix [agent, day of the table]: whether they work one of these jobs."""
    calendar = instance.calendar
    days = np.zeros((len(instance.agents) + 1, calendar.length), dtype=bool)
    chosen = jobs[calendar.job]
    days[owners[calendar.job[chosen]], calendar.day[chosen] - calendar.first] = True
    return days[:-1]


def calendar_kinds(instance: Instance) -> dict[str, Flags]:
    """The jobs that are nights, and those that are worked on a weekend, whatever their labels."""
    columns = instance.columns
    (start, end), day = instance.wall_times, DAY * columns.time_scale
    clocked = columns.fixed & (instance.times.starts != "number")
    overnight = ((DEAD_OF_NIGHT * columns.time_scale - start) % day < end - start) & (end - start < day)
    until_saturday = SATURDAY - weekdays(columns.day)
    on_a_weekend = (columns.day != NO_DAY) & (instance.calendar.last_worked - columns.day >= until_saturday)
    return {"night": clocked & overnight, "weekend": on_a_weekend}


def weekend_days(instance: Instance) -> Iterator[tuple[Flags, Flags]]:
    """The jobs to be done that start on each Saturday, and on its Sunday."""
    day = instance.columns.day
    jobs = (day != NO_DAY) & (instance.columns.done_by == NOBODY)
    for monday in np.unique(mondays(day[jobs & (weekdays(day) >= SATURDAY)])).tolist():
        yield jobs & (day == monday + SATURDAY), jobs & (day == monday + SATURDAY + 1)


def fuller_weekend_days(instance: Instance) -> Flags:
    """A job for each person that whole weekends need: those of each weekend's fuller day."""
    jobs = np.zeros(len(instance.jobs), dtype=bool)
    for days in weekend_days(instance):
        jobs |= max(days, key=np.count_nonzero)
    return jobs
