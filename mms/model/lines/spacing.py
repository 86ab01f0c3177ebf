"""How far apart each person's duties can be, given their number and their leave."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mms.model.columns import NO_DAY, NOBODY, Flags, Ints
from mms.model.lines.days import calendar_kinds, mondays, weekdays
from mms.model.lines.shapes import whole_weekends
from mms.model.times import SATURDAY

if TYPE_CHECKING:
    from mms.model.instance import Instance

# Perfectly even gaps leave no room for leave or for spreading weekends, so only a gap below this part is a breach.
FAIR_PART = Fraction(2, 3)
WIDEST_GAP = 35
NEXT_DAY = 2  # the least gap that leaves a day between


class Duties(NamedTuple):
    """Jobs that go to one person anyway are one duty. Its first job stands for it, and it ends on `last_day`."""

    jobs: Flags
    last_day: Ints


class Spacing(NamedTuple):
    """The next duty that is still to do starts at least `gaps[agent]` days after the last day of the one before."""

    duties: Duties
    gaps: Ints

    def sentence(self, agent: int) -> str:
        gap = self.gaps[agent]
        return "No duty two days running" if gap == NEXT_DAY else f"Duties at least {gap} days apart"


def due_numbers(instance: Instance, jobs: Flags) -> dict[int, Fraction]:
    """How many of these jobs each would have by entitlement, among those who can take any."""
    new = jobs & (instance.columns.done_by == NOBODY)
    parts = list(instance.entitlements.values())
    able = [agent for agent in instance.regulars if instance.available[agent, new].any()]
    whole = sum(parts[agent] for agent in able)
    return {agent: int(new.sum()) * parts[agent] / whole for agent in able}


def spacings(instance: Instance, shifts: dict[str, Flags]) -> tuple[list[Spacing], list[Spacing]]:
    """Those that it is a breach to miss, and wider ones. Each that a gap misses adds to its cost."""
    duties = _duties(instance)
    even = _even_gaps(instance, duties)
    fair = _part_of(even, FAIR_PART)
    required = [Spacing(duties, fair), Spacing(duties, np.where(fair > NEXT_DAY, NEXT_DAY, 0))]
    wider = [Spacing(duties, gaps) for gaps in (even, (fair + even) // 2, (fair + NEXT_DAY) // 2)]
    for jobs in (*shifts.values(), calendar_kinds(instance)["weekend"]):
        own = duties._replace(jobs=duties.jobs & jobs)
        gaps = _even_gaps(instance, own)
        wider += [Spacing(own, _part_of(gaps, part)) for part in (FAIR_PART, FAIR_PART / 2)]
    return _binding(required), _binding(wider)


def _binding(listed: list[Spacing]) -> list[Spacing]:
    return [spacing for spacing in listed if spacing.gaps.max() >= NEXT_DAY]


def _part_of(gaps: Ints, part: Fraction) -> Ints:
    return -(-gaps * part.numerator // part.denominator)


def _even_gaps(instance: Instance, duties: Duties) -> Ints:
    calendar, days = instance.calendar, instance.columns.day
    new = duties.jobs & (instance.columns.done_by == NOBODY)
    gaps = np.zeros(len(instance.agents), dtype=np.int64)
    if not new.any():
        return gaps
    length = Fraction(int((duties.last_day - days + 1)[new].sum()), int(new.sum()))
    for agent, due in due_numbers(instance, new).items():
        open_part = Fraction(len(np.unique(days[new & instance.available[agent]])), len(np.unique(days[new])))
        present = open_part * (calendar.last - calendar.first_to_do + 1)
        gaps[agent] = min(max(math.floor(present / due - length + 1), 0), WIDEST_GAP)
    return gaps


def _duties(instance: Instance) -> Duties:
    days = instance.columns.day
    leads, last_day = days != NO_DAY, instance.calendar.last_worked.copy()
    for block in _blocks(instance):
        if len(block := block[days[block] != NO_DAY]):
            leads[block[days[block] > days[block].min()]] = False
            last_day[block] = last_day[block].max()
    return Duties(leads, last_day)


def _blocks(instance: Instance) -> Iterator[Ints]:
    """The jobs that the team's own rules keep with one person."""
    columns, weeks = instance.columns, mondays(instance.columns.day)
    by_number = [(columns.together != NOBODY, columns.together)]
    by_number += [(instance.of_kind(rule.kind), weeks) for rule in instance.same_all_week]
    shapes = [(shape.never, shape.weekday) for shape in whole_weekends()]
    if any((pattern.never, pattern.weekday) in shapes for pattern in instance.patterns):
        by_number.append((weekdays(columns.day) >= SATURDAY, weeks))
    for jobs, numbers in by_number:
        yield from (np.flatnonzero(jobs & (numbers == number)) for number in np.unique(numbers[jobs]))
