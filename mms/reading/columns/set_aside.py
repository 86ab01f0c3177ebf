"""Rows that are not jobs, and would mislead the guesses about columns if they stayed."""

from collections.abc import Callable

from mms.reading.cells.days import parse_when
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import is_number, written
from mms.reading.files.rows import Row
from mms.reading.options import ReadOptions
from mms.reading.records import Table
from mms.reading.words import folded, is_note, is_summary, is_tally, limit_label, role_of

SAMPLE = 50


def label_of(record: Row) -> str:
    """Its first cell that is not a number."""
    return next((cell for cell in record.cells if cell and not is_number(cell)), "")


def set_rows_aside(table: Table, options: ReadOptions) -> None:
    if _take(table, lambda record: record.cells == table.headers):
        table.notices.append("Rows that repeat the header were skipped.")
    if table.shape == "long":
        return
    by_date = _leads_with_dates(table)
    table.limit_rows = _take(table, lambda record: _holds_limits(record, by_date or bool(table.agents)))
    if options.totals != "keep" and (by_date or _has_only_marks(table)):
        for record in _take(table, _is_tally):
            table.notices.append(f"{table.place(record)} holds totals, so it is not a job.")
    for record in _take(table, _is_remark) if by_date else ():
        table.notices.append(f"{table.place(record)} has no date and nothing else, so it was skipped.")


def _leads_with_dates(table: Table) -> bool:
    """Only a week's number or a weekday may come before them."""
    if "job" in map(folded, table.headers):
        return False
    for column, header in enumerate(table.headers):
        cells = [cell for record in table.records[:SAMPLE] if (cell := record.cells[column])]
        if role_of(header) == "job":
            break
        if 2 * sum(parse_when(cell).is_day for cell in cells) > len(cells):
            return True
        if cells and not is_note(header) and not parse_when(cells[0]).is_weekday:
            break
    return False


def _take(table: Table, belongs: Callable[[Row], bool]) -> list[Row]:
    kept: list[Row] = []
    taken: list[Row] = []
    for record in table.records:
        (taken if belongs(record) else kept).append(record)
    table.records = kept
    return taken


def _holds_limits(record: Row, bare_too: bool) -> bool:
    """Outside a calendar, 'Max' may be a job's name."""
    limit = limit_label(label_of(record))
    return limit is not None and (bare_too or bool(limit.noun))


def _has_only_marks(table: Table) -> bool:
    cells = [cell for record in table.records[:SAMPLE] if not is_summary(label_of(record)) for cell in record.cells[1:]]
    return not any(map(written, cells)) and any(map(sense_of, cells))


def _is_tally(record: Row) -> bool:
    """After a job's number, 'yes' is somebody's answer."""
    label = label_of(record)
    is_answer = sense_of(label) is not None and label != next(filter(None, record.cells))
    return is_tally(label) and not is_answer and not any(parse_when(cell).is_day for cell in record.cells)


def _is_remark(record: Row) -> bool:
    """Such as 'Week 2' or 'x = away'."""
    if record.filled != 1:
        return False
    when = parse_when(label_of(record))
    return not when.is_day and bool(label_of(record)) and (bool(when.label) or when.day is None)
