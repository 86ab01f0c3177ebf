"""Rules of time: deadlines, and one job at a time with a rest between."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from mms.model.columns import Ints
from mms.model.numbers import (
    Exact,
    NumberLike,
    listed,
    simplest,
)
from mms.model.rules.rule import Rule, Scope, Sentence, Setting, given_now, optional_amount
from mms.model.rules.wording import job_noun, time_text

if TYPE_CHECKING:
    from mms.model.instance import Instance


def timetable(instance: Instance, owners: Ints) -> tuple[Ints, Ints, Ints]:
    """The jobs in running order by agent and group, then each job's start and end in scaled time."""
    columns = instance.columns
    order = np.lexsort((np.where(columns.fixed, columns.start, columns.deadline), columns.group, owners))
    durations = np.where(columns.fixed, 0, columns.duration)[order]
    elapsed = np.cumsum(durations) - durations
    new_run = np.ones(len(order), dtype=bool)
    new_run[1:] = (np.diff(owners[order]) != 0) | (np.diff(columns.group[order]) != 0)
    starts = np.empty_like(elapsed)
    starts[order] = elapsed - np.maximum.accumulate(np.where(new_run, elapsed, 0))
    starts = np.where(columns.fixed, columns.start, starts)
    return order, starts, starts + columns.duration


def _deadlines(instance: Instance, owners: Ints) -> Iterator[str]:
    columns = instance.columns
    if not instance.has_deadlines:
        return
    _, _, ends = timetable(instance, owners)
    for index in np.flatnonzero(given_now(instance, owners) & (ends > columns.deadline)):
        job = instance.jobs[index]
        end = instance.times.elapsed_text(simplest(Fraction(int(ends[index]), columns.time_scale)))
        where = f" in {job.group}" if job.group else ""
        due = instance.times.elapsed_text(job.deadline or 0)
        yield f"{instance.agents[owners[index]]} would finish '{job.name}'{where} at {end}, after its deadline {due}."


def _overlaps_and_rest(instance: Instance, owners: Ints) -> Iterator[str]:
    """Walks through each agent's fixed jobs in time order, keeping those that the agent is not yet free of."""
    columns = instance.columns
    fixed = np.flatnonzero(columns.fixed & (owners < len(instance.agents)))
    if not len(fixed):
        return
    free_at = columns.start + columns.duration + columns.rest
    order = fixed[np.lexsort((-free_at[fixed], columns.start[fixed], columns.timeline[fixed], owners[fixed]))]
    same_walk = (np.diff(owners[order]) == 0) & (np.diff(columns.timeline[order]) == 0)
    too_soon = same_walk & (columns.start[order[1:]] < free_at[order[:-1]])
    if not too_soon.any():
        return
    suspect = np.isin(owners[order], owners[order[1:][too_soon]])
    busy: list[int] = []
    for job, continues in zip(order[suspect].tolist(), np.append(False, same_walk)[suspect].tolist(), strict=True):
        busy = [earlier for earlier in busy if continues and columns.start[job] < free_at[earlier]]
        clashes = (_clash(instance, earlier, job) for earlier in reversed(busy))
        if clash := next(filter(None, clashes), None):
            yield f"{instance.agents[owners[job]]} {clash}"
        busy.append(job)


def _clash(instance: Instance, earlier: int, later: int) -> str | None:
    """For a job that starts before the agent is free of an earlier one."""
    columns, first, second = instance.columns, instance.jobs[earlier], instance.jobs[later]
    if first.done_by is not None and second.done_by is not None:
        return None
    pause = int(columns.start[later] - columns.start[earlier] - columns.duration[earlier])
    if pause >= 0:
        rested, due = (
            instance.times.length_text(Fraction(time, columns.time_scale))
            for time in (pause, int(columns.rest[earlier]))
        )
        return f"rests only {rested} between '{first.name}' and '{second.name}'; the rest is {due}."
    if columns.duration[later] + columns.rest[later] == 0:
        return None  # an instant overlaps nothing
    when = instance.times.start_text(second.start or 0, second.start_offset)
    return f"has both '{first.name}' and '{second.name}' at {when}."


def rest_sentence(instance: Instance, rest: Exact) -> str:
    if rest == 0:
        return "Nobody is in two places at once"
    return f"At least {time_text(instance, rest)} between {job_noun(instance)}s"


def _checked_rest(given: NumberLike | None, scope: Scope) -> Exact | None:
    rest = optional_amount(given, "rest")
    return None if rest is None else simplest(rest)


def _rest_sentences(instance: Instance) -> Iterator[Sentence]:
    """The setting, then what the table's `rest` column says."""
    if instance.rest is not None:
        yield Sentence(rest_sentence(instance, instance.rest), "rest")
    for rest in sorted({job.rest for job in instance.jobs if job.rest is not None}):
        jobs = [job.rest == rest for job in instance.jobs]
        kind = next((kind for kind in instance.kinds if instance.of_kind(kind).tolist() == jobs), None)
        names = dict.fromkeys(job.place_of or job.name for job in instance.jobs if job.rest == rest)
        after = f"each {job_noun(instance, kind)}" if kind else listed(list(names), 3)
        yield Sentence(f"At least {time_text(instance, rest)} off after {after}" if rest else f"No rest after {after}")


RULES = (
    Rule("deadlines", _deadlines),
    Rule("rest", _overlaps_and_rest, _rest_sentences, Setting(_checked_rest)),
)
