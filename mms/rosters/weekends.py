"""Weekends as wholes: whether a table's can be, and how often one must be split."""

from dataclasses import replace

import numpy as np

from mms.model.instance import Instance
from mms.model.lines.days import calendar_kinds, weekend_days
from mms.model.lines.rhythm import RUNS, suited_rhythm
from mms.model.reshape import only_jobs, only_maximums
from mms.model.rules import violations
from mms.rosters.amounts import allowed
from mms.rosters.days import dated_to_do, kind_called, runs_for_days


def counts_whole_weekends(instance: Instance, kind: str) -> bool:
    """Whether the kind is the calendar's weekend, the work comes in runs, and the rules let someone do both days."""
    if kind != kind_called(instance, "weekend") or suited_rhythm(instance) != RUNS or runs_for_days(instance).any():
        return False
    if ((instance.of_kind(kind) != calendar_kinds(instance)["weekend"]) & dated_to_do(instance)).any():
        return False
    if (days := next((days for days in weekend_days(instance) if all(map(np.any, days))), None)) is None:
        return False
    latest = [int(np.flatnonzero(jobs)[instance.columns.start[jobs].argmax()]) for jobs in days]
    both = only_maximums(only_jobs(replace(instance, kept=None), latest))
    both = replace(both, jobs=tuple(replace(job, unavailable=frozenset()) for job in both.jobs))
    return any(not violations(both, np.full(2, agent), pins=False) for agent in instance.regulars)


def half_weekends(instance: Instance) -> int:
    """How often someone can work only one day of a weekend. Each such time may need one more person."""
    may, whole = allowed(instance), (days for days in weekend_days(instance) if all(map(np.any, days)))
    return sum(int((may[:, saturday].any(axis=1) != may[:, sunday].any(axis=1)).sum()) for saturday, sunday in whole)
