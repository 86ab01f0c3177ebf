"""Turns blocks with large counts into a short list of single choices, by halving the counts.

A block takes `count` of its t columns, with repeats: x[c] times column c. Write x = e + 2·x'. At most t entries of x
are odd, and their number has the parity of `count`. So, padding with pairs, e can always have the same size: the
largest number of that parity up to t and up to `count`. Those are the *draws* of weight 1, each a free choice of one
column. What is left is the same question with half the count and twice the weight. Hence the sums that the draws can
make are exactly those that the block can, and there are at most t·log2(count) + t of them.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints

LARGEST_EXPONENT = 700  # floats end soon after


class Block(NamedTuple):
    repeats: int
    columns: Ints  # [column, row]


def halvings(count: int, columns: int) -> Iterator[int]:
    """The weight of each of a block's draws."""
    weight = 1
    while count:
        taken = min(count, columns - (count - columns) % 2)
        yield from [weight] * taken
        count, weight = (count - taken) // 2, 2 * weight


@dataclass(frozen=True)
class Draws:
    """All draws, lightest first. They count from `base`, the sum when every block takes only its first column.

    `least`, `most` and `grain` are [draw, row], and describe what this draw and all later ones can add to a row: it
    lies between the first two and is a multiple of the third. They have one more entry, for when no draw is left.
    """

    blocks: Sequence[Block]
    base: Ints
    block: list[int]
    weight: list[int]
    moves: list[Ints]  # by block: each column less the first, as [row, column]
    least: Ints
    most: Ints
    grain: Ints

    @classmethod
    def of(cls, blocks: Sequence[Block], of_a_weight: int | None = None) -> "Draws":
        """With at most `of_a_weight` draws of each weight for a block, they make only some of its sums."""
        moves = [(columns - columns[0]).T for _, columns in blocks]
        # Among equal weights the rare blocks go first: the grain grows as soon as their odd values are behind.
        order = sorted(
            (weight, count, index)
            for index, (count, columns) in enumerate(blocks)
            if len(columns) > 1
            for weight in halvings(count, min(len(columns), of_a_weight or len(columns)))
        )
        weight, block = [draw[0] for draw in order], [draw[2] for draw in order]

        def from_each_draw_on(within: np.ufunc, across: np.ufunc) -> Ints:
            by_block = np.array([within.reduce(move, axis=1) for move in moves])
            return _from_each_draw_on(by_block, block, weight, across)

        base = np.sum([count * columns[0] for count, columns in blocks], axis=0)
        least, most = from_each_draw_on(np.minimum, np.add), from_each_draw_on(np.maximum, np.add)
        return cls(blocks, base, block, weight, moves, least, most, np.maximum(from_each_draw_on(np.gcd, np.gcd), 1))

    def from_each_on(self, by_block: np.ndarray) -> np.ndarray:
        """By draw, the sum over it and all later ones of the weight times its block's line. One more entry is zero."""
        return _from_each_draw_on(by_block, self.block, self.weight, np.add)

    def widths(self) -> Ints:
        """As [draw, row]: how many different demands can be left for that draw and the later ones.

        This is the radius. Before a draw of weight w, each block has had at most t draws of each weight 1, 2, 4 … w,
        which together differ by less than 2·w·t·Δ in a row where columns differ by Δ. All that follows is a multiple
        of w. So with K blocks there are at most 2·K·t·Δ + 2 demands, whatever the counts.
        """
        ahead = self.most - self.least
        return np.minimum(-((ahead - ahead[0]) // self.grain), ahead // self.grain) + 1

    def candidates(self) -> list[int]:
        """By draw, an estimate from above of the states that the table works out. The last row multiplies nothing."""
        widths = self.widths()[1:, :-1]
        free = _independent(np.hstack(self.moves)[:-1])
        exponents = np.log(widths[:, free]).sum(axis=1)
        if len(free) < widths.shape[1]:
            exponents += math.log(2)  # rows that follow from the others add only the doubt of their rounding
        counts, states = [], 1
        for block, room in zip(self.block, np.exp(exponents.clip(max=LARGEST_EXPONENT)).tolist(), strict=True):
            counts.append(states * self.moves[block].shape[1])
            states = min(counts[-1], round(room))
        return counts


def _from_each_draw_on(by_block: np.ndarray, block: list[int], weight: list[int], across: np.ufunc) -> np.ndarray:
    by_draw = by_block[block] * np.array(weight, dtype=np.int64)[:, None]
    return across.accumulate(np.vstack([by_draw, np.zeros_like(by_block[0])])[::-1])[::-1]


def _independent(moves: Ints) -> list[int]:
    """The rows that are no linear combination of later ones. Floats will do for an estimate."""
    chosen: list[int] = []
    basis = np.zeros((0, moves.shape[1]))
    for row in reversed(range(len(moves))):
        rest = moves[row] - basis @ moves[row] @ basis
        if (length := np.linalg.norm(rest)) > 1e-9 * np.linalg.norm(moves[row]):
            chosen, basis = [*chosen, row], np.vstack([basis, rest / length])
    return chosen
