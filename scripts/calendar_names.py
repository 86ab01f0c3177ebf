"""Writes the reader's month and weekday names from CLDR, through Babel: `python scripts/calendar_names.py`.

Loading them from Babel would add a quarter of a second to every command, and an upgrade could change how a sheet reads.
"""

import json
from pathlib import Path

from babel import Locale
from babel.core import get_cldr_version

LANGUAGES = """
    en de fr es it nl pt ca no nn sv da fi is pl cs sk sl hr sr sr_Latn hu ro bg ru uk el tr et lv lt id ms fil vi th
    ja zh zh_Hant ko ar he hi
""".split()  # noqa: SIM905
TARGET = Path(__file__).parents[1] / "mms" / "reading" / "cells" / "calendar_names.json"


def spellings(locale: Locale, unit: str, widths: tuple[str, ...]) -> list[str]:
    """For each month or weekday, its spellings joined by bars. The one that stands alone comes first."""
    forms = [getattr(locale, unit)[context][width] for context in ("stand-alone", "format") for width in widths]
    return ["|".join(dict.fromkeys(form[key].lower().rstrip(".") for form in forms)) for key in sorted(forms[0])]


def names(language: str) -> dict[str, list[str]]:
    locale = Locale.parse(language)
    return {
        "months": spellings(locale, "months", ("wide",)),
        "short months": spellings(locale, "months", ("abbreviated",)),
        "weekdays": spellings(locale, "days", ("wide",)),
        "short weekdays": spellings(locale, "days", ("abbreviated", "short")),
    }


if __name__ == "__main__":
    source = f"Unicode CLDR {get_cldr_version()}, © Unicode, Inc., under the Unicode License v3"
    lines = ",\n".join(f'"{language}": {json.dumps(names(language), ensure_ascii=False)}' for language in LANGUAGES)
    TARGET.write_text(f'{{"source": "{source}", "languages": {{\n{lines}\n}}}}\n', encoding="utf-8")
