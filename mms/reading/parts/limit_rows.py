"""Rows such as 'Min shifts' and 'Max hours per week' as limits."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from mms.model.errors import Fault, InputError, Remedy
from mms.model.jobs import Job, have_dates
from mms.model.limits import Limit
from mms.model.numbers import Exact, listed
from mms.model.times import SATURDAY, TimeStyle
from mms.reading.cells.days import parse_when, weekday_of
from mms.reading.cells.marks import CANNOT, sense_of
from mms.reading.cells.numbers import NumberReader
from mms.reading.columns.set_aside import label_of
from mms.reading.records import Faults, Table
from mms.reading.words import LimitLabel, folded, limit_label

KINDS = {"nights": "night", "weekends": "weekend"}


class Stated(NamedTuple):
    """One cell of a row of limits."""

    title: str
    label: LimitLabel
    agent: str
    number: Exact


def stated_limits(table: Table, numbers: NumberReader, faults: Faults) -> list[Stated]:
    stated = []
    for row in table.limit_rows:
        title = label_of(row)
        label = limit_label(title)
        assert label is not None
        for column in table.columns("agent"):
            cell = row.cells[column]
            if not cell or sense_of(cell) in CANNOT or folded(cell) in ("none", "any", "no limit"):
                continue
            try:
                number = numbers.exact(cell)
                if number < 0 or (number.denominator != 1 and label.noun != "hours"):
                    raise ValueError(f"'{title}' cannot be {cell}")
                stated.append(Stated(title, label, table.labels[column], number))
            except ValueError as error:
                faults.add(row, column, str(error))
    if table.limit_rows:
        titles = listed([f"'{label_of(row)}'" for row in table.limit_rows])
        table.notices.append(f"Read as each person's limits, and not as jobs: {titles}.")
    return stated


def with_weekends(jobs: list[Job], stated: list[Stated], style: TimeStyle) -> list[Job]:
    """Labels the jobs of Saturday and Sunday, if a limit is about weekends and the table does not say which."""
    wanted = any(limit.label.noun == "weekends" for limit in stated)
    if not wanted or any(folded(kind).startswith("weekend") for job in jobs for kind in job.kinds):
        return jobs
    return [
        replace(job, kinds=job.kinds | {"weekend"})
        if any(weekday_of(day) >= SATURDAY for day in job.days_worked(style))
        else job
        for job in jobs
    ]


def _unusable(title: str, stated: list[Stated], reason: str) -> InputError:
    """A least and a most of the same go together."""
    about = next(limit.label[1:] for limit in stated if limit.title == title)
    titles = list(dict.fromkeys(limit.title for limit in stated if limit.label[1:] == about))
    named = listed([f"'{each}'" for each in titles])
    remedy = Remedy(f"Go on without {named}", {"roles": dict.fromkeys(titles, "ignore")})
    return InputError([Fault(f"'{title}' {reason}", remedies=(remedy,))])


def limits_of(stated: list[Stated], jobs: list[Job], agents: list[str], style: TimeStyle) -> list[Limit]:
    """A person's least and most are one limit, which people with the same numbers share."""
    if not stated:
        return []
    kinds = sorted({kind for job in jobs for kind in job.kinds})
    is_dated = have_dates(jobs, style)
    is_one_week = all(when.is_weekday and when.day is None for when in map(parse_when, {job.group for job in jobs}))
    ends: dict[tuple[str, Limit], dict[str, Exact]] = defaultdict(dict)
    for title, label, agent, number in stated:
        kind = next((kind for kind in kinds if folded(kind) in (label.noun, KINDS.get(label.noun))), None)
        if label.noun in KINDS and kind is None:
            raise _unusable(
                title, stated, f"needs jobs of the kind '{KINDS[label.noun]}'. Label them in a 'kind' column."
            )
        if label.noun == "hours" and not any(job.duration for job in jobs):
            raise _unusable(title, stated, "needs jobs with hours or durations, and this table has none.")
        if label.per and not (is_dated or (label.per == "week" and is_one_week)):
            raise _unusable(title, stated, "needs jobs with dates, and this table has none.")
        in_minutes = label.noun == "hours" and style.starts != "number"
        what = Limit(
            of="time" if label.noun == "hours" else "jobs",
            kind=kind if label.noun in KINDS else None,
            per=label.per if is_dated else None,
        )
        ends[agent, what][label.end] = number * 60 if in_minutes else number
    people = defaultdict(list)
    for (agent, what), given in ends.items():
        least, most = given.get("at_least") or None, given.get("at_most")
        if least is not None and most is not None and least > most:
            raise InputError(f"In the rows of limits, the least for '{agent}' is more than the most.")
        if least is not None or most is not None:
            people[replace(what, at_least=least, at_most=most)].append(agent)
    return [replace(limit, agents=None if len(own) == len(agents) else tuple(own)) for limit, own in people.items()]
