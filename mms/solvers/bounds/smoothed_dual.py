"""Multipliers for large instances: minimise the Lagrangian dual with each job's "best bin" softened to a soft maximum.

A step costs one pass over the values, where an LP solver needs seconds at this size.
"""

import numpy as np
from scipy.optimize import Bounds, minimize
from threadpoolctl import ThreadpoolController

from mms.solvers.bounds.prices import Multipliers
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals.goal import Direction
from mms.solvers.core.problem import Floats, Problem, Types
from mms.solvers.core.tuning.bounds import SMOOTHED_DUAL
from mms.solvers.kernels.soft_choice import DualArrays, soft_choice

# On vectors this short, BLAS threads only wait for each other: on a busy machine, fifty times longer than they work.
_one_blas_thread = ThreadpoolController().wrap(limits=1, user_api="blas")


class SmoothedDual:
    """The prices are one vector: each bin's value, then the rows' upper ends, then their lower ends.

    Only ends that can bind get a price. The optimiser sees each price divided by its `_scale`, which gives them all
    about the same curvature.
    """

    def __init__(self, problem: Problem, job_types: Types, direction: Direction) -> None:
        self.problem, self.direction = problem, direction
        rows, gain = problem.rows, direction.gain
        self._gain_rate = 0.0 if gain is None else 1 / max(float(np.abs(gain).mean()), 1e-9)
        jobs = job_types.example
        values = np.ascontiguousarray(problem.values.T[jobs], dtype=float)
        self._arrays = DualArrays(
            values=values,
            gains=np.zeros_like(values) if gain is None else np.ascontiguousarray(gain.T[jobs] * self._gain_rate),
            allowed=problem.choices.by_job[jobs],
            copies=job_types.copies,
            run_start=rows.start[jobs],
            run_end=rows.start[jobs + 1],
            runs=rows.run_table,
        )

        self._highs, self._lows = np.nonzero(rows.high < rows.total_loads), np.nonzero(rows.low)
        row_scale = np.sqrt(rows.member_counts) / np.maximum(rows.total_loads, 1)
        value_scale = 1 / (problem.typical * np.sqrt(problem.jobs))
        self._scale = np.r_[value_scale, row_scale[self._highs[1]], row_scale[self._lows[1]]]
        self._ends = np.r_[-direction.targets, rows.high[self._highs], -rows.low[self._lows]]
        # Along slopes the dual is homogeneous, so the prices are held to one size: `_norm` @ prices is 1.
        self._norm = np.zeros(len(self._scale))
        if direction.slopes is not None:
            self._norm[: problem.agents] = direction.slopes / (direction.slopes / problem.typical[:-1]).sum()

    @_one_blas_thread
    def solve(self, clock: Clock) -> Multipliers:
        start, highest = self._start()
        point, bounds = start / self._scale, Bounds(0, highest / self._scale)
        options = {"maxiter": SMOOTHED_DUAL.iterations, "maxfun": 2 * SMOOTHED_DUAL.iterations}
        try:
            for softness in SMOOTHED_DUAL.softness:
                point = minimize(
                    self._dual, point, (softness, clock), "L-BFGS-B", True, bounds=bounds, options=options
                ).x
        except TimeoutError:
            pass  # the last finished stage still gives a bound
        return Multipliers(*self._split(point * self._scale), self._gain_rate)

    def _start(self) -> tuple[Floats, Floats]:
        """The first prices, and the highest."""
        start, highest = np.zeros(len(self._scale)), np.full(len(self._scale), np.inf)
        agents, typical = self.problem.agents, self.problem.typical[:-1]
        if self.direction.slopes is not None:
            start[:agents] = 1 / typical
        if (costs := self.direction.shortfall_costs) is not None:
            start[:agents] = highest[:agents] = costs / (costs * typical).mean()
        return start, highest

    def _split(self, prices: Floats) -> tuple[Floats, Floats]:
        """The price of each bin's value, and the signed price of each [agent, row]."""
        value, high, low = np.split(prices, np.cumsum([self.problem.agents + 1, len(self._highs[0])]))
        row = np.zeros(self.problem.rows.high.shape)
        row[self._highs] = high
        row[self._lows] -= low
        return value, row

    def _dual(self, point: Floats, softness: float, clock: Clock) -> tuple[float, Floats]:
        if clock.expired:
            raise TimeoutError
        size = 1.0 if self.direction.slopes is None else max(self._norm @ (point * self._scale), 1e-12)
        prices = point * self._scale / size
        values, loads = np.zeros(self.problem.agents + 1), np.zeros(self.problem.rows.high.shape)
        total = soft_choice(self._arrays, *self._split(prices), softness, values, loads)
        gradient = np.r_[values, -loads[self._highs], loads[self._lows]] + self._ends
        gradient -= self._norm * (gradient @ prices)
        return total + self._ends @ prices, gradient * self._scale / size
