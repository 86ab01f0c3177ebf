"""A time zone as a calendar's VTIMEZONE. The one that icalendar makes starts summer time an hour late."""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

_DAY, _SECOND = timedelta(days=1), timedelta(seconds=1)


@lru_cache(maxsize=1)  # everyone's calendar has the same
def zone_component(name: str, first: date, last: date) -> Any:
    """For the whole years around these days."""
    from icalendar import Timezone, TimezoneDaylight, TimezoneStandard  # slow to import

    zone, component = ZoneInfo(name), Timezone()
    component.add("tzid", name)
    begin = datetime.combine(date(first.year - 1, 1, 1), time(), UTC)
    end = datetime.combine(date(last.year + 1, 12, 31), time(), UTC)
    for onset in (begin, *_changes(zone, begin, end)):
        before, after = (onset - _SECOND).astimezone(zone), onset.astimezone(zone)
        observance = TimezoneDaylight() if after.dst() else TimezoneStandard()
        observance.add("dtstart", before.replace(tzinfo=None) + _SECOND)  # by the clock from before the change
        observance.add("tzoffsetfrom", before.utcoffset())
        observance.add("tzoffsetto", after.utcoffset())
        observance.add("tzname", after.tzname())
        component.add_component(observance)
    return component


def _changes(zone: ZoneInfo, begin: datetime, end: datetime) -> Iterator[datetime]:
    """The instants at which the offset changes."""

    def differs(day: datetime, later: timedelta) -> bool:
        return day.astimezone(zone).utcoffset() != (day + later).astimezone(zone).utcoffset()

    for day in (begin + number * _DAY for number in range((end - begin).days)):
        if differs(day, _DAY):
            seconds = bisect_left(range(_DAY // _SECOND), True, key=lambda second: differs(day, second * _SECOND))
            yield day + seconds * _SECOND
