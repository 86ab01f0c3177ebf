"""A finished roster or a log: who has, or had, which shift."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from mms.model.errors import InputError
from mms.model.times import DAY
from mms.reading.cells.days import ORDER_REMEDIES, DoubtfulOrderError, When, days_of, parse_when
from mms.reading.cells.headings import is_shift
from mms.reading.cells.marks import CANNOT, Sense, sense_of
from mms.reading.cells.moments import is_serial, serial_text
from mms.reading.cells.numbers import written
from mms.reading.files.rows import Row
from mms.reading.layouts.people import stamp_column
from mms.reading.records import Table
from mms.reading.second.matching import Slot
from mms.reading.words import folded, heads_names, is_identifier, is_note, is_tally, role_of, unguard

_HOLDER = re.compile(r"on[ -]?call|on duty|done by|assigned|owner")


class Duty(NamedTuple):
    slot: Slot
    person: str
    row: Row
    column: int


class _Cell(NamedTuple):
    """Where a duty stands in the sheet."""

    record: int
    column: int
    person: str
    shift: str


class _Roster(NamedTuple):
    table: Table
    about: list[int]  # the columns that say which job a record is
    others: list[int]
    people: list[str]  # if known

    def filled(self, column: int) -> list[tuple[int, str]]:
        return [(index, row.cells[column]) for index, row in enumerate(self.table.records) if row.cells[column]]

    def is_person(self, name: str) -> bool:
        return folded(name) in map(folded, self.people)


def _is_name(text: str) -> bool:
    return not (sense_of(text) or written(text) or is_shift(text)) and len(text) < 200 and any(map(str.isalpha, text))


def _is_off(cell: str) -> bool:
    """A sign such as (/), or U for leave."""
    return cell == "U" or not any(map(str.isalnum, cell))


def _split(cell: str, roster: _Roster) -> list[str]:
    if roster.is_person(cell):
        return [cell]
    return [name.strip() for name in re.split(r"[|,;/&+\n]| and ", cell) if name.strip()]


def _a_column_of_people(roster: _Roster) -> list[_Cell]:
    """A log: each row has a job or a day, and who had it."""
    headers = roster.table.headers
    holders = [
        index for index in roster.others if heads_names(headers[index]) or _HOLDER.fullmatch(folded(headers[index]))
    ]
    cells = roster.filled(holders[0]) if len(holders) == 1 else []
    if 2 * sum(_is_name(cell) or roster.is_person(cell) for _, cell in cells) <= len(cells):
        return []
    return [_Cell(record, holders[0], name, "") for record, cell in cells for name in _split(unguard(cell), roster)]


def _shifts_in_the_cells(roster: _Roster) -> list[_Cell]:
    """A column for each person. Where the people are known, a tick is a duty too."""
    labels = roster.table.labels
    columns = [
        index
        for index in roster.others
        if roster.is_person(labels[index]) or not (roster.people or is_shift(labels[index]))
    ]
    cells = [(record, column, cell) for column in columns for record, cell in roster.filled(column)]
    cells = [entry for entry in cells if sense_of(entry[2]) or not _is_off(entry[2])]
    nights = not any(sense_of(cell) is Sense.FREE for _, _, cell in cells)  # or N is the opposite of Y
    cells = [
        entry
        for entry in cells
        if (sense_of(entry[2]) not in CANNOT and entry[2] != "0") or (nights and entry[2] in "Nn")
    ]
    codes = [cell for _, _, cell in cells if is_shift(cell)]
    if not roster.people and (2 * len(codes) <= len(cells) or {folded(code) for code in codes} == {"n"}):
        return []
    ticks = {cell for _, _, cell in cells if cell == "1" or sense_of(cell) in (Sense.FREE, Sense.TICK)}
    return [_Cell(record, column, labels[column], "" if cell in ticks else cell) for record, column, cell in cells]


def _names_in_the_cells(roster: _Roster) -> list[_Cell]:
    """A column for each shift or post."""
    labels = roster.table.labels
    found = [
        _Cell(record, column, name, labels[column] if roster.table.headers[column] else "")
        for column in roster.others
        for record, cell in roster.filled(column)
        if sense_of(cell) not in CANNOT or roster.is_person(cell)
        for name in _split(unguard(cell), roster)
    ]
    if roster.people:
        columns = {cell.column for cell in found if roster.is_person(cell.person)}
        return [cell for cell in found if cell.column in columns or (columns and is_shift(labels[cell.column]))]
    names, columns = {folded(cell.person) for cell in found}, {cell.column for cell in found}
    once_a_day = len({(cell.record, folded(cell.person)) for cell in found}) > 0.9 * len(found)
    full = len(found) > 0.8 * len(columns) * len(roster.table.records) and 2 < len(names) < len(found)
    likely = any(is_shift(labels[column]) and len(labels[column]) > 1 for column in columns) or (once_a_day and full)
    return found if likely and all(_is_name(cell.person) for cell in found) else []


FINDERS: tuple[Callable[[_Roster], list[_Cell]], ...] = (_a_column_of_people, _shifts_in_the_cells, _names_in_the_cells)


def _roster(table: Table, people: list[str]) -> _Roster:
    def says_when(index: int) -> bool:
        cells = [cell for row in table.records[:50] if (cell := row.cells[index])]
        whens = [parse_when(cell) for cell in cells]
        if role_of(table.headers[index]) in ("job", "date", "start", "end") or (
            not index and not heads_names(table.headers[0])
        ):
            return True
        timed = folded(table.headers[index]) in ("time", "hours") and any(when.start is not None for when in whens)
        return timed or 2 * sum(when.is_day or when.is_weekday for when in whens) > len(whens)

    columns = range(table.own_columns)
    about = [index for index in columns if says_when(index)]
    others = [
        index
        for index in columns
        if index not in about and not is_note(table.headers[index]) and not is_tally(table.headers[index])
    ]
    return _Roster(table, about, others, people)


def _has_each_person_once(roster: _Roster) -> bool:
    names = [cell.person for cell in _a_column_of_people(roster)]
    return len(set(names)) == len(names) > 0


def is_finished_roster(table: Table) -> bool:
    """For a table that gives no instance."""
    roster = _roster(table, [])
    if stamp_column(Row(0, table.headers)) is not None and any("?" in heading for heading in table.headers):
        return False  # a form's answers
    if table.shape == "long":  # values that lack some rows, unless each job has exactly one
        keys = [tuple(row.cells[index] for index in roster.about) for row in table.records]
        dated = any(parse_when(cell).is_day for cell in keys[0]) if keys else False
        return len(set(keys)) == len(keys) > 2 and bool(_a_column_of_people(roster)) and (dated or len(keys) > 3)
    if all(is_identifier(table.headers[index]) for index in roster.about) and _has_each_person_once(roster):
        return False  # a list of the staff
    has_values = table.roles.count("agent") > 1 and all(written(table.cell(row, "agent")) for row in table.records[:5])
    return not has_values and bool(roster.about) and any(find(roster) for find in FINDERS)


def duties_in(table: Table, people: list[str]) -> list[Duty]:
    """Empty if the table is no roster. Names are as the sheet spells them."""
    roster = _roster(table, people)
    cells = next(filter(None, (find(roster) for find in FINDERS)), []) if roster.about else []
    slots = list(_slots(roster)) if cells else []
    duties = []
    for record, column, person, shift in cells:
        slot, when = slots[record], parse_when(shift)
        slot = slot._replace(
            name=f"{slot.name} {shift}".strip(),
            shift=f"{slot.shift} {shift if when.start is None else when.label}".strip(),
        )
        slot = slot if when.start is None else slot._replace(start=when.start, end=when.end)
        duties.append(Duty(slot, person, table.records[record], column))
    return duties


def _slots(roster: _Roster) -> Iterator[Slot]:
    table = roster.table
    roles = {index: role_of(table.headers[index]) for index in roster.about}
    names, whens = [], []
    above = When()
    for row in table.records:
        cells = {
            index: serial_text(cell) if is_serial(cell := row.cells[index]) else unguard(cell) for index in roster.about
        }
        when = When()
        for index, cell in cells.items():
            part = parse_when(cell)
            when = when._replace(end=part.start) if roles[index] == "end" else when.under(part)
        if when.day is None and "date" in roles.values():  # written only beside the day's first shift
            when = when.under(above._replace(start=None, end=None, label=""))
        jobs = [cell for index, cell in cells.items() if roles[index] == "job"]
        names.append(" ".join(jobs or [cell for index, cell in cells.items() if roles[index] != "end" and cell]))
        whens.append(above := when)
    try:
        days = days_of(whens, table.clues)
    except DoubtfulOrderError as error:
        cause = "this date could be day/month or month/day"
        raise InputError([table.fault(table.records[error.index], roster.about[0], cause, *ORDER_REMEDIES)]) from None
    for name, when, day in zip(names, whens, days, strict=True):
        end = when.end if when.end is None or when.start is None or when.end > when.start else when.end + DAY
        yield Slot(name, day, when.start, end, when.label)
