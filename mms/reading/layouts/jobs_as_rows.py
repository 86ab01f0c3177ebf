"""The plain table: a row for each job or date, and a column for each agent."""

from mms.model.errors import Fault, InputError, Remedy
from mms.model.size_limits import MAX_AGENTS, MAX_JOBS, MAX_VALUES
from mms.reading.cells.days import parse_when
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import looks_numeric, written
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.records import Table
from mms.reading.words import RESERVED, folded, heads_names, role_of


def jobs_as_rows(sheet: Sheet) -> Table:
    header = sheet.header
    if sheet.options.header_row is None and _header_is_a_job(sheet):
        cause = "this row looks like a job. The table needs a header row ('job', then the names), or you to point"
        remedy = Remedy(f"Row {header.number} is the header", {"header_row": header.number})
        raise InputError([Fault(cause, header.number, remedies=(remedy,))])
    limits = (MAX_JOBS, f"{MAX_JOBS:,} jobs"), (MAX_VALUES // max(_agents(sheet) - 2, 1), f"{MAX_VALUES:,} values")
    rows = sheet.rows_below(sheet.header_place, *min(limits))
    return Table(header.cells, rows, "jobs", header.number, agents=sheet.grid.agents)


def _sort_of(cell: str) -> str:
    return "number" if written(cell) else "date" if parse_when(cell).is_day else "mark" if sense_of(cell) else "text"


def _header_is_a_job(sheet: Sheet) -> bool:
    cells = sheet.header.cells[:WIDE]
    sorts = [_sort_of(cell) if cell else "" for cell in cells]
    if sorts[0] == "date" and sheet.body and _sort_of(sheet.body[0].cells[0]) == "date":
        return True
    if not cells[0] or {role_of(cell) for cell in cells} & {"job", "person"}:
        return False
    if set(sorts[1:]) <= {"number", ""}:
        return True
    if any(folded(cell) in RESERVED or heads_names(cell) for cell in cells):
        return False
    below = [[_sort_of(cell) for cell in row.cells[:WIDE]] for row in sheet.body[:5]]
    return bool({"number", "mark"} & set(sorts)) and below.count(sorts) == len(below) > 0


def _agents(sheet: Sheet) -> int:
    """About how many, so that a table with far too many is refused before it is read."""
    agents = sum(
        role_of(cell) is None
        and sheet.options.roles.get(cell) != "ignore"
        and looks_numeric(row.at(index) for row in sheet.body[:10])
        for index, cell in enumerate(sheet.header.cells[: 50 * MAX_AGENTS])
    )
    if agents > MAX_AGENTS + 10:
        turn = Remedy("The rows are agents and the columns are jobs", {"shape": "agents"})
        cause = f"The table has {agents:,} or more agents; the limit is {MAX_AGENTS}."
        raise InputError([Fault(cause, remedies=(turn,))])
    return agents
