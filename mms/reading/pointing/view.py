"""A whole sheet, upright or on its side, so that each arrangement is written for only one of the two.

A *line* is a row of the view and a *place* a column. Both count from 0, and empty rows are not among them.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mms.model.errors import Fault, InputError, Remedy
from mms.reading.files.rows import MOST_CELLS, TOO_MUCH, Row
from mms.reading.ranges import Area, letters, runs, whole_columns, whole_rows
from mms.reading.records import Block, Part


class Span(NamedTuple):
    lines: range
    places: range

    def turned(self) -> "Span":
        return Span(self.places, self.lines)


def lines_of(spans: Iterable[Span]) -> set[int]:
    return {line for span in spans for line in span.lines}


def places_of(spans: Iterable[Span]) -> set[int]:
    return {place for span in spans for place in span.places}


@dataclass(frozen=True)
class View:
    cells: Sequence[Sequence[str]]  # all lines are equally long
    row_numbers: Sequence[int]
    is_turned: bool = False

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "View":
        width = max(len(row.cells) for row in rows)
        if width * len(rows) > MOST_CELLS:
            raise InputError(TOO_MUCH)
        return cls([row.cells + [""] * (width - len(row.cells)) for row in rows], [row.number for row in rows])

    def turned(self) -> "View":
        return View(list(zip(*self.cells, strict=True)), self.row_numbers, not self.is_turned)

    @property
    def lines(self) -> range:
        return range(len(self.cells))

    @property
    def places(self) -> range:
        return range(len(self.cells[0]))

    def at(self, place: int, lines: Iterable[int]) -> list[str]:
        return [self.cells[line][place] for line in lines]

    def span(self, area: Area) -> Span:
        """The part of it that lies in the sheet."""
        rows = range(bisect_left(self.row_numbers, area.rows.start), bisect_left(self.row_numbers, area.rows.stop))
        columns = (self.lines if self.is_turned else self.places)[area.columns.start : area.columns.stop]
        return Span(columns, rows) if self.is_turned else Span(rows, columns)

    def areas(self, lines: Iterable[int], places: Iterable[int]) -> list[Area]:
        rows, columns = map(runs, (places, lines) if self.is_turned else (lines, places))
        numbers = [range(self.row_numbers[run[0]], self.row_numbers[run[-1]] + 1) for run in rows]
        return [Area(own, run) for own in numbers for run in columns]

    def whole_lines(self, lines: Iterable[int]) -> list[Area]:
        return whole_columns(lines) if self.is_turned else whole_rows(self.row_numbers[line] for line in lines)

    def whole_places(self, places: Iterable[int]) -> list[Area]:
        return whole_rows(self.row_numbers[place] for place in places) if self.is_turned else whole_columns(places)

    def block(self, part: Part, lines: Iterable[int], places: Iterable[int]) -> Block:
        rows, columns = (places, lines) if self.is_turned else (lines, places)
        return Block(part, {self.row_numbers[row] for row in rows}, set(columns))

    def row_and_column(self, line: int, place: int) -> tuple[int, int]:
        return (self.row_numbers[place], line) if self.is_turned else (self.row_numbers[line], place)

    def fault(self, line: int, place: int, cause: str, *remedies: Remedy) -> Fault:
        row, column = self.row_and_column(line, place)
        return Fault(cause, row, letters(column), remedies)
