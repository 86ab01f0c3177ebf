"""Exact numbers: how they come in and how they are written."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from fractions import Fraction
from numbers import Integral, Real

from mms.model.errors import InputError

Exact = int | Fraction
Level = Fraction | int | float  # the only floats are the two infinities
NumberLike = int | float | str | Decimal | Fraction
Cell = str | int | Fraction | float | None
Rows = Sequence[Sequence[Cell]]

DECIMALS = 6
LARGEST_EXPONENT = 30


def exact(number: NumberLike, what: str) -> Fraction:
    """A caller's number as a fraction. A float stands for the decimal that prints it, less float noise."""
    try:
        if isinstance(number, Fraction):
            return number
        if isinstance(number, Integral) and not isinstance(number, bool):
            return Fraction(int(number))
        text = f"{float(number):.15g}" if isinstance(number, Real) and not isinstance(number, bool) else str(number)
        if "/" in text:
            return Fraction(text)
        decimal = Decimal(text.strip().replace("−", "-"))
        if decimal and abs(decimal.adjusted()) > LARGEST_EXPONENT:
            raise InputError(f"{what} is out of range: {text[:40]}")
        return Fraction(decimal) if decimal else Fraction(0)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        raise InputError(f"{what} must be a number, not {str(number)[:40]!r}") from None


def simplest(number: Exact) -> Exact:
    """Whole numbers as ints, which are far quicker than fractions."""
    return number.numerator if number.denominator == 1 else number


def decimal_places(number: Exact) -> int | None:
    """How many decimals write the number exactly; None if no count does."""
    denominator = number.denominator
    return next((places for places in range(denominator.bit_length()) if 10**places % denominator == 0), None)


def exact_text(number: Level, scale: int | None = None) -> str:
    """A decimal where that is exact (and no finer than 1/`scale`, if given), else a fraction."""
    if isinstance(number, float):
        return "inf" if number > 0 else "-inf"
    places = decimal_places(number)
    if not places or (scale is not None and scale % number.denominator):
        return str(number)
    digits = str(abs(number.numerator) * 10**places // number.denominator).rjust(places + 1, "0")
    return f"{'-' if number < 0 else ''}{digits[:-places]}.{digits[-places:]}"


def amount_text(number: Level | None) -> str:
    """A number for people: grouped thousands, a real minus sign, and '≈' where it is rounded."""
    if number is None:
        return "–"
    if isinstance(number, float):
        return "∞" if number > 0 else "−∞"
    places = decimal_places(number)
    rounded = places is None or places > DECIMALS
    shown = round(Fraction(number), 2 if not -1 < number < 1 else DECIMALS) if rounded else number
    return ("≈" if rounded else "") + f"{Decimal(exact_text(shown)):,f}".replace("-", "−")


def money_text(amount: Level) -> str:
    """To the cent, with '≈' where that is rounded."""
    shown = round(Fraction(amount), 2)
    return "≈" * (shown != amount) + f"{Decimal(exact_text(shown)):,.2f}".replace("-", "−")


def signed_text(number: Level) -> str:
    return f"+{amount_text(number)}" if number > 0 else amount_text(number)


def percent_text(ratio: Level | None, up: bool = False) -> str:
    """A ratio as a percentage, rounded down (a bound: up) so that it never overstates, nor shows a false 100%."""
    if ratio is None or isinstance(ratio, float):
        return amount_text(ratio)
    for places in range(1, 16):
        shown = Fraction((math.ceil if up else math.floor)(ratio * 100 * 10**places), 10**places)
        if ratio == 1 or abs(shown - 100) > Fraction(1, 10**places) or shown == ratio * 100:
            break
    return f"{exact_text(shown)}%".replace("-", "−")


def counted(count: Exact, noun: str) -> str:
    ending = "es" if noun.endswith("ch") else "s"
    return f"{amount_text(count)} {noun}{'' if count == 1 else ending}"


def listed(names: list[str], most: int = 6) -> str:
    """Names in a sentence."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def people_text(count: int) -> str:
    return "1 person" if count == 1 else f"{count:,} people"


def whole_number(number: NumberLike, what: str) -> int:
    value = exact(number, what)
    if value.denominator != 1 or value < 0:
        raise InputError(f"{what} must be a whole number, zero or more.")
    return int(value)


def unused_names(wanted: Iterable[str], taken: Collection[str]) -> Iterator[str]:
    """Each name as it is, or with a number if it is taken."""
    seen = set(taken)
    for stem in wanted:
        name, number = stem, 1
        while name in seen:
            number += 1
            name = f"{stem} ({number})"
        seen.add(name)
        yield name


def decimal_scale(numbers: Iterable[Exact]) -> int:
    """The least power of ten that makes the numbers whole, or failing that their common denominator."""
    common = math.lcm(*{number.denominator for number in numbers})
    return next((10**places for places in range(16) if 10**places % common == 0), common)


def nearest(word: str, known: Iterable[str]) -> str:
    """The one that was most likely meant."""
    return max(sorted(known), key=lambda each: SequenceMatcher(None, word[:100].casefold(), each.casefold()).ratio())
