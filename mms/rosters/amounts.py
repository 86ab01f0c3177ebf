"""What the limits count, and how much they allow each person."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints
from mms.model.limits import Limit
from mms.model.numbers import Exact
from mms.model.size_limits import MAX_SUM
from mms.rosters.days import to_do, weekdays


class Measure(NamedTuple):
    """What a limit counts, apart from whom it binds and by how much."""

    of: str = "jobs"
    kind: str | None = None
    per: str | int | None = None


def measure_of(limit: Limit) -> Measure:
    return Measure(limit.of, limit.kind, limit.per)


def measures(instance: Instance) -> list[Measure]:
    """The number of jobs, then whatever else a limit counts."""
    return list(dict.fromkeys([Measure(), *map(measure_of, instance.limits)]))


def sizes(instance: Instance, of: str) -> tuple[Ints, int]:
    """What each job counts, and how many of those units make one of the user's."""
    columns = instance.columns
    return (columns.duration, columns.time_scale) if of == "time" else (np.ones_like(columns.duration), 1)


def total(instance: Instance, of: str, jobs: Flags | Ints) -> Fraction:
    size, scale = sizes(instance, of)
    return Fraction(int(size[jobs].sum()), scale)


def all_limits(instance: Instance) -> tuple[Limit, ...]:
    """The cap on jobs is one more limit."""
    return instance.limits if instance.max_jobs is None else (*instance.limits, Limit(at_most=instance.max_jobs))


def least_of(instance: Instance, name: str, measure: Measure) -> Exact:
    limits = (limit for limit in instance.limits if measure_of(limit) == measure and limit.binds(name))
    return max((limit.at_least or 0 for limit in limits), default=0)


def tightest(instance: Instance, name: str, measure: Measure, wider: bool = False) -> Limit | None:
    """The limit with the lowest most. With `wider`, one on all jobs also counts as one on each kind."""
    fitting = {measure, measure._replace(kind=None)} if wider else {measure}
    limits = (
        limit
        for limit in all_limits(instance)
        if limit.at_most is not None and limit.binds(name) and measure_of(limit) in fitting
    )
    return min(limits, key=lambda limit: limit.at_most or 0, default=None)


def period_length(per: str | int) -> int:
    return per if isinstance(per, int) else 7 if per == "week" else 1


def periods(instance: Instance, per: str | int, jobs: Flags) -> Iterator[Flags]:
    """The jobs in each period that can be the fullest."""
    days = instance.columns.day
    own = days[jobs & (days != NO_DAY)]
    length = period_length(per)
    for first in np.unique(own - weekdays(own) if per == "week" else own).tolist():
        yield jobs & (days >= first) & (days < first + length)


def required(instance: Instance) -> Flags:
    """The jobs that someone must still be given."""
    columns = instance.columns
    budget = -1 if instance.budget is None else min(int(instance.budget * columns.penalty_scale), MAX_SUM)
    pinned = np.array([job.pinned is not None for job in instance.jobs])
    needed = (columns.penalty < 0) | (columns.penalty > budget) | pinned
    kept = instance.kept_owners
    return to_do(instance) & np.where(kept == NOBODY, needed, kept < len(instance.agents))


def allowed(instance: Instance) -> Flags:
    """[agent, job]: available, and not barred by a pin, an exclusion or what is kept."""
    may = instance.available & instance.kept_allows[:-1]
    for index, job in enumerate(instance.jobs):
        if job.pinned or job.excluded:
            may[:, index] &= [job.pinned in (None, name) and name not in job.excluded for name in instance.agents]
    return may
