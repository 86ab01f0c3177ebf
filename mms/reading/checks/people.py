"""Do the people look like people, and not like dates, times or marks, and were their names found?"""

import re
from collections import Counter
from collections.abc import Iterator

from mms.model.errors import Fault, Remedy
from mms.model.numbers import listed
from mms.reading.cells.days import parse_when
from mms.reading.cells.given_names import share_of_given_names
from mms.reading.cells.headings import (
    LONGEST_NAME,
    asks_for_a_name,
    could_be_a_name,
    has_other_use,
    heads_people,
    is_property,
    is_shift_heading,
    is_time,
    property_words,
)
from mms.reading.cells.marks import sense_of
from mms.reading.checks.doubts import SAMPLE, Checked, Doubt
from mms.reading.layouts.sheet import WIDE
from mms.reading.questions import HOW_TO_POINT
from mms.reading.ranges import letters, whole_columns
from mms.reading.words import folded, is_identifier, is_note, limit_label

_PUT_ON_DAYS = re.compile(r"(course|lecture|class|exam|meeting)(e?s)?")  # days may then be what they are divided among
_MAY_BE_DIVIDED = re.compile(r"names?|(student|player|member|resident|participant|attendee|user|team)s?( .*)?")
MONTHS_AS_NAMES = 3  # April, May and June


def _could_be_names(labels: list[str]) -> bool:
    """Thu and Domingo could. Sat and Sun, or any three, hardly."""
    days = [parse_when(label).weekday for label in labels if not any(map(str.isdigit, label))]
    if len(days) < len(labels) or len(days) > 2 or None in days:
        return False
    return len(days) < 2 or ((days[1] or 0) - (days[0] or 0)) % 7 != 1


def _like_times(checked: Checked) -> list[int]:
    table = checked.table
    labels = {column: table.labels[column] for column in checked.guessed}
    months = [column for column, label in labels.items() if parse_when(label).month and not parse_when(label).label]
    if len(months) > MONTHS_AS_NAMES:
        return months
    above = [row for row in checked.head if row.number == table.first_row - 1 and table.shape == "jobs"]
    times = [
        column
        for column, label in labels.items()
        if is_time(label) or (label.isdecimal() and any(is_time(row.at(column)) for row in above))
    ]
    if len(times) == len(labels) or not _could_be_names([labels[column] for column in times]):
        return times
    shifts = [column for column, label in labels.items() if is_shift_heading(label)]
    return shifts if len(shifts) > 1 and 2 * len(shifts) > len(labels) else []


def times_as_people(checked: Checked) -> Iterator[Doubt]:
    table, job = checked.table, checked.table.column("job")
    are_put_on_days = job is not None and _PUT_ON_DAYS.fullmatch(folded(table.headers[job]))
    if not (table.is_own_format or checked.options.shape or are_put_on_days) and (odd := _like_times(checked)):
        cause = f"{checked.quoted(odd)} would be the people, but they look like days or times."
        remedy = checked.confirming(odd, "agent", "The jobs are divided among the days")
        yield Doubt(Fault(cause, remedies=(remedy,)), True, as_it_is=remedy)


def people_as_jobs(checked: Checked) -> Iterator[Doubt]:
    """A bare 'Name' may be a job's, and students may be divided among tutors, but not with ticks or limits beside."""
    table, job = checked.table, checked.table.column("job")
    if job is None or table.shape != "jobs" or checked.options.shape or table.labels[job] in checked.options.roles:
        return
    heading, labels = table.headers[job], [table.labels[column] for column in checked.people]
    has_signs = checked.are_mostly_ticks or any((limit := limit_label(label)) and limit.noun for label in labels)
    is_headed = heads_people(heading) and (has_signs or not _MAY_BE_DIVIDED.fullmatch(folded(heading)))
    if checked.guessed and (is_headed or _are_swapped(checked, heading, labels)):
        if all(map(is_property, labels)):
            yield Doubt(Fault(f"The sheet lists people, but no days or jobs were found. {HOW_TO_POINT}"), True)
        remedies = Remedy("Each row is a person", {"shape": "agents"}), Remedy("Each row is a job", {"shape": "jobs"})
        rows = listed([repr(name[:40]) for name in checked.job_names[:SAMPLE]], 3)
        yield Doubt(Fault(f"{rows} would be jobs. Are they people?", remedies=remedies), True, as_it_is=remedies[1])


def _are_swapped(checked: Checked, heading: str, labels: list[str]) -> bool:
    """The jobs have people's names, and the people have none."""
    jobs = checked.job_names[:SAMPLE]
    is_open = folded(heading) in ("", "name", "names") and len(jobs) > 2
    return is_open and share_of_given_names(jobs) >= 1 / 3 and not share_of_given_names(labels)


def people_in_job_names(checked: Checked) -> Iterator[Doubt]:
    """A row for each person and day looks like a row for each day and shift."""
    table = checked.table
    if not checked.guessed or table.shape != "jobs" or checked.options.shape:
        return
    for column in table.columns("name"):
        if heads_people(table.headers[column]) and table.labels[column] not in checked.options.roles:
            remedy = checked.confirming([column], "name", "They are shifts or jobs")
            yield Doubt(Fault(f"Is '{table.labels[column][:40]}' the people? {HOW_TO_POINT}", remedies=(remedy,)), True)


