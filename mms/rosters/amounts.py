"""How much the limits ask and allow of each person, and which jobs are open to them."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints
from mms.model.limits import Limit, Measure, measure_of, period_length
from mms.model.numbers import Exact
from mms.model.rules.limits import firm_limits, firm_sums, period_starts, sizes
from mms.model.size_limits import MAX_SUM
from mms.rosters.days import to_do


def measures(instance: Instance) -> list[Measure]:
    """The number of jobs, then whatever else is added up by a limit that must hold."""
    return list(dict.fromkeys([Measure(), *map(measure_of, firm_sums(instance))]))


def total(instance: Instance, of: str, jobs: Flags | Ints) -> Fraction:
    size, scale = sizes(instance, of)
    return Fraction(int(size[jobs].sum()), scale)


def minimum_of(instance: Instance, name: str, measure: Measure) -> Exact:
    limits = (limit for limit in firm_limits(instance) if measure_of(limit) == measure and limit.binds(name))
    return max((limit.at_least or 0 for limit in limits), default=0)


def tightest(instance: Instance, name: str, measure: Measure, wider: bool = False) -> Limit | None:
    """The limit with the lowest most. With `wider`, one on all jobs also counts as one on each kind."""
    fitting = {measure, measure._replace(kind=None)} if wider else {measure}
    limits = (
        limit
        for limit in firm_limits(instance)
        if limit.at_most is not None and limit.binds(name) and measure_of(limit) in fitting
    )
    return min(limits, key=lambda limit: limit.at_most or 0, default=None)


def periods(instance: Instance, per: str | int, jobs: Flags) -> Iterator[Flags]:
    """The jobs in each period that can be the fullest."""
    days = instance.columns.day
    own = days[jobs & (days != NO_DAY)]
    length = period_length(per)
    for first in np.unique(period_starts(own, per)).tolist():
        yield jobs & (days >= first) & (days < first + length)


def required(instance: Instance) -> Flags:
    """The jobs that someone must still be given."""
    columns, most = instance.columns, instance.most_penalty
    budget = -1 if most is None else min(int(most * columns.penalty_scale), MAX_SUM)
    pinned = np.array([job.pinned is not None for job in instance.jobs])
    needed = (columns.penalty < 0) | (columns.penalty > budget) | pinned | (instance.locked_owners != NOBODY)
    kept = instance.kept_owners
    return to_do(instance) & np.where(kept == NOBODY, needed, kept < len(instance.agents))


def allowed(instance: Instance) -> Flags:
    """[agent, job]: available, and not barred by a pin, an exclusion, a lock or what is kept."""
    may = instance.available & instance.kept_allows[:-1] & instance.locks_allow[:-1]
    for index, job in enumerate(instance.jobs):
        if job.pinned or job.excluded:
            may[:, index] &= [job.pinned in (None, name) and name not in job.excluded for name in instance.agents]
    return may
