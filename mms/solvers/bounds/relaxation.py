"""Multipliers from the linear relaxation, in which jobs may be split.

Nothing here has to be right for a proof to hold: `integer_prices` makes a valid bound of any multipliers.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.bounds.prices import Multipliers, integer_prices
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals.goal import Direction
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Floats, Problem, Types
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.bounds import RELAXATION
from mms.solvers.engines.highs import LinearProgram


def relaxation_of(search: Search, loosened: bool = False) -> "Relaxation":
    again = search.pricing.question is not None
    direction = search.goal.direction(search.next_question(), search.lower, search.upper, again)
    return Relaxation(search.problem.loosened if loosened else search.problem, direction)


def relaxed_prices(search: Search, clock: Clock) -> Prices | None:
    return relaxation_of(search).prices(clock)


class Relaxation:
    """A column says how many jobs of one type go to each bin of one type.

    Merging alike jobs and alike bins loses nothing: averaging a solution over them gives one that is as good.
    Agents cannot tell a spare place from one that must be filled, so only the columns of rejected jobs keep them apart.
    """

    def __init__(self, problem: Problem, direction: Direction) -> None:
        self.problem, self.direction = problem, direction
        self.jobs = problem.job_types if direction.gain is None else Types.by(problem.job_types.of, direction.gain.T)
        self.bins = _alike_bins(problem, direction)
        self._to_agents = _alike_to_agents(problem, direction.gain) if problem.rejects else self.jobs
        self._open = np.zeros((len(self.bins.example), len(self.jobs.example)), dtype=bool)
        self._open[-1] = problem.allowed[-1, self.jobs.example]
        examples = self._to_agents.example
        self._open[:-1, self.jobs.of[examples]] = problem.allowed[np.ix_(self.bins.example[:-1], examples)]
        takeable = self.jobs.example[self._open[:-1].any(axis=0)]
        self._program = LinearProgram()
        # A row that holds one job type is only a bound on that type's columns.
        rows = problem.rows
        self._types_in_row = rows.count_members(takeable)
        self._is_bound = (self._types_in_row == 1) & ~rows.low.any(axis=0)
        self._takeable_types = max(len(takeable), 1)

    @cached_property
    def _entries(self) -> int:
        """About how many the linear program has."""
        by_choice = 2 + self._types_in_row[~self._is_bound].sum() / self._takeable_types
        return int(self._open.sum() * by_choice)

    @property
    def _suits_highs(self) -> bool:
        most = (
            RELAXATION.highs_bounded_choices
            if self._is_bound.sum() > self._takeable_types / 2
            else RELAXATION.highs_choices
        )
        return bool(self._open.sum() <= most and self._entries - 2 * self._open.sum() <= RELAXATION.highs_entries)

    @property
    def cost(self) -> int:
        """About how many annealing steps solving it takes."""
        if self._suits_highs:
            return RELAXATION.highs_steps + RELAXATION.highs_steps_an_entry * self._entries
        choices = len(self.jobs.example) * self.problem.agents
        return (
            RELAXATION.smoothed_steps_a_choice * choices + RELAXATION.smoothed_steps_a_row * self.problem.rows.high.size
        )

    def prices(self, clock: Clock) -> Prices | None:
        if self._suits_highs:
            multipliers = self._solve(clock)
        else:
            from mms.solvers.bounds.smoothed_dual import SmoothedDual  # SciPy's optimiser is slow to import

            multipliers = SmoothedDual(self.problem, self.jobs, self.direction).solve(clock)
        return None if multipliers is None else integer_prices(self.problem, multipliers, self.direction.gain)

    def _solve(self, clock: Clock) -> Multipliers | None:
        bin_type, job_type = np.nonzero(self._open)
        bins, jobs, copies = self.bins.example[bin_type], self.jobs.example[job_type], self.bins.copies[bin_type]
        gain = self.direction.gain
        gain_scale = 1.0 if gain is None else max(1.0, float(np.abs(gain).max()))
        cells = _Cells.of(self.problem, bin_type, bins, jobs)
        bounds = cells.where(self._is_bound[cells.row])
        shares_a_row = self.jobs.copies < self._to_agents.copies[self._to_agents.of[self.jobs.example]]
        most = np.where((bins == self.problem.agents) & shares_a_row[job_type], self.jobs.copies[job_type], np.inf)
        np.minimum.at(most, bounds.column, bounds.room)
        cost = 0.0 * copies if gain is None else -gain[bins, jobs] / gain_scale * copies
        columns = self._program.add_columns(cost, high=most)

        placed = self._program.add_rows(self._to_agents.copies, self._to_agents.copies)
        self._program.add_entries(placed[self._to_agents.of[jobs]], columns, copies)
        targets = self._add_targets(columns, bin_type, jobs)
        self._add_slack(targets[:-1])
        loads = self._add_loads(cells.where(~self._is_bound[cells.row]))

        solution = self._program.solve(len(columns) > RELAXATION.simplex_choices, RELAXATION.iterations, clock)
        if solution is None:
            return None
        row_price = np.zeros((len(loads), len(self._is_bound)))
        row_price[:, ~self._is_bound] = -solution.row_duals[loads] / self._row_scale
        tight = bounds.where(bounds.room == most[bounds.column])
        tight = tight.where(np.unique(tight.column, return_index=True)[1])
        row_price[tight.bin_type, tight.row] = -solution.column_duals[tight.column].clip(max=0) / tight.size
        # A merged row's dual is split among its bins.
        copies, type_of = self.bins.copies, self.bins.of
        value_price = (solution.row_duals[targets] / copies)[type_of] / self.problem.typical
        return Multipliers(value_price, (row_price / copies[:-1, None])[type_of[:-1]], 1 / gain_scale)

    def _add_targets(self, columns: Ints, bin_type: Ints, jobs: Ints) -> Ints:
        """A row for each bin type, counted in its typical jobs."""
        problem, bins = self.problem, self.bins.example
        rows = self._program.add_rows(low=(self.direction.targets / problem.typical)[bins])
        values = problem.table[problem.valuation[bins[bin_type]], jobs]
        self._program.add_entries(rows[bin_type], columns, values / problem.typical[bins[bin_type]])
        return rows

    def _add_slack(self, targets: Ints) -> None:
        """The common step, or each agent's shortfall."""
        agents = self.bins.example[:-1]
        typical, (_, _, slopes, costs) = self.problem.typical[agents], self.direction
        if slopes is not None:
            step, rises = self._program.add_columns(-self.problem.agents, low=-np.inf), slopes[agents] / typical
            self._program.add_entries(targets, step, -rises / rises.max())
        if costs is not None:
            shortfalls = self._program.add_columns(costs[agents] * typical / typical.max() * self.bins.copies[:-1])
            self._program.add_entries(targets, shortfalls, 1.0)

    def _add_loads(self, cells: "_Cells") -> Ints:
        """The rules' rows that are no mere bounds, as a matrix [agent type, row]."""
        rows, scale = self.problem.rows, self._row_scale
        kept = np.ix_(self.bins.example[:-1], ~self._is_bound)
        loads = self._program.add_rows(
            np.where(rows.low[kept] > 0, rows.low[kept] / scale, -np.inf), rows.high[kept] / scale
        )
        row = np.cumsum(~self._is_bound)[cells.row] - 1
        self._program.add_entries(loads[cells.bin_type, row], cells.column, cells.size / scale[row])
        return loads

    @property
    def _row_scale(self) -> Floats:
        return np.asarray(self.problem.rows.high.max(axis=0).clip(1)[~self._is_bound], dtype=float)


