"""Shares with few jobs to a bundle: list the bundles that could be used, then cover the jobs with them.

If every bundle must reach the target, none can be worth more than total − (m − 1)·target. Near the optimum that
window holds few bundles. The idea is Korf, Schreiber and Moffitt's, from multi-way number partitioning.
"""

import numpy as np

from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Decision
from mms.solvers.core.tuning.exact import COVER
from mms.solvers.kernels import cover

MASK_BITS = 62


def decide(problem: Problem, question: Question, steps: int, seed: int, clock: Clock) -> Decision:
    """All agents must value jobs alike."""
    problem.assert_only_rows()
    rows, jobs, target = problem.rows, problem.jobs, question.targets[0]
    if (
        jobs > MASK_BITS
        or problem.rejects
        or rows.has_lows
        or not problem.same_rules
        or len(set(question.targets[:-1])) > 1
    ):
        return None
    order = np.argsort(-problem.magnitude, kind="stable")
    values = problem.table[0, order]
    slack = int(values.sum()) - problem.agents * target
    if slack < 0:
        return False
    room = min(COVER.most_bundles, steps // COVER.work_a_bundle)
    masks, worths = np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64)
    usage, capacity = rows.dense(order), rows.high[0]
    count = cover.list_bundles(values, usage, capacity, target, target + slack, masks, worths, steps // 2, clock.flag)
    if count < 0:
        return None
    masks, surplus = masks[:count], worths[:count] - target
    weights = cover.likelihoods(masks, np.exp(-surplus / (0.5 + slack / problem.agents)), jobs, COVER.sweeps)
    # A little noise sends each round down another path.
    likeliest = np.argsort(-weights * np.random.default_rng(seed).uniform(1, 2, count), kind="stable")
    picked = np.zeros(problem.agents, dtype=np.int64)
    outcome = cover.find_cover(masks[likeliest], surplus[likeliest], jobs, slack, picked, steps, clock.flag)
    if outcome != cover.FOUND:
        return False if outcome == cover.REFUTED else None
    owners = np.empty(jobs, dtype=np.int64)
    owners[order] = (picked[:, None] >> np.arange(jobs) & 1).argmax(axis=0)
    return owners
