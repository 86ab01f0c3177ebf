"""What the solvers return."""

from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints, Needs
from mms.model.lines.days import Breach
from mms.model.money.payments import Payments
from mms.model.numbers import Level, exact_text
from mms.model.objectives import NO_SHARE, ShareRange, guaranteed_ratio, shortfall, yardsticks
from mms.model.rules import breaches, timetable
from mms.model.times import DAY, moment

if TYPE_CHECKING:
    import pandas

RESULT_FORMAT = 1
BY_HAND = "hand"  # in place of a solver's name
MONEY = "money"  # the objective of a settlement: the largest total, evened out by payments
STAGES = VERDICT, SHARE, ALLOCATION, TIE_BREAK = "verdict", "share", "allocation", "tie-break"


def bundles(names: tuple[str, ...], owners: Ints, count: int) -> list[list[str]]:
    """Job names by owner; the last list holds the rejected jobs."""
    lists: list[list[str]] = [[] for _ in range(count + 1)]
    for name, owner in zip(names, owners.tolist(), strict=True):
        lists[owner].append(name)
    return lists


@dataclass(frozen=True, eq=False)
class Share:
    """An agent's maximin share: `partition` achieves `value`, and no partition beats `bound`.

    `value` and `partition` are None if no feasible partition was found; `bound` is None too if none exists.
    A reserve has no share, and so none of the three.
    """

    agent: str
    value: Fraction | None
    bound: Fraction | None
    instance: Instance = field(repr=False)
    owners: Ints | None = field(repr=False)

    @property
    def of_a_reserve(self) -> bool:
        return self.agent in self.instance.reserves

    @property
    def proved(self) -> bool:
        return self.value is not None and self.value == self.bound

    @property
    def partition(self) -> list[list[str]] | None:
        """One list of job names a bundle. Rejected jobs are in none."""
        if self.owners is None:
            return None
        return bundles(self.instance.job_names, self.owners, len(self.instance.agents))[:-1]

    @property
    def range(self) -> ShareRange:
        if self.of_a_reserve:
            return NO_SHARE
        if self.value is None or self.bound is None:
            raise ValueError(f"No share is known for '{self.agent}'.")
        return self.value, self.bound


class Outcome(NamedTuple):
    """How one agent fares. Ratio and shortfall hold wherever the share lies in its range."""

    name: str
    jobs: list[str]
    value: Fraction
    share: Share | None
    ratio: Level | None
    shortfall: Fraction | None


class Topic(NamedTuple):
    """What one search is after."""

    stage: str  # one of STAGES
    quantity: str  # an objective, "share", "targets", "total", "penalty", "jobs kept", "standing" or a proof's "case"
    agent: str | None = None  # whose share
    rank: int | None = None  # which standing, from 0 for the lowest


class Reading(NamedTuple):
    """Where a search stands, in the user's units. None is not known."""

    value: Level | None
    bound: Level | None
    infeasible: bool = False


class StepRecord(NamedTuple):
    topic: Topic
    step: str
    work: int  # the most that it was allowed, in about annealing moves; 0 if it has no such limit
    began: float  # seconds into the run
    seconds: float
    before: Reading
    after: Reading


class StepTotal(NamedTuple):
    """All runs of one step in one stage."""

    stage: str
    step: str
    runs: int = 0
    seconds: float = 0.0
    finds: int = 0  # runs that found a better assignment
    proofs: int = 0  # runs that tightened a bound


class Trace(NamedTuple):
    """What `auto` did. It holds times, so it differs between runs that give the same answer."""

    records: tuple[StepRecord, ...]  # for each stage's longest search, where it moved; thinned out if that was often
    totals: tuple[StepTotal, ...]
    second_opinion: bool  # the run checked a saved result


