"""People who list days: a form's answers with several days in one cell, or a list of leave with first and last days."""

import re
from dataclasses import replace
from typing import NamedTuple

from mms.model.errors import Fault, InputError, Remedy
from mms.model.size_limits import check_size
from mms.reading.cells.days import ORDER_REMEDIES, DoubtfulOrderError, date_of, days_of, parse_when
from mms.reading.cells.lists import (
    FIRST_CHOICE,
    FIRST_DAY,
    LAST_DAY,
    LATER_CHOICE,
    LONGEST_SPAN,
    NOTHING,
    RULING_OUT,
    choice_in,
    items_in,
    mark_for,
    span_ends,
    span_whens,
)
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import looks_numeric
from mms.reading.files.rows import Row
from mms.reading.layouts import people
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.records import Table
from mms.reading.words import folded, guard_heading, is_note, limit_label, role_of

NO_JOBS = Fault(
    "This sheet says when people cannot work, but not which jobs there are. Give it as the availability "
    "(availability=, --availability) of a table of the days or shifts.",
    remedies=(
        Remedy("Every day from its first to its last is a job", {"gaps": "fill"}),
        Remedy("Only Monday to Friday", {"gaps": "weekdays"}),
    ),
)
_OFFERING = {"can", "listed", FIRST_CHOICE, LATER_CHOICE}  # marks that show which jobs there are


class Entry(NamedTuple):
    row: Row
    column: int
    mark: str
    first: str
    last: str = ""


def day_lists(sheet: Sheet) -> Table | None:
    header = sheet.header
    name, stamp = people.name_column(header), people.stamp_column(header)
    if sheet.is_described or name is None:
        return None
    span, asked = _span_columns(sheet), _questions(sheet, name, stamp)
    if not (span or asked) or (sheet.days is None and not _is_plainly_a_list(sheet, span, asked)):
        return None
    rows = sheet.rows_below(sheet.header_place)
    if nameless := [row for row in rows if not row.cells[name]]:
        raise InputError([Fault("the name is blank", row.number, header.cells[name]) for row in nameless])
    if stamp is not None and not span:
        rows = people.latest_answers(rows, name, stamp, sheet.notices)
    if span:
        mark = mark_for(" ".join(header.cells)) or "cannot"
        entries = [
            Entry(row, span[0], mark, row.cells[span[0]], row.cells[span[1]]) for row in rows if row.cells[span[0]]
        ]
    else:
        entries = [
            Entry(row, column, mark, *span_ends(item))
            for column, mark in asked.items()
            for row in rows
            for item in items_in(row.cells[column])
        ]
    is_alone = sheet.days is None and sheet.options.gaps is None and "listed" not in sheet.options.marks
    if is_alone and not _OFFERING & {entry.mark for entry in entries}:
        raise InputError([NO_JOBS])
    table = _table(sheet, rows, name, entries)
    table.blocks = people.list_blocks(header, [name], list(span or asked))
    return table


def _is_plainly_a_list(sheet: Sheet, span: tuple[int, int] | None, asked: dict[int, str]) -> bool:
    """Unless it is given as availability, a sheet of names and days may be a table of jobs, or a log."""
    if people.has_numbers(sheet) or any(role_of(cell) == "job" for cell in sheet.header.cells[:WIDE]):
        return False
    if span:
        return all(parse_when(cell).start is None for cell in sheet.column(span[0]))
    dated = [index for index in asked if any(parse_when(cell).is_day for cell in sheet.column(index))]
    return people.stamp_column(sheet.header) is not None or any(asked[index] != "listed" for index in dated)


def _span_columns(sheet: Sheet) -> tuple[int, int] | None:
    def find(pattern: re.Pattern[str]) -> int | None:
        headed = (index for index, cell in enumerate(sheet.header.cells[:WIDE]) if pattern.fullmatch(folded(cell)))
        return next((index for index in headed if any(parse_when(cell).is_day for cell in sheet.column(index))), None)

    first, last = find(FIRST_DAY), find(LAST_DAY)
    return None if first is None or last is None else (first, last)


