"""A result as an Excel workbook. A dated table's begins with the roster, laid out for printing."""

import textwrap
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from mms.charts.wall import INK, MOST_IN_KEY, shift_colours
from mms.comparing.compare import Comparison
from mms.model.numbers import Rows
from mms.model.result import Result
from mms.model.rules import rule_sentences
from mms.model.times import SATURDAY, as_day, day_text
from mms.output import tables
from mms.output.money_tables import payment_rows, swap_rows, transfer_rows
from mms.output.writer import instance_rows, sheet_cell, xlsx_bytes
from mms.rosters.grid import LEAVE, Person, Roster, pages, roster, roster_rows
from mms.words.breaches import breach_rows

NAME_WIDTH, DAY_WIDTH = 20, 16  # in letters
LINE_HEIGHT = 17  # points
LINES_A_PAGE = 53  # on A4 and Letter, at the scale that fits a week across
MOST_IN_A_CELL = 6
MOST_LINES = 20
HEADING, WEEKEND, AWAY = "#DDE3EA", "#F1F3F6", "#C9CED6"
_font = partial(Font, name="Calibri", size=11)
_GRID = Border(*[Side("thin", color="9AA3AE")] * 4)
_CENTRED, _LEFT = (Alignment(side, "center", wrap_text=True) for side in ("center", "left"))


def workbook(result: Result, comparison: Comparison | None = None, version: str = "") -> bytes:
    book = openpyxl.Workbook(write_only=True)
    if table := roster(result):
        _RosterSheet(book.create_sheet("Roster"), table).write(rule_sentences(result.instance), version)
    header, *summary = tables.summary_rows(result)
    sheets: dict[str, Rows] = {"Summary": [header, *([["Version", version]] if version else []), *summary]}
    if result.payments:
        sheets |= {"Payments": payment_rows(result), "Transfers": transfer_rows(result), "Swaps": swap_rows(result)}
        sheets["Allocation"] = tables.allocation_rows(result)
    elif result.agents:
        sheets |= {"Agents": tables.agent_rows(result), "Allocation": tables.allocation_rows(result)}
    if result.breaches:
        sheets["Breaches"] = breach_rows(result)
    if comparison and not result.is_settlement:
        sheets["Comparison"] = tables.comparison_rows(comparison)
    return xlsx_bytes(sheets | {"Data": instance_rows(result.instance)}, book)


class _RosterSheet:
    """The weeks one below another, then everyone's totals and the rules. A block that fits a page is not split."""

    def __init__(self, sheet: Any, table: Roster) -> None:
        self._sheet, self._table, self._colours = sheet, table, shift_colours(table)
        self._rows = self._lines_on_page = 0
        self._marks = table.marks
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = 0.4
        sheet.page_margins.top = sheet.page_margins.bottom = 0.5
        sheet.sheet_view.showGridLines = False
        for column, width in enumerate([NAME_WIDTH, *[DAY_WIDTH] * max(7, len(table.headings))], 1):
            sheet.column_dimensions[get_column_letter(column)].width = width

    def write(self, rules: Sequence[str], version: str) -> None:
        """Each week names the version, since its page may hang on a wall by itself."""
        for title, days in pages(self._table, "week").items():
            self._block(f"{title}. {version}" if version else title, self._week(days))
        header, *totals = roster_rows(self._table, days=[])
        rows = [[self._box(str(cell), index == 0) for index, cell in enumerate(row)] for row in totals]
        self._block("In all", [[self._heading(str(cell)) for cell in header], *rows])
        marked = [f"({number}) {rule}" for rule, number in self._marks.items()]
        for title, lines in (("Hours", self._hours()), ("Breaches", marked), ("Rules", rules)):
            if lines:
                self._block(title, [[self._note(line)] for line in lines])

    def _hours(self) -> list[str]:
        held = (shifts for person in self._table.people for shifts in person.shifts.values())
        shifts = {(shift.hours, shift.label) for shifts in held for shift in shifts if not shift.done}
        lines = [f"{label}: {hours}" for hours, label in sorted(shifts) if hours not in ("", label)]
        return lines if len(lines) <= MOST_IN_KEY else ["The Allocation sheet has the hours of every job."]

    def _week(self, days: list[date]) -> list[list[Any]]:
        people = self._table.rows(days)
        by_weekday = {day.weekday(): day for day in days}
        week = [by_weekday.get(weekday) for weekday in range(7)]
        header = [self._heading("Person"), *(self._heading(day_text(as_day(day)) if day else "") for day in week)]
        rows = [[self._box(person.name, True), *(self._day(person, day) for day in week)] for person in people]
        return [header, *rows]

    def _day(self, person: Person, day: date | None) -> Any:
        if day is None:
            return self._box("", fill=HEADING)
        numbers = sorted({self._marks[breach.rule] for breach in person.breaches_on(day)})
        mark = "".join(f" ({number})" for number in numbers)
        if shifts := person.shifts.get(day):
            labels = [shift.label for shift in shifts[:MOST_IN_A_CELL]]
            if len(shifts) > len(labels):
                labels.append(f"and {len(shifts) - len(labels):,} more")
            fill, ink = self._colours(shifts[0])
            return self._box("\n".join(labels) + mark, fill=fill, ink=ink)
        if day in person.away:
            return self._box(LEAVE + mark, fill=AWAY)
        return self._box(mark.strip(), fill=WEEKEND if day.weekday() >= SATURDAY else None)

    def _heading(self, text: str) -> Any:
        cell = self._box(text, fill=HEADING)
        cell.font = _font(bold=True)
        return cell

    def _box(self, text: str, is_name: bool = False, fill: str | None = None, ink: str = INK) -> Any:
        cell = sheet_cell(self._sheet, text)
        cell.border, cell.alignment = _GRID, _LEFT if is_name else _CENTRED
        cell.font = _font(bold=is_name, color=ink[1:])
        if fill:
            cell.fill = PatternFill("solid", fgColor=fill[1:])
        return cell

    def _note(self, text: str, bold: bool = False) -> Any:
        cell = sheet_cell(self._sheet, text)
        cell.font = _font(bold=bold)
        return cell

    def _block(self, title: str, rows: list[list[Any]]) -> None:
        rows = [[self._note(title, bold=True)], *rows, []]
        heights = list(map(_lines, rows))
        if self._lines_on_page and self._lines_on_page + sum(heights) > LINES_A_PAGE:
            self._sheet.row_breaks.append(Break(id=self._rows))
            self._lines_on_page = 0
        self._lines_on_page += sum(heights)
        for row, height in zip(rows, heights, strict=True):
            self._rows += 1
            self._sheet.row_dimensions[self._rows].height = LINE_HEIGHT * height
            self._sheet.append(row)


def _lines(row: list[Any]) -> int:
    """How many lines a row needs. Not every spreadsheet program fits rows to wrapped text by itself."""
    needed = [
        sum(len(textwrap.wrap(line, DAY_WIDTH if column else NAME_WIDTH)) for line in cell.value.splitlines())
        for column, cell in enumerate(row)
        if cell.alignment.wrap_text
    ]
    return min(max([1, *needed]), MOST_LINES)