@dataclass(frozen=True, eq=False)
class Result:
    """An allocation with what is proved about it. `owners[j]` is job j's agent, or the number of agents if rejected."""

    instance: Instance = field(repr=False)
    objective: str
    solver: str
    status: str
    value: Level | None = None
    bound: Level | None = None
    owners: Ints | None = field(default=None, repr=False)
    shares: tuple[Share, ...] = field(default=(), repr=False)
    pareto_optimal: bool | None = None
    total_bound: Fraction | None = None  # no allocation that is as fair, at this penalty, has a larger total
    targets: tuple[Fraction | None, ...] = field(default=(), repr=False)
    seconds: float = 0.0
    ties: str = "total"
    evenest: bool | None = None  # True once it is proved that no equally fair allocation has better standings
    tie_solver: str | None = None  # the solver that settled even ties and breaches, where that is not `solver`
    trace: Trace | None = field(default=None, repr=False, compare=False)  # None unless `auto` has just run
    fewest_breaches: bool | None = None  # True once it is proved that no allocation that ties with it has fewer
    payments: Payments | None = field(default=None, repr=False)  # of a settlement with an allocation

    def on(self, instance: Instance) -> "Result":
        """For an equal table that knows more, such as its plan."""
        needs = self.instance.needs
        return replace(self, instance=instance if needs is None else instance.with_needs(needs))

    @property
    def by_hand(self) -> bool:
        return self.solver == BY_HAND

    @property
    def is_settlement(self) -> bool:
        return self.objective == MONEY

    @property
    def sold(self) -> dict[str, Fraction]:
        """The prices, by thing. Like a rejected job, a sold one has the number of agents as its owner."""
        return {sale.thing: sale.price for sale in self.instance.sales} if self.is_settlement else {}

    @cached_property
    def _is_rejected(self) -> Flags:
        assert self.owners is not None
        is_rejected = np.asarray(self.owners == len(self.instance.agents))
        is_rejected[list(map(self.instance.job_index, self.sold))] = False
        return is_rejected

    @cached_property
    def as_worked(self) -> "Result":
        """With the jobs that others really did given to them. That may break rules, so it claims nothing."""
        if self.owners is None or not self.instance.worked or self.is_settlement:
            return self
        recorded = self.instance.numbered_owners(self.instance.worked)
        owners = np.where((recorded == NOBODY) | (self.instance.columns.done_by != NOBODY), self.owners, recorded)
        if np.array_equal(owners, self.owners):
            return self
        return Result(self.instance, self.objective, BY_HAND, "unknown", owners=owners, shares=self.shares)

    @property
    def regular_shares(self) -> tuple[Share, ...]:
        return tuple(share for share in self.shares if not share.of_a_reserve)

    @property
    def regulars(self) -> tuple[Outcome, ...]:
        """`agents` without the reserves."""
        return tuple(agent for agent in self.agents if agent.name not in self.instance.reserves)

    @cached_property
    def breaches(self) -> tuple[Breach, ...]:
        """Each miss of a soft rule or of the rhythm."""
        return () if self.owners is None else tuple(breaches(self.instance, self.owners))

    @property
    def breach_counts(self) -> list[int]:
        """By agent."""
        counts = Counter(breach.agent for breach in self.breaches)
        return [counts[name] for name in self.instance.agents]

    @property
    def has_shares(self) -> bool:
        return bool(self.shares) and all(share.value is not None for share in self.regular_shares)

    @property
    def shares_proved(self) -> bool:
        return bool(self.shares) and all(share.proved for share in self.regular_shares)

    @cached_property
    def agents(self) -> tuple[Outcome, ...]:
        """Empty without an allocation."""
        if self.owners is None:
            return ()
        instance = self.instance
        jobs = bundles(instance.job_names, self.owners, len(instance.agents))
        outcomes = []
        for index, name in enumerate(instance.agents):
            value = instance.worth(index, self.owners == index)
            share = self.shares[index] if self.has_shares and name not in instance.reserves else None
            measures = (
                (guaranteed_ratio(value, share.range), shortfall(value, share.range[1])) if share else (None, None)
            )
            outcomes.append(Outcome(name, jobs[index], value, share, *measures))
        return tuple(outcomes)

    @cached_property
    def standings(self) -> tuple[Fraction | None, ...]:
        """By agent; None for one who has no stake. Empty without an allocation and shares."""
        if not (self.agents and self.has_shares):
            return ()
        sticks = yardsticks(self.instance, self.objective, [share.range for share in self.shares])
        return tuple(stick and stick.standing(agent.value) for stick, agent in zip(sticks, self.agents, strict=True))

    @property
    def rejected(self) -> list[str]:
        if self.owners is None:
            return []
        return [self.instance.job_names[job] for job in np.flatnonzero(self._is_rejected)]

    @property
    def open_places(self) -> list[str]:
        """The jobs that are left out, without the spare ones."""
        return [name for name in self.rejected if self.instance.jobs[self.instance.job_index(name)].penalty]

    @property
    def penalty(self) -> Fraction | None:
        if self.owners is None:
            return None
        columns = self.instance.columns
        return Fraction(int(columns.penalty[self._is_rejected].sum()), columns.penalty_scale)

    @property
    def total(self) -> Fraction | None:
        return sum((agent.value for agent in self.agents), Fraction(0)) if self.agents else None

    @property
    def everyone_gets_share(self) -> bool | None:
        if not (self.agents and self.has_shares):
            return None
        pairs = [(agent.value, share.range) for agent, share in zip(self.regulars, self.regular_shares, strict=True)]
        if all(value >= high for value, (_, high) in pairs):
            return True
        return False if any(value < low for value, (low, _) in pairs) else None

    def to_dataframe(self) -> "pandas.DataFrame":
        """One row a job, in the table's order: its agent (missing if left out), its value to them, and its times.

        Values are floats, for analysis; `to_dict` is exact. Without an allocation there are no rows.
        """
        import pandas  # slow to import

        instance, owners = self.instance, [] if self.owners is None else self.owners.tolist()
        rows = [
            (job.name, instance.agents[owner], float(instance.value(owner, index)))
            if owner < len(instance.agents)
            else (job.name, None, None)
            for index, (job, owner) in enumerate(zip(instance.jobs, owners, strict=False))
        ]
        frame = pandas.DataFrame(rows, columns=["job", "agent", "value"])
        if self.owners is None:
            return frame
        columns = instance.columns
        if instance.groups != ("",):
            frame["group"] = [job.group for job in instance.jobs]
        if columns.duration.any() or columns.fixed.any():
            for name, times in zip(("start", "end"), self._frame_times(self.owners), strict=True):
                frame[name] = times.where(columns.fixed | frame["agent"].notna())
        if any(job.day is not None for job in instance.jobs):
            frame["date"] = pandas.to_datetime(pandas.Series(columns.day).where(columns.day != NO_DAY), unit="D")
        return frame

    def _frame_times(self, owners: Ints) -> "list[pandas.Series]":
        """Starts and ends. Dated ones are in the table's zone if it has one, and else as the clocks show them."""
        import pandas

        instance, columns, times = self.instance, self.instance.columns, self.instance.times
        dated = times.starts == "date" and columns.fixed.all()
        scaled = instance.wall_times if dated and times.zone is None else timetable(instance, owners)[1:]
        series = [pandas.Series(column / columns.time_scale) for column in scaled]
        if dated and times.zone is not None:
            instants = (pandas.to_datetime(minutes - float(times.offset), unit="m", utc=True) for minutes in series)
            return [column.dt.round("s").dt.tz_convert(times.zone) for column in instants]
        return [pandas.to_datetime(minutes, unit="m").dt.round("s") for minutes in series] if dated else series

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON data, with numbers as exact strings."""
        instance = self.instance
        penalty_scale = instance.columns.penalty_scale
        objective_scale = {"multiplicative": 1, "least_penalty": penalty_scale}.get(self.objective, instance.scale)

        def text(number: Level | None, scale: int = instance.scale) -> str | None:
            return None if number is None else exact_text(number, scale)

        agents = []
        for index, name in enumerate(instance.agents):
            outcome = self.agents[index] if self.agents else None
            share = self.shares[index] if self.shares else None
            agents.append(
                {
                    "name": name,
                    "jobs": list(outcome.jobs) if outcome else [],
                    "value": text(outcome.value) if outcome else None,
                    "share": text(share.value) if share else None,
                    "share_bound": text(share.bound) if share else None,
                    "share_partition": share.partition if share else None,
                }
            )
        return {
            "format": RESULT_FORMAT,
            "objective": self.objective,
            "solver": self.solver,
            "status": self.status,
            "value": text(self.value, objective_scale),
            "bound": text(self.bound, objective_scale),
            "everyone_gets_share": self.everyone_gets_share,
            "pareto_optimal": self.pareto_optimal,
            **({"ties": "even", "evenest": self.evenest} if self.ties == "even" else {}),
            **({"tie_solver": self.tie_solver} if self.ties == "even" or self.tie_solver else {}),
            **({"keep_before": moment(instance.kept.before * DAY).date().isoformat()} if instance.kept else {}),
            "penalty": text(self.penalty, penalty_scale),
            "rejected": self.rejected,
            **({} if instance.needs is None else {"needs": _needs_data(instance.needs)}),
            **(self._breach_data() if instance.has_soft_rules else {}),
            **({"settlement": self._settlement_data(self.payments)} if self.payments else {}),
            "agents": agents,
        }

    def _settlement_data(self, payments: Payments) -> dict[str, Any]:
        sold = {thing: exact_text(price) for thing, price in self.sold.items()}
        return {"pot": exact_text(self.instance.pot or 0), "sold": sold} | payments.to_dict(self.instance.agents)

    def _breach_data(self) -> dict[str, Any]:
        listed = [
            {key: value.isoformat() if isinstance(value, date) else value for key, value in breach._asdict().items()}
            for breach in self.breaches
        ]
        return {"breaches": listed, "fewest_breaches": self.fewest_breaches}


def _needs_data(needs: Needs) -> dict[str, Any]:
    return needs._asdict() | {"penalty": None if needs.penalty is None else exact_text(needs.penalty)}
