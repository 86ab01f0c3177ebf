"""Is every filled cell accounted for? Titles, notes, tallies and descriptions are; marks that nobody reads are not."""

from collections import Counter
from collections.abc import Iterator, Sequence

from mms.model.errors import Fault, Remedy
from mms.model.numbers import listed
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import (
    LONGEST_NAME,
    could_be_a_name,
    has_other_use,
    heads_surnames,
    is_property,
    is_time,
)
from mms.reading.cells.marks import Sense, sense_of
from mms.reading.cells.numbers import is_number
from mms.reading.checks.doubts import Checked, Doubt, Line
from mms.reading.layouts.sheet import WIDE
from mms.reading.parts.meanings import MOST_OFFERED
from mms.reading.pointing.cell_items import hold_slots, items_by_cell
from mms.reading.pointing.tabulating import SHIFTS_OR_ROSTER
from mms.reading.questions import HOW_TO_POINT
from mms.reading.ranges import letters, whole_columns, whole_rows
from mms.reading.records import Part
from mms.reading.second.duties import is_finished_roster

FEW_WORDS = 4


def tallies_for_people(checked: Checked) -> Iterator[Doubt]:
    """Beside people's numbers, columns of yes and no describe the jobs, unless the numbers could be counting them."""
    table = checked.table
    if table.is_own_format or not checked.guessed or table.shape != "jobs" or checked.words:
        return
    ignored = (column for column in table.columns("ignore") if table.labels[column] not in checked.options.roles)
    marked = [column for column in ignored if _is_a_name(table.labels[column]) and _holds_marks(checked, column)]
    counts = {"", *map(str, range(len(marked) + 1))}
    could_count = any(set(cells) <= counts for cells in checked.people.values())
    signs = could_count + checked.are_times + (len(marked) > len(checked.people))
    if len(marked) > 1 and signs > 1:
        numbers, words = ([table.labels[column] for column in own] for own in (checked.people, marked))
        others = dict.fromkeys(numbers, "ignore") | dict.fromkeys(words, "agent")
        remedies = (
            Remedy(f"The people are {listed(words, 3)}", {"roles": others}),
            Remedy(f"The people are {listed(numbers, 3)}", {"roles": dict.fromkeys(numbers, "agent")}),
        )
        yield Doubt(Fault("Some columns hold marks and others numbers. Which are the people?", remedies=remedies), True)


def people_without_marks(checked: Checked) -> Iterator[Doubt]:
    """Beside numbers an empty column is nobody's, but a roster that few have filled in has many."""
    table = checked.table
    if table.is_own_format or not checked.guessed or table.shape != "jobs" or not checked.are_times:
        return
    empty = [table.labels[at] for at in table.columns("ignore") if table.headers[at] and not any(checked.cells(at))]
    names = [name for name in empty if _is_a_name(name) and name not in checked.options.roles]
    if names and all(set(cells) <= {"0", "1", ""} for cells in checked.people.values()):
        remedies = (
            Remedy(label, {"roles": dict.fromkeys(names, role)})
            for label, role in (("They are people", "agent"), ("Leave them out", "ignore"))
        )
        yield Doubt(Fault(f"Nothing stands under {listed(names, 4)}. Are they people?", remedies=tuple(remedies)), True)


def _holds_marks(checked: Checked, column: int) -> bool:
    """Known ones, or a few words that a neighbour has too."""
    cells = set(checked.cells(column)) - {""}
    beside = (other for other in (column - 1, column + 1) if other in checked.table.columns("ignore"))
    is_shared = len(cells) <= FEW_WORDS and any(not cells.isdisjoint(checked.cells(other)) for other in beside)
    return is_shared or any(map(sense_of, cells))


def _is_a_name(label: str) -> bool:
    return could_be_a_name(label) and not (has_other_use(label) or is_property(label))


def marks_left_out(checked: Checked) -> Iterator[Doubt]:
    """Cells like the people's, in a row or a column that has no name and that the reading does not reach."""
    table = checked.table
    if table.is_own_format or checked.options.is_pointed or table.only_lists:
        return
    vocabulary = checked.words or {cell for cells in checked.people.values() for cell in cells} & {"0", "1"}
    lost_rows = [checked.rows[index].number for index in _lost(checked.across, checked.down, vocabulary)]
    lost_columns = _lost(checked.down, checked.across, vocabulary)
    if lost_columns or lost_rows:
        where = listed([*(f"column {letters(at)}" for at in lost_columns), *(f"row {row}" for row in lost_rows)])
        remedy = checked.leaving_out("Leave them out", [*whole_columns(lost_columns), *whole_rows(lost_rows)])
        cause = f"The marks in {where} would belong to no person or no day. Leave them out?"
        # The search has nothing else to try, so there it is a question and does not end the reading.
        yield Doubt(Fault(cause, remedies=(remedy,)), not table.blocks)


