"""A shift's name: its job's name without the date."""

import re
from collections import defaultdict
from functools import lru_cache

from mms.model.instance import NO_DAY, Instance
from mms.model.times import as_date

_SEPARATORS = " ,;:-–—/_·|"
_ANY_WEEKDAY = r"(?:(?:mon|fri|sun)(?:day)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:rs?|rsday)?|sat(?:urday)?)\.?"
_ANY_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_ANY_DATE = (
    rf"(?:{_ANY_WEEKDAY},? )?(?:\d{{4}}[-./]\d\d?[-./]\d\d?|\d\d?/\d\d?(?:/\d{{2,4}})?|\d\d?\.\d\d?\.\d{{2,4}}"
    rf"|(?:\d\d?(?:st|nd|rd|th)?\.? ?{_ANY_MONTH}|{_ANY_MONTH} ?\d\d?(?:st|nd|rd|th)?)(?:,? \d{{4}})?)"
)
_UNTIL = r"(?: ?[-–—] ?| (?:to|until|till|through|thru) )"
_SEVERAL_WEEKDAYS = rf"{_ANY_WEEKDAY}(?:(?:{_UNTIL}| ?[+&/,] ?| and | or | ){_ANY_WEEKDAY})+"
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_PLAIN_SHIFT = re.compile(r"(day|early|late|night|morning|afternoon|evening|on[ -]?call)( shift)?|shift|duty", re.I)
# A weekday counts as a date where the same shift comes with so many different ones, or with more beside a full date.
FEWEST_WEEKDAYS, FEWEST_WEEKDAYS_BESIDE_A_DATE = 2, 3


def _whole_words(*spellings: str) -> re.Pattern[str]:
    """The group `kept` is what must stay although a part of it looks like the date."""
    return re.compile(
        rf"(?<![^\W_])(?:(?P<kept>{_SEVERAL_WEEKDAYS})|{'|'.join(spellings)})(?![^\W_])",
        re.IGNORECASE,
    )


def _abbreviated(word: str) -> str:
    return rf"(?:{word}|{word[:4]}|{word[:3]}|{word[:5]})\.?"


@lru_cache(maxsize=7)
def _weekday_words(weekday: str) -> re.Pattern[str]:
    return _whole_words(_abbreviated(weekday))


@lru_cache(maxsize=1024)
def _date_words(day: int) -> re.Pattern[str]:
    """The ways to write this day, or a span from it. Another day's words stay."""
    when = as_date(day)
    weekday, month = _abbreviated(f"{when:%A}"), _abbreviated(f"{when:%B}")
    number, month_number = rf"0?{when.day}(?:st|nd|rd|th)?", rf"0?{when.month}"
    year = rf"(?:,? {when.year}|[-./](?:{when.year}|{when:%y}))?"
    span = rf"(?:{_UNTIL}{_ANY_DATE})?"
    spoken = (
        rf"{number}[-./]{month_number}{year}|{month_number}[-./]{number}{year}"
        rf"|{number}(?:[-–]\d\d?)?\.?[- ]?{month}{year}|{month} ?{number}(?:[-–]\d\d?(?![\d:.]| ?{_ANY_MONTH}))?{year}"
    )
    return _whole_words(
        rf"{when.year}[-./]{month_number}[-./]{number}(?:[ T]00:00(?::00)?)?{span}",
        rf"(?:{weekday},? )?(?:{spoken}){span}",
        rf"{weekday} {number}(?![\w:./-]| {month})",
        rf"(?:week|wk|^day) ?\d+(?![-./:]\d|\.? ?{month})",
    )


def _without(words: re.Pattern[str], name: str) -> str:
    rest = re.sub(r"\(\s*\)", "", words.sub(lambda found: found["kept"] or " ", name))
    return " ".join(rest.split()).strip(_SEPARATORS)


def _with_and_without_weekday(name: str, day: int) -> tuple[str, str]:
    if day == NO_DAY:
        return name, name
    undated = _without(_date_words(day), name)
    return undated, _without(_weekday_words(f"{as_date(day):%A}"), undated)


def without_date(name: str, day: int) -> str:
    """Also without the day's own weekday, which suits matching two sheets. For showing, use `shift_names`."""
    return _with_and_without_weekday(name, day)[1]


def undated_names(instance: Instance) -> list[str]:
    """Each job's name without its date and its place's number. Empty for a job that is only a date.

    A weekday on its own goes only where it serves as the date: in 'Fri night', in 'Desk Mon' beside 'Desk Tue', and
    where most names have theirs in the same place. 'Sunday school' stays.
    """
    jobs = list(zip((job.place_of or job.name for job in instance.jobs), instance.columns.day.tolist(), strict=True))
    choices = {job: _with_and_without_weekday(*job) for job in set(jobs)}
    doubtful = {job: (full, bare) for job, (full, bare) in choices.items() if full != bare}
    weekdays_with = defaultdict(set)
    for (_, day), (_, bare) in doubtful.items():
        weekdays_with[bare.casefold()].add(day % 7)
    dates = {job for job, (_, bare) in doubtful.items() if _is_date(job[0], bare, len(weekdays_with[bare.casefold()]))}
    leading = {job: full.endswith(bare) for job, (full, bare) in doubtful.items() if full == job[0]}
    for leads in (False, True):
        alike = {job for job in leading if leading[job] == leads}
        if 2 * len(alike & dates) > len(choices):
            dates |= alike
    return [choices[job][1] if job in dates else choices[job][0] for job in jobs]


def _is_date(name: str, without_weekday: str, weekdays: int) -> bool:
    """Whether the name's weekday is its date, when the same shift comes with so many."""
    if not without_weekday:
        return True
    if _ISO_DATE.search(name):
        return weekdays >= FEWEST_WEEKDAYS_BESIDE_A_DATE
    return weekdays >= FEWEST_WEEKDAYS or bool(_PLAIN_SHIFT.fullmatch(without_weekday))


def shift_names(instance: Instance) -> list[str]:
    """`undated_names` with a capital, unless that would spoil one like 'iPad desk'."""
    return [
        name[0].upper() + name[1:] if name.partition(" ")[0].islower() else name for name in undated_names(instance)
    ]


def dated_name(shift: str, day: int) -> str:
    return shift if day == NO_DAY else f"{shift} {as_date(day)}".strip()
