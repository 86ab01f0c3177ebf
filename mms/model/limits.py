"""Limits on how much anyone does: in all, of one kind, or in a period."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from mms.model.errors import InputError
from mms.model.numbers import Exact, exact, exact_text, simplest
from mms.model.settings.entries import checked_agents, checked_entries, checked_kind, checked_soft, scope_keys

MEASURES = ("jobs", "time", "weekends")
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
    soft: bool = False  # "if possible"

    @property
    def is_firm_sum(self) -> bool:
        """Whether it must hold, and adds up jobs or their time. Counting arguments may rely only on these."""
        return not self.soft and self.of != "weekends"

    def binds(self, agent: str) -> bool:
        return self.agents is None or agent in self.agents

    def to_dict(self) -> dict[str, Any]:
        """As `Instance.replace` takes it, with numbers as exact text and without the defaults."""
        given: dict[str, Any] = {
            end: exact_text(number) for end in ("at_most", "at_least") if (number := getattr(self, end)) is not None
        }
        given |= {"of": self.of} if self.of != "jobs" else {}
        given |= scope_keys(self.agents, self.soft)
        return given | {key: getattr(self, key) for key in ("kind", "per") if getattr(self, key) is not None}


def measure_of(limit: Limit) -> Measure:
    return Measure(limit.of, limit.kind, limit.per)


def period_length(per: str | int) -> int:
    return per if isinstance(per, int) else 7 if per == "week" else 1


KEYS = tuple(field.name for field in fields(Limit))


def checked_limits(given: Any, agents: Sequence[str], kinds: Collection[str], dated: bool) -> tuple[Limit, ...]:
    return checked_entries(given, "Limit", '{"at_most": 5}', KEYS, lambda entry: _checked(entry, agents, kinds, dated))


def _checked(entry: Mapping[str, Any], agents: Sequence[str], kinds: Collection[str], dated: bool) -> Limit:
    measure = entry.get("of") or "jobs"
    if measure not in MEASURES:
        raise InputError(f"'of' must be 'jobs', 'time' or 'weekends', not '{measure}'.")
    most, least = (_end(entry.get(key), key, measure) for key in ("at_most", "at_least"))
    if most is None and least is None:
        raise InputError("give at_most, at_least or both.")
    if most is not None and least is not None and least > most:
        raise InputError(f"at least {exact_text(least)} is more than at most {exact_text(most)}.")
    period = _period(entry.get("per"), dated)
    if period is not None and least is not None:
        raise InputError("at_least holds over the whole table, so it cannot be combined with 'per'.")
    if measure == "weekends" and not dated:
        raise InputError("a limit on weekends needs jobs with dates, and this table has none.")
    if measure == "weekends" and period is not None:
        raise InputError("weekends are counted over the whole table, so 'per' cannot be given.")
    kind, names = checked_kind(entry.get("kind"), kinds), checked_agents(entry.get("agents"), agents)
    return Limit(most, least, measure, kind, names, period, checked_soft(entry))


def _end(given: Any, key: str, measure: str) -> Exact | None:
    if given is None:
        return None
    number = simplest(exact(given, key))
    if number < 0:
        raise InputError(f"{key} cannot be negative.")
    if measure != "time" and number.denominator != 1:
        raise InputError(f"{key} counts {measure}, so it must be a whole number.")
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
