"""What the forms share. A draft is what is typed into one, as JSON data. It may be incomplete or wrong."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from mms.model.errors import InputError
from mms.model.size_limits import check_size
from mms.plans.edits.people import only_people, with_newcomer
from mms.plans.plan import Person, Plan, refuse_twins


def names_text(names: Sequence[str]) -> str:
    return "\n".join(names)


def names_in(text: str, what: str, known: Sequence[str] = ()) -> list[str]:
    """One a line or, on a single line, between commas. A `known` name stays as it is, whatever is in it."""
    if known and text == names_text(known):
        return list(known)
    parts = text.splitlines() if len(text.strip().splitlines()) > 1 else re.split(r"[,;\t]", text)
    names = [part if part in known else " ".join(part.split()) for part in parts if part.strip()]
    if not names:
        raise InputError(f"Type the {what} first, one on each line.")
    refuse_twins(names, what)
    return names


def people_in(text: str, known: Sequence[str] = ()) -> list[str]:
    people = names_in(text, "people", known)
    check_size(len(people), 1)
    if barred := [name for name in people if "|" in name and name not in known]:
        raise InputError(f"A person's name cannot hold '|', which separates names in a table: '{barred[0]}'.")
    return people


def with_team(plan: Plan, names: Sequence[str]) -> Plan:
    """Newcomers start level with whoever has the largest part."""
    model = max(plan.people, key=lambda person: person.part).name
    for name in names:
        if name not in plan.names:
            plan = with_newcomer(plan, Person(name), model)
    return only_people(plan, names)


def rebased(typed: Any, old: Any, new: Any) -> Any:
    """`typed` began as `old`, and its plan now reads `new`. What the user has changed stays; the rest follows."""
    if typed == old:
        return new
    if not all(isinstance(each, Mapping) for each in (typed, old or {}, new or {})):
        return typed
    old, new = old or {}, new or {}
    merged = {key: rebased(typed.get(key), old.get(key), new.get(key)) for key in {**new, **typed}}
    return {key: value for key, value in merged.items() if value is not None or (key in typed and typed[key] is None)}
