"""From the cells that name a job to its day, hours and shift."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from mms.model.errors import InputError, Remedy
from mms.model.numbers import Exact
from mms.model.times import DAY, WEEKDAY_NAMES
from mms.reading.cells.days import (
    ORDER_REMEDIES,
    Clues,
    DoubtfulOrderError,
    When,
    date_of,
    days_of,
    parse_when,
    without_hours,
)
from mms.reading.cells.half_days import agreed_hours
from mms.reading.cells.headings import end_named, is_period, question
from mms.reading.cells.lists import LONGEST_SPAN, span_whens
from mms.reading.cells.moments import is_serial, serial_text
from mms.reading.cells.times import as_clock, clock, with_colon
from mms.reading.layouts.sheet import Sheet
from mms.reading.pointing.entries import NEXT_DAY, Entry, Found

Key = tuple[tuple[str, ...], str]  # an entry's job, and the last day of its span
LONGEST_STEP = 4 * 60  # between starts that are taken for slots that follow each other
_CODED_TIME = re.compile(r"(?<=[A-Za-z]{3})_([01]\d|2[0-3])([03]0|[14]5)$")  # as in MON_0900
_AVAILABLE = re.compile(r"(?<![a-z])avail[a-z]*[_ ]?", re.IGNORECASE)  # is what the marks say, and no shift
_UNREAD_TIME = re.compile(r"\b\d{3,4}\b|\d ?[ap]m\b|\d:\d", re.IGNORECASE)


class Slot(NamedTuple):
    day: str  # a date, a weekday, or the whole name of a job that is no time
    start: Exact | None = None
    end: Exact | None = None
    shift: str = ""

    @property
    def text(self) -> str:
        return f"{self.day} {When(start=self.start, end=self.end).hours}".strip()


class _Named(NamedTuple):
    when: When
    day: str  # as written
    shift: str


def _is_a_counted_day(text: str) -> bool:
    """'Day 3', 'Week 2', or the 0 from which some programs count weekdays."""
    return text == "0" or (is_period(without_hours(text)) and text.lower().startswith(("day", "w")))


def _named(parts: tuple[str, ...]) -> _Named:
    when = When()
    days: list[str] = []
    shifts: list[str] = []
    for cell in (serial_text(part) if is_serial(part) else question(part) for part in parts if part != NEXT_DAY):
        has_day = when.day is not None or (when.weekday is not None and not cell.isdecimal())
        text = with_colon(cell) if has_day else _CODED_TIME.sub(r" \1:\2", cell)
        own = parse_when(text, has_day or parse_when(text).weekday is not None)
        if own.start is not None and when.start is not None and when.end is None and own.end is None:
            when = when._replace(end=own.start if own.start > when.start else own.start + DAY)
        elif not days and _is_a_counted_day(text):
            when = When(start=own.start, end=own.end).under(when)
            days.append(without_hours(text))
        elif own.start is None and not own.names_a_day and (own.label or (own.day and when.day)):
            shifts.append(text)  # such as 'Shift 2', whose number is no day
        else:
            when = own._replace(label="").under(when)
            words = re.findall(r"[^\W_]+", without_hours(text))
            shifts += [word for word in words if word.lower() in own.label.split()]
            dated = [word for word in words if word.lower() not in own.label.split()]
            days += [without_hours(text).strip("_~〜")] if own.order and not own.label else dated
    return _Named(when, " ".join(days), _AVAILABLE.sub("", " ".join(shifts)).strip("_ "))


def join_ends(found: Found) -> None:
    """A start and an end in two cells under one day are that day's hours."""
    named = {job: _named(job) for job in {entry.job for entry in found.entries}}
    if not found.is_grid or {end_named(own.shift) for own in named.values()} != {"start", "end"}:
        return
    pairs: dict[tuple[int, str, str], dict[str | None, Entry]] = defaultdict(dict)
    for entry in found.entries:
        pairs[entry.line, entry.person, named[entry.job].day][end_named(named[entry.job].shift)] = entry
    found.entries = []
    for (_, _, day), ends in pairs.items():
        times = dict.fromkeys(as_clock(ends[end].mark) for end in ("start", "end") if end in ends and ends[end].mark)
        mark = "-".join(times) if len(times) > 1 or not any(map(clock, times)) else ""
        found.entries.append(next(iter(ends.values()))._replace(job=(day,), mark=mark))


