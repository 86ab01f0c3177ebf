"""What the settings that are lists share: each entry is a mapping, and may name agents and kinds."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from mms.model.errors import InputError
from mms.model.numbers import listed

T = TypeVar("T")


def checked_entries(
    given: Any, noun: str, example: str, keys: Sequence[str], check: Callable[[Mapping[str, Any]], T]
) -> tuple[T, ...]:
    """From a caller's mappings, or from entries that were checked before. An error gives the entry's place."""
    if given is None:
        return ()
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"Give the {noun.lower()}s as a list, such as [{example}].")
    entries = []
    for number, entry in enumerate(given, 1):
        try:
            mapping = entry.to_dict() if hasattr(entry, "to_dict") else entry
            if not isinstance(mapping, Mapping):
                raise InputError(f"write it as a mapping, such as {example}.")
            if unknown := [key for key in mapping if key not in keys]:
                raise InputError(f"there is no key '{unknown[0]}'. The keys are {listed(list(keys))}.")
            entries.append(check(mapping))
        except InputError as error:
            raise InputError(f"{noun} {number}: {error.cause}") from None
    return tuple(entries)


def checked_kind(given: Any, kinds: Collection[str]) -> str | None:
    if given is not None and (not isinstance(given, str) or given not in kinds):
        known = f"The kinds are {listed(sorted(kinds))}." if kinds else "The table has no 'kind' column."
        raise InputError(f"no job is of the kind '{given}'. {known}")
    return given


def checked_names(given: Any, agents: Sequence[str]) -> tuple[str, ...]:
    """In the table's order. One name needs no list."""
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if unknown := [name for name in names if name not in agents]:
        raise InputError(f"there is no agent called '{unknown[0]}'. The agents are {listed(list(agents))}.")
    return tuple(name for name in agents if name in names)


def checked_agents(given: Any, agents: Sequence[str]) -> tuple[str, ...] | None:
    """Whom an entry binds. None is everyone."""
    if given is None:
        return None
    if not (names := checked_names(given, agents)):
        raise InputError("its list of agents is empty. Leave the list out to bind everyone.")
    return names


def checked_soft(entry: Mapping[str, Any]) -> bool:
    soft = entry.get("soft")
    if soft is not None and soft not in (True, False):
        raise InputError(f"'soft' must be true or false, not '{soft!s:.40}'.")
    return bool(soft)


def still_here(names: Sequence[str] | None, agents: Sequence[str]) -> tuple[str, ...] | None:
    return None if names is None else tuple(name for name in agents if name in names)


def scope_keys(agents: Sequence[str] | None, soft: bool) -> dict[str, Any]:
    """As stored: without the defaults."""
    return ({} if agents is None else {"agents": list(agents)}) | ({"soft": True} if soft else {})
