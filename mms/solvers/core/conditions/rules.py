"""Each rule that is no row, written as conditions. `model/rules/` checks them apart.

Past work is in the marks like any other job, since it stays with its agent.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints
from mms.model.limits import Limit
from mms.model.lines.days import mondays, weekdays
from mms.model.lines.shifts import shifts_of
from mms.model.lines.spacing import Spacing
from mms.model.rules.owners import LEAST
from mms.model.settings.pairs import Pair
from mms.model.settings.patterns import Pattern, SameAllWeek
from mms.model.times import DAY, SATURDAY
from mms.solvers.core.conditions.form import (
    HARD,
    OPEN_PLACES,
    OWN_RULES,
    RHYTHM,
    WIDER_SPACING,
    Conditions,
    Layout,
    Writer,
)
from mms.solvers.core.rules import NO_END

# Each open place past one of these numbers costs one more, so that they are cheapest where they are fewest.
OPEN_PLACE_STEPS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128)
EMPTY_DAY_COST = 4


def build_conditions(instance: Instance, pairs: bool = False, soft: bool = False) -> Conditions:
    """Those that bind shares, with the `pairs` for an allocation, and with the `soft` ones to choose among those."""
    writer = _Rules(instance)

    def ranked(rules: Iterable[Any]) -> list[tuple[Any, int]]:
        return [(rule, OWN_RULES if rule.soft else HARD) for rule in rules if soft or not rule.soft]

    for pattern, rank in ranked(instance.patterns):
        writer.pattern(pattern, instance.of_kind, rank)
    for rule, rank in ranked(instance.same_all_week):
        writer.same_all_week(rule, rank)
    for limit, rank in ranked(limit for limit in instance.limits if not limit.is_firm_sum):
        writer.limit(limit, instance.of_kind(limit.kind), rank)
    for pair, rank in ranked(instance.pairs if pairs else ()):
        writer.pair(pair, rank)
    writer.together()
    writer.reserves()
    if soft:
        writer.rhythm()
    if soft and spreads_open_places(instance):
        writer.open_places()
    return writer.finish(writer.layout())


def spreads_open_places(instance: Instance) -> bool:
    asked = instance.budget == LEAST or instance.rhythm is not None
    return asked and instance.has_dates and bool(instance.most_penalty)


def links_agents(instance: Instance) -> bool:
    """Whether a bundle that keeps every rule by itself can be wrong beside another."""
    return len(instance.reserves) > 1 or any(not pair.soft for pair in instance.pairs)


class _Rules(Writer):
    def __init__(self, instance: Instance) -> None:
        super().__init__(len(instance.agents))
        self.instance, self.columns = instance, instance.columns
        self.new = instance.columns.done_by == NOBODY
        self._daily = cache(self._daily_marks)

    def layout(self) -> Layout:
        columns, shift = self.columns, np.zeros_like(self.columns.day)
        if self._blocks:
            hours = self.instance.wall_times[0] % (DAY * columns.time_scale)
            numbers: dict[object, int] = {}
            traits = zip((job.kinds for job in self.instance.jobs), hours.tolist(), strict=True)
            shift = np.array([numbers.setdefault(trait, len(numbers)) for trait in traits])
        return Layout(columns.day, shift, columns.together)

    def _bound(self, names: Sequence[str] | None) -> list[int]:
        return [agent for agent, name in enumerate(self.instance.agents) if names is None or name in names]

    def _daily_marks(self, jobs: bytes) -> Ints:
        """For each of the table's days, the mark of these jobs that are worked on it."""
        calendar = self.instance.calendar
        chosen = np.flatnonzero(np.frombuffer(jobs, dtype=bool)[calendar.job])
        chosen = chosen[np.argsort(calendar.day[chosen], kind="stable")]
        cuts = np.searchsorted(calendar.day[chosen], np.arange(calendar.first + 1, calendar.last + 1))
        return np.array([self.any_of(own) for own in np.split(calendar.job[chosen], cuts)])

    def pattern(self, pattern: Pattern, of_kind: Callable[[str | None], Flags], rank: int) -> None:
        """A window matches just when the marks that it wants, less those that it does not, sum to all that it wants."""
        calendar = self.instance.calendar
        starts = calendar.windows(len(pattern.never))
        if pattern.weekday is not None:
            starts = starts[weekdays(starts) == pattern.weekday]
        terms = [(later, term) for later, day in enumerate(pattern.never) for term in day]
        marks = [self._daily(of_kind(term.kind).tobytes())[starts - calendar.first + later] for later, term in terms]
        factors = [1 if term.worked else -1 for _, term in terms]
        self.for_each(self._bound(pattern.agents), np.transpose(marks), factors, factors.count(1) - 1, rank)

    def same_all_week(self, rule: SameAllWeek, rank: int) -> None:
        calendar, jobs = self.instance.calendar, self.instance.of_kind(rule.kind)
        days = np.unique(calendar.day[jobs[calendar.job]])
        steps = np.column_stack([days[:-1], days[1:]])
        steps = steps[(mondays(days[:-1]) == mondays(days[1:])) & (days[1:] >= calendar.first_to_do)]
        for factors in ([1, -1], [-1, 1]):
            self.for_each(
                self._bound(rule.agents), self._daily(jobs.tobytes())[steps - calendar.first], factors, 0, rank
            )

    def together(self) -> None:
        """Whoever has one job of a set has the next, and so round."""
        together, lines = self.columns.together, list[tuple[int, int]]()
        for number in np.unique(together[(together != NOBODY) & self.new]):
            marks = [self.any_of(job) for job in np.argwhere(together == number)]
            lines += pairwise([*marks, marks[0]]) if len(marks) > 1 else ()
        self.for_each(self._bound(None), lines, [1, -1], 0, HARD)

    def limit(self, limit: Limit, counted: Flags, rank: int) -> None:
        agents, columns, once = self._bound(limit.agents), self.columns, limit.of == "time"
        sizes, scale = (columns.duration, columns.time_scale) if once else (np.ones_like(columns.day), 1)
        if limit.of == "weekends":
            marks = [self._weekend_marks(counted & self.new) or [self.any_of(np.zeros(0, dtype=np.int64))]]
        else:
            periods = [np.flatnonzero(jobs) for jobs in self._periods(limit, counted)]
            marks = [[self.sum_of(jobs, sizes[jobs])] for jobs in periods]
        if limit.at_most is not None:
            self.for_each(agents, marks, 1, min(math.floor(limit.at_most * scale), NO_END), rank, once)
        if limit.at_least:
            self.for_each(agents, marks, -1, -min(math.ceil(limit.at_least * scale), NO_END), rank, once)

    def _periods(self, limit: Limit, counted: Flags) -> list[Flags]:
        if limit.per is None:
            return [counted & self.new]
        firsts, length = self.instance.calendar.periods(limit.per)
        return [counted & (first <= self.columns.day) & (self.columns.day < first + length) for first in firsts]

    def _weekend_marks(self, jobs: Flags) -> list[int]:
        calendar = self.instance.calendar
        chosen = jobs[calendar.job] & (weekdays(calendar.day) >= SATURDAY)
        weeks = mondays(calendar.day[chosen])
        return [self.any_of(np.unique(calendar.job[chosen][weeks == week])) for week in np.unique(weeks)]

    def pair(self, pair: Pair, rank: int) -> None:
        """For the places of each job in turn, of which nobody has two."""
        people, duties = self._bound(pair.people), dict[object, list[int]]()
        for index, job in enumerate(self.instance.jobs):
            if self.new[index]:
                key = index if job.place_of is None else (job.place_of, job.group, job.start, job.duration, job.day)
                duties.setdefault(key, []).append(index)
        for places in duties.values():
            own = self.any_of(np.array(places))
            beside = self.any_of(np.flatnonzero(self._beside(places[0], spans=pair.agent is not None)))
            if pair.agent is not None:
                agent = self.instance.agent_index(pair.agent)
                self.across([(agent, own, 1), *((other, beside, -1) for other in people)], 0, rank, agent)
                continue
            for agent in people:
                others = [(other, beside, 1) for other in people if other != agent]
                self.across([(agent, own, len(others)), *others], len(others), rank, agent, once=True)

    def _beside(self, job: int, spans: bool) -> Flags:
        columns = self.columns
        start, end = columns.start, columns.start + columns.duration
        beside = (columns.place_of == columns.place_of[job]) & (columns.place_of != NOBODY)
        if columns.fixed[job]:
            overlap = np.maximum(start, start[job]) < np.minimum(end, end[job])
            at_once = (start <= start[job]) & (end >= end[job]) if spans else overlap
            one_clock = (columns.group == columns.group[job]) | (self.instance.times.starts == "date")
            beside |= columns.fixed & one_clock & at_once
        elif columns.day[job] != NO_DAY:
            beside |= ~columns.fixed & (columns.day == columns.day[job])
        return np.asarray(beside & self.new)

    def reserves(self) -> None:
        """One reserve's jobs are a row."""
        most, agents = self.instance.most_reserve_jobs, self._bound(self.instance.reserves)
        if most is not None and len(agents) > 1:
            jobs = self.sum_of(np.flatnonzero(self.new))
            self.across([(agent, jobs, 1) for agent in agents], most, HARD, len(self.instance.agents))

    def rhythm(self) -> None:
        rhythm = self.instance.rhythm_rules
        for _, pattern in rhythm.patterns:
            self.pattern(pattern, rhythm.shifts.__getitem__, RHYTHM)
        for _, limit in rhythm.limits:
            self.limit(limit, rhythm.shifts[limit.kind], RHYTHM)
        for spacings, rank in ((rhythm.spacings, RHYTHM), (rhythm.wider_spacings, WIDER_SPACING)):
            for spacing in spacings:
                self._spacing(spacing, rank)

    def _spacing(self, spacing: Spacing, rank: int) -> None:
        (jobs, last_day), day = spacing.duties, self.columns.day
        for gap in np.unique(spacing.gaps[spacing.gaps > 1]).tolist():
            marks = [
                [
                    self.any_of(np.flatnonzero(jobs & (last_day == end))),
                    self.any_of(np.flatnonzero(jobs & self.new & (end < day) & (day < end + gap))),
                ]
                for end in np.unique(last_day[jobs]).tolist()
            ]
            self.for_each(np.flatnonzero(spacing.gaps == gap).tolist(), marks, 1, 1, rank)

    def open_places(self) -> None:
        """Over the days, over each day's shifts, and over the shifts of all days. A spare place is not open."""
        day, left_out = self.columns.day, [len(self.instance.agents)]
        needed = self.new & (self.columns.penalty != 0) & (day != NO_DAY)
        days = [np.flatnonzero(needed & (day == each)) for each in np.unique(day[needed])]
        shifts = [needed & jobs for jobs in shifts_of(self.instance).values()]
        of_a_day = [jobs[shift[jobs]] for jobs in days for shift in shifts]
        for jobs in (*days, *map(np.flatnonzero, shifts), *of_a_day):
            steps = [step for step in OPEN_PLACE_STEPS if step < len(jobs)]
            self.for_each(left_out, [[self.sum_of(jobs)]] * len(steps), 1, steps, OPEN_PLACES)
        for jobs, cost in [*((jobs, EMPTY_DAY_COST) for jobs in days), *((jobs, 1) for jobs in of_a_day)]:
            if len(jobs):
                self.for_each(left_out, [[self.sum_of(jobs)]], cost, cost * (len(jobs) - 1), OPEN_PLACES)
