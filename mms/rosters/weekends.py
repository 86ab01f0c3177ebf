"""Weekends as wholes: whether a table's can be, and how many people each needs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mms.model.instance import Flags, Instance
from mms.model.lines.days import calendar_kinds, mondays, weekdays
from mms.model.lines.rhythm import RUNS, suited_rhythm
from mms.model.reshape import only_jobs, only_maximums
from mms.model.rules import violations
from mms.model.times import SATURDAY
from mms.rosters.amounts import allowed
from mms.rosters.days import dated_to_do, kind_called, runs_for_days


def _weekends(instance: Instance) -> Iterator[tuple[Flags, Flags]]:
    """The jobs to be done on each Saturday, and on its Sunday."""
    day, jobs = instance.columns.day, dated_to_do(instance)
    for monday in np.unique(mondays(day[jobs & (weekdays(day) >= SATURDAY)])).tolist():
        yield jobs & (day == monday + SATURDAY), jobs & (day == monday + SATURDAY + 1)


def counts_whole_weekends(instance: Instance, kind: str) -> bool:
    """Whether the kind is the calendar's weekend, the work comes in runs, and the rules let someone do both days."""
    if kind != kind_called(instance, "weekend") or suited_rhythm(instance) != RUNS or runs_for_days(instance).any():
        return False
    if ((instance.of_kind(kind) != calendar_kinds(instance)["weekend"]) & dated_to_do(instance)).any():
        return False
    if (days := next((days for days in _weekends(instance) if all(map(np.any, days))), None)) is None:
        return False
    latest = [int(np.flatnonzero(jobs)[instance.columns.start[jobs].argmax()]) for jobs in days]
    both = only_maximums(only_jobs(replace(instance, kept=None), latest))
    both = replace(both, jobs=tuple(replace(job, unavailable=frozenset()) for job in both.jobs))
    return any(not violations(both, np.full(2, agent), pins=False) for agent in instance.regulars)


def weekend_places(instance: Instance) -> tuple[Flags, Flags, int]:
    """The jobs of each weekend's fuller day, which stand for its places, and [agent, job] who can fill them.

    Last, how often someone can work only one day of a weekend. Each such time may need one more person.
    """
    may, places, splits = allowed(instance), np.zeros(len(instance.jobs), dtype=bool), 0
    for days in _weekends(instance):
        lighter, fuller = sorted(days, key=np.count_nonzero)
        places |= fuller
        if lighter.any():
            splits += int((may[:, lighter].any(axis=1) != may[:, fuller].any(axis=1)).sum())
    return places, may, splits
