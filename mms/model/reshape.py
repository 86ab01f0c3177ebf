"""Other jobs or other people under the same settings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mms.model.instance import BY_PERSON, Instance, Ints
from mms.model.jobs import Job
from mms.model.lines.rhythm import AUTO
from mms.model.rules import RULE_SETTINGS, fitted
from mms.model.rules.owners import LEAST
from mms.model.times import Stamp, TimeStyle
from mms.model.zones import checked_zone


def with_settings_of(new: Instance, old: Instance) -> Instance:
    """The new table under the old one's settings, less those about people, kinds or dates that it does not have."""
    by_person = {
        setting: {name: number for name, number in getattr(old, setting).items() if name in new.agents}
        for setting in BY_PERSON
    }
    if old.kept:
        new = replace(new, kept=old.kept if new.has_dates else None)
    return new.replace(**dict.fromkeys(RULE_SETTINGS) | fitted(old.rule_settings, new), **by_person)


def with_jobs(instance: Instance, jobs: Iterable[Job], values: Ints) -> Instance:
    """`values` are in the instance's scale."""
    no_rules: dict[str, Any] = dict.fromkeys(RULE_SETTINGS)
    return with_settings_of(replace(instance, jobs=tuple(jobs), values=values, **no_rules), instance)


def only_jobs(instance: Instance, kept: Sequence[int] | Ints) -> Instance:
    return with_jobs(instance, (instance.jobs[job] for job in kept), instance.values[:, np.asarray(kept, dtype=int)])


def retimed(job: Job, old: TimeStyle, new: TimeStyle) -> Job:
    """A job that was given with an offset keeps its instants, and any other what the clocks show."""
    if job.start is None or old.starts != "date" or old == new:
        return job
    offsets = job.offsets[:2] if job.offsets and job.offsets.written else (None, None)
    start, end = map(Stamp, job.wall_times(old), offsets)
    return job.between(start, end, new)


def with_times(instance: Instance, times: TimeStyle) -> Instance:
    return replace(instance, jobs=tuple(retimed(job, instance.times, times) for job in instance.jobs), times=times)


def in_zone(instance: Instance, zone: str | None) -> Instance:
    """The table as if its times had been given in this zone. One without dated starts has no use for a zone."""
    times = replace(instance.times, zone=None if zone is None else checked_zone(zone))
    return with_times(instance, times) if times.starts == "date" else instance


def without_soft_rules(instance: Instance) -> Instance:
    lists = {name: value for name, value in instance.rule_settings.items() if isinstance(value, tuple)}
    firm = {name: [entry for entry in value if not getattr(entry, "soft", False)] for name, value in lists.items()}
    return instance.replace(**firm, rhythm=None)


def asks_for_jobs(instance: Instance) -> bool:
    """Whether a rule can be broken by taking a job away, and so mended by adding one."""
    minimums = [limit for limit in instance.limits if limit.at_least]
    company = [pair for pair in instance.pairs if pair.agent is not None]
    rules = (*minimums, *company, *instance.patterns, *instance.same_all_week)
    return any(not getattr(rule, "soft", False) for rule in rules) or any(job.together for job in instance.jobs)


def without_together(instance: Instance) -> Instance:
    return replace(instance, jobs=tuple(replace(job, together=None) if job.together else job for job in instance.jobs))


def only_maximums(instance: Instance) -> Instance:
    """Without the rules that adding a job can mend. What breaks the rest is broken whatever else is added."""
    return replace(
        without_together(instance),
        limits=tuple(replace(limit, at_least=None) for limit in instance.limits if limit.at_most is not None),
        patterns=tuple(each for each in instance.patterns if all(term.worked for day in each.never for term in day)),
        same_all_week=(),
        pairs=tuple(pair for pair in instance.pairs if pair.agent is None),
    )


def with_default_rest(instance: Instance) -> Instance:
    """A rest of 0 for a table with dated starts, so that nobody is in two places."""
    dated = instance.times.starts == "date" and instance.columns.fixed.any()
    return instance.replace(rest=0) if dated and instance.rest is None else instance


def with_open_places(instance: Instance) -> Instance:
    """Under the least budget, a table that puts no price on leaving a job out gets a penalty of 1 for each."""
    if instance.budget != LEAST or (instance.columns.penalty > 0).any():
        return instance
    jobs = (replace(job, penalty=1) if job.penalty is None and job.done_by is None else job for job in instance.jobs)
    return replace(instance, jobs=tuple(jobs))


def with_default_rhythm(instance: Instance) -> Instance:
    """For new work in the dashboard."""
    return instance.replace(rhythm=AUTO) if instance.has_dates else instance
