"""The paper's promise, measured: each solver's time as one table is repeated."""

import dataclasses
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mms.api import solve
from mms.model.errors import InputError, UnsupportedError
from mms.model.instance import NO_DAY, Instance
from mms.model.jobs import Job
from mms.model.limits import Limit
from mms.model.numbers import Exact
from mms.model.times import DAY
from mms.solvers.paper.sizes import NFOLD
from mms.solvers.runs.registry import PROGRAMS, SOLVERS

REPEATS = (1, 10, 100)
METHODS = {name: (name, None) for name in SOLVERS} | {f"{name}, n-fold": (name, NFOLD) for name in PROGRAMS}
PROVED, UNPROVED, REFUSED, SKIPPED, TOO_LARGE = "proved", "out of time", "refused", "not tried", "past the size limits"


class Timing(NamedTuple):
    method: str
    repeats: int
    outcome: str
    seconds: float | None = None


def stretches(instance: Instance) -> bool:
    """Whether repeats share one clock, with later deadlines. That keeps #d; otherwise new groups keep g_max."""
    return len(instance.groups) == 1 and instance.has_deadlines and not instance.has_dates


def repeated(instance: Instance, times: int) -> Instance:
    """Every job so many times, with the cap, the budget and the limits over the whole table grown to match."""
    days, stretch = _days_between(instance), times if stretches(instance) else None
    jobs = tuple(_copy(job, copy, stretch, copy * days) for copy in range(times) for job in instance.jobs)
    return dataclasses.replace(
        instance,
        jobs=jobs,
        values=np.tile(instance.values, times),
        budget=instance.budget if isinstance(instance.budget, str) else _times(instance.budget, times),
        max_jobs=instance.max_jobs and instance.max_jobs * times,
        limits=tuple(limit if limit.per else _widened(limit, times) for limit in instance.limits),
    )


def _days_between(instance: Instance) -> int:
    """Whole weeks, and enough that no rest or period reaches from one repeat into the next."""
    columns = instance.columns
    days = columns.day[columns.day != NO_DAY]
    if not len(days):
        return 0
    longest_job = int((columns.duration + columns.rest).max()) // columns.time_scale // DAY + 1
    periods = [limit.per for limit in instance.limits if isinstance(limit.per, int)]
    longest_period = max([7, *periods, *(len(pattern.never) for pattern in instance.patterns)])
    return 7 * ((int(np.ptp(days)) + max(longest_job, longest_period)) // 7 + 1)


def _copy(job: Job, copy: int, stretch: int | None, days: int) -> Job:
    minutes = 0 if job.start is None else days * DAY
    return dataclasses.replace(
        job,
        name=f"{copy + 1}: {job.name}",
        group=job.group if stretch else f"{copy + 1}: {job.group}",
        start=None if job.start is None else job.start + minutes,
        deadline=None if job.deadline is None else job.deadline * (stretch or 1) + minutes,
        day=None if job.day is None else job.day + days,
        together=job.together and f"{copy + 1}: {job.together}",
        place_of=None if job.place_of is None else f"{copy + 1}: {job.place_of}",
    )


def _widened(limit: Limit, times: int) -> Limit:
    return dataclasses.replace(limit, at_most=_times(limit.at_most, times), at_least=_times(limit.at_least, times))


def _times(amount: Exact | None, times: int) -> Any:
    return None if amount is None else amount * times


def time_repeats(
    instance: Instance,
    time_limit: float,
    progress: Callable[[list[Timing]], object] | None = None,
    stop: threading.Event | None = None,
) -> list[Timing]:
    """The time to prove all shares and the best ratio. A method that fails at one size is not tried at the next."""
    timings: list[Timing] = []
    for repeats in REPEATS:
        try:
            table = repeated(instance, repeats)
        except InputError:
            timings += [Timing(method, repeats, TOO_LARGE) for method in METHODS]
            continue
        for method in METHODS:
            failed = {timing.outcome for timing in timings if timing.method == method} - {PROVED}
            outcome = REFUSED if REFUSED in failed else SKIPPED
            timing = Timing(method, repeats, outcome) if failed else _time(table, method, repeats, time_limit, stop)
            if stop and stop.is_set():
                return timings
            timings.append(timing)
            if progress:
                progress(list(timings))
    return timings


def _time(table: Instance, method: str, repeats: int, time_limit: float, stop: threading.Event | None) -> Timing:
    solver, backend = METHODS[method]
    try:
        result = solve(table, "multiplicative", solver, time_limit, efficient=False, backend=backend, stop=stop)
    except UnsupportedError:
        return Timing(method, repeats, REFUSED)
    proved = result.status == "infeasible" or (result.status == "optimal" and result.shares_proved)
    return Timing(method, repeats, PROVED if proved else UNPROVED, result.seconds)
