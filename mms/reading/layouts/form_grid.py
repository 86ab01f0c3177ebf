"""A row for each person under 'Name', with an answer for each job: a form's grid, or a table of who can do what."""

from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import question
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import looks_numeric
from mms.reading.layouts import people
from mms.reading.layouts.sheet import WIDE, Sheet, turned
from mms.reading.records import Table
from mms.reading.words import folded, is_identifier, is_note, mark_key, role_of


def form_grid(sheet: Sheet) -> Table | None:
    header = sheet.header
    name, stamp = people.name_column(header), people.stamp_column(header)
    if sheet.is_described or name is None:
        return None
    details = [index for index, cell in enumerate(header.cells[:WIDE]) if role_of(cell) not in (None, "person")]
    describes_jobs = any(not any(map(sense_of, sheet.column(index))) for index in details)
    if describes_jobs or any(parse_when(cell).is_day for cell in sheet.column(name)[:5]):
        return None
    asked = [
        index
        for index, cell in enumerate(header.cells)
        if index > name and index != stamp and cell and not is_note(cell) and not is_identifier(cell)
    ]
    answers = [cell for index in asked[:WIDE] for cell in sheet.column(index) if cell]
    marks = sum(sense_of(cell) is not None or mark_key(cell) in sheet.options.marks for cell in answers)
    from_a_form = stamp is not None and ("your" in folded(header.cells[name]) or "[" in "".join(header.cells))
    in_words = 2 * marks > len(answers) and not people.has_numbers(sheet)
    if not (in_words or (from_a_form and looks_numeric(answers))):
        return None
    rows = sheet.people_below(sheet.header_place)
    if stamp is not None:
        rows = people.latest_answers(rows, name, stamp, sheet.notices)
    rows = people.without_footers(rows, name, sheet.notices)
    top = people.only(header, name, asked)
    top.cells[:] = ["job", *map(question, top.cells[1:])]
    sheet.notices.append("The table was read with one row for each person and one column for each job.")
    body = [people.only(row, name, asked) for row in rows]
    return turned([top, *body], header.number, people.people_among(rows, name), name)
