"""People by dates. The header may take several rows, as in a poll's export: month, day, hours, shift."""

from functools import reduce
from itertools import pairwise

from mms.model.errors import Fault, InputError
from mms.model.numbers import listed
from mms.reading.cells.days import ORDER_REMEDIES, DoubtfulOrderError, When, date_of, days_of, parse_when
from mms.reading.cells.headings import is_shift, question
from mms.reading.cells.moments import is_serial, serial_text
from mms.reading.cells.numbers import looks_numeric, written
from mms.reading.files.rows import Row
from mms.reading.layouts import people
from mms.reading.layouts.sheet import WIDE, Sheet, turned
from mms.reading.records import Table
from mms.reading.words import folded, heads_names, is_note, is_summary, limit_label, role_of

MOST_TITLE_ROWS = 12
_SIDE_LABELS = ("", "date", "day", "weekday", "month", "time", "times", "shift", "slot")


def dates_across(sheet: Sheet) -> Table | None:
    places = _header_places(sheet) if sheet.options.shape == "agents" or not sheet.is_described else None
    if places is None:
        return None
    rows = sheet.people_below(places[-1])
    headers = [Row(sheet.head[place].number, _padded(sheet.head[place], len(rows[0].cells))) for place in places]
    name = _name_column(headers, rows)
    if (stamp := people.stamp_column(headers[-1])) is not None:
        rows = people.latest_answers(rows, name, stamp, sheet.notices)
    rows = people.without_footers(rows, name, sheet.notices)
    slots, limits = _columns([row for row in headers if not _is_initials(row)], name, sheet.notices)
    if not slots:
        raise InputError([Fault("the names must stand to the left of the days", headers[0].number)])
    top = [Row(headers[0].number, cells) for cells in _top_rows(sheet, headers, slots, limits)]
    sheet.notices.append("The table was read with one row for each person and one column for each day or shift.")
    body = [people.only(row, name, [*slots, *limits]) for row in rows]
    table = turned([*top, *body], headers[0].number, people.people_among(rows, name), name)
    table.header_rows = [row.number for row in headers]
    return table


def _padded(row: Row, width: int) -> list[str]:
    return [_spelt_out(question(row.at(index))) for index in range(width)]


def _spelt_out(cell: str) -> str:
    return serial_text(cell) if is_serial(cell) else cell


def _is_dated(when: When) -> bool:
    return when.is_day or (not when.label and (when.weekday, when.month, when.day) != (None, None, None))


def _names_days(row: Row, titled: bool) -> bool:
    """Numbers are days only if they count up: under a title that names the month, or as a spreadsheet's dates."""
    cells = [question(cell) for cell in row.cells[1:WIDE] if cell and not heads_names(cell)]
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 6]
    if (
        len(numbers) > 2
        and (titled or min(numbers) > 40_000)
        and all(b == a + 1 or (b == 1 and a > 27) for a, b in pairwise(numbers))
    ):
        return numbers[1] == numbers[0] + 1 or numbers[2] == numbers[1] + 1
    dated = sum(_is_dated(parse_when(cell)) and not written(cell) for cell in cells if _is_more_than_a_month(cell))
    others = sum(not (limit_label(cell) or is_note(cell) or is_summary(cell)) for cell in cells) - dated
    return dated > max(others, not heads_names(row.cells[0]))


def _is_more_than_a_month(cell: str) -> bool:
    """April, May and June may be people."""
    when = parse_when(cell)
    return when.weekday is not None or when.day is not None


def _could_be_names(row: Row) -> bool:
    """Days would not each have a month of their own."""
    months = [parse_when(cell).month for cell in row.cells[1:WIDE] if not parse_when(cell).day]
    return (
        len(months) > 1 and all(row.cells[1:WIDE]) and len(set(months) - {None}) > 1 and len(set(months)) == len(months)
    )


def _is_initials(row: Row) -> bool:
    cells = [cell.lower() for cell in row.cells[1:WIDE] if cell and not heads_names(cell)]
    initials = "".join(cell[0] for cell in cells if len(cell) < 3 and cell.isalpha())
    return len(initials) > 2 and any(initials in week * WIDE for week in ("mtwtfss", "mdmdfss"))


def _is_upper_header(row: Row) -> bool:
    cells = [cell for cell in row.cells[1:WIDE] if cell]
    dated = bool(cells) and all(_is_dated(parse_when(cell)) and not written(cell) for cell in cells)
    return dated or _is_initials(row)


def _is_lower_header(row: Row, margin: int) -> bool:
    """It has no name at its side. A row called Day may also be a shift, with names in it."""
    side = [folded(cell) for cell in row.cells[:margin]]
    if "day" in side:
        return _is_upper_header(row) or all(map(written, filter(None, row.cells[margin:WIDE])))
    return any(map(heads_names, side)) or all(cell in _SIDE_LABELS for cell in side)


def _day_row(sheet: Sheet) -> int | None:
    """The first row that names days, unless it is a job under a header of its own."""
    above: list[Row] = []
    for place, row in enumerate(sheet.head[:MOST_TITLE_ROWS]):
        if row.number < (sheet.options.header_row or 0):
            continue
        headed = bool(above) and _is_upper_header(above[-1]) and not _could_be_names(above[-1])
        if _names_days(row, headed or sheet.clues(row.number).title.month is not None or heads_names(row.cells[0])):
            others = [other for other in above if other.filled > 1 and not _is_upper_header(other)]
            return None if any(other.filled >= row.filled - 1 for other in others) else place
        if row.filled > 1 and {role_of(cell) for cell in row.cells[:WIDE]} & {"job", "start"}:
            break
        above.append(row)
    return None


