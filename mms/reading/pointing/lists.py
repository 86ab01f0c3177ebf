"""People and jobs side by side: each line says something of one person and of some days or a job."""

import re
from collections.abc import Iterator

from mms.model.errors import InputError
from mms.model.times import DAY, clock_text
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import end_named, heads_first_names, heads_surnames, question
from mms.reading.cells.lists import NOTHING, choice_in, items_in, mark_for, span_ends
from mms.reading.cells.marks import Sense
from mms.reading.cells.times import as_clock, short_number
from mms.reading.cells.weekdays import names_days, things_in
from mms.reading.pointing.entries import LISTED, Entry, Found, names_by_cell
from mms.reading.pointing.view import Span, View, lines_of, places_of
from mms.reading.ranges import letters
from mms.reading.records import Part
from mms.reading.words import folded

SAMPLE = 100
_AND = re.compile(r"[^,;|\n]*( and |&)[^,;|\n]*")  # as in one job called 'Wash and dry'


def lists_days(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:SAMPLE] if folded(cell) not in NOTHING]
    return 2 * sum(map(names_days, filled)) > len(filled)


def lists_things(heading: str, cells: list[str]) -> bool:
    """Several to a cell, or one to each of several columns."""
    return bool(choice_in(heading)) or any(
        len(things_in(cell)) > 1 and not _AND.fullmatch(cell) for cell in cells[:SAMPLE]
    )


def topic_of(heading: str) -> str:
    """What 'Date 1' and 'Date 2' share."""
    return " ".join(re.sub(r"\d+|\bN\b|[][#_]", " ", heading[:200]).split())


def side_by_side(view: View, people: list[Span], jobs: list[Span], marks: list[Span]) -> Found:
    lines = sorted(lines_of(people) & lines_of(jobs))
    headings = view.cells[lines[0] - 1] if lines[0] else [""] * len(view.places)
    found = Found(view, only_lists=not marks)
    answer = min(places_of(marks), default=None)
    names = _names(view, lines, sorted(places_of(people)), list(headings))
    columns = _Columns(view, lines, sorted(places_of(jobs)), list(headings))
    if answer is None and LISTED not in columns.marks.values():
        found.senses = {folded(mark): Sense.TICK for mark in columns.marks.values() if mark.startswith(LISTED)}
    last: list[str] = []
    for line in lines:
        own = list(columns.jobs(line))
        # A name may stand only beside the first of its lines. A job that nobody signed up for has none at all.
        last = names[line] or (last if own and all(len(each) < 2 for each in names.values()) else [])
        if own and not last and answer is not None:
            raise InputError([view.fault(line, min(places_of(people)), "the name is blank")])
        for name in last:
            found.people.setdefault(name, line)
            for place, job, until in own:
                mark = columns.marks[place] if answer is None else view.cells[line][answer]
                found.entries.append(Entry(name, job, mark, line, place if answer is None else answer, until))
    parts = {Part.PEOPLE: people, Part.JOBS: jobs, Part.MARKS: marks}
    headed = [lines[0] - 1] * all(headings[place] for place in places_of(jobs)) + lines
    found.blocks = [view.block(part, headed, places_of(spans)) for part, spans in parts.items()]
    return found


def _names(view: View, lines: list[int], places: list[int], headings: list[str]) -> dict[int, list[str]]:
    """Several columns hold several people if a name turns up in more than one, and otherwise the parts of a name."""
    columns = [set(view.at(place, lines)) - {""} for place in places]
    are_parts = any(heads_surnames(headings[place]) or heads_first_names(headings[place]) for place in places)
    are_parts |= sum(map(len, columns)) == len(set().union(*columns))
    cells = {line: [view.cells[line][place] for place in places] for line in lines}
    if are_parts:
        cells = {line: [" ".join(filter(None, own))] for line, own in cells.items()}
    split = names_by_cell(cell for own in cells.values() for cell in own)
    return {line: [name for cell in own for name in split.get(cell, ())] for line, own in cells.items()}


