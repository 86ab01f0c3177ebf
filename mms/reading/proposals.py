"""The readings that layouts propose for a sheet, each with what the check has against it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from mms.model.errors import InputError
from mms.reading.checks import cells, days, odd_people, people
from mms.reading.checks.doubts import Checked, Doubt
from mms.reading.columns.role_faults import has_agents
from mms.reading.columns.roles import assign_roles
from mms.reading.layouts.agents_as_rows import agents_as_rows
from mms.reading.layouts.answers_as_rows import answers_as_rows
from mms.reading.layouts.bare_list import bare_list
from mms.reading.layouts.bids import bids
from mms.reading.layouts.dates_across import dates_across
from mms.reading.layouts.day_lists import day_lists
from mms.reading.layouts.form_grid import form_grid
from mms.reading.layouts.jobs_as_rows import jobs_as_rows
from mms.reading.layouts.long import long
from mms.reading.layouts.opened import Opened
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.options import POINTERS
from mms.reading.pointing.pointed import pointed
from mms.reading.pointing.tabulating import SHIFTS_OR_ROSTER
from mms.reading.pointing.view import View
from mms.reading.records import Table
from mms.reading.search.candidate import Pointing
from mms.reading.search.ranking import search

Layout = Callable[[Sheet], Table | None]
# Each with the evidence on which it proposes a reading.
LAYOUTS: dict[Layout, str] = {
    bare_list: "a bare list",
    bids: "a bid in each row",
    dates_across: "days across the top",
    answers_as_rows: "an answer in each row",
    day_lists: "days listed beside names",
    form_grid: "answers beside names",
    long: "a value in each row",
    agents_as_rows: "a row for each person",
}
CHECKS = (*people.CHECKS, *odd_people.CHECKS, *days.CHECKS, *cells.CHECKS)
MOST_SEARCHED = 200_000  # cells


@dataclass
class Proposal:
    evidence: str
    table: Table | None = None
    error: InputError | None = None  # if the layout knew the sheet, but could make no table of it
    doubts: list[Doubt] = field(default_factory=list)
    pointing: Pointing | None = None

    @property
    def stands(self) -> bool:
        return (
            self.table is not None and has_agents(self.table) and not any(doubt.of_the_whole for doubt in self.doubts)
        )

    @property
    def has_odd_parts(self) -> bool:
        """The check would offer to leave out some of its rows or columns."""
        own = self.table.doubts if self.table else []
        remedies = (remedy for doubt in self.doubts if doubt.fault not in own for remedy in doubt.fault.remedies)
        return SHIFTS_OR_ROSTER not in own and any(remedy.options.keys() & {"roles", "ignore"} for remedy in remedies)

    @property
    def people(self) -> list[str]:
        if (table := self.table) is None:
            return []
        return [table.labels[column] for column in table.columns("agent")] or list(dict.fromkeys(table.cells("person")))


def _proposed(opened: Opened, sheet: Sheet, layout: Layout, evidence: str) -> Proposal | None:
    try:
        if (table := layout(sheet)) is None:
            return None
        table = opened.completed(table, sheet)
        assign_roles(table, opened.options, {cell for row in opened.head[:WIDE] for cell in row.cells[:WIDE]})
    except InputError as error:
        return Proposal(evidence, error=error)
    checked = Checked(table, opened.head, opened.options, opened.days is not None)
    doubts = [] if opened.grid.agents else [doubt for check in CHECKS for doubt in check(checked)]
    return Proposal(evidence, table, doubts=[*doubts, *map(Doubt, table.doubts)])


def known_layouts(opened: Opened) -> list[Proposal]:
    """A sheet that none of them knows is a plain table."""
    proposals, sheet = [], opened.sheet()
    for layout, evidence in () if opened.grid.agents else LAYOUTS.items():
        if proposal := _proposed(opened, sheet, layout, evidence):
            proposals.append(proposal)
            sheet = opened.sheet()
    return proposals or list(filter(None, [_proposed(opened, sheet, jobs_as_rows, "a row for each job")]))


def _view(opened: Opened, most_cells: int | None = None) -> View | None:
    sheet, rows, cells_seen = opened.sheet(), [], 0
    for row in chain(sheet.head, sheet.grid.rows):
        rows.append(row)
        cells_seen += len(row.cells)
        if most_cells is not None and cells_seen > most_cells:
            return None
    return View.of(rows)


def _at(opened: Opened, view: View, ranges: dict[str, Any]) -> Proposal:
    proposal = _proposed(
        opened, opened.sheet(), lambda sheet: pointed(view, sheet, replace(opened.options, **ranges)), ""
    )
    assert proposal is not None
    return proposal


def searched(opened: Opened) -> list[Proposal]:
    """For a sheet whose known layouts are in doubt. It keeps what the user has pointed at."""
    if (view := _view(opened, MOST_SEARCHED)) is None:
        return []
    given = {name: cells for name in POINTERS if (cells := getattr(opened.options, name))}
    return [replace(_at(opened, view, pointing.options | given), pointing=pointing) for pointing in search(view)]


def as_pointed(opened: Opened) -> Proposal:
    view = _view(opened)
    assert view is not None
    return _at(opened, view, {})
