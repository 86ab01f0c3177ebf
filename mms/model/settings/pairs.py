"""Who may not work at the same time, and who may not work without whom."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mms.model.errors import InputError
from mms.model.settings.entries import checked_entries, checked_names, checked_soft, scope_keys

PAIR_KEYS = ("apart", "agent", "with", "soft")


@dataclass(frozen=True)
class Pair:
    """Without an `agent`, no two of the `people` work at once. With one, that agent works only beside one of them."""

    people: tuple[str, ...]
    agent: str | None = None
    soft: bool = False

    def to_dict(self) -> dict[str, Any]:
        people = list(self.people)
        rule = {"apart": people} if self.agent is None else {"agent": self.agent, "with": people}
        return rule | scope_keys(None, self.soft)


def checked_pairs(given: Any, agents: Sequence[str]) -> tuple[Pair, ...]:
    def check(entry: Mapping[str, Any]) -> Pair:
        keys = set(entry) - {"soft"}
        if keys == {"apart"}:
            if len(people := checked_names(entry["apart"], agents)) < 2:
                raise InputError("'apart' needs at least two different people.")
            return Pair(people, soft=checked_soft(entry))
        if keys != {"agent", "with"} or not isinstance(entry["agent"], str):
            raise InputError("give either 'apart' with a list of people, or one 'agent' and a list 'with'.")
        (agent,), people = checked_names(entry["agent"], agents), checked_names(entry["with"], agents)
        if not people or agent in people:
            raise InputError(f"'with' needs at least one person, and {agent} cannot be among them.")
        return Pair(people, agent, checked_soft(entry))

    return checked_entries(given, "Pair", '{"apart": ["Ann", "Bo"]}', PAIR_KEYS, check)


def fitted_pair(pair: Pair, agents: Sequence[str]) -> Pair | None:
    """None if too few of its people are left."""
    people = tuple(name for name in agents if name in pair.people)
    enough = len(people) > 1 if pair.agent is None else pair.agent in agents and len(people) > 0
    return replace(pair, people=people) if enough else None
