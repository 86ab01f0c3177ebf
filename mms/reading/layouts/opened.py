"""A source that is opened once, and gives each layout a sheet to try."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from mms.model.errors import Fault, InputError
from mms.model.numbers import listed
from mms.reading.cells.marks import Sense
from mms.reading.columns.set_aside import set_rows_aside
from mms.reading.files.objects import is_frame
from mms.reading.files.rows import Place, Row
from mms.reading.files.surveys import with_one_header
from mms.reading.grid import TableSource, load_bytes, open_grid
from mms.reading.layouts.gaps import fill_gaps
from mms.reading.layouts.sheet import HEAD, WIDE, Sheet
from mms.reading.layouts.spelling import LINES, Spelling
from mms.reading.options import ReadOptions
from mms.reading.ranges import areas, without
from mms.reading.records import Table


class Opened:
    def __init__(self, source: TableSource, options: ReadOptions, days: frozenset[int] | None) -> None:
        """`days` are those of another table, if this sheet is about one."""
        is_stream = hasattr(source, "read") and not (is_frame(source) or isinstance(source, Mapping))
        self._source = load_bytes(source) if is_stream else source  # type: ignore[arg-type]
        self.options, self.days = options, days
        self._notices: list[str] = []
        self.grid = open_grid(self._source, options, self._notices)
        rows = self._kept(self.grid.rows)
        self.head = list(islice(rows, HEAD))
        if not self.head:
            raise InputError("Every cell is ignored." if options.ignore else "The file is empty.")
        self._unread: Iterator[Row] | None = rows
        self.is_own_format = any("job" in row.cells[:WIDE] for row in self.head[:LINES])
        self._spelling = None if self.is_own_format else Spelling(self.head, options.zone, self._notices)
        self.head = list(self._spelt_out(iter(self.head)))

    def _kept(self, rows: Iterator[Row]) -> Iterator[Row]:
        rows = with_one_header(rows)
        return without(rows, areas(self.options.ignore)) if self.options.ignore else rows

    def _spelt_out(self, rows: Iterator[Row]) -> Iterator[Row]:
        return self._spelling.applied(rows) if self._spelling else rows

    def _rest(self) -> Iterator[Row]:
        """Keeping a copy of every row would slow the usual sheet, which only one layout reads."""
        rows, self._unread = self._unread, None
        if rows is None and len(self.head) == HEAD:
            rows = islice(self._kept(open_grid(self._source, self.options, []).rows), HEAD, None)
        yield from self._spelt_out(rows or iter(()))

    def sheet(self) -> Sheet:
        head = [Row(row.number, list(row.cells)) for row in self.head]
        return Sheet(replace(self.grid, rows=self._rest()), head, self.options, self.days)

    def completed(self, table: Table, sheet: Sheet) -> Table:
        """What a layout found, with what is known of the file, and without the rows that are no jobs."""
        ignored = {index for index, label in enumerate(table.labels) if self.options.roles.get(label) == "ignore"}
        self.refuse_unstored(table.first_row, set() if table.shape == "agents" else ignored)
        table.notices = [*self._notices, *sheet.notices]
        if table.first_row > self.head[0].number:
            table.notices.append(f"The table starts at row {table.first_row}; what stands above it was skipped.")
        table.clues = sheet.clues(table.first_row)
        table.delimiter, table.sheets, table.has_hidden = self.grid.delimiter, self.grid.sheets, self.grid.has_hidden
        if self._spelling and self._spelling.has_unix_times:  # only polls' programs write those
            table.senses |= {"1": Sense.FREE, "0": Sense.NO}
        set_rows_aside(table, self.options)
        if table.only_lists and self.days is None:
            fill_gaps(table, self.options.gaps)
        return table

    def refuse_unstored(self, first_row: int = 1, ignored: set[int] | None = None) -> None:
        left_out = areas(self.options.ignore)

        def matters(cell: Place) -> bool:
            is_ignored = any(cell.row in area.rows and cell.column in area.columns for area in left_out)
            return cell.row >= first_row and cell.column not in (ignored or ()) and not is_ignored

        if cells := list(filter(matters, self.grid.unstored)):
            cause = (
                f"the workbook holds no values for its formulas in {listed([cell.name for cell in cells], 12)}. Open "
                "it in a spreadsheet program and save it, which works them out"
            )
            raise InputError([Fault(cause, cells[0].row)]) from None
