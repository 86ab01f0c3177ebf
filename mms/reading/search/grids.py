"""Proposes people and days that cross."""

from collections import defaultdict
from collections.abc import Iterator

from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import could_be_a_name, is_shift, is_shift_heading, question
from mms.reading.cells.lists import items_in
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import looks_numeric
from mms.reading.cells.weekdays import names_days, things_in
from mms.reading.pointing.view import View
from mms.reading.ranges import runs
from mms.reading.search.axes import (
    FIRST_LINES,
    SAMPLE,
    Header,
    holds_times,
    is_a_mark,
    mostly,
    name_places,
    people_lines,
    with_repeats,
)
from mms.reading.search.blocks import runs_of_marks
from mms.reading.search.candidate import Pointing


def grids(view: View, header: Header) -> Iterator[Pointing]:
    questions = _by_question(view, header)
    for places in questions:
        yield from _under(view, Header(header.lines, places), "The form has several grids." * (len(questions) > 1))


def _by_question(view: View, header: Header) -> list[list[int]]:
    """A form's grids are one table, unless some hold numbers and others words."""
    headings, below = view.cells[header.lines[0]], view.lines[header.lines[-1] + 1 :][:SAMPLE]
    questions = defaultdict(list)
    for place in header.places:
        questions[headings[place].partition("[")[0] if "[" in headings[place] else ""].append(place)
    sorts: dict[bool, list[int]] = defaultdict(list)
    for places in questions.values():
        sorts[looks_numeric([cell for place in places[:SAMPLE] for cell in view.at(place, below)])] += places
    return [sorted(places) for places in sorts.values()]


def _under(view: View, header: Header, reservation: str) -> Iterator[Pointing]:
    (top, places), tops = header, with_repeats(view, header)
    body = sorted(set(view.lines[top[-1] + 1 :]) - set(tops))
    others = [place for place in view.places if not places[0] <= place <= places[-1]]
    # A heading such as 'Name' may have a line of its own.
    headings = [*top, *(line for line in body[:1] if not any(view.cells[line][place] for place in places))]
    sides = [place for place in others if place < places[0] and holds_times(view, place, body, headings)]
    has_days = any(names_days(cell) for line in top for cell in view.cells[line])
    dated = [] if has_days else [place for place in others if _has_a_day_each(view, place, body, headings)][:1]
    for names in name_places(view, headings, body, [place for place in others if place not in sides + dated]):
        if len(lines := people_lines(view, body, names, places)) < 2:
            continue
        people = view.areas(lines, names)
        if wider := _with_other_jobs(view, header, lines):
            yield Pointing(
                people, view.areas(top, wider), [], len(lines) * len(wider), "Only some of the jobs name a day."
            )
        repeated = len({tuple(view.cells[line][place] for place in names) for line in lines}) < len(lines)
        beside = view.areas(lines, {*sides, *dated}) if (repeated or dated) and tops == top else []
        if dated and not repeated:
            reservation = "Each person has one row, with a day beside it."
            yield Pointing(people, view.areas(tops, places), [], len(lines) * len(places), reservation)
        yield Pointing(people, [*view.areas(tops, places), *beside], [], len(lines) * (len(places) + 1), reservation)


def _has_a_day_each(view: View, place: int, lines: list[int], headings: list[int]) -> bool:
    cells = view.at(place, lines[:SAMPLE])
    is_single = all(len(things_in(cell)) < 2 for cell in cells)
    return is_single and holds_times(view, place, lines, headings) and mostly(cells, names_days)


def _with_other_jobs(view: View, header: Header, lines: list[int]) -> list[int]:
    """'Friday dinner' may be one duty among others that have the same marks. Beside plain days, those are skills."""
    (line, *more), places = header
    labels = [parse_when(question(cell), True).label for cell in (view.cells[line][place] for place in places)]
    if more or not all(labels) or len(set(labels)) < len(labels) or all(map(is_shift_heading, labels)):
        return []
    return next((run for run in runs_of_marks(view, line, lines) if {*places} < {*run}), [])


def timetables(view: View, header: Header) -> Iterator[Pointing]:
    """Days across and hours down, once for each person, whose name stands in the corner."""
    (line, *_), places = header
    corners = [run[0] - 1 for run in runs(places) if run[0] and could_be_a_name(view.cells[line][run[0] - 1])]
    body = list(view.lines[line + 1 :])
    if len(corners) > 1 and all(holds_times(view, corner, body, []) for corner in corners):
        jobs = [*view.areas([line], places), *view.areas(body, corners)]
        reservation = "There are several tables side by side, one for each person."
        yield Pointing(view.areas([line], corners), jobs, [], len(body) * len(places), reservation)


def _are_names(cell: str) -> bool:
    return all(map(could_be_a_name, items_in(cell))) and not is_shift(cell) and not sense_of(cell)


def sign_ups(view: View, header: Header) -> Iterator[Pointing]:
    """Names under the days, perhaps with hours or shifts at the side."""
    top, places = header
    body = list(view.lines[top[-1] + 1 :])
    if mostly([cell for place in places[:SAMPLE] for cell in view.at(place, body[:SAMPLE]) if cell], _are_names):
        sides = [place for place in range(places[0]) if holds_times(view, place, body, top)]
        jobs = [*view.areas(top, places), *view.areas(body, sides)]
        yield Pointing(view.areas(body, places), jobs, [], len(body) * len(places), "The cells hold names.")


def unlabelled(view: View) -> Iterator[Pointing]:
    """Names with nothing but marks below them."""
    line = next((line for line in view.lines[:FIRST_LINES] if len(set(view.cells[line])) > 1), 0)
    names, body = view.cells[line], view.lines[line + 1 :]
    cells = {cell for own in body[:SAMPLE] for cell in view.cells[own]} - {""}
    are_marks = len(body) > 2 and bool(cells) and all(map(is_a_mark, cells))
    if are_marks and len(set(names)) == len(names) and all(map(could_be_a_name, names)):
        people, marks = view.areas([line], view.places), view.areas(body, view.places)
        yield Pointing(people, [], marks, len(body) * len(names), "The sheet names no days or jobs.")
