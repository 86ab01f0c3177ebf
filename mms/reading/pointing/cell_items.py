"""The shifts, hours or days that a cell lists."""

import re
from collections import Counter
from collections.abc import Iterable

from mms.model.numbers import Exact
from mms.model.times import DAY
from mms.reading.cells.days import When, parse_when
from mms.reading.cells.headings import is_shift
from mms.reading.cells.lists import NOTHING
from mms.reading.cells.marks import CANNOT, Sense, likely_sense, sense_of
from mms.reading.cells.numbers import written
from mms.reading.cells.times import clock, with_colon
from mms.reading.cells.weekdays import things_in
from mms.reading.options import ReadOptions
from mms.reading.words import folded, mark_key

_ALL_DAY = re.compile(
    r"((available|free) )?(all( ?day| shifts)?|any( ?time| shift)?|both|open|(full|whole) day|flexible)"
)
_NEVER = re.compile(r"(not|none|un-?avail\w*|can.?not|can't)\b.*")
_FROM = re.compile(r"(?:after|from|ab|après) (.+)|(.+?) ?(?:\+|onwards?|[-–] ?(?:\*|close|end))")
_UNTIL = re.compile(r"(?:before|until|till|bis|avant) (.+)|(?:\*|open) ?[-–] ?(.+)")
_BETWEEN = re.compile(r"[,;|\n&/]|\+(?!$)| and | or ")


def means_never(cell: str) -> bool:
    is_a_sign = sense_of(cell) is None and not any(map(str.isalnum, cell))
    return is_a_sign or folded(cell) in NOTHING or sense_of(cell) in CANNOT or bool(_NEVER.fullmatch(folded(cell)))


def is_all_day(cell: str) -> bool:
    return bool(_ALL_DAY.fullmatch(folded(cell)))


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
        is_mark = (sense_of(cell) or means_never(cell) or is_all_day(cell)) and not is_night
        if not (is_mark or written(cell) or mark_key(cell) in options.marks):
            items = things_in(cell) if parse_when(cell).names_a_day else _BETWEEN.split(cell)
            items = [_bare(item.strip()) for item in items if item.strip()]
            found[cell] = list(cell) if set(cell) <= codes and len(set(cell)) == len(cell) else items
    return _with_both_ends(found)


def _ends(item: str) -> tuple[Exact | None, Exact | None]:
    if (when := parse_when(item, True)).end is not None:
        return when.start, when.end
    matches = (pattern.fullmatch(folded(item)) for pattern in (_FROM, _UNTIL))
    start, end = (clock(with_colon(match[1] or match[2])) if match else None for match in matches)
    return start, end


def _with_both_ends(items: dict[str, list[str]]) -> dict[str, list[str]]:
    """'After 5pm' lasts as long as any other hours do, or else until midnight."""
    ends = {item: _ends(item) for own in items.values() for item in own}
    times = [time for own in ends.values() for time in own if time is not None]
    earliest, latest, closed = min(times, default=0), max(times, default=0), {}
    for item, (start, end) in ends.items():
        if start is None and end is not None:
            closed[item] = When(start=earliest if earliest < end else 0, end=end).hours
        elif start is not None and end is None:
            closed[item] = When(start=start, end=latest if latest > start else DAY).hours
    return {cell: [closed.get(item, item) for item in own] for cell, own in items.items()}


def hold_slots(items: dict[str, list[str]], counts: Counter[str]) -> bool:
    slots = sum(counts[cell] for cell in slots_by_cell(items))
    return 2 * slots > sum(counts[cell] for cell in items)
