"""The problem as the user states it: frozen, validated and exact."""

import dataclasses
import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mms.model.errors import Fault, InputError
from mms.model.jobs import Job, job_faults
from mms.model.limits import Limit, checked_limits
from mms.model.numbers import Exact, NumberLike, exact, listed, simplest
from mms.model.size_limits import check_size, check_sum
from mms.model.times import DAY, TimeStyle

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
NO_DEADLINE = 2**62
NO_DAY = -(2**62)
NOBODY = -1
SETTINGS = ("budget", "max_jobs", "weights", "entitlements", "rest", "limits", "presence")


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
    time_scale: int
    penalty_scale: int


@dataclass(frozen=True)
class Kept:
    """A roster in use. Its jobs that start `before` this day stay as they are, in the allocation but not in shares."""

    before: int
    owners: Mapping[str, str | None]  # by job, for the later days too. None is left out
    # How the limits that spread a kind were widened for its sake. No solver reads these.
    counts_stand: bool = False  # to take in what each person has now
    slack: int = 0  # and by so many jobs at each end

    def covers(self, instance: "Instance") -> Flags:
        columns = instance.columns
        return (columns.day != NO_DAY) & (columns.day < self.before) & (columns.done_by == NOBODY)


@dataclass(frozen=True, eq=False)
class Instance:
    """Agents, jobs and settings. Agent i values job j at `values[i, j] / scale`."""

    agents: tuple[str, ...]
    jobs: tuple[Job, ...] = field(repr=False)
    values: Ints = field(repr=False)
    scale: int = 1
    budget: Fraction | None = None
    max_jobs: int | None = None
    weights: Mapping[str, Fraction] = field(default_factory=dict)
    entitlements: Mapping[str, Fraction] = field(default_factory=dict)
    times: TimeStyle = field(default_factory=TimeStyle)
    rest: Exact | None = None
    limits: tuple[Limit, ...] = ()
    # The factor for leave that each entitlement already includes, kept so that it can be undone. No solver reads it.
    presence: Mapping[str, Fraction] = field(default_factory=dict)
    less_for_leave: bool = False  # the user asked for that factor, though nobody may be away yet
    kept: Kept | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if not self.agents or not self.jobs:
            raise InputError("There must be at least one job and one agent.")
        check_size(len(self.agents), len(self.jobs))
        values, scale = _normal_values(self.values, self.scale, (len(self.agents), len(self.jobs)))
        normal = {
            "values": values,
            "scale": scale,
            "budget": None if self.budget is None else exact(self.budget, "The budget"),
            "max_jobs": None if self.max_jobs is None else whole_number(self.max_jobs, "max_jobs"),
            "weights": self._per_agent(self.weights, "weight"),
            "entitlements": self._per_agent(self.entitlements, "entitlement"),
            "presence": self._per_agent(self.presence, "presence"),
            "rest": None if self.rest is None else simplest(exact(self.rest, "The rest")),
            "limits": checked_limits(self.limits, self.agents, self.kinds, self.has_dates),
            "kept": self._kept_here(),
        }
        for name, value in normal.items():
            object.__setattr__(self, name, value)
        for setting in ("budget", "rest"):
            if (getattr(self, setting) or 0) < 0:
                raise InputError(f"The {setting} cannot be negative.")
        faults = [Fault(f"Two agents are called '{name}'.") for name in _repeated(self.agents)]
        faults += [Fault(f"Two jobs are called '{name}'.") for name in _repeated(job.name for job in self.jobs)]
        faults += [
            Fault(f"job '{self.jobs[index].name}': {cause}", column=column)
            for index, column, cause in job_faults(self.jobs, self.agents)
        ]
        if faults:
            raise InputError(faults)
        _ = self.columns  # refuses sums that would overflow

    @classmethod
    def build(
        cls, agents: Sequence[str], jobs: Sequence[Job], rows: Sequence[Sequence[Exact]], **settings: Any
    ) -> "Instance":
        """From exact values, one row an agent."""
        scale = _decimal_scale(value for row in rows for value in row)
        scaled = [[int(value * scale) for value in row] for row in rows]
        return cls(tuple(agents), tuple(jobs), np.array(scaled, dtype=object), scale, **settings)

    def replace(self, **settings: Any) -> "Instance":
        """A copy with other `SETTINGS`. None clears a setting."""
        unknown = sorted(set(settings) - set(SETTINGS))
        if unknown:
            raise InputError(f"Unknown setting '{unknown[0]}'. The settings are {listed(list(SETTINGS))}.")
        return dataclasses.replace(self, **settings)

    def agent_index(self, name: str) -> int:
        if name not in self.agents:
            raise InputError(f"There is no agent called '{name}'. The agents are {listed(list(self.agents))}.")
        return self.agents.index(name)

    def job_index(self, name: str) -> int:
        if name not in self.job_positions:
            raise InputError(f"There is no job called '{name}'.")
        return self.job_positions[name]

    def value(self, agent: int, job: int) -> Fraction:
        return Fraction(int(self.values[agent, job]), self.scale)

    def worth(self, agent: int, jobs: Any) -> Fraction:
        """What the jobs (indices or a mask) are worth together to the agent."""
        return Fraction(int(self.values[agent][jobs].sum()), self.scale)

    @cached_property
    def job_names(self) -> tuple[str, ...]:
        return tuple(job.name for job in self.jobs)

    @cached_property
    def job_positions(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.job_names)}

    @cached_property
    def groups(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(job.group for job in self.jobs))

    @cached_property
    def columns(self) -> Columns:
        return _columns(self)

    @cached_property
    def wall_times(self) -> tuple[Ints, Ints]:
        """What the clocks show as each fixed job starts and ends, scaled like the columns."""
        columns = self.columns
        starts, ends = _wall_shifts(self, columns.time_scale)
        return columns.start + starts, columns.start + columns.duration + ends

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        return tuple(sorted({kind for job in self.jobs for kind in job.kinds}))

    def of_kind(self, kind: str | None) -> Flags:
        """The jobs with this label; all jobs for None."""
        return self._kind_masks[kind]

    @cached_property
    def _kind_masks(self) -> dict[str | None, Flags]:
        masks: dict[str | None, Flags] = defaultdict(lambda: np.zeros(len(self.jobs), dtype=bool))
        for index, job in enumerate(self.jobs):
            for kind in job.kinds:
                masks[kind][index] = True
        return {**masks, None: np.ones(len(self.jobs), dtype=bool)}

    @cached_property
    def available(self) -> Flags:
        """The matrix [agent, job], from the `unavailable` column alone."""
        available = np.ones(self.values.shape, dtype=bool)
        positions = {name: index for index, name in enumerate(self.agents)}
        for index, job in enumerate(self.jobs):
            if job.unavailable:
                available[[positions[name] for name in job.unavailable], index] = False
        return available

    @cached_property
    def kept_owners(self) -> Ints:
        """By job: the agent that it stays with, the number of agents if it stays left out, or NOBODY."""
        if self.kept is None:
            return np.full(len(self.jobs), NOBODY)
        return np.where(self.kept.covers(self), self.numbered_owners(self.kept.owners), NOBODY)

    @property
    def kept_allows(self) -> Flags:
        """The matrix [agent, job] of where what is kept lets each job go. One more row, the last, is leaving it out."""
        bins = np.arange(len(self.agents) + 1)[:, None]
        return np.asarray((self.kept_owners == NOBODY) | (self.kept_owners == bins))

    def numbered_owners(self, owners: Mapping[str, str | None]) -> Ints:
        """From names. NOBODY for a job that is not named, or whose agent is not here."""
        bins = {name: index for index, name in enumerate((*self.agents, None))}
        return np.array([bins.get(owners[job], NOBODY) if job in owners else NOBODY for job in self.job_names])

    @property
    def keeps_jobs(self) -> bool:
        return bool((self.kept_owners != NOBODY).any())

    @property
    def has_dates(self) -> bool:
        dated_starts = self.times.starts == "date"
        return any(job.day is not None or (dated_starts and job.start is not None) for job in self.jobs)

    @property
    def has_past_work(self) -> bool:
        return bool((self.columns.done_by != NOBODY).any())

    @property
    def has_penalties(self) -> bool:
        return bool((self.columns.penalty >= 0).any())

    @property
    def has_deadlines(self) -> bool:
        return bool(((self.columns.deadline != NO_DEADLINE) & ~self.columns.fixed).any())

    @property
    def has_pins(self) -> bool:
        return any(job.pinned or job.excluded for job in self.jobs)

    @property
    def has_entitlements(self) -> bool:
        return len(set(self.entitlements.values())) > 1

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal instances, in any process."""
        labels = [
            (job.name, job.pinned, sorted(job.excluded), sorted(job.kinds), job.place_of, job.rest, job.offsets)
            for job in self.jobs
        ]
        names = self.agents, self.groups, labels
        clocks = self.times.starts, self.times.zone, self.times.offset
        return _digest(self._rules, self.values, self.scale, *names, self.weights, *clocks, self.rest, self.kept)

    def share_key(self, agent: int) -> str:
        """Covers all that the agent's share depends on, so equal keys mean equal shares."""
        return _digest(self._rules, self.values[agent], self.scale, self.entitlements[self.agents[agent]])

    @cached_property
    def _rules(self) -> str:
        limits = [part for limit in self.limits for part in (limit, self.of_kind(limit.kind))]
        settings = self.budget, self.max_jobs, list(self.entitlements.values()), self.agents if limits else None
        return _digest(*self.columns, self.available, *settings, *limits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def _kept_here(self) -> Kept | None:
        """Without the jobs and agents that the table no longer has."""
        if self.kept is None:
            return None
        owners, here = self.kept.owners, {*self.agents, None}
        present = {job: owners[job] for job in self.job_names if job in owners and owners[job] in here}
        return dataclasses.replace(self.kept, owners=present)

    def _per_agent(self, given: Mapping[str, NumberLike] | None, what: str) -> dict[str, Fraction]:
        if given is not None and not isinstance(given, Mapping):
            raise InputError(f"Give the {what}s as a mapping from agent to number.")
        numbers = dict.fromkeys(self.agents, Fraction(1))
        for name, number in (given or {}).items():
            self.agent_index(name)
            numbers[name] = exact(number, f"The {what} of '{name}'")
            if numbers[name] <= 0:
                raise InputError(f"The {what} of '{name}' must be above zero.")
        return numbers


def whole_number(number: NumberLike, what: str) -> int:
    value = exact(number, what)
    if value.denominator != 1 or value < 0:
        raise InputError(f"{what} must be a whole number, zero or more.")
    return int(value)


def _normal_values(given: Any, scale: int, shape: tuple[int, int]) -> tuple[Ints, int]:
    if given.shape != shape:
        raise InputError("There must be one value for each agent and job.")
    check_sum(np.abs(given).max(), "values")
    values = np.array(given, dtype=np.int64, order="C")
    while scale % 10 == 0 and not (values % 10).any():
        values, scale = values // 10, scale // 10
    check_sum(np.abs(values).max(axis=0).sum(dtype=float), "values")
    values.flags.writeable = False
    return values, scale


def _decimal_scale(numbers: Iterable[Exact]) -> int:
    """The least power of ten that makes the numbers whole, or failing that their common denominator."""
    common = math.lcm(*{number.denominator for number in numbers})
    return next((10**places for places in range(16) if 10**places % common == 0), common)


def _wall_shifts(instance: Instance, time_scale: int) -> Ints:
    """What turns each job's start, and each job's end, into a wall time."""
    shifts, times = np.zeros((2, len(instance.jobs)), dtype=np.int64), instance.times
    for index, job in enumerate(instance.jobs):
        if job.start is not None and (job.offsets or times.zone):
            start, end = job.wall_times(times)
            shifts[0, index] = (start - job.start) * time_scale
            shifts[1, index] = (end - job.start - job.duration) * time_scale
    return shifts


def _columns(instance: Instance) -> Columns:
    jobs = instance.jobs
    times = [time for job in jobs for time in (job.duration, job.deadline, job.start, job.rest) if time is not None]
    times.append(instance.rest or 0)
    time_scale = math.lcm(*{time.denominator for time in times})
    check_sum(int((sum(job.duration for job in jobs) + max(max(times), -min(times))) * time_scale), "times")
    penalties = [job.penalty for job in jobs if job.penalty is not None]
    penalty_scale = _decimal_scale(penalties)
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
            dated, (start + _wall_shifts(instance, time_scale)[0]) // time_scale // DAY, scaled("day", 1, NO_DAY)
        ),
        done_by=done_by,
        place_of=numbered("place_of", dict.fromkeys(job.place_of for job in jobs)),
        time_scale=time_scale,
        penalty_scale=penalty_scale,
    )


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _digest(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode())
        digest.update(b"|")
    return digest.hexdigest()
