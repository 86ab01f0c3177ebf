"""The blocks with fractional counts: prices for the rows, and how often the best fractional choice uses each column.

Any prices that are not negative give a valid bound, so stopping early can weaken a proof but never fake one.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Floats
from mms.solvers.paper.nfold.draws import Block

SHORTAGE_COST = 10**6  # of a unit missing in a row, in units of the last; it lets the simplex method start anywhere
PIVOTS_A_ROW = 30
LARGEST_SUM = 2**58  # priced sums stay below this, which leaves room to add a few of them


class Stack(NamedTuple):
    """All blocks' columns in one matrix."""

    columns: Ints  # [column, row]
    block: Ints  # by column
    first: Ints  # by block, its first column
    repeats: Ints  # by block

    @classmethod
    def of(cls, blocks: Sequence[Block]) -> "Stack":
        lengths = np.array([len(columns) for _, columns in blocks])
        block, first = np.arange(len(blocks)).repeat(lengths), np.cumsum(lengths) - lengths
        return cls(
            np.vstack([columns for _, columns in blocks]), block, first, np.array([count for count, _ in blocks])
        )

    def regrets(self, prices: Ints) -> tuple[Ints, int]:
        """By column, what it is worth less than its block's best. And the worth of taking only the best."""
        worth = self.columns @ prices
        best = np.maximum.reduceat(worth, self.first)
        return best[self.block] - worth, int(self.repeats @ best)

    def best_columns(self, prices: Ints) -> Ints:
        best = np.flatnonzero(self.regrets(prices)[0] == 0)
        return best[np.searchsorted(best, self.first)]


class Relaxation(NamedTuple):
    prices: Ints  # by row
    uses: Floats  # by column


def relax(stack: Stack, demands: Ints, clock: Clock) -> Relaxation:
    """Maximises the last row while the others meet their demands, by Dantzig-Wolfe decomposition.

    A variable is the weight of a *corner*, in which each block takes one column throughout, or a row's surplus or
    shortage. So a basis has one variable for each row, and one to make the weights sum to 1. Its inverse is kept in
    whole numbers over a common denominator, which keeps ties between columns exact.
    """
    sizes = (stack.repeats @ np.maximum.reduceat(np.abs(stack.columns), stack.first) + np.abs(demands) + 1).tolist()
    rows, prices = len(demands), np.eye(len(demands), dtype=np.int64)[-1]
    corners: list[Ints | None] = [*[None] * (rows - 1), stack.best_columns(prices)]
    origin = stack.repeats @ stack.columns[corners[-1]]
    wanted = np.array([*(demands - origin)[:-1].tolist(), 1], dtype=object)
    inverse, denominator = np.diag(np.where(wanted > 0, 1, -1)).astype(object), 1
    profits = np.array([*(-SHORTAGE_COST * (lack > 0) for lack in wanted[:-1]), 0], dtype=object)
    units = np.eye(rows, dtype=np.int64).astype(object)[:-1]
    for _ in range(PIVOTS_A_ROW * rows):
        duals = profits @ inverse
        prices = _small_prices([*-duals[:-1], denominator], sizes)
        corner = stack.best_columns(prices)
        *gained, profit = (stack.repeats @ stack.columns[corner] - origin).tolist()
        offers = [
            *((None, -unit, 0) for unit in units),
            *((None, unit, -SHORTAGE_COST) for unit in units),
            (corner, np.array([*gained, 1], dtype=object), profit),
        ]
        entering = next((offer for offer in offers if offer[2] * denominator > duals @ offer[1]), None)
        if entering is None or clock.expired:
            break
        direction = inverse @ entering[1]
        leaving = _first_to_run_out(inverse @ wanted, direction)
        pivoted = (inverse * direction[leaving] - np.outer(direction, inverse[leaving])) // denominator
        pivoted[leaving] = inverse[leaving]
        inverse, denominator = pivoted, direction[leaving]
        corners[leaving], _, profits[leaving] = entering

    uses = np.zeros(len(stack.columns))
    for chosen, weight in zip(corners, inverse @ wanted, strict=True):
        if chosen is not None:
            uses[chosen] += stack.repeats * (weight / denominator)
    return Relaxation(prices, uses)


def _first_to_run_out(amounts: np.ndarray, direction: np.ndarray) -> int:
    return min(np.flatnonzero(direction > 0).tolist(), key=lambda place: Fraction(amounts[place], direction[place]))


def _small_prices(exact: list[int], sizes: list[int]) -> Ints:
    """In the same proportion, unless sums of rows of these sizes would then overflow."""
    prices = [max(price, 0) for price in exact]
    total = sum(price * size for price, size in zip(prices, sizes, strict=True))
    divisor = math.gcd(*prices)
    if total > divisor * LARGEST_SUM:
        divisor = total // LARGEST_SUM + 1
    return np.array([price // divisor for price in prices], dtype=np.int64)
