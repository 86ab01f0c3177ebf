"""Upper bounds on a share from sorting and counting. They ignore the schedule, which can only lower a share."""

import math
from fractions import Fraction

import numpy as np

from mms.model.instance import Ints
from mms.model.numbers import Level
from mms.solvers.goals import WorstBundle
from mms.solvers.problem import Problem

# Counting arguments only bite on the few largest jobs of each bundle.
COUNTED_JOBS_PER_BUNDLE = 16


def share_bound(goal: WorstBundle) -> Level:
    problem = goal.problem
    values = problem.table[0]
    optional = problem.allowed[-1]
    # The best case for rejection: every optional chore vanishes, and every good stays.
    hopeful = np.where(optional, np.maximum(values, 0), values)
    total = int(values[problem.allowed[0]].sum()) + _most_relief(problem)
    if not goal.equal:
        return _entitled_bound(total, list(map(Fraction, goal.entitlements)))
    bundles = problem.agents
    goods, chores = -np.sort(-hopeful[hopeful > 0]), np.sort(hopeful[hopeful < 0])
    bound = min(
        total // bundles, _fewest_goods_bound(goods, bundles), _most_chores_bound(chores, int(goods.sum()), bundles)
    )
    if problem.rows.capped:
        bound = min(bound, int(goods[: bundles * problem.rows.max_jobs].sum()) // bundles)
    return bound


def _most_relief(problem: Problem) -> int:
    """How much the total can rise by rejecting chores: a fractional knapsack over the budget."""
    chores = np.flatnonzero(problem.allowed[-1] & problem.allowed[0] & (problem.table[0] < 0))
    items = zip((-problem.table[-1, chores]).tolist(), (-problem.table[0, chores]).tolist(), strict=True)
    relief, left = 0, problem.budget
    for penalty, burden in sorted(items, key=lambda item: Fraction(*item)):
        if penalty > left:
            return relief + burden * left // penalty
        relief, left = relief + burden, left - penalty
    return relief


def _entitled_bound(total: int, entitlements: list[Fraction]) -> Fraction:
    """The highest level whose whole-number targets still sum to at most the total."""
    level = total / sum(entitlements)
    targets = [math.ceil(level * entitlement) for entitlement in entitlements]
    while sum(targets) > total:
        level = max((target - 1) / entitlement for target, entitlement in zip(targets, entitlements, strict=True))
        targets = [math.ceil(level * entitlement) for entitlement in entitlements]
    return level


def _fewest_goods_bound(goods: Ints, bundles: int) -> int:
    """Of the k largest goods, the l bundles with the fewest hold only so many, and at best all smaller goods too.

    The d largest goods may first be set aside with the (at most d) bundles that hold them.
    """
    sums = np.concatenate([[0], np.cumsum(goods)])
    if len(goods) < bundles:
        return 0
    bound = int(((sums[-1] - sums[:bundles]) // (bundles - np.arange(bundles))).min())
    if len(goods) > COUNTED_JOBS_PER_BUNDLE * bundles:
        return bound
    for dropped in range(min(bundles, 8)):
        left = bundles - dropped
        largest = np.arange(dropped, len(goods) + 1)[:, None]
        chosen = np.arange(1, left + 1)
        each, extra = np.divmod(largest - dropped, left)
        held = chosen * each + np.maximum(0, extra - (left - chosen))
        best_case = sums[dropped + held] - sums[dropped] + sums[-1] - sums[largest]
        bound = min(bound, int((best_case // chosen).min()))
    return bound


def _most_chores_bound(chores: Ints, goods: int, bundles: int) -> int:
    """Of the k worst chores, the l bundles with the most hold at least so many, at best the mildest, and all goods."""
    sums = np.concatenate([[0], np.cumsum(chores)])
    worst = np.arange(min(len(chores), COUNTED_JOBS_PER_BUNDLE * bundles) + 1)[:, None]
    chosen = np.arange(1, bundles + 1)
    each, extra = np.divmod(worst, bundles)
    held = chosen * each + np.minimum(chosen, extra)
    return int(((sums[worst] - sums[worst - held] + goods) // chosen).min())
