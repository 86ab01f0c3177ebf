"""Time zones, by their names in the tz database. An offset is in minutes ahead of UTC."""

from datetime import UTC, datetime, timedelta
from difflib import get_close_matches
from fractions import Fraction
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from mms.model.errors import InputError
from mms.model.numbers import Exact


@cache
def zone_names() -> tuple[str, ...]:
    return tuple(sorted(available_timezones() - {"localtime", "Factory"}))


def checked_zone(name: object) -> str:
    """The zone's own spelling."""
    known, wanted = {zone.casefold(): zone for zone in zone_names()}, str(name).strip().replace(" ", "_").casefold()
    if wanted in known:
        return known[wanted]
    by_city = {zone.rpartition("/")[2]: spelling for zone, spelling in known.items()} | known
    close = get_close_matches(wanted[:60], by_city, 1, 0.8)
    hint = f"Did you mean {by_city[close[0]]}?" if close else "Write it like Europe/Oslo or America/New_York."
    raise InputError(f"There is no time zone called '{str(name)[:60]}'. {hint}")


def in_minutes(length: timedelta | None) -> Exact:
    seconds = round(length.total_seconds()) if length else 0
    return Fraction(seconds, 60) if seconds % 60 else seconds // 60


def offset_at(zone: str, utc: datetime) -> Exact:
    return in_minutes(utc.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).utcoffset())


def offset_when_clocks_show(zone: str, wall: datetime, after_the_change: bool = False) -> Exact:
    """A time that a clock change skips or repeats takes the offset from before the change, as in RFC 5545."""
    return in_minutes(ZoneInfo(zone).utcoffset(wall.replace(fold=1) if after_the_change else wall))
