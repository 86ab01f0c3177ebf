"""A row for each person and day or job, with their answer in words: 'Ann, 2027-03-23, Yes'."""

from mms.model.errors import Fault, InputError
from mms.model.size_limits import MAX_VALUES, check_size
from mms.reading.cells.marks import sense_of
from mms.reading.files.rows import Row
from mms.reading.layouts import people
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.records import Table
from mms.reading.words import ANSWERS, folded, guard_heading, mark_key, role_of


def answers_as_rows(sheet: Sheet) -> Table | None:
    header = sheet.header
    name = people.name_column(header)
    keys = [index for index, cell in enumerate(header.cells[:WIDE]) if role_of(cell) in ("job", "date", "group")]
    answer = next(
        (index for index, cell in enumerate(header.cells[:WIDE]) if folded(cell).rstrip("?") in ANSWERS), None
    )
    if sheet.is_described or name is None or not keys or answer is None or people.has_numbers(sheet):
        return None
    cells = [cell for cell in sheet.column(answer) if cell]
    if 2 * sum(sense_of(cell) is not None or mark_key(cell) in sheet.options.marks for cell in cells) <= len(cells):
        return None
    firsts: dict[str, Row] = {}
    jobs: dict[tuple[str, ...], dict[str, str]] = {}
    for row in sheet.rows_below(sheet.header_place, MAX_VALUES, f"{MAX_VALUES:,} values"):
        person, given = folded(row.cells[name]), row.cells[answer]
        firsts.setdefault(person, row)
        earlier = jobs.setdefault(tuple(row.cells[key] for key in keys), {}).setdefault(person, given)
        if not person or mark_key(earlier) != mark_key(given):
            cause = f"an earlier row has the answer '{earlier}' here" if person else "the name is blank"
            raise InputError([Fault(cause, row.number, header.cells[answer if person else name])])
        check_size(len(firsts), len(jobs))
    names = [row.cells[name] for row in firsts.values()]
    records = [
        Row(number, [*job, *(answers.get(person, "") for person in firsts)])
        for number, (job, answers) in enumerate(jobs.items(), 2)
    ]
    source_rows = [header.number] * len(keys) + [row.number for row in firsts.values()]
    headers = [*(header.cells[key] for key in keys), *map(guard_heading, names)]
    blocks = people.list_blocks(header, [name], keys, [answer])
    return Table(headers, records, "agents", header.number, source_rows, names, blocks=blocks)
