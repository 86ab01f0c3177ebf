"""Cells that list the shifts or hours that someone can do on a day, each of which is then a job."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from mms.model.times import DAY
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import is_shift
from mms.reading.cells.lists import NOTHING, mark_for
from mms.reading.cells.marks import CANNOT, sense_of
from mms.reading.cells.numbers import written
from mms.reading.options import ReadOptions
from mms.reading.pointing.entries import NEXT_DAY, Found
from mms.reading.words import folded, mark_key

SEVERAL = 0.3  # in a finished roster, fewer cells than this have two shifts
EVENING, DAWN = 18 * 60, 6 * 60
_ALL_DAY = re.compile(r"all( day| shifts)?|any( ?time| shift)?|both|open|full day|whole day|flexible")
_NEVER = re.compile(r"(not|none|un-?avail|can.?not|can't)\b.*")
_BETWEEN = re.compile(r"[,;|\n&+/]| and | or ")


def _means_never(cell: str) -> bool:
    is_a_sign = sense_of(cell) is None and not any(map(str.isalnum, cell))
    return is_a_sign or folded(cell) in NOTHING or sense_of(cell) in CANNOT or bool(_NEVER.fullmatch(folded(cell)))


def is_slot(item: str) -> bool:
    return is_shift(item) or parse_when(item, True).end is not None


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
            items = [item.strip() for item in _BETWEEN.split(cell) if item.strip()]
            found[cell] = list(cell) if set(cell) <= codes and len(set(cell)) == len(cell) else items
    return found


def hold_slots(items: dict[str, list[str]], counts: Counter[str]) -> bool:
    slots = sum(counts[cell] for cell, own in items.items() if own and all(map(is_slot, own)))
    return 2 * slots > sum(counts[cell] for cell in items)


def show_a_choice(found: Found, items: dict[str, list[str]], counts: Counter[str]) -> bool:
    """Whether they say what people could do, and not what they do."""
    several = sum(counts[cell] for cell, own in items.items() if len(own) > 1)
    is_asked = (
        found.is_form or mark_for(found.heading) == "can" or any(_ALL_DAY.fullmatch(folded(cell)) for cell in counts)
    )
    return is_asked or several >= SEVERAL * sum(counts[cell] for cell in items)


def expand(found: Found, items: dict[str, list[str]], notices: list[str]) -> None:
    """A slot that most days have is a job on every day, also where nobody lists it."""
    hours = _legend(found.view.turned().cells if found.view.is_turned else found.view.cells, items)
    hours |= dict.fromkeys(_past_midnight(items), (NEXT_DAY,))
    by_day: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for entry in found.entries:
        by_day[entry.job] |= dict.fromkeys(items.get(entry.mark, ()))
    seen = Counter(item for own in by_day.values() for item in own)
    usual = [item for item, days in seen.items() if 2 * days > len(by_day)]
    is_against = mark_for(found.heading) == "cannot"
    listed, entries = "cannot" if is_against else "can", []
    for entry in found.entries:
        is_never = entry.mark not in items and _means_never(entry.mark)
        whole_day = "" if is_never else listed if _ALL_DAY.fullmatch(folded(entry.mark)) else entry.mark
        for item in {**dict.fromkeys(usual), **by_day[entry.job]}:
            mark = (listed if item in items[entry.mark] else "") if entry.mark in items else whole_day
            entries.append(entry._replace(job=(*entry.job, item, *hours.get(item, ())), mark=mark))
    found.entries, found.details = (
        entries,
        [
            detail._replace(job=(*detail.job, item, *hours.get(item, ())))
            for detail in found.details
            for item in {*usual, *by_day[detail.job]}
        ],
    )
    notices.append(f"Each cell was read as the shifts or hours that the person {listed} do.")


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


def _legend(rows: Sequence[Sequence[str]], items: dict[str, list[str]]) -> dict[str, tuple[str, ...]]:
    """The hours of a shift, from a cell such as 'M = 7:00-12:00', or from a start and an end beside its code."""
    codes = {item for own in items.values() for item in own if parse_when(item, True).start is None}
    hours: dict[str, tuple[str, ...]] = {}
    for row in rows:
        cells = [cell for cell in row[:100] if cell]
        times = [parse_when(cell).start is not None and cell not in items for cell in cells]
        step = 1 if cells and not times[0] else -1  # the code comes before its hours, or after them
        for index, cell in enumerate(cells):
            code, _, rest = cell.partition("=" if "=" in cell else ":")
            if code.strip() in codes and parse_when(rest, True).end is not None:
                hours[code.strip()] = (parse_when(rest, True).hours,)
            elif cell in codes:
                beside = [at for at in (index + step, index + 2 * step) if 0 <= at < len(cells) and times[at]]
                if len(beside) == 2 and parse_when(cells[beside[0]]).end is None:
                    hours[cell] = tuple(cells[at] for at in sorted(beside))
                elif index + step in beside and parse_when(cells[index + step]).end is not None:
                    hours[cell] = (cells[index + step],)
    return hours
