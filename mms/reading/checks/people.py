"""Do the people look like people, and not like dates, times, totals or properties of the jobs?"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from mms.model.errors import Fault, Remedy
from mms.model.numbers import listed
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import (
    SURNAMES,
    could_be_a_name,
    has_other_use,
    heads_people,
    is_property,
    is_shift_heading,
    is_time,
    property_words,
)
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import is_number
from mms.reading.checks.doubts import Checked, Doubt
from mms.reading.layouts.sheet import WIDE
from mms.reading.questions import HOW_TO_POINT
from mms.reading.ranges import letters, whole_columns
from mms.reading.words import FORMULA_STARTS, folded, is_note, limit_label, rule_of

_PUT_ON_DAYS = re.compile(r"(course|lecture|class|exam|meeting)(e?s)?")  # days may then be what they are divided among
_MAY_BE_DIVIDED = re.compile(r"names?|(student|player|member|resident|participant|attendee|user|team)s?( .*)?")
_NUMBERED = re.compile(r".*\d|[A-Z]")
DAYS_ARE_PEOPLE = "The jobs are divided among the days"
MONTHS_AS_NAMES = 3  # April, May and June


def _quoted(checked: Checked, columns: list[int]) -> str:
    return listed([f"'{checked.table.labels[column][:40]}'" for column in columns], 4)


def _confirming(checked: Checked, columns: list[int], role: str, label: str) -> Remedy:
    return Remedy(label, {"roles": {checked.table.labels[column]: role for column in columns}})


def _could_be_names(labels: list[str]) -> bool:
    """Thu and Domingo could. Sat and Sun, or any three, hardly."""
    days = [parse_when(label).weekday for label in labels if not any(map(str.isdigit, label))]
    if len(days) < len(labels) or len(days) > 2 or None in days:
        return False
    return len(days) < 2 or ((days[1] or 0) - (days[0] or 0)) % 7 != 1


def times_as_people(checked: Checked) -> Iterator[Doubt]:
    table, job = checked.table, checked.table.column("job")
    if (
        table.is_own_format
        or checked.options.shape
        or (job is not None and _PUT_ON_DAYS.fullmatch(folded(table.headers[job])))
    ):
        return
    labels = {column: table.labels[column] for column in checked.guessed}
    above = [row for row in checked.head if row.number == table.first_row - 1 and table.shape == "jobs"]
    times = [
        column
        for column, label in labels.items()
        if is_time(label) or (label.isdecimal() and any(is_time(row.at(column)) for row in above))
    ]
    months = [column for column, label in labels.items() if parse_when(label).month and not parse_when(label).label]
    shifts = [column for column, label in labels.items() if is_shift_heading(label)]
    times = times or (shifts if len(shifts) > 1 and 2 * len(shifts) > len(labels) else [])
    is_a_name = len(times) < len(labels) and _could_be_names([labels[column] for column in times])
    if odd := months if len(months) > MONTHS_AS_NAMES else [] if is_a_name else times:
        cause = f"{_quoted(checked, odd)} would be the people, but they look like days or times."
        yield Doubt(Fault(cause, remedies=(_confirming(checked, odd, "agent", DAYS_ARE_PEOPLE),)), True)


def people_as_jobs(checked: Checked) -> Iterator[Doubt]:
    """A bare 'Name' may be a job's, and students may be divided among tutors, but not with ticks or limits beside."""
    table, job = checked.table, checked.table.column("job")
    if job is None or table.shape != "jobs" or checked.options.shape or table.labels[job] in checked.options.roles:
        return
    heading, labels = table.headers[job], [table.labels[column] for column in checked.people]
    has_signs = checked.are_mostly_ticks or any((limit := limit_label(label)) and limit.noun for label in labels)
    if checked.guessed and heads_people(heading) and (has_signs or not _MAY_BE_DIVIDED.fullmatch(folded(heading))):
        if all(map(is_property, labels)):
            yield Doubt(Fault(f"The sheet lists people, but no days or jobs were found. {HOW_TO_POINT}"), True)
        remedies = Remedy("Each row is a person", {"shape": "agents"}), Remedy("Each row is a job", {"shape": "jobs"})
        yield Doubt(Fault(f"The rows under '{heading[:40]}' would be jobs. Are they people?", remedies=remedies), True)


def people_in_job_names(checked: Checked) -> Iterator[Doubt]:
    """A row for each person and day looks like a row for each day and shift."""
    table = checked.table
    for column in (
        table.columns("name") if checked.guessed and table.shape == "jobs" and not checked.options.shape else ()
    ):
        if heads_people(table.headers[column]) and table.labels[column] not in checked.options.roles:
            remedy = _confirming(checked, [column], "name", "They are shifts or jobs")
            yield Doubt(Fault(f"Is '{table.labels[column][:40]}' the people? {HOW_TO_POINT}", remedies=(remedy,)), True)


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