class _Columns:
    """Each column that lists days or jobs speaks by itself. The others, such as hours and shifts, say more of those."""

    def __init__(self, view: View, lines: list[int], places: list[int], headings: list[str]) -> None:
        self._view, self._lines, self._headings = view, lines[:SAMPLE], headings
        cells = {place: view.at(place, self._lines) for place in places}
        self._lists = [place for place in places if lists_days(cells[place])]
        if not self._lists:
            things = {
                thing
                for place in places
                if lists_things(headings[place], cells[place])
                for cell in cells[place]
                for thing in things_in(cell)
            }
            self._lists = [
                place for place in places if any(things.intersection(things_in(cell)) for cell in cells[place])
            ]
        self._others = [place for place in places if place not in self._lists]
        self._ends = {place for place in self._others if end_named(headings[place])}
        numbers = [short_number(cell) or 0 for place in self._ends for cell in cells[place]]
        self._in_minutes = any(number % 100 >= 60 for number in numbers) and max(numbers) <= DAY  # since midnight
        ends = {end_named(headings[place]): place for place in self._lists}
        self._until = ends.get("end") if "start" in ends else None
        if self._until is not None:
            self._lists.remove(self._until)
        if len(self._lists) == 2 and self._say_the_same():
            self._lists = [max(self._lists, key=lambda place: parse_when(cells[place][0]).is_day)]
        self.marks = self._marks(places)

    def _marks(self, places: list[int]) -> dict[int, str]:
        headings = self._headings
        if len(self._lists) < 2:
            place = (self._lists or places)[0]
            return {place: mark_for(headings[place]) or mark_for(" ".join(headings[at] for at in places)) or LISTED}
        # A row that is longer than the header goes on with its last heading. Without any, dates are not weekdays.
        headed = {place: next(filter(None, headings[self._lists[0] : place + 1][::-1]), "") for place in self._lists}
        alike: dict[bool, str] = {}
        topics = {
            place: topic_of(heading)[:30] or alike.setdefault(self._has_dates(place), letters(place))
            for place, heading in headed.items()
        }
        are_one = len(set(topics.values())) == 1
        return {
            place: choice_in(heading)
            or mark_for(question(heading))
            or mark_for(heading)
            or LISTED + f" in {topics[place]}" * (not are_one)
            for place, heading in headed.items()
        }

    def _has_dates(self, place: int) -> bool:
        return any(parse_when(cell).is_day for cell in self._view.at(place, self._lines))

    def _say_the_same(self) -> bool:
        """A date and its weekday."""
        cells = [[self._view.cells[line][place] for place in self._lists] for line in self._lines]
        return all(all(len(items_in(cell)) == 1 for cell in own) for own in cells if any(own)) and all(
            parse_when(one).is_day != parse_when(other).is_day for one, other in cells if one
        )

    def _clock(self, cell: str) -> str:
        minutes = short_number(cell) if self._in_minutes else None
        return as_clock(cell) if minutes is None else clock_text(minutes % DAY)

    def jobs(self, line: int) -> Iterator[tuple[int, tuple[str, ...], str]]:
        cells = self._view.cells[line]
        more = tuple(self._clock(cells[at]) if at in self._ends else cells[at] for at in self._others if cells[at])
        if not self._lists and more:
            yield self._others[0], more, ""
        for place in self._lists:
            if self._until is not None and cells[place]:
                first, last = parse_when(cells[place]), parse_when(cells[self._until])
                ends_in_hours = last.start is not None and first[:3] == last[:3]
                yield (
                    place,
                    (cells[place], *more, *[last.hours] * ends_in_hours),
                    "" if ends_in_hours else cells[self._until],
                )
                continue
            for first_day, last_day in map(span_ends, things_in(cells[place])):
                yield place, (first_day, *more), last_day
