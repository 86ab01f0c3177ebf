"""How a table writes its times. Clock times and dates are held as minutes.

Dated times lie on one *timeline* that no clock change touches, so their differences are real elapsed time. A *wall*
time is what the clocks showed. The two are the same in a table with neither a zone nor offsets.
"""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Literal, NamedTuple

from mms.model.numbers import Exact, amount_text, exact_text, simplest
from mms.model.zones import offset_at, offset_when_clocks_show

EPOCH = datetime(1970, 1, 1)
DAY = 24 * 60
SATURDAY = 5
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_END_OF_THE_CALENDAR = 7000 * 365 * DAY  # a mistyped duration can reach past the year 9999
_NUMBER = r"\d{1,12}(?:\.\d{1,12})?"
_LENGTH = re.compile(
    rf"(?:({_NUMBER}) *d(?:ays?)?)? *(?:({_NUMBER}) *h(?:ours?)?)? *(?:({_NUMBER}) *min)?|(\d{{1,12}}):([0-5]\d)"
)


def length_in_minutes(text: str) -> Exact | None:
    """A length that has a unit, such as 11h, 7h 30min, 7:30 or 7d."""
    found = _LENGTH.fullmatch(text.strip().lower())
    if not found or not found[0]:
        return None
    return simplest(
        sum(Fraction(amount or 0) * unit for amount, unit in zip(found.groups(), (DAY, 60, 1, 60, 1), strict=True))
    )


def as_date(day: int) -> date:
    return EPOCH.date() + timedelta(int(day))


def as_day(when: date) -> int:
    return (when - EPOCH.date()).days


def day_text(day: int) -> str:
    when = as_date(day)
    return f"{when:%a} {when.day} {when:%b}"


def days_text(first: int, last: int) -> str:
    return day_text(first) if first == last else f"{day_text(first)} to {day_text(last)}"


def moment(minutes: Exact) -> datetime:
    return EPOCH + timedelta(seconds=round(min(minutes, _END_OF_THE_CALENDAR) * 60))


def clock_text(minutes: Exact) -> str:
    """Minutes as h:mm or h:mm:ss; the hours may pass 24."""
    whole_minutes, seconds = divmod(round(minutes * 60), 60)
    return f"{whole_minutes // 60:02}:{whole_minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def offset_text(offset: Exact) -> str:
    return f"-{clock_text(-offset)}" if offset < 0 else f"+{clock_text(offset)}"


class Stamp(NamedTuple):
    """A time as someone gave it."""

    wall: Exact
    offset: Exact | None = None


class Offsets(NamedTuple):
    """How far the clocks are ahead of UTC as a job starts and as it ends."""

    start: Exact
    end: Exact
    written: bool  # the start came with an offset, and so names an instant whatever the zone


@dataclass(frozen=True)
class TimeStyle:
    """`starts` count from 0, from midnight or from 1970. `day_start` only changes how deadlines are shown."""

    starts: Literal["number", "clock", "date"] = "number"
    day_start: Exact | None = field(default=None, compare=False)
    zone: str | None = None
    offset: Exact = 0  # of the timeline: the first that the table writes

    def on_timeline(self, stamp: Stamp) -> Exact:
        wall, offset = stamp
        if offset is None and self.zone is not None:
            offset = offset_when_clocks_show(self.zone, moment(wall))
        return wall if offset is None else wall - offset + self.offset

    def offsets(self, start: Exact, end: Exact, written: tuple[Exact | None, Exact | None]) -> Offsets | None:
        """For a job between these points of the timeline, whose start and end were given with the `written` ones."""
        first, last = written
        if self.zone is not None:
            return Offsets(self._zone_offset(start), self._zone_offset(end), first is not None)
        return None if first is None else Offsets(first, first if last is None else last, True)

    def _zone_offset(self, time: Exact) -> Exact:
        return self.offset if self.zone is None else offset_at(self.zone, moment(time - self.offset))

    def wall(self, time: Exact, offset: Exact | None = None) -> Exact:
        return time - self.offset + (self._zone_offset(time) if offset is None else offset)

    def start_text(self, time: Exact, offset: Exact | None = None) -> str:
        """A point of the timeline, as the clocks show it."""
        if self.starts == "date":
            wall = self.wall(time, offset)
            return moment(wall).isoformat(" ", "minutes" if wall.denominator == 1 else "seconds")
        return clock_text(time) if self.starts == "clock" else exact_text(time)

    def elapsed_text(self, time: Exact) -> str:
        """A time on a flexible group's clock."""
        return exact_text(time) if self.day_start is None else clock_text((self.day_start + time) % DAY)

    def length_text(self, time: Exact) -> str:
        """A duration or a rest: in hours and minutes where the table has a clock."""
        if self.starts == "number" and self.day_start is None:
            return amount_text(time)
        hours, minutes = divmod(time, 60)
        if not hours:
            return f"{amount_text(minutes)} min"
        return f"{hours:,} h {amount_text(minutes)} min" if minutes else f"{hours:,} h"
