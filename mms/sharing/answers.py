"""From what someone sent on their page to the entries that are kept, and from those to their values."""

import re
from collections.abc import Mapping
from fractions import Fraction

from mms.model.errors import InputError
from mms.model.numbers import exact_text, listed
from mms.plans.forms.roster import MARKS
from mms.sharing.questions import CHORES, MIXED, Question

LARGEST_NUMBER = 10**9
DECIMALS = 2
# Three digits after a mark are thousands in one country and decimals in another, so they are asked about.
_NUMBER = re.compile(r"-?(\d{1,15}([.,]\d{0,2})?|[.,]\d{1,2})", re.ASCII)


def day_entries(marks: Mapping[str, str]) -> dict[str, str]:
    """`marks` are those that the person changed, by date. An empty one clears the day."""
    if wrong := [day for day, mark in marks.items() if mark and mark not in MARKS]:
        raise InputError(f"The choice for {wrong[0]} is none of those on the page.")
    return dict(marks)


def value_entries(question: Question, typed: Mapping[str, str]) -> dict[str, str]:
    """Every thing needs a number: to take a blank for 0 would hand someone all the chores that they skipped."""
    if blank := [thing for thing in question.cells if not typed[thing].strip()]:
        raise InputError(f"There is no number for {listed(blank)}. Type 0 for something that does not matter to you.")
    numbers = {thing: _number(question, thing, typed[thing]) for thing in question.cells}
    if question.points and not any(numbers.values()):
        raise InputError("Every number is 0. If all are alike to you, give each the same number, such as 1.")
    return {thing: exact_text(number) for thing, number in numbers.items()}


def _number(question: Question, thing: str, text: str) -> Fraction:
    text = "".join(text.split()).replace("−", "-")
    if not _NUMBER.fullmatch(text):
        raise InputError(
            f"{thing}: '{text[:20]}' is not clear. Write a plain number such as 1500 or 12.50, with no mark for "
            "thousands and no currency."
        )
    number = Fraction(text.replace(",", "."))
    if number < 0 and question.topic != MIXED:
        raise InputError(f"{thing}: the number cannot be below 0.")
    if abs(number) > LARGEST_NUMBER:
        raise InputError(f"{thing}: the number can be at most {LARGEST_NUMBER:,}.")
    return number


def counted_as(question: Question, entries: Mapping[str, str]) -> dict[str, Fraction]:
    """Scaled to the question's points. Each is rounded by itself, so that equal numbers stay equal."""
    numbers = {thing: Fraction(entry) for thing, entry in entries.items()}
    if not (question.points and (total := sum(map(abs, numbers.values())))):
        return numbers
    return {thing: round(number * question.points / total, DECIMALS) for thing, number in numbers.items()}


def values_in(question: Question, entries: Mapping[str, str]) -> dict[str, Fraction]:
    """As the table holds them."""
    sign = -1 if question.topic == CHORES else 1
    return {thing: sign * number for thing, number in counted_as(question, entries).items()}
