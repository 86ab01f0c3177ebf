"""What the store knows of a person who has links."""

import json
from collections.abc import Container
from typing import NamedTuple

COLUMNS = "id, names, marks, said, answers, has_answered"


class Member(NamedTuple):
    id: int
    names: tuple[str, ...]  # all that they have had, the latest last. No two members of a team ever share one
    marks: dict[str, str] | None  # their leave and wishes by date, when they were asked. None if they have left
    said: dict[str, dict[str, tuple[str, int]]]  # by subject and cell: the last entry, and which answer had it
    answers: int  # how many they have sent
    has_answered: bool  # the present question

    @property
    def name(self) -> str:
        return self.names[-1]

    def name_among(self, people: Container[str]) -> str | None:
        """An earlier version, or Undo, brings an earlier name back."""
        return next((name for name in reversed(self.names) if name in people), None)

    def entries(self, subject: str, after: int = 0) -> dict[str, str]:
        """By cell, from the answers after so many."""
        return {cell: entry for cell, (entry, number) in self.said.get(subject, {}).items() if number > after}


def member_in(row: tuple[int, str, str | None, str, int, int]) -> Member:
    number, names, marks, said, answers, has_answered = row
    asked = None if marks is None else json.loads(marks)
    return Member(number, tuple(json.loads(names)), asked, json.loads(said), answers, bool(has_answered))
