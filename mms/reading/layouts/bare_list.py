"""A list and nothing else: numbers to divide, or dates or jobs to fill."""

from mms.reading.cells.days import parse_when
from mms.reading.cells.numbers import written
from mms.reading.files.rows import Row
from mms.reading.layouts.sheet import Sheet
from mms.reading.ranges import END
from mms.reading.records import Block, Part, Table
from mms.reading.words import role_of


def bare_list(sheet: Sheet) -> Table | None:
    first = sheet.head[0]
    if len(sheet.head) == 1 and first.filled > 1 and all(map(written, first.cells)):
        return _numbers(sheet, "value", [Row(first.number, [cell]) for cell in first.cells])
    if any(row.filled > 1 for row in sheet.head) or len(sheet.head) < 2:
        return None
    title, *cells = (row.cells[-1] for row in sheet.head)
    if all(map(written, cells)) and role_of(title) not in ("job", "date"):
        named = role_of(title) in ("value", "duration")
        return _numbers(sheet, title if named else "value", _entries(sheet, headed=not written(title)))
    if role_of(title) in ("job", "date"):
        return Table([title], _entries(sheet, headed=True), blocks=[Block(Part.JOBS, range(END), range(END))])
    if all(parse_when(cell).is_day for cell in cells):
        days = _entries(sheet, headed=not parse_when(title).is_day)
        return Table(["date"], days, blocks=[Block(Part.JOBS, range(END), range(END))])
    return None


def _entries(sheet: Sheet, headed: bool) -> list[Row]:
    rows = ([sheet.head[0]] if not headed else []) + sheet.rows_below(0)
    return [Row(row.number, [" ".join(filter(None, row.cells)) if row.filled > 1 else max(row.cells)]) for row in rows]


def _numbers(sheet: Sheet, title: str, rows: list[Row]) -> Table:
    sheet.notices.append("The file is a list of numbers, so its jobs were named Job 1, Job 2 and so on.")
    records = [Row(row.number, [f"Job {job}", *row.cells]) for job, row in enumerate(rows, 1)]
    return Table(["job", title], records, blocks=[Block(Part.MARKS, range(END), range(END))])
