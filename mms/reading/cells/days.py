"""Days as rosters write them: 'Tue 23', '23 March', '3/23/2027 13:00 – 21:00', 'Sat 27.03. Night'.

dateutil cannot say which parts a cell lacks, and here the rest must come from other cells.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from mms.model.errors import Remedy
from mms.model.numbers import Exact
from mms.model.times import DAY, EPOCH, clock_text
from mms.reading.cells.calendar_words import MONTHS, WEEKDAYS, words_in
from mms.reading.cells.times import clock, plain, with_colon

ORDER_REMEDIES = Remedy("The day comes first", {"dates": "dmy"}), Remedy("The month comes first", {"dates": "mdy"})

_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_YEAR_FIRST = re.compile(r"(?<!\d)(\d{4})[-/.年년] ?(\d\d?)[-/.月월] ?(\d\d?)(?!\d)(?:[日일]|t(?=\d))?")
_EAST_ASIAN = re.compile(r"(?:(\d{4})[年년] ?)?(\d\d?)[月월](?: ?(\d\d?)[日일])?")
_YEAR_LAST = re.compile(r"(?<![\d:])(\d\d?)([/.-]) ?(\d\d?)\2(?: ?((?:19|20|21)\d\d)|(\d\d))(?![\d:])")
_NAMED_MONTH = re.compile(r"(?<!\d)(\d\d?)-([^\W\d]{3,9})-(\d\d)(?![\d:])")
_NO_YEAR = re.compile(r"(?<![\d:.])(\d\d?)(?:/(\d\d?)(?![\d/])|\.(\d\d?)\.(?!\d))")
_TIME = r"\d\d?(?:[:.h]\d\d(?::\d\d)?|h)?(?: ?[ap]\.?m\b\.?|[ap]\b)?|noon|midnight"
_HOURS = re.compile(rf"(?<![\d:.])({_TIME}) ?(?:[-–—~〜～]|to|bis) ?({_TIME})(?![\d:])")
_MILITARY = re.compile(r"(?<![\d:.])([01]?\d|2[0-4])([03]0|[14]5) ?[-–—:] ?([01]?\d|2[0-4])([03]0|[14]5)(?![\d:])")
_ONE_TIME = re.compile(r"(?<![\d:])\d\d?(?::\d\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?| ?[ap]\.?m\b\.?)")
_DAY_NUMBER = re.compile(r"(0?[1-9]|[12]\d|3[01])(?:st|nd|rd|th|er)?")
_CODE_OR_SENTENCE = re.compile(r"\b(\d{3}|\d{5,}|you|i|we|not|the|it|is)\b")
_YEAR = re.compile(r"(19|20|21)\d\d")

_FILLERS = ("of", "de", "del")
_YEAR_WORDS = ("г", "р", "r", "года")  # as in '15 марта 2027 г.'


class When(NamedTuple):
    """The parts that a cell gives. `start` and `end` are minutes since midnight, and `label` is all other words."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    order: str | None = None  # of a date in digits: dmy, mdy, or 'either', which is held as if dmy
    weekday: int | None = None
    start: Exact | None = None
    end: Exact | None = None
    label: str = ""

    @property
    def is_day(self) -> bool:
        return self.month is not None and self.day is not None

    @property
    def is_weekday(self) -> bool:
        return self.weekday is not None and not self.label

    @property
    def hours(self) -> str:
        return "–".join(clock_text(time % DAY) for time in (self.start, self.end) if time is not None)

    @property
    def names_a_day(self) -> bool:
        """A date, a weekday, or either with hours or a shift."""
        return self.is_day or self.weekday is not None

    def under(self, other: "When") -> "When":
        """With the parts that it lacks taken from the other."""
        parts = When._make(own if own is not None else theirs for own, theirs in zip(self, other, strict=True))
        return parts._replace(label=f"{other.label} {self.label}".strip())


