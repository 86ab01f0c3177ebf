"""Lengths of time and clock times as people write them. All come back in minutes."""

import re
import unicodedata
from fractions import Fraction

from mms.model.numbers import Exact, simplest
from mms.reading.cells.numbers import NumberReader

_CLOCK = re.compile(r"(\d{1,5})(?::([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.?m\.?)?", re.ASCII)
_WITH_UNITS = re.compile(r"(?:([\d.,]+) ?h(?:rs?|ours?)?)? ?(?:([\d.,]+) ?(m(?:ins?|inutes?)?)?)?")
_INFORMAL_CLOCK = re.compile(r"([01]?\d|2[0-4])(?:[.h]([0-5]\d)|h)( ?[ap]\.?m\.?)?", re.ASCII)
MINUTES_IN = {
    "h": 60,
    "hr": 60,
    "hrs": 60,
    "hour": 60,
    "hours": 60,
    "m": 1,
    "min": 1,
    "mins": 1,
    "minute": 1,
    "minutes": 1,
}


def plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell[:80]).lower()


def clock(cell: str) -> Exact | None:
    """h:mm, h:mm:ss or 2 pm; None if it is none of these."""
    match = _CLOCK.fullmatch(plain(cell))
    if not match or not (match[2] or match[4]) or (match[4] and not 1 <= int(match[1]) <= 12):
        return None
    hours = int(match[1]) % 12 + 12 * (match[4] == "p") if match[4] else int(match[1])
    return simplest(hours * 60 + int(match[2] or 0) + Fraction(int(match[3] or 0), 60))


def with_colon(cell: str) -> str:
    """09.30, 9h30 or 9h as a clock time. Only for cells known to hold times of day: 9.30 is a number too."""
    match = _INFORMAL_CLOCK.fullmatch(plain(cell))
    return f"{match[1]}:{match[2] or '00'}{match[3] or ''}" if match else cell


def as_clock(cell: str) -> str:
    """9, 915 and 9.15 as clock times. Only for cells under a heading such as 'Start'."""
    match = re.fullmatch(r"([01]?\d|2[0-4])([0-5]\d)?", cell, re.ASCII)
    return f"{match[1]}:{match[2] or '00'}" if match else with_colon(cell)


def short_number(cell: str) -> int | None:
    """Under a heading such as 'Start', it may be 915 for 9:15, or minutes since midnight."""
    return int(cell) if cell.isdecimal() and len(cell) < 5 else None


def has_meridiem(cell: str) -> bool:
    return clock(cell) is not None and "m" in plain(cell)


def length(cell: str, numbers: NumberReader) -> Exact | None:
    """h:mm, 1h30 or 90 min; None if the cell has no unit of its own."""
    match = _WITH_UNITS.fullmatch(plain(cell))
    if match and (match[1] or match[3]):
        return simplest(60 * numbers.exact(match[1] or "0") + numbers.exact(match[2] or "0"))
    return None if has_meridiem(cell) else clock(cell)


def is_length(cell: str) -> bool:
    match = _WITH_UNITS.fullmatch(plain(cell))
    return bool(match and (match[1] or match[3])) or (clock(cell) is not None and not has_meridiem(cell))
