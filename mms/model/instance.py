"""The problem as the user states it: frozen, validated and exact."""

import dataclasses
import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mms.model.columns import NO_DAY, NO_DEADLINE, NOBODY, Columns, Flags, Ints, columns_of, wall_shifts
from mms.model.errors import Fault, InputError
from mms.model.jobs import Job, have_dates, job_faults
from mms.model.limits import Limit
from mms.model.lines.days import Calendar
from mms.model.lines.rhythm import Rhythm, rhythm_of
from mms.model.numbers import Exact, NumberLike, decimal_scale, exact, listed
from mms.model.rules import RULE_SETTINGS, RULES
from mms.model.rules.locks import locked_owners, locks_allow
from mms.model.settings.locks import Lock
from mms.model.settings.money import Sale
from mms.model.settings.pairs import Pair
from mms.model.settings.patterns import Pattern, SameAllWeek
from mms.model.size_limits import check_days, check_size, check_sum
from mms.model.times import TimeStyle

BY_PERSON = ("entitlements", "presence", "weights")
SETTINGS = (*RULE_SETTINGS, *BY_PERSON)


@dataclass(frozen=True)
class Kept:
    """A roster in use. Its jobs that start `before` this day stay as they are, in the allocation but not in shares."""

    before: int
    owners: Mapping[str, str | None]  # by job, for the later days too. None is left out
    # How the limits that spread a kind were widened for its sake. No solver reads these.
    counts_stand: bool = False  # to take in what each person has now
    slack: int = 0  # and by so many jobs at each end

    def covers(self, instance: "Instance") -> Flags:
        return instance.starts_before(self.before)


class Needs(NamedTuple):
    """What a short-staffed team cannot do without: the penalty under `budget="least"`, and the reserves' jobs.

    Each is the least that a run found, and None where the instance does not ask for it.
    """

    penalty: Fraction | None = None
    penalty_proved: bool = True
    reserve_jobs: int | None = None
    reserve_jobs_proved: bool = True