def names_left_unread(checked: Checked) -> Iterator[Doubt]:
    """With a column headed 'Name' in the sheet, other columns are people only if they sound like it."""
    table = checked.table
    if table.is_own_format or table.shape != "jobs" or checked.options.shape or not checked.guessed:
        return
    unread = [
        column
        for column in range(table.own_columns)
        if table.roles[column] in ("ignore", "job", "name") and table.labels[column] not in checked.options.roles
    ]
    named = [table.labels[column] for column in unread if asks_for_a_name(table.headers[column])]
    labels = [table.labels[column] for column in checked.guessed]
    ignored = (column for column in unread if table.roles[column] == "ignore" and any(checked.cells(column)))
    has_more = any(not (is_note(table.headers[column]) or is_identifier(table.headers[column])) for column in ignored)
    if named and has_more and not all(map(_sounds_like_a_name, labels)):
        cause = f"Are the people under '{named[0][:40]}'? No days or jobs were found for them. {HOW_TO_POINT}"
        remedy = checked.confirming(checked.guessed, "agent", f"No, the people are {checked.quoted(checked.guessed)}")
        yield Doubt(Fault(cause, remedies=(remedy,)), True, as_it_is=remedy)


def _sounds_like_a_name(label: str) -> bool:
    """'agent_1' and "Bo's bid" do, and 'pay_rate' does not."""
    is_numbered = label[-1:].isdigit() and len(label.split()) < 3
    is_a_field = is_property(label) or property_words(label) or "_" in label or len(label.split()) >= LONGEST_NAME
    is_someones = re.search("['’]s\\b", label) or share_of_given_names([label])
    return is_numbered or bool(is_someones) or (could_be_a_name(label) and not is_a_field)


def numbers_as_people(checked: Checked) -> Iterator[Doubt]:
    if not checked.options.header_row and any(
        re.fullmatch(r"-?\d+[.,]\d+", checked.table.labels[column]) for column in checked.guessed
    ):
        yield Doubt(Fault(f"A number would be someone's name, so the sheet may have no header. {HOW_TO_POINT}"), True)


def unnamed_people(checked: Checked) -> Iterator[Doubt]:
    table = checked.table
    names = Counter(table.headers[column] for column in checked.people)
    if not table.is_own_format and ("" in names or len(names) < len(checked.people)):
        yield Doubt(Fault("some of the people would have no name, or the same name"), True, is_named_later=True)


def marks_as_people(checked: Checked) -> Iterator[Doubt]:
    table, names = checked.table, [checked.table.labels[column] for column in checked.guessed]
    are_in_the_cells = table.shape == "jobs" and 2 * len(checked.words.intersection(names)) > len(names)
    are_signed_up = table.only_lists and table.blocks and any(len(name) == 1 and sense_of(name) for name in names)
    if (are_in_the_cells and not checked.options.header_row) or are_signed_up:
        yield Doubt(Fault(f"The people's names could not be told from their marks. {HOW_TO_POINT}"), True)


def names_below_the_header(checked: Checked) -> Iterator[Doubt]:
    """A first row without a job may hold units. It may also be the true header."""
    table = checked.table
    if table.is_own_format or table.shape != "jobs" or checked.options.header_row or not checked.guessed:
        return
    firsts = [cells[0] for cells in checked.people.values() if cells]
    if checked.job_names[:1] == [""] and len(set(firsts)) == len(firsts) > 1 and all(map(could_be_a_name, firsts)):
        rows = table.records[0].number, table.first_row
        remedies = tuple(Remedy(f"Row {row}", {"header_row": row}) for row in rows)
        yield Doubt(Fault("Which row has the names?", remedies=remedies), True)


def names_elsewhere(checked: Checked) -> Iterator[Doubt]:
    """With people as rows and no heading that says which column has their names."""
    table = checked.table
    if table.shape != "agents" or table.blocks or checked.options.shape or not checked.guessed:
        return
    headers = [row for row in checked.head if row.number in (table.header_rows or [table.first_row])]
    headings = [row.at(table.name_column) for row in headers]
    is_coded = all(any(map(str.isdigit, table.labels[column])) for column in checked.people)
    if any(map(heads_people, headings)) or not (is_coded or any(headings)):
        return
    rows = [row for row in checked.head if row.number in {table.source_rows[column] for column in checked.people}]
    jobs = {record.number - 1 for record in table.records}
    for column in sorted(set(range(min(WIDE, len(headers[-1].cells)))) - jobs - {table.name_column}):
        cells = {row.at(column) for row in rows}
        if len(cells) == len(rows) and all(map(could_be_a_name, cells)) and not has_other_use(headers[-1].at(column)):
            remedy = checked.leaving_out(
                f"The names are in column {letters(column)}", whole_columns([table.name_column])
            )
            other = checked.leaving_out(f"They are in column {letters(table.name_column)}", whole_columns([column]))
            yield Doubt(Fault("Which column has the names?", remedies=(remedy, other)), True)
            return


CHECKS = (
    names_left_unread,
    times_as_people,
    numbers_as_people,
    people_as_jobs,
    people_in_job_names,
    unnamed_people,
    marks_as_people,
    names_below_the_header,
    names_elsewhere,
)
