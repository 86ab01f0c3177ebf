"""People at the side and jobs above, with marks where they cross. A sheet may hold several such blocks."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from mms.model.errors import InputError
from mms.reading.cells.headings import heads_people, is_time
from mms.reading.cells.times import clock
from mms.reading.pointing.entries import LISTED, Entry, Found, names_by_cell
from mms.reading.pointing.view import Span, View, lines_of, places_of
from mms.reading.ranges import runs
from mms.reading.records import Part
from mms.reading.words import is_tally

Labels = dict[int, tuple[str, ...]]


def filled_on(labels: Iterator[tuple[int, list[str]]]) -> Labels:
    """A cell that covers several places stands in the first, as a month does above its days."""
    found: Labels = {}
    last: list[str] = []
    for index, own in labels:
        if any(own):
            level = next(level for level, cell in enumerate(own) if cell)
            last = (last[:level] or [""] * level) + own[level:]
            found[index] = tuple(filter(None, last))
    return found


def _groups(places: set[int], between: set[int]) -> list[list[int]]:
    """Places belong together, as a first and a last name do, unless marks lie between them."""
    groups: list[list[int]] = []
    for place in sorted(places):
        if groups and between.isdisjoint(range(groups[-1][-1], place + 1)):
            groups[-1].append(place)
        else:
            groups.append([place])
    return groups


def _nearest(starts: Sequence[int], position: int) -> int:
    """The last that starts no later, or else the first."""
    return max(0, bisect_right(starts, position) - 1)


class _Headers:
    """The job labels above and beside any cell."""

    def __init__(self, view: View, tops: list[Span], sides: list[Span]) -> None:
        self.places, self.top_lines = places_of(tops), lines_of(tops)
        self._view = view
        self._top_starts, self._tops = [], []
        for run in runs(self.top_lines):
            places = sorted(places_of(span for span in tops if span.lines[0] in run))
            self._top_starts.append(run[0])
            self._tops.append(filled_on((place, view.at(place, run)) for place in places))
        lines = sorted(lines_of(sides) - self.top_lines)
        groups = _groups(places_of(sides), self.places)
        self._side_starts = [group[0] for group in groups]
        self._sides = [
            filled_on((line, [view.cells[line][place] for place in group]) for line in lines) for group in groups
        ]
        self.lines = {line for labels in self._sides for line in labels}

    def cell(self, line: int, place: int) -> str:
        """With the cells under no heading that follow it, as a list. Single times among those go in pairs."""
        labelled, end = self._tops[_nearest(self._top_starts, line)], place + 1
        while end in self.places and end not in labelled:
            end += 1
        cells = list(filter(None, self._view.cells[line][place:end]))
        if len(cells) > 1 and len(cells) % 2 == 0 and all(clock(cell) is not None for cell in cells):
            cells = list(map("-".join, zip(cells[::2], cells[1::2], strict=True)))
        return ", ".join(cells)

    def of_line(self, line: int) -> Iterator[tuple[int, tuple[str, ...]]]:
        for place, above in self._tops[_nearest(self._top_starts, line)].items() if self._tops else ():
            beside = self._sides[_nearest(self._side_starts, place)].get(line) if self._sides else ()
            if beside is not None and not is_tally(above[0]):
                # The day comes first, whichever of the two it is.
                yield (
                    place,
                    beside + above if beside and is_time(beside[0]) and not is_time(above[0]) else above + beside,
                )


def crossings(view: View, people: list[Span], tops: list[Span], sides: list[Span]) -> Found:
    headers = _Headers(view, tops, sides)
    found = Found(view)
    if places_of(people) <= headers.places and (not sides or lines_of(people) <= lines_of(sides)):
        _signed_up(found, people, headers)
    else:
        _marked(found, people, headers, bool(sides))
    found.blocks += [view.block(Part.JOBS, *span) for span in (*tops, *sides)]
    found.blocks += [view.block(Part.PEOPLE, *span) for span in people]
    return found


def _signed_up(found: Found, people: list[Span], headers: _Headers) -> None:
    """The names stand where the marks would."""
    cells, places = found.view.cells, places_of(people)
    jobs = [
        (line, place, job)
        for line in sorted(lines_of(people) - headers.top_lines)
        for place, job in headers.of_line(line)
        if place in places
    ]
    names = names_by_cell(cells[line][place] for line, place, _ in jobs)
    for line, place, job in jobs:
        for name in names.get(cells[line][place], ()):
            found.people.setdefault(name, line)
            found.entries.append(Entry(name, job, LISTED, line, place))


def _marked(found: Found, people: list[Span], headers: _Headers, has_sides: bool) -> None:
    found.is_grid = True
    view, named = found.view, _names(found.view, people, headers.places)
    name_lines = sorted(named)
    lines = sorted(headers.lines if has_sides else lines_of(people) - headers.top_lines)
    for line in lines:
        jobs = list(headers.of_line(line))
        if not has_sides and line not in named:
            if filled := [place for place, _ in jobs if view.cells[line][place]]:
                raise InputError([view.fault(line, filled[0], "these marks have no name beside them")])
            continue
        starts, names = named[name_lines[_nearest(name_lines, line)]] if named else ([], [])
        for place, job in jobs if names else ():
            name = names[_nearest(starts, place)]
            if not (is_tally(name) or (heads_people(name) and not found.people)):
                found.people.setdefault(name, line)
                found.entries.append(Entry(name, job, headers.cell(line, place), line, place))
    found.blocks.append(view.block(Part.MARKS, {entry.line for entry in found.entries}, headers.places))


def _names(view: View, people: list[Span], marks: set[int]) -> dict[int, tuple[list[int], list[str]]]:
    """For each line that has names: where each starts, and the names."""
    groups, named = _groups(places_of(people), marks), {}
    for line in lines_of(people):
        own = places_of(span for span in people if line in span.lines)
        texts = (
            (group[0], " ".join(view.cells[line][place] for place in group if place in own).strip()) for group in groups
        )
        if filled := [(start, text) for start, text in texts if text]:
            named[line] = [start for start, _ in filled], [name for _, name in filled]
    return named


def numbered(view: View, people: list[Span], marks: list[Span]) -> Found:
    """Marks beside the names, where nothing says which job each is about."""
    if lines_of(people).isdisjoint(lines_of(marks)):
        view, people, marks = view.turned(), [span.turned() for span in people], [span.turned() for span in marks]
    found, places = Found(view, is_grid=True, names_jobs=True), sorted(places_of(marks))
    for line, (_, names) in sorted(_names(view, people, set(places)).items()):
        found.people.setdefault(names[0], line)
        cells = view.cells[line]
        found.entries += [Entry(names[0], (f"Job {job}",), cells[at], line, at) for job, at in enumerate(places, 1)]
    found.blocks = [
        *(view.block(Part.MARKS, *span) for span in marks),
        *(view.block(Part.PEOPLE, *span) for span in people),
    ]
    return found
