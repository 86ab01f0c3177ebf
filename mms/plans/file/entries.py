"""The tables and values of a plan's document. Every fault names the entry and the key."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, time
from typing import Any, TypeVar

from mms.model.errors import InputError
from mms.model.numbers import DECIMALS, Exact, exact, listed, nearest, simplest, whole_number
from mms.model.times import as_day, length_in_minutes
from mms.plans.days import WEEKDAYS, Days

T = TypeVar("T")

MOST_DATES = 20_000
_FULL_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class _PlacedError(InputError):
    """It names its place already."""


class Entry:
    """One table of the document. `place` is empty for the top."""

    def __init__(self, given: Any, place: str, keys: Sequence[str], top_keys: Sequence[str] = ()) -> None:
        self.place = place
        with self.at():
            if not isinstance(given, Mapping):
                raise InputError(f"write it as a table, with keys such as '{keys[0]}'.")
        self.given = given
        for key in (key for key in given if key not in keys):
            advice = f"The nearest is '{nearest(key, keys)}'."
            if key in top_keys:
                advice += " If it is meant for the whole plan, move it above the first [[…]] line."
            with self.at():
                raise InputError(f"there is no key '{key[:60]}'. {advice}")

    @contextmanager
    def at(self, key: str | None = None) -> Iterator[None]:
        try:
            yield
        except _PlacedError:
            raise
        except InputError as error:
            place = ", ".join(filter(None, [self.place, None if key is None else f"key '{key}'"]))
            raise _PlacedError(f"In the plan{', ' if place else ''}{place}: {error.cause}") from None

    def __contains__(self, key: str) -> bool:
        return key in self.given

    def get(self, key: str, read: Callable[[Any], T], default: Any = None) -> T:
        with self.at(key):
            return read(self.given[key]) if key in self.given else default

    def need(self, key: str, read: Callable[[Any], T]) -> T:
        with self.at():
            if key not in self.given:
                raise InputError(f"the key '{key}' is missing.")
        return self.get(key, read)

    def entries(self, key: str, keys: Sequence[str], top_keys: Sequence[str] = ()) -> Iterator["Entry"]:
        given = self.given.get(key, [])
        with self.at(key):
            if not isinstance(given, list):
                raise InputError(f"write each entry under a line [[{key}]], with two brackets.")
        for number, each in enumerate(given, 1):
            name = each.get(keys[0]) if isinstance(each, Mapping) else None
            place = f"{key} {number} ('{name[:40]}')" if isinstance(name, str) else f"{key} {number}"
            yield Entry(each, f"{self.place}, {place}" if self.place else place, keys, top_keys)


def text(given: Any) -> str:
    if not isinstance(given, str):
        raise InputError(f"write it as text, in quotes, not as {str(given)[:40]}.")
    return given


def flag(given: Any) -> bool:
    if not isinstance(given, bool):
        raise InputError("write true or false, without quotes.")
    return given


def several(given: Any) -> list[Any]:
    """One alone needs no brackets."""
    return given if isinstance(given, list) else [given]


def texts(given: Any) -> frozenset[str]:
    return frozenset(map(text, several(given)))


def number(given: Any) -> Exact:
    return simplest(exact(given, "it"))


def value(given: Any) -> Exact:
    """A decimal is rounded as in a table. A fraction stays exact."""
    return number(given) if isinstance(given, str) else simplest(round(exact(given, "it"), DECIMALS))


def count(given: Any) -> int:
    return whole_number(given, "a number of people")


def by_name(given: Any, read: Callable[[Any], T]) -> dict[str, T]:
    if not isinstance(given, Mapping):
        raise InputError("write it as a table, such as { Ann = 1, Bo = 2 }.")
    return {name: read(each) for name, each in given.items()}


def calendar_date(given: Any) -> date:
    with suppress(ValueError):
        when = date.fromisoformat(given.strip()) if isinstance(given, str) else given
        if type(when) is date and 1900 <= when.year <= 2200:
            return when
    raise InputError(f"'{str(given)[:40]}' is not a date such as 2027-03-08, between the years 1900 and 2200.")


def clock(given: Any) -> int:
    """Minutes since midnight."""
    if isinstance(given, time) and not (given.second or given.microsecond):
        return 60 * given.hour + given.minute
    if isinstance(given, str) and (found := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?", given.strip())):
        return 60 * int(found[1]) + int(found[2])
    raise InputError(f"'{str(given)[:40]}' is not a time of day such as \"22:00\".")


def length(given: Any) -> int:
    minutes = length_in_minutes(given) if isinstance(given, str) else None
    if minutes is None or minutes.denominator != 1:
        raise InputError(f'\'{str(given)[:40]}\' is not a length such as "8h", "7h 30min" or "7d".')
    return int(minutes)


def time_or_number(given: Any) -> Any:
    """A length with a unit becomes minutes. Anything else is left for its rule to check."""
    minutes = length_in_minutes(given) if isinstance(given, str) else None
    return given if minutes is None else minutes


def moment_in(given: Any) -> datetime:
    with suppress(ValueError):
        when = datetime.fromisoformat(given.strip()) if isinstance(given, str) else given
        if isinstance(when, datetime) and 1900 <= when.year <= 2200:
            return when
    raise InputError(f"'{str(given)[:40]}' is not a date and time such as \"2027-03-08 22:00\".")


def weekday(given: Any) -> int:
    word = text(given).strip().casefold()
    if len(word) >= 2 and (found := [day for day, name in enumerate(_FULL_WEEKDAYS) if name.startswith(word)]):
        return found[0]
    raise InputError(f"'{given[:40]}' is not a weekday. They are {listed(list(WEEKDAYS), 7)}.")


def days(given: Any) -> Days:
    """Dates and weekdays, singly or as spans, and with 'not' the dates on which a weekday does not hold."""
    dates: set[int] = set()
    weekdays: set[int] = set()
    but: set[int] = set()
    for entry in several(given):
        words = entry.strip() if isinstance(entry, str) else str(entry)
        is_exception = words.casefold().startswith("not ")
        first, dots, last = (words[4:] if is_exception else words).partition("..")
        last = last if dots else first
        if first[:1].isalpha() and not is_exception:
            begin = weekday(first)
            weekdays.update((begin + step) % 7 for step in range((weekday(last) - begin) % 7 + 1))
            continue
        span = range(as_day(calendar_date(first)), as_day(calendar_date(last)) + 1)
        if not span:
            raise InputError(f"'{words[:40]}' ends before it begins.")
        (but if is_exception else dates).update(span)
        if len(dates) + len(but) > MOST_DATES:
            raise InputError(f"that is more than {MOST_DATES:,} dates.")
    return Days(frozenset(dates - but), frozenset(weekdays), frozenset(but))
