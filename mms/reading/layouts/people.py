"""What the layouts with a row for each person share."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain

from mms.model.numbers import listed
from mms.model.times import TimeStyle
from mms.reading.cells.headings import LONGEST_NAME
from mms.reading.cells.marks import CANNOT, Sense, sense_of
from mms.reading.cells.moments import MomentReader, date_order
from mms.reading.cells.numbers import is_number, looks_numeric
from mms.reading.files.rows import Row
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.ranges import END
from mms.reading.records import Block, Part
from mms.reading.words import (
    folded,
    heads_names,
    is_identifier,
    is_tally,
    limit_label,
    role_of,
    rule_of,
    unguard_heading,
)

_STAMP = re.compile(
    r"time ?stamp|submitted( at| on)?|submission (date|time)|completion time|zeitstempel|horodateur|"
    r"tidsmerke|tidsstämpel|tijdstempel|marca temporal|carimbo de data/hora|informazioni cronologiche|タイムスタンプ"
)


def name_column(header: Row) -> int | None:
    return next((index for index, cell in enumerate(header.cells[:WIDE]) if heads_names(cell)), None)


def stamp_column(header: Row) -> int | None:
    """When each answer to a form was sent."""
    return next((index for index, cell in enumerate(header.cells[:WIDE]) if _STAMP.fullmatch(folded(cell))), None)


def has_numbers(sheet: Sheet) -> bool:
    """Whether some column could be an agent's values, which would make the sheet a plain table."""
    return any(
        not (is_identifier(header) or limit_label(header) or is_tally(header))
        and looks_numeric(sheet.column(index))
        and not any(map(sense_of, sheet.column(index)))
        for index, header in enumerate(sheet.header.cells[:WIDE])
    )


def _in_time_order(rows: list[Row], column: int, order: str | None) -> list[Row]:
    moments = MomentReader(order, zone=None)
    stamps = [moments.stamp(row.cells[column]) for row in rows]
    times = TimeStyle("date", offset=next((stamp.offset for stamp in stamps if stamp.offset is not None), 0))
    return sorted(rows, key=lambda row: times.on_timeline(moments.stamp(row.cells[column])))


def latest_answers(rows: list[Row], name: int, stamp: int | None, notices: list[str]) -> list[Row]:
    """Each person's last answer: by its time where that is clear, and otherwise by its place."""
    in_order = rows
    if stamp is not None:
        order, doubtful = date_order(row.cells[stamp] for row in rows)
        with suppress(ValueError):
            in_order = rows if doubtful else _in_time_order(rows, stamp, order)
    latest = {folded(row.cells[name]): row for row in in_order}
    again = [latest[folded(row.cells[name])].cells[name] for row in rows if latest[folded(row.cells[name])] is not row]
    if again:
        notices.append(f"{listed(list(dict.fromkeys(again)))} answered more than once. The later answer holds.")
    return [latest[key] for key in dict.fromkeys(folded(row.cells[name]) for row in rows)]


def without_footers(rows: list[Row], name: int, notices: list[str]) -> list[Row]:
    """Tallies and legends stand among the names, but are nobody."""
    kept: list[Row] = []
    for row in rows:
        label = row.cells[name]
        if kept and row.filled == 1 and folded(label) in ("comments", "notes", "legend", "key"):
            notices.append(f"The notes from row {row.number} on were skipped.")
            break
        legend = row.filled == 1 and (not label or re.search("[=:]", label) or len(label.split()) > LONGEST_NAME)
        if legend or is_tally(label) or _counts_the_rest(row, rows, name):
            notices.append(f"Row {row.number} is {'a note' if legend else 'a tally'}, so it was skipped.")
        else:
            kept.append(row)
    return kept


def _counts_the_rest(row: Row, rows: list[Row], name: int) -> bool:
    """A tally in any language: under each job, how many have a mark, or say yes."""
    if row is not rows[-1]:
        return False
    numbers = {column: int(cell) for column, cell in enumerate(row.cells[:WIDE]) if cell.isdecimal() and len(cell) < 4}
    if len(numbers) < 2 or rule_of(row.cells[name]) or role_of(row.cells[name]):
        return False
    above = {column: [other.cells[column] for other in rows[:-1] if other.cells[column]] for column in numbers}
    if any(map(is_number, chain(*above.values()))):
        return False
    tests: tuple[Callable[[str], bool], ...] = (
        bool,
        lambda cell: sense_of(cell) is Sense.FREE,
        lambda cell: sense_of(cell) not in CANNOT,
    )
    return any(all(sum(map(test, above[column])) == count for column, count in numbers.items()) for test in tests)


def people_among(rows: list[Row], name: int) -> list[str]:
    """Rows such as 'Needed' or 'Duration' describe the jobs instead."""
    labels = (row.cells[name] for row in rows)
    return [unguard_heading(label) for label in labels if label and not role_of(label) and not rule_of(label)]


def only(row: Row, name: int, columns: list[int]) -> Row:
    """The name first, and blanks outside the columns, so that each keeps its number for messages."""
    wanted = set(columns)
    cells = [cell if index in wanted else "" for index, cell in enumerate(row.cells)]
    return Row(row.number, [row.cells[name], *cells[1:]])


def list_blocks(header: Row, names: list[int], jobs: list[int], marks: Sequence[int] = ()) -> list[Block]:
    """Where the parts of a sheet stand if each has its columns."""
    limits = [index for index, cell in enumerate(header.cells[:WIDE]) if limit_label(cell) and not marks]
    parts = {Part.PEOPLE: names, Part.JOBS: jobs, Part.MARKS: marks, Part.LIMITS: limits}
    return [Block(part, range(header.number, END), columns) for part, columns in parts.items()]
