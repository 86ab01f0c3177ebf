"""Whether the values are money, the cash or bill that comes with the things, and what is sold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mms.model.errors import InputError
from mms.model.numbers import NumberLike, exact, nearest

LARGEST_AMOUNT = 10**13


@dataclass(frozen=True)
class Sale:
    """The thing goes to nobody, and its price joins the cash."""

    thing: str
    price: Fraction


def checked_answer(given: Any) -> bool | None:
    """None until someone has said."""
    if given is not None and not isinstance(given, bool):
        raise InputError("'money' must be true or false.")
    return given


def checked_amount(given: NumberLike, what: str) -> Fraction:
    if abs(amount := exact(given, what)) > LARGEST_AMOUNT:
        raise InputError(f"{what} can be at most {LARGEST_AMOUNT:,} either way.")
    return amount


def checked_pot(given: NumberLike | None) -> Fraction | None:
    return None if given is None else checked_amount(given, "The pot") or None


def checked_sales(given: Any, things: Sequence[str]) -> tuple[Sale, ...]:
    """From prices by thing, in the table's order. A price below 0 is what it costs to be rid of the thing."""
    if isinstance(given, tuple | list) and all(isinstance(sale, Sale) for sale in given):
        given = {sale.thing: sale.price for sale in given}
    if not isinstance(given, Mapping):
        raise InputError("Give the sales as a mapping from thing to price.")
    if unknown := [str(thing) for thing in given if thing not in things]:
        closest = nearest(unknown[0], things[:2000])
        raise InputError(f"There is no thing called '{unknown[0][:40]}' to sell. The nearest is '{closest}'.")
    sold = (thing for thing in things if thing in given)
    return tuple(Sale(thing, checked_amount(given[thing], f"The price of '{thing}'")) for thing in sold)
