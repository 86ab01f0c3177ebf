"""Stronger prices for tight deadlines. The relaxation splits jobs; here each agent packs whole ones."""

import numpy as np

from mms.solvers.core.clock import Clock
from mms.solvers.core.prices import MAGNITUDE, Cut, Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.tuning.bounds import KNAPSACK_PRICES
from mms.solvers.kernels.deadline_knapsack import best_and_losses, settle_prices

UNWANTED = -2 * MAGNITUDE


def knapsack_prices(problem: Problem, prices: Prices, clock: Clock) -> Prices:
    """Replaces the prices of the rows. They stay as they are where the tables would be too large."""
    rows, agents = problem.rows.timetable, problem.agents
    timed = rows.timed
    if not timed.any() or problem.rows.others or rows.fixed[timed].any():
        return prices
    if rows.capacity[rows.last[timed] - 1].sum(dtype=float) > KNAPSACK_PRICES.most_cells:
        return prices
    # Room for every agent to want every job at once.
    shrink = 8 * agents
    rate, gain_rate = [rate // shrink for rate in prices.rate], prices.gain_rate // shrink
    own = np.array(rate)[:, None] * problem.values
    worth = np.where(problem.allowed, own if prices.gain is None else own + gain_rate * prices.gain, UNWANTED)
    highest = worth.max(axis=0)
    lowest = np.maximum(worth[-1], highest - KNAPSACK_PRICES.price_range * int(np.abs(worth[problem.allowed]).mean()))
    start = np.clip(prices.worth.max(axis=0) // shrink, lowest, highest)
    step = KNAPSACK_PRICES.first_step * float(np.abs(worth[problem.allowed]).mean())

    credit, forced_loss, cuts = np.zeros(agents, dtype=np.int64), np.zeros_like(own), []
    for block in np.unique(rows.block[timed]):
        jobs = np.flatnonzero(timed & (rows.block == block))
        jobs = jobs[np.argsort(rows.first[jobs], kind="stable")]
        size, due, price = rows.size[jobs], rows.capacity[rows.first[jobs]], start[jobs]
        block_worth = np.array(worth[:-1, jobs], order="C")
        settle_prices(
            block_worth, size, due, price, lowest[jobs], highest[jobs], step, KNAPSACK_PRICES.sweeps, clock.flag
        )
        if clock.expired:
            return prices
        best, losses = np.zeros(agents, dtype=np.int64), np.zeros((2, agents, len(jobs)), dtype=np.int64)
        best_and_losses(block_worth - price, size, due, best, losses)
        cost = np.maximum(block_worth - price, 0)
        own[:-1, jobs] -= cost
        credit += best
        forced_loss[:-1, jobs] = losses[0] + losses[1].sum(axis=0) - losses[1]
        cuts += [
            Cut(agent, jobs, cost[agent], int(best[agent]))
            for agent in range(agents)
            if cost[agent].sum() > best[agent]
        ]
    return Prices(own, rate, [*credit.tolist(), 0], problem.allowed, gain_rate, prices.gain, forced_loss, tuple(cuts))
