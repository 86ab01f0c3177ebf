"""Finishes a share by re-splitting two bundles exactly. Single swaps are too coarse when values have many digits."""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.finders import RESPLITTING
from mms.solvers.kernels.subset_sum import closest_subset


def resplit(search: Search, pairs: int, seed: int, clock: Clock) -> None:
    """Move each short bundle's deficit to bundles with a surplus. All agents must value jobs alike."""
    assert search.owners is not None
    problem, owners = search.problem, search.owners.copy()
    targets = np.array(search.goal.at_least(search.upper).targets[:-1])
    bits = int(np.abs(problem.table[0]).max()).bit_length()
    width = min(RESPLITTING.most_jobs, max(RESPLITTING.fewest_jobs, bits + RESPLITTING.spare_bits))
    if problem.agents < 2:
        return
    generator = np.random.default_rng(seed)
    surplus = np.array(problem.bin_values(owners)[:-1]) - targets
    for _ in range(pairs):
        if surplus.min() >= 0 or surplus.max() <= 0 or clock.expired:
            break
        taker, giver = (generator.choice(np.flatnonzero(side)) for side in (surplus < 0, surplus > 0))
        exchangeable = ((owners == taker) | (owners == giver)) & problem.allowed[taker] & problem.allowed[giver]
        jobs = generator.permutation(np.flatnonzero(exchangeable))[:width]
        signs = np.where(owners[jobs] == giver, 1, -1)
        transfers = signs * problem.table[0, jobs]
        low, high = sorted((-int(surplus[taker]), int(surplus[giver])))
        mask, _ = closest_subset(transfers, low, high, *_room(problem, owners, jobs, signs, taker, giver))
        flipped = (mask >> np.arange(len(jobs)) & 1).astype(bool)
        owners[jobs[flipped]] = np.where(signs[flipped] > 0, taker, giver)
        surplus[taker] += transfers[flipped].sum()
        surplus[giver] -= transfers[flipped].sum()
    search.offer(owners)


def _room(problem: Problem, owners: Ints, jobs: Ints, signs: Ints, taker: int, giver: int) -> tuple[Ints, Ints, Ints]:
    """What flipping each job adds to the taker's rows, and the range that the sum may have. The giver loses as much."""
    rows = problem.rows
    usage = rows.dense(jobs)
    touched = np.flatnonzero(usage.any(axis=0))
    taken, given = rows.loads(owners == taker), rows.loads(owners == giver)
    least = np.maximum(rows.low[taker] - taken, given - rows.high[giver])
    most = np.minimum(rows.high[taker] - taken, given - rows.low[giver])
    return np.array(usage[:, touched] * signs[:, None], order="C"), least[touched], most[touched]