def _header_places(sheet: Sheet) -> range | None:
    head, place = sheet.head, _day_row(sheet)
    if place is None:
        return None
    first = last = place
    cells = _padded(head[place], min(len(head[place].cells), WIDE))
    margin = next((index for index, cell in enumerate(cells) if index and _is_dated(parse_when(cell))), 1)
    while first and head[first - 1].number >= (sheet.options.header_row or 0) and _is_upper_header(head[first - 1]):
        first -= 1
    while last + 1 < len(head) and _is_lower_header(head[last + 1], margin):
        last += 1
    return range(first, last + 1) if _people_follow(head[first : last + 1], head[last + 1 :], margin) else None


def _people_follow(headers: list[Row], body: list[Row], margin: int) -> bool:
    """Dates in a title or in a job's own row have no people below them. Days may also be the agents."""
    width = max(len(row.cells) for row in headers)
    if not body or 2 * sum(len(row.cells) > width for row in body) > len(body):
        return False
    cells = [cell for row in body[:20] for cell in row.cells[margin:WIDE] if cell]
    dates = sum(parse_when(cell).is_day for cell in cells)
    if 2 * dates > len(cells) or "job" in map(role_of, body[0].cells):
        return False
    if len(headers) > 1 or not looks_numeric(cells):
        return True
    header = headers[0]
    if role_of(header.cells[0]) == "person" and all(map(written, cells)) and not any(map(limit_label, header.cells)):
        return False  # a plain table on its side
    whens = [parse_when(cell) for cell in header.cells[margin:WIDE]]
    named = any(map(heads_names, header.cells[:margin]))
    if any(when.day is not None for when in whens):
        return named or folded(header.cells[0]) in _SIDE_LABELS
    return named and sum(when.is_weekday for when in whens) > 2


def _name_column(headers: list[Row], rows: list[Row]) -> int:
    named = [column for row in headers if (column := people.name_column(row)) is not None]
    texts = (
        index
        for index in range(len(rows[0].cells))
        if any(row.cells[index] and not written(row.cells[index]) for row in rows)
    )
    return named[0] if named else next(texts, 0)


def _columns(headers: list[Row], name: int, notices: list[str]) -> tuple[dict[int, list[str]], dict[int, str]]:
    """Each slot's header cells, and the columns of limits. A cell above several columns stands in the first."""
    slots, limits, skipped = {}, {}, []
    above = [""] * len(headers)
    for column in range(name + 1, len(headers[0].cells)):
        own = [row.cells[column] for row in headers]
        first = next(filter(None, own), "")
        under_a_day = not own[0] and any(above) and not is_note(first) and not is_summary(first)
        if under_a_day and first and _is_dated(parse_when(above[own.index(first)])):
            under_a_day = _is_dated(parse_when(first))  # beside 'Monday', 'Phone' is no shift
        elif under_a_day and first and parse_when(above[own.index(first)]).start is not None:
            under_a_day = is_shift(first) or parse_when(first, True).start is not None or len(first.split()) < 2
        if limit_label(first):
            limits[column] = first
        elif first and (under_a_day or _is_dated(parse_when(first))):
            level = own.index(first)
            above = above[:level] + own[level:]
            slots[column] = above
        elif first:
            skipped.append(f"'{first}'")
            above = [""] * len(headers) if own[0] and any(own[1:]) else above
    if skipped:
        notices.append(f"Columns that are not days were ignored: {listed(skipped)}.")
    return slots, limits


def _top_rows(sheet: Sheet, headers: list[Row], slots: dict[int, list[str]], limits: dict[int, str]) -> list[list[str]]:
    """A row of dates with their hours, and one of shifts if the header names any."""
    whens = [reduce(lambda upper, lower: lower.under(upper), map(parse_when, cells)) for cells in slots.values()]
    try:
        days = days_of(whens, sheet.clues(headers[0].number))
    except DoubtfulOrderError as error:
        cell = " ".join(list(slots.values())[error.index]).strip()
        fault = Fault(f"'{cell}' could be day/month or month/day", headers[0].number, cell, ORDER_REMEDIES)
        raise InputError([fault]) from None
    dates, shifts = ["date"] + [""] * (len(headers[0].cells) - 1), ["shift"] + [""] * (len(headers[0].cells) - 1)
    for (column, cells), when, day in zip(slots.items(), whens, days, strict=True):
        labels = [cell for cell in cells[1:] if parse_when(cell).label and not parse_when(cell).is_day]
        shifts[column] = " ".join(labels)
        if day is None or (len(cells) == 1 and when.year and when.order != "either"):
            dates[column] = " ".join(cell for cell in cells if cell and cell not in labels)
        else:
            dates[column] = " ".join(filter(None, (date_of(day).isoformat(), when.hours, "" if labels else when.label)))
    for column, label in limits.items():
        dates[column] = label
    return [dates, shifts] if any(shifts[1:]) else [dates]
