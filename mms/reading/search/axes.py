"""Which lines of a sheet name times, and which places hold names, judged by what their cells hold."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from operator import not_
from typing import NamedTuple

from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import (
    asks_for_a_name,
    could_be_a_name,
    has_other_use,
    heads_first_names,
    heads_people,
    heads_surnames,
    is_property,
    is_shift,
    is_shift_heading,
    is_time,
    question,
)
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import is_number
from mms.reading.cells.sorts import of_other_numbers
from mms.reading.cells.weekdays import names_days
from mms.reading.files.rows import Row
from mms.reading.layouts.people import stamp_column
from mms.reading.pointing.view import View
from mms.reading.ranges import runs
from mms.reading.words import folded, is_identifier, is_note, is_tally, limit_label, role_of, rule_of

FIRST_LINES = 30  # in which a table may begin
SAMPLE = 100
SHORTEST_MONTH, WEEK = 28, 7
LONGEST_LABEL = 5  # words beside a time
CLOSE = 0.5  # a column this much like names as the likeliest is its rival
_ANSWERING = re.compile(r"\b((un)?avail\w*|can( work)?|is|pref\w*)\b")


class Header(NamedTuple):
    lines: list[int]
    places: list[int]


def names_a_time(cell: str) -> bool:
    """In a header, where '8-10' are hours."""
    when = parse_when(question(cell), True)
    return is_time(cell) or (when.end is not None and not when.label)


def mostly(cells: Sequence[str], test: Callable[[str], object]) -> bool:
    filled = [cell for cell in cells[:SAMPLE] if cell]
    return 2 * sum(bool(test(cell)) for cell in filled) > len(filled)


def is_a_mark(cell: str) -> bool:
    return sense_of(cell) is not None or cell in ("0", "1")


def has_names_under_a_heading(view: View) -> bool:
    """Then each line is about a person, and the other headings are no people."""
    below = view.lines[1:SAMPLE]
    return any(
        asks_for_a_name(heading)
        and mostly(
            view.at(place, below), lambda cell: could_be_a_name(cell) and not is_time(cell) and not sense_of(cell)
        )
        for place, heading in enumerate(view.cells[0][:SAMPLE])
    )


def _count_days(cells: Sequence[str]) -> bool:
    numbers = [int(cell) if cell.isdecimal() and len(cell) < 3 else 0 for cell in cells]
    return all(numbers) and all(b in (a, a + 1) or (b == 1 and a >= SHORTEST_MONTH) for a, b in pairwise(numbers))


def _time_places(cells: Sequence[str]) -> list[int]:
    """Where the line names times, or counts the days of a month. A note with a date at either end is left out."""
    labels = {place: parse_when(question(cell), True).label for place, cell in enumerate(cells) if names_a_time(cell)}
    # A sentence that mentions a day heads one only if it is asked of others too.
    openings = Counter(label[:15] for label in labels.values())
    places = [
        place for place, label in labels.items() if len(label.split()) <= LONGEST_LABEL or openings[label[:15]] > 1
    ]
    asking = [place for place in places if _ANSWERING.fullmatch(labels[place])]
    are_asked_once = len({labels[place] for place in asking}) == 1
    if len(asking) > 1 and are_asked_once and all(labels.values()):  # such as 'avail_fri' beside 'fri_zone'
        places = asking
    numbers = [place for place, cell in enumerate(cells) if cell.isdecimal()]
    if len({cells[place] for place in numbers}) >= max(WEEK, len(places)) and _count_days(
        [cells[at] for at in numbers]
    ):
        return numbers
    if len(places) < 2:
        return _shift_places(cells)
    whens = {place: parse_when(question(cells[place]), True) for place in places}
    sorts = {place: (when.names_a_day, bool(when.label)) for place, when in whens.items()}
    alike = [place for place in places if list(sorts.values())[:SAMPLE].count(sorts[place]) > 1]
    return [place for place in places if alike[0] <= place <= alike[-1]] if len(alike) > 2 else places


def _shift_places(cells: Sequence[str]) -> list[int]:
    """Such as 'Early' and 'Late', or 'available_am' and 'available_pm'."""
    shifts = {
        place: _ANSWERING.sub("", folded(cell[:60])).strip() for place, cell in enumerate(cells) if not role_of(cell)
    }
    shifts = {place: shift for place, shift in shifts.items() if is_shift_heading(shift)}
    are_asked_twice = len(set(shifts.values())) < len({folded(cells[place]) for place in shifts})
    return [] if are_asked_twice else list(shifts)


def _could_head(cell: str) -> bool:
    when = parse_when(cell)
    is_code = is_shift(cell) or (len(cell) < 3 and cell.isalpha())
    return (
        names_a_time(cell) or bool(when.month and not when.label) or (is_code and (cell == "N" or not sense_of(cell)))
    )


def _is_heading_line(view: View, line: int, places: list[int]) -> bool:
    """Above or below a line of days: months, weekdays, hours or shifts. Hours beside a name are that person's."""
    cells = [cell for place in places if (cell := view.cells[line][place])]
    beside = [cell for cell in view.cells[line][: places[0]] if cell]
    if not cells or any(
        limit_label(cell) or rule_of(cell) or role_of(cell) in ("value", "duration") for cell in beside
    ):
        return False
    if len(set(cells)) > 2 and _count_days(cells) and not any(map(is_tally, beside)):
        below = view.cells[line + 1] if line + 1 in view.lines else []
        return not any(is_number(cell) and cell not in ("0", "1") for cell in below[places[0] : places[-1]])
    if all(when.is_day or when.is_weekday or (when.month and when.year) for when in map(parse_when, cells)):
        return True
    names = (cell for cell in beside if could_be_a_name(cell) and not (has_other_use(cell) or is_property(cell)))
    return all(map(_could_head, cells)) and all(map(heads_people, names))


