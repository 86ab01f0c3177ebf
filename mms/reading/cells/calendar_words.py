"""The names of months and weekdays, from CLDR. `scripts/calendar_names.py` writes the file.

A full name counts anywhere. Abbreviations are often other words too (Sam, Set, Out), so most count only where a sheet
shows its language: see `mms.reading.layouts.spelling`.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

_FILE = json.loads(Path(__file__).with_name("calendar_names.json").read_text(encoding="utf-8"))
LANGUAGES: dict[str, dict[str, list[str]]] = _FILE["languages"]
# Common in sheets, and not in CLDR.
_INFORMAL_MONTHS = {"mrz": 3, "sept": 9}
_INFORMAL_WEEKDAYS = {"tues": 1, "weds": 2, "thur": 3, "thurs": 3}


def names_in(language: str, *kinds: str) -> dict[str, int]:
    """Months count from 1, and weekdays from 0 on Monday. '3月' and the like are read as digits instead."""
    return {
        form: number
        for kind in kinds
        for number, names in enumerate(LANGUAGES[language][kind], kind.endswith("months"))
        for name in unicodedata.normalize("NFKC", names).split("|")
        if not name[0].isdigit()
        # Portuguese sheets leave out the -feira, and Catalan's 'de' and Hebrew's 'in' belong to the sentence.
        for form in (name, name.removesuffix("-feira"), re.sub("^(de |d’)", "", name), "ב" * (language == "he") + name)
    }


def _agreed(languages: Iterable[str], kind: str) -> dict[str, int]:
    """Without the likes of 'listopad', which is October in Croatia and November in Poland."""
    meanings = defaultdict(set)
    for language in languages:
        for name, number in names_in(language, kind).items():
            meanings[name].add(number)
    return {name: min(numbers) for name, numbers in meanings.items() if len(numbers) == 1}


def _full_names(kind: str) -> dict[str, int]:
    """Mac is March in Malay, so names that short count as abbreviations."""
    return {name: number for name, number in _agreed(LANGUAGES, kind).items() if len(name) > 3 or not name.isascii()}


MONTHS = _full_names("months") | _agreed(("en", "de", "fr", "nl"), "short months") | _INFORMAL_MONTHS
WEEKDAYS = _full_names("weekdays") | _agreed(("en", "de"), "short weekdays") | _INFORMAL_WEEKDAYS
WEEKDAYS |= {f"{name}s": number for name, number in names_in("en", "weekdays").items()}

_SIMPLE = re.compile(r"[^\W_]+")


@cache
def _any_word() -> re.Pattern[str]:
    compound = sorted((name for name in (*MONTHS, *WEEKDAYS) if not _SIMPLE.fullmatch(name)), key=len, reverse=True)
    return re.compile(rf"(?:{'|'.join(map(re.escape, compound))})(?![^\W_])|[^\W_]+")


def words_in(text: str) -> list[str]:
    """A name with a space, a hyphen or a combining mark stays whole."""
    return (_SIMPLE if text.isascii() and "-feira" not in text else _any_word()).findall(text)
