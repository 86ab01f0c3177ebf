"""From a table's cells to an instance, with every fault reported at once."""

import math
import os
import warnings
from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import chain
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from mms.model.errors import InputError, InputWarning
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.plans.file.reading import is_plan, read_plan
from mms.plans.plan import ANYONE, Person
from mms.reading.cells.numbers import MICRO
from mms.reading.files.encoding import decode
from mms.reading.files.objects import is_frame
from mms.reading.grid import TableSource, load_bytes
from mms.reading.options import ReadOptions
from mms.reading.parts.contents import Contents, read_contents
from mms.reading.parts.limit_rows import limits_of, with_weekends
from mms.reading.parts.remarks import overlap_across_groups, remarks
from mms.reading.parts.values import ONE_CHORE, Value, Values, as_weights, filled_in, weighted
from mms.reading.questions import UnsureError, finished_roster
from mms.reading.records import Table
from mms.reading.second.availability import Answers, read_availability
from mms.reading.second.duties import is_finished_roster
from mms.reading.table import find_table
from mms.reading.words import folded


class Reading(NamedTuple):
    instance: Instance
    notices: list[str]
    people: Sequence[Person] = ()  # their skills, and a second sheet's leave and wishes if the options keep them apart


def read(source: TableSource, **options: Any) -> Instance:
    """Read a table or a plan from a path, bytes or an open file, or a DataFrame or {agent: {job: value}}.

    Raises InputError, which names row, column and cause. What was guessed or skipped comes as an InputWarning.
    The options are the fields of `ReadOptions`.
    """
    settings, name = ReadOptions(**options), ""
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        file: Any = source
        name = os.fspath(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", ""))
        source = source if is_frame(source) else load_bytes(file)
    if isinstance(source, bytes) and is_plan(source, name):
        reading = read_plan_file(source, name, settings)
    else:
        try:
            reading = read_table(find_table(source, settings), settings)
        except UnsureError as error:
            raise InputError(error.faults) from None
    for notice in reading.notices:
        warnings.warn(notice, InputWarning, stacklevel=2)
    return reading.instance


def read_plan_file(data: bytes, file_name: str, options: ReadOptions) -> Reading:
    usual = ReadOptions(encoding=options.encoding, zone=options.zone)
    given = (field.name for field in fields(options) if getattr(options, field.name) is not None)
    if unused := [name for name in given if name == "availability" or getattr(options, name) != getattr(usual, name)]:
        raise InputError(f"The option '{unused[0]}' is for tables. A plan takes only 'zone' and 'encoding'.")
    notices: list[str] = []
    content = decode(data, options.encoding, notices)
    return Reading(read_plan(content, PurePath(file_name).stem, notices, options.zone), notices)


def read_table(table: Table, options: ReadOptions, rest_is_set: bool = False) -> Reading:
    """`rest_is_set`: the caller will set a rest, so dated jobs cannot overlap whatever their groups."""
    try:
        instance, notices, people = _reading(read_contents(table, options), options)
    except InputError:
        if options.says_what_it_is or table.blocks or not is_finished_roster(table):
            raise
        raise finished_roster(table) from None
    notices += [] if rest_is_set else overlap_across_groups(instance)
    skilled = (Person(name, skills=own - {ANYONE}) for name, own in table.skills.items() if name in instance.agents)
    return Reading(instance, list(dict.fromkeys(notices)), [*people, *skilled])


def _reading(contents: Contents, options: ReadOptions) -> Reading:
    agents = contents.values.agents
    if options.agents and contents.table.shape != "long":
        agents = options.agent_names
    answers = None
    if options.availability is not None:
        contents.faults.check()
        answers = read_availability(contents, agents, options)
        agents = agents or answers.agents
    rows = _values(contents, agents, answers, bool(options.names))
    jobs = _with_absences(contents.jobs, Values(agents, rows), answers)
    stated = contents.limits + (answers.limits if answers else [])
    copies = contents.job_reader.copies(with_weekends(jobs, stated, contents.style), agents)
    contents.faults.check()

    jobs = list(chain(*copies))
    matrix, scale = _matrix(filled_in(rows), len(agents), list(map(len, copies)))
    limits = tuple(limits_of(stated, jobs, agents, contents.style))
    instance = Instance(tuple(agents), tuple(jobs), matrix, scale, times=contents.style, limits=limits)
    notices = [*contents.table.notices, *remarks(contents.table, instance, options.costs)]
    return Reading(instance, notices, answers.days if answers else ())


def _values(contents: Contents, agents: list[str], answers: Answers | None, are_named: bool) -> list[list[Value]]:
    """A row for each agent, or a single one for all. The agents' own numbers come before a second sheet's."""
    table, rows = contents.table, contents.values.rows
    if contents.values.agents:
        return rows
    if answers is not None and not rows and not answers.in_words:
        common = None
    elif rows:
        common = filled_in(rows)[0]
        is_burden = "value" in table.roles and (answers or are_named or "difficulty" in map(folded, table.headers))
        common = as_weights(table, common) if is_burden else common
    elif any(job.duration for job in contents.jobs):
        table.notices.append("There are no values, so each job counts as a cost equal to its duration.")
        common = [-round(job.duration * MICRO) for job in contents.jobs]
    else:
        table.notices.append("There are no values, so every job counts as one chore.")
        common = [ONE_CHORE] * len(contents.jobs)
    if answers is None:
        return [list(common or [])]
    own = dict(zip(answers.agents, answers.rows, strict=True))
    marks: list[list[Value]] = [own.get(agent, [ONE_CHORE] * len(contents.jobs)) for agent in agents]
    return marks if common is None else [list(map(weighted, common, row)) for row in marks]


def _with_absences(jobs: list[Job], values: Values, answers: Answers | None) -> list[Job]:
    absent: list[set[str]] = [set() for _ in jobs]
    rows = [
        *zip(values.agents, values.rows, strict=False),
        *(zip(answers.agents, answers.rows, strict=True) if answers else ()),
    ]
    for agent, row in rows:
        for index in (index for index, value in enumerate(row) if value is None) if None in row else ():
            absent[index].add(agent)
    return [
        replace(job, unavailable=frozenset(names)) if names else job for job, names in zip(jobs, absent, strict=True)
    ]


def _matrix(rows: list[list[int]], agents: int, copies: list[int]) -> tuple[Any, int]:
    """The values in the largest decimal unit that keeps them whole, and its scale."""
    common = math.gcd(MICRO, *(math.gcd(*row) for row in rows))
    unit = max(10**places for places in range(7) if common % 10**places == 0)
    matrix = np.array(rows, dtype=object) // unit
    return np.repeat(np.repeat(matrix, agents // len(rows), axis=0), copies, axis=1), MICRO // unit
