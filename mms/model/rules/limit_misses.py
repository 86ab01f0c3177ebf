"""By how much, and where, a soft limit or a limit on weekends is missed."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from mms.model.columns import NO_DAY, NOBODY, Flags, Ints
from mms.model.limits import Limit
from mms.model.lines.days import Breach, mondays, weekdays
from mms.model.times import SATURDAY

if TYPE_CHECKING:
    from mms.model.instance import Instance


def weekends_worked(instance: Instance, jobs: Flags) -> Ints:
    """The first day that these jobs work in each weekend, without past work."""
    calendar = instance.calendar
    new = jobs & (instance.columns.done_by == NOBODY)
    days = np.unique(calendar.day[new[calendar.job] & (weekdays(calendar.day) >= SATURDAY)])
    return days[np.unique(mondays(days), return_index=True)[1]]


def limit_misses(instance: Instance, owners: Ints, text: str, limit: Limit, counted: Flags) -> Iterator[Breach]:
    """Where there are too many, the last ones are the breaches."""
    columns = instance.columns
    for agent, name in enumerate(instance.agents):
        if not limit.binds(name):
            continue
        held = counted & (owners == agent)
        if limit.of == "weekends":
            yield from (Breach.at(name, text, day) for day in _missed_by(limit, weekends_worked(instance, held)))
        elif limit.per is None:
            jobs = np.flatnonzero(held & (columns.done_by == NOBODY))
            yield from (Breach.at(name, text, day) for day in _missed_in(instance, limit, jobs))
        else:
            firsts, length = instance.calendar.periods(limit.per)
            jobs = np.flatnonzero(held)
            for first in firsts.tolist():
                inside = jobs[(first <= columns.day[jobs]) & (columns.day[jobs] < first + length)]
                for day in _missed_in(instance, limit, inside):
                    yield Breach.at(name, text, day, first, first + length - 1)


def _missed_by(limit: Limit, days: Ints) -> list[int]:
    """A day for each one too many, and NO_DAY for each one too few."""
    surplus = [] if limit.at_most is None else sorted(days.tolist())[int(limit.at_most) :]
    return surplus + [NO_DAY] * (int(limit.at_least or 0) - len(days))


def _missed_in(instance: Instance, limit: Limit, jobs: Ints) -> list[int]:
    columns = instance.columns
    if limit.of == "jobs":
        return _missed_by(limit, columns.day[jobs])
    time = Fraction(int(columns.duration[jobs].sum()), columns.time_scale)
    if limit.at_most is not None and time > limit.at_most:
        return [int(columns.day[jobs].max())]
    return [NO_DAY] if time < (limit.at_least or 0) else []
