"""For many small, tight groups: list each one's best schedules, then search over whole schedules.

Moving single jobs there means passing through overloads, while any choice of schedules is feasible. It is the
paper's layered program, cut down by prices and used as a heuristic.
"""

from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Floats
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.finders import RECOMBINING
from mms.solvers.finders.schedules import list_schedules, schedule_values
from mms.solvers.kernels.schedule_annealer import pick_schedules


class Block(NamedTuple):
    jobs: Ints
    schedules: Ints
    vectors: Ints
    loss: Floats


def suits(search: Search) -> bool:
    rows = search.problem.rows.timetable
    sizes = np.bincount(rows.block)[1:]
    small_blocks = (
        len(sizes) >= RECOMBINING.fewest_blocks
        and sizes.max() <= RECOMBINING.most_jobs_a_block
        and len(rows.block) <= RECOMBINING.most_jobs
    )
    return bool(small_blocks and search.goal.raises_targets and not search.problem.rows.others)


def recombine(search: Search, prices: Prices, steps: int, seed: int, clock: Clock) -> None:
    problem, generator = search.problem, np.random.default_rng(seed)
    # Losses are counted in steps of an average agent's value.
    unit = max(sum(prices.rate[:-1]) / problem.agents, 1)
    weight = np.array(prices.rate) / unit
    options = prices.options(search.next_question())
    options[search.owners, np.arange(problem.jobs)] = True
    cost = prices.loss / unit + 1e-3 * generator.random(options.shape)
    block_of = problem.rows.timetable.block
    singles = np.flatnonzero(block_of == 0)[:, None]
    blocks = []
    for jobs in (
        *singles,
        *(np.flatnonzero(block_of == block) for block in range(1, block_of.max() + 1)),
    ):
        if clock.expired:
            return
        assert search.owners is not None
        schedules = np.vstack([search.owners[jobs], list_schedules(problem, jobs, options, cost, RECOMBINING.beam)])
        vectors, first = np.unique(schedule_values(problem, jobs, schedules), axis=0, return_index=True)
        loss = (vectors @ weight).max() - vectors @ weight
        kept = np.argsort(loss, kind="stable")[: RECOMBINING.kept]
        blocks.append(Block(jobs, schedules[first[kept]], vectors[kept], loss[kept]))

    vectors, loss = np.vstack([block.vectors for block in blocks]), np.concatenate([block.loss for block in blocks])
    starts = np.append(0, np.cumsum([len(block.loss) for block in blocks]))
    best_losses = [block.loss[: RECOMBINING.typical_schedules].mean() for block in blocks]
    picked, typical = starts[:-1].copy(), max(float(np.median(best_losses)), 1e-3)
    for _ in range(RECOMBINING.runs):
        left, temperature = steps // RECOMBINING.runs, typical * generator.uniform(*RECOMBINING.temperature)
        while left > 0 and not search.closed:
            missing = np.array(search.next_question().targets) - vectors[picked].sum(axis=0)
            left = pick_schedules(
                vectors,
                loss,
                starts,
                picked,
                missing,
                RECOMBINING.shortfall_weight * (weight + RECOMBINING.extra_rate),
                temperature,
                left,
                int(generator.integers(2**31)),
                clock.flag,
            )
            owners = np.empty(problem.jobs, dtype=np.int64)
            for block, choice in zip(blocks, picked - starts[:-1], strict=True):
                owners[block.jobs] = block.schedules[choice]
            if not search.offer(owners):
                break
