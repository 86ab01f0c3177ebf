"""The roster as people by days, with what each person does against their limits."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from mms.model.instance import NO_DAY, Flags, Instance, Ints
from mms.model.limits import Measure
from mms.model.lines.days import weekdays
from mms.model.numbers import Exact, Rows, amount_text
from mms.model.result import Result
from mms.model.rules.limits import sizes, usage
from mms.model.rules.wording import job_noun
from mms.model.times import SATURDAY, as_date, as_day, day_text, days_text, moment
from mms.rosters.amounts import measures, minimum_of, tightest
from mms.rosters.days import (
    days_away,
    days_covered,
    kinds_on_offer,
    last_days_worked,
    runs_for_days,
    telling_kinds,
    to_do,
    too_many_jobs_a_day,
)
from mms.rosters.names import shift_names

LEAVE = "leave"
UNFILLED = "(left out)"
MOST_KINDS = 4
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


class Tally(NamedTuple):
    """Times are in hours. Under a limit for a day or a week, the amount is that of the fullest one."""

    amount: Exact
    least: Exact = 0
    most: Exact | None = None

    @property
    def text(self) -> str:
        amount, least, most = (amount_text(round(Fraction(number or 0), 2)) for number in self)
        if self.most is None:
            return f"{amount} of {least}+" if self.least else amount
        return f"{amount} of {least}–{most}" if 0 < self.least < self.most else f"{amount} of {most}"


class Person(NamedTuple):
    name: str
    shifts: dict[date, list[Shift]]  # one of several days stands on each
    away: frozenset[date]
    tallies: list[Tally]


class Roster(NamedTuple):
    days: list[date]
    people: list[Person]
    headings: list[str]
    unfilled: dict[date, list[Shift]]


def roster(result: Result) -> Roster | None:
    """None without an allocation or a dated job to be done, and with too many jobs a day to name."""
    instance, owners = result.instance, result.owners
    covered = days_covered(instance)
    absences = days_away(instance, covered)
    if owners is None or not (days := covered.tolist()) or too_many_jobs_a_day(instance):
        return None
    *held, unfilled = _by_owner_and_day(instance, owners)
    tallies = _tallies(instance, owners)
    people = [
        Person(name, shifts, frozenset(map(as_date, np.compress(away, days))), [column[agent] for _, column in tallies])
        for agent, (name, shifts, away) in enumerate(zip(instance.agents, held, absences, strict=True))
    ]
    ends = [later if later - day <= LONGEST_GAP else day + 1 for day, later in pairwise(days)]
    shown = [as_date(each) for day, end in zip(days, [*ends, days[-1] + 1], strict=True) for each in range(day, end)]
    return Roster(shown, people, [heading for heading, _ in tallies], unfilled)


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
    for shift in dated_shifts(instance):
        for later in range(shift.days):
            held[owners[shift.job]][shift.day + timedelta(later)].append(shift)
    return list(map(dict, held))


def _tallies(instance: Instance, owners: Ints) -> list[tuple[str, list[Tally]]]:
    """Where jobs run for days, a count of weekend shifts would say little, so days and weekends are counted."""
    kinds: dict[str | None, Flags] = {None: instance.of_kind(None)}
    kinds.update(kinds_on_offer(instance).items())
    by_days = bool((runs_for_days(instance) & to_do(instance)).any())
    if by_days and "weekend" not in instance.kinds:
        kinds.pop("weekend", None)
    usual = sorted(
        (kind for kind in telling_kinds(instance) if kind in kinds),
        key=lambda kind: not kind.casefold().startswith(("night", "weekend")),
    )
    wanted = [Measure(), *([Measure("time")] if instance.columns.duration.any() else [])]
    wanted += [Measure(kind=kind) for kind in usual[:MOST_KINDS]]
    tallies = [
        (_heading(instance, measure), _column(instance, owners, measure, kinds[measure.kind]))
        for measure in dict.fromkeys(wanted + measures(instance))
    ]
    return [*tallies, *_days_and_weekends(instance, owners)] if by_days else tallies


def _days_and_weekends(instance: Instance, owners: Ints) -> list[tuple[str, list[Tally]]]:
    """A weekend counts once, whether its Saturday, its Sunday or both are worked."""
    first, last = instance.columns.day, last_days_worked(instance)
    day_counts, weekend_counts = [], []
    for agent in range(len(instance.agents)):
        jobs = np.flatnonzero((owners == agent) & to_do(instance) & (first != NO_DAY))
        days = np.array(list({day for job in jobs for day in range(first[job], last[job] + 1)}), dtype=np.int64)
        mondays = days - weekdays(days)
        day_counts.append(Tally(len(days)))
        weekend_counts.append(Tally(len(np.unique(mondays[weekdays(days) >= SATURDAY]))))
    return [("Days", day_counts), ("Weekends", weekend_counts)]


def _heading(instance: Instance, measure: Measure) -> str:
    what = f"{job_noun(instance, measure.kind)}s" if measure.of == "jobs" else f"{measure.kind or ''} hours".strip()
    if measure.per is not None:
        what = f"most {what} in " + (f"{measure.per} days" if isinstance(measure.per, int) else f"a {measure.per}")
    return what[0].upper() + what[1:]


def _column(instance: Instance, owners: Ints, measure: Measure, jobs: Flags) -> list[Tally]:
    scale, hour = sizes(instance, measure.of)[1], 60 if measure.of == "time" else 1
    used, amounts = usage(instance, owners, measure, jobs), np.zeros(len(instance.agents), dtype=np.int64)
    np.maximum.at(amounts, used.agent, used.amount)
    tallies = []
    for name, amount in zip(instance.agents, amounts.tolist(), strict=True):
        limit = tightest(instance, name, measure)
        most = None if limit is None else Fraction(limit.at_most or 0, hour)
        tallies.append(Tally(Fraction(amount, scale * hour), Fraction(minimum_of(instance, name, measure), hour), most))
    return tallies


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
    for person in table.people:
        rows.append(
            [person.name, *cells(person.shifts, person.away), *(tally.text for tally in person.tallies if tallies)]
        )
    if any(day in table.unfilled for day in days):
        rows.append([UNFILLED, *cells(table.unfilled), *[""] * len(headings)])
    return rows
