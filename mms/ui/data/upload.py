"""A file that the user brought, kept with its reading options so that a failed reading can be retried or repaired."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.plans.plan import Plan
from mms.reading.columns.role_faults import has_agents
from mms.reading.files.rows import Row
from mms.reading.grid import first_rows
from mms.reading.layouts.day_lists import NO_JOBS
from mms.reading.next_sheet import Memory, recalled
from mms.reading.options import ReadOptions
from mms.reading.parts.meanings import Mark
from mms.reading.questions import FinishedRosterError, UnsureError
from mms.reading.reader import Reading, read_table
from mms.reading.records import Table
from mms.reading.second.availability import marks_found
from mms.reading.table import find_table
from mms.reading.to_plan import PlanOptions, planned

_FILE = {"sheet", "encoding", "delimiter", "hidden"}
_LAYOUT = ("sheet", "encoding", "delimiter", "header_row", "shape", "people_at", "jobs_at")
_ADDED_TO = ("roles", "marks", "availability_options")


def _moves_written_times(plain: Instance, zoned: Instance) -> bool:
    """An end on its start's offset may have come from a duration, so it says nothing against the zone."""
    return any(
        own.start_offset != there.start_offset or own.end_offset not in (own.start_offset, there.end_offset)
        for own, there in zip(plain.jobs, zoned.jobs, strict=True)
        if own.offsets
    )


@dataclass
class Upload:
    name: str
    data: bytes
    options: ReadOptions = field(default_factory=PlanOptions)
    table: Table | None = None
    sheets: list[str] = field(default_factory=list)
    error: InputError | None = None
    attempts: int = 0
    marks: dict[str, Mark] = field(default_factory=dict)
    is_roster: bool = False  # a finished one, which gives no table
    availability_name: str = ""
    last_read: Instance | None = None
    onto: Plan | None = None  # if the data is no file but this plan's table, to add a sheet of who is available to
    proposed_zone: str | None = None  # the browser's, until the user chooses
    rows: list[Row] = field(default_factory=list)  # the sheet's first, to draw
    is_recalled: bool = False  # the options began as the answers for an earlier sheet

    def read(self, **changes: Any) -> Reading | None:
        """Try again with these options changed. Roles and marks add to earlier ones, unless the columns may change."""
        self.attempts += 1
        self.table = self.error = None
        self.marks, self.is_roster = {}, False
        if any(changes.get(name, getattr(self.options, name)) != getattr(self.options, name) for name in _LAYOUT):
            self.options = replace(self.options, roles={})
        changes |= {name: {**getattr(self.options, name), **changes.get(name, {})} for name in _ADDED_TO}
        try:
            self.options = replace(self.options, **changes)
            if not self.rows or changes.keys() & _FILE:
                self.rows = first_rows(self.data, self.options)
            self.table = find_table(self.data, self.options)
            self.sheets, self.marks = self.table.sheets, marks_found(self.table, self.options)
            reading = planned(self._read_table(self.table), self.name, has_agents(self.table), self.onto)
        except InputError as error:
            self.error = error
            self.is_roster = isinstance(error, FinishedRosterError)
            self.table = error.table or self.table if isinstance(error, UnsureError) else self.table
            return None
        self.last_read = reading.instance
        return reading

    def _read_table(self, table: Table) -> Reading:
        """A proposed zone is taken only if every time stays as the file writes it."""
        read = partial(read_table, table, rest_is_set=True)
        if self.proposed_zone is not None and "start" in table.roles:
            with suppress(InputError):
                zoned = read(replace(self.options, zone=self.proposed_zone))
                has_offsets = any(job.offsets and job.offsets.written for job in zoned.instance.jobs)
                if not (has_offsets and _moves_written_times(read(self.options).instance, zoned.instance)):
                    return zoned
        return read(self.options)

    def recall(self, memories: list[Memory]) -> None:
        """Begin with the answers for the latest sheet that was laid out like this one."""
        for memory in memories:
            given = {name: memory["answers"][name] for name in _FILE & memory["answers"].keys()}
            for opening in (given, given | {"sheet": None}):  # next month's tab may have another name
                rows = first_rows(self.data, ReadOptions(**opening))
                if rows and (answers := recalled(memory, rows)) is not None:
                    self.options, self.is_recalled = replace(self.options, **answers | opening), True
                    return

    @property
    def is_a_question(self) -> bool:
        """Nothing is wrong with the sheet, as far as is known."""
        return isinstance(self.error, UnsureError) or (self.table is None and bool(self.error and self.error.remedies))

    @property
    def lacks_people(self) -> bool:
        if self.error is None or self.table is None or self.is_a_question or self.options.availability is not None:
            return False
        return "job" in self.table.roles and not has_agents(self.table)

    @property
    def lacks_jobs(self) -> bool:
        """It only says who is away."""
        return self.error is not None and NO_JOBS in self.error.faults

    @property
    def only_asks_about_marks(self) -> bool:
        if self.error is None or all(mark.meaning is not None for mark in self.marks.values()):
            return False
        return all(any("marks" in remedy.options for remedy in fault.remedies) for fault in self.error.faults)
