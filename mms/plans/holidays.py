"""Public holidays, from the `holidays` library. It loads on first use, since few plans need it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from mms.model.errors import InputError
from mms.model.numbers import listed, nearest
from mms.model.times import as_date, as_day


@dataclass(frozen=True)
class Holidays:
    country: str | None = None  # ISO 3166-1, such as NO
    region: str | None = None
    also: frozenset[int] = frozenset()  # the team's own
    like: int | None = None  # the weekday whose shifts run on a holiday; None is its own

    def __post_init__(self) -> None:
        if self.country is not None and self.country not in countries():
            raise InputError(f"No holidays are known for '{self.country}'. Give a country's code, such as NO or DE.")
        known = regions(self.country) if self.country else {}
        if self.region is not None and self.region not in known:
            choices = f"Its regions are {listed(list(known), 60)}." if known else "It has no regions."
            raise InputError(f"{self.country} has no region '{self.region}'. {choices}")

    def between(self, first: int, last: int) -> dict[int, str]:
        """Each holiday's name, by its day."""
        found = dict.fromkeys(self.also, "The team's own")
        for year in range(as_date(first).year, as_date(last).year + 1) if self.country else ():
            found |= _of_year(self.country, self.region, year)
        return {day: name for day, name in sorted(found.items()) if first <= day <= last}


@cache
def countries() -> Mapping[str, str]:
    """Each country's name, by its code."""
    from holidays.registry import COUNTRIES

    return {code: re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()}


@cache
def regions(country: str) -> Mapping[str, str]:
    """Each region's name, by its code."""
    calendar = _calendar(country, None)
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    return {code: names.get(code, code) for code in calendar.subdivisions}


def country_code(given: str) -> str:
    """From a code or an English name, in any case."""
    codes = {text.casefold(): code for code, name in countries().items() for text in (code, name)} | {"uk": "GB"}
    if given.casefold() not in codes:
        advice = "Give a country's code, such as NO or DE."
        if len(given) > 3:
            advice += f" The nearest is '{nearest(given, countries().values())}'."
        raise InputError(f"No holidays are known for '{given[:40]}'. {advice}")
    return codes[given.casefold()]


def _calendar(country: str, region: str | None, year: int | None = None) -> Any:
    import holidays

    return holidays.country_holidays(country, subdiv=region, years=year, language="en_US")


@lru_cache(maxsize=64)
def _of_year(country: str, region: str | None, year: int) -> dict[int, str]:
    calendar = _calendar(country, region)
    if not calendar.start_year <= year <= calendar.end_year:
        raise InputError(f"The holidays of {country} are known only from {calendar.start_year} to {calendar.end_year}.")
    return {as_day(day): name for day, name in _calendar(country, region, year).items()}
