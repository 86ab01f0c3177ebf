"""What the model must know of a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from mms.model.columns import NOBODY, Flags, Ints
from mms.model.errors import InputError
from mms.model.lines.days import Breach
from mms.model.numbers import (
    NumberLike,
    exact,
    exact_text,
)

if TYPE_CHECKING:
    from mms.model.instance import Instance


class Scope(Protocol):
    """What a rule may refer to. An instance is one, and a plan has one."""

    @property
    def agents(self) -> tuple[str, ...]: ...
    @property
    def job_names(self) -> tuple[str, ...]: ...
    @property
    def kinds(self) -> tuple[str, ...]: ...
    @property
    def has_dates(self) -> bool: ...


class Sentence(NamedTuple):
    text: str  # without a full stop, since it is also shown in lists
    # What to take away to lift the rule: a setting's name, or entries of its list. None for a column of the table.
    part: Any = None


class Setting(NamedTuple):
    """A rule that is a field of `Instance`, and so a key of `Instance.replace`, rule files, plans and scenarios."""

    checked: Callable[[Any, Scope], Any]  # from what a caller gives; None means that the rule is not set
    stored: Callable[[Any], Any] = exact_text  # as JSON data that `checked` takes back
    fitted: Callable[[Any, Scope], Any] = lambda value, scope: value  # less what another table does not have


class Rule(NamedTuple):
    name: str
    broken: Callable[[Instance, Ints], Iterable[str]]  # where an allocation breaks it, in words
    sentences: Callable[[Instance], Iterable[Sentence]] = lambda instance: ()
    setting: Setting | None = None
    binds_shares: bool = True  # as well as the allocation
    breaches: Callable[[Instance, Ints], Iterable[Breach]] = lambda instance, owners: ()  # where it is soft


def in_words(misses: Callable[[Instance, Ints], Iterable[Breach]]) -> Callable[[Instance, Ints], Iterator[str]]:
    """What would be breaches of a soft rule, as violations of one that must hold."""

    def broken(instance: Instance, owners: Ints) -> Iterator[str]:
        return (f"{miss.agent} breaks the rule “{miss.rule}”{miss.when}." for miss in misses(instance, owners))

    return broken


def optional_amount(given: NumberLike | None, what: str) -> Fraction | None:
    if given is None:
        return None
    if (amount := exact(given, f"The {what}")) < 0:
        raise InputError(f"The {what} cannot be negative.")
    return amount


def given_now(instance: Instance, owners: Ints) -> Flags:
    """The jobs that someone is given now, as against past work and rejected jobs."""
    return (owners < len(instance.agents)) & (instance.columns.done_by == NOBODY)
