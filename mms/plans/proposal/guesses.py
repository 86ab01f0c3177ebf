"""Guesses from what repeats in a dated table: what is leave, what is a standing arrangement, and what is a wish."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mms.model.instance import NO_DAY, Flags, Instance, Ints
from mms.model.lines.days import weekdays
from mms.model.times import SATURDAY
from mms.rosters.days import dated_to_do, days_covered, last_days, working_days
from mms.rosters.names import shift_names

# Something that happens on this many days is a pattern, and one exception among them can be told from the rule.
PATTERN_DAYS = 3
LONG_LEAVE_DAYS = 7


def _shifts(instance: Instance) -> list[Ints]:
    """The dated jobs to be done, by the name of their shift."""
    shifts = defaultdict(list)
    for job, (name, counts) in enumerate(zip(shift_names(instance), dated_to_do(instance), strict=True)):
        if counts:
            shifts[name].append(job)
    return [np.array(jobs) for jobs in shifts.values()]


def _split(classes: list[Ints], keys: NDArray[Any]) -> list[Ints]:
    """Each class of jobs, by their keys."""
    return [jobs[keys[jobs] == key] for jobs in classes for key in set(keys[jobs].tolist())]


def _by_day(instance: Instance, flags: Flags) -> Flags:
    """From [agent, job] to [agent, working day]: whether any of the day's jobs has the flag."""
    jobs = np.flatnonzero(dated_to_do(instance))
    jobs = jobs[np.argsort(instance.columns.day[jobs], kind="stable")]
    firsts = np.searchsorted(instance.columns.day[jobs], working_days(instance))
    return np.logical_or.reduceat(flags[:, jobs], firsts, axis=1)


def _long_leave(instance: Instance, present: Flags) -> Flags:
    """[agent, working day]: the day lies in an absence of a week or more, which says nothing about any weekday."""
    days = working_days(instance)
    before = np.maximum.accumulate(np.where(present, days, days[0] - 1), axis=1)
    after = np.minimum.accumulate(np.where(present, days, days[-1] + 1)[:, ::-1], axis=1)[:, ::-1]
    return after - before > LONG_LEAVE_DAYS


def _barred_shifts(instance: Instance, barred: Flags, by_weekday: bool) -> Flags:
    """The part of `barred` [agent, job] that covers a whole shift, or a shift on a weekday, and is not just leave."""
    days = instance.columns.day
    standing = barred & (days == NO_DAY)
    if not (barred & dated_to_do(instance)).any():
        return standing
    position = np.searchsorted(working_days(instance), days)
    present = _by_day(instance, ~barred)
    telling = ~_long_leave(instance, present)
    # A night is also closed by leave on the day that it runs into.
    ending = np.searchsorted(working_days(instance), last_days(instance), "right") - 1
    for jobs in _split(_shifts(instance), weekdays(days)) if by_weekday else _shifts(instance):
        often = telling[:, np.unique(position[jobs])].sum(axis=1) >= PATTERN_DAYS
        there_for_others = (present[:, position[jobs]] & present[:, ending[jobs]]).any(axis=1) & (not by_weekday)
        standing[:, jobs] |= (barred[:, jobs].all(axis=1) & (there_for_others | often))[:, None]
    return standing


def standing_bars(instance: Instance, barred: Flags, explained: Flags | bool = False) -> Flags:
    """The part of `barred` [agent, job] that will hold next time too: a shift that someone never does, or never on
    some weekday unless that is `explained` already."""
    on_a_weekday = _barred_shifts(instance, barred, by_weekday=True) & np.logical_not(explained)
    return np.asarray(_barred_shifts(instance, barred, by_weekday=False) | on_a_weekday)


def leave_of(instance: Instance) -> dict[str, frozenset[int]]:
    """The days on which each person can take no job, and not only because they never do such jobs.

    A day on which no job starts is like the one before.
    """
    if not dated_to_do(instance).any():
        return {}
    never_does = _barred_shifts(instance, ~instance.available, by_weekday=False)
    away = ~_by_day(instance, instance.available) & _by_day(instance, ~never_does)
    days = days_covered(instance)
    covered = away[:, np.searchsorted(working_days(instance), days, "right") - 1]
    return {name: frozenset(days[own].tolist()) for name, own in zip(instance.agents, covered, strict=True)}


def weekdays_away(instance: Instance, leave: Mapping[str, frozenset[int]]) -> list[frozenset[int]]:
    """For each person, the weekdays on which they are always on leave, often enough for that to be a pattern."""
    days = days_covered(instance)
    away = np.array([np.isin(days, list(leave.get(name, ()))) for name in instance.agents])
    telling = ~_long_leave(instance, ~away[:, np.isin(days, working_days(instance))])
    found: list[set[int]] = [set() for _ in instance.agents]
    for weekday in range(7):
        always = away[:, weekdays(days) == weekday].all(axis=1)
        often = telling[:, weekdays(working_days(instance)) == weekday].sum(axis=1) >= PATTERN_DAYS
        for agent in np.flatnonzero(always & often).tolist():
            found[agent].add(weekday)
    return list(map(frozenset, found))


def usual_values(instance: Instance) -> Ints:
    """The values without one-off wishes: each person's median for the shift on that weekday.

    A table too short for that has one median for the working week and one for the weekend.
    """
    days, values = instance.columns.day, instance.values
    overall, usual = values.copy(), values.copy()
    starts, ends = instance.wall_times
    repeated = [jobs for jobs in _shifts(instance) if len(jobs) > 1]
    alike = _split(repeated, ends - starts)  # by the clock, so that the night of a clock change is like any other
    for jobs in alike:
        overall[:, jobs] = _median(values[:, _one_a_day(days, jobs)], 0)[:, None]
    for parts, fewest in ((weekdays(days) >= SATURDAY, 1), (weekdays(days), PATTERN_DAYS)):
        for jobs in _split(alike, parts):
            if len(sample := _one_a_day(days, jobs)) >= fewest:
                usual[:, jobs] = _median(values[:, sample], overall[:, jobs[0]])[:, None]
    return usual


def _one_a_day(days: Ints, jobs: Ints) -> Ints:
    return jobs[np.unique(days[jobs], return_index=True)[1]]


def _median(values: Ints, near: Ints | int) -> Ints:
    """Of each row. Between two middle values it is the one closer to `near`."""
    ordered, count = np.sort(values, axis=1), values.shape[1]
    low, high = ordered[:, (count - 1) // 2], ordered[:, count // 2]
    return np.where(abs(low - near) < abs(high - near), low, high)
