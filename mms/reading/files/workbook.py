"""An Excel sheet (.xlsx) as rows of text cells, and what all kinds of workbook share."""

import io
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter
from openpyxl.utils.escape import unescape

from mms.model.errors import Fault, InputError, Remedy
from mms.model.numbers import listed
from mms.reading.files.archive import Survey, check_extent, survey_sheets
from mms.reading.files.objects import cell_of
from mms.reading.files.rows import Grid, Place, filled_rows
from mms.reading.options import ReadOptions
from mms.reading.words import is_note, is_summary, role_of

Records = Iterator[list[str]]
# A time of 24:00 or more that is not formatted as elapsed time comes as one of the calendar's first days.
FIRST_DAYS = timedelta(days=59)
GLANCE = 40  # rows and columns that show whether a sheet holds a table


@contextmanager
def damage_reported() -> Iterator[None]:
    """The libraries raise whatever their XML and zip readers raise."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:
        raise InputError(
            "This workbook is damaged, has a password, or is no spreadsheet. Open it and save it again, "
            "or save it as CSV."
        ) from None


def open_workbook(data: bytes, options: ReadOptions, notices: list[str]) -> Grid:
    with damage_reported(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        surveys = survey_sheets(zipfile.ZipFile(io.BytesIO(data)))
        # openpyxl may parse a whole sheet just to open the book, so refuse first if no sheet could do.
        tables = [survey for survey in surveys.values() if survey.rows > 1]
        check_extent(min(tables, key=lambda survey: (survey.rows, survey.cells), default=Survey()))
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheets = {page.title: page for page in book.worksheets}
        for page in sheets.values():
            page.reset_dimensions()  # the stored size is often wrong
        name = chosen_sheet(list(sheets), lambda name: _head(sheets[name]), options.sheet, notices)
        survey = surveys[name]
        check_extent(survey)
    day_zero = book.epoch + timedelta(days=book.epoch.year < 1900)  # Excel counts a 29 February 1900
    return sheet_grid(_records(sheets[name], day_zero), survey, list(sheets), options, notices)


def sheet_grid(records: Records, survey: Survey, sheets: list[str], options: ReadOptions, notices: list[str]) -> Grid:
    """For any kind of workbook."""
    unstored: list[Place] = []
    records = _hidden_handled(_merged_down(records, survey.merged), survey, options.hidden, notices)
    records = _formulas_noted(records, survey, options.hidden == "skip", unstored)
    return Grid(filled_rows(records), None, sheets, bool(survey.hidden_rows or survey.hidden_columns), unstored)


def _head(page: Any) -> Records:
    rows = page.iter_rows(max_row=GLANCE, max_col=GLANCE, values_only=True) if page.sheet_state == "visible" else ()
    return (list(map(cell_of, row)) for row in rows)


def chosen_sheet(sheets: list[str], head: Callable[[str], Records], wanted: str | None, notices: list[str]) -> str:
    """`head` gives at least a sheet's first rows, and none for a hidden sheet."""
    if wanted in sheets:
        return str(wanted)
    names = sheets
    if wanted is None and len(names) > 1:
        heads = {
            name: [row[:GLANCE] for row in islice(head(name), GLANCE) if sum(map(bool, row)) > 1] for name in names[:50]
        }
        tables = [name for name, rows in heads.items() if len(rows) > 1]
        with_jobs = [name for name in tables if any(role_of(cell) == "job" for row in heads[name] for cell in row)]
        names = with_jobs or tables or names[:1]
    if wanted is None and len(names) == 1:
        if len(sheets) > 1:
            notices.append(f"The workbook has {len(sheets)} sheets. '{names[0]}' was read.")
        return names[0]
    cause = "several sheets hold a table. Choose one" if wanted is None else f"there is no sheet called '{wanted}'"
    raise InputError(
        [Fault(cause, remedies=tuple(Remedy(f"Read the sheet {name}", {"sheet": name}) for name in names))]
    )


def time_or_date(value: datetime, day_zero: datetime) -> str:
    return cell_of(value - day_zero if timedelta(0) <= value - day_zero < FIRST_DAYS else value)


def _records(page: Any, day_zero: datetime) -> Records:
    def text(value: object) -> str:
        if isinstance(value, datetime):
            return time_or_date(value, day_zero)
        return str(unescape(value)) if isinstance(value, str) else cell_of(value)

    with damage_reported():
        for values in page.iter_rows(values_only=True):
            yield [text(value) for value in values]


def _merged_down(records: Records, merged: list[tuple[int, ...]]) -> Records:
    tops: dict[int, list[tuple[int, int]]] = {}
    for column, top, _, bottom in merged:
        tops.setdefault(top, []).append((column - 1, bottom))
    carried: dict[int, tuple[str, int]] = {}
    for number, cells in enumerate(records, 1):
        for column, (text, bottom) in carried.items():
            if number <= bottom:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        carried.update(
            {column: (cells[column], bottom) for column, bottom in tops.get(number, ()) if column < len(cells)}
        )
        yield cells


def _hidden_handled(records: Records, survey: Survey, choice: str | None, notices: list[str]) -> Records:
    """Only hidden rows and columns that hold something are worth a notice."""
    rows, columns = [], set()
    for number, cells in enumerate(records, 1):
        if number in survey.hidden_rows and any(cells):
            rows.append(f"row {number}")
            cells = [] if choice == "skip" else cells
        for column in survey.hidden_columns.intersection(range(len(cells) + 1)) if survey.hidden_columns else ():
            if cells[column - 1]:
                columns.add(column)
                cells[column - 1] = "" if choice == "skip" else cells[column - 1]
        yield cells
    found = listed([*rows, *(f"column {get_column_letter(column)}" for column in sorted(columns))])
    if found and choice == "skip":
        notices.append(f"What is hidden in the sheet was left out: {found}.")
    elif found and choice is None:
        notices.append(
            f"What is hidden in the sheet was read too: {found}. To leave it out, skip hidden rows and columns "
            '(hidden="skip", --hidden skip).'
        )


def _formulas_noted(records: Records, survey: Survey, skip_hidden: bool, unstored: list[Place]) -> Records:
    """Formulas without a value do no harm in totals and notes."""
    places = defaultdict(list)
    for name in (name for name, value in survey.formulas.items() if value is None):
        row, column = coordinate_to_tuple(name)
        if not (skip_hidden and (row in survey.hidden_rows or column in survey.hidden_columns)):
            places[row].append(Place(row, column - 1, name))
    harmless: set[int] = set()
    for number, cells in enumerate(records, 1):
        if places and is_summary(next(filter(None, cells), "")):
            places.pop(number, None)
        elif places:
            harmless.update(index for index, cell in enumerate(cells) if is_summary(cell) or is_note(cell))
        for place in places.pop(number, ()):
            cells[place.column : place.column + 1] = [""]
            if place.column not in harmless:
                unstored.append(place)
        yield cells
