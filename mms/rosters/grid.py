"""The roster as people by days, with what each person does against their limits."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from mms.model.instance import NO_DAY, Instance, Ints
from mms.model.lines.days import Breach
from mms.model.numbers import Rows
from mms.model.result import Result
from mms.model.rules.owners import LEAST
from mms.model.times import as_date, as_day, day_text, days_text, moment
from mms.rosters.days import (
    days_away,
    days_covered,
    last_days_worked,
    too_many_jobs_a_day,
)
from mms.rosters.names import shift_names
from mms.rosters.tallies import Tally, tally_columns

LEAVE = "leave"
UNFILLED, OPEN = "(left out)", "(open)"
# A longer gap is left out, so that one mistyped year does not make thousands of empty columns.
LONGEST_GAP = 31
LONGEST_MONTH = 35


class Shift(NamedTuple):
    """`name` is the job's, without its place's number. `start` and `end` are wall times, if it has any."""

    job: int
    name: str
    label: str
    day: date
    start: datetime | None
    end: datetime | None
    done: bool
    days: int = 1  # how many it is worked on

    @property
    def hours(self) -> str:
        if self.start is None or self.end is None:
            return ""
        if self.days == 1:
            return f"{self.start:%H:%M}–{self.end:%H:%M}"
        return f"{self.start:%a %H:%M}–{self.end:%a %H:%M}, {self.days} days"


class Person(NamedTuple):
    name: str
    shifts: dict[date, list[Shift]]  # one of several days stands on each
    away: frozenset[date]
    tallies: list[Tally]
    breaches: tuple[Breach, ...] = ()

    def breaches_on(self, day: date) -> list[Breach]:
        return [breach for breach in self.breaches if breach.day == day]


class Roster(NamedTuple):
    days: list[date]
    people: list[Person]
    headings: list[str]
    unfilled: dict[date, list[Shift]]
    unfilled_title: str = UNFILLED

    @property
    def breached(self) -> dict[str, int]:
        """Each rule that is breached, and how often, the most breached first."""
        return dict(Counter(breach.rule for person in self.people for breach in person.breaches).most_common())

    @property
    def marks(self) -> dict[str, int]:
        """The number that stands for each breached rule, on the page and in the workbook alike."""
        return {rule: number for number, rule in enumerate(self.breached, 1)}

    def rows(self, days: Sequence[date]) -> list[Person]:
        """The people, and one more for what is left out on these days."""
        left_out = [Person(self.unfilled_title, self.unfilled, frozenset(), [])]
        return self.people + left_out * any(day in self.unfilled for day in days)


def roster(result: Result) -> Roster | None:
    """None without an allocation or a dated job to be done, and with too many jobs a day to name."""
    result = result.as_worked
    instance, owners = result.instance, result.owners
    covered = days_covered(instance)
    absences = days_away(instance, covered)
    if owners is None or not (days := covered.tolist()) or too_many_jobs_a_day(instance):
        return None
    *held, unfilled = _by_owner_and_day(instance, owners)
    tallies = tally_columns(result)
    people = [
        Person(
            name,
            shifts,
            frozenset(map(as_date, np.compress(away, days))),
            [column[agent] for _, column in tallies],
            tuple(breach for breach in result.breaches if breach.agent == name),
        )
        for agent, (name, shifts, away) in enumerate(zip(instance.agents, held, absences, strict=True))
    ]
    ends = [later if later - day <= LONGEST_GAP else day + 1 for day, later in pairwise(days)]
    shown = [as_date(each) for day, end in zip(days, [*ends, days[-1] + 1], strict=True) for each in range(day, end)]
    return Roster(
        shown, people, [heading for heading, _ in tallies], unfilled, OPEN if instance.budget == LEAST else UNFILLED
    )


def dated_shifts(instance: Instance) -> list[Shift]:
    """One for each job with a date, in time order."""
    columns, names = instance.columns, shift_names(instance)
    lengths, shifts = (last_days_worked(instance) - columns.day + 1).tolist(), []
    for index in np.lexsort((columns.start, columns.day)).tolist():
        if columns.day[index] == NO_DAY:
            continue
        job, day = instance.jobs[index], as_date(columns.day[index])
        start = end = None
        if job.start is not None and instance.times.starts == "date":
            start, end = map(moment, job.wall_times(instance.times))
        name, done = job.place_of or job.name, job.done_by is not None
        shift = Shift(index, name, names[index], day, start, end, done, lengths[index])
        shifts.append(shift if shift.label else shift._replace(label=shift.hours or "On duty"))
    return shifts


def _by_owner_and_day(instance: Instance, owners: Ints) -> list[dict[date, list[Shift]]]:
    held: list[dict[date, list[Shift]]] = [defaultdict(list) for _ in range(len(instance.agents) + 1)]
    is_spare = (owners == len(instance.agents)) & (instance.columns.penalty == 0) & (instance.budget == LEAST)
    for shift in dated_shifts(instance):
        for later in range(0 if is_spare[shift.job] else shift.days):
            held[owners[shift.job]][shift.day + timedelta(later)].append(shift)
    return list(map(dict, held))


def pages(table: Roster, by: str) -> dict[str, list[date]]:
    """The days of each "week" or "month", by title. Up to five weeks make one month, wherever they start."""
    if by == "month" and (table.days[-1] - table.days[0]).days < LONGEST_MONTH:
        split = [table.days]
    else:
        starts = (day - timedelta(day.weekday() if by == "week" else day.day - 1) for day in table.days)
        split = [[day for _, day in run] for _, run in groupby(zip(starts, table.days, strict=True), itemgetter(0))]
    return {_title(days[0], days[-1], by): days for days in split}


def _title(first: date, last: date, by: str) -> str:
    if by == "month" and first.month == last.month:
        return f"{first:%B %Y}"
    return f"{days_text(as_day(first), as_day(last))} {last.year}"


def roster_rows(table: Roster, days: Sequence[date] | None = None, tallies: bool = True) -> Rows:
    """A header, then a row for each person, and one for the jobs that are left out."""
    days = table.days if days is None else days
    headings = table.headings if tallies else []

    def cells(shifts: dict[date, list[Shift]], away: frozenset[date] = frozenset()) -> list[str]:
        texts = {day: ", ".join(shift.label for shift in shifts.get(day, ())) for day in days}
        return [texts[day] or (LEAVE if day in away else "") for day in days]

    rows = [["Person", *(day_text(as_day(day)) for day in days), *headings]]
    for person in table.rows(days):
        figures = [tally.text for tally in person.tallies[: len(headings)]] or [""] * len(headings)
        rows.append([person.name, *cells(person.shifts, person.away), *figures])
    return rows
