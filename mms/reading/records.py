"""A table with one record for each job, whichever way the sheet was laid out."""

from collections.abc import Container
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from mms.model.errors import Fault, InputError, Remedy
from mms.reading.cells.days import Clues
from mms.reading.cells.marks import Sense
from mms.reading.files.rows import Row
from mms.reading.words import unguard_heading


class Part(StrEnum):
    PEOPLE = "people"
    JOBS = "jobs"
    MARKS = "marks"
    LIMITS = "limits"  # and skills
    IGNORED = "ignored"


class Block(NamedTuple):
    """Cells of the sheet. Rows count from 1, and columns from 0."""

    part: Part
    rows: Container[int]
    columns: Container[int]


@dataclass
class Table:
    """In the long shape a record is a job and a person. `labels` name the columns in messages and options."""

    headers: list[str]
    records: list[Row]
    shape: str = "jobs"
    first_row: int = 1
    source_rows: list[int] = field(default_factory=list)  # with agents as rows: where each column came from
    agents: list[str] = field(default_factory=list)  # labels that the layout knows to be people
    only_lists: bool = False  # people listed some days, so a blank also speaks for the days that nobody listed
    has_weekdays_too: bool = False  # among those days, and they speak for every such date
    roles: list[str] = field(default_factory=list)
    limit_rows: list[Row] = field(default_factory=list)
    is_calendar: bool = False  # its jobs are named by their days
    clues: Clues = field(default_factory=Clues)
    delimiter: str | None = None
    sheets: list[str] = field(default_factory=list)
    has_hidden: bool = False
    notices: list[str] = field(default_factory=list)
    senses: dict[str, Sense | None] = field(default_factory=dict)  # what marks mean in a sheet of this kind
    skills: dict[str, frozenset[str]] = field(default_factory=dict)  # by person
    blocks: list[Block] = field(default_factory=list)  # where its parts stand, unless the roles show that
    name_column: int = 0  # with agents as rows
    header_rows: list[int] = field(default_factory=list)  # likewise, if there are several
    doubts: list[Fault] = field(default_factory=list)  # what its layout would ask
    unclear: list[str] = field(default_factory=list)  # the headings of what it leaves out, and asks about

    def __post_init__(self) -> None:
        self.labels = [unguard_heading(cell) or f"column {index}" for index, cell in enumerate(self.headers, 1)]
        self.own_columns = len(self.headers)  # the sheet's; any others were worked out from them

    @property
    def is_own_format(self) -> bool:
        """As the manual describes it and as tables are exported, so its columns are what they say."""
        return self.shape != "agents" and "job" in self.headers[: self.own_columns] and not self.blocks

    @property
    def has_bids(self) -> bool:
        """Then a blank is a bid that is missing."""
        return self.senses.get("", Sense.NO) is not Sense.NO

    def add_column(self, role: str, cells: list[str]) -> None:
        for columns in (self.headers, self.labels, self.roles):
            columns.append(role)
        for record, cell in zip(self.records, cells, strict=True):
            record.cells.append(cell)

    def column(self, role: str) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    def columns(self, role: str) -> list[int]:
        return [index for index, own in enumerate(self.roles) if own == role]

    def cell(self, record: Row, role: str) -> str:
        return record.cells[self.roles.index(role)] if role in self.roles else ""

    def cells(self, role: str) -> list[str]:
        column = self.column(role)
        return [] if column is None else [record.cells[column] for record in self.records]

    def place(self, record: Row) -> str:
        return f"{'Column' if self.shape == 'agents' else 'Row'} {record.number}"

    def fault(self, record: Row, column: int | None, cause: str, *remedies: Remedy) -> Fault:
        """A fault at the cell's place in the file."""
        column = column if column is not None and column < self.own_columns else None
        if self.shape == "agents":
            return Fault(cause, self.source_rows[column or 0], record.cells[0] or f"column {record.number}", remedies)
        return Fault(cause, record.number, None if column is None else self.labels[column], remedies)


class Faults(list[Fault]):
    """Collects faults so that all are reported at once, up to a point."""

    MOST = 5000

    def __init__(self, table: Table) -> None:
        self.table = table

    def add(self, record: Row, column: int | str | None, cause: str, *remedies: Remedy) -> None:
        """The column is an index or a role."""
        index = self.table.column(column) if isinstance(column, str) else column
        self.append(self.table.fault(record, index, cause, *remedies))
        if len(self) >= self.MOST:
            self.check()

    def check(self) -> None:
        if self:
            raise InputError(sorted(self, key=lambda fault: fault.row or 0))