def _lost(lines: Sequence[Line], crossing: Sequence[Line], vocabulary: set[str]) -> list[int]:
    """A line that is headed by anything but a time is accounted for by its heading."""
    is_marked = [any(part is Part.MARKS for _, part in line) for line in crossing]
    read = [index for index, line in enumerate(lines) if any(part is Part.MARKS for _, part in line)]
    lost = []
    for index, line in enumerate(lines):
        cells = [(cell, marked) for (cell, _), marked in zip(line, is_marked, strict=True) if cell]
        is_unread = all(part is Part.IGNORED for _, part in line) and any(marked for _, marked in cells)
        labels = [cell for cell, marked in cells if not marked]
        is_between = bool(read) and read[0] < index < read[-1]
        if (
            is_unread
            and all(is_time(label) and len(label.split()) <= LONGEST_NAME + 3 for label in labels)
            and (labels or is_between or all(cell in vocabulary for cell, _ in cells))
        ):
            lost.append(index)
    return lost


def dates_left_out(checked: Checked) -> Iterator[Doubt]:
    """The days would have no dates, though a date or a month stands with them."""
    table = checked.table
    if (
        table.is_own_format
        or checked.options.is_pointed
        or any(parse_when(cell).is_day for cell in checked.job_names[:3])
    ):
        return
    if (
        "date" in table.roles
        or "start" in table.roles[: table.own_columns]
        or not all(is_time(name) or name.isdecimal() for name in checked.job_names[:3])
    ):
        return
    above = [
        row for row in checked.head if table.first_row - 3 < row.number < table.first_row and table.shape == "agents"
    ]
    down = [[*((row.at(column), Part.IGNORED) for row in above), *line] for column, line in enumerate(checked.down)]
    for line in (*checked.across, *down):
        if {Part.JOBS, Part.MARKS} == {part for _, part in line} - {Part.IGNORED}:
            for cell in (cell for cell, part in line if part is Part.IGNORED):
                if (when := parse_when(cell)).year and when.month and not when.label:
                    yield Doubt(
                        Fault(f"'{cell[:40]}' stands with the days, but would not be read. {HOW_TO_POINT}"), True
                    )
                    return


def lists_as_marks(checked: Checked) -> Iterator[Doubt]:
    """Shifts, hours or days are nothing that one could give a meaning."""
    if checked.table.is_own_format or checked.options.cells == "marks" or not checked.words or checked.table.blocks:
        return
    counts = Counter(cell for cells in checked.people.values() for cell in cells if cell)
    items = {cell: own for cell, own in items_by_cell(counts, checked.options).items() if not checked.is_known(cell)}
    if items and (
        hold_slots(items, counts) or 2 * sum(counts[cell] for cell in items if is_time(cell)) > counts.total()
    ):
        yield Doubt(Fault("the cells hold shifts or times, and no marks"), True, is_named_later=True)


def text_as_marks(checked: Checked) -> Iterator[Doubt]:
    """A slip is one cell. A whole row or column of other words is something that was taken along."""
    table = checked.table
    if table.is_own_format or checked.options.is_pointed or SHIFTS_OR_ROSTER in table.doubts or not checked.words:
        return
    unknown = {word for word in checked.words if not checked.is_known(word)}
    jobs = [[cell for cell in cells if cell] for cells in zip(*checked.people.values(), strict=True)]
    has_numbers = any(own and all(map(is_number, own)) for own in jobs)
    says_yes = any(sense_of(word) is Sense.FREE and word not in checked.options.marks for word in checked.words)
    is_mixed = says_yes and any(is_number(cell) for own in jobs for cell in own) and table.shape == "agents"
    if (
        is_mixed
        or len(unknown) > MOST_OFFERED
        or (has_numbers and any(len(own) > 1 and unknown.issuperset(own) for own in jobs))
    ):
        yield Doubt(Fault("some of the cells hold text, and no marks"), True, is_named_later=True)


def names_as_marks(checked: Checked) -> Iterator[Doubt]:
    is_open = not all(map(checked.is_known, checked.words))
    if is_open and not (checked.options.says_what_it_is or checked.table.blocks) and is_finished_roster(checked.table):
        yield Doubt(Fault("the cells say who has each job"), True, is_named_later=True)


def half_names(checked: Checked) -> Iterator[Doubt]:
    """Two people with one first name are not one who answered twice."""
    again = any("answered more than once" in notice for notice in checked.table.notices)
    if (
        again
        and not checked.table.blocks
        and any(heads_surnames(cell) for row in checked.head[:3] for cell in row.cells[:WIDE])
    ):
        yield Doubt(Fault(f"Some people share a first name, and the surnames were not read. {HOW_TO_POINT}"), True)


CHECKS = (
    tallies_for_people,
    people_without_marks,
    marks_left_out,
    dates_left_out,
    lists_as_marks,
    text_as_marks,
    names_as_marks,
    half_names,
)
