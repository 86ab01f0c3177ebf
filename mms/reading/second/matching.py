"""Which jobs another sheet means by a name, a day, a weekday, hours or a shift."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from mms.model.jobs import Job
from mms.model.numbers import Exact
from mms.model.times import DAY, TimeStyle
from mms.reading.cells.days import date_of, parse_when, weekday_of
from mms.reading.words import folded


class Slot(NamedTuple):
    """`start` and `end` are minutes from the day's midnight."""

    name: str
    day: int | None = None
    start: Exact | None = None
    end: Exact | None = None
    shift: str = ""


def slot_of(job: Job, style: TimeStyle) -> Slot:
    name = job.place_of or job.name
    when = parse_when(name)
    if job.start is None or style.starts == "number":
        return Slot(name, job.day, when.start, when.end, when.label)
    start, end = job.wall_times(style)
    day = int(start // DAY) if style.starts == "date" else None
    midnight = (day or 0) * DAY
    return Slot(name, day, start - midnight, end - midnight, when.label)


def name_key(name: str) -> str:
    """Equal for one person's name in two sheets, despite case and spaces."""
    return folded(name).replace(" ", "")


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


class JobFinder:
    def __init__(self, jobs: Sequence[Job], style: TimeStyle) -> None:
        self.slots = [slot_of(job, style) for job in jobs]
        self.days = frozenset(slot.day for slot in self.slots if slot.day is not None)
        self._words = [words_of(" ".join((slot.shift, *job.kinds))) for slot, job in zip(self.slots, jobs, strict=True)]
        self._by: dict[Hashable, list[int]] = defaultdict(list)
        for index, (job, slot) in enumerate(zip(jobs, self.slots, strict=True)):
            names = {("name", folded(name)) for name in (job.name, slot.name, re.sub(r" #\d+$", "", job.name))}
            labels = {("label", folded(label)) for label in (job.group, slot.shift, *job.kinds) if label}
            for key in names | labels | self._day_keys(job, slot):
                self._by[key].append(index)

    @staticmethod
    def _day_keys(job: Job, slot: Slot) -> set[Hashable]:
        if slot.day is not None:
            return {("day", slot.day), ("weekday", weekday_of(slot.day)), ("date", *date_of(slot.day).timetuple()[1:3])}
        when = parse_when(slot.name).under(parse_when(job.group))
        keys: set[Hashable] = set() if when.weekday is None else {("weekday", when.weekday)}
        return keys | ({(kind, when.month, when.day) for kind in ("date", "undated")} if when.is_day else set())

    def find(self, slot: Slot) -> list[int]:
        """A day alone means all the jobs that start on it."""
        named = self._get("name", folded(slot.name))
        named = [
            index for index in named if None in (slot.day, self.slots[index].day) or self.slots[index].day == slot.day
        ]
        if named and (slot.shift or slot.start is not None):
            return named
        jobs = self._on_its_day(slot)
        if jobs is None:
            label = folded(slot.name)
            weekend = self._get("weekday", 5) + self._get("weekday", 6) if label.rstrip("s") == "weekend" else []
            return named or self._get("label", label) or self._get("label", label.removesuffix("s")) or weekend
        if slot.start is not None:
            jobs = self._at_its_hours(slot, slot.start, jobs)
        return sorted({*named, *self._of_its_shift(slot, jobs)})

    def shift_called(self, code: str) -> str | None:
        """The only shift of the table that begins like this."""
        shifts = {slot.shift for slot in self.slots if code and slot.shift.startswith(folded(code))}
        return shifts.pop() if len(shifts) == 1 else None

    def _get(self, *key: Hashable) -> list[int]:
        return self._by.get(key, [])

    def _on_its_day(self, slot: Slot) -> list[int] | None:
        if slot.day is not None:
            return self._get("day", slot.day) + self._get("undated", *date_of(slot.day).timetuple()[1:3])
        when = parse_when(slot.name)
        if when.is_day:
            return self._get("date", when.month, when.day)
        return None if when.weekday is None or when.day is not None else self._get("weekday", when.weekday)

    def _at_its_hours(self, slot: Slot, start: Exact, jobs: list[int]) -> list[int]:
        """Those with the same hours if there are any, and otherwise those that overlap."""
        end = slot.end if slot.end is not None and slot.end > start else None
        same = [index for index in jobs if self.slots[index].start == start and end in (None, self.slots[index].end)]

        def overlaps(job: Slot) -> bool:
            return job.start is None or (job.start < (end or start + 1) and start < max(job.end or 0, job.start + 1))

        return same or [index for index in jobs if overlaps(self.slots[index])]

    def _of_its_shift(self, slot: Slot, jobs: list[int]) -> list[int]:
        """'N' and 'Nights' both find 'Night'. Jobs that name no shift go by the day alone."""
        wanted = [word.removesuffix("s") or word for word in words_of(slot.shift)]
        alike = [
            index for index in jobs if all(any(own.startswith(word) for own in self._words[index]) for word in wanted)
        ]
        return alike or [index for index in jobs if slot.start is not None or not self.slots[index].shift]
