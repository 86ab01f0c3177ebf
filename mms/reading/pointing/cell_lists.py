"""Cells that list the shifts or hours that someone can do on a day, each of which is then a job."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from mms.model.numbers import Exact, listed
from mms.model.times import DAY
from mms.reading.cells.days import When, parse_when
from mms.reading.cells.headings import is_shift, question
from mms.reading.cells.lists import NOTHING, RULING_OUT, mark_for
from mms.reading.cells.marks import CANNOT, Sense, likely_sense, sense_of
from mms.reading.cells.numbers import written
from mms.reading.cells.times import clock, with_colon
from mms.reading.cells.weekdays import things_in
from mms.reading.options import ReadOptions
from mms.reading.pointing.entries import NEXT_DAY, Found
from mms.reading.records import Part
from mms.reading.words import folded, mark_key

SEVERAL = 0.3  # in a finished roster, fewer cells than this have two shifts
EVENING, DAWN = 18 * 60, 6 * 60
_ALL_DAY = re.compile(
    r"((available|free) )?(all( ?day| shifts)?|any( ?time| shift)?|both|open|(full|whole) day|flexible)"
)
_NEVER = re.compile(r"(not|none|un-?avail\w*|can.?not|can't)\b.*")
_FROM = re.compile(r"(?:after|from|ab|après) (.+)|(.+?) ?(?:\+|onwards?|[-–] ?(?:\*|close|end))")
_UNTIL = re.compile(r"(?:before|until|till|bis|avant) (.+)|(?:\*|open) ?[-–] ?(.+)")
_BETWEEN = re.compile(r"[,;|\n&/]|\+(?!$)| and | or ")


def _means_never(cell: str) -> bool:
    is_a_sign = sense_of(cell) is None and not any(map(str.isalnum, cell))
    return is_a_sign or folded(cell) in NOTHING or sense_of(cell) in CANNOT or bool(_NEVER.fullmatch(folded(cell)))


def _is_slot(item: str) -> bool:
    """A shift, hours, or a day under a heading that gives the hours. 'Not 2-4' is none."""
    when = parse_when(item, True)
    is_day = when.names_a_day and not when.label
    return (is_shift(item) or when.end is not None or is_day) and likely_sense(when.label) in (None, Sense.FREE)


def _bare(item: str) -> str:
    """'Available 9-5' is its hours."""
    when = parse_when(item, True)
    return (
        when.hours if when.end is not None and not when.names_a_day and likely_sense(when.label) is Sense.FREE else item
    )


def _is_start(item: str) -> bool:
    return clock(with_colon(item)) is not None


def slots_by_cell(items: dict[str, list[str]]) -> dict[str, list[str]]:
    """Single times count only where a cell lists three: two could be a start and an end, and '8h' a length."""
    has_starts = any(len(own) > 2 and all(map(_is_start, own)) for own in items.values())
    return {
        cell: own
        for cell, own in items.items()
        if own and all(_is_slot(item) or (has_starts and _is_start(item)) for item in own)
    }


def items_by_cell(cells: Iterable[str], options: ReadOptions) -> dict[str, list[str]]:
    """For the cells that are no marks. 'AM' is two shifts where A and M also stand alone."""
    distinct = set(cells) - {""}
    codes = {cell for cell in distinct if len(cell) == 1 and cell.isalpha()}
    has_codes = any(is_shift(cell) and not sense_of(cell) for cell in distinct)
    found = {}
    for cell in distinct:
        is_night = has_codes and cell == "N"
        is_mark = (sense_of(cell) or _means_never(cell) or _ALL_DAY.fullmatch(folded(cell))) and not is_night
        if not (is_mark or written(cell) or mark_key(cell) in options.marks):
            items = things_in(cell) if parse_when(cell).names_a_day else _BETWEEN.split(cell)
            items = [_bare(item.strip()) for item in items if item.strip()]
            found[cell] = list(cell) if set(cell) <= codes and len(set(cell)) == len(cell) else items
    return _with_both_ends(found)


def _with_both_ends(items: dict[str, list[str]]) -> dict[str, list[str]]:
    """'After 5pm' lasts as long as any other hours do, or else until midnight."""
    ends: dict[str, tuple[Exact | None, Exact | None]] = {}
    for item in {item for own in items.values() for item in own}:
        if (when := parse_when(item, True)).end is not None:
            ends[item] = when.start, when.end
        for side, pattern in enumerate((_FROM, _UNTIL)):
            if (match := pattern.fullmatch(folded(item))) and (
                time := clock(with_colon(match[1] or match[2]))
            ) is not None:
                ends[item] = (None, time) if side else (time, None)
    times = [time for own in ends.values() for time in own if time is not None]
    closed = {
        item: When(
            start=(min(times) if min(times) < (end or 0) else 0) if start is None else start,
            end=(max(times) if max(times) > (start or 0) else DAY) if end is None else end,
        ).hours
        for item, (start, end) in ends.items()
        if None in (start, end)
    }
    return {cell: [closed.get(item, item) for item in own] for cell, own in items.items()}


def hold_slots(items: dict[str, list[str]], counts: Counter[str]) -> bool:
    slots = sum(counts[cell] for cell in slots_by_cell(items))
    return 2 * slots > sum(counts[cell] for cell in items)


def show_a_choice(found: Found, items: dict[str, list[str]], counts: Counter[str]) -> bool:
    """Whether they say what people could do, and not what they do."""
    several = sum(counts[cell] for cell, own in items.items() if len(own) > 1)
    is_asked = (
        found.is_form or bool(mark_for(found.heading)) or any(_ALL_DAY.fullmatch(folded(cell)) for cell in counts)
    )
    # Several shifts in a cell are a choice, but several hours could as well be someone's classes.
    are_hours = any(parse_when(item, True).end is not None for own in items.values() for item in own)
    return is_asked or (not are_hours and several >= SEVERAL * sum(counts[cell] for cell in items))


def expand(found: Found, items: dict[str, list[str]], notices: list[str], are_absences: bool) -> None:
    """A slot that most days have is a job on every day, also where nobody lists it."""
    hours = _legend(found, items)
    hours |= dict.fromkeys(_past_midnight(items), (NEXT_DAY,))
    by_day: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for entry in found.entries:
        by_day[entry.job] |= dict.fromkeys(items.get(entry.mark, ()))
    seen = Counter(item for own in by_day.values() for item in own)
    usual = dict.fromkeys(item for item, days in seen.items() if 2 * days > len(by_day))
    answered = {entry.job for entry in found.entries if sense_of(entry.mark) is Sense.FREE}  # by yes and no alone
    slots = {day: {} if day in answered and not own else usual | own for day, own in by_day.items()}
    marks = {day: RULING_OUT if are_absences else _listed_as(day[0], found.heading) for day in by_day}
    offered = {entry.job for entry in found.entries if not _means_never(entry.mark) or marks[entry.job] == RULING_OUT}
    if closed := [question(day[0])[:40] for day, own in slots.items() if not own and day not in offered]:
        notices.append(f"Nobody listed anything for {listed(closed)}, so there is no job then.")
    entries = []
    for entry in found.entries:
        own, mark = items.get(entry.mark, []), marks[entry.job]
        for item in slots[entry.job]:
            entries.append(entry._replace(job=(*entry.job, item, *hours.get(item, ())), mark=mark * (item in own)))
        if _ALL_DAY.fullmatch(folded(entry.mark)):
            entries.append(entry._replace(mark=mark))
        elif not own and (not _means_never(entry.mark) or (mark == RULING_OUT and sense_of(entry.mark) is Sense.AWAY)):
            entries.append(entry)
        elif (mark == RULING_OUT and not own and all(parse_when(item, True).end for item in slots[entry.job])) or (
            not slots[entry.job] and entry.job in offered
        ):
            entries.append(entry._replace(mark=""))
    found.entries = entries
    found.details = [
        detail._replace(job=(*detail.job, item, *hours.get(item, ())))
        for detail in found.details
        for item in slots[detail.job]
    ]
    if set(marks.values()) == {"can"}:
        found.senses[""] = Sense.NO
    said = {"can": "can do", "cannot": "cannot do", "prefer": "would like"}
    meanings = " or ".join(words for mark, words in said.items() if mark in marks.values())
    notices.append(f"Each cell was read as the shifts or hours that the person {meanings}.")


def _listed_as(heading: str, around: str) -> str:
    mark = mark_for(heading) or mark_for(around)
    return mark if mark in ("cannot", "prefer") else "can"


def _past_midnight(items: dict[str, list[str]]) -> set[str]:
    """In '22:30, 24:00, 1:30', the last two are on the next day."""
    late = set()
    for own in items.values():
        starts = [parse_when(item, True).start for item in own]
        for index, start in enumerate(starts):
            follows_evening = any(earlier and earlier >= EVENING for earlier in starts[:index])
            if start is not None and (start >= DAY or (start < DAWN and follows_evening)):
                late.add(own[index])
    return late


def _legend(found: Found, items: dict[str, list[str]]) -> dict[str, tuple[str, ...]]:
    """The hours of shifts, from the rows outside the table."""
    codes = {item for own in items.values() for item in own if parse_when(item, True).start is None}
    view = found.view.turned() if found.view.is_turned else found.view
    hours: dict[str, tuple[str, ...]] = {}
    for line, number in enumerate(view.row_numbers):
        is_outside = not any(number in block.rows for block in found.blocks)
        if is_outside and (own := dict(_explained(list(filter(None, view.cells[line])), codes))):
            hours |= own
            found.blocks.append(view.block(Part.JOBS, [line], view.places))
    return hours


def _explained(cells: list[str], codes: set[str]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """A cell such as 'M = 7:00-12:00', or a code with its hours in the next cells."""
    whens = [parse_when(cell, True) for cell in cells]
    step = 1 if cells and whens[0].start is None else -1  # the code comes before its hours, or after them
    for index, cell in enumerate(cells):
        code, _, rest = cell.partition("=" if "=" in cell else ":")
        beside = [at for at in (index + step, index + 2 * step) if 0 <= at < len(cells) and whens[at].start is not None]
        if code.strip() in codes and parse_when(rest, True).end is not None:
            yield code.strip(), (parse_when(rest, True).hours,)
        elif cell in codes and index + step in beside and whens[index + step].end is not None:
            yield cell, (cells[index + step],)
        elif cell in codes and len(beside) == 2:
            yield cell, tuple(cells[at] for at in sorted(beside))
