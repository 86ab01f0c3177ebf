"""Keeps a large table small with the relaxation: its prices rule out columns and states, and its counts steer a beam.

A choice that meets the demands is worth at least the priced demands. So all its columns together fall short of their
blocks' best by at most the *slack*: the worth of taking only the best, less the priced demands.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Floats
from mms.solvers.paper.nfold.draws import Block, Draws
from mms.solvers.paper.nfold.relaxation import Relaxation, Stack, relax
from mms.solvers.paper.nfold.table import Beam, best_choice

SMALL_TABLE = 300_000  # candidates: so few take less time than the relaxation saves
FEW_COLUMNS = 500  # with more, the table is not small and its estimate is slow
LONGEST_MOVE = 100  # a beam grows no further


class Pass(NamedTuple):
    most_states: float  # past these the exact table gives up, and the beam has a try
    beam_states: int = 0  # for each unit of the largest move: longer moves hit a demand less often
    beam_draws: int = 0  # of each weight, for a block


# Only the last is sure to settle a question. The others are nearly always enough.
PASSES = (Pass(500, 6, 2), Pass(10_000, 50, 4), Pass(math.inf))


class Choice(NamedTuple):
    """`counts` is as from `best_choice`, except that it has the most in the last row only if `is_best`."""

    counts: list[Ints] | bool | None
    is_best: bool = True


def choose(blocks: Sequence[Block], demands: Ints, clock: Clock, any_will_do: bool = False) -> Choice:
    """Demands less and less of the last row, from its bound down: the less slack, the fewer columns and states."""
    if sum(len(columns) for _, columns in blocks) <= FEW_COLUMNS:
        draws = Draws.of(blocks)
        if sum(draws.candidates()) <= SMALL_TABLE:
            return Choice(best_choice(draws, demands, clock))
    stack = Stack.of(blocks)
    relaxation = relax(stack, demands, clock)
    low, high = int(demands[-1]), _most_in_the_last_row(stack, relaxation.prices, demands)
    best = None
    for limits in PASSES:
        level, step = high, 1
        while low <= level and not clock.expired:
            core = _Core.of(stack, relaxation, np.append(demands[:-1], level))
            counts = best_choice(Draws.of(core.blocks), core.demands, clock, relaxation.prices, limits.most_states)
            if isinstance(counts, list):
                return Choice(np.split(core.uses(counts), stack.first[1:]))
            if counts is False:
                high = level - 1
            elif not limits.beam_states:
                break
            elif (uses := core.search_beam(limits, relaxation.prices, clock)) is not None:
                best, low = np.split(uses, stack.first[1:]), int(uses @ stack.columns[:, -1]) + 1
                if any_will_do:
                    return Choice(best, low > high)
            if level <= low:
                break
            level, step = max(low, level - step), 2 * step
    return Choice(False if best is None and low > high else best, low > high)


def _most_in_the_last_row(stack: Stack, prices: Ints, demands: Ints) -> int:
    """Less than its demand if the prices refute the question."""
    slack = stack.regrets(prices)[1] - int(prices @ demands)
    most = int(stack.repeats @ np.maximum.reduceat(stack.columns[:, -1], stack.first))
    if slack >= 0 and not prices[-1]:
        return most
    return min(most, int(demands[-1]) + slack // max(int(prices[-1]), 1))


class _Core(NamedTuple):
    """The columns whose regret is within the slack, each less its block's first. Blocks that are then equal are one."""

    blocks: list[Block]
    demands: Ints
    means: Floats  # [block, row]: its average column in the relaxation
    members: list[list[int]]  # by block, those of the stack that it stands for
    stack: Stack
    kept: Ints  # the stack's columns
    first_kept: Ints  # by block of the stack, its first place in `kept`

    @classmethod
    def of(cls, stack: Stack, relaxation: Relaxation, demands: Ints) -> "_Core":
        regrets, worth = stack.regrets(relaxation.prices)
        kept = np.flatnonzero(regrets <= worth - int(relaxation.prices @ demands))
        first_kept = np.searchsorted(kept, stack.first)
        firsts = stack.columns[kept[first_kept]]
        moves = stack.columns[kept] - firsts[stack.block[kept]]
        moved = np.add.reduceat(moves * relaxation.uses[kept, None], first_kept)
        cuts = [*first_kept.tolist(), len(kept)]
        alike: dict[bytes, list[int]] = {}
        for block, (first, last) in enumerate(pairwise(cuts)):
            alike.setdefault(moves[first:last].tobytes(), []).append(block)
        members = list(alike.values())
        blocks = [Block(int(stack.repeats[each].sum()), moves[cuts[each[0]] : cuts[each[0] + 1]]) for each in members]
        means = np.array([moved[each].sum(axis=0) / block.repeats for each, block in zip(members, blocks, strict=True)])
        return cls(blocks, demands - stack.repeats @ firsts, means, members, stack, kept, first_kept)

    def uses(self, counts: list[Ints]) -> Ints:
        """By column of the stack, from the counts of the core's."""
        places = [
            self.first_kept[each].repeat(self.stack.repeats[each]) + np.arange(len(times)).repeat(times)
            for each, times in zip(self.members, counts, strict=True)
        ]
        return np.bincount(self.kept[np.concatenate(places)], minlength=len(self.stack.columns))

    def search_beam(self, limits: Pass, prices: Ints, clock: Clock) -> Ints | None:
        """It leaves out draws and states, so finding nothing proves nothing."""
        draws = Draws.of(self.blocks, limits.beam_draws)
        beam = Beam.along(draws, self.means)
        states = limits.beam_states * min(int(beam.scale.max()), LONGEST_MOVE)
        counts = best_choice(draws, self.demands, clock, prices, states, beam)
        return self.uses(counts) if isinstance(counts, list) else None