@lru_cache(4096)
def parse_when(cell: str, bare_hours: bool = False) -> When:
    """Bare numbers, as in 8-16, are hours only beside a date, or if the caller knows that they are."""
    if match := _ISO.fullmatch(cell):  # the usual cell, quickly
        return When(int(match[1]), int(match[2]), int(match[3]))
    text, when = _digits_date(plain(cell))
    text, start, end = _hours(text, when.is_day or bare_hours)
    if not when.is_day and (match := _NO_YEAR.search(text)):
        text, when = _cut(text, match), _ordered(int(match[1]), int(match[2] or match[3]), None, dotted=bool(match[3]))
    return _with_words(when._replace(start=start, end=end), words_in(text))


def _cut(text: str, match: re.Match[str]) -> str:
    return f"{text[: match.start()]} {text[match.end() :]}"


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(digits) + (2000 if int(digits) < 70 else 1900)


def _ordered(first: int, second: int, year: int | None, dotted: bool) -> When:
    if second > 12 >= first:
        return When(year, first, second, "mdy")
    return When(year, second, first, "dmy" if dotted or first > 12 else "either" if first != second else None)


def _digits_date(text: str) -> tuple[str, When]:
    if match := _YEAR_FIRST.search(text):
        return _cut(text, match), When(int(match[1]), int(match[2]), int(match[3]))
    if match := _YEAR_LAST.search(text):
        year = _full_year(match[4] or match[5])
        return _cut(text, match), _ordered(int(match[1]), int(match[3]), year, dotted=match[2] == ".")
    if (match := _NAMED_MONTH.search(text)) and match[2] in MONTHS:
        return _cut(text, match), When(_full_year(match[3]), MONTHS[match[2]], int(match[1]))
    if not text.isascii() and (match := _EAST_ASIAN.search(text)):
        parts = [int(part) if part else None for part in match.groups()]
        return _cut(text, match), When(parts[0], parts[1], parts[2])
    return text, When()


def _hours_match(text: str) -> re.Match[str] | None:
    """In 'Day 1 - 8am-4pm', the 1 is no hour."""
    match = _HOURS.search(text)
    return (match and match[1].isdigit() and _HOURS.match(text, match.start(2))) or match


def _end_of_hours(time: str) -> Exact | None:
    time = {"noon": "12pm", "midnight": "12am"}.get(time, time)
    return clock(with_colon(f"{time}:00" if time.isdigit() else f"{time}m" if time[-1] in "ap" else time))


def _hours(text: str, bare_too: bool) -> tuple[str, Exact | None, Exact | None]:
    match = _hours_match(text := _MILITARY.sub(r"\1:\2-\3:\4", text) if bare_too else text)
    if match and (bare_too or not (match[1] + match[2]).isdigit()):
        start, end = map(_end_of_hours, match.groups())
        if start is not None and end is not None and max(start, end) <= DAY:
            noon = DAY // 2
            if "p" in match[2] and not re.search("[ap]|mid", match[1]) and start + noon < end:  # 1-9pm
                start += noon
            return _cut(text, match), start, end if end > start else end + DAY
    if (match := _ONE_TIME.search(text)) and (start := clock(match[0])) is not None:
        return _cut(text, match), start, None
    return text, None, None


def without_hours(cell: str) -> str:
    dates = [match.span() for pattern in (_YEAR_FIRST, _YEAR_LAST) for match in pattern.finditer(cell)]
    masked = "".join(" " if any(a <= at < b for a, b in dates) else own.lower()[0] for at, own in enumerate(cell))
    match = _hours_match(masked) or _MILITARY.search(masked) or _ONE_TIME.search(masked)
    return " ".join((_cut(cell, match) if match else cell).replace("( )", "").split()).strip(" ,-–@")


def _is_terse(words: list[str]) -> bool:
    """'Do' and 'tu' are weekdays beside a date or a shift, and not in a sentence or in 'TU-417'."""
    return len(words) > 1 and sum(map(str.isalpha, words)) <= 4 and not _CODE_OR_SENTENCE.search(" ".join(words))