def odd_ones_out(checked: Checked) -> Iterator[Doubt]:
    """Columns that may be something else, in a table that is otherwise sound."""
    reasons = {column: reason for column in checked.guessed if (reason := _why_no_person(checked, column))}
    if not reasons:
        return
    odd, several = list(reasons), len(reasons) > 1
    names, them = _quoted(checked, odd), "them" if several else "it"
    remedies = [
        _confirming(checked, odd, "ignore", f"Leave {them} out"),
        _confirming(checked, odd, "agent", "They are people" if several else "It is a person"),
    ]
    for column in odd[:3] if len(odd) == len(checked.people) and not checked.words and not checked.is_second else ():
        roles = {checked.table.labels[other]: "value" if other == column else "ignore" for other in odd}
        label = checked.table.labels[column][:40]
        remedies.insert(0, Remedy(f"'{label}' is how heavy a job is", {"roles": roles, "costs": True}))
        remedies.insert(1, Remedy(f"'{label}' is what a job is worth", {"roles": roles, "costs": False}))
    cause = f"Are {names} people? The first" if several else f"Is {names} a person? It"
    are_all = len(odd) == len(checked.people)
    advice = f" The people may be elsewhere. {HOW_TO_POINT}" * are_all
    yield Doubt(Fault(f"{cause} {reasons[odd[0]]}.{advice}", remedies=tuple(remedies)), are_all)


def _why_no_person(checked: Checked, column: int) -> str:
    table, label = checked.table, checked.table.labels[column]
    if rule_of(label) or label.startswith(FORMULA_STARTS):  # a rule's word is a name where its cells fit no rule
        return ""
    if is_property(label) and not (table.is_own_format and label.istitle() and folded(label) in SURNAMES):
        return "does not sound like a name"
    if table.is_own_format:
        return ""
    if is_note(label):
        return "does not sound like a name"
    others = [table.labels[other] for other in checked.people if other != column]
    if (
        not others
        and len(table.records) > 2
        and (table.shape == "agents" or "job" not in map(folded, table.headers[: table.own_columns]))
        and not _NUMBERED.fullmatch(label)
        and not (checked.is_second or table.agents)
    ):
        return "would be the only one"
    if any(
        not any(word in folded(other) for other in others) for word in property_words(label)
    ) and not _NUMBERED.fullmatch(label):
        return "does not sound like a name"
    return "adds up the others' cells" if _is_tally(checked, column) else _unlike_the_others(checked, column)


def _is_tally(checked: Checked, column: int) -> bool:
    """Only at either end, and only if chance is unlikely."""
    columns = [other for other in checked.people if other not in checked.numbers_among_marks]
    own = checked.people[column]
    if len(columns) < 3 or column not in (columns[0], columns[-1]) or len(own) < 2:
        return False
    rows = list(zip(*(checked.people[other] for other in columns if other != column), strict=True))
    are_ticks = {cell for row in rows for cell in row} <= {"0", "1", ""}
    contributing = sum(any(cell not in ("", "0") for cell in cells) for cells in zip(*rows, strict=True))
    if contributing < 2 or (set(own) <= {"0", "1", ""} and not checked.are_times) or (len(own) < 3 and not are_ticks):
        return False
    with suppress(ValueError):
        sums = (sum(float(cell or 0) for cell in row) for row in rows)
        return all(math.isclose(float(cell or 0), total) for cell, total in zip(own, sums, strict=True))
    return False


def _unlike_the_others(checked: Checked, column: int) -> str:
    if column in checked.numbers_among_marks:
        return "has numbers where the others have marks"
    empty = [checked.table.labels[other] for other, own in checked.people.items() if not any(own)]
    if checked.table.labels[column].islower() and 2 * sum(name.istitle() for name in empty) > len(checked.people):
        return "is written unlike the names, which have no marks"
    if not checked.words or len(checked.people) < 3:
        return ""
    cells = set(checked.people[column]) - {""}
    others = {cell for other, own in checked.people.items() if other != column for cell in own if cell}
    is_prose = len(cells) > 2 or any(len(cell.split()) > 2 or is_time(cell) for cell in cells)
    if is_prose and cells.isdisjoint(others) and not any(is_number(cell) or checked.is_known(cell) for cell in cells):
        return "has none of the marks that the others use"
    return ""


CHECKS = (
    times_as_people,
    people_as_jobs,
    people_in_job_names,
    unnamed_people,
    marks_as_people,
    names_below_the_header,
    names_elsewhere,
    odd_ones_out,
)
