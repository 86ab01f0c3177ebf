"""The table that given ranges make. How they lie to each other shows how the sheet is arranged."""

from mms.model.errors import InputError
from mms.reading.cells.headings import heads_people, is_shift, is_time
from mms.reading.cells.numbers import looks_numeric
from mms.reading.files.rows import Row
from mms.reading.layouts.people import stamp_column
from mms.reading.layouts.sheet import Sheet
from mms.reading.options import ReadOptions
from mms.reading.pointing.entries import Found
from mms.reading.pointing.grid import crossings, filled_on, numbered
from mms.reading.pointing.lists import side_by_side
from mms.reading.pointing.margins import ask_about_what_varies, read_details, read_margins
from mms.reading.pointing.tabulating import tabulated
from mms.reading.pointing.view import Span, View, lines_of, places_of
from mms.reading.ranges import END, areas
from mms.reading.records import Part, Table
from mms.reading.words import folded, guard, is_tally, role_of, rule_of

TITLE_LINES = 20


def _is_heading(cell: str) -> bool:
    return heads_people(cell) or role_of(cell) in ("job", "date", "group", "start", "end")


def spans_at(view: View, text: str | None, others: str | None = None) -> list[Span]:
    """Without a heading that was taken along, and without what whole rows and columns share with the other ranges."""
    spans, crossing = [], [view.span(area) for area in areas(others)]
    for area in areas(text):
        span = view.span(area)
        if not any(view.cells[line][place] for line in span.lines for place in span.places):
            raise InputError(f"There is nothing in {area}.")
        is_tall = area.rows == range(1, END) or (area.columns != range(END) and len(span.lines) >= len(span.places))
        is_whole = area.rows == range(1, END) or area.columns == range(END)
        if is_tall:
            spans.append(_trimmed(view, span, crossing, is_whole))
        else:
            spans.append(
                _trimmed(view.turned(), span.turned(), [each.turned() for each in crossing], is_whole).turned()
            )
    return spans


def _trimmed(view: View, span: Span, crossing: list[Span], is_whole: bool) -> Span:
    start = span.lines.start
    for line in span.lines[: TITLE_LINES if is_whole else 1]:
        cells = [cell for place in span.places if (cell := view.cells[line][place])]
        across = [other for other in crossing if line in other.lines and len(other.lines) < len(other.places)]
        is_shared = any(is_whole or span.places[0] in other.places for other in across)
        if line + 1 not in span.lines:
            break
        below = view.cells[line + 1][span.places[0]]
        is_a_shift = list(map(folded, cells)) == ["day"] and is_shift(below) and not is_time(below)
        if is_shared or (cells and all(map(_is_heading, cells)) and not is_a_shift):
            start = line + 1
    return Span(range(start, span.lines.stop), span.places)


def pointed(view: View, sheet: Sheet, at: ReadOptions) -> Table:
    jobs, marks = spans_at(view, at.jobs_at, at.people_at), spans_at(view, at.marks_at)
    if not at.people_at:
        return _jobs_alone(view, jobs, marks)
    people = spans_at(view, at.people_at, at.jobs_at)
    if not jobs:
        return tabulated(numbered(view, people, marks), sheet)
    if _is_on_its_side(people, jobs, bool(marks)):
        view = view.turned()
        people, jobs, marks = ([span.turned() for span in spans] for spans in (people, jobs, marks))
    sides = [span for span in jobs if _is_side(span, people, jobs)]
    if tops := [span for span in jobs if span not in sides]:
        found = crossings(view, people, tops, sides)
    elif lines_of(people) & lines_of(jobs):
        found = side_by_side(view, people, jobs, marks)
    else:
        found = Found(view)
    if not found.entries:
        raise InputError(
            f"The people in {at.people_at} and the days or jobs in {at.jobs_at} neither cross nor stand side by side."
        )
    _read_around(found, sheet, people, tops, sides, marks)
    return tabulated(found, sheet)


def _is_left_of_a_top(span: Span, jobs: list[Span]) -> bool:
    return any(span.lines.start >= other.lines.stop and span.places.stop <= other.places.start for other in jobs)


