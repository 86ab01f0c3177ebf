"""Upper bounds on a share from sorting and counting. They ignore the schedule, which can only lower a share."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np

from mms.model.instance import Ints
from mms.model.numbers import Level
from mms.solvers.core.goals import WorstBundle
from mms.solvers.core.problem import Problem, Types
from mms.solvers.core.tuning.bounds import COUNTING


def share_bound(goal: WorstBundle) -> Level:
    problem = goal.problem
    values = problem.table[0]
    optional = problem.allowed[-1]
    # The best case for rejection: every optional chore vanishes, and every good stays.
    hopeful = np.where(optional, np.maximum(values, 0), values)
    total = int(values[problem.choices.counts > optional].sum()) + best_rejections(problem)[0]
    if not goal.symmetric:
        holders = Counter(Fraction(goal.entitlements[agent]) for agent in goal.counted)
        return _entitled_bound(total + _relief_by_reserves(problem), holders)
    bundles = problem.agents
    goods, chores = -np.sort(-hopeful[hopeful > 0]), np.sort(hopeful[hopeful < 0])
    bound = min(
        total // bundles, _fewest_goods_bound(goods, bundles), _most_chores_bound(chores, int(goods.sum()), bundles)
    )
    if problem.rows.others:
        most_jobs = problem.rows.job_range[1].sum() + (problem.rows.entry_counts == 0).sum()
        bound = min(bound, int(goods[:most_jobs].sum()) // bundles)
    return bound


def _relief_by_reserves(problem: Problem) -> int:
    """At best they take the worst chores, as many as their rows allow. A job that is in no row does not count there."""
    reserves = np.setdiff1d(np.arange(problem.agents), problem.regulars)
    chores = problem.table[0] * ((problem.table[0] < 0) & problem.allowed[reserves].any(axis=0))
    in_rows = problem.rows.entry_counts > 0
    return -int(np.sort(chores[in_rows])[: problem.rows.job_range[1][reserves].sum()].sum() + chores[~in_rows].sum())


def best_rejections(problem: Problem) -> tuple[int, Ints]:
    """A bound on how much rejecting chores can raise the total, and chores that reach it or come close.

    It is a knapsack over the budget: exact for equal penalties or a small table, else with the last chore split.
    """
    chores = np.flatnonzero(problem.allowed[-1] & (problem.choices.counts > 1) & (problem.table[0] < 0))
    burdens, penalties = -problem.table[0, chores], -problem.table[-1, chores]
    if penalties.sum() <= problem.budget:
        return int(burdens.sum()), chores
    if len(paid := np.unique(penalties[penalties > 0])) == 1:
        # With one penalty for all that have any, the budget only says how many.
        heaviest = np.lexsort((-burdens, penalties))[: (penalties == 0).sum() + problem.budget // paid[0]]
        return int(burdens[heaviest].sum()), chores[heaviest]
    if len(chores) * problem.budget <= COUNTING.most_knapsack_cells:
        relief, took = (
            np.zeros(problem.budget + 1, dtype=np.int64),
            np.zeros((len(chores), problem.budget + 1), dtype=bool),
        )
        for item, (burden, penalty) in enumerate(zip(burdens, penalties, strict=True)):
            with_it = relief[: len(relief) - penalty] + burden
            took[item, penalty:] = with_it > relief[penalty:]
            relief[penalty:] = np.maximum(relief[penalty:], with_it)
        chosen, left = np.zeros(len(chores), dtype=bool), problem.budget
        for item in reversed(range(len(chores))):
            chosen[item] = took[item, left]
            left -= penalties[item] * chosen[item]
        return int(relief[-1]), chores[chosen]
    alike = Types.by(penalties, burdens)
    ratios = list(map(Fraction, penalties[alike.example].tolist(), burdens[alike.example].tolist()))
    order = np.argsort(np.argsort(sorted(range(len(ratios)), key=ratios.__getitem__))[alike.of], kind="stable")
    whole = int(np.searchsorted(np.cumsum(penalties[order]), problem.budget, "right"))
    taken, split = order[:whole], order[whole]
    part = int(burdens[split]) * (problem.budget - int(penalties[taken].sum())) // int(penalties[split])
    return int(burdens[taken].sum()) + part, chores[taken]


def _bundle_counts(bundles: int, cases: int) -> Ints:
    """How many bundles to consider together. Each count gives a valid bound, so large tables try only some."""
    return np.arange(1, bundles + 1, bundles * cases // COUNTING.most_cases + 1)


def _entitled_bound(total: int, holders: Counter[Fraction]) -> Fraction:
    """The highest level whose whole-number targets still sum to at most the total. `holders` counts entitlements."""
    level = Fraction(total) / sum(part * count for part, count in holders.items())
    while sum(math.ceil(level * part) * count for part, count in holders.items()) > total:
        level = max((math.ceil(level * part) - 1) / part for part in holders)
    return level


def _fewest_goods_bound(goods: Ints, bundles: int) -> int:
    """Of the k largest goods, the l bundles with the fewest hold only so many, and at best all smaller goods too.

    The d largest goods may first be set aside with the (at most d) bundles that hold them.
    """
    sums = np.concatenate([[0], np.cumsum(goods)])
    if len(goods) < bundles:
        return 0
    bound = int(((sums[-1] - sums[:bundles]) // (bundles - np.arange(bundles))).min())
    if len(goods) > COUNTING.jobs_a_bundle * bundles:
        return bound
    for dropped in range(min(bundles, COUNTING.most_set_aside)):
        left = bundles - dropped
        largest = np.arange(dropped, len(goods) + 1)[:, None]
        chosen = _bundle_counts(left, len(largest))
        each, extra = np.divmod(largest - dropped, left)
        held = chosen * each + np.maximum(0, extra - (left - chosen))
        best_case = sums[dropped + held] - sums[dropped] + sums[-1] - sums[largest]
        bound = min(bound, int((best_case // chosen).min()))
    return bound


def _most_chores_bound(chores: Ints, goods: int, bundles: int) -> int:
    """Of the k worst chores, the l bundles with the most hold at least so many, at best the mildest, and all goods."""
    sums = np.concatenate([[0], np.cumsum(chores)])
    worst = np.arange(min(len(chores), COUNTING.jobs_a_bundle * bundles) + 1)[:, None]
    chosen = _bundle_counts(bundles, len(worst))
    each, extra = np.divmod(worst, bundles)
    held = chosen * each + np.minimum(chosen, extra)
    return int(((sums[worst] - sums[worst - held] + goods) // chosen).min())
