"""Entries as a table, with one record for each job."""

from collections import Counter

from mms.model.errors import Fault, InputError, Remedy
from mms.model.size_limits import check_size
from mms.reading.cells.days import Clues, When, parse_when
from mms.reading.cells.lists import RULING_OUT
from mms.reading.files.rows import Row
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.pointing import cell_items, cell_lists
from mms.reading.pointing.entries import Entry, Found
from mms.reading.pointing.fitting import fitted
from mms.reading.pointing.slots import Key, Slot, join_ends, slots_of
from mms.reading.ranges import areas, ranges_text
from mms.reading.records import Table
from mms.reading.words import folded, guard, guard_heading, mark_key

SHIFTS_OR_ROSTER = Fault(
    "The cells hold shifts or hours. Are they what each person could do, or could not?",
    remedies=(
        Remedy("The cells list what each person could do", {"cells": "lists"}),
        Remedy("They list what each cannot do", {"cells": "absences"}),
    ),
)


def tabulated(found: Found, sheet: Sheet) -> Table:
    _one_spelling_each(found)
    join_ends(found)
    are_lists = _lists_expanded(found, sheet)
    first_row = found.first_row
    slots, are_times = slots_of(found, sheet, _clues(sheet, first_row))
    marked = _marks(found, slots, are_lists, sheet.options.ignore)
    if are_times and (are_lists or not found.is_grid):
        marked = fitted(marked, sheet.notices, sheet.days is not None)
        marked = dict(sorted(marked.items(), key=lambda item: _order(item[0])))
    details: dict[str, dict[Slot, str]] = {}
    for entry in found.details:
        details.setdefault(entry.person, {}).update(dict.fromkeys(slots[entry.job, entry.until], entry.mark))
    has_shifts = any(slot.shift for slot in marked)
    about = ["date" if are_times else "job", *["shift"] * has_shifts, *details]
    lines = [
        [slot.text if are_times else guard(slot.text), *[slot.shift] * has_shifts]
        + [own.get(slot, "") for own in details.values()]
        + [marks.get(name, "") for name in found.people]
        for slot, marks in marked.items()
    ]
    for heading, own in found.limits.items():
        lines.append([heading, *[""] * (len(about) - 1), *(own.get(name, "") for name in found.people)])
    place = min((entry.place for entry in found.entries), default=0)
    rows = [found.view.row_and_column(line, place)[0] for line in found.people.values()]
    headers, records = [*about, *map(guard_heading, found.people)], [Row(*each) for each in enumerate(lines, 2)]
    table = Table(headers, records, "agents", first_row, [first_row] * len(about) + rows, list(found.people))
    is_sparse = are_times and any(len(marks) < len(found.people) for marks in marked.values())
    has_unlisted = not are_times or sheet.days is not None or any(parse_when(slot.day).year for slot in marked)
    table.only_lists = is_sparse or (found.only_lists and has_unlisted)
    table.blocks, table.doubts, table.unclear = found.blocks, found.doubts, found.unclear
    table.senses, table.skills = found.senses, found.skills
    return table


def _one_spelling_each(found: Found) -> None:
    """In a list, 'ann' is the 'Ann' of an earlier line."""
    firsts: dict[str, str] = {}
    spelling = {name: firsts.setdefault(folded(name), name) for name in found.people}
    if len(firsts) < len(spelling):
        found.people = {name: line for name, line in found.people.items() if spelling[name] == name}
        found.entries = [entry._replace(person=spelling[entry.person]) for entry in found.entries]


def _lists_expanded(found: Found, sheet: Sheet) -> bool:
    choice = sheet.options.cells
    if found.only_lists or found.names_jobs or choice == "marks":
        return False
    counts = Counter(entry.mark for entry in found.entries)
    items = cell_items.items_by_cell(counts, sheet.options)
    listing = {entry.person for entry in found.entries if entry.mark in items}
    answering = {entry.person for entry in found.entries if entry.mark}
    if not items or not (choice or (cell_items.hold_slots(items, counts) and 3 * len(listing) > len(answering))):
        return False
    if not (choice or cell_lists.show_a_choice(found, items, counts)):
        found.doubts.append(SHIFTS_OR_ROSTER)
        return False
    if cell_items.hold_slots(items, counts):  # any other word is then a mark to ask about
        items = cell_items.slots_by_cell(items)
    cell_lists.expand(found, items, sheet.notices, choice)
    return True


def _clues(sheet: Sheet, first_row: int) -> Clues:
    """The year and the month may stand in cells of their own, and in the table's corner."""
    clues = sheet.clues(first_row + 1)
    above = (parse_when(cell) for row in sheet.head if row.number <= first_row for cell in row.cells[:WIDE] if cell)
    months = [when.month for when in above if when.month and not when.day and not when.label]
    title = When(clues.title.year, clues.title.month or next(iter(months), None))
    return clues._replace(title=title) if title.year else clues


def _marks(
    found: Found, slots: dict[Key, list[Slot]], are_lists: bool, ignored: str | None
) -> dict[Slot, dict[str, str]]:
    said: dict[Slot, dict[str, Entry]] = {}
    clashes: list[tuple[Entry, Entry, Slot]] = []
    for entry in found.entries:
        for slot in slots[entry.job, entry.until]:
            if slot not in said:
                check_size(len(found.people), len(said) + 1)
            own = said.setdefault(slot, {})
            earlier, own[entry.person] = own.get(entry.person, entry), entry
            if earlier is entry:
                continue
            if found.only_lists or (are_lists and earlier.line == entry.line):
                own[entry.person] = earlier if earlier.mark == RULING_OUT or not entry.mark else entry
            elif found.is_grid or mark_key(earlier.mark) != mark_key(entry.mark):
                clashes.append((earlier, entry, slot))
    if clashes:
        raise InputError([_said_twice(found, clashes, ignored)])
    return {slot: {name: entry.mark for name, entry in own.items()} for slot, own in said.items()}


def _said_twice(found: Found, clashes: list[tuple[Entry, Entry, Slot]], ignored: str | None) -> Fault:
    _, entry, slot = clashes[0]
    cause = f"an earlier cell is about '{entry.person}' and '{slot.text}' too"
    if any(earlier.line == later.line for earlier, later, _ in clashes):
        return found.view.fault(entry.line, entry.place, cause)
    cause += ". If they are two people, give them different names"
    lines = found.view.whole_lines({earlier.line for earlier, _, _ in clashes})
    remedy = Remedy(
        "Where someone answers twice, the later answer holds", {"ignore": ranges_text([*areas(ignored), *lines])}
    )
    return found.view.fault(entry.line, entry.place, cause, remedy)


def _order(slot: Slot) -> tuple[object, ...]:
    when = parse_when(slot.day)
    return when.year or 0, when.month or 0, when.day or 0, when.weekday or 0, slot.start or 0
