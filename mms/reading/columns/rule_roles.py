"""Whether a column holds a team's rule. Its header is not enough: 'Rest' or 'People' may be somebody's name."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from mms.reading.cells.numbers import looks_numeric, written
from mms.reading.cells.times import is_length
from mms.reading.columns.guess import Guess
from mms.reading.words import folded, names_in, rule_of, unguard, word_and_unit

SLIP = 10  # a few places too many are a mistake to report; dozens are somebody's values


class Candidate(NamedTuple):
    """A column whose header names a rule, and what else is known of the table."""

    header: str
    cells: Sequence[str]
    agents: list[str]  # those of the other columns; [""] if they come from elsewhere
    starts: Sequence[str]
    has_penalties: bool
    among_details: bool  # written like the job's other columns, and before the agents'
    among_words: bool  # the agents' cells hold no numbers

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def has_blanks(self) -> bool:
        """An agent's column has none."""
        return not all(self.cells)


def _counts_places(column: Candidate) -> bool:
    numbers = [cell for cell in column.filled if written(cell)]
    if not column.agents or not all(re.fullmatch(r"\d{1,6}([.,]0{1,2})?", cell) for cell in numbers):
        return False
    if not looks_numeric(column.cells):
        return not column.filled
    counts = [int(re.split("[.,]", cell)[0]) for cell in numbers] or [1]
    if column.has_blanks or folded(column.header) != "people" or column.agents == [""] or column.among_words:
        return True
    if column.among_details:
        return column.has_penalties or min(counts) < max(SLIP, len(column.agents) + 1)
    return min(counts) >= 1 and max(counts) <= len(column.agents) and (column.header.islower() or len(set(counts)) < 3)


def _holds_rests(column: Candidate) -> bool:
    if not column.filled:
        return True
    plain = [cell for cell in column.filled if written(cell)]
    if not any(column.starts) or not all(written(cell) or is_length(cell) for cell in column.filled):
        return False
    if column.has_blanks or len(plain) < len(column.filled) or word_and_unit(column.header)[1]:
        return True
    if not column.agents or any(cell[0] not in "0123456789" for cell in plain):
        return False
    if all(map(written, filter(None, column.starts))):
        return column.among_details
    # Beside clock times a rest is in minutes, and people give those in round numbers.
    minutes = [int(cell) if cell.isdecimal() else 1 for cell in plain]
    return all(rest % 5 == 0 if column.among_details else rest % 60 == 0 for rest in minutes)


def _names_agents(column: Candidate) -> bool:
    """Mostly, so that one misspelt name is reported instead of dropping everyone's leave."""
    if column.agents[:1] == [""]:
        return not looks_numeric(column.cells)
    known = [folded(agent) for agent in column.agents]
    names = {folded(name) for cell in set(column.filled) for name in names_in(cell, column.agents)}
    strangers = names - set(known)
    if looks_numeric(column.cells):
        return not strangers
    unlike = [name for name in sorted(strangers)[:500] if not get_close_matches(name, known, 1, 0.75)]
    return 2 * len(unlike) <= min(len(names), 500)


def _holds_labels(column: Candidate) -> bool:
    return not looks_numeric(column.cells)


FITS: dict[str, Callable[[Candidate], bool]] = {
    "people": _counts_places,
    "rest": _holds_rests,
    "unavailable": _names_agents,
    "done_by": _names_agents,
    "kind": _holds_labels,
    "place_of": lambda column: column.has_blanks or column.header == "place_of",
    "together": lambda column: _holds_labels(column) or (column.has_blanks and column.header == "together"),
}


def rules_that_fit(guess: Guess) -> None:
    rules = {index: rule for index in guess.open() if (rule := rule_of(guess.headers[index]))}
    if not rules:
        return
    others = guess.table.columns("agent")
    others += [index for index in guess.open() if index not in rules and not guess.why_no_agent(index)]
    agents = _agents(guess, others)
    mentioned = {
        name for cell in {*guess.cells("pinned"), *guess.cells("excluded")} for name in names_in(cell, guess.labels)
    }
    capitals = not next(filter(None, guess.headers)).islower()
    for index, rule in rules.items():
        header, label = guess.headers[index], guess.labels[index]
        column = Candidate(
            header,
            guess.columns[index],
            agents if rule in ("people", "rest") else [*agents, *(guess.labels[other] for other in rules)],
            guess.cells("start"),
            "penalty" in guess.roles,
            (header.islower() or capitals) and index < min(others, default=len(guess.roles)),
            guess.in_words,
        )
        if rule not in guess.roles and label not in mentioned and FITS[rule](column):
            guess.roles[index] = rule
        else:
            guess.table.notices.append(f"Column '{label}' was not given the role '{rule}', which its cells do not fit.")


def _agents(guess: Guess, columns: list[int]) -> list[str]:
    if "person" in guess.roles:
        return list(dict.fromkeys(map(unguard, guess.cells("person"))))
    if guess.options.agents:
        return guess.options.agent_names
    elsewhere = "value" in guess.roles or guess.table.is_calendar or guess.options.availability is not None
    return [guess.labels[index] for index in columns] or ([""] if elsewhere else [])
