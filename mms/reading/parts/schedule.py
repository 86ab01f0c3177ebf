"""Reads the columns that say when a job runs: duration, deadline, start, end, rest and date."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, TypeVar

from mms.model.errors import Remedy
from mms.model.numbers import Exact
from mms.model.times import DAY, Offsets, Stamp, TimeStyle, moment
from mms.model.zones import offset_when_clocks_show
from mms.reading.cells import times
from mms.reading.cells.days import parse_when
from mms.reading.cells.moments import MomentReader, is_date
from mms.reading.cells.numbers import NumberReader
from mms.reading.files.rows import Row
from mms.reading.options import ReadOptions
from mms.reading.parts import time_guesses
from mms.reading.parts.time_guesses import distinct, kind_of
from mms.reading.records import Faults, Table

T = TypeVar("T")


class Timing(NamedTuple):
    duration: Exact
    deadline: Exact | None
    start: Exact | None
    rest: Exact | None
    day: int | None
    offsets: Offsets | None = None


class _CurableError(ValueError):
    def __init__(self, cause: str, remedy: Remedy) -> None:
        super().__init__(cause)
        self.remedy = remedy


class ScheduleReader:
    def __init__(self, table: Table, numbers: NumberReader, options: ReadOptions, faults: Faults) -> None:
        self.table, self.numbers, self.faults = table, numbers, faults
        self.spelling = time_guesses.spelt_out(table)
        self.kind = time_guesses.kind_of_starts([self.spelling.get(cell, cell) for cell in distinct(table, "start")])
        self.moments = MomentReader(time_guesses.order_of_moments(table, faults), options.zone)
        self.day_start = time_guesses.day_start(options)
        self.factors = time_guesses.minutes_per_unit(table, self.kind)
        self.dates_beside = self.kind == "clock" and any(table.cells("date"))
        if self.kind == "date" or self.dates_beside:
            self.style = TimeStyle("date", self.day_start, options.zone, self._first_offset())
        else:
            self.style = TimeStyle("clock" if self.kind == "clock" else "number", self.day_start)

    def _first_offset(self) -> Exact:
        columns = (self.table.cells(role) for role in ("start", "end", "deadline") if role in self.table.roles)
        for cells in zip(*columns, strict=True):
            for cell in cells if cells[0] else ():
                with suppress(ValueError):  # it is reported when its row is read
                    if is_date(cell) and (offset := self.moments.stamp(cell).offset) is not None:
                        return offset
        return 0

    def timings(self) -> list[Timing]:
        """One for each record."""
        table = self.table
        if self.day_start is None and self.kind == "number" and any(map(times.clock, distinct(table, "deadline"))):
            table.notices.append(
                "Deadlines in h:mm count from 0:00. If they are times of day, set when the day starts."
            )
        days: list[int | None] = [None] * len(table.records)
        if self.dates_beside or "start" not in table.roles or not all(table.cells("start")):
            required = self.dates_beside or (table.is_calendar and "date" in table.roles)
            days = time_guesses.days_of_records(table, self.spelling, required, self.faults)
        return [self._timing(record, day) for record, day in zip(table.records, days, strict=True)]

    def _read(self, record: Row, role: str, parse: Callable[[str], T]) -> T | None:
        cell = self.table.cell(record, role)
        try:
            return parse(cell if role in ("duration", "rest") else self.spelling.get(cell, cell)) if cell else None
        except ValueError as error:
            self.faults.add(record, role, str(error), *([error.remedy] if isinstance(error, _CurableError) else []))
            return None

    def _timing(self, record: Row, day: int | None) -> Timing:
        duration = self._read(record, "duration", lambda cell: self._length(cell, "duration"))
        rest = self._read(record, "rest", lambda cell: self._length(cell, "rest"))
        start = self._read(record, "start", lambda cell: self._start(cell, self.table.cell(record, "date"), day))
        if start is not None or self.table.cell(record, "start"):
            return self._fixed(record, start or Stamp(0), duration, rest)
        self._check_flexible(record, day)
        return Timing(duration or 0, self._read(record, "deadline", self._deadline), None, rest, day)

    def _fixed(self, record: Row, start: Stamp, duration: Exact | None, rest: Exact | None) -> Timing:
        style = self.style
        end = self._read(record, "end", lambda cell: self._end(cell, start, duration))
        due = self._read(record, "deadline", lambda cell: self._later(cell, start, "deadline"))
        first = style.on_timeline(start)
        last = first + (duration or 0) if end is None else style.on_timeline(end)
        offsets = style.offsets(first, last, (start.offset, None if end is None else end.offset))
        self._note_clock_changes(start, end)
        return Timing(last - first, None if due is None else style.on_timeline(due), first, rest, None, offsets)

    def _note_clock_changes(self, *stamps: Stamp | None) -> None:
        if (zone := self.style.zone) is None:
            return
        for wall in (moment(stamp.wall) for stamp in stamps if stamp and stamp.offset is None):
            before, after = (offset_when_clocks_show(zone, wall, changed) for changed in (False, True))
            if before != after:
                what = "skip" if before < after else "repeat"
                self.table.notices.append(
                    f"The clocks of {zone} {what} {wall:%Y-%m-%d %H:%M}. It was read by the clock from before the "
                    "change; write its offset if you mean the other."
                )

    def _check_flexible(self, record: Row, day: int | None) -> None:
        if self.table.cell(record, "end"):
            self.faults.add(record, "end", "there is an end but no start")
        cell = self.table.cell(record, "date")
        if day is None and self.table.is_calendar and cell and (parse_when(cell).year or not self.table.clues.known):
            self.faults.add(record, "date", f"'{cell[:60]}' is not a date")

    def _length(self, cell: str, role: str) -> Exact:
        if cell.isascii() and cell.isdecimal() and len(cell) < 10:  # the usual cell, quickly
            return int(cell) * self.factors[role]
        if cell.startswith("-") and times.is_length(cell[1:]):
            raise ValueError(f"a {role} cannot be negative")
        length = times.length(cell, self.numbers)
        return self.numbers.exact(cell) * self.factors[role] if length is None else length

    def _deadline(self, cell: str) -> Exact:
        time = times.clock(cell)
        if time is not None and self.day_start is not None:
            return time - self.day_start if time >= self.day_start else (time - self.day_start) % DAY
        if times.has_meridiem(cell):
            remedy = Remedy("The day starts at 08:00", {"day_start": "08:00"})
            raise _CurableError(f"'{cell}' is a time of day, so set when the day starts", remedy)
        if is_date(cell):
            raise ValueError(f"'{cell[:60]}' is a date. Put the day in 'group' and the time of day in 'deadline'")
        return self._length(cell, "deadline")

    def _start(self, cell: str, date_cell: str, day: int | None) -> Stamp:
        if kind_of(cell) != self.kind:
            raise ValueError(
                f"'{cell[:60]}' is not a {'clock time' if self.kind == 'clock' else self.kind}, as the other starts are"
            )
        if self.kind == "date":
            return self.moments.stamp(cell)
        if self.kind == "number":
            return Stamp(self._length(cell, "start"))
        if not self.dates_beside:
            return Stamp(times.clock(cell) or 0)
        if day is None and not is_date(date_cell):
            raise ValueError(f"the date beside this start, '{date_cell[:60]}', is not a date")
        return Stamp((times.clock(cell) or 0) + (self.moments.stamp(date_cell).wall if day is None else day * DAY))

    def _end(self, cell: str, start: Stamp, duration: Exact | None) -> Stamp:
        """A duration beside it may be the elapsed time or the difference on the clocks."""
        end = self._later(cell, start, "end")
        if end.wall == start.wall and self.kind != "number" and kind_of(cell) == "clock":
            if duration is None:
                self.table.notices.append(
                    "A job that ends when it starts takes no time. For a whole day, give a duration."
                )
            elif duration % DAY == 0:
                end = end._replace(wall=end.wall + duration)
        length = self.style.on_timeline(end) - self.style.on_timeline(start)
        if length < 0:
            raise ValueError("the job ends before it starts")
        if duration not in (None, length, end.wall - start.wall):
            raise ValueError("the end does not match the start plus the duration")
        return end

    def _later(self, cell: str, start: Stamp, role: str) -> Stamp:
        """A fixed job's end or deadline. A clock time is the next one after the start, past midnight if need be."""
        kind, style = kind_of(cell), self.style
        if kind == "clock" and self.kind != "number":
            wall = (times.clock(cell) or 0) + (start.wall // DAY * DAY if style.starts == "date" else 0)
            wall = wall if wall >= start.wall else start.wall + (wall - start.wall) % DAY
            on_the_zones_clock = style.zone is not None and style.wall(style.on_timeline(start)) == start.wall
            return Stamp(wall, None if on_the_zones_clock and wall > start.wall else start.offset)
        if kind == "date" and style.starts == "date":
            stamp = self.moments.stamp(cell)
            return stamp._replace(offset=start.offset) if stamp.offset is None and style.zone is None else stamp
        if self.kind != "number":
            raise ValueError(f"'{cell[:60]}' is not a time like the start")
        return Stamp(self._length(cell, role))