def _is_on_its_side(people: list[Span], jobs: list[Span], has_marks: bool) -> bool:
    if lines_of(people) & lines_of(jobs) or any(_is_left_of_a_top(span, jobs) for span in jobs):
        return False
    is_list = has_marks and bool(places_of(people) & places_of(jobs))
    return is_list or min(lines_of(people)) < min(lines_of(jobs))


def _is_side(span: Span, people: list[Span], jobs: list[Span]) -> bool:
    """A header may share one line with the people, if their heading was taken along."""
    lines = lines_of(people)
    is_beside = all(lines <= set(other.lines) for other in jobs)
    return is_beside or len(lines.intersection(span.lines)) > 1 or _is_left_of_a_top(span, jobs)


def _read_around(
    found: Found, sheet: Sheet, people: list[Span], tops: list[Span], sides: list[Span], marks: list[Span]
) -> None:
    view, first, names = found.view, min(found.people.values()), min(places_of(people))
    above = range(min(lines_of(tops), default=max(first - 1, 0)), first)
    if tops:
        titles = [row.cells[-1] for row in sheet.head[:TITLE_LINES] if row.filled == 1 and row.number < found.first_row]
        found.heading = " ".join(
            [*titles, *(view.cells[line][place] for line in above for place in tops[0].places[:1])]
        )
    if len(found.people) > len(set(found.people.values())):
        return
    used = places_of([*people, *tops, *sides, *marks]) | set(range(names) if view.is_turned else ())
    headings = ["" if place in used else next(filter(None, view.at(place, above[::-1])), "") for place in view.places]
    lists_days = not tops and not marks and len(places_of(sides)) == len({entry.place for entry in found.entries})
    lists_days &= len({entry.line for entry in found.entries}) < len(found.entries)  # or each answer adds a day
    one_line_each = (bool(tops) and not sides) or (lists_days and stamp_column(Row(0, headings)) is not None)
    for place in () if one_line_each else ask_about_what_varies(found, sheet, headings):
        headings[place] = ""
    read_margins(found, sheet, headings, one_line_each)
    if tops and not sides:
        unused = set(view.lines[above.start :]) - lines_of([*people, *tops])
        read_details(found, {line: view.cells[line][names] for line in sorted(unused)}, sheet.notices)


def _jobs_alone(view: View, jobs: list[Span], marks: list[Span]) -> Table:
    """The people are typed in, or come from a second sheet. Details under known headings come along."""
    if len(places_of(jobs)) > len(lines_of(jobs)):
        view, jobs, marks = view.turned(), [span.turned() for span in jobs], [span.turned() for span in marks]
    places, first = sorted(places_of(jobs)), min(lines_of(jobs))
    labels = filled_on((line, [view.cells[line][place] for place in places]) for line in sorted(lines_of(jobs)))
    names = {line: " ".join(parts) for line, parts in labels.items() if not is_tally(parts[0])}
    headings = view.cells[first - 1] if first else [""] * len(view.places)
    details = {
        place: heading
        for place, heading in enumerate(headings)
        if place not in places and (rule_of(heading) or role_of(heading) not in (None, "job", "person"))
        if not (marks and role_of(heading) == "value")
        and (role_of(heading) != "value" or looks_numeric(view.at(place, names)))
    }
    for place in sorted(places_of(marks))[:1]:
        details[place] = headings[place] if role_of(headings[place]) == "value" else "value"
    are_times = 2 * sum(map(is_time, names.values())) > len(names)
    records = [
        Row(view.row_and_column(line, places[0])[0], [guard(name), *(view.cells[line][place] for place in details)])
        for line, name in names.items()
    ]
    parts = {
        Part.JOBS: [*places, *details],
        Part.MARKS: [place for place in details if role_of(details[place]) == "value"],
    }
    blocks = [view.block(part, names, own) for part, own in parts.items()]
    first_row = view.row_and_column(max(0, first - 1), places[0])[0]
    return Table(["date" if are_times else "job", *details.values()], records, "jobs", first_row, blocks=blocks)
