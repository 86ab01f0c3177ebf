"""The choices that settle how a file is read. Each is a keyword of `mms.read`, a flag and a control in the page."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

from mms.model.errors import InputError
from mms.model.numbers import exact, listed
from mms.model.size_limits import MAX_AGENTS
from mms.model.zones import checked_zone
from mms.reading.cells.marks import BURDEN, Sense
from mms.reading.ranges import areas, ranges_text
from mms.reading.words import mark_key, tidy

ROLES = (
    "agent", "job", "group", "duration", "deadline", "start", "end", "date", "penalty", "pinned", "excluded",
    "people", "unavailable", "kind", "rest", "done_by", "place_of", "together", "count", "value", "person", "name",
    "ignore",
)  # fmt: skip
CHOICES = {
    "shape": ("jobs", "agents", "long"),
    "decimal": ("point", "comma"),
    "dates": ("dmy", "mdy"),
    "totals": ("drop", "keep"),
    "hidden": ("skip", "keep"),
    "cells": ("marks", "lists", "absences"),
    "gaps": ("fill", "weekdays", "keep"),
    "clock": ("12", "24"),
}
POINTERS = ("people_at", "jobs_at", "marks_at", "ignore")
FILE_OPTIONS = ("sheet", "encoding", "delimiter", *CHOICES, *POINTERS)
UNAVAILABLE = "unavailable"


@dataclass(frozen=True)
class ReadOptions:
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    header_row: int | None = None
    shape: str | None = None
    totals: str | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    agents: int | None = None
    day_start: str | None = None
    costs: bool = False
    blanks_as_zero: bool = False
    hidden: str | None = None
    marks: Mapping[str, Any] = field(default_factory=dict)  # afterwards by `mark_key`, to a fraction or UNAVAILABLE
    availability: Any = None  # a second sheet, from any source that `mms.read` takes
    availability_options: Mapping[str, Any] = field(default_factory=dict)  # FILE_OPTIONS for that sheet
    zone: str | None = None
    people_at: str | None = None  # this and the next three are ranges of cells
    jobs_at: str | None = None
    marks_at: str | None = None
    ignore: str | None = None
    cells: str | None = None
    gaps: str | None = None
    clock: str | None = None
    names: Sequence[str] = ()  # of the people, for a sheet without any. They set `agents` too
    needed: int | None = None  # people for each job

    burdens: ClassVar[dict[Sense, Fraction]] = BURDEN
    days_apart: ClassVar[bool] = False  # a second sheet's whole days come as `Reading.days`, and not in the table

    @property
    def is_pointed(self) -> bool:
        return bool(self.people_at or self.jobs_at)

    @property
    def says_what_it_is(self) -> bool:
        """The user has said how to read the sheet, so it is no finished roster."""
        said = (self.marks, self.roles, self.shape, self.agents, self.is_pointed, self.cells)
        return any(said) or self.availability is not None

    @property
    def agent_names(self) -> list[str]:
        """For a sheet that names nobody."""
        return list(self.names) or [f"Agent {number}" for number in range(1, (self.agents or 0) + 1)]

    def __post_init__(self) -> None:
        self._check_pointing()
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"'{name}' must be one of {listed(list(choices))}.")
        for column, role in self.roles.items():
            if role not in ROLES:
                raise InputError(f"Column '{column}' cannot have the role '{role}'. The roles are {', '.join(ROLES)}.")
        if self.agents is not None and not (isinstance(self.agents, int) and 1 <= self.agents <= MAX_AGENTS):
            raise InputError(f"The number of agents must be between 1 and {MAX_AGENTS}.")
        if self.delimiter not in (None, "tab") and (len(self.delimiter or "") != 1 or self.delimiter in ' "\r\n'):
            raise InputError("The delimiter must be one character, such as , or ; or the word tab.")
        if self.zone is not None:
            object.__setattr__(self, "zone", checked_zone(self.zone))
        object.__setattr__(self, "marks", _checked_marks(self.marks))
        if unknown := [name for name in self.availability_options if name not in FILE_OPTIONS]:
            raise InputError(f"The availability sheet has no option '{unknown[0]}'. It has {', '.join(FILE_OPTIONS)}.")

    def _check_pointing(self) -> None:
        for name in POINTERS:
            given = getattr(self, name)
            text = ",".join(map(str, given)) if isinstance(given, list | tuple) else str(given or "")
            object.__setattr__(self, name, ranges_text(areas(text)) or None)
        object.__setattr__(self, "clock", self.clock and str(self.clock))
        object.__setattr__(self, "names", _checked_names(self.names))
        if self.names:
            object.__setattr__(self, "agents", len(self.names))
        if self.needed is not None and not (isinstance(self.needed, int) and 1 <= self.needed <= MAX_AGENTS):
            raise InputError(f"The number of people that a job needs must be between 1 and {MAX_AGENTS}.")


def _checked_names(given: Any) -> tuple[str, ...]:
    """A text has one on each line, or else commas between them."""
    if isinstance(given, str):
        given = given.splitlines() if "\n" in given.strip() else given.split(",")
    if not isinstance(given or (), Iterable):
        raise InputError('Give the names as a list, such as ["Ann", "Bo"].')
    names = tuple(filter(None, (tidy(str(name)) for name in given or ())))
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"'{twice[0]}' is among the names twice.")
    return names


def _checked_marks(marks: Any) -> dict[str, Any]:
    if not isinstance(marks or {}, Mapping):
        raise InputError('Give the marks as a mapping, such as {"x": "unavailable", "": -1}.')
    checked: dict[str, Any] = {}
    for word, meaning in (marks or {}).items():
        away = isinstance(meaning, str) and mark_key(meaning) == UNAVAILABLE
        what = f"The meaning of '{word}', unless it is '{UNAVAILABLE}',"
        checked[mark_key(str(word))] = UNAVAILABLE if away else exact(meaning, what)
    return checked
