"""Lagrangian bounds. Floats propose the multipliers; the bound that follows is computed in integers.

Any multipliers give a valid bound, so an inexact relaxation can weaken a proof but never fake one.
"""

from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.prices import MAGNITUDE, Prices
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.rows import Rows


class Multipliers(NamedTuple):
    """Prices of a unit of each bin's value, of each [agent, row], and of the gain.

    A row's price is positive for its upper end and negative for its lower one.
    """

    value: Floats
    row: Floats
    gain: float = 0.0


def integer_prices(problem: Problem, multipliers: Multipliers, gain: Ints | None) -> Prices:
    """Why they hold: a feasible bundle has price · load ≤ price · end in each row, at the end that the sign picks.

    So with `own` as the priced value less the priced sizes, and `credit` as the priced ends, the bundle's `own` is at
    least `rate` · value − `credit`, which is all that `Prices` assumes.
    """
    rows = problem.rows
    value = np.nan_to_num(multipliers.value, posinf=0.0).clip(0)
    row = np.nan_to_num(multipliers.row, posinf=0.0, neginf=0.0)
    gain_rate = 0.0 if gain is None else multipliers.gain
    # No sum below can pass this, so scaling it to MAGNITUDE rules out overflow.
    magnitude = (
        value @ (np.abs(problem.table).sum(axis=1)[problem.valuation] + 1.0)
        + np.abs(row).sum(axis=0) @ (2.0 * rows.total_loads + 1)
        + (0.0 if gain is None else gain_rate * (np.abs(gain).max(axis=0).sum() + 1.0))
    )
    scale = MAGNITUDE / magnitude if magnitude > 1e-200 else 0.0
    rate, row_rate = (value * scale).astype(np.int64), (row * scale).astype(np.int64)
    own = rate[:, None] * problem.values
    if row_rate.any():
        own[:-1] -= _priced_sizes(rows, row_rate)
    credit = (row_rate * np.where(row_rate > 0, rows.high, rows.low)).sum(axis=1)
    return Prices(
        own, rate.tolist(), [*credit.tolist(), 0], problem.allowed, int(gain_rate * scale), gain, row_rate=row_rate
    )


def _priced_sizes(rows: Rows, row_rate: Ints) -> Ints:
    """The matrix [agent, job]: the job's sizes at the agent's prices, summed over its runs."""
    up_to_row = np.pad(np.cumsum(row_rate, axis=1), ((0, 0), (1, 0)))
    by_run = (up_to_row[:, rows.runs.last] - up_to_row[:, rows.runs.first]) * rows.runs.size
    up_to_run = np.pad(np.cumsum(by_run, axis=1), ((0, 0), (1, 0)))
    return np.diff(up_to_run[:, rows.start], axis=1)


def uniform_prices(problem: Problem) -> Prices:
    """Every agent's average job counts the same: exact for equal valuations, and a fair start otherwise."""
    value = 1 / problem.typical
    value[-1] = 0
    return integer_prices(problem, Multipliers(value, np.zeros(problem.rows.high.shape)), None)
