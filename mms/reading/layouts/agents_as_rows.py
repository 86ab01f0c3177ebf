"""The plain table on its side: a row for each agent, and perhaps rows for the jobs' durations and deadlines."""

from mms.reading.cells.numbers import written
from mms.reading.files.rows import Row
from mms.reading.layouts.sheet import WIDE, Sheet, turned
from mms.reading.records import Table
from mms.reading.words import RESERVED, folded, heads_names, role_of

DETAILS = ("duration", "deadline", "penalty", "group")


def agents_as_rows(sheet: Sheet) -> Table | None:
    if not (sheet.options.shape == "agents" if sheet.options.shape else _is_turned(sheet)):
        return None
    rows = sheet.people_below(sheet.header_place)
    corner = min(next(index for index, cell in enumerate(row.cells) if cell) for row in (sheet.header, *rows))
    sheet.header.cells[corner] = "job"
    sheet.notices.append("The table was read with one row for each agent and one column for each job.")
    return turned([sheet.header, *rows], sheet.header.number, name_column=corner)


def _is_turned(sheet: Sheet) -> bool:
    corner, roles = sheet.header.cells[0], [role_of(cell) for cell in sheet.header.cells[:WIDE]]
    if "job" not in roles and roles[0] == "person":
        return True
    details = [row for row in sheet.body if folded(row.cells[0]) in DETAILS]
    if not details or set(roles[1:]) & set(RESERVED) or any(row.cells[0].startswith("'") for row in sheet.body):
        return False
    if not corner or heads_names(corner) or any(_describes_jobs(row, details, sheet) for row in details):
        return True
    sheet.notices.append(
        f"'{details[0].cells[0]}' in row {details[0].number} was read as a job. If the columns are the jobs, say that "
        "each row is an agent."
    )
    return False


def _describes_jobs(row: Row, details: list[Row], sheet: Sheet) -> bool:
    """Whether a row called 'Group' or 'Penalty' differs from a job of that name."""
    label, cells = row.cells[0], row.cells[1:WIDE]
    if len(row.cells) < len(sheet.header.cells) or not all(map(written, cells)):
        return True
    others = [other.cells[0] for other in sheet.body if other not in details]
    if label.islower() and not any(map(str.islower, others)):
        return True
    together = details in (sheet.body[: len(details)], sheet.body[-len(details) :])
    return together and folded(label) in ("duration", "deadline") and (len(details) > 1 or row is sheet.body[0])
