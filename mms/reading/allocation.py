"""Reads who has which job today: a table of jobs and agents, a finished roster, or a log."""

from contextlib import suppress

import numpy as np

from mms.model.errors import Fault, InputError
from mms.model.instance import NOBODY, Instance, Ints
from mms.model.jobs import Job
from mms.model.numbers import listed
from mms.model.times import DAY
from mms.reading.cells.days import date_of
from mms.reading.grid import Source, load_bytes, open_grid
from mms.reading.layouts.dates_across import dates_across
from mms.reading.layouts.jobs_as_rows import jobs_as_rows
from mms.reading.layouts.opened import Opened
from mms.reading.options import ReadOptions
from mms.reading.questions import FinishedRosterError
from mms.reading.records import Faults, Table
from mms.reading.second.duties import Duty, duties_in
from mms.reading.second.matching import JobFinder, name_key
from mms.reading.table import table_in
from mms.reading.words import role_of, unguard

MOST_FAULTS = 200


def read_allocation(instance: Instance, source: Source) -> Ints:
    """Each job's owner. A job with a blank agent is left out. The header is optional if the columns are job, agent."""
    data = load_bytes(source)
    try:
        return _by_name(instance, data)
    except InputError:
        finder, duties = JobFinder(instance.jobs, instance.times), []
        with suppress(InputError):
            table = _roster_table(data, ReadOptions(), finder.days)
            duties = duties_in(table, list(instance.agents))
        if all(duty.slot.name in instance.job_positions for duty in duties) and (
            not duties or _lists_jobs(table.headers)
        ):
            raise
    return _by_slot(instance, table, duties, finder)


def read_past_work(
    instance: Instance, source: Source, options: ReadOptions | None = None
) -> tuple[list[Job], list[str]]:
    """The roster's duties as done jobs, and its names that match nobody in the instance."""
    finder = JobFinder(instance.jobs, instance.times)
    table = _roster_table(source, options or ReadOptions(), finder.days)
    duties = duties_in(table, list(instance.agents)) or duties_in(table, [])
    if not duties:
        raise InputError("No roster was found in this file. It needs days or jobs, and who had each.")
    owners = [_agent_called(duty.person, instance) for duty in duties]
    strangers = list(dict.fromkeys(duty.person for duty, owner in zip(duties, owners, strict=True) if owner is None))
    jobs = [
        _done(duty, instance.agents[owner], finder)
        for duty, owner in zip(duties, owners, strict=True)
        if owner is not None
    ]
    if not jobs:
        raise InputError(f"None of the roster's names ({listed(strangers)}) is in the table in use.")
    return jobs, strangers


def _roster_table(source: Source, options: ReadOptions, days: frozenset[int]) -> Table:
    opened = Opened(source, options, days)
    try:
        table_in(opened)
    except FinishedRosterError as error:
        if error.table is not None and error.table.blocks:
            return error.table
    except InputError:
        pass  # it is read as a roster below, which has other faults
    sheet = opened.sheet()
    return opened.completed(dates_across(sheet) or jobs_as_rows(sheet), sheet)


def _done(duty: Duty, agent: str, finder: JobFinder) -> Job:
    """In wall times. It takes the table's name for its shift, so that 'N' counts as the table's 'Night' does."""
    slot = duty.slot
    shift = finder.shift_called(slot.shift) or slot.shift
    if slot.day is None:
        return Job(slot.name, done_by=agent)
    name = f"{date_of(slot.day)} {shift}".strip()
    if slot.start is None or slot.end is None:
        return Job(name, done_by=agent, day=slot.day)
    return Job(name, duration=slot.end - slot.start, start=slot.day * DAY + slot.start, done_by=agent)


def _agent_called(name: str, instance: Instance) -> int | None:
    if name in instance.agents:
        return instance.agents.index(name)
    return next((index for index, agent in enumerate(instance.agents) if name_key(agent) == name_key(name)), None)


def _lists_jobs(cells: list[str]) -> bool:
    return {"job", "person"} <= {role_of(cell) for cell in cells[:50]}


def _by_name(instance: Instance, data: bytes) -> Ints:
    owners = np.full(len(instance.jobs), NOBODY)
    columns = 0, 1
    faults: list[Fault] = []
    for row in open_grid(data, ReadOptions(), []).rows:
        if owners.max() < 0 and _lists_jobs(row.cells):
            roles = [role_of(cell) for cell in row.cells]
            columns, faults = (roles.index("job"), roles.index("person")), []
            continue
        job, agent = (unguard(row.at(column)) for column in columns)
        owner = _agent_called(agent, instance) if agent else len(instance.agents)
        if job not in instance.job_positions:
            faults.append(Fault(f"there is no job called '{job}'", row.number, "job"))
        elif owners[instance.job_positions[job]] >= 0:
            faults.append(Fault(f"'{job}' is listed twice", row.number, "job"))
        else:
            owners[instance.job_positions[job]] = owner or 0
            if owner is None:
                faults.append(Fault(f"there is no agent called '{agent}'", row.number, "agent"))
        if len(faults) > MOST_FAULTS:
            raise InputError(faults)
    return _complete(instance, owners, faults)


def _by_slot(instance: Instance, table: Table, duties: list[Duty], finder: JobFinder) -> Ints:
    """A roster may also cover days that the table does not."""
    owners, faults = np.full(len(instance.jobs), NOBODY), Faults(table)
    for slot, person, row, column in duties:
        owner, jobs = _agent_called(person, instance), finder.find(slot)
        vacant = [job for job in jobs if owners[job] == NOBODY]
        if not jobs and finder.days and slot.day is not None and slot.day not in finder.days:
            continue
        if owner is None:
            faults.add(row, column, f"there is no agent called '{person}'")
        if not vacant:
            faults.add(
                row,
                column,
                f"'{slot.name}' has no place left for '{person}'" if jobs else f"there is no job called '{slot.name}'",
            )
        elif len({finder.slots[job][1:] for job in jobs}) > 1 and slot.name not in instance.job_positions:
            faults.add(
                row,
                column,
                f"'{slot.name}' could be {listed([instance.job_names[job] for job in jobs])}. Name the shift",
            )
        else:
            owners[vacant[0]] = owner or 0
    optional = (instance.columns.penalty >= 0) & (owners == NOBODY)
    return _complete(instance, np.where(optional, len(instance.agents), owners), faults)


def _complete(instance: Instance, owners: Ints, faults: list[Fault]) -> Ints:
    """Past work needs no row."""
    owners = np.where(owners == NOBODY, instance.columns.done_by, owners)
    if missing := [instance.job_names[job] for job in np.flatnonzero(owners < 0)]:
        faults.append(Fault(f"No row says who has {listed(missing)}."))
    if faults:
        raise InputError(faults)
    return owners