def _questions(sheet: Sheet, name: int, stamp: int | None) -> dict[int, str]:
    """The columns that list days or jobs, each with its mark. Those that rule a day out come last, and so prevail."""
    asked, are_ranked = {}, sheet.days is None and "listed" not in sheet.options.marks
    for index, header in enumerate(sheet.header.cells[:WIDE]):
        cells = [cell for cell in sheet.column(index) if folded(cell) not in NOTHING]
        if index in (name, stamp) or limit_label(header) or looks_numeric(cells) or "[" in header:
            continue
        if 2 * sum(sense_of(cell) is not None for cell in cells) > len(cells) or (
            is_note(header) and not mark_for(header)
        ):
            continue
        dated = role_of(header) not in ("start", "end") and 2 * sum(parse_when(cell).is_day for cell in cells) > len(
            cells
        )
        if mark := (are_ranked and choice_in(header)) or mark_for(header) or ("listed" if dated else None):
            asked[index] = mark
    return dict(sorted(asked.items(), key=lambda item: item[1] == RULING_OUT))


def _slots(sheet: Sheet, entries: list[Entry]) -> list[list[str]]:
    """What each entry lists, with dates in one spelling."""

    def fault(entry: Entry, cause: str) -> Fault:
        return Fault(cause, entry.row.number, sheet.header.cells[entry.column])

    whens = [when for entry in entries for when in span_whens(entry.first, entry.last)]
    try:
        days = days_of(whens, sheet.clues(sheet.header.number))
    except DoubtfulOrderError as error:
        entry = entries[error.index // 2]
        doubt = fault(entry, f"'{entry.first}' could be day/month or month/day")
        raise InputError([replace(doubt, remedies=ORDER_REMEDIES)]) from None
    slots, faults = [], []
    for entry, when, first, last in zip(entries, whens[::2], days[::2], days[1::2], strict=True):
        if when.is_day and re.search(r"\d", when.label):
            faults.append(fault(entry, f"'{entry.first[:60]}' is more than one day. Put commas between the days"))
        elif first is not None and last is not None and 0 <= last - first <= LONGEST_SPAN:
            rest = f" {when.hours} {when.label}" if not entry.last else ""
            slots.append([" ".join(f"{date_of(day)}{rest}".split()) for day in range(first, last + 1)])
        elif entry.last:
            faults.append(fault(entry, f"'{entry.first}' to '{entry.last}' is not a span of days"))
        elif when.is_day and when.year:
            faults.append(fault(entry, f"'{entry.first}' is not a date"))
        else:
            slots.append([entry.first])
    if faults:
        raise InputError(faults)
    return slots


def _table(sheet: Sheet, rows: list[Row], name: int, entries: list[Entry]) -> Table:
    by_name: dict[str, Row] = {}
    for row in rows:
        by_name.setdefault(folded(row.cells[name]), row)
    firsts = list(by_name.values())
    places = {person: place for place, person in enumerate(by_name)}
    marks: dict[str, list[str]] = {}
    for entry, slots in zip(entries, _slots(sheet, entries), strict=True):
        for slot in slots:
            marks.setdefault(slot, [""] * len(firsts))[places[folded(entry.row.cells[name])]] = entry.mark
        check_size(len(firsts), len(marks))
    lines = sorted(marks.items(), key=lambda item: item[0] if parse_when(item[0]).year else "")
    for column, label in enumerate(sheet.header.cells):
        if limit_label(label):
            lines.append((label, [row.cells[column] for row in firsts]))
    names = [row.cells[name] for row in firsts]
    records = [Row(number, [slot, *cells]) for number, (slot, cells) in enumerate(lines, 2)]
    source_rows = [sheet.header.number, *(row.number for row in firsts)]
    headers = ["job", *map(guard_heading, names)]
    return Table(headers, records, "agents", sheet.header.number, source_rows, names, only_lists=True)
