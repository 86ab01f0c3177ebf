"""What the checks work from, and what they find."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mms.model.errors import Fault, Remedy
from mms.model.numbers import listed
from mms.reading.cells.headings import is_time
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import is_number
from mms.reading.cells.sorts import of_other_numbers
from mms.reading.files.rows import Row
from mms.reading.layouts.sheet import WIDE
from mms.reading.options import ReadOptions
from mms.reading.ranges import Area, areas, ranges_text, whole_columns, whole_rows
from mms.reading.records import Part, Table
from mms.reading.showing import parts_of
from mms.reading.words import mark_key

SAMPLE = 200  # records
TICKS = 0.75  # values would seldom have more ones and zeros than this
Line = Sequence[tuple[str, Part]]


class Doubt(NamedTuple):
    fault: Fault
    of_the_whole: bool = False  # the sheet may be laid out otherwise, and not just have an odd row or column
    is_named_later: bool = False  # if no other reading stands, reading this one names the fault and its place
    as_it_is: Remedy | None = None  # keeps this reading, and is offered beside the questions about another


@dataclass
class Checked:
    table: Table
    head: list[Row]  # of the sheet
    options: ReadOptions
    is_second: bool = False  # it says who is available for the jobs of another

    @cached_property
    def people(self) -> dict[int, list[str]]:
        """Each person's column, with its first cells."""
        return {column: self.cells(column) for column in self.table.columns("agent")}

    @cached_property
    def guessed(self) -> list[int]:
        """The people whom the user has not confirmed."""
        table = self.table
        is_literal = self.options.people_at or self.options.agents
        return [
            column
            for column in self.people
            if not (is_literal or table.labels[column] in self.options.roles)
            and not (table.shape != "agents" and table.headers[column].startswith("'"))
        ]

    @cached_property
    def words(self) -> set[str]:
        return {cell for cells in self.people.values() for cell in set(cells) if cell and not is_number(cell)}

    @cached_property
    def are_times(self) -> bool:
        return self.table.is_calendar or 2 * sum(map(is_time, self.job_names[:SAMPLE])) > len(self.job_names[:SAMPLE])

    @cached_property
    def are_mostly_ticks(self) -> bool:
        cells = [cell for own in self.people.values() for cell in own if cell]
        return not self.table.is_own_format and sum(cell in ("0", "1") for cell in cells) > TICKS * len(cells)

    @cached_property
    def numbers_among_marks(self) -> list[int]:
        return of_other_numbers(self.people, self.are_times)

    @cached_property
    def job_names(self) -> list[str]:
        return self.table.cells("job") or [""] * len(self.table.records)

    @cached_property
    def rows(self) -> list[Row]:
        """The sheet's first, from the table on."""
        return [row for row in self.head if row.number >= self.table.first_row]

    @cached_property
    def across(self) -> list[Line]:
        """Those rows, with each cell's part."""
        width = min(WIDE, max((len(row.cells) for row in self.rows), default=0))
        parts = zip(self.rows, parts_of(self.table, self.rows, width), strict=True)
        return [[(row.at(column), part) for column, part in enumerate(own)] for row, own in parts]

    @cached_property
    def down(self) -> list[Line]:
        return list(zip(*self.across, strict=True))

    def cells(self, column: int) -> list[str]:
        return [record.cells[column] for record in self.table.records[:SAMPLE]]

    def is_known(self, word: str) -> bool:
        key = mark_key(word)
        return sense_of(word) is not None or key in self.options.marks or key in self.table.senses

    def lines_of(self, records: list[Row]) -> list[Area]:
        """Where they stand in the sheet, unless the table was made from single cells."""
        numbers = [] if self.table.blocks else [record.number for record in records]
        return whole_columns(number - 1 for number in numbers) if self.table.shape == "agents" else whole_rows(numbers)

    def quoted(self, columns: list[int]) -> str:
        return listed([f"'{self.table.labels[column][:40]}'" for column in columns], 4)

    def confirming(self, columns: list[int], role: str, label: str) -> Remedy:
        return Remedy(label, {"roles": {self.table.labels[column]: role for column in columns}})

    def leaving_out(self, label: str, more: list[Area]) -> Remedy:
        return Remedy(label, {"ignore": ranges_text([*areas(self.options.ignore), *more])})
