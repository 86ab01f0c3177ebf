"""Days that only a whole row or column shows to be days: abbreviations, forms' questions and Unix times."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from itertools import pairwise
from zoneinfo import ZoneInfo

from mms.reading.cells.calendar_words import LANGUAGES, MONTHS, WEEKDAYS, names_in
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import question
from mms.reading.files.rows import Row

LINES = 12  # rows from the top and columns from the left in which days are looked for
SAMPLE = 100
WORKING_WEEK = 5
LONGEST_SLOT = 4 * 3600
_UNIX = re.compile(r"[12]\d{9}(000)?|2\d{8}", re.ASCII)
_TOKEN = re.compile(r"[^\s\d.,;:/()\[\]_–-]+")
Rewrite = Callable[[str], str]


class Spelling:
    """Learnt from a sheet's first rows, and applied to all."""

    def __init__(self, head: list[Row], zone: str | None, notices: list[str]) -> None:
        self._zone, self._notices = zone, notices
        self.has_unix_times = False
        rows = {row.number: row.cells[:SAMPLE] for row in head[:LINES]}
        columns = {column: [row.at(column) for row in head] for column in range(LINES)}
        lines = [list(filter(None, cells)) for cells in (*rows.values(), *columns.values())]
        self._language = max(LANGUAGES, key=_language_scores(lines).__getitem__)
        self._rows = {
            number: found
            for number, cells in rows.items()
            if (found := _as_a_week(cells) or _days_into_brackets(cells) or self._rewrite(cells))
        }
        # A column of weekdays alone names its jobs well as it is.
        dated = (column for column, cells in columns.items() if any(re.search(r"\d", cell) for cell in cells))
        self._columns = {column: found for column in dated if (found := self._rewrite(columns[column]))}

    def applied(self, rows: Iterator[Row]) -> Iterator[Row]:
        return map(self._spelt_out, rows) if self._rows or self._columns else rows

    def _spelt_out(self, row: Row) -> Row:
        cells = list(map(self._rows[row.number], row.cells)) if row.number in self._rows else row.cells
        return Row(
            row.number, [self._columns[at](cell) if at in self._columns else cell for at, cell in enumerate(cells)]
        )

    def _rewrite(self, line: Sequence[str]) -> Rewrite | None:
        cells = list(filter(None, line))
        seconds = [int(cell[:10]) for cell in cells if _UNIX.fullmatch(cell)]
        steps = [later - earlier for earlier, later in pairwise(seconds)]
        if steps and min(steps) > 0 and not any(second % 300 for second in seconds):
            self.has_unix_times = True
            self._notices.append(f"Numbers such as {seconds[0]} were read as Unix times, in {self._zone or 'UTC'}.")
            return lambda cell: self._slot(int(cell[:10]), min(steps)) if _UNIX.fullmatch(cell) else cell
        if not _abbreviations(cells, self._language):
            return None
        spelt_out = partial(_in_full, full=_full_names(self._language))
        return spelt_out if any(parse_when(spelt_out(cell)) != parse_when(cell) for cell in cells) else None

    def _slot(self, second: int, step: int) -> str:
        zone = ZoneInfo(self._zone) if self._zone else UTC
        start = datetime.fromtimestamp(second, UTC)
        end = f"–{(start + timedelta(seconds=step)).astimezone(zone):%H:%M}" if step <= LONGEST_SLOT else ""
        return f"{start.astimezone(zone):%Y-%m-%d %H:%M}{end}"


def _as_a_week(line: Sequence[str]) -> Rewrite | None:
    """Five cells that follow each other as some language's weekdays do, however short: 'E, T, K, N, R'."""
    keys = {cell: _key(cell).rstrip(".") for cell in line if cell}
    counts = Counter(language for key in keys.values() for language in _languages_of().get(key, ()))
    for language, _ in counts.most_common(1):
        own = _weekdays(language)
        cells = [cell for cell in line if keys.get(cell) in own]
        in_order = all((own[keys[later]] - own[keys[earlier]]) % 7 == 1 for earlier, later in pairwise(cells))
        if len(cells) >= WORKING_WEEK and in_order and not all(parse_when(cell).is_weekday for cell in cells):
            names = {cell: _full_names(language)[keys[cell]][0] for cell in cells}
            return lambda cell: names.get(cell, cell)
    return None


