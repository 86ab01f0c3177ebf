"""A reading as the user sees it: the part that each cell plays, and one sentence."""

from collections.abc import Iterator, Sequence

import numpy as np

from mms.model.instance import NO_DAY, Instance
from mms.model.numbers import counted, people_text
from mms.model.times import as_date
from mms.reading.cells.days import parse_when
from mms.reading.files.rows import Row
from mms.reading.records import Block, Part, Table
from mms.reading.words import is_summary

NAMED = 4  # people, before the sentence trails off
SAMPLE = 8  # jobs, which is more than a week has days
_PART_OF = {"agent": Part.MARKS, "value": Part.MARKS, "person": Part.PEOPLE, "ignore": Part.IGNORED}


def parts_of(table: Table, rows: Sequence[Row], width: int) -> Iterator[list[Part]]:
    """For the first cells of these rows of the sheet."""
    blocks = table.blocks or (_turned_blocks(table) if table.shape == "agents" else _upright_blocks(table))
    columns = [[column for column in range(width) if column in block.columns] for block in blocks]
    for row in rows:
        parts = [Part.IGNORED] * width
        for block, own in zip(blocks, columns, strict=True):
            for column in own if row.number in block.rows else ():
                parts[column] = block.part
        yield parts


def _jobs(table: Table) -> set[int]:
    return {record.number for record in table.records if not is_summary(table.cell(record, "job"))}


def _upright_blocks(table: Table) -> list[Block]:
    jobs, people = _jobs(table), set(table.columns("agent"))
    roles = table.roles[: table.own_columns]
    blocks = [
        Block(
            part,
            {table.first_row, *jobs},
            {column for column, role in enumerate(roles) if _PART_OF.get(role, Part.JOBS) is part},
        )
        for part in (Part.JOBS, Part.MARKS, Part.PEOPLE)
    ]
    limits = {row.number for row in table.limit_rows}
    return [
        *blocks,
        Block(Part.PEOPLE, {table.first_row}, people),
        Block(Part.LIMITS, limits, range(table.own_columns)),
    ]


def _turned_blocks(table: Table) -> list[Block]:
    """A record's number is that of its column."""
    jobs, limits = {number - 1 for number in _jobs(table)}, {row.number - 1 for row in table.limit_rows}
    roles = dict(zip(table.source_rows, table.roles, strict=False))
    people = {row for row, role in roles.items() if role == "agent"}
    details = {*table.header_rows, *(row for row, role in roles.items() if role not in ("agent", "ignore"))}
    return [
        Block(Part.JOBS, details, jobs),
        Block(Part.MARKS, people, jobs),
        Block(Part.LIMITS, people | details, limits),
        Block(Part.PEOPLE, people, {table.name_column}),
    ]


def sentence(instance: Instance) -> str:
    """'4 people (Orla, Piet, Quin, Rhea), 5 days from 15 March, 6 days away'."""
    names = [*instance.agents[:NAMED]] if len(instance.agents) <= NAMED else [*instance.agents[: NAMED - 1], "…"]
    between = "; " if any("," in name for name in names) else ", "
    said = [f"{people_text(len(instance.agents))} ({between.join(name[:40] for name in names)})"]
    jobs = {job.place_of or job.name: index for index, job in enumerate(instance.jobs) if job.done_by is None}
    firsts = np.fromiter(jobs.values(), int, len(jobs))
    days = instance.columns.day[firsts]
    dated = np.unique(days[days != NO_DAY])
    weekdays = {parse_when(instance.jobs[index].group).weekday for index in firsts[:SAMPLE]}
    are_days = len(dated) == len(jobs) or (not len(dated) and None not in weekdays and len(weekdays) == len(jobs))
    if len(dated):
        first = as_date(int(dated[0]))
        period = f"{counted(len(dated), 'day')} from {first.day} {first:%B}"
        said.append(period if are_days else f"{counted(len(jobs), 'job')} on {period}")
    else:
        said.append(counted(len(jobs), "day" if are_days else "job"))
    if away := int((~instance.available[:, firsts]).sum()):
        said.append(f"{counted(away, 'day')} away" if are_days else f"{away:,} marked as unavailable")
    return ", ".join(said)
