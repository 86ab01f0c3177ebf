"""For full timetables: re-solve a few agents' fixed jobs exactly, at the relaxation's prices.

Annealing exchanges runs between two agents. In a full timetable the gains lie in exchanges among many.
"""

from functools import cache
from itertools import permutations
from math import factorial

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.finders import EXCHANGES
from mms.solvers.kernels.timetables import Lanes, best_timetable

FORBIDDEN = -1e9  # where the best choice is worth 1


def suits(problem: Problem) -> bool:
    timetable = problem.rows.timetable
    return bool(
        problem.agents > 2
        and not problem.rows.others
        and timetable.timed.any()
        and timetable.fixed[timetable.timed].all()
    )


def priced_worth(problem: Problem, prices: Prices) -> Floats:
    """The matrix [bin, job], without the prices of the rows, which an exchange keeps by itself."""
    worth = problem.values * np.array(prices.rate, dtype=float)[:, None]
    if prices.gain is not None:
        worth += float(prices.gain_rate) * prices.gain
    return np.where(problem.allowed, worth / max(np.abs(worth).max(), 1), FORBIDDEN)


def most_valuable_timetable(problem: Problem, owners: Ints, prices: Prices, effort: Effort) -> Ints:
    """It keeps the rules but ignores the targets, which the prices only meet on average."""
    worth = priced_worth(problem, prices)
    size, exchanges = _exchange_size(problem, effort.steps)
    generator, improved, timeline = np.random.default_rng(effort.seed), owners.copy(), in_time_order(problem)
    for _ in range(exchanges):
        if not effort.clock.expired:
            exchange(improved, worth, generator.permutation(problem.agents)[:size], timeline)
    return improved


def _exchange_size(problem: Problem, steps: int) -> tuple[int, int]:
    """The most agents that the steps allow enough exchanges of, and how many they allow."""
    for size in range(min(problem.agents, EXCHANGES.most_agents), 2, -1):
        cells = problem.jobs * size / problem.agents * factorial(size)
        exchanges = int(steps / (EXCHANGES.steps_an_exchange + EXCHANGES.steps_a_cell * cells))
        if size == problem.agents and exchanges and cells <= EXCHANGES.most_cells:
            return size, 1
        if exchanges >= EXCHANGES.exchanges_a_pair * problem.agents**2 and cells <= EXCHANGES.most_cells:
            break
    return size, exchanges


@cache
def lanes_of(size: int) -> Lanes:
    orders = np.array(list(permutations(range(size))))
    digits = size ** np.arange(size - 1, -1, -1)
    swapped = np.empty((size, size, len(orders)), dtype=np.uint16)
    for one, other in np.ndindex(size, size):
        exchanged = orders.copy()
        exchanged[:, [one, other]] = orders[:, [other, one]]
        swapped[one, other] = np.searchsorted(orders @ digits, exchanged @ digits)
    return Lanes(np.array(orders.T, dtype=np.uint8, order="C"), swapped)


def in_time_order(problem: Problem) -> tuple[Ints, Ints, Ints]:
    """The jobs, and in that order their first and last moments. Those that overlap nothing come before all moments."""
    timetable = problem.rows.timetable
    first, last = timetable.first * timetable.timed, timetable.last * timetable.timed
    jobs = np.lexsort((last, first))
    return jobs, first[jobs], last[jobs]


def exchange(owners: Ints, worth: Floats, agents: Ints, timeline: tuple[Ints, Ints, Ints]) -> None:
    lane = np.full(len(worth), -1)
    lane[agents] = np.arange(len(agents))
    theirs = lane[owners[timeline[0]]] >= 0
    jobs, first, last = (column[theirs] for column in timeline)
    their_worth = np.array(worth[np.ix_(agents, jobs)].T, order="C")
    owners[jobs] = agents[best_timetable(their_worth, lane[owners[jobs]], first, last, lanes_of(len(agents)))]