def _days_into_brackets(line: Sequence[str]) -> Rewrite | None:
    """A form with a grid for each day: 'When can you come on Monday? [9am]'."""
    headings, days = {}, set()
    for cell in (cell for cell in line if question(cell) != cell):
        stem, inner = cell.partition("[")[0], question(cell)
        day = " ".join(word for word in re.findall(r"[^\s?:,()]+", stem[:200]) if not parse_when(word).label)
        if parse_when(day).names_a_day and not parse_when(inner).names_a_day:
            headings[cell] = f"{stem}[{day} {' '.join(re.sub(r'[][]', ' ', inner).split())}]"
            days.add(day)
    return (lambda cell: headings.get(cell, cell)) if len(days) > 1 else None


def _key(token: str) -> str:
    return unicodedata.normalize("NFKC", token).lower()


@cache
def _weekdays(language: str) -> dict[str, int]:
    return names_in(language, "short weekdays", "weekdays")


@cache
def _months(language: str) -> dict[str, int]:
    return names_in(language, "short months", "months")


@cache
def _full_names(language: str) -> dict[str, tuple[str, str]]:
    """For each word: the weekday in that language if it can be read back, and the month in English."""
    english = LANGUAGES["en"]
    own = [names.split("|")[0] for names in LANGUAGES[language]["weekdays"]]
    days = [name if parse_when(name).is_weekday else english["weekdays"][day] for day, name in enumerate(own)]
    weekdays, months = _weekdays(language), _months(language)
    return {
        word: (
            days[weekdays[word]] if word in weekdays else "",
            english["months"][months[word] - 1].title() if word in months else "",
        )
        for word in (*weekdays, *months)
    }


def _in_full(cell: str, full: dict[str, tuple[str, str]]) -> str:
    def word(match: re.Match[str]) -> str:
        weekday, month = full.get(min(_tokens(match[0]), default=""), ("", ""))
        follows_its_day = bool(re.search(r"\d\.?[ -](de )?$", cell[: match.start()]))
        if month and (follows_its_day or not weekday):  # 'mar' is both in Spanish
            return match[0] if MONTHS.get(_key(match[0])) == MONTHS[month.lower()] else month
        return weekday if weekday and _key(match[0]) != weekday else match[0]

    return _TOKEN.sub(word, cell) if len(cell) < 80 else cell


def _abbreviations(cells: list[str], language: str) -> set[str]:
    """The line's calendar words in this language, if there are enough to be no coincidence."""
    weekdays, months = _weekdays(language), _months(language)
    days: dict[str, bool] = {}
    found: list[str] = []
    for cell in cells:
        tokens = _tokens(question(cell))
        dated = bool(re.search(r"\d", cell))
        if tokens and tokens[0] in weekdays and (dated or len(tokens) == 1):
            days[tokens[0]] = dated
        has_year = re.search(r"(19|20)\d\d", cell) and not parse_when(cell).is_day
        if has_year or (len(tokens) < 3 and re.match(r"(\S+ )?\d\d?\.?[ -]", cell)):
            found += [token for token in tokens if token in months] * (2 if has_year else 1)
    numbers = {weekdays[token] for token in days}
    in_a_row = any({day, (day + 1) % 7, (day + 2) % 7} <= numbers for day in numbers)
    beside_dates = len(numbers) > 1 and all(days.values())
    return set(found if len(found) > 1 else ()) | (set(days) if in_a_row or beside_dates else set())


def _tokens(cell: str) -> list[str]:
    """Without single Latin letters, such as the h in 9h30."""
    return [token for token in _TOKEN.findall(_key(cell[:80])) if len(token) > 1 or not token.isascii()]


@cache
def _languages_of() -> dict[str, list[str]]:
    languages = defaultdict(list)
    for language in LANGUAGES:
        for word in {*_weekdays(language), *_months(language)}:
            languages[word].append(language)
    return dict(languages)


def _language_scores(lines: list[list[str]]) -> dict[str, int]:
    """English comes first, and so wins a tie."""
    words = {token for line in lines for cell in set(line) for token in _tokens(cell)}
    likely = {language for word in words for language in _languages_of().get(word, ())}
    scores = dict.fromkeys(LANGUAGES, 0)
    for language in likely:
        if found := {word for line in lines for word in _abbreviations(line, language)}:
            scores[language] = 2 * len(found) + any(
                word in MONTHS or word in WEEKDAYS for word in words & {*_months(language)}
            )
    return scores