def _with_words(when: When, words: list[str]) -> When:
    label, is_dated = [], when.is_day
    for word in words:
        if when.weekday is None and word in WEEKDAYS and (len(word) > 2 or is_dated or _is_terse(words)):
            when = when._replace(weekday=WEEKDAYS[word])
        elif when.month is None and word in MONTHS:
            when = when._replace(month=MONTHS[word])
        elif when.day is None and (number := _DAY_NUMBER.fullmatch(word)):
            when = when._replace(day=int(number[1]))
        elif when.year is None and _YEAR.fullmatch(word):
            when = when._replace(year=int(word))
        elif word not in _FILLERS and not (when.year and word in _YEAR_WORDS):
            label.append(word)
    return when._replace(label=" ".join(label))


class Clues(NamedTuple):
    """What is known beyond the cells."""

    order: str | None = None  # as the user gave it
    title: When = When()  # the year and month named above the table
    known: frozenset[int] = frozenset()  # the days of the table that this sheet is about


class DoubtfulOrderError(ValueError):
    def __init__(self, index: int) -> None:
        self.index = index  # of a date that could be day/month or month/day


def weekday_of(day: int) -> int:
    return (day + EPOCH.weekday()) % 7


def date_of(day: int) -> date:
    return date.fromordinal(EPOCH.toordinal() + day)


def days_of(whens: Sequence[When], clues: Clues) -> list[int | None]:
    """Days since 1970; None where the parts make no date. Raises DoubtfulOrderError rather than guess."""
    doubtful = next((index for index, when in enumerate(whens) if when.order == "either"), None)
    shown = {when.order for when in whens} & {"dmy", "mdy"}
    if doubtful is None or len(shown) == 1 or clues.order:
        return _days(whens, shown.pop() if len(shown) == 1 else clues.order, clues)

    def fit(days: list[int | None]) -> tuple[int, int, int]:
        dated = [(when, day) for when, day in zip(whens, days, strict=True) if day is not None]
        known = sum(day in clues.known for _, day in dated)
        return (
            sum(when.weekday == weekday_of(day) for when, day in dated),
            known if 2 * known >= len(dated) else 0,  # a few may be there by chance
            sum(date_of(day).month == clues.title.month for _, day in dated),
        )

    first, second = _days(whens, "dmy", clues), _days(whens, "mdy", clues)
    if fit(first) == fit(second) and first != second:
        raise DoubtfulOrderError(doubtful)
    return max(first, second, key=fit)


def _day(year: int | None, month: int | None, day: int | None) -> int | None:
    if year and month and day and 1900 <= year <= 2200:
        with suppress(ValueError):
            return date(year, month, day).toordinal() - EPOCH.toordinal()
    return None


def _days(whens: Sequence[When], order: str | None, clues: Clues) -> list[int | None]:
    """A date without its year, or without its month, is the one nearest to the date before it."""
    days: list[int | None] = []
    middle = sorted(clues.known)[len(clues.known) // 2] if clues.known else None
    near = None
    for when in whens:
        if when.order == "either" and order == "mdy":
            when = when._replace(month=when.day, day=when.month)
        if when.year is not None and when.month is not None:
            day = _day(when.year, when.month, when.day)
        elif when.month is None and when.label:
            day = None  # such as 'Week 2'
        elif near is None and clues.title.year:
            day = _day(clues.title.year, when.month or clues.title.month, when.day)
        elif when.month is None and near is None:
            day = _only_known(when, clues.known)
        else:
            day = _nearest(when, middle if near is None else near)
        days.append(day)
        near = near if day is None else day
    return days


def _only_known(when: When, known: frozenset[int]) -> int | None:
    alike = [day for day in known if date_of(day).day == when.day and when.weekday in (None, weekday_of(day))]
    return alike[0] if len(alike) == 1 else None


def _nearest(when: When, near: int | None) -> int | None:
    if near is None:
        return None
    year, month, day = date_of(near).timetuple()[:3]
    if when.month is None:
        later = (when.day or 0) < day
        return _day(year + (later and month == 12), month % 12 + 1 if later else month, when.day)
    days = (_day(year + step, when.month, when.day) for step in (-1, 0, 1))
    return min((day for day in days if day is not None), key=lambda day: abs(day - near), default=None)
