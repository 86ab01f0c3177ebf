"""An instance's jobs as arrays of integers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mms.model.numbers import (
    decimal_scale,
)
from mms.model.size_limits import check_sum
from mms.model.times import DAY

if TYPE_CHECKING:
    from mms.model.instance import Instance

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
NO_DEADLINE = 2**62
NO_DAY = -(2**62)
NOBODY = -1


class Columns(NamedTuple):
    """The jobs' times and penalties, scaled to integers. A job that must be done has penalty -1."""

    group: Ints
    duration: Ints
    deadline: Ints
    start: Ints
    fixed: NDArray[np.bool_]
    penalty: Ints
    rest: Ints  # after the job, whether from its own cell or from the setting
    timeline: Ints  # fixed jobs can clash only if this is equal: their group, or one for all dated jobs under a rest
    day: Ints  # by the wall clock: days since 1970, or NO_DAY
    done_by: Ints  # an agent, or NOBODY
    place_of: Ints  # equal for the places of one job; otherwise NOBODY
    together: Ints  # equal for jobs that go to one agent; otherwise NOBODY
    time_scale: int
    penalty_scale: int


def wall_shifts(instance: Instance, time_scale: int) -> Ints:
    """What turns each job's start, and each job's end, into a wall time."""
    shifts, times = np.zeros((2, len(instance.jobs)), dtype=np.int64), instance.times
    for index, job in enumerate(instance.jobs):
        if job.start is not None and (job.offsets or times.zone):
            start, end = job.wall_times(times)
            shifts[0, index] = (start - job.start) * time_scale
            shifts[1, index] = (end - job.start - job.duration) * time_scale
    return shifts


def _together(instance: Instance) -> Ints:
    """A job's places need different people, so its first goes with other jobs' first, and so on."""
    together = np.full(len(instance.jobs), NOBODY)
    numbers: dict[tuple[str, int], int] = {}
    places: Counter[tuple[str, str]] = Counter()
    for index, job in enumerate(instance.jobs):
        if job.together:
            place = places[job.together, job.place_of or job.name]
            places[job.together, job.place_of or job.name] += 1
            together[index] = numbers.setdefault((job.together, place), len(numbers))
    return together


def columns_of(instance: Instance) -> Columns:
    jobs = instance.jobs
    times = [time for job in jobs for time in (job.duration, job.deadline, job.start, job.rest) if time is not None]
    times.append(instance.rest or 0)
    time_scale = math.lcm(*{time.denominator for time in times})
    check_sum(int((sum(job.duration for job in jobs) + max(max(times), -min(times))) * time_scale), "times")
    penalties = [job.penalty for job in jobs if job.penalty is not None]
    penalty_scale = decimal_scale(penalties)
    check_sum(int(sum(penalties) * penalty_scale), "penalties")

    def scaled(column: str, scale: int, missing: int) -> Ints:
        numbers = (getattr(job, column) for job in jobs)
        return np.array([missing if number is None else int(number * scale) for number in numbers], dtype=np.int64)

    def numbered(column: str, names: Iterable[str | None]) -> Ints:
        positions = {name: index for index, name in enumerate(names)} | {None: NOBODY}
        return np.array([positions[getattr(job, column)] for job in jobs], dtype=np.int64)

    group, done_by = numbered("group", instance.groups), numbered("done_by", instance.agents)
    start, fixed = scaled("start", time_scale, 0), np.array([job.start is not None for job in jobs])
    timeless = (done_by != NOBODY) & ~fixed
    dated = fixed & (instance.times.starts == "date")
    rest_is_set = instance.rest is not None or any(job.rest is not None for job in jobs)
    return Columns(
        group=group,
        duration=np.where(timeless, 0, scaled("duration", time_scale, 0)),
        deadline=np.where(timeless, NO_DEADLINE, scaled("deadline", time_scale, NO_DEADLINE)),
        start=start,
        fixed=fixed,
        penalty=np.where(done_by == NOBODY, scaled("penalty", penalty_scale, -1), -1),
        rest=scaled("rest", time_scale, int((instance.rest or 0) * time_scale)) * fixed,
        timeline=np.where(dated & rest_is_set, 0, group),
        day=np.where(
            dated, (start + wall_shifts(instance, time_scale)[0]) // time_scale // DAY, scaled("day", 1, NO_DAY)
        ),
        done_by=done_by,
        place_of=numbered("place_of", dict.fromkeys(job.place_of for job in jobs)),
        together=_together(instance),
        time_scale=time_scale,
        penalty_scale=penalty_scale,
    )
