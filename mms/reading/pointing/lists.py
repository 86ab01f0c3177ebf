"""People and jobs side by side: each line says something of one person and of some days or a job."""

import re
from collections.abc import Iterator

from mms.model.errors import InputError
from mms.plans.days import WEEKDAYS
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import end_named, heads_first_names, heads_surnames, question
from mms.reading.cells.lists import FIRST_DAY, LAST_DAY, NOTHING, items_in, mark_for, span_ends
from mms.reading.cells.marks import Sense
from mms.reading.cells.times import as_clock
from mms.reading.pointing.entries import LISTED, Entry, Found, names_by_cell
from mms.reading.pointing.view import Span, View, lines_of, places_of
from mms.reading.ranges import letters
from mms.reading.records import Part
from mms.reading.words import folded

SAMPLE = 100
_WEEKDAY_SPAN = re.compile(r"(\w+) ?(?:[-–—]|to|through) ?(\w+)(.*)")


def lists_days(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:SAMPLE] if folded(cell) not in NOTHING]
    return 2 * sum(parse_when(cell).names_a_day for cell in filled) > len(filled)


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
    """Each column that lists days speaks by itself. The others, such as hours and shifts, say more of those days."""

    def __init__(self, view: View, lines: list[int], places: list[int], headings: list[str]) -> None:
        self._view = view
        self._days = [place for place in places if lists_days(view.at(place, lines))]
        self._others = [place for place in places if place not in self._days]
        self._ends = {place for place in self._others if end_named(headings[place])}
        self._until = next((place for place in self._days if LAST_DAY.fullmatch(folded(headings[place]))), None)
        if self._until is not None and any(FIRST_DAY.fullmatch(folded(headings[place])) for place in self._days):
            self._days.remove(self._until)
        else:
            self._until = None
        if len(self._days) == 2 and self._say_the_same(lines):
            self._days = [max(self._days, key=lambda place: parse_when(view.cells[lines[0]][place]).is_day)]
        several = len(self._days) > 1
        self.marks = {
            place: mark_for(question(headings[place]) if several else headings[place])
            or (
                f"{LISTED} in {headings[place][:30] or letters(place)}"
                if several
                else mark_for(" ".join(headings[at] for at in places))
            )
            or LISTED
            for place in self._days or places[:1]
        }

    def _say_the_same(self, lines: list[int]) -> bool:
        """A date and its weekday."""
        cells = [[self._view.cells[line][place] for place in self._days] for line in lines[:SAMPLE]]
        return all(all(len(items_in(cell)) == 1 for cell in own) for own in cells if any(own)) and all(
            parse_when(one).is_day != parse_when(other).is_day for one, other in cells if one
        )

    def jobs(self, line: int) -> Iterator[tuple[int, tuple[str, ...], str]]:
        cells = self._view.cells[line]
        more = tuple(as_clock(cells[at]) if at in self._ends else cells[at] for at in self._others if cells[at])
        if not self._days and more:
            items = items_in(more[0]) if len(more) == 1 and re.search("[,;|]", more[0]) else None
            yield from ((self._others[0], job, "") for job in ([(item,) for item in items] if items else [more]))
        for place in self._days:
            if self._until is not None and cells[place]:
                first, last = parse_when(cells[place]), parse_when(cells[self._until])
                ends_in_hours = last.start is not None and first[:3] == last[:3]
                yield (
                    place,
                    (cells[place], *more, *[last.hours] * ends_in_hours),
                    "" if ends_in_hours else cells[self._until],
                )
                continue
            for item in items_in(cells[place]):
                first_day, last_day = span_ends(item)
                yield from ((place, (day, *more), last_day) for day in _each_weekday(first_day))


def _each_weekday(item: str) -> list[str]:
    """Of 'Mon-Wed'."""
    match = _WEEKDAY_SPAN.fullmatch(item)
    first, last = (parse_when(word).weekday for word in match.group(1, 2)) if match else (None, None)
    if match is None or first is None or last is None:
        return [item]
    return [WEEKDAYS[(first + step) % 7] + match[3] for step in range((last - first) % 7 + 1)]
