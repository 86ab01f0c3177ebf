"""An instance as the solvers see it: integers, bins, rows and conditions.

A *bin* is an agent or, last, the bin of rejected jobs, whose value for a job is minus its penalty (the paper's
late machine).
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mms.model.instance import Flags, Instance, Ints
from mms.solvers.core.conditions.form import Conditions
from mms.solvers.core.conditions.rules import build_conditions, links_agents
from mms.solvers.core.rows import Rows, classes
from mms.solvers.core.rules import build_rows, can_take

Floats = NDArray[np.float64]


class Types(NamedTuple):
    """Things sorted into types, within which they are interchangeable."""

    of: Ints  # each thing's type
    example: Ints  # by type, its first thing
    copies: Ints  # by type

    @classmethod
    def by(cls, *traits: np.ndarray) -> "Types":
        """Each array has a line for each thing. Types are numbered in the order of their examples."""
        _, example, of, copies = np.unique(classes(*traits), return_index=True, return_inverse=True, return_counts=True)
        order = np.argsort(example)
        return cls(np.argsort(order)[of], example[order], copies[order])


class Choices:
    """Which bins each job may go to, as a matrix [bin, job] and in the layout of the compiled search."""

    def __init__(self, allowed: Flags) -> None:
        self.allowed = allowed

    @cached_property
    def by_job(self) -> Flags:
        return np.array(self.allowed.T, order="C")

    @cached_property
    def counts(self) -> Ints:
        return np.asarray(self.allowed.sum(axis=0))

    @cached_property
    def patterns(self) -> Types:
        """Jobs by the bins that may take them."""
        return Types.by(np.packbits(self.by_job, axis=1))

    @cached_property
    def agent_class(self) -> Ints:
        """Equal for agents who may take the same jobs."""
        return classes(np.packbits(self.allowed[:-1], axis=1))

    @cached_property
    def lists(self) -> tuple[Ints, Ints, Ints]:
        """Each job's offset into the list of bins, that list, and the jobs that have a choice."""
        return np.append(0, np.cumsum(self.counts)), np.nonzero(self.by_job)[1].copy(), np.flatnonzero(self.counts > 1)