@dataclass(frozen=True, eq=False)
class Instance:
    """Agents, jobs and settings. Agent i values job j at `values[i, j] / scale`."""

    agents: tuple[str, ...]
    jobs: tuple[Job, ...] = field(repr=False)
    values: Ints = field(repr=False)
    scale: int = 1
    budget: Fraction | str | None = None  # an amount, or "least"
    max_jobs: int | None = None
    weights: Mapping[str, Fraction] = field(default_factory=dict)
    entitlements: Mapping[str, Fraction] = field(default_factory=dict)
    times: TimeStyle = field(default_factory=TimeStyle)
    rest: Exact | None = None
    limits: tuple[Limit, ...] = ()
    # The factor for leave that each entitlement already includes, kept so that it can be undone. No solver reads it.
    presence: Mapping[str, Fraction] = field(default_factory=dict)
    kept: Kept | None = field(default=None, repr=False)
    # No solver reads these either. The days that each person is away, for showing; None if nobody has said.
    leave: Mapping[str, frozenset[int]] | None = field(default=None, repr=False)
    # The `mms.plans.plan.Plan` that this was compiled from. A changed copy has none, so it is never out of date.
    plan: object = field(default=None, init=False, repr=False)
    patterns: tuple[Pattern, ...] = ()
    same_all_week: tuple[SameAllWeek, ...] = ()
    pairs: tuple[Pair, ...] = ()
    rhythm: str | None = None
    reserves: tuple[str, ...] = ()
    # Only a result's instance has these. A changed copy must find them anew.
    needs: Needs | None = field(default=None, init=False, repr=False)
    locks: tuple[Lock, ...] = field(default=(), repr=False)
    # From the plan, by job: who really did it, if anyone. No solver reads it, since what happened may break the rules.
    worked: Mapping[str, str | None] = field(default_factory=dict, init=False, repr=False)
    # Only settling in money reads these.
    money: bool | None = None  # whether the values are money; None if nobody has said
    pot: Fraction | None = None  # cash that comes with the things or, below 0, a bill
    sales: tuple[Sale, ...] = ()

    def __post_init__(self) -> None:
        if not self.agents or not self.jobs:
            raise InputError("There must be at least one job and one agent.")
        check_size(len(self.agents), len(self.jobs))
        values, scale = _normal_values(self.values, self.scale, (len(self.agents), len(self.jobs)))
        normal = {
            "values": values,
            "scale": scale,
            "weights": self._per_agent(self.weights, "weight"),
            "entitlements": self._per_agent(self.entitlements, "entitlement"),
            "presence": self._per_agent(self.presence, "presence"),
            "kept": self._kept_here(),
        }
        normal |= {name: setting.checked(getattr(self, name), self) for name, setting in RULE_SETTINGS.items()}
        for name, value in normal.items():
            object.__setattr__(self, name, value)
        faults = [Fault(f"Two agents are called '{name}'.") for name in _repeated(self.agents)]
        faults += [Fault(f"Two jobs are called '{name}'.") for name in _repeated(job.name for job in self.jobs)]
        faults += [
            Fault(f"job '{self.jobs[index].name}': {cause}", column=column)
            for index, column, cause in job_faults(self.jobs, self.agents)
        ]
        if faults:
            raise InputError(faults)
        _ = self.columns  # refuses sums that would overflow
        self._check_days()

    @classmethod
    def build(
        cls, agents: Sequence[str], jobs: Sequence[Job], rows: Sequence[Sequence[Exact]], **settings: Any
    ) -> "Instance":
        """From exact values, one row an agent."""
        scale = decimal_scale(value for row in rows for value in row)
        scaled = [[int(value * scale) for value in row] for row in rows]
        return cls(tuple(agents), tuple(jobs), np.array(scaled, dtype=object), scale, **settings)

    def replace(self, **settings: Any) -> "Instance":
        """A copy with other `SETTINGS`. None clears a setting."""
        unknown = sorted(set(settings) - set(SETTINGS))
        if unknown:
            raise InputError(
                f"Unknown setting '{unknown[0]}'. The settings are {listed(list(SETTINGS), len(SETTINGS))}."
            )
        return dataclasses.replace(self, **settings)

    def with_needs(self, needs: Needs | None) -> "Instance":
        """The same table, with its plan."""
        knowing = copy(self)
        object.__setattr__(knowing, "needs", needs)
        return knowing

    def only_locking(self, locks: tuple[Lock, ...]) -> "Instance":
        """With these of its own locks, and nothing kept. Unlike `replace`, it does not check a large table again."""
        freer = copy(self)
        for outdated in ("kept_owners", "locked_owners", "locks_allow", "fingerprint"):
            vars(freer).pop(outdated, None)
        vars(freer).update(locks=locks, kept=None, plan=None)
        return freer

    @property
    def most_penalty(self) -> Fraction | None:
        """The budget as an amount. Until the least is known, anything may be left out that has a penalty."""
        if not isinstance(self.budget, str):
            return self.budget
        if self.needs is not None and self.needs.penalty is not None:
            return self.needs.penalty
        return Fraction(int(self.columns.penalty.clip(0).sum()), self.columns.penalty_scale)

    @property
    def most_reserve_jobs(self) -> int | None:
        return None if self.needs is None else self.needs.reserve_jobs

    @cached_property
    def regulars(self) -> tuple[int, ...]:
        """The agents who are no reserves."""
        return tuple(agent for agent, name in enumerate(self.agents) if name not in self.reserves)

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

    @property
    def rule_settings(self) -> dict[str, Any]:
        """The rules that are set, as `replace` takes them."""
        return {name: value for name in RULE_SETTINGS if (value := getattr(self, name)) not in (None, ())}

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
        return columns_of(self)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.of(self)

    @cached_property
    def rhythm_rules(self) -> Rhythm:
        return rhythm_of(self)

    @property
    def has_soft_rules(self) -> bool:
        own = (*self.limits, *self.patterns, *self.same_all_week, *self.pairs)
        return any(getattr(rule, "soft", False) for rule in own) or bool(self.rhythm_rules.shifts)

    @cached_property
    def wall_times(self) -> tuple[Ints, Ints]:
        """What the clocks show as each fixed job starts and ends, scaled like the columns."""
        columns = self.columns
        starts, ends = wall_shifts(self, columns.time_scale)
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
        """By job: the agent that it stays with, the number of agents if it stays left out, or NOBODY.

        A job that was given to someone else by hand, and so is locked, stays with them instead.
        """
        if self.kept is None:
            return np.full(len(self.jobs), NOBODY)
        owners = self.numbered_owners(self.kept.owners)
        stays = self.kept.covers(self) & ((self.locked_owners == NOBODY) | (self.locked_owners == owners))
        return np.where(stays, owners, NOBODY)

    @property
    def kept_allows(self) -> Flags:
        """The matrix [agent, job] of where what is kept lets each job go. One more row, the last, is leaving it out."""
        bins = np.arange(len(self.agents) + 1)[:, None]
        return np.asarray((self.kept_owners == NOBODY) | (self.kept_owners == bins))

    @cached_property
    def locked_owners(self) -> Ints:
        return locked_owners(self)

    @cached_property
    def locks_allow(self) -> Flags:
        return locks_allow(self)

    def starts_before(self, day: int) -> Flags:
        """The jobs that do, apart from past work."""
        columns = self.columns
        return (columns.day != NO_DAY) & (columns.day < day) & (columns.done_by == NOBODY)

    def numbered_owners(self, owners: Mapping[str, str | None]) -> Ints:
        """From names. NOBODY for a job that is not named, or whose agent is not here."""
        bins = {name: index for index, name in enumerate((*self.agents, None))}
        return np.array([bins.get(owners[job], NOBODY) if job in owners else NOBODY for job in self.job_names])

    @property
    def keeps_jobs(self) -> bool:
        return bool((self.kept_owners != NOBODY).any())

    @property
    def has_dates(self) -> bool:
        return have_dates(self.jobs, self.times)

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

    @cached_property
    def has_entitlements(self) -> bool:
        return len({self.entitlements[self.agents[agent]] for agent in self.regulars}) > 1

    @cached_property
    def parts(self) -> tuple[Fraction, ...]:
        """The entitlements by agent, summing to 1. A reserve is entitled to nothing."""
        own = [part * (name not in self.reserves) for name, part in self.entitlements.items()]
        whole = sum(own)
        return tuple(part / whole for part in own)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for equal instances, in any process."""
        labels = [
            (job.name, job.pinned, sorted(job.excluded), sorted(job.kinds), job.place_of, job.rest, job.offsets)
            for job in self.jobs
        ]
        names = self.agents, self.groups, labels
        clocks = self.times.starts, self.times.zone, self.times.offset
        rules = self._settings_digest(binds_shares=False)
        return _digest(self._rules, rules, self.values, self.scale, *names, self.weights, *clocks, self.kept)

    def share_key(self, agent: int) -> str:
        """Covers all that the agent's share depends on, so equal keys mean equal shares."""
        needs, part = (self.most_penalty, self.most_reserve_jobs), self.entitlements[self.agents[agent]]
        return _digest(self._rules, *needs, self.values[agent], self.scale, part)

    @cached_property
    def _rules(self) -> str:
        settings = self._settings_digest(binds_shares=True)
        return _digest(*self.columns, self.available, list(self.entitlements.values()), settings)

    def _settings_digest(self, binds_shares: bool) -> str:
        """Of what binds shares, or else of everything. A list has no order, and may name agents and kinds."""
        parts: list[object] = []
        for rule in RULES:
            if rule.setting is None or (binds_shares and not rule.binds_shares):
                continue
            value = getattr(self, rule.name)
            if binds_shares and isinstance(value, tuple):
                value = tuple(entry for entry in value if not getattr(entry, "soft", False))
            if isinstance(value, tuple) and value:
                parts += [sorted(map(ascii, value)), self.agents, self.kinds, *map(self.of_kind, self.kinds)]
            else:
                parts.append(value)
        return _digest(*parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def _check_days(self) -> None:
        """Rules on days are written out for every day and person."""
        terms = sum(len(pattern.agents or self.agents) * sum(map(len, pattern.never)) for pattern in self.patterns)
        if terms or self.same_all_week or any(limit.soft and limit.per for limit in self.limits):
            check_days(self.calendar.length, terms)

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


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _digest(*parts: object) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode())
        digest.update(b"|")
    return digest.hexdigest()