class _Cells(NamedTuple):
    """Where columns meet the rules' rows. `room` is how many such jobs the row could hold."""

    column: Ints
    bin_type: Ints
    row: Ints
    size: Ints
    room: Floats

    @classmethod
    def of(cls, problem: Problem, bin_type: Ints, bins: Ints, jobs: Ints) -> "_Cells":
        column, row, size = problem.rows.cells(jobs[bins < problem.agents])  # the rejected jobs' columns come last
        return cls(column, bin_type[column], row, size, problem.rows.high[bins[column], row] / size)

    def where(self, which: np.ndarray) -> "_Cells":
        return _Cells(*(field[which] for field in self))


def _alike_to_agents(problem: Problem, gain: Ints | None) -> Types:
    """Jobs that differ at most in whether they may be rejected, and at what cost."""
    gains = [] if gain is None else [gain[:-1].T]
    takers = np.packbits(problem.choices.by_job[:, :-1], axis=1)
    return Types.by(problem.table[:-1].T, takers, problem.rows.job_class, problem.conditions.job_class, *gains)


def _alike_bins(problem: Problem, direction: Direction) -> Types:
    """The bin of rejected jobs is the last type, by itself."""
    by_agent: list[np.ndarray] = [problem.choices.agent_class, problem.rows.agent_class]
    by_agent += [part for part in (direction.slopes, direction.shortfall_costs) if part is not None]
    by_bin = [problem.table if len(problem.table) == len(problem.valuation) else problem.valuation, direction.targets]
    by_bin += [] if direction.gain is None else [direction.gain]
    return Types.by(*by_bin, *(np.append(part, -1) for part in by_agent))
