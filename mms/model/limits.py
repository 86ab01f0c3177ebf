"""Limits on how much anyone does: in all, of one kind, or in a period."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from mms.model.errors import InputError
from mms.model.numbers import Exact, exact, exact_text, listed, simplest

MEASURES = ("jobs", "time")
PERIODS = ("day", "week")
LONGEST_PERIOD = 3660


class Measure(NamedTuple):
    """What a limit counts, apart from whom it binds and by how much."""

    of: str = "jobs"
    kind: str | None = None
    per: str | int | None = None


@dataclass(frozen=True)
class Limit:
    """Holds for each of its agents separately. `per` is "day", "week" (from Monday) or a number of days running."""

    at_most: Exact | None = None
    at_least: Exact | None = None
    of: str = "jobs"
    kind: str | None = None
    agents: tuple[str, ...] | None = None  # None is everyone
    per: str | int | None = None

    def binds(self, agent: str) -> bool:
        return self.agents is None or agent in self.agents

    def to_dict(self) -> dict[str, Any]:
        """As `Instance.replace` takes it, with numbers as exact text and without the defaults."""
        given: dict[str, Any] = {
            end: exact_text(number) for end in ("at_most", "at_least") if (number := getattr(self, end)) is not None
        }
        given |= {"of": self.of} if self.of != "jobs" else {}
        given |= {} if self.agents is None else {"agents": list(self.agents)}
        return given | {key: getattr(self, key) for key in ("kind", "per") if getattr(self, key) is not None}


def measure_of(limit: Limit) -> Measure:
    return Measure(limit.of, limit.kind, limit.per)


def period_length(per: str | int) -> int:
    return per if isinstance(per, int) else 7 if per == "week" else 1


KEYS = tuple(field.name for field in fields(Limit))


def checked_limits(given: Any, agents: Sequence[str], kinds: Collection[str], dated: bool) -> tuple[Limit, ...]:
    """Limits from a caller's mappings. An error names the limit by its place in the list."""
    if given is None:
        return ()
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError('Give the limits as a list, such as [{"kind": "night", "at_most": 2}].')
    limits = []
    for number, entry in enumerate(given, 1):
        try:
            limits.append(_checked(entry.to_dict() if isinstance(entry, Limit) else entry, agents, kinds, dated))
        except InputError as error:
            raise InputError(f"Limit {number}: {error.cause}") from None
    return tuple(limits)


def _checked(entry: Any, agents: Sequence[str], kinds: Collection[str], dated: bool) -> Limit:
    if not isinstance(entry, Mapping):
        raise InputError('write it as a mapping, such as {"at_most": 5}.')
    if unknown := [key for key in entry if key not in KEYS]:
        raise InputError(f"there is no key '{unknown[0]}'. The keys are {listed(list(KEYS))}.")
    measure = entry.get("of") or "jobs"
    if measure not in MEASURES:
        raise InputError(f"'of' must be 'jobs' or 'time', not '{measure}'.")
    most, least = (_end(entry.get(key), key, measure) for key in ("at_most", "at_least"))
    if most is None and least is None:
        raise InputError("give at_most, at_least or both.")
    if most is not None and least is not None and least > most:
        raise InputError(f"at least {exact_text(least)} is more than at most {exact_text(most)}.")
    period = _period(entry.get("per"), dated)
    if period is not None and least is not None:
        raise InputError("at_least holds over the whole table, so it cannot be combined with 'per'.")
    return Limit(most, least, measure, _kind(entry.get("kind"), kinds), _agents(entry.get("agents"), agents), period)


def _end(given: Any, key: str, measure: str) -> Exact | None:
    if given is None:
        return None
    number = simplest(exact(given, key))
    if number < 0:
        raise InputError(f"{key} cannot be negative.")
    if measure == "jobs" and number.denominator != 1:
        raise InputError(f"{key} counts jobs, so it must be a whole number.")
    return number


def _period(given: Any, dated: bool) -> str | int | None:
    if given is None:
        return None
    days = int(given) if str(given).isdecimal() and len(str(given)) < 10 else 0
    if given not in PERIODS and not 1 <= days <= LONGEST_PERIOD:
        raise InputError(f"'per' must be 'day', 'week' or a number of days from 1 to {LONGEST_PERIOD}, not '{given}'.")
    if not dated:
        raise InputError("a limit with 'per' needs jobs with dates, and this table has none.")
    return days or str(given)


def _kind(given: Any, kinds: Collection[str]) -> str | None:
    if given is not None and (not isinstance(given, str) or given not in kinds):
        known = f"The kinds are {listed(sorted(kinds))}." if kinds else "The table has no 'kind' column."
        raise InputError(f"no job is of the kind '{given}'. {known}")
    return given


def _agents(given: Any, agents: Sequence[str]) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not names:
        raise InputError("its list of agents is empty. Leave the list out to bind everyone.")
    if unknown := [name for name in names if name not in agents]:
        raise InputError(f"there is no agent called '{unknown[0]}'. The agents are {listed(list(agents))}.")
    return tuple(name for name in agents if name in names)