def _holds_only_days(cells: list[str]) -> bool:
    return len(cells) > 2 and all(map(names_days, cells))


def header_of(view: View) -> Header | None:
    """The first header of times."""
    headed: list[int] = []
    for line in view.lines[:FIRST_LINES]:
        cells = view.cells[line]
        if any(could_be_a_name(cells[place]) and not has_other_use(cells[place]) for place in headed):
            return None  # this line is already someone's
        is_full = not view.is_turned and 2 * sum(map(bool, cells)) > len(cells) > 2
        headed += [place for place, cell in enumerate(cells[:SAMPLE]) if is_full and asks_for_a_name(cell)]
        is_stamps = view.is_turned and stamp_column(Row(0, list(cells[:FIRST_LINES]))) is not None
        places = [] if is_stamps else _time_places(cells)
        if len(places) < 2 or 2 * len(places) <= sum(map(bool, cells[places[0] : places[-1] + 1])):
            continue
        # A day may stand above only the first of its shifts.
        blanks = [place for place in range(places[0], places[-1]) if not cells[place]]
        blanks += range(places[-1] + 1, places[-1] + 1 + len(list(takewhile(not_, cells[places[-1] + 1 :]))))
        first = last = line
        while first and _is_heading_line(view, first - 1, list(range(places[0], places[-1] + 1))):
            first -= 1
        while last + 1 in view.lines and _is_heading_line(view, last + 1, places):
            last += 1
        under = list(filter(None, view.at(places[0], view.lines[last + 1 : last + SAMPLE])))
        if _holds_only_days(under) and not any(map(asks_for_a_name, cells)):
            return None  # this is the first record of a list, with its day beside its hour
        # Without a second line, a day's hours may take several cells.
        below = range(line + 1, last + 1) or view.lines[line + 1 : line + SAMPLE]
        shared = [
            place
            for place in blanks
            if any(map(names_a_time if last == line else _could_head, filter(None, view.at(place, below))))
        ]
        return Header(list(range(first, last + 1)), sorted(places + shared))
    return None


def with_repeats(view: View, header: Header) -> list[int]:
    """The header's lines, and those of the weeks or months that follow below."""

    def is_of_days(line: int) -> bool:
        cells = [cell for place in header.places[:SAMPLE] if (cell := view.cells[line][place])]
        return bool(cells) and all(parse_when(question(cell)).names_a_day for cell in cells)

    lines = header.lines
    lead = next((index for index, line in enumerate(lines) if is_of_days(line)), None)
    if lead is None:
        return lines
    later = runs(filter(is_of_days, view.lines[lines[-1] + 1 :]))
    again = [line for run in later for line in range(run[0] - lead, max(run.stop, run[0] - lead + len(lines)))]
    return sorted({*lines, *(line for line in again if line in view.lines)})


def holds_times(view: View, place: int, lines: list[int], headings: list[int]) -> bool:
    if stamp_column(Row(0, view.at(place, headings))) is not None:
        return False
    return mostly(view.at(place, lines[:SAMPLE]), lambda cell: names_a_time(cell) or (is_shift(cell) and len(cell) > 2))


def _heads_something_else(heading: str) -> bool:
    """A corner that says 'Date' heads the days, and not the names."""
    is_corner = re.search("date|day|time|week|month|slot|shift|mail", folded(heading))
    return (is_note(heading) or is_property(heading)) and not is_corner and not is_identifier(heading)


def name_places(view: View, headings: list[int], lines: list[int], others: list[int]) -> list[list[int]]:
    """The places that could hold the people's names, the likeliest first. A heading settles it."""

    def headed(test: Callable[[str], bool]) -> list[int]:
        return [place for place in others if any(map(test, view.at(place, headings))) and any(view.at(place, lines))]

    def likeness(place: int) -> float:
        cells = {cell for cell in view.at(place, lines[:SAMPLE]) if cell}
        names = {cell for cell in cells if could_be_a_name(cell) and not sense_of(cell)}
        plain: float = sum(not any(map(str.isdigit, name)) and "@" not in name for name in names)
        plain -= any("@" in name for name in names) / 2
        is_other = any(map(_heads_something_else, view.at(place, headings)))
        return 0 if is_other or mostly(list(cells), is_time) or 2 * len(names) <= len(cells) else len(names) + plain

    first, last = headed(heads_first_names), headed(heads_surnames)
    if first and last and first[0] != last[0]:
        return [sorted((first[0], last[0]))]
    if named := headed(heads_people) or headed(asks_for_a_name):
        return [[max(named, key=likeness)]]
    ranked = sorted(filter(likeness, others), key=likeness, reverse=True)
    rivals = [place for place in ranked[:3] if likeness(place) > CLOSE * likeness(ranked[0])]
    return [[place] for place in rivals or headed(is_identifier)[:1]]


def people_lines(view: View, lines: list[int], names: list[int], places: list[int]) -> list[int]:
    """Whoever has a label and marks like the others' is kept, for the check to ask about."""
    labels = {line: " ".join(view.cells[line][place] for place in names).strip() for line in lines}
    marks = {line: [view.cells[line][place] for place in places[:SAMPLE]] for line in lines}
    marks = {
        line: marks[line]
        for line, label in labels.items()
        if label and not has_other_use(label) and (any(marks[line]) or could_be_a_name(label))
    }
    tallies = of_other_numbers(marks, may_be_ticks=False)
    return [line for line in marks if line not in tallies]
