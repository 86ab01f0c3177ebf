"""What a sheet says, cell by cell: who, about which job, and with which mark."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from mms.model.errors import Fault
from mms.reading.cells.marks import Sense
from mms.reading.pointing.view import View
from mms.reading.records import Block

LISTED = "listed"
NEXT_DAY = "(after midnight)"  # among the cells that name a job
_BETWEEN_NAMES = re.compile(r"[|,;/&+\n]| and ")


class Entry(NamedTuple):
    person: str
    job: tuple[str, ...]  # the cells that name it, the most general first
    mark: str
    line: int
    place: int
    until: str = ""  # the last day, if the job is the first of a span


@dataclass
class Found:
    view: View
    people: dict[str, int] = field(default_factory=dict)  # each with their first line
    entries: list[Entry] = field(default_factory=list)
    details: list[Entry] = field(default_factory=list)  # of jobs, with a heading such as 'Needed' for the person
    limits: dict[str, dict[str, str]] = field(default_factory=dict)  # by heading and person
    skills: dict[str, frozenset[str]] = field(default_factory=dict)
    senses: dict[str, Sense | None] = field(default_factory=dict)
    blocks: list[Block] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)
    unclear: list[str] = field(default_factory=list)  # as in `Table`
    heading: str = ""  # the words around the marks, which may say whether they mean can or cannot
    only_lists: bool = False  # as in `Table`
    is_form: bool = False
    is_grid: bool = False  # so two cells about one person and job are two people with one name, or a slip
    names_jobs: bool = False  # whatever they look like, its jobs are no days and its marks no lists

    @property
    def first_row(self) -> int:
        return next(row for row in self.view.row_numbers if any(row in block.rows for block in self.blocks))


def names_by_cell(cells: Iterable[str]) -> dict[str, list[str]]:
    """'Ann, Bo' is two people if they also appear with others, and 'Vane, Orla' is one."""
    pieces = {cell: [name.strip() for name in _BETWEEN_NAMES.split(cell) if name.strip()] for cell in cells if cell}
    seen = Counter(name for names in pieces.values() for name in set(names))
    are_lists = 2 * sum(count > 1 for count in seen.values()) >= len(seen)
    return pieces if are_lists else {cell: [cell] for cell in pieces}
