"""Sequences of days that nobody may work, and weeks that stay with the same people."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from mms.model.errors import InputError
from mms.model.settings.entries import (
    checked_agents,
    checked_entries,
    checked_kind,
    checked_soft,
    scope_keys,
    still_here,
)
from mms.model.times import WEEKDAY_NAMES

LONGEST_PATTERN = 62
PATTERN_KEYS = ("never", "from", "agents", "soft")
WEEK_KEYS = ("kind", "agents", "soft")


class Term(NamedTuple):
    """On this day a job of the kind is worked, or none is. No kind stands for any job."""

    kind: str | None
    worked: bool

    @property
    def text(self) -> str:
        if self.kind is None:
            return "work" if self.worked else "off"
        return self.kind if self.worked else f"not {self.kind}"

    @property
    def opposite(self) -> "Term":
        return Term(self.kind, not self.worked)


WORK, OFF = Term(None, True), Term(None, False)
Day = tuple[Term, ...]  # all of them hold


@dataclass(frozen=True)
class Pattern:
    never: tuple[Day, ...]
    weekday: int | None = None  # on which the windows begin; Monday is 0
    agents: tuple[str, ...] | None = None  # None is everyone
    soft: bool = False

    @property
    def kinds(self) -> set[str]:
        return {term.kind for day in self.never for term in day if term.kind is not None}

    def to_dict(self) -> dict[str, Any]:
        days = [day[0].text if len(day) == 1 else [term.text for term in day] for day in self.never]
        start = {} if self.weekday is None else {"from": WEEKDAY_NAMES[self.weekday][:3]}
        return {"never": days, **start, **scope_keys(self.agents, self.soft)}


@dataclass(frozen=True)
class SameAllWeek:
    """From Monday to Sunday, whoever has the kind on one of its days has it on all of them."""

    kind: str | None = None
    agents: tuple[str, ...] | None = None
    soft: bool = False

    def to_dict(self) -> dict[str, Any]:
        return ({} if self.kind is None else {"kind": self.kind}) | scope_keys(self.agents, self.soft)


def checked_patterns(given: Any, agents: Sequence[str], kinds: Collection[str], dated: bool) -> tuple[Pattern, ...]:
    def check(entry: Mapping[str, Any]) -> Pattern:
        days = entry.get("never")
        if not isinstance(days, list | tuple) or not 1 <= len(days) <= LONGEST_PATTERN:
            raise InputError(f'\'never\' must be a list of 1 to {LONGEST_PATTERN} days, such as ["work", "off"].')
        _require_dates(dated)
        never = tuple(_day(day, kinds) for day in days)
        if not any(never):
            raise InputError("each of its days is any day, so no roster could keep it.")
        names = checked_agents(entry.get("agents"), agents)
        return Pattern(never, _weekday(entry.get("from")), names, checked_soft(entry))

    return checked_entries(given, "Pattern", '{"never": ["work", "off", "work"]}', PATTERN_KEYS, check)


def checked_weeks(given: Any, agents: Sequence[str], kinds: Collection[str], dated: bool) -> tuple[SameAllWeek, ...]:
    def check(entry: Mapping[str, Any]) -> SameAllWeek:
        _require_dates(dated)
        names = checked_agents(entry.get("agents"), agents)
        return SameAllWeek(checked_kind(entry.get("kind"), kinds), names, checked_soft(entry))

    return checked_entries(given, "Week rule", '{"kind": "night"}', WEEK_KEYS, check)


def _require_dates(dated: bool) -> None:
    if not dated:
        raise InputError("it needs jobs with dates, and this table has none.")


def _day(given: Any, kinds: Collection[str]) -> Day:
    terms = {_term(text, kinds) for text in (given if isinstance(given, list | tuple) else [given])}
    return tuple(sorted(terms, key=lambda term: (not term.worked, term.kind or "")))


def _term(text: Any, kinds: Collection[str]) -> Term:
    """'work' and 'off' are never kinds."""
    if not isinstance(text, str):
        raise InputError(f"a day is 'work', 'off', a kind, 'not' and a kind, or a list of these, not '{text!s:.40}'.")
    if text in ("work", "off"):
        return WORK if text == "work" else OFF
    if text not in kinds and text.startswith("not "):
        return _term(text.removeprefix("not "), kinds).opposite
    return Term(checked_kind(text, kinds), True)


def _weekday(given: Any) -> int | None:
    if given is None:
        return None
    for weekday, name in enumerate(WEEKDAY_NAMES):
        if str(given).title() in (name, name[:3]):
            return weekday
    raise InputError(f"'from' must be a day of the week, such as 'Sat', not '{given!s:.40}'.")


def fitted_pattern(pattern: Pattern, agents: Sequence[str], kinds: Collection[str]) -> Pattern | None:
    """None if it could never match. Nobody works a kind that the table lacks, so saying so adds nothing."""
    known = (None, *kinds)
    names = still_here(pattern.agents, agents)
    if names == () or any(term.worked and term.kind not in known for day in pattern.never for term in day):
        return None
    never = tuple(tuple(term for term in day if term.kind in known) for day in pattern.never)
    return replace(pattern, never=never, agents=names) if any(never) else None
