"""What each column is for. Every guess beyond the reserved names leaves a notice."""

from collections.abc import Callable

from mms.model.errors import InputError
from mms.model.numbers import listed
from mms.reading.cells.days import parse_when
from mms.reading.columns.date_names import names_from_dates
from mms.reading.columns.guess import Guess
from mms.reading.columns.mark_roles import agents_in_words, counts_of_marks
from mms.reading.columns.rule_roles import rules_that_fit
from mms.reading.columns.set_aside import label_of
from mms.reading.options import ReadOptions
from mms.reading.records import Table
from mms.reading.words import RESERVED, is_identifier, role_of

_MEANING = {
    "job": "the jobs' names",
    "name": "part of the jobs' names",
    "person": "the agent that each row is about",
    "count": "the number of identical jobs",
    "people": "the number of places, each for a different person",
    "date": "the date of each job",
    "end": "the end time",
}


def _known_agents(guess: Guess) -> None:
    for index in guess.open():
        if index and guess.labels[index] in guess.table.agents:
            guess.roles[index] = "agent"


def _by_header(guess: Guess) -> None:
    """Reserved names come first, so that a synonym never displaces one."""
    for index in sorted(guess.open(), key=lambda index: guess.words[index] not in RESERVED):
        role = role_of(guess.headers[index])
        if role is None or (role == "person" and guess.table.shape != "long"):
            continue
        if role in guess.roles and guess.words[index] not in RESERVED:
            guess.ignore(index, "another column has that role")
        else:
            guess.roles[index] = role


def _dates_without_starts(guess: Guess) -> None:
    date = guess.table.column("date")
    if date is None or "start" in guess.roles or guess.is_chosen(date):
        return
    if guess.table.is_calendar and "deadline" not in guess.roles:
        return
    if "group" not in guess.roles:
        guess.roles[date] = "group"
    elif not all(parse_when(cell).is_day for cell in guess.columns[date] if cell):
        guess.ignore(date, "another column has that role")


def _names_from_text(guess: Guess) -> None:
    """The first column of text, and one without repeats if there is one; failing that, an ID."""
    if "job" in guess.roles:
        return
    filled = [index for index in guess.open() if any(guess.columns[index])]
    text = [index for index in filled if not guess.holds_numbers(index)]
    text.sort(key=lambda index: len(set(guess.columns[index])) < len(guess.columns[index]))
    numbered = [index for index in filled if is_identifier(guess.headers[index]) or not guess.headers[index]]
    if len(text) > 1 and guess.marked.issuperset(text) and guess.numeric == [0]:
        text = [0]  # such as the weeks' numbers, ahead of people's answers
    for index in (text + numbered)[:1]:
        guess.roles[index] = "job"


def _agents_with_numbers(guess: Guess) -> None:
    for index in guess.open():
        if reason := guess.why_no_agent(index):
            guess.ignore(index, reason)
        else:
            guess.roles[index] = "agent"


def _one_source_of_values(guess: Guess) -> None:
    """Beside words, a value column says how heavy each job is."""
    roles, long = guess.roles, guess.table.shape == "long"
    if long and "value" not in roles and roles.count("agent") == 1:
        roles[roles.index("agent")] = "value"
    spare = "agent" if long else "value" if "agent" in roles and not guess.in_words else ""
    for index in guess.table.columns(spare):
        if not guess.is_chosen(index):
            guess.ignore(index, "the values come from elsewhere")


GUESSES: tuple[Callable[[Guess], None], ...] = (
    _known_agents,
    _by_header,
    names_from_dates,
    _dates_without_starts,
    _names_from_text,
    agents_in_words,
    rules_that_fit,
    _agents_with_numbers,
    counts_of_marks,
    _one_source_of_values,
)


def _check_names(table: Table, options: ReadOptions, cells: set[str]) -> None:
    """In a table that was turned, a column of the sheet may be a job by now, or have been left out."""
    elsewhere = {name: role for name, role in options.roles.items() if name not in table.labels}
    limits = set(map(label_of, table.limit_rows))
    table.limit_rows = [row for row in table.limit_rows if elsewhere.get(label_of(row)) != "ignore"]
    for name, role in elsewhere.items():
        if role == "ignore" and options.ignore:
            continue  # it may have been left out by its range too
        if name not in limits and (name not in cells or table.shape != "agents"):
            raise InputError(f"There is no column called '{name}'. The columns are {listed(table.labels, 12)}.")
        if role not in ("ignore", "job", "date"):
            raise InputError(f"'{name}' cannot have the role '{role}' in this layout. Point at the cells instead.")
    if elsewhere:
        table.records = [record for record in table.records if elsewhere.get(record.cells[0]) != "ignore"]


def assign_roles(table: Table, options: ReadOptions, cells: set[str]) -> None:
    """`cells` are those of the sheet's first rows."""
    _check_names(table, options, cells)
    guess = Guess(table, options)
    for step in GUESSES:
        step(guess)
    for index, (label, role) in enumerate(zip(guess.labels, guess.roles, strict=False)):
        obvious = role == "agent" or guess.words[index] == role.replace("_", " ")
        is_made = bool(table.blocks) and table.shape == "agents" and guess.labels[index] in ("date", "shift")
        if not (obvious or is_made or guess.is_chosen(index)) and (guess.headers[index] or any(guess.columns[index])):
            meaning = _MEANING.get(role, f"the {role}")
            outcome = f"ignored: {guess.reasons[index]}" if role == "ignore" else f"read as {meaning}"
            table.notices.append(f"Column '{label}' was {outcome}.")
    if options.needed is not None and not {"people", "count"} & set(table.roles):
        table.add_column("people", [str(options.needed)] * len(table.records))
