"""Sets up the subset recurrence for a question. The `dp` solver is this; `auto` tries it on a budget of steps."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.prices import MAGNITUDE, Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question, Shortfalls
from mms.solvers.core.search import Decision
from mms.solvers.core.tuning.exact import SUBSETS
from mms.solvers.kernels import subsets

UNLIMITED = 2**62


def decide(problem: Problem, question: Question, prices: Sequence[Prices], steps: int, clock: Clock) -> Decision:
    """Prices only prune; the first set also orders the choices."""
    problem.assert_only_rows()
    if clock.expired:
        return None
    allowed = problem.allowed
    for price_set in prices:
        allowed = allowed & price_set.options(question)
    if not allowed.any(axis=0).all() or any(
        target > most for target, most in zip(question.targets, problem.most, strict=True)
    ):
        return False
    gain = np.zeros_like(problem.values) if question.gain is None else question.gain
    bins, jobs = _bin_order(problem, question), _job_order(problem, gain)
    levels = _levels(problem, question, prices, gain, allowed, _Order(bins, jobs))

    cells = len(bins) << problem.jobs
    slots = min(cells, SUBSETS.largest_table, max(SUBSETS.smallest_table, steps // SUBSETS.nodes_a_slot))
    work = _workspace(len(bins), problem.jobs, len(problem.rows), slots)
    work.allowance[0] = question.shortfalls.allowance if question.shortfalls else 0
    work.state[0, 0, subsets.NEED] = question.need if question.gain is not None else 0
    outcome = subsets.explore(levels, work, problem.jobs if slots == cells else 0, np.array([steps]), clock.flag)
    if outcome != subsets.FOUND:
        return False if outcome == subsets.REFUTED else None
    owners = np.empty(problem.jobs, dtype=np.int64)
    for level, bin in enumerate(bins):
        count = work.pool_size[level]
        owners[jobs[work.pool[level, :count][work.taken[level, :count]]]] = bin
    return owners


def _bin_order(problem: Problem, question: Question) -> list[int]:
    """Rejection first, so that the levels after it are all agents; then the most demanding agents."""
    spans = [max(1, most - least) for most, least in zip(problem.most, problem.least, strict=True)]
    agents = sorted(
        range(problem.agents), key=lambda agent: (problem.least[agent] - question.targets[agent]) / spans[agent]
    )
    return [problem.agents, *agents] if problem.rejects else agents


def _job_order(problem: Problem, gain: np.ndarray) -> np.ndarray:
    """Largest first, with copies side by side."""
    return np.lexsort((gain[0], problem.job_types.of, problem.table[-1], problem.table[0], -problem.magnitude))


class _Order(NamedTuple):
    """The bins, one to a level, and the jobs in the order in which each level decides on them."""

    bins: list[int]
    jobs: Ints

    def of(self, matrix: np.ndarray) -> np.ndarray:
        """From [bin, job] to [level, place]."""
        return np.ascontiguousarray(matrix[self.bins][:, self.jobs])

    def by_level(self, numbers: Sequence[int]) -> Ints:
        """The bin of rejected jobs gets 0 if it is not listed."""
        return np.array([(*numbers, 0)[bin] for bin in self.bins], dtype=np.int64)


def _levels(
    problem: Problem, question: Question, prices: Sequence[Prices], gain: Ints, allowed: Flags, order: _Order
) -> subsets.Levels:
    rows, may_take = problem.rows, order.of(allowed)
    may_leave = np.zeros_like(may_take)
    may_leave[:-1] = np.logical_or.accumulate(may_take[::-1], axis=0)[::-1][1:]
    costs = question.shortfalls or Shortfalls((0,) * problem.agents, (0,) * problem.agents, 0)
    demands = {
        "target": order.by_level(question.targets),
        "owed": order.by_level(costs.owed),
        "rate": order.by_level(costs.rate),
    }
    # The bin of rejected jobs holds anything.
    low = np.vstack([rows.low, np.zeros_like(rows.total_loads)])[order.bins]
    high = np.vstack([rows.high, rows.total_loads])[order.bins]
    return subsets.Levels(
        values=order.of(problem.values),
        gain=order.of(gain),
        may_take=may_take,
        may_leave=may_leave,
        run_start=rows.start[order.jobs],
        run_end=rows.start[order.jobs + 1],
        runs=rows.run_table,
        low=low,
        high=high,
        has_lows=rows.has_lows,
        room_after=high.sum(axis=0) - np.cumsum(high, axis=0),
        **demands,
        **_symmetries(problem, question, gain, order, np.column_stack([*demands.values(), low, high])),
        **_losses(question, prices, may_take, order),
    )


def _symmetries(problem: Problem, question: Question, gain: Ints, order: _Order, demands: Ints) -> dict[str, Any]:
    """Judged on the question itself, not on the prices, which only rule out choices that no answer makes."""
    is_agent = np.array(order.bins) < problem.agents

    def alike_from_here_on(by_level: np.ndarray) -> Flags:
        same_as_next = np.append((by_level[1:] == by_level[:-1]).all(axis=1), True)
        return np.logical_and.accumulate(same_as_next[::-1])[::-1] & is_agent

    traits = np.hstack([order.of(problem.values), order.of(gain), order.of(problem.allowed)])
    exchangeable = alike_from_here_on(traits) & (not problem.rows.bind and question.shortfalls is None)
    exchangeable[-1] = False
    by_job = np.vstack([order.of(gain), problem.job_types.of[order.jobs]])
    return {
        "symmetric": alike_from_here_on(np.hstack([traits, demands])),
        "exchangeable": exchangeable,
        "twin": np.append(False, (by_job[:, 1:] == by_job[:, :-1]).all(axis=0)),
    }


def _losses(question: Question, prices: Sequence[Prices], may_take: Flags, order: _Order) -> dict[str, Any]:
    """What each decision uses up of the prices' slack. A job is charged its least regret over the levels left to it."""
    own, take_loss, leave_loss = (np.zeros((*may_take.shape, subsets.PRICE_SETS), dtype=np.int64) for _ in range(3))
    floor = np.zeros((len(order.bins), subsets.PRICE_SETS), dtype=np.int64)
    slack = np.zeros(subsets.PRICE_SETS, dtype=np.int64)
    for index, price_set in enumerate(prices):
        regret = np.where(may_take, order.of(price_set.regret), 0)
        least = np.minimum.accumulate(np.where(may_take, regret, 2**61)[::-1], axis=0)[::-1]
        own[..., index] = order.of(price_set.own)
        take_loss[..., index] = regret - least
        leave_loss[:-1, :, index] = np.diff(least, axis=0)
        floors, _ = price_set.floors(question)
        floor[:, index] = [min(max(floors[bin], -8 * MAGNITUDE), 8 * MAGNITUDE) for bin in order.bins]
        slack[index] = max(-1, min(price_set.slack(question), 16 * MAGNITUDE) - int(least[0].sum()))
    return {"own": own, "take_loss": take_loss, "leave_loss": leave_loss, "floor": floor, "slack": slack}


def _workspace(depth: int, jobs: int, rows: int, slots: int) -> subsets.Workspace:
    def zeros(*shape: int) -> np.ndarray:
        return np.zeros(shape, dtype=np.int64)

    words = -(-jobs // subsets.BITS)
    work = subsets.Workspace(
        pool=zeros(depth, jobs),
        pool_size=zeros(depth),
        tried=zeros(depth, jobs + 1),
        taken=np.zeros((depth, jobs), dtype=bool),
        state=zeros(depth, jobs + 1, subsets.STATE_FIELDS),
        rest=zeros(depth, jobs + 1, subsets.REST_FIELDS),
        allowance=zeros(depth),
        load=zeros(depth, rows),
        left_load=zeros(depth, rows),
        key=zeros(depth, words),
        table=zeros(slots, 3 + words),
    )
    work.pool[0], work.pool_size[0] = np.arange(jobs), jobs
    return work
