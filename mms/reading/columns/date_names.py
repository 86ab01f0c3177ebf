"""Jobs that are named by their day, and by their shift or hours where a day has several."""

from collections.abc import Callable

from mms.model.numbers import Exact
from mms.model.times import DAY, clock_text
from mms.reading.cells.days import When, parse_when, without_hours
from mms.reading.cells.half_days import agreed_hours
from mms.reading.cells.headings import is_period
from mms.reading.cells.moments import is_serial, serial_text
from mms.reading.columns.guess import Guess
from mms.reading.words import folded, is_identifier, is_note, rule_of

SAMPLE = 50
UNNAMED_ROWS = 2  # units and totals


def names_from_dates(guess: Guess) -> None:
    """Only where the table has no names of its own that tell its jobs apart."""
    table = guess.table
    key = None if table.shape == "long" else _day_column(guess)
    if key is None or _has_own_names(guess, key):
        return
    table.is_calendar = True
    hours = _hours_column(guess, key)
    shift = _shift_column(guess, key, hours)
    days = _days(guess, key, carry_down=shift is not None or hours is not None or "start" in guess.roles)
    parts = [days, *([row.cells[index] for row in table.records] for index in (shift, hours) if index is not None)]
    names = [" ".join(filter(None, cells)) for cells in zip(*parts, strict=True)]
    if len(set(names)) < len(names) and table.column("start") not in (None, key):
        names = [f"{name} {start}" for name, start in zip(names, table.cells("start"), strict=True)]
    _release_columns(guess, key, [index for index in (shift, hours) if index is not None], days)
    written = [_when(cells) for cells in zip(*parts, strict=True)]
    whens = _agreed(guess, written, days)
    renamed = zip(names, written, whens, strict=True)
    table.add_column(
        "job", [name if old == new else f"{without_hours(name)} {new.hours}" for name, old, new in renamed]
    )
    _add_hours(guess, whens)
    if guess.roles[key] == "group" and not guess.is_chosen(key) and any(parse_when(day).start for day in days):
        guess.roles[key] = "name"  # slots of one day must share a clock, or they could overlap
        table.add_column("group", list(map(_day_alone, days)))
    if shift is not None and not any(rule_of(header) == "kind" for header in guess.headers):
        table.add_column(
            "kind", [folded(cell) if parse_when(cell).start is None else parse_when(cell).label for cell in parts[1]]
        )


def _mostly(cells: list[str], fits: Callable[[str], bool]) -> bool:
    filled = [cell for cell in cells[:SAMPLE] if cell]
    return 2 * sum(map(fits, filled)) > len(filled)


def _day_column(guess: Guess) -> int | None:
    def dated(index: int) -> bool:
        cells = guess.columns[index]
        opens_with_a_day = parse_when(cells[0]).is_day and parse_when(cells[0]).end is not None
        return _mostly(cells, lambda cell: parse_when(cell).is_day or (opens_with_a_day and _is_hours_alone(cell)))

    usable = [index for index, role in enumerate(guess.roles) if role in ("", "date", "group", "start", "job")]
    usable = [
        index
        for index in usable
        if any(guess.columns[index]) and (guess.roles[index] != "job" or guess.words[index] != "job")
    ]
    by_role = sorted(usable, key=lambda index: ("date", "group", "", "job", "start").index(guess.roles[index]))
    named = [index for index in by_role if guess.words[index] in ("date", "day", "weekday")]
    return next(iter([index for index in by_role if dated(index)] + named), None)


def _texts(guess: Guess) -> list[int]:
    return [
        index
        for index in guess.open()
        if any(guess.columns[index]) and index not in guess.marked and not guess.holds_numbers(index)
    ]


def _has_own_names(guess: Guess, key: int) -> bool:
    job = guess.table.column("job")
    if job is not None and (guess.is_chosen(job) or (guess.words[job] == "job" and guess.words[key] != "date")):
        return True
    only_words = all(is_note(guess.headers[index]) for index in guess.numeric)
    in_words = bool(guess.table.agents) or (len(guess.marked) > 1 and only_words and not guess.options.agents)
    numbered = [index for index in guess.open() if is_identifier(guess.headers[index]) or not guess.headers[index]]
    for index in _texts(guess) + numbered if job is None else [job]:
        cells = guess.columns[index]
        names = [cell for cell in cells if cell]
        complete = index == job or len(names) >= max(len(cells) - UNNAMED_ROWS, 0.8 * len(cells))
        if complete and len(set(names)) == len(names):
            return not in_words or (index == job != key and guess.words[index] == "job")
    return False


