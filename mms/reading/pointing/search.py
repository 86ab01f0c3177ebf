"""Proposes where the people and the days are, in a sheet of no known layout."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import could_be_a_name, end_named, heads_people, is_shift
from mms.reading.cells.lists import items_in
from mms.reading.cells.marks import sense_of
from mms.reading.cells.numbers import looks_numeric
from mms.reading.cells.times import as_clock, clock
from mms.reading.files.rows import Row
from mms.reading.layouts.people import stamp_column
from mms.reading.pointing.axes import (
    FIRST_LINES,
    SAMPLE,
    header_of,
    holds_times,
    mostly,
    name_places,
    names_a_time,
    people_lines,
    with_repeats,
)
from mms.reading.pointing.lists import lists_days
from mms.reading.pointing.view import View
from mms.reading.ranges import Area, ranges_text, runs
from mms.reading.words import ANSWERS, folded, is_note, role_of

_WHEN = re.compile(r"shift|slot|time ?slot|day( ?of ?week| ?id| ?no)?$|weekday$")
_LAST_DIGITS = re.compile(r"[0-9]{1,15}$")
NO_HEADER = "The sheet has no header row."


class Pointing(NamedTuple):
    people: list[Area]
    jobs: list[Area]
    marks: list[Area]
    cells: int  # how many it explains
    reservation: str = ""  # why it may not be taken unasked

    @property
    def evidence(self) -> str:
        def short(own: list[Area]) -> str:
            return ranges_text(own[:3]) + ("…" if len(own) > 3 else "")

        others = f"the days in {short(self.jobs)}" if self.jobs else f"their marks in {short(self.marks)}"
        return f"the people in {short(self.people)} and {others}"

    @property
    def options(self) -> dict[str, str]:
        ranges = {"people_at": self.people, "jobs_at": self.jobs, "marks_at": self.marks}
        return {name: ranges_text(own) for name, own in ranges.items() if own}


def search(view: View) -> list[Pointing]:
    """The likeliest first, and without those that explain far fewer cells."""
    titles = next((line for line in view.lines if sum(map(bool, view.cells[line])) > 1), 0)
    view = View(view.cells[titles:], view.row_numbers[titles:])
    turned = view.turned()
    found = [*_timetables(view)] or [*_grids(view), *_grids(turned), *_lists(view)]
    found = found or [*_sign_ups(view), *_sign_ups(turned)] or [*_unlabelled(view), *_unlabelled(turned)]
    found.sort(key=lambda pointing: -pointing.cells)
    return [pointing for pointing in found if 3 * pointing.cells > 2 * found[0].cells]


def _grids(view: View) -> Iterator[Pointing]:
    if (header := header_of(view)) is None:
        return
    (top, places), tops = header, with_repeats(view, header)
    body = sorted(set(view.lines[top[-1] + 1 :]) - set(tops))
    others = [place for place in view.places if not places[0] <= place <= places[-1]]
    # A heading such as 'Name' may have a line of its own.
    headings = [*top, *(line for line in body[:1] if not any(view.cells[line][place] for place in places))]
    sides = [place for place in others if place < places[0] and holds_times(view, place, body, headings)]
    for names in name_places(view, headings, body, [place for place in others if place not in sides]):
        if len(lines := people_lines(view, body, names, places)) > 1:
            repeated = len({tuple(view.cells[line][place] for place in names) for line in lines}) < len(lines)
            beside = view.areas(lines, sides) if repeated and tops == top else []
            yield Pointing(
                view.areas(lines, names), [*view.areas(tops, places), *beside], [], len(lines) * (len(places) + 1)
            )


def _timetables(view: View) -> Iterator[Pointing]:
    """Days across and hours down, once for each person, whose name stands in the corner."""
    if (header := header_of(view)) is None:
        return
    (line, *_), places = header
    corners = [run[0] - 1 for run in runs(places) if run[0] and could_be_a_name(view.cells[line][run[0] - 1])]
    body = list(view.lines[line + 1 :])
    if len(corners) > 1 and all(holds_times(view, corner, body, []) for corner in corners):
        jobs = [*view.areas([line], places), *view.areas(body, corners)]
        reservation = "There are several tables side by side, one for each person."
        yield Pointing(view.areas([line], corners), jobs, [], len(body) * len(places), reservation)


def _are_names(cell: str) -> bool:
    return all(map(could_be_a_name, items_in(cell))) and not is_shift(cell) and not sense_of(cell)


def _sign_ups(view: View) -> Iterator[Pointing]:
    """Names under the days, perhaps with hours or shifts at the side."""
    if (header := header_of(view)) is None:
        return
    top, places = header
    body = list(view.lines[top[-1] + 1 :])
    if mostly([cell for place in places[:SAMPLE] for cell in view.at(place, body[:SAMPLE]) if cell], _are_names):
        sides = [place for place in range(places[0]) if holds_times(view, place, body, top)]
        jobs = [*view.areas(top, places), *view.areas(body, sides)]
        yield Pointing(view.areas(body, places), jobs, [], len(body) * len(places), "The cells hold names.")


def _is_a_mark(cell: str) -> bool:
    return sense_of(cell) is not None or cell in ("0", "1")


def _unlabelled(view: View) -> Iterator[Pointing]:
    """Names with nothing but marks below them."""
    line = next((line for line in view.lines[:FIRST_LINES] if len(set(view.cells[line])) > 1), 0)
    names, body = view.cells[line], view.lines[line + 1 :]
    cells = {cell for own in body[:SAMPLE] for cell in view.cells[own]} - {""}
    are_marks = len(body) > 2 and bool(cells) and all(map(_is_a_mark, cells))
    if are_marks and len(set(names)) == len(names) and all(map(could_be_a_name, names)):
        people, marks = view.areas([line], view.places), view.areas(body, view.places)
        yield Pointing(people, [], marks, len(body) * len(names), "The sheet names no days or jobs.")


def _telling_apart(columns: dict[int, list[str]], keys: list[int], others: list[int]) -> list[int]:
    """If lines repeat a person and a day, the column in which they differ is part of the job."""

    def repeats(places: list[int]) -> bool:
        lines = list(zip(*(columns[place] for place in places), strict=True))
        return len(set(lines)) < len(lines)

    few = (place for place in others if place not in keys and 2 * len(set(columns[place])) <= len(columns[place]))
    return [place for place in few if not repeats([*keys, place])][:1] if repeats(keys) else []


def _without_record_numbers(columns: dict[int, list[str]], places: list[int]) -> list[int]:
    """'A-001', 'A-002', … count the lines. Beside a column that repeats its codes, they are not the people."""

    def numbers(place: int) -> list[int]:
        return [int(match[0]) for cell in columns[place] if (match := _LAST_DIGITS.search(cell))]

    coded = {place: own for place in places if len(own := numbers(place)) == len(columns[place])}
    counting = [place for place, own in coded.items() if all(b == a + 1 for a, b in pairwise(own))]
    repeats = any(1 < len(set(own)) < len(own) and could_be_a_name(columns[place][0]) for place, own in coded.items())
    return [place for place in places if not (repeats and place in counting)]


def _lists(view: View) -> Iterator[Pointing]:
    """A column of names beside one of days."""
    widths = [sum(map(bool, cells)) for cells in view.cells[:FIRST_LINES]]
    usual = Counter(widths).most_common(1)[0][0]
    start = next(line for line, width in enumerate(widths) if width >= min(usual, max(2, usual - 2)))
    is_headed = any(map(heads_people, view.cells[start])) or not any(
        parse_when(cell).names_a_day for cell in view.cells[start]
    )
    headings = list(view.cells[start]) if is_headed else [""] * len(view.places)
    lines = list(view.lines[start + is_headed :])
    stamp = stamp_column(Row(0, headings))
    columns = {
        place: view.at(place, lines[:SAMPLE])
        for place, heading in enumerate(headings[:SAMPLE])
        if place != stamp and (not is_note(heading) or _asks_for_an_answer(heading))
        if not parse_when(heading).names_a_day and not any(map(_is_prose, view.at(place, lines[:SAMPLE])))
    }
    days = [place for place, cells in columns.items() if lists_days(cells)]
    more = [place for place, cells in columns.items() if place not in days and _says_when(cells, headings[place])]
    others = [place for place in columns if place not in days + more]
    answers = [place for place in others if any(columns[place]) and _asks_for_an_answer(headings[place])][:1]
    if not lines or not (days or (more and any(map(heads_people, headings)))):
        return
    others = _without_record_numbers(columns, [place for place in others if place not in answers])
    for names in name_places(view, [start] * is_headed, lines, others):
        when = days + more + _telling_apart(columns, names + days + more, others)
        marked = [place for place in others if place not in names + when and mostly(columns[place], _is_a_mark)]
        reservation = NO_HEADER if not is_headed else "Some columns of marks would not be used." * (len(marked) > 1)
        count = len(set(view.at(names[0], lines)) - {""})
        if count > 1 and (days or count < len(lines)):  # one line for each and no day is a list of the staff
            people, jobs, marks = (view.areas(lines, places) for places in (names, when, answers))
            yield Pointing(people, jobs, marks, len(lines) * len(names + when + answers), reservation)


def _is_prose(cell: str) -> bool:
    """A sentence that happens to mention a day."""
    return any(parse_when(item).names_a_day and len(parse_when(item).label.split()) > 3 for item in items_in(cell))


def _says_when(cells: list[str], heading: str) -> bool:
    """A code such as N1 is a shift only if its heading says so."""
    is_an_end = end_named(heading) and mostly(cells, lambda cell: clock(as_clock(cell)) is not None)
    if is_an_end or role_of(heading) in ("job", "start", "end") or _WHEN.match(folded(heading)):
        return any(cells)
    return not looks_numeric(cells) and mostly(
        cells, lambda cell: names_a_time(cell) or (is_shift(cell) and len(cell) > 2 and not sense_of(cell))
    )


def _asks_for_an_answer(heading: str) -> bool:
    words = folded(heading).rstrip("?")
    is_answer = words in ANSWERS or not {*ANSWERS, "avail", "pref", "score", "rank"}.isdisjoint(words.split())
    return is_answer and not words.endswith(" id")  # 'availability_id' numbers the answers
