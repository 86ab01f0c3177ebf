"""The words that give a header or a row its meaning, and how a name escapes them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

RESERVED = ("job", "group", "duration", "deadline", "start", "penalty", "pinned", "excluded")
_SYNONYMS = {
    "job": "job, job name, jobs, task, task name, tasks, item, item name, items, shift, shift name, chore, trip, ride",
    "group": "group, day, weekday, layer",
    "duration": "duration, processing time, length, time needed",
    "deadline": "deadline, due, due by, due time, due date",
    "start": "start, start time, starts, begin",
    "end": "end, end time, ends, finish",
    "date": "date",
    "penalty": "penalty, rejection penalty",
    "pinned": "pinned, pinned to, pin",
    "excluded": "excluded, exclude, exclusions",
    "count": "count, quantity, qty, copies",
    "value": "value, worth, cost, effort, difficulty, load, workload, points, score, utility, "
    "hours, minutes, weight, size",
    "person": "agent, agents, person, people, who, driver, nurse, worker, employee, staff, assigned to",
}
ROLE_OF = {word: role for role, words in _SYNONYMS.items() for word in words.split(", ")}
# These give a column its role only where its cells fit, so they are no keywords anywhere else.
_RULE_SYNONYMS = {
    "people": "people, seats, needed, places, people needed, staff needed, number needed, headcount, required, "
    "need, needs, shift needs",
    "unavailable": "unavailable, not available",
    "kind": "kind, kinds",
    "rest": "rest, rest after",
    "done_by": "done by",
    "place_of": "place of",
    "together": "together",
}
RULE_OF = {word: role for role, words in _RULE_SYNONYMS.items() for word in words.split(", ")}
ANSWERS = ("available", "availability", "answer", "response", "status", "bid", "preference", "value", "can work")
COST_WORDS = {"cost", "effort", "difficulty", "load", "workload", "hours", "minutes"}

_IDENTIFIER = re.compile(r"(.* )?(id|no|nr|number|code|ref|index)|#|row|key|unnamed:? \d+|(job|task|item|row)id")
_SUMMARY = re.compile(r"(grand |sub ?)?totals?|sum|summe|gesamt|average|avg|mean|σ|∑")
_NOTE = re.compile(
    r"(notes?|comments?|remarks?|description|details?|reason|events?|location|place|room|(public |bank )?holiday|week|"
    r"weekend|month|year|available|free|e-?mail( address)?|phone|role|team|bemerkung(en)?|notiz(en)?)\??"
)
_NAME = re.compile(
    r"((your|full|first|staff|employee|participant|last|team member) ?)?(names?|nom|nombre|naam)|participants?|"
    r"(what is|what's) your (full )?name\??|members?|doctors?|residents?|volunteers?|engineers?|colleagues?|assignee|"
    r"mitarbeiter|who are you\??|.{0,30}\byour name\b.{0,30}|(dein|ihr) name"
)
_LIMIT_NOUN = "shifts|jobs|duties|tasks|calls|days|hours|nights|weekends"
_LEAST = ("min", "minimum", "at least", "least", "fewest")
_LIMIT_END = "|".join((*_LEAST, "max", "maximum", "at most", "most"))
_LIMIT = re.compile(
    rf"(?:(?P<end>{_LIMIT_END})\.?(?: (?:(?:number|no\.?) of |# ?)?(?P<noun>{_LIMIT_NOUN}))?|"
    rf"(?P<first>{_LIMIT_NOUN}),? \(?(?P<last>{_LIMIT_END})\.?\)?)(?:(?: per | a | ?/ ?)(?P<per>day|week))?"
)
_UNIT = re.compile(r"(.+?) ?(?:[(\[](.*)[)\]]|(?: in)? (h|hrs|hours|min|mins|minutes))")
_INVISIBLE = "\x00\ufeff\u200b\u200e\u200f\u2060\x1a"
FORMULA_STARTS = ("=", "+", "-", "@")


def tidy(cell: str) -> str:
    if cell.isascii():
        return cell.strip(" \t\r\n\x0b\x0c\x00\x1a")
    return unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip().strip(_INVISIBLE).strip()


def folded(text: str) -> str:
    """The form in which two spellings of one word are equal."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split()).rstrip(".:")


