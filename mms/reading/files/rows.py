"""Rows of text cells, read lazily so that an oversized file is refused early."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mms.model.errors import InputError
from mms.model.size_limits import MAX_VALUES
from mms.reading.words import tidy

SPARE_ROWS = 120  # titles, units and totals
MOST_LINES = MAX_VALUES + 10_000
MOST_CELLS = 5 * MAX_VALUES
TOO_MUCH = f"The file has more rows or cells than a table within the limit of {MAX_VALUES:,} values needs."


class Row(NamedTuple):
    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


class Place(NamedTuple):
    row: int
    column: int  # an index into the row's cells
    name: str  # as in C2


@dataclass
class Grid:
    rows: Iterator[Row]  # without empty ones, and without empty cells at their ends
    delimiter: str | None = None
    sheets: list[str] = field(default_factory=list)
    has_hidden: bool = False
    unstored: list[Place] = field(default_factory=list)  # formulas without a value; grows as the rows are read
    agents: list[str] = field(default_factory=list)  # where the source itself says who they are


def _is_tidy(cells: list[str]) -> bool:
    """A quick way past the usual row, which has no space at all."""
    text = "".join(cells)
    return text.isascii() and text.isprintable() and " " not in text


def filled_rows(records: Iterable[list[str]]) -> Iterator[Row]:
    seen = 0
    for number, cells in enumerate(records, 1):
        seen += len(cells)
        if number > MOST_LINES or seen > MOST_CELLS:
            raise InputError(TOO_MUCH)
        if not any(cells):
            continue
        if not _is_tidy(cells):
            cells = [cell if type(cell) is not str else tidy(cell) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)
