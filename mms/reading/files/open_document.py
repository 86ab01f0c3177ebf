"""A sheet of an OpenDocument spreadsheet (.ods) as rows of text cells."""

import io
import zipfile
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from mms.model.errors import InputError
from mms.reading.files.archive import LAST_COLUMN, Survey, check_extent, check_unpacked
from mms.reading.files.objects import cell_of
from mms.reading.files.rows import MOST_CELLS, MOST_LINES, TOO_MUCH, Grid
from mms.reading.files.workbook import Records, chosen_sheet, damage_reported, sheet_grid
from mms.reading.options import ReadOptions

CONTENT = "content.xml"


def open_document(data: bytes, options: ReadOptions, notices: list[str]) -> Grid:
    with damage_reported():
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_unpacked(archive)
        surveys = _Surveyor().sheets_of(archive.read(CONTENT))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]

        def records(name: str) -> Records:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            return (list(map(cell_of, row)) for row in rows)

        name = chosen_sheet(
            book.sheet_names, lambda name: records(name) if name in visible else iter(()), options.sheet, notices
        )
        check_extent(surveys[name])
        return sheet_grid(records(name), surveys[name], book.sheet_names, options, notices)


class _Surveyor:
    """A few bytes can repeat a cell a million times, and calamine lays out every sheet in full, so count first."""

    def __init__(self) -> None:
        self._surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._earlier_area = self._area = 0
        self._row = self._height = self._column = self._declared_columns = self._width = 0
        self._row_is_counted = self._row_is_hidden = False

    def sheets_of(self, content: bytes) -> dict[str, Survey]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._element
        parser.Parse(content, True)
        return self._surveys

    def _element(self, tag: str, given: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(given)
        elif tag == "table:table-row":
            self._row, self._height = self._row + self._height, _count(given, "rows-repeated")
            self._column, self._row_is_counted, self._row_is_hidden = 1, False, _is_hidden(given)
        elif tag == "table:table-column":
            first = self._declared_columns + 1
            self._declared_columns += _count(given, "columns-repeated")
            if _is_hidden(given):
                self._survey.hidden_columns.update(range(first, min(self._declared_columns, LAST_COLUMN) + 1))
        elif tag == "table:table":
            self._survey = self._surveys[given.get("table:name", "")] = Survey()
            self._earlier_area, self._area = self._earlier_area + self._area, 0
            self._row, self._height, self._declared_columns, self._width = 1, 0, 0, 0

    def _cell(self, given: dict[str, str]) -> None:
        column, repeats, survey = self._column, _count(given, "columns-repeated"), self._survey
        self._column += repeats
        if not any(name.startswith("office:") or name == "table:formula" for name in given):
            return
        last_row, self._width = self._row + self._height - 1, max(self._width, self._column - 1)
        self._area = last_row * self._width
        if last_row > MOST_LINES or self._earlier_area + self._area > MOST_CELLS:
            raise InputError(TOO_MUCH)
        survey.cells += repeats * self._height
        if not self._row_is_counted:
            survey.rows, self._row_is_counted = survey.rows + self._height, True
            survey.hidden_rows.update(range(self._row, last_row + 1) if self._row_is_hidden else ())
        if (span := _count(given, "rows-spanned")) > 1:
            survey.merged.append((column, self._row, column, self._row + span - 1))


def _count(given: dict[str, str], what: str) -> int:
    return max(1, int(given.get(f"table:number-{what}", 1)))


def _is_hidden(given: dict[str, str]) -> bool:
    return given.get("table:visibility", "visible") != "visible"