def _hours_column(guess: Guess, key: int) -> int | None:
    def is_hours(cell: str) -> bool:
        when = parse_when(cell)
        return when.start is not None and not when.label and not when.is_day

    columns = [index for index, role in enumerate(guess.roles) if role in ("", "value") and index != key]
    return next((index for index in columns if _mostly(guess.columns[index], is_hours)), None)


def _shift_column(guess: Guess, key: int, hours: int | None) -> int | None:
    if (job := guess.table.column("job")) not in (None, key):
        return job
    keys = guess.columns[key] if hours is None else list(zip(guess.columns[key], guess.columns[hours], strict=True))
    if len(set(keys)) == len(keys):
        return None
    texts = [index for index in _texts(guess) if index not in (key, hours) and all(guess.columns[index])]
    texts = [index for index in texts if not _mostly(guess.columns[index], lambda cell: parse_when(cell).is_weekday)]
    return min(texts, key=lambda index: is_note(guess.headers[index]), default=None)


def _days(guess: Guess, key: int, carry_down: bool) -> list[str]:
    """A day with several shifts is often written only beside the first."""
    days, last = [], ""
    for record in guess.table.records:
        cell = record.cells[key]
        if _is_hours_alone(cell) and parse_when(last).is_day:
            cell = f"{without_hours(last)} {cell}"
        last = serial_text(cell) if is_serial(cell) else cell or (last if carry_down else "")
        record.cells[key] = last
        days.append(last)
    return days


def _is_hours_alone(cell: str) -> bool:
    when = parse_when(cell)
    return when.end is not None and when == When(start=when.start, end=when.end)


def _release_columns(guess: Guess, key: int, others: list[int], days: list[str]) -> None:
    """The columns in the name give up their roles. With a year the days share a clock; without, each has its own."""
    clues = guess.table.clues
    has_years = _mostly(days, lambda cell: parse_when(cell).year is not None)
    dated = has_years or (
        bool(clues.known or clues.title.year) and _mostly(days, lambda cell: parse_when(cell).day is not None)
    )
    group = guess.table.column("group")
    if group is not None and group != key and not guess.is_chosen(group) and guess.words[group] in ("day", "weekday"):
        guess.ignore(group, "the date says the same")
    if guess.roles[key] != "start" and not guess.is_chosen(key):
        guess.roles[key] = "date" if dated else "name" if "group" in guess.roles and group != key else "group"
    for index in others:
        guess.roles[index] = "" if rule_of(guess.headers[index]) == "kind" else "name"


def _day_alone(cell: str) -> str:
    others = [] if is_period(without_hours(cell)) else [word for word in parse_when(cell).label.split() if word != "0"]
    return " ".join(word for word in without_hours(cell).split() if folded(word).strip("(),") not in others)


def _agreed(guess: Guess, whens: list[When], days: list[str]) -> list[When]:
    if "start" in guess.roles or any(when.start is None for when in whens) or not any(when.start for when in whens):
        return whens
    keys = [parse_when(day)._replace(start=None, end=None) for day in days]
    return agreed_hours(whens, keys, guess.options.clock)


def _when(cells: tuple[str, ...]) -> When:
    return next((when for when in map(parse_when, reversed(cells)) if when.start is not None), When())


def _add_hours(guess: Guess, whens: list[When]) -> None:
    starts: list[Exact] = [when.start for when in whens if when.start is not None]
    if "start" in guess.roles or not any(when.start or when.end for when in whens):  # programs write dates with 00:00
        return
    if len(starts) < len(whens):
        guess.table.notices.append("Only some of the days have hours, so the hours were not used.")
        return
    guess.table.add_column("start", [clock_text(start % DAY) for start in starts])
    if not {"duration", "end"} & {*guess.roles} and any(when.end for when in whens):
        # An end and not a duration, for a night with a clock change is longer or shorter than its hours say.
        lengths = [0 if when.end is None else when.end - start for when, start in zip(whens, starts, strict=True)]
        ends = (
            clock_text(start % DAY + length) if length else "" for start, length in zip(starts, lengths, strict=True)
        )
        guess.table.add_column("end", list(ends))
