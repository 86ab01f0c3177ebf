"""A sheet of an Excel 97–2003 workbook (.xls) as rows of text cells."""

import io
from typing import Any

import xlrd

from mms.model.errors import InputError
from mms.reading.files.archive import Survey, check_extent
from mms.reading.files.objects import cell_of
from mms.reading.files.rows import Grid
from mms.reading.files.workbook import Records, chosen_sheet, damage_reported, sheet_grid, time_or_date
from mms.reading.options import ReadOptions

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # a locked .xlsx is wrapped as an old workbook is


def open_old_workbook(data: bytes, options: ReadOptions, notices: list[str]) -> Grid:
    if _ENCRYPTED in data:
        raise InputError("This workbook is password-protected. Save it without the password, or as CSV.")
    with damage_reported():
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )

        def head(name: str) -> Records:
            page = book.sheet_by_name(name)
            book.unload_sheet(name)
            return _records(page, book.datemode) if page.visibility == 0 else iter(())

        page = book.sheet_by_name(chosen_sheet(book.sheet_names(), head, options.sheet, notices))
        survey = _survey(page)
    check_extent(survey)
    return sheet_grid(_records(page, book.datemode), survey, book.sheet_names(), options, notices)


def _survey(page: Any) -> Survey:
    empty = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
    filled = [sum(kind not in empty for kind in page.row_types(row)) for row in range(page.nrows)]
    return Survey(
        sum(map(bool, filled)),
        sum(filled),
        [(left + 1, top + 1, right, bottom) for top, bottom, left, right in page.merged_cells],
        {row + 1 for row, about in page.rowinfo_map.items() if about.hidden},
        {column + 1 for column, about in page.colinfo_map.items() if about.hidden},
    )


def _records(page: Any, datemode: int) -> Records:
    day_zero = xlrd.xldate_as_datetime(0, datemode)

    def text(kind: int, value: Any) -> str:
        if kind == xlrd.XL_CELL_DATE:
            return time_or_date(xlrd.xldate_as_datetime(value, datemode), day_zero)
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[value])
        return cell_of(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    with damage_reported():
        for row in range(page.nrows):
            yield list(map(text, page.row_types(row), page.row_values(row)))
