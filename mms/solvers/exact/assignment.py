"""The assignment program, stated once for CP-SAT and for PuLP."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem, Types
from mms.solvers.core.rows import Rows, ranges
from mms.solvers.engines.program import Model
from mms.solvers.exact.conditions import Excess, state_conditions


def job_types(problem: Problem, gain: Ints | None) -> Types:
    """The problem's job types, split further where the gain tells their jobs apart."""
    types = problem.job_types
    if gain is None or np.array_equal(gain, gain[:, types.example[types.of]]):
        return types
    return Types.by(types.of, gain.T)


def merged_types(problem: Problem, options: Flags, gain: Ints | None) -> Types | None:
    """For CP-SAT. Under conditions it gets nowhere unless it counts a shift's places as one."""
    return Types.by(job_types(problem, gain).of, options.T) if problem.conditions.bind else None


@dataclass
class Assignment:
    """The program of the paper's deadline regime: a variable for how many jobs of each type each bin takes."""

    types: Types
    options: Flags  # [bin, type]
    grid: np.ndarray  # the variables, in the same shape
    values: list[Any]
    gain: Any
    excess: Excess

    @property
    def variables(self) -> list[Any]:
        return list(self.grid[self.options])

    def owners(self, solution: Sequence[int]) -> Ints | None:
        """None if the numbers do not add up, which a solver's tolerance can bring about."""
        counts = np.zeros(self.options.shape, dtype=np.int64)
        counts[self.options] = solution
        if counts.min() < 0 or not np.array_equal(counts.sum(axis=0), self.types.copies):
            return None
        return handed_out(counts, self.types.of)


def handed_out(counts: Ints, type_of: Ints) -> Ints:
    """Each job's bin, from how many of each type each bin takes, as [bin, type]."""
    owners, bins = np.empty_like(type_of), np.tile(np.arange(len(counts)), len(counts.T))
    owners[np.argsort(type_of, kind="stable")] = bins.repeat(counts.T.ravel())
    return owners


def assignment_program(
    model: Model, problem: Problem, options: Flags, gain: Ints | None, clock: Clock, types: Types | None = None
) -> Assignment | None:
    """Without `types`, each job is its own. Jobs of a type must have the same options. None if time ran out."""
    every_job = np.arange(problem.jobs)
    types = types or Types(every_job, every_job, np.ones_like(every_job))
    rows, copies, open_ = problem.rows, types.copies.tolist(), options[:, types.example]
    members = (rows if len(copies) == problem.jobs else _only(rows, types.example)).members
    grid, values = np.empty(open_.shape, dtype=object), []
    for bin, valuation in enumerate(problem.valuation):
        mine = np.flatnonzero(open_[bin])
        for job_type in mine.tolist():
            grid[bin, job_type] = model.integer(f"x_{bin + 1}_{job_type + 1}", 0, copies[job_type])
        worth = problem.table[valuation, types.example[mine]]
        values.append(model.weighted_sum(grid[bin, mine].tolist(), worth.tolist()))
        for row, low, high in _breakable(rows, bin, options[bin]) if bin < problem.agents else ():
            if clock.expired:
                return None
            inside, sizes = (part[open_[bin, members[row][0]]] for part in members[row])
            load = model.weighted_sum(grid[bin, inside].tolist(), sizes.tolist())
            model.require(f"fits_{bin + 1}_{row + 1}", load, low, high)
    for job_type, count in enumerate(copies):
        takers = grid[open_[:, job_type], job_type].tolist()
        model.require(f"all_{job_type + 1}", model.weighted_sum(takers, [1] * len(takers)), count, count)
        if clock.expired:
            return None
    if (excess := state_conditions(model, problem, types, open_, grid, clock)) is None:
        return None
    total = None if gain is None else model.weighted_sum(list(grid[open_]), gain[:, types.example][open_].tolist())
    return Assignment(types, open_, grid, values, total, excess)


def _only(rows: Rows, jobs: Ints) -> Rows:
    """The entries of these jobs alone, numbered by their place in the list."""
    place, run = ranges(rows.start[jobs], rows.start[jobs + 1])
    runs = rows.runs._replace(job=place, first=rows.runs.first[run], last=rows.runs.last[run], size=rows.runs.size[run])
    return replace(rows, runs=runs, start=np.searchsorted(place, np.arange(len(jobs) + 1)))


def _breakable(rows: Rows, agent: int, options: Flags) -> list[tuple[int, int | None, int | None]]:
    """The rows that the agent could break with these jobs, and the ends that it could pass."""
    ends = zip(rows.low[agent].tolist(), rows.high[agent].tolist(), rows.loads(options).tolist(), strict=True)
    return [
        (row, low or None, high if most > high else None)
        for row, (low, high, most) in enumerate(ends)
        if low or most > high
    ]
