"""Ranges of cells, written as in a spreadsheet: B2, A2:A9, C:E, 4:6, or A2:A for the rest of a column."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from mms.model.errors import InputError
from mms.reading.files.rows import Row

END = 10**8  # of an open range
MOST_RANGES = 1000
_CORNER = r"\$?([A-Z]{1,4})?\$?([1-9]\d{0,6})?"
_RANGE = re.compile(f"{_CORNER}(?:(:){_CORNER})?", re.ASCII)


class Area(NamedTuple):
    """Rows count from 1, and columns from 0."""

    rows: range
    columns: range

    def holds(self, other: "Area") -> bool:
        return all(own.start <= its.start and its.stop <= own.stop for own, its in zip(self, other, strict=True))

    def __str__(self) -> str:
        rows, columns = self
        whole_columns, whole_rows = rows == range(1, END), columns == range(END)
        first = ("" if whole_rows else letters(columns[0])) + ("" if whole_columns else str(rows[0]))
        last = ("" if columns.stop == END else letters(columns[-1])) + ("" if rows.stop == END else str(rows[-1]))
        return first if first == last and not (whole_columns or whole_rows) else f"{first}:{last}"


def letters(column: int) -> str:
    before, own = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + own)


def _column(name: str) -> int:
    return (_column(name[:-1]) + 1 if name[:-1] else 0) * 26 + ord(name[-1]) - ord("A")


def _between(first: int | None, last: int | None, start: int) -> range:
    ends = sorted((start if first is None else first, END - 1 if last is None else last))
    return range(ends[0], ends[1] + 1)


def areas(text: str | None) -> list[Area]:
    """Several are parted by commas."""
    found = []
    for piece in filter(None, re.split(r"[,;\s]+", re.sub(" *: *", ":", text or ""))):
        match = _RANGE.fullmatch(piece.upper())
        if not match or not (match[1] or match[2]) or (match[3] and not (match[4] or match[5])):
            raise InputError(f"'{piece[:40]}' is not a range of cells. Write it like A2:A9, C:E or 4:6.")
        left, top, right, bottom = match[1], match[2], *(match.group(4, 5) if match[3] else match.group(1, 2))
        rows = _between(int(top) if top else None, int(bottom) if bottom else None, 1)
        found.append(Area(rows, _between(_column(left) if left else None, _column(right) if right else None, 0)))
    if len(found) > MOST_RANGES:
        raise InputError(f"At most {MOST_RANGES:,} ranges can be given at once.")
    return found


def ranges_text(found: Iterable[Area]) -> str:
    return ",".join(map(str, found))


def runs(numbers: Iterable[int]) -> list[range]:
    """Neighbours, joined."""
    groups = (list(group) for _, group in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]))
    return [range(group[0][1], group[-1][1] + 1) for group in groups]


def whole_rows(numbers: Iterable[int]) -> list[Area]:
    return [Area(run, range(END)) for run in runs(numbers)]


def whole_columns(columns: Iterable[int]) -> list[Area]:
    return [Area(range(1, END), run) for run in runs(columns)]


def without(rows: Iterator[Row], ignored: list[Area]) -> Iterator[Row]:
    """The other cells keep their places."""
    for number, cells in rows:
        for area in (area for area in ignored if number in area.rows):
            hidden = slice(area.columns.start, area.columns.stop)
            cells[hidden] = [""] * len(cells[hidden])
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)
