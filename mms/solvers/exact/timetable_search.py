"""Decides a question for a few agents with fixed jobs, by handing the jobs out in time order.

The bound: for any weights on the agents, an answer's weighted sum of values reaches the weighted sum of the targets.
A dynamic program (see `kernels/timetables.py`) gives the most that the remaining jobs can add to that sum, exactly and
in integers. It ignores the other rules, which can only lower it. Several sets of weights prune at once.
"""

from functools import cache
from itertools import permutations
from math import factorial

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.prices import MAGNITUDE, Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Decision, Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.exact import TIMETABLE_SEARCH
from mms.solvers.kernels import timetables


def suits(search: Search) -> bool:
    problem, timetable = search.problem, search.problem.rows.timetable
    if (
        problem.agents > TIMETABLE_SEARCH.most_agents
        or problem.rejects
        or search.goal.costs
        or search.goal.base.shortfalls
    ):
        return False
    cells = factorial(problem.agents) * problem.jobs * (1 + (1 + len(TIMETABLE_SEARCH.quarters)) * problem.agents)
    return cells <= TIMETABLE_SEARCH.most_cells and timetable.has_fixed_times


def search_timetables(search: Search, prices: Prices, effort: Effort) -> None:
    """The search's own assignment supplies the lanes."""
    problem, timetable = search.problem, search.problem.rows.timetable
    problem.assert_only_rows()
    assert search.owners is not None
    jobs, first, last = timetable.in_time_order()
    weights = _weights(problem, prices, search.goal.gain)
    gain = np.zeros_like(problem.table) if search.goal.gain is None else search.goal.gain
    worth = problem.values[:-1, jobs].T[:, :, None] * weights[:, :-1].T + gain[:-1, jobs].T[:, :, None] * weights[:, -1]
    tree = timetables.Tree(
        worth=np.array(worth, order="C"),
        allowed=np.array(problem.allowed[:-1, jobs].T, order="C"),
        lane=search.owners[jobs],
        idle=_idle_lanes(search.owners[jobs], first, last, problem.agents),
        usage=np.array(problem.rows.dense(jobs)[:, len(timetable.capacity) :], order="C"),
        low=np.array(problem.rows.low[:, len(timetable.capacity) :], order="C"),
        high=np.array(problem.rows.high[:, len(timetable.capacity) :], order="C"),
    )
    lanes = _lanes_of(problem.agents)
    still_to_come = np.zeros((problem.jobs + 1, lanes.holder.shape[1], len(weights)), dtype=np.int64)
    timetables.best_endings(tree, lanes, still_to_come)

    def decide(question: Question) -> Decision:
        ends = np.array([*question.targets[:-1], question.need], dtype=object)
        missing = np.zeros((problem.jobs + 1, len(weights)), dtype=np.int64)
        missing[0] = (weights.astype(object) @ ends).clip(-4 * MAGNITUDE, 4 * MAGNITUDE).astype(np.int64)
        takers, state, tried = np.zeros((3, problem.jobs + 1), dtype=np.int64)
        path = timetables.Path(takers, state, tried, missing, np.zeros_like(tree.high))
        nodes = effort.steps * TIMETABLE_SEARCH.nodes_a_step
        outcome = timetables.hand_out(tree, lanes, still_to_come, path, nodes, effort.clock.flag)
        if outcome != timetables.FOUND:
            return False if outcome == timetables.REFUTED else None
        return takers[np.argsort(jobs)]

    search.bisect(decide)


def _weights(problem: Problem, prices: Prices, gain: Ints | None) -> Ints:
    """A line for each set: the agents' weights, then the gain's. Each part alone is a set, which makes it exact."""
    priced = np.array([*prices.rate[:-1], 0 if gain is None else prices.gain_rate])
    varied = [
        np.where(np.arange(len(priced)) == agent, priced // 4 * quarters, priced)
        for agent in range(problem.agents)
        for quarters in TIMETABLE_SEARCH.quarters
    ]
    alone = np.eye(len(priced), dtype=np.int64)
    return np.vstack([priced, *varied, alone[:-1] if gain is None else alone])


@cache
def _lanes_of(size: int) -> timetables.Lanes:
    orders = np.array(list(permutations(range(size))))
    digits = size ** np.arange(size - 1, -1, -1)
    swapped = np.empty((size, size, len(orders)), dtype=np.uint16)
    for one, other in np.ndindex(size, size):
        exchanged = orders.copy()
        exchanged[:, [one, other]] = orders[:, [other, one]]
        swapped[one, other] = np.searchsorted(orders @ digits, exchanged @ digits)
    return timetables.Lanes(np.array(orders.T, dtype=np.uint8, order="C"), swapped)


def _idle_lanes(lane: Ints, first: Ints, last: Ints, lanes: int) -> np.ndarray:
    """The matrix [job, lane]: whether the lane is idle when the job starts."""
    busy_until = np.zeros((len(lane) + 1, lanes), dtype=np.int64)
    busy_until[np.arange(len(lane)) + 1, lane] = last
    return np.asarray(np.maximum.accumulate(busy_until)[:-1] <= first[:, None])
