"""A second sheet that says who can work when: a grid, a poll, a form's answers or a list of leave."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from statistics import median_low
from typing import NamedTuple

from mms.model.errors import Fault, InputError, Remedy
from mms.model.numbers import listed
from mms.plans.plan import Person
from mms.reading.cells.marks import sense_of
from mms.reading.columns.role_faults import has_agents
from mms.reading.options import FILE_OPTIONS, ReadOptions
from mms.reading.parts.contents import Contents, read_contents
from mms.reading.parts.limit_rows import Stated
from mms.reading.parts.meanings import Mark, Meanings
from mms.reading.parts.values import ONE_CHORE, Value
from mms.reading.records import Table
from mms.reading.second.matching import JobFinder, Slot, name_key, slot_of
from mms.reading.second.whole_days import take_out_days
from mms.reading.table import find_table

SOURCE = "Availability sheet"


class Answers(NamedTuple):
    agents: list[str]
    rows: list[list[Value]]  # for each of those agents and each of the first table's jobs
    in_words: bool
    limits: list[Stated]
    days: list[Person]


def sheet_options(options: ReadOptions) -> ReadOptions:
    """The sheets share their marks. Each file has its own encoding, separator and so on."""
    shared = type(options)(marks=options.marks, costs=options.costs, dates=options.dates, zone=options.zone)
    return replace(shared, **options.availability_options)


def availability_table(options: ReadOptions, days: frozenset[int]) -> Table:
    return find_table(options.availability, sheet_options(options), days)


def marks_found(table: Table, options: ReadOptions) -> dict[str, Mark]:
    """The words of both sheets, as far as they can be read. Beside numbers, blanks and slips are faults instead."""
    found = [Meanings(table, options)]
    if options.availability is not None:
        with suppress(InputError):
            first = read_contents(table, options)
            second = availability_table(options, JobFinder(first.jobs, first.style).days)
            found.append(Meanings(second, sheet_options(options)))
    return {
        key: mark
        for meanings in found
        for key, mark in meanings.marks.items()
        if not meanings.has_numbers or mark.meaning is not None or sense_of(key)
    }


def read_availability(first: Contents, agents: list[str], options: ReadOptions) -> Answers:
    """The answers of these agents, or of all who answered if there are none yet."""
    finder, notices = JobFinder(first.jobs, first.style), first.table.notices
    with _named_as_the_source():
        table = availability_table(options, finder.days)
        if not has_agents(table):
            raise InputError(
                "no people were found. Give each a column or a row, or put a column 'Name' beside the days."
            )
        sheet = read_contents(table, sheet_options(options))
        sheet.faults.check()
        names = _matched(sheet.values.agents, agents, notices)
        days = take_out_days(sheet, names, sheet_options(options)) if options.days_apart and finder.days else []
        rows = _by_job(sheet, finder, notices)
    notices += [f"{SOURCE}: {notice}" for notice in sheet.table.notices]
    kept = [index for index, name in enumerate(sheet.values.agents) if name in names]
    return Answers(
        [names[sheet.values.agents[index]] for index in kept],
        [rows[index] for index in kept],
        sheet.in_words,
        [limit._replace(agent=names[limit.agent]) for limit in sheet.limits if limit.agent in names],
        days,
    )


@contextmanager
def _named_as_the_source() -> Iterator[None]:
    """So that nobody looks for the fault in the first file, and no remedy is applied to that one."""

    def moved(remedy: Remedy) -> Remedy:
        return remedy if "marks" in remedy.options else Remedy(remedy.label, {"availability_options": remedy.options})

    def own(fault: Fault) -> Fault:
        usable = (remedy for remedy in fault.remedies if set(remedy.options) <= {"marks", *FILE_OPTIONS})
        return replace(fault, cause=f"in the availability sheet: {fault.cause}", remedies=tuple(map(moved, usable)))

    try:
        yield
    except InputError as error:
        raise InputError([own(fault) for fault in error.faults]) from None


def _matched(people: list[str], agents: list[str], notices: list[str]) -> dict[str, str]:
    """Each name in the sheet that is an agent's, with the table's spelling."""
    spellings = {name_key(agent): agent for agent in agents or people}
    names = {
        name: name if name in agents else spellings[name_key(name)] for name in people if name_key(name) in spellings
    }
    if not names:
        raise InputError(f"none of its names ({listed(people)}) is in the table, which has {listed(agents)}.")
    if twice := [name for name in names if list(names.values()).count(names[name]) > 1]:
        raise InputError(f"{listed([repr(name) for name in twice])} seem to be one person. Keep one of them.")
    if strangers := [name for name in people if name not in names]:
        notices.append(f"These names in the availability sheet match nobody in the table: {listed(strangers, 200)}.")
    if silent := [agent for agent in agents if agent not in names.values()]:
        notices.append(f"The availability sheet says nothing of {listed(silent, 200)}, who can take any job.")
    return names


def _by_job(sheet: Contents, finder: JobFinder, notices: list[str]) -> list[list[Value]]:
    """Where several entries cover a job, the least welcome one counts."""
    table = sheet.table
    entries: list[list[int]] = [[] for _ in finder.slots]
    unused = []
    for entry, job in enumerate(sheet.jobs):
        slot = slot_of(job, sheet.style)
        found = finder.find(slot)
        for index in found:
            entries[index].append(entry)
        unused += [] if found else [slot]
    _report_gaps(table, finder, entries, unused, notices)
    usual = sheet.unlisted if table.only_lists else _usual(sheet)
    rows = []
    for column, values in enumerate(sheet.values.rows, 1):
        stated = [not table.only_lists or bool(record.cells[column]) for record in table.records]
        answers = ([values[entry] for entry in own if stated[entry]] or [usual] for own in entries)
        rows.append([None if None in own else min(value or 0 for value in own) for own in answers])
    return rows


def _usual(sheet: Contents) -> int:
    return median_low([value for row in sheet.values.rows for value in row if value is not None] or [ONE_CHORE])


def _report_gaps(
    table: Table, finder: JobFinder, entries: list[list[int]], unused: list[Slot], notices: list[str]
) -> None:
    names = [f"'{slot.name[:60]}'" for slot in unused]
    only_other_days = table.only_lists and bool(finder.days) and all(slot.day is not None for slot in unused)
    if unused and not any(entries) and not only_other_days:
        jobs = listed([f"'{slot.name}'" for slot in finder.slots], 3)
        raise InputError(f"none of its days or jobs ({listed(names, 3)}) is in the table, which has {jobs}.")
    if unused:
        notices.append(f"These entries in the availability sheet match no job: {listed(names, 12)}.")
    if not table.only_lists and (
        open_jobs := [slot.name for slot, own in zip(finder.slots, entries, strict=True) if not own]
    ):
        notices.append(f"The availability sheet does not cover {listed(open_jobs)}, so everyone can take them.")