@dataclass(frozen=True, eq=False)
class Problem:
    """Bin b values job j at `table[valuation[b], j] * units[b]`; a valuation's numbers have no common factor.

    Behind a share all agents point at one valuation, so that 200 shares do not need 200 copies of 200 valuations.
    """

    table: Ints
    valuation: Ints
    units: tuple[Fraction, ...]
    choices: Choices
    rows: Rows
    budget: int
    group: Ints  # by job, as in the table
    conditions: Conditions  # the rules that are no rows. Whatever ignores them solves a relaxation
    regulars: tuple[int, ...]  # the agents who are no reserves
    links_agents: bool  # in the allocation, if not yet here, a hard condition spans bundles

    def assert_only_rows(self) -> None:
        """For a method that drops a bundle once a part of it breaks a rule, or takes a bundle that fits as feasible."""
        assert not self.conditions.bind, "this method keeps rows, and would not keep the conditions"

    @property
    def values(self) -> Ints:
        """The matrix [bin, job]."""
        return self.table if len(self.table) == len(self.valuation) else self.table[self.valuation]

    @property
    def allowed(self) -> Flags:
        return self.choices.allowed

    @property
    def agents(self) -> int:
        return len(self.valuation) - 1

    @property
    def jobs(self) -> int:
        return int(self.table.shape[1])

    @cached_property
    def least(self) -> list[int]:
        """By bin, a value that no bundle falls below."""
        return list(np.minimum(self.table, 0).sum(axis=1)[self.valuation].tolist())

    @cached_property
    def most(self) -> list[int]:
        return list(np.maximum(self.table, 0).sum(axis=1)[self.valuation].tolist())

    @cached_property
    def typical(self) -> Floats:
        """By bin, the size of an average job."""
        return np.asarray(np.maximum(np.abs(self.table).mean(axis=1), 1e-3)[self.valuation])

    @cached_property
    def magnitude(self) -> Floats:
        """By job, the sum of its absolute values to the agents."""
        return np.asarray(np.abs(self.table[:-1]).sum(axis=0, dtype=float))

    @property
    def rejects(self) -> bool:
        return bool(self.allowed[-1].any())

    @property
    def usable_bins(self) -> int:
        """The bin of rejected jobs counts only if it may take a job."""
        return self.agents + 1 if self.rejects else self.agents

    def bin_values(self, owners: Ints) -> list[int]:
        sums = np.zeros(self.agents + 1, dtype=np.int64)
        np.add.at(sums, owners, self.table[self.valuation[owners], np.arange(self.jobs)])
        return list(sums.tolist())

    @cached_property
    def job_types(self) -> Types:
        """Jobs that are the same in every respect."""
        return Types.by(self.table.T, self.choices.patterns.of, self.rows.job_class, self.conditions.job_class)

    @cached_property
    def same_rules(self) -> bool:
        """Whether a bundle that one agent can take, any can."""
        return not (self.choices.agent_class.any() or self.rows.agent_class.any() or self.conditions.agent_class.any())

    @cached_property
    def loosened(self) -> "Problem":
        """With only the long rows. Its bounds hold here too, and are far cheaper."""
        return self if self.rows.long is self.rows else replace(self, rows=self.rows.long)

    def admits(self, owners: Ints) -> bool:
        """Whether each job is in a bin that may take it, and the rows and hard conditions hold."""
        placed = bool(self.allowed[owners, np.arange(self.jobs)].all())
        return placed and (not self.rows.bind or self.rows.hold(owners)) and self.conditions.hold(owners)

    def plainly_infeasible(self) -> bool:
        """A job has nowhere to go, or the jobs overfill or underfill a row of all agents together."""
        rows, required = self.rows, ~self.allowed[-1]
        homeless = ~self.allowed[:-1].any(axis=0)
        return bool(
            (homeless & required).any()
            or -self.table[-1, homeless].sum() > self.budget
            or (rows.loads(required) > rows.high.sum(axis=0)).any()
            or (rows.total_loads < rows.low.sum(axis=0)).any()
            or (rows.low > rows.high).any()
        )

    def copied_from(self, agent: int) -> "Problem":
        """Every agent with this one's values: the problem behind its share."""
        valuation = np.array([0] * self.agents + [1])
        units = (self.units[agent],) * self.agents + self.units[-1:]
        return replace(self, table=self.table[[agent, -1]], valuation=valuation, units=units)

    def with_pins(self, instance: Instance) -> "Problem":
        """With all that binds the allocation alone: pins, exclusions, locks, pairs and what is kept."""
        allowed = self.allowed & instance.kept_allows & instance.locks_allow
        for index, job in enumerate(instance.jobs):
            if job.pinned is not None:
                allowed[np.arange(self.agents + 1) != instance.agent_index(job.pinned), index] = False
            for name in job.excluded if job.done_by is None else ():
                allowed[instance.agent_index(name), index] = False
        conditions = build_conditions(instance, pairs=True) if instance.pairs else self.conditions
        return replace(self, choices=Choices(allowed), conditions=conditions)


def build_problem(instance: Instance, lift_budget: bool = False) -> Problem:
    """Without pins, exclusions and pairs, which shares ignore."""
    columns = instance.columns
    values = np.vstack([instance.values, -np.maximum(columns.penalty, 0)])
    factors = np.maximum(np.gcd.reduce(values, axis=1), 1)
    values //= factors[:, None]
    scales = [instance.scale] * len(instance.agents) + [columns.penalty_scale]
    units = tuple(map(Fraction, factors.tolist(), scales))

    budget = int(-values[-1].sum())
    if not lift_budget:
        budget = min(budget, math.floor((instance.most_penalty or 0) / units[-1]))
    allowed = np.empty(values.shape, dtype=bool)
    rows = build_rows(instance)
    allowed[:-1] = can_take(instance, rows)
    allowed[-1] = (columns.penalty >= 0) & (-values[-1] <= budget) & (lift_budget or instance.budget is not None)
    allowed[:-1, rows.crowded_out(required=~allowed[-1])] = False
    more = build_conditions(instance), instance.regulars, links_agents(instance)
    return Problem(values, np.arange(len(values)), units, Choices(allowed), rows, budget, columns.group, *more)
