"""Changing a roster that is in use: from which day, and how the spreading of nights and weekends gives way."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from datetime import date, datetime
from itertools import compress
from zoneinfo import ZoneInfo

import numpy as np

from mms.model.instance import Flags, Instance, Ints
from mms.model.jobs import Job
from mms.model.keeping import roster_in_use, with_kept
from mms.model.result import Result
from mms.model.times import as_date, as_day
from mms.plans.compiling import jobs_as_decided, without_spreads
from mms.plans.edits.jobs import open_to
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.plans.shifts import plain_jobs
from mms.rosters.days import dated_to_do, days_covered, last_days, runs_for_days


def keep_before(plan: Plan, previous: Result, day: date, fewest_moves: bool) -> Plan:
    """As `mms.solve` keeps a roster, with two allowances.

    The night before the day is free if its holder can no longer do it. And a kind that is spread evenly is spread anew
    around what is kept. With `fewest_moves` that forces nobody to swap, unless the team or what is spread has changed.
    """
    table, earlier = with_kept(without_spreads(plan), previous, day), plan_of(previous.instance)
    assert table.kept is not None
    nights_before = (last_days(table) >= table.kept.before) & table.kept.covers(table) & ~runs_for_days(table)
    freed = {
        job.name for job in compress(table.jobs, nights_before) if table.kept.owners.get(job.name) in job.unavailable
    }
    same_team = {each.name: each.part for each in plan.people} == {each.name: each.part for each in earlier.people}
    kept = replace(
        table.kept,
        owners={job: name for job, name in table.kept.owners.items() if job not in freed},
        counts_stand=fewest_moves and same_team and plan.spread <= earlier.spread,
    )
    return replace(plan, kept=kept)


def with_the_past_allowed(plan: Plan, owners: Mapping[str, str | None], today: int) -> Plan:
    """Leave that is entered afterwards does not take away a job that began before today, such as last night's."""
    barred = defaultdict(list)
    for job in jobs_as_decided(plan).jobs:
        days, name = job.days_worked(plan.times), owners.get(job.name)
        if days and days[0] < today and job.done_by is None and name in job.unavailable | job.excluded:
            barred[str(name)].append(job.name)
    for name, jobs in barred.items():
        plan = open_to(plan, name, jobs)
    return plan


def today_for(instance: Instance) -> date:
    """Where the team is."""
    return datetime.now(ZoneInfo(instance.times.zone) if instance.times.zone else None).date()


def today_if_begun(instance: Instance) -> date | None:
    """None as long as none of the roster's days is over."""
    days, today = days_covered(instance), today_for(instance)
    return today if len(days) and days[0] < as_day(today) else None


def first_day_not_over(instance: Instance) -> date:
    days = days_covered(instance)
    return today_if_begun(instance) or (as_date(days[0]) if len(days) else today_for(instance))


def staying_put(plan: Plan, previous: Result, day: date, fewest_moves: bool, today: date | None = None) -> Plan:
    """Like `keep_before`, for any plan and result. What began before `today` stays whatever leave is entered."""
    if not (roster := roster_in_use(previous)):
        return plan
    if roster.keys().isdisjoint(plain_jobs(plan).positions):  # another period
        return replace(plan, kept=None)
    if today is not None:
        plan = with_the_past_allowed(plan, roster, as_day(today))
    return keep_before(plan, previous, day, fewest_moves)


def keep_less(plan: Plan, days: int) -> Plan:
    """Let the roster change from so many days earlier."""
    assert plan.kept is not None
    return replace(plan, kept=replace(plan.kept, before=plan.kept.before - days))


def first_day_touched(before: Result, changed: Instance, today: date) -> date:
    """For a change to the whole table, such as a new rule: the first day that is neither over nor kept already."""
    if (day := min(_days_touched(before, changed), default=None)) is not None:
        return as_date(day)
    days, kept = days_covered(before.instance), before.instance.kept
    first_days = [days[0], *([as_day(today)] if as_day(today) <= days[-1] else []), *([kept.before] if kept else [])]
    return as_date(max(first_days))


def _days_touched(before: Result, new: Instance) -> Iterator[int]:
    old, owners = before.instance, roster_in_use(before) or {}
    for one, other in ((old, new), (new, old)):
        only_here = np.array([name not in other.job_positions for name in one.job_names])
        yield from one.columns.day[only_here & dated_to_do(one)].tolist()
    jobs = np.flatnonzero(dated_to_do(new) & [name in old.job_positions for name in new.job_names])
    earlier = np.array([old.job_positions[new.job_names[job]] for job in jobs], dtype=np.int64)
    staying, ends, long = set(old.agents) & set(new.agents), last_days(new), runs_for_days(new)
    for index, old_index, revalued in zip(jobs, earlier, _revalued(old, earlier, new, jobs), strict=True):
        job, was = new.jobs[index], old.jobs[old_index]
        owner, newly_away = owners.get(job.name), (job.unavailable - was.unavailable) & staying
        loses_its_owner = (owner in newly_away and long[index]) or (owner is not None and owner not in staying)
        if revalued or loses_its_owner or _is_edited(was, job, staying):
            yield int(min(new.columns.day[index], old.columns.day[old_index]))
        elif newly_away:  # a night that runs into the leave does not open its evening's other shifts
            yield int(ends[index])


def _revalued(old: Instance, old_jobs: Ints, new: Instance, new_jobs: Ints) -> Flags:
    people, scale = [name for name in old.agents if name in new.agents], math.lcm(old.scale, new.scale)

    def values(instance: Instance, jobs: Ints) -> Ints:
        rows = [instance.agent_index(name) for name in people]
        return instance.values[rows][:, jobs] * (scale // instance.scale)

    return np.asarray((values(old, old_jobs) != values(new, new_jobs)).any(axis=0))


def _is_edited(was: Job, job: Job, staying: Set[str]) -> bool:
    """Leave aside. A kind that a new rule writes into the table is no edit, nor is a mention of who comes or goes."""
    if job is was:
        return False
    reopened, barred = was.unavailable - job.unavailable, was.excluded ^ job.excluded
    the_rest = replace(job, kinds=was.kinds, unavailable=was.unavailable, excluded=was.excluded)
    return bool((reopened | barred) & staying) or the_rest != was