def mark_key(cell: str) -> str:
    """The form in which two spellings of one mark are equal."""
    return folded(cell.replace("\ufe0f", "").replace("’", "'")) or cell.strip()


def word_and_unit(header: str) -> tuple[str, str]:
    """'Duration (min)' as ('duration', 'min'). Only a known word can carry a unit."""
    word = folded(header[:200])
    match = _UNIT.fullmatch(word)
    if match and (ROLE_OF.get(match[1], "person") != "person" or RULE_OF.get(match[1]) == "rest"):
        return match[1], (match[2] or match[3] or "")
    return word, ""


def role_of(header: str) -> str | None:
    return None if header.startswith("'") else ROLE_OF.get(word_and_unit(header)[0])


def rule_of(header: str) -> str | None:
    return RULE_OF.get(word_and_unit(header)[0])


def is_identifier(header: str) -> bool:
    return not header.startswith("'") and bool(_IDENTIFIER.fullmatch(folded(header[:200])))


@lru_cache(4096)
def is_summary(label: str) -> bool:
    return len(label) < 20 and bool(_SUMMARY.fullmatch(folded(label)))


def is_tally(label: str) -> bool:
    """A total, where the cells are marks."""
    return is_summary(label) or folded(label[:40]) in ("count", "available", "yes", "anzahl")


def is_note(header: str) -> bool:
    """A header that is nobody's name, even if its column is empty or says yes and no."""
    return bool(_NOTE.fullmatch(folded(header[:200])))


def heads_names(header: str) -> bool:
    """'Name', 'Your name', 'Nurse': the cells below are people."""
    return role_of(header) == "person" or bool(_NAME.fullmatch(folded(header[:200])))


class LimitLabel(NamedTuple):
    end: str  # at_least or at_most
    noun: str  # what is counted; empty for a bare 'Max'
    per: str | None


def limit_label(label: str) -> LimitLabel | None:
    """'Max shifts', 'Hours (min)' or 'At most nights per week'."""
    match = _LIMIT.fullmatch(folded(label)) if len(label) < 50 else None
    if not match:
        return None
    end = "at_least" if (match["end"] or match["last"]) in _LEAST else "at_most"
    return LimitLabel(end, match["noun"] or match["first"] or "", match["per"])


def _special(name: str) -> bool:
    if name.startswith(FORMULA_STARTS) or role_of(name) or is_identifier(name) or is_summary(name):
        return True
    return (limit := limit_label(name)) is not None and bool(limit.noun)


def guard(name: str, formulas_only: bool = False) -> str:
    """A leading apostrophe keeps a name from being taken for a formula or a keyword. `unguard` removes it."""
    if formulas_only and not name.startswith("'"):
        return f"'{name}" if name.startswith(FORMULA_STARTS) else name
    return f"'{name}" if _special(name.lstrip("'")) else name


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _special(cell.lstrip("'")) else str(cell)


def guard_heading(name: str) -> str:
    """As `guard`, for an agent's name at the head of a column."""
    return f"'{name}" if rule_of(name.lstrip("'")) else guard(name)


def unguard_heading(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and rule_of(cell.lstrip("'")) else unguard(cell)


def agent_called(name: str, agents: list[str]) -> str:
    """The agent's own spelling, if only case or spacing differs."""
    if not name or name in agents:
        return name
    alike = [agent for agent in agents if folded(agent) == folded(name)]
    return alike[0] if len(alike) == 1 else name


def names_in(cell: str, agents: list[str]) -> list[str]:
    """Names separated by '|', or by commas or semicolons. A name may itself hold any of these."""
    pieces, names = cell.split("|") if cell else [], []
    longest = 1 + max((agent.count("|") for agent in agents), default=0) if pieces else 0
    while pieces:
        spans = range(min(len(pieces), longest), 1, -1)
        take = next((count for count in spans if "|".join(pieces[:count]).strip() in agents), 1)
        name = agent_called("|".join(pieces[:take]).strip(), agents)
        parts = [name] if name in agents else [agent_called(part.strip(), agents) for part in re.split("[,;]", name)]
        names += parts if set(parts) & set(agents) else [name]
        del pieces[:take]
    return [name for name in names if name]
