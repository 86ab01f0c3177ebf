"""Thousands of moves tried at once, on the solvers' rows and conditions. Only what a move touches is added up again."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mms.by_hand.moves import Move
from mms.model.instance import Flags, Instance, Ints
from mms.rosters.amounts import allowed
from mms.solvers.core.conditions.form import HARD, OWN_RULES, RHYTHM
from mms.solvers.core.conditions.rules import build_conditions
from mms.solvers.core.rows import ranges
from mms.solvers.core.rules import build_rows, can_take


class Tried(NamedTuple):
    """By move."""

    keeps_rules: Flags
    gains: Ints  # [move, giver or taker], in the instance's scale
    penalty: Ints  # in the scale of penalties
    breaches: Ints  # [move, agent]


class _Steps(NamedTuple):
    """A job enters a bin, with the sign 1, or leaves it."""

    move: Ints
    job: Ints
    bin: Ints
    sign: Ints


def _summed(keys: Sequence[Ints], amounts: Ints) -> tuple[tuple[Ints, ...], Ints]:
    """The different combinations of the keys, and the sum for each."""
    shape = [int(key.max(initial=0)) + 1 for key in keys]
    distinct, which = np.unique(np.ravel_multi_index(tuple(keys), shape), return_inverse=True)
    sums = np.zeros(len(distinct), dtype=np.int64)
    np.add.at(sums, which, amounts)
    return np.unravel_index(distinct, shape), sums


class Trials:
    """For an allocation that keeps every rule."""

    def __init__(self, instance: Instance, owners: Ints) -> None:
        self.instance, self.owners = instance, owners
        self.rows, self.conditions = build_rows(instance), build_conditions(instance, pairs=True, soft=True)
        unpinned = np.array([job.pinned is None for job in instance.jobs])
        may_stay_open = (instance.columns.penalty >= 0) & (instance.budget is not None) & unpinned
        self.may = np.vstack([allowed(instance), may_stay_open & instance.locks_allow[-1]])
        self._able = can_take(instance, self.rows)

    def of(self, moves: Sequence[Move]) -> Tried:
        instance, agents = self.instance, len(self.instance.agents)
        listed = [(number, *transfer) for number, move in enumerate(moves) for transfer in move.transfers]
        move, job, old, new = np.array(listed, dtype=np.int64).reshape(-1, 4).T
        steps = _Steps(np.tile(move, 2), np.tile(job, 2), np.append(new, old), np.repeat([1, -1], len(move)))
        of_agents = _Steps(*(column[steps.bin < agents] for column in steps))

        keeps = np.ones(len(moves), dtype=bool)
        keeps[move[~self.may[new, job] | ((new < agents) & ~self._able[new % agents, job])]] = False
        keeps[self._breaking_rows(of_agents)] = False
        breaking, breaches = self._conditions(of_agents, len(moves))
        keeps[breaking] = False

        penalties = instance.columns.penalty
        penalty = np.full(len(moves), penalties[self.owners == agents].sum())
        np.add.at(penalty, steps.move, steps.sign * penalties[steps.job] * (steps.bin == agents))
        keeps &= penalty <= int((instance.most_penalty or 0) * instance.columns.penalty_scale)

        gains, takers = np.zeros((len(moves), 2), dtype=np.int64), np.array([move.taker for move in moves], dtype=int)
        side = (of_agents.bin == takers[of_agents.move]).astype(int)
        np.add.at(gains, (of_agents.move, side), of_agents.sign * instance.values[of_agents.bin, of_agents.job])
        return Tried(keeps, gains, penalty, breaches)

    def _breaking_rows(self, steps: _Steps) -> Ints:
        rows = self.rows
        step, row, size = rows.cells(steps.job)
        (move, agent, row), change = _summed((steps.move[step], steps.bin[step], row), size * steps.sign[step])
        loads = rows.runs.loads(self.owners, len(self.instance.agents) + 1)[agent, row] + change
        return np.asarray(move[(loads < rows.low[agent, row]) | (loads > rows.high[agent, row])])

    def _conditions(self, steps: _Steps, count: int) -> tuple[Ints, Ints]:
        """The moves that break a hard one, and everyone's breaches after each move."""
        conditions = self.conditions
        breaches = np.zeros((count, conditions.bins), dtype=np.int64)
        if not len(conditions):
            return np.zeros(0, dtype=np.int64), breaches[:, :-1]
        start, marks = conditions.by_job
        step, entry = ranges(start[steps.job], start[steps.job + 1])
        keys = steps.move[step], steps.bin[step], marks[entry, 0]
        (move, agent, mark), change = _summed(keys, marks[entry, 1] * steps.sign[step])
        held = conditions.amounts(self.owners)[agent, mark]
        change = np.where(conditions.is_any[mark], (held + change > 0).astype(int) - (held > 0), change)

        start, terms = conditions.by_level
        level = agent * len(conditions.is_any) + mark
        changed, entry = ranges(start[level], np.where(change, start[level + 1], start[level]))
        (move, condition), change = _summed((move[changed], terms[entry, 0]), terms[entry, 1] * change[changed])
        sums = conditions.sums(self.owners)[condition]
        before, after = (conditions.excess_of(amount, condition) for amount in (sums, sums + change))

        rank = conditions.rank[condition]
        breaches += conditions.breaches(self.owners)[[OWN_RULES, RHYTHM]].sum(axis=0)
        np.add.at(breaches, (move, conditions.blame[condition]), (after - before) * np.isin(rank, (OWN_RULES, RHYTHM)))
        return move[(rank == HARD) & (after > 0)], breaches[:, :-1]
