"""What every layout works from: a sheet's first rows, its header, and the rest within the size limits."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, islice

from mms.model.errors import Fault, InputError
from mms.model.size_limits import MAX_AGENTS, MAX_JOBS, MAX_VALUES, check_size
from mms.reading.cells.days import Clues, When, parse_when
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import written
from mms.reading.files.rows import SPARE_ROWS, Grid, Row
from mms.reading.options import ReadOptions
from mms.reading.records import Table
from mms.reading.words import role_of

HEAD = 100
WIDE = 300  # cells of a row that are enough to judge it by


class Sheet:
    """A layout may change its rows, so each that reads it gets a sheet of its own."""

    def __init__(self, grid: Grid, head: list[Row], options: ReadOptions, days: frozenset[int] | None) -> None:
        self.grid, self.head, self.options = grid, head, options  # the grid's rows are those after the head
        self.days = days  # if this sheet says who can work when: those of the table that it is about
        self.notices: list[str] = []

    @cached_property
    def header_place(self) -> int:
        wanted = self.options.header_row
        if wanted is None:
            return _likely_header(self.head)
        place = next((index for index, row in enumerate(self.head) if row.number == wanted), None)
        if place is None:
            cause = f"this row is empty or not among the first {HEAD}, so it cannot be the header"
            raise InputError([Fault(cause, wanted)])
        return place

    @property
    def is_described(self) -> bool:
        """The options say what a row is, or that no people are named, so no layout of people should be guessed."""
        return bool(self.options.shape or self.options.agents)

    @property
    def header(self) -> Row:
        return self.head[self.header_place]

    @property
    def body(self) -> list[Row]:
        """The first rows below the header."""
        return self.head[self.header_place + 1 :]

    def column(self, index: int) -> list[str]:
        return [row.at(index) for row in self.body]

    def clues(self, first_row: int) -> Clues:
        """For the dates of a table that starts at this row."""
        title = When()
        for row in (row for row in self.head if row.number < first_row):
            whens = (parse_when(cell) for cell in row.cells[:WIDE] if cell)
            title = next((When(when.year, when.month) for when in whens if when.year and not when.day), title)
        return Clues(self.options.dates, title, self.days or frozenset())

    def rows_below(
        self, place: int, most: int = MAX_JOBS, what: str = f"{MAX_JOBS:,} jobs", rest: Iterator[Row] | None = None
    ) -> list[Row]:
        """All of them, as wide as the widest. The exact limits are checked on the instance."""
        header = self.head[place]
        rows = list(islice(chain(self.head[place + 1 :], rest or self.grid.rows), most + SPARE_ROWS + 1))
        if len(rows) > most + SPARE_ROWS:
            raise InputError(f"The table is past the limit of {what}.")
        if not rows:
            raise InputError([Fault("the table has a header but no jobs below it", header.number)])
        widest = max(header, *rows, key=lambda row: len(row.cells))
        width = len(widest.cells)
        if width * len(rows) > 5 * MAX_VALUES:
            raise InputError([Fault(f"{width:,} cells are far more than the header has", widest.number)])
        for row in (header, *rows):
            row.cells.extend([""] * (width - len(row.cells)))
        return rows

    def people_below(self, place: int) -> list[Row]:
        jobs = self.head[place].filled
        check_size(1, max(1, jobs - SPARE_ROWS))
        limits = (MAX_AGENTS, f"{MAX_AGENTS} agents"), (MAX_VALUES // max(jobs, 1), f"{MAX_VALUES:,} values")
        return self.rows_below(place, *min(limits))


def turned(rows: list[Row], first_row: int, agents: Iterable[str] = (), name_column: int = 0) -> Table:
    """The table whose columns are these rows. Each row begins with its name."""
    columns = enumerate(zip(*(row.cells for row in rows), strict=True), 1)
    header, *records = (Row(number, list(cells)) for number, cells in columns if any(cells))
    numbers = [row.number for row in rows]
    return Table(header.cells, records, "agents", first_row, numbers, list(agents), name_column=name_column)


def _holds_data(row: Row) -> bool:
    cells = [cell for cell in row.cells[1:WIDE] if cell]
    marks = sum(sense_of(cell) is not None for cell in cells)
    return any(map(written, cells)) or 2 * marks > len(cells) or parse_when(row.cells[0]).is_day


def _likely_header(head: list[Row]) -> int:
    """It comes before the first full row of data, and is the row there that names the most."""
    usual = Counter(row.filled for row in head if row.filled > 1).most_common(1)
    if not usual:
        raise InputError(
            "No table was found: every row has a single cell. Separate the columns with commas, semicolons or tabs."
        )
    candidates: list[tuple[bool, int, int, int]] = []
    for place, row in enumerate(head):
        roles = {role_of(cell) for cell in row.cells[:WIDE]}
        names_jobs = bool(roles & {"job", "person"}) and not parse_when(row.cells[0]).is_day
        is_data = candidates and row.filled >= usual[0][0] and head[place - 1].filled >= 2 and _holds_data(row)
        if is_data and (any(score[0] for score in candidates) or (not names_jobs and row.filled > 2)):
            break
        if row.filled > 1:
            candidates.append((names_jobs and 2 * row.filled > usual[0][0], row.filled, len(roles), -place))
    return -max(candidates)[-1]
