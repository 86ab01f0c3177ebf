"""The dynamic program: go through the draws, keeping every different demand that can be left for the later ones."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Floats
from mms.solvers.paper.nfold.draws import Draws

# Memory, in numbers held: for one draw's candidates, and for the way back through all draws.
MOST_CANDIDATES = 16_000_000
MOST_REMEMBERED = 100_000_000
LARGEST_KEY = 2**62

# How many states a draw began with, and for each that it kept: its column times that number, plus the earlier state.
Origins = tuple[int, NDArray[np.int32]]


class Beam(NamedTuple):
    """Prefers the states that demand little more than the later draws add in the relaxation."""

    expected: Floats  # [draw, row]
    scale: Ints  # by row, its largest move

    @classmethod
    def along(cls, draws: Draws, means: Floats) -> "Beam":
        """`means` has each block's average move."""
        return cls(draws.from_each_on(means), np.abs(np.hstack(draws.moves)).max(axis=1).clip(1))

    def nearest(self, left: Ints, draw: int, states: int) -> Ints:
        excess = np.maximum(left - self.expected[draw, :, None], 0) / self.scale[:, None]
        return np.argsort((excess**2).sum(axis=0), kind="stable")[:states]


def best_choice(
    draws: Draws,
    demands: Ints,
    clock: Clock,
    prices: Ints | None = None,
    most_states: float = math.inf,
    beam: Beam | None = None,
) -> list[Ints] | bool | None:
    """By block, how often to take each column so as to meet every row's demand and have the most in the last row.

    False if no choice meets the demands; None if time or memory ran out. There must be two rows or more.
    With `prices`, none negative, a state goes once its demands are worth more than the later draws can be.
    Past `most_states` it gives up. With a `beam` it goes on with so many, and then proves nothing.
    """
    left = (demands - draws.base)[:, None]  # [row, state]
    if (left[:, 0] > draws.most[0]).any():
        return False
    if prices is not None:
        most_worth = draws.from_each_on(np.array([[(prices @ moves).max()] for moves in draws.moves]))
    origins: list[Origins] = []
    remembered = 0
    for later, (block, weight) in enumerate(zip(draws.block, draws.weight, strict=True), 1):
        moves = draws.moves[block]
        if clock.expired or moves.size * left.shape[1] > MOST_CANDIDATES or remembered > MOST_REMEMBERED:
            return None
        candidates = (left[:, None, :] - weight * moves[:, :, None]).reshape(len(left), -1)
        kept = np.flatnonzero((candidates <= draws.most[later, :, None]).all(axis=0))
        if not len(kept):
            return False
        candidates = candidates.take(kept, axis=1)
        # The later draws add at least `least`, and a multiple of `grain`, so a demand can rise to the next such sum.
        grain = draws.grain[later, :-1, None]
        grains = (np.maximum(candidates[:-1], draws.least[later, :-1, None]) + (grain - 1)) // grain
        candidates[:-1] = grains * grain
        if prices is not None:
            last = _rounded_up(np.maximum(candidates[-1], draws.least[later, -1]), draws.grain[later, -1])
            affordable = np.flatnonzero(prices[:-1] @ candidates[:-1] + prices[-1] * last <= most_worth[later])
            if not len(affordable):
                return False
            kept, grains, candidates = (part.take(affordable, axis=-1) for part in (kept, grains, candidates))
        useful = _unbeaten(grains, candidates[-1])
        if len(useful) > most_states:
            if beam is None:
                return None
            useful = useful[beam.nearest(candidates.take(useful, axis=1), later, int(most_states))]
        origins.append((left.shape[1], kept[useful].astype(np.int32)))
        left, remembered = candidates.take(useful, axis=1), remembered + len(useful)
    return _traced_back(draws, origins, int(left[-1].argmin()))


def _rounded_up(demands: Ints, grain: int) -> Ints:
    return (demands + (grain - 1)) // grain * grain


def _traced_back(draws: Draws, origins: list[Origins], state: int) -> list[Ints]:
    counts = [np.zeros(len(columns), dtype=np.int64) for _, columns in draws.blocks]
    for block, weight, (states, origin) in zip(draws.block[::-1], draws.weight[::-1], origins[::-1], strict=True):
        column, state = divmod(int(origin[state]), states)
        counts[block][column] += weight
    for times, (count, _) in zip(counts, draws.blocks, strict=True):
        times[0] += count - times.sum()  # a block with one column has no draws
    return counts


def _unbeaten(grains: Ints, last: Ints) -> Ints:
    """The states to keep. Among those equal in all but the last two rows, one that demands no less in both goes."""
    group = _packed(np.zeros(len(last), dtype=np.int64), *grains[:-1])
    order = np.argsort(_packed(group, last, grains[-1]), kind="stable")
    # Marks fall from group to group, so one running minimum serves them all.
    marks = _packed(-group, grains[-1])[order]
    record: Flags = np.append(True, marks[1:] < np.minimum.accumulate(marks)[:-1])
    return order[record]


def _packed(*rows: Ints) -> Ints:
    """One number for each position, which sorts as the rows do, the first row first."""
    key, size = _digits(rows[0])
    for row in rows[1:]:
        digits, base = _digits(row)
        if size * base > LARGEST_KEY:
            (key, size), (digits, base) = _ranks(key), _ranks(digits)
        key, size = key * base + digits, size * base
    return key


def _digits(row: Ints) -> tuple[Ints, int]:
    digits = row - row.min()
    return digits, int(digits.max()) + 1


def _ranks(row: Ints) -> tuple[Ints, int]:
    distinct, ranks = np.unique(row, return_inverse=True)
    return ranks, len(distinct)
