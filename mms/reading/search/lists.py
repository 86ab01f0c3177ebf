"""Proposes a column of names beside columns that list days or jobs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from mms.model.times import DAY
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import (
    asks_for_a_name,
    could_be_a_name,
    end_named,
    is_period,
    is_shift,
    question,
    speaks_of_jobs,
)
from mms.reading.cells.lists import choice_in, mark_for
from mms.reading.cells.marks import likely_sense, sense_of
from mms.reading.cells.numbers import looks_numeric
from mms.reading.cells.times import as_clock, clock, short_number
from mms.reading.cells.weekdays import names_days, things_in
from mms.reading.files.rows import Row
from mms.reading.layouts.people import stamp_column
from mms.reading.pointing.lists import lists_days, lists_things, topic_of
from mms.reading.pointing.view import View
from mms.reading.search.axes import (
    FIRST_LINES,
    SAMPLE,
    is_a_mark,
    mostly,
    name_places,
    names_a_time,
)
from mms.reading.search.candidate import NO_DAYS, NO_HEADER, Pointing
from mms.reading.words import ANSWERS, folded, is_note, role_of

_WHEN = re.compile(r"shift|slot|time ?slot|day( ?of ?week| ?id| ?no)?$|weekday$")
_SORT_OF_REQUEST = re.compile(r"(request|wish|entry) ?(type|kind)?")
_LAST_DIGITS = re.compile(r"[0-9]{1,15}$")


def lists(view: View) -> Iterator[Pointing]:
    columns = _Columns(view)
    when = columns.days + columns.more
    others = [place for place in columns.cells if place not in when]
    answers = columns.answers(others)
    others = columns.without_record_numbers([place for place in others if place not in answers])
    if not columns.lines or not (columns.days or any(map(asks_for_a_name, columns.headings))):
        return
    for names in name_places(view, columns.header, columns.lines, others):
        rest = [place for place in others if place not in names]
        count = len(set(view.at(names[0], columns.lines)) - {""})
        if count < 2:
            continue
        if columns.days or (when and count < len(columns.lines)):  # one line for each and no day is a list of the staff
            apart = columns.telling_apart(names + when, rest)
            yield columns.pointing(names, when + apart, answers, columns.reservation(names, apart, answers, rest))
        elif asked := [place for place in when if mark_for(columns.headings[place])]:
            yield columns.pointing(names, asked, [], NO_DAYS)
        elif answers and (key := columns.telling_apart(names, rest)):
            yield columns.pointing(names, key, answers, NO_DAYS)
        else:
            yield from (columns.pointing(names, own, [], NO_DAYS) for own in columns.of_jobs(rest + when + answers))


class _Columns:
    """Those that could take part in a list, with their first cells."""

    def __init__(self, view: View) -> None:
        start = _first_line(view)
        first = view.cells[start][:SAMPLE]
        self.header = [start] * (any(map(asks_for_a_name, first)) or not any(map(names_days, first)))
        self.headings = list(view.cells[start]) if self.header else [""] * len(view.places)
        self._view, self.lines = view, list(view.lines[start + len(self.header) :])
        stamp = stamp_column(Row(0, self.headings))
        self.cells = {
            place: cells
            for place, heading in enumerate(self.headings[:SAMPLE])
            if place != stamp and (not is_note(heading) or _asks_for_an_answer(heading)) and not _is_a_slot(heading)
            if not any(map(_is_prose, cells := view.at(place, self.lines[:SAMPLE])))
        }
        self.days = [place for place, cells in self.cells.items() if lists_days(cells)]
        self.more = [place for place in self.cells if place not in self.days and self._says_when(place)]

    def pointing(self, names: list[int], jobs: list[int], answers: list[int], reservation: str) -> Pointing:
        people, when, marks = (self._view.areas(self.lines, places) for places in (names, jobs, answers))
        return Pointing(people, when, marks, len(self.lines) * len(names + jobs + answers), reservation)

    def reservation(self, names: list[int], apart: list[int], answers: list[int], rest: list[int]) -> str:
        marked = [place for place in rest if place not in apart and mostly(self.cells[place], is_a_mark)]
        if not self.header:
            return NO_HEADER
        if len(marked) > 1 or sum(map(_is_a_slot, self.headings[:SAMPLE])) > 1:
            return "Some columns of marks would not be used."
        if apart:
            return f"'{self.headings[apart[0]][:40]}' could be a part of the jobs' names."
        if not asks_for_a_name(self.headings[names[0]]):
            return "No heading says where the names are."
        is_headed = all(_asks_for_an_answer(self.headings[place]) for place in answers)
        return "" if is_headed else "No heading says where the answers are."

    def _says_when(self, place: int) -> bool:
        """A code such as N1 is a shift only if its heading says so."""
        cells, heading = self.cells[place], self.headings[place]
        is_an_end = end_named(heading) and mostly(cells, _could_be_a_time)
        if is_an_end or role_of(heading) in ("job", "start", "end") or _WHEN.match(folded(heading)):
            return any(cells)
        return not looks_numeric(cells) and mostly(
            cells, lambda cell: names_a_time(cell) or (is_shift(cell) and len(cell) > 2 and not sense_of(cell))
        )

    def answers(self, places: list[int]) -> list[int]:
        """The column that says yes or no to each line, if there is one."""
        places = [place for place in places if any(self.cells[place])]
        headed = [place for place in places if _asks_for_an_answer(self.headings[place])]
        if headed:
            return [max(headed, key=lambda place: mostly(self.cells[place], is_a_mark))]
        has_one_each = not any(lists_things(self.headings[place], self.cells[place]) for place in self.days)
        hinted = [
            place
            for place in places
            if len(words := set(self.cells[place])) > 1
            and (
                all(len(word) > 3 and (sense_of(word) or likely_sense(word)) for word in words)
                or _SORT_OF_REQUEST.fullmatch(folded(self.headings[place]))
            )
        ]
        return hinted if has_one_each and len(hinted) == 1 else []

    def telling_apart(self, keys: list[int], others: list[int]) -> list[int]:
        """If lines repeat a person and a day, the column in which they differ is part of the job."""

        def repeats(places: list[int]) -> bool:
            lines = list(zip(*(self.cells[place] for place in places), strict=True))
            return len(set(lines)) < len(lines)

        others = [place for place in others if role_of(self.headings[place]) != "value"]
        few = (place for place in others if 2 * len(set(self.cells[place])) <= len(self.cells[place]))
        return [place for place in few if not repeats([*keys, place])][:1] if repeats(keys) else []

    def of_jobs(self, places: list[int]) -> list[list[int]]:
        """The columns that list jobs which are no days: all together, and each question by itself."""
        listing = {
            place: self.headings[place]
            for place in sorted(places)
            if lists_things(self.headings[place], self.cells[place])
        }
        things = {thing for place in listing for cell in self.cells[place] for thing in things_in(cell)}
        singles = [
            place
            for place in places
            if (own := set(self.cells[place]) - {""}) and own <= things and likely_sense(self.headings[place])
        ]
        asked = [
            place
            for place, heading in listing.items()
            if speaks_of_jobs(heading) or mark_for(heading) or likely_sense(heading)
        ]
        topics = defaultdict(list)
        for place in asked or listing:
            topics["" if choice_in(listing[place]) else topic_of(listing[place])].append(place)
        together = sorted({*asked, *singles})
        return [*[together] * (len(topics) > 1 and bool(asked)), *topics.values()]

    def without_record_numbers(self, places: list[int]) -> list[int]:
        """'A-001', 'A-002', … count the lines. Beside a column that repeats its codes, they are not the people."""

        def numbers(place: int) -> list[int]:
            return [int(match[0]) for cell in self.cells[place] if (match := _LAST_DIGITS.search(cell))]

        coded = {place: own for place in places if len(own := numbers(place)) == len(self.cells[place])}
        counting = [place for place, own in coded.items() if all(b == a + 1 for a, b in pairwise(own))]
        repeats = any(
            1 < len(set(own)) < len(own) and could_be_a_name(self.cells[place][0]) for place, own in coded.items()
        )
        return [place for place in places if not (repeats and place in counting)]


def _first_line(view: View) -> int:
    """Below any titles. The rows of a list may differ much in length."""
    filled = [list(filter(None, cells[:SAMPLE])) for cells in view.cells[:FIRST_LINES]]
    usual = Counter(map(len, filled)).most_common(1)[0][0]
    return next(
        line
        for line, cells in enumerate(filled)
        if len(cells) >= min(usual, max(2, usual - 2))
        or any(map(asks_for_a_name, cells))
        or any(map(names_days, cells[2:]))
    )


def _could_be_a_time(cell: str) -> bool:
    """On the clock, or in minutes since midnight."""
    return clock(as_clock(cell)) is not None or short_number(cell) in range(DAY + 1)


def _is_a_slot(heading: str) -> bool:
    """Then its column belongs to a grid. 'Date 1' and 'Shift 2' may head lists."""
    when = parse_when(question(heading), True)
    return when.names_a_day or when.start is not None or (question(heading) != heading and is_period(question(heading)))


def _is_prose(cell: str) -> bool:
    """A sentence that happens to mention a day."""
    return any(when.names_a_day and len(when.label.split()) > 3 for when in map(parse_when, things_in(cell[:400])))


def _asks_for_an_answer(heading: str) -> bool:
    words = folded(heading).rstrip("?")
    is_answer = words in ANSWERS or not {*ANSWERS, "avail", "pref", "score", "rank"}.isdisjoint(words.split())
    return is_answer and not words.endswith(" id")  # 'availability_id' numbers the answers
