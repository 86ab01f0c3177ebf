"""Weekdays as people run them together: 'Mon-Wed', 'Tue/Thu 9-11', 'MWF 10a-12p' or '[Monday, 9:00, 12:00]'."""

import re

from mms.model.times import WEEKDAY_NAMES
from mms.reading.cells.days import parse_when, without_hours
from mms.reading.cells.lists import items_in

_SPAN = re.compile(r"([^\W\d]+) ?(?:[-–—]|to|through) ?([^\W\d]+)(.*)")
_JOINED = re.compile(r"([^\W\d]+(?: ?[/+ ] ?[^\W\d]+)+)(.*)")
_LETTERS = {"Th": 3, "Tu": 1, "Sa": 5, "Su": 6, "M": 0, "T": 1, "W": 2, "R": 3, "F": 4}
_LETTER = re.compile("|".join(_LETTERS))
_IN_LETTERS = re.compile(rf"((?:{_LETTER.pattern})+):? ?(\d.*)")
_TRIPLE = re.compile(r"[\[(]([^\[\](),]+), ?(\d[^\[\](),]*), ?(\d[^\[\](),]*)[\])]")
_WRAPPING = re.compile(r"""[\[\]{}"]|(?<!\w)'|'(?!\w)""")


def things_in(cell: str) -> list[str]:
    """All that a cell lists, with one day in each. Hours that follow a day are on that day."""
    if re.fullmatch(r"\d+( +\d+)+", cell):
        return cell.split()
    things: list[str] = []
    days: list[str] = []
    for item in items_in(_WRAPPING.sub("", _TRIPLE.sub(r"\1 \2-\3", cell))):
        when = parse_when(item, True)
        if days and when.end is not None and not (when.names_a_day or when.label):
            things += [f"{day} {item}" for day in days]
        else:
            own = _each_weekday(item)
            things += own
            days = [without_hours(each) for each in own if when.end is not None and parse_when(each).names_a_day]
    return things


def names_days(cell: str) -> bool:
    return any(parse_when(thing).names_a_day for thing in things_in(cell[:200]))


def _each_weekday(item: str) -> list[str]:
    days: list[int | None] = [None]
    if (match := _IN_LETTERS.fullmatch(item)) and parse_when(match[2], True).end is not None:
        days = [_LETTERS[letter] for letter in _LETTER.findall(match[1])]
    elif match := _SPAN.fullmatch(item):
        first, last = (parse_when(word).weekday for word in match.group(1, 2))
        if first is not None and last is not None:
            days = [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    elif match := _JOINED.fullmatch(item):
        days = [parse_when(word).weekday for word in re.findall(r"\w+", match[1])]
    if match is None or None in days:
        return [item]
    return [f"{WEEKDAY_NAMES[day or 0]} {match.groups()[-1].strip()}".strip() for day in days]
