"""People who list days: a form's answers with several days in one cell, or a list of leave with first and last days."""

import re
from dataclasses import replace
from typing import NamedTuple

from mms.model.errors import Fault, InputError
from mms.model.size_limits import check_size
from mms.reading.cells.days import ORDER_REMEDIES, DoubtfulOrderError, When, date_of, days_of, parse_when
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import looks_numeric
from mms.reading.files.rows import Row
from mms.reading.layouts import people
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.records import Table
from mms.reading.words import folded, guard_heading, is_note, limit_label, role_of

# The mark that a listed day gets, by the first pattern that the question matches.
QUESTIONS = (
    ("prefer not", r"(rather|prefer)( to)? not|avoid"),
    ("cannot", r"cannot|can['’]?t|\bnot\b|unavailab|unable|away|leave|\boff\b|holiday|vacation|absen|nicht|urlaub"),
    ("maybe", r"maybe|if need"),
    ("prefer", r"prefer|would (you )?like|wish"),
    ("can", r"\bcan\b|availab|\bable\b"),
)
_FIRST_DAY = re.compile(r"(leave )?(from|start|start date|first day|von)")
_LAST_DAY = re.compile(r"(leave )?(to|until|till|end|end date|last day|bis)")
_SPAN = re.compile(r"(.+?)(?: (?:-|to|until|till|through|bis) | ?[–—] ?)(.+)|([^-]+)-([^-]+)")
_SEPARATOR = re.compile(
    r"[,;|\n&]| and |(?<=[/.-]\d\d) +(?=\d{1,4}[-/.]\d\d?[-/.]\d)|(?<=\d{4}) +(?=\d\d?[-/.]\d\d?[-/.]\d)"
)
_NOTHING = ("", "none", "no", "-", "n/a", "nothing", "keine")
LONGEST_SPAN = 400  # days
NO_JOBS = Fault(
    "This sheet says when people cannot work, but not which jobs there are. Give it as the availability "
    "(availability=, --availability) of a table of the days or shifts."
)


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
        mark = _mark_for(" ".join(header.cells)) or "cannot"
        entries = [
            Entry(row, span[0], mark, row.cells[span[0]], row.cells[span[1]]) for row in rows if row.cells[span[0]]
        ]
    else:
        entries = [
            Entry(row, column, mark, *_ends(item))
            for column, mark in asked.items()
            for row in rows
            for item in _items(row.cells[column])
        ]
    if sheet.days is None and not {"can", "listed"} & {entry.mark for entry in entries}:
        raise InputError([NO_JOBS])
    return _table(sheet, rows, name, entries)


def _is_plainly_a_list(sheet: Sheet, span: tuple[int, int] | None, asked: dict[int, str]) -> bool:
    """Unless it is given as availability, a sheet of names and days may be a table of jobs, or a log."""
    if people.has_numbers(sheet) or any(role_of(cell) == "job" for cell in sheet.header.cells[:WIDE]):
        return False
    if span:
        return all(parse_when(cell).start is None for cell in sheet.column(span[0]))
    dated = [index for index in asked if any(parse_when(cell).is_day for cell in sheet.column(index))]
    return people.stamp_column(sheet.header) is not None or any(asked[index] != "listed" for index in dated)


def _mark_for(question: str) -> str | None:
    return next((mark for mark, pattern in QUESTIONS if re.search(pattern, folded(question))), None)


def _span_columns(sheet: Sheet) -> tuple[int, int] | None:
    def find(pattern: re.Pattern[str]) -> int | None:
        headed = (index for index, cell in enumerate(sheet.header.cells[:WIDE]) if pattern.fullmatch(folded(cell)))
        return next((index for index in headed if any(parse_when(cell).is_day for cell in sheet.column(index))), None)

    first, last = find(_FIRST_DAY), find(_LAST_DAY)
    return None if first is None or last is None else (first, last)


def _questions(sheet: Sheet, name: int, stamp: int | None) -> dict[int, str]:
    """The columns that list days or jobs, each with its mark. Those that rule a day out come last, and so prevail."""
    asked = {}
    for index, header in enumerate(sheet.header.cells[:WIDE]):
        cells = [cell for cell in sheet.column(index) if folded(cell) not in _NOTHING]
        if index in (name, stamp) or limit_label(header) or looks_numeric(cells) or "[" in header:
            continue
        if 2 * sum(sense_of(cell) is not None for cell in cells) > len(cells) or (
            is_note(header) and not _mark_for(header)
        ):
            continue
        dated = role_of(header) not in ("start", "end") and 2 * sum(parse_when(cell).is_day for cell in cells) > len(
            cells
        )
        if mark := _mark_for(header) or ("listed" if dated else None):
            asked[index] = mark
    return dict(sorted(asked.items(), key=lambda item: item[1] == "cannot"))


def _items(cell: str) -> list[str]:
    """The commas in 'Tue, March 23, 2027' part no days, and in '3, 4 and 9 May' all share the month."""
    items: list[str] = []
    for piece in (piece.strip() for piece in _SEPARATOR.split(cell)):
        when, before = parse_when(piece), parse_when(items[-1]) if items else When()
        ends_a_date = before.is_day and not before.year and re.match(r"\d{4}\b(?![-/.]\d)", piece)
        follows_its_weekday = items and when.is_day and when.weekday is None and _is_bare_weekday(items[-1].split()[-1])
        if ends_a_date or follows_its_weekday:
            items[-1] += f", {piece}"
        elif folded(piece) not in _NOTHING:
            items.append(piece)
    month = ""
    for index in reversed(range(len(items))):
        if items[index].isdecimal() and len(items[index]) < 3:
            items[index] += month
        else:
            named = re.fullmatch(r"\d\d?\.?( [^\W\d].*)", items[index])
            month = named[1] if named else ""
    return items


def _is_bare_weekday(text: str) -> bool:
    return parse_when(text).is_weekday and not text.lower().endswith("days")


def _ends(item: str) -> tuple[str, str]:
    """'28/3 - 30/3', '28-30 March' and 'March 28-30' are spans; '28 March 8:00-16:00' is not."""
    match = _SPAN.fullmatch(item)
    if match and ":" not in item:
        first, last = filter(None, match.groups())
        one, other = parse_when(first), parse_when(last)
        if one.day and other.day and (one.month or other.month) and not (one.label or other.label):
            return first, last
    return item, ""


def _whens(entry: Entry) -> tuple[When, When]:
    first, last = parse_when(entry.first), parse_when(entry.last or entry.first)
    if first.month is None:
        first = first._replace(month=last.month, year=last.year)
    return first, last if last.month is not None else last._replace(month=first.month, year=first.year)


def _slots(sheet: Sheet, entries: list[Entry]) -> list[list[str]]:
    """What each entry lists, with dates in one spelling."""

    def fault(entry: Entry, cause: str) -> Fault:
        return Fault(cause, entry.row.number, sheet.header.cells[entry.column])

    whens = [when for entry in entries for when in _whens(entry)]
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
