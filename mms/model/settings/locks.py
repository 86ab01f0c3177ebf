"""What someone has settled by hand, and no solve may change."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from mms.model.errors import InputError
from mms.model.settings.entries import checked_entries, checked_names
from mms.model.times import as_date, as_day

LOCK_KEYS = ("agent", "jobs", "days", "wholly")


@dataclass(frozen=True)
class Lock:
    """The agent keeps these `jobs`, and gets no other that starts on these `days` or, if locked `wholly`, at all."""

    agent: str
    jobs: tuple[str, ...] = ()
    days: tuple[int, ...] = ()
    wholly: bool = False

    def __bool__(self) -> bool:
        return bool(self.jobs or self.days or self.wholly)

    def without(self, jobs: Collection[str]) -> "Lock":
        return replace(self, jobs=tuple(job for job in self.jobs if job not in jobs))

    def to_dict(self) -> dict[str, Any]:
        given = {"jobs": list(self.jobs), "days": [str(as_date(day)) for day in self.days], "wholly": self.wholly}
        return {"agent": self.agent} | {key: value for key, value in given.items() if value}


def checked_locks(given: Any, agents: Sequence[str]) -> tuple[Lock, ...]:
    """One for each agent who has any, in the table's order."""

    def check(entry: Mapping[str, Any]) -> Lock:
        jobs, days, wholly = entry.get("jobs", []), entry.get("days", []), entry.get("wholly", False)
        if not isinstance(entry.get("agent"), str):
            raise InputError("name one 'agent'.")
        if not isinstance(jobs, list) or not all(isinstance(job, str) for job in jobs):
            raise InputError("'jobs' must be a list of names.")
        if not isinstance(wholly, bool):
            raise InputError("'wholly' must be true or false.")
        return Lock(checked_names(entry["agent"], agents)[0], tuple(jobs), _checked_days(days), wholly)

    locks = checked_entries(given, "Lock", '{"agent": "Ann", "jobs": ["Piano"]}', LOCK_KEYS, check)
    keepers: dict[str, str] = {}
    for lock in locks:
        for job in lock.jobs:
            if keepers.setdefault(job, lock.agent) != lock.agent:
                raise InputError(f"'{job}' is locked both to {keepers[job]} and to {lock.agent}.")
    named = {lock.agent for lock in locks}
    joined = (_joined(agent, [lock for lock in locks if lock.agent == agent]) for agent in agents if agent in named)
    return tuple(filter(None, joined))


def _checked_days(given: Any) -> tuple[int, ...]:
    try:
        return tuple(as_day(date.fromisoformat(str(day))) for day in given)
    except (TypeError, ValueError):
        raise InputError("'days' must be a list of dates such as 2027-03-17.") from None


def _joined(agent: str, locks: Sequence[Lock]) -> Lock:
    jobs, days = {job for lock in locks for job in lock.jobs}, {day for lock in locks for day in lock.days}
    return Lock(agent, tuple(sorted(jobs)), tuple(sorted(days)), any(lock.wholly for lock in locks))
