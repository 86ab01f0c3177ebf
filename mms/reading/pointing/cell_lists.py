"""Cells that list the shifts or hours that someone can do on a day, each of which is then a job."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from mms.model.numbers import listed
from mms.model.times import DAY
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import question
from mms.reading.cells.lists import RULING_OUT, mark_for
from mms.reading.cells.marks import Sense, sense_of
from mms.reading.pointing.cell_items import is_all_day, means_never
from mms.reading.pointing.entries import NEXT_DAY, Found
from mms.reading.records import Part

SEVERAL = 0.3  # in a finished roster, fewer cells than this have two shifts
EVENING, DAWN = 18 * 60, 6 * 60
_MARK_FOR: dict[str | None, str] = {"lists": "can", "absences": RULING_OUT}
_SAID_AS = {
    "can": "can do",
    RULING_OUT: "cannot do",
    "prefer": "would like",
    "prefer not": "would rather not do",
    "maybe": "could do if need be",
}


def show_a_choice(found: Found, items: dict[str, list[str]], counts: Counter[str]) -> bool:
    """Whether they say what people could do, and not what they do."""
    if found.is_form or mark_for(found.heading) in ("can", "prefer") or any(map(is_all_day, counts)):
        return True
    # Several shifts in a cell are a choice, but several hours could as well be someone's classes.
    several = sum(counts[cell] for cell, own in items.items() if len(own) > 1)
    are_hours = any(parse_when(item, True).end is not None for own in items.values() for item in own)
    return not are_hours and several >= SEVERAL * sum(counts[cell] for cell in items)


def expand(found: Found, items: dict[str, list[str]], notices: list[str], said: str | None) -> None:
    """Each cell becomes an entry for each slot of its day. `said` is the option `cells`."""
    hours = _legend(found, items)
    hours |= dict.fromkeys(_past_midnight(items), (NEXT_DAY,))
    slots = _slots_by_day(found, items)
    marks = {day: _MARK_FOR.get(said) or mark_for(day[0]) or mark_for(found.heading) or "can" for day in slots}
    offered = {entry.job for entry in found.entries if not means_never(entry.mark) or marks[entry.job] != "can"}
    if closed := [question(day[0])[:40] for day, own in slots.items() if not own and day not in offered]:
        notices.append(f"Nobody listed anything for {listed(closed)}, so there is no job then.")
    entries = []
    for entry in (entry for entry in found.entries if slots[entry.job] or entry.job in offered):
        own, mark = items.get(entry.mark, []), marks[entry.job]
        for item in slots[entry.job]:
            entries.append(entry._replace(job=(*entry.job, item, *hours.get(item, ())), mark=mark * (item in own)))
        if not own and (whole_day := _of_the_whole_day(entry.mark, mark, slots[entry.job])) is not None:
            entries.append(entry._replace(mark=whole_day))
    found.entries = entries
    found.details = [
        detail._replace(job=(*detail.job, item, *hours.get(item, ())))
        for detail in found.details
        for item in slots[detail.job]
    ]
    if set(marks.values()) == {"can"}:
        found.senses[""] = Sense.NO
    meanings = " or ".join(dict.fromkeys(_SAID_AS[mark] for mark in marks.values()))
    notices.append(f"Each cell was read as the shifts or hours that the person {meanings}.")


def _slots_by_day(found: Found, items: dict[str, list[str]]) -> dict[tuple[str, ...], dict[str, None]]:
    """A slot that most days have is a job on every day, unless that day was answered with yes and no alone."""
    by_day: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for entry in found.entries:
        by_day[entry.job] |= dict.fromkeys(items.get(entry.mark, ()))
    seen = Counter(item for own in by_day.values() for item in own)
    usual = dict.fromkeys(item for item, days in seen.items() if 2 * days > len(by_day))
    with_a_yes = {entry.job for entry in found.entries if sense_of(entry.mark) is Sense.FREE}
    return {day: usual | own if own or day not in with_a_yes else {} for day, own in by_day.items()}


def _of_the_whole_day(cell: str, listed_as: str, slots: Collection[str]) -> str | None:
    """The mark that a cell which lists nothing gives to its day, if it adds anything to the slots' blanks."""
    if is_all_day(cell):
        return listed_as
    if not means_never(cell) or (listed_as != "can" and sense_of(cell) is Sense.AWAY):
        return cell
    # Around hours of absence lies the rest of the day.
    has_a_rest = listed_as == RULING_OUT and all(parse_when(item, True).end for item in slots)
    return "" if has_a_rest or not slots else None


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
