"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from mms.model.numbers import DECIMALS, Exact, simplest

MICRO = 10**DECIMALS
LONGEST = 60
_PLAIN = re.compile(r"-?\d{1,15}", re.ASCII)
_PLAIN_DECIMAL = re.compile(r"(-?\d{1,15})\.(\d{1,6})", re.ASCII)
_PLAIN_COLUMN = re.compile(r"(?:-?\d++(?:\.\d++)?+(?:\n(?=.)|\Z))++", re.ASCII)
_CURRENCY = re.compile(r"(?:US|R|A|C|NZ|HK)?[$€£¥₹₩₽₺₪¢]|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|PLN|kr\.?|zł|Kč")
_PLAINLY_TEXT = re.compile(r"[a-jl-y]|\d+-\d")  # a quick way past most words, and dates. Some currencies are kr and zł
_NUMBER = re.compile(r"(\d[\d.,]*|[.,]\d+)(?:[eE]([-+]?\d{1,3}))?", re.ASCII)
_SPACED = re.compile(r"\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?", re.ASCII)
_FORMS = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?"),
}
# What stands in a numeric column where a number is missing or has a unit.
_NUMBER_GONE_WRONG = re.compile(
    r"n/?a|nan|null|none|-?inf(inity)?|[-–—?]|#.*[!?]|#n/a|[-+]?[\d.,]+( ?%| [a-z]{1,6})", re.IGNORECASE
)


class Native(str):
    """A number from a workbook, which has a decimal point whatever the text cells have."""


class Written(NamedTuple):
    sign: int
    digits: str
    exponent: int


def written(cell: str) -> Written | None:
    """Take a number apart, before knowing which mark is the decimal one. None if it is not a number."""
    if len(cell) > LONGEST or _PLAINLY_TEXT.match(cell):
        return None
    text = _CURRENCY.sub("", unicodedata.normalize("NFKC", cell)).translate(_DASHES).strip().removeprefix("'")
    sign = 1
    if text.startswith("(") and text.endswith(")"):
        sign, text = -1, text[1:-1]
    elif text.startswith("-") or text.endswith("-"):
        sign, text = -1, text[1:] if text.startswith("-") else text[:-1]
    else:
        text = text.removeprefix("+")
    text = text.strip()
    if _SPACED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    match = _NUMBER.fullmatch(text)
    if not match or not any(form.fullmatch(match[1]) for form in _FORMS.values()):
        return None
    return Written(sign, match[1], int(match[2] or 0))


_DASHES = str.maketrans("−–‒", "---")


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _PLAIN_DECIMAL.fullmatch(cell) or written(cell))


def all_plain(cells: list[str]) -> bool:
    """A quick way past the usual column, which has nothing but the likes of -12.5."""
    return bool(_PLAIN_COLUMN.fullmatch("\n".join(cells)))


def looks_numeric(cells: Iterable[str]) -> bool:
    """Whether a column is meant to hold numbers, so that its other cells are faults rather than text."""
    balance, numbers = 0, 0
    for cell in filter(None, cells):
        if is_number(cell):
            balance, numbers = balance + 1, numbers + 1
        elif not _NUMBER_GONE_WRONG.fullmatch(cell[:LONGEST]):
            balance -= 1
        else:
            numbers += cell[0].isdigit()
    return numbers > 0 and balance >= 0


def readings(cell: str) -> set[str]:
    """The decimal marks under which a text cell with separators is a number."""
    if isinstance(cell, Native) or not ("," in cell or "." in cell) or not (number := written(cell)):
        return set()
    if "," not in number.digits and "." not in number.digits:
        return set()
    return {mark for mark, form in _FORMS.items() if form.fullmatch(number.digits)}


class NumberReader:
    """Reads cells in millionths, rounding what is finer. Raises ValueError with the cause."""

    def __init__(self, decimal: str) -> None:
        self.decimal = decimal
        self.rounded: list[str] = []

    def micro(self, cell: str) -> int:
        if _PLAIN.fullmatch(cell):
            return int(cell) * MICRO
        if self.decimal == "point" and (plain := _PLAIN_DECIMAL.fullmatch(cell)):
            return int(plain[1] + plain[2].ljust(DECIMALS, "0"))
        number = written(cell)
        if number is None:
            raise ValueError(f"'{cell[:LONGEST]}' is not a number")
        match = _FORMS["point" if isinstance(cell, Native) else self.decimal].fullmatch(number.digits)
        if match is None:
            raise ValueError(f"'{cell}' does not fit the decimal {self.decimal} that the rest of the table uses")
        whole, decimals = match[1].replace(",", "").replace(".", ""), match[2] or ""
        digits, shift = int(whole + decimals or 0), DECIMALS + number.exponent - len(decimals)
        if digits and Decimal(digits).adjusted() + shift > 15 + DECIMALS:
            raise ValueError(f"'{cell}' is too large; the limit is 10^15")
        if shift >= 0:
            return int(number.sign * digits * 10**shift)
        if digits % 10**-shift:
            self.rounded.append(cell)
        return number.sign * round(Fraction(digits, 10**-shift))

    def exact(self, cell: str) -> Exact:
        return simplest(Fraction(self.micro(cell), MICRO))
