"""The days that nobody listed, in a sheet where people only list some."""

import math
from itertools import pairwise

from mms.model.errors import InputError
from mms.model.size_limits import MAX_JOBS
from mms.model.times import SATURDAY
from mms.reading.cells.days import Clues, date_of, days_of, parse_when, weekday_of
from mms.reading.files.rows import Row
from mms.reading.records import Table

WEEK = 7


def _days(table: Table) -> list[int | None]:
    whens = [parse_when(record.cells[0]) for record in table.records]
    return [days_of([when], Clues("dmy"))[0] if when.year else None for when in whens]


def missing_days(table: Table) -> list[int]:
    """Between the first and the last. If all are whole weeks apart, only on that weekday."""
    days = sorted({day for day in _days(table) if day is not None})
    if len(days) < 2:
        return []
    weekly = math.gcd(*(later - earlier for earlier, later in pairwise(days))) % WEEK == 0 and len(days) > 2
    return sorted(set(range(days[0], days[-1], WEEK if weekly else 1)) - set(days))


def fill_gaps(table: Table, choice: str | None) -> None:
    """A day that is added gets the hours and shifts that the others have."""
    wanted = missing_days(table) if choice in ("fill", "weekdays") else []
    wanted = [day for day in wanted if choice == "fill" or weekday_of(day) < SATURDAY]
    dated = [record for record, day in zip(table.records, _days(table), strict=True) if day is not None]
    about = len(table.headers) - len(table.agents)
    shifts = dict.fromkeys((record.cells[0][len("2027-03-15") :], *record.cells[1:about]) for record in dated)
    if len(wanted) * len(shifts) > MAX_JOBS:
        raise InputError(f"With the days between, the table is past the limit of {MAX_JOBS:,} jobs.")
    if wanted:
        table.records += [
            Row(0, [f"{date_of(day)}{hours}", *shift, *[""] * len(table.agents)])
            for day in wanted
            for hours, *shift in shifts
        ]
        table.records.sort(key=lambda record: record.cells[0][: len("2027-03-15")])
    if choice == "weekdays":
        pairs = zip(table.records, _days(table), strict=True)
        table.records = [record for record, day in pairs if day is None or weekday_of(day) < SATURDAY]
    if dated:
        _spread_weekdays(table, about)


def _spread_weekdays(table: Table, about: int) -> None:
    """Beside dates, 'Mondays' is no job. It speaks for each Monday of which the person says nothing else."""
    days = _days(table)
    weekly = {
        index: when.weekday
        for index, record in enumerate(table.records)
        if (when := parse_when(record.cells[0])).is_weekday and when.day is None and when.start is None
    }
    table.has_weekdays_too = bool(weekly)
    for index, weekday in weekly.items():
        said = table.records[index].cells
        for record, day in zip(table.records, days, strict=True):
            if day is not None and weekday_of(day) == weekday:
                record.cells[about:] = [
                    own or usual for own, usual in zip(record.cells[about:], said[about:], strict=True)
                ]
    table.records = [record for index, record in enumerate(table.records) if index not in weekly]
