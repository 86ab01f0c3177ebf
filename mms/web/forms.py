"""A person's form: its fields, and the entries in what comes back."""

import hashlib
from collections.abc import Mapping
from typing import NamedTuple

from mms.model.errors import InputError
from mms.model.numbers import amount_text
from mms.model.times import day_text
from mms.plans.days import weekday_of
from mms.sharing.answers import counted_as, day_entries, value_entries
from mms.sharing.questions import DAYS, Question, day_in
from mms.store.members import Member

CHANGED = "The organiser has changed the list meanwhile. Check it below, and send it again."


class Field(NamedTuple):
    name: str
    label: str
    entry: str
    note: str = ""  # what a number counts as
    day: int = 0

    @property
    def weekday(self) -> int:
        return weekday_of(self.day)


def fields(question: Question, member: Member, sent: Mapping[str, str]) -> list[Field]:
    """What was `sent` and refused stays filled in."""
    said = member.entries(question.subject)
    if question.topic == DAYS:
        shown = (member.marks or {}) | said
        entries = shown | _changed_marks(sent)
        return [
            Field(f"{cell} {shown.get(cell, '')}", day_text(day), entries.get(cell, ""), day=day)
            for cell, day in zip(question.cells, map(day_in, question.cells), strict=True)
        ]
    is_scaled = question.points and not sent and said.keys() >= set(question.cells)
    points = counted_as(question, {thing: said[thing] for thing in question.cells}) if is_scaled else {}
    return [
        Field(name, thing, sent.get(name, said.get(thing, "")), amount_text(points[thing]) if points else "")
        for name, thing in _things_by_field(question).items()
    ]


def entries_in(question: Question, sent: Mapping[str, str]) -> dict[str, str]:
    if question.topic == DAYS:
        if {name.partition(" ")[0] for name in sent} != set(question.cells):
            raise InputError(CHANGED)
        return day_entries(_changed_marks(sent))
    things = _things_by_field(question)
    if sent.keys() != things.keys():
        raise InputError(CHANGED)
    return value_entries(question, {thing: sent[name] for name, thing in things.items()})


def _changed_marks(sent: Mapping[str, str]) -> dict[str, str]:
    """A day's field is named for the mark that it showed. So a page that was long open takes back nothing newer."""
    named = ((*name.partition(" "), mark) for name, mark in sent.items())
    return {cell: mark for cell, _, shown, mark in named if mark != shown}


def _things_by_field(question: Question) -> dict[str, str]:
    """Short names of equal length, which a number meant for another thing or subject does not fit."""
    return {
        hashlib.sha256(ascii([question.subject, thing]).encode()).hexdigest()[:16]: thing for thing in question.cells
    }