def slots_of(found: Found, sheet: Sheet, clues: Clues) -> tuple[dict[Key, list[Slot]], bool]:
    """Each job's slots, and whether they are times."""
    firsts: dict[Key, Entry] = {}
    for entry in found.entries:
        firsts.setdefault((entry.job, entry.until), entry)
    named = {key: _named(key[0]) for key in firsts}
    months = clues.title.month is not None or bool(clues.known)
    timed = [own.when.names_a_day or own.when.start is not None or (months and own.when.day) for own in named.values()]
    if found.names_jobs or (2 * sum(map(bool, timed)) <= len(timed) and not any(until for _, until in firsts)):
        return {key: [Slot(" ".join(map(question, key[0])))] for key in firsts}, False
    common = {own.shift for own in named.values()} if len(named) > 1 else set()  # such as a question's words
    slots = {}
    for (key, own), days in zip(named.items(), _days(found, firsts, named, clues), strict=True):
        shift = "" if common == {own.shift} else own.shift
        if _UNREAD_TIME.search(shift) and not sheet.options.clock:
            cause, remedy = (
                f"'{' '.join(key[0])[:60]}' has a time that could not be read",
                Remedy("Take it as a name", {"clock": "24"}),
            )
            raise InputError([found.view.fault(firsts[key].line, firsts[key].place, cause, remedy)])
        if not any(days) and own.when.start is None:  # under a blank day it would join the day before it
            days, shift = [own.shift], ""
        slots[key] = [Slot(day, *_from_midnight(own.when), shift) for day in days]
    return _with_hours(slots, sheet), True


def _from_midnight(when: When) -> tuple[Exact | None, Exact | None]:
    whole_days = (when.start or 0) // DAY * DAY
    return when.start and when.start - whole_days, when.end and when.end - whole_days


def _days(found: Found, firsts: dict[Key, Entry], named: dict[Key, _Named], clues: Clues) -> list[list[str]]:
    ends = [span_whens(job[0], until) if until else (own.when, own.when) for (job, until), own in named.items()]
    entries = list(firsts.values())
    try:
        days = days_of([when for pair in ends for when in pair], clues)
    except DoubtfulOrderError as error:
        entry = entries[error.index // 2]
        cause = f"'{' '.join(entry.job)[:60]}' could be day/month or month/day"
        raise InputError([found.view.fault(entry.line, entry.place, cause, *ORDER_REMEDIES)]) from None
    texts, has_nights = [], any(NEXT_DAY in entry.job for entry in entries)
    for entry, own, first, last in zip(entries, named.values(), days[::2], days[1::2], strict=True):
        later = NEXT_DAY in entry.job
        if first is not None and last is not None and 0 <= last - first <= LONGEST_SPAN:
            texts.append([date_of(day + later).isoformat() for day in range(first, last + 1)])
        elif entry.until or (own.when.is_day and own.when.year):
            cause = f"'{entry.job[0][:60]}' " + (
                f"to '{entry.until}' is not a span of days" if entry.until else "is not a date"
            )
            raise InputError([found.view.fault(entry.line, entry.place, cause)])
        elif own.when.weekday is not None and own.when.day is None and (found.only_lists or has_nights):
            texts.append([WEEKDAY_NAMES[(own.when.weekday + later) % len(WEEKDAY_NAMES)]])  # one spelling for each
        else:
            texts.append([f"{own.day} {NEXT_DAY}" if later else own.day])
    return texts


def _with_hours(slots: dict[Key, list[Slot]], sheet: Sheet) -> dict[Key, list[Slot]]:
    """Starts that follow each other at one pace last until the next."""
    distinct = list(dict.fromkeys(slot for own in slots.values() for slot in own if slot.start is not None))
    if not any(slot.start for slot in distinct):
        return slots
    # Only a header shows an order. Hours that people wrote stand in none.
    days = [slot.day if slot.end is None else slot for slot in distinct]
    whens = agreed_hours([When(start=slot.start, end=slot.end) for slot in distinct], days, sheet.options.clock, True)
    starts = defaultdict(list)
    for when, day in zip(whens, days, strict=True):
        starts[day].append(when.start or 0)
    steps = [later - earlier for own in starts.values() for earlier, later in pairwise(own)]
    step = min(steps, default=0)
    if 0 < step <= LONGEST_STEP and 2 * steps.count(step) > len(steps) and not any(when.end for when in whens):
        sheet.notices.append(f"Each slot was taken to last until the next: {step} minutes.")
        whens = [when._replace(end=(when.start or 0) + step) for when in whens]
    timed = {slot: slot._replace(start=when.start, end=when.end) for slot, when in zip(distinct, whens, strict=True)}
    return {key: [timed.get(slot, slot) for slot in own] for key, own in slots.items()}
