"""A set of days as people state it: dates, and weekdays with their exceptions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from mms.model.numbers import listed
from mms.model.times import EPOCH, days_text

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
SUNDAY = 6


def weekday_of(day: int) -> int:
    """Monday is 0."""
    return (day + EPOCH.weekday()) % 7


@dataclass(frozen=True)
class Days:
    dates: frozenset[int] = frozenset()  # days since 1970
    weekdays: frozenset[int] = frozenset()
    but: frozenset[int] = frozenset()  # dates on which the weekdays do not hold

    def __contains__(self, day: int) -> bool:
        return day in self.dates or (weekday_of(day) in self.weekdays and day not in self.but)

    def __bool__(self) -> bool:
        return bool(self.dates or self.weekdays)

    def plus(self, days: Iterable[int]) -> "Days":
        added = frozenset(days)
        return replace(self, dates=self.dates | (added - self._weekly(added)), but=self.but - added)

    def minus(self, days: Iterable[int]) -> "Days":
        removed = frozenset(days)
        return replace(self, dates=self.dates - removed, but=self.but | self._weekly(removed))

    def joined(self, other: "Days") -> "Days":
        but = frozenset(day for day in self.but | other.but if day not in self and day not in other)
        return Days(self.dates | other.dates, self.weekdays | other.weekdays, but)

    def since(self, first: int) -> "Days":
        dates, but = (frozenset(day for day in days if day >= first) for days in (self.dates, self.but))
        return Days(dates, self.weekdays, but)

    def _weekly(self, days: frozenset[int]) -> frozenset[int]:
        return frozenset(day for day in days if weekday_of(day) in self.weekdays)


NEVER = Days()
EVERY_DAY = Days(weekdays=frozenset(range(7)))


def spans(days: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The first and last of each run of days."""
    known = set(days)
    firsts, lasts = (sorted(day for day in known if day + step not in known) for step in (-1, 1))
    return zip(firsts, lasts, strict=True)


def days_in_words(days: Days) -> str:
    weekly = [f"every {WEEKDAYS[weekday]}" for weekday in sorted(days.weekdays)]
    text = listed([*(days_text(*span) for span in spans(days.dates)), *weekly])
    return f"{text}, but not {listed([days_text(*span) for span in spans(days.but)])}" if days.but else text
