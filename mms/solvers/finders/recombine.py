"""Lists the best schedules of each of many blocks, then searches over whole schedules.

A block is a small, tight group, or a stretch of a timetable. Moving single jobs there means passing through overloads,
while any choice of schedules is feasible. It is the paper's layered program, cut down by prices to a heuristic.
"""

from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Floats
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.finders import RECOMBINING, STRETCHES
from mms.solvers.finders.schedules import list_schedules, schedule_values
from mms.solvers.finders.stretches import Stretches
from mms.solvers.kernels.schedule_annealer import pick_schedules


class Block(NamedTuple):
    jobs: Ints
    schedules: Ints
    vectors: Ints  # [schedule]: each bin's value, and last the gain if there is one
    loss: Floats


def suits_groups(search: Search) -> bool:
    rows = search.problem.rows.timetable
    sizes = np.bincount(rows.block)[1:]
    small_blocks = (
        len(sizes) >= RECOMBINING.fewest_blocks
        and sizes.max() <= RECOMBINING.most_jobs_a_block
        and len(rows.block) <= RECOMBINING.most_jobs
    )
    return bool(small_blocks and search.goal.raises_targets and not search.problem.rows.others)


def suits_stretches(search: Search) -> bool:
    problem, goal = search.problem, search.goal
    has_targets = goal.costs is None and goal.base.shortfalls is None and not goal.stays_near_start
    return has_targets and problem.rows.are_only_overlaps and problem.agents <= STRETCHES.most_agents


def recombine_groups(search: Search, prices: Prices, effort: Effort) -> None:
    problem, picking = search.problem, _Picking(search, prices, effort)
    options = prices.options(search.next_question())
    options[search.owners, np.arange(problem.jobs)] = True
    cost = prices.loss / picking.unit + 1e-3 * picking.generator.random(options.shape)
    block_of = problem.rows.timetable.block
    singles = np.flatnonzero(block_of == 0)[:, None]
    blocks = []
    for jobs in (*singles, *(np.flatnonzero(block_of == block) for block in range(1, block_of.max() + 1))):
        if effort.clock.expired:
            return
        assert search.owners is not None
        schedules = np.vstack([search.owners[jobs], list_schedules(problem, jobs, options, cost, RECOMBINING.beam)])
        block = picking.block(jobs, schedules)
        distinct = np.unique(block.vectors, axis=0, return_index=True)[1]
        kept = distinct[np.argsort(block.loss[distinct], kind="stable")[: RECOMBINING.kept]]
        blocks.append(Block(jobs, block.schedules[kept], block.vectors[kept], block.loss[kept]))
    picking.run(blocks, effort.steps, RECOMBINING.runs, RECOMBINING.temperature, RECOMBINING.shortfall_weight)


def affordable_passes(search: Search, steps: int) -> int:
    return steps // (STRETCHES.steps_a_job * search.problem.jobs)


def recombine_stretches(search: Search, prices: Prices, passes: int, effort: Effort) -> None:
    """Each pass cuts the timetable elsewhere, and goes on from where the one before it ended."""
    problem, picking, owners = search.problem, _Picking(search, prices, effort), search.owners
    stretches, steps = Stretches(problem, prices), STRETCHES.picks_a_job * problem.jobs
    for _ in range(passes):
        assert owners is not None
        length, blocks = int(problem.agents * picking.generator.uniform(*STRETCHES.jobs_an_agent)), []
        for jobs, schedules in stretches.listed(owners, length, int(picking.generator.integers(length))):
            if search.closed or effort.clock.expired:
                return
            blocks.append(picking.block(jobs, schedules))
        owners = picking.run(blocks, steps, 1, STRETCHES.temperature, STRETCHES.shortfall_weight)


class _Picking:
    """Losses are counted in steps of an average agent's value, or of the gain."""

    def __init__(self, search: Search, prices: Prices, effort: Effort) -> None:
        self.search, self.problem, self._gain, self._clock = search, search.problem, search.goal.gain, effort.clock
        self.generator = np.random.default_rng(effort.seed)
        self.unit = max(sum(prices.rate[:-1]) / self.problem.agents + prices.gain_rate, 1)
        self._weight = np.array(prices.rate + ([] if self._gain is None else [prices.gain_rate])) / self.unit

    def block(self, jobs: Ints, schedules: Ints) -> Block:
        vectors = schedule_values(self.problem, jobs, schedules)
        if self._gain is not None:
            vectors = np.column_stack([vectors, self._gain[schedules, jobs].sum(axis=1)])
        worth = vectors @ self._weight
        return Block(jobs, schedules, vectors, worth.max() - worth)

    def run(
        self, blocks: list[Block], steps: int, runs: int, temperatures: tuple[float, float], shortfall_weight: float
    ) -> Ints:
        """From each block's first schedule. Offers every record, and returns the assignment at which it ends."""
        vectors, loss = np.vstack([block.vectors for block in blocks]), np.hstack([block.loss for block in blocks])
        starts = np.append(0, np.cumsum([len(block.loss) for block in blocks]))
        best_losses = [np.sort(block.loss)[: RECOMBINING.typical_schedules].mean() for block in blocks]
        picked, typical = starts[:-1].copy(), max(float(np.median(best_losses)), 1e-3)
        weight = shortfall_weight * (self._weight + RECOMBINING.extra_rate)
        for _ in range(runs):
            left, temperature = steps // runs, typical * self.generator.uniform(*temperatures)
            while left > 0 and not self.search.closed:
                missing, seed = self._needs() - vectors[picked].sum(axis=0), int(self.generator.integers(2**31))
                left = pick_schedules(
                    vectors, loss, starts, picked, missing, weight, temperature, left, seed, self._clock.flag
                )
                if not self.search.offer(self._owners(blocks, picked - starts[:-1])):
                    break
        return self._owners(blocks, picked - starts[:-1])

    def _needs(self) -> Ints:
        question = self.search.next_question()
        return np.array([*question.targets, *([] if self._gain is None else [question.need])])

    def _owners(self, blocks: list[Block], choices: Ints) -> Ints:
        owners = np.empty(self.problem.jobs, dtype=np.int64)
        for block, choice in zip(blocks, choices, strict=True):
            owners[block.jobs] = block.schedules[choice]
        return owners
