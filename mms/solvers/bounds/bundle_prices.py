"""The configuration bound on an allocation: each agent must reach its target with one bundle of whole jobs.

Knapsack prices let a bundle far above its target make up for one far below. With few jobs to a bundle, that is most of
the gap.

Why it holds: an answer's bundles cost exactly what all jobs do, at any prices. So there is none if the agents' cheapest
bundles that reach their targets cost more. An LP over a growing list of bundles proposes the prices, and the cheapest
bundles are found in integers. Rules other than one group's deadlines are ignored, which can only make them cheaper.
"""

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.bounds import BUNDLE_PRICES
from mms.solvers.engines.growing import GrowingProgram
from mms.solvers.engines.highs import scheduler_released
from mms.solvers.kernels.cheapest_bundle import NODE_FIELDS, Offer, cheapest_reaching

PRICE_UNIT = 2**36  # what an average job is worth
HIGHEST_PRICE = 2**16  # in that unit, so that no sum overflows
TOLERANCE = 1e-6


def suits(problem: Problem) -> bool:
    timetable = problem.rows.timetable
    one_group = timetable.block.max() == 1 and not problem.rows.others and not timetable.fixed[timetable.timed].any()
    few_jobs = problem.jobs <= min(BUNDLE_PRICES.most_jobs, BUNDLE_PRICES.most_jobs_a_bundle * problem.agents)
    cells = problem.jobs * problem.agents * int(timetable.capacity.max(initial=0))
    return bool(one_group and few_jobs and not problem.rejects and cells <= BUNDLE_PRICES.most_cells)


def lower_the_bound(search: Search, prices: Prices, effort: Effort) -> None:
    """From the top in short steps, since each level's prices are a good start for the next. Bisecting is far slower."""
    bundles, goal, halvings = BundlePrices(search.problem, prices, effort), search.goal, BUNDLE_PRICES.first_halvings
    with scheduler_released():
        while not search.closed and bundles.may_go_on:
            assert search.lower is not None
            level = search.lower
            for _ in range(halvings):
                level = goal.between(level, search.upper) if level < search.upper else level
            if bundles.refutes(goal.at_least(level)):
                search.refute(level)
            elif level == search.upper:
                return
            else:
                halvings += 1


class BundlePrices:
    """It remembers its bundles and prices from one question to the next. Use it within `scheduler_released`."""

    def __init__(self, problem: Problem, prices: Prices, effort: Effort) -> None:
        timetable, self._clock, self._steps_left = problem.rows.timetable, effort.clock, effort.steps
        order = np.argsort(timetable.first, kind="stable")
        self._values, self._size = (
            np.array(problem.values[:-1, order], order="C"),
            (timetable.size * timetable.timed)[order],
        )
        self._latest = int(timetable.capacity.max(initial=0))
        due = np.append(timetable.capacity, 0)[timetable.first]
        self._due = np.array(
            np.where(problem.allowed[:-1], np.where(timetable.timed, due, self._latest), -1)[:, order], order="C"
        )
        rate = np.array(prices.rate[:-1], dtype=float)
        unit = max(float(np.abs(rate[:, None] * self._values).mean()), 1.0)
        self._rates = np.outer(rate / unit * PRICE_UNIT, BUNDLE_PRICES.rate_factors).astype(np.int64)
        # Under knapsack prices this is a job's whole price; what `own` has taken off goes to whoever packs it.
        self._centre = prices.worth.max(axis=0)[order] / unit
        self._agent, self._bundles = np.zeros(0, dtype=np.int64), np.zeros((0, problem.jobs), dtype=bool)

    @property
    def may_go_on(self) -> bool:
        return self._steps_left > 0 and not self._clock.expired

    def refutes(self, question: Question) -> bool:
        targets, jobs = np.array(question.targets[:-1]), len(self._size)
        program = self._program(targets)
        while self.may_go_on:
            objective, duals = program.solve()
            if objective < TOLERANCE:
                return False  # no prices within reach can do better than the LP's
            whole = np.rint(np.nan_to_num(duals).clip(-HIGHEST_PRICE, HIGHEST_PRICE) * PRICE_UNIT).astype(np.int64)
            prices, limits = -whole[:jobs], whole[jobs:]
            cost, agent, bundles = self._cheapest(prices, targets, limits)
            if cost is not None and cost > int(prices.sum()):
                self._centre = -duals[:jobs]
                return True
            if not len(agent):
                return False
            self._agent, self._bundles = np.append(self._agent, agent), np.vstack([self._bundles, bundles])
            self._add(program, agent, bundles)
        return False

    def _program(self, targets: Ints) -> GrowingProgram:
        """A row for each job, then for each agent. Jobs can be bought and sold, which keeps prices near the centre."""
        agents, jobs = self._values.shape
        program, unit = GrowingProgram(np.ones(jobs + agents)), np.eye(jobs + agents)
        program.add_columns(BUNDLE_PRICES.reach - self._centre, unit[:jobs])
        program.add_columns(BUNDLE_PRICES.reach + self._centre, -unit[:jobs])
        program.add_columns(np.full(agents, np.abs(self._centre).sum() + BUNDLE_PRICES.reach * jobs), unit[jobs:])
        reaching = (self._bundles * self._values[self._agent]).sum(axis=1) >= targets[self._agent]
        self._add(program, self._agent[reaching], self._bundles[reaching])
        return program

    def _add(self, program: GrowingProgram, agent: Ints, bundles: Flags) -> None:
        program.add_columns(np.zeros(len(agent)), np.hstack([bundles, np.eye(len(self._values), dtype=bool)[agent]]))

    def _cheapest(self, prices: Ints, targets: Ints, limits: Ints) -> tuple[int | None, Ints, Flags]:
        """The least that all bundles cost, unless a search gave up; and some that cost less than their limits."""
        (agents, jobs), profit = self._values.shape, self._profits(prices)
        found = np.zeros((agents, BUNDLE_PRICES.bundles_a_search, jobs), dtype=np.int8) - 1
        path, total, complete = np.zeros((jobs + 1, NODE_FIELDS), dtype=np.int64), 0, True
        for agent in range(agents):
            offer = Offer(self._values[agent], prices, self._size, self._due[agent], self._rates[agent], profit[agent])
            limit = int(limits[agent]) - int(TOLERANCE * PRICE_UNIT)
            cost, left = cheapest_reaching(
                offer, int(targets[agent]), limit, BUNDLE_PRICES.most_nodes, path, found[agent]
            )
            total, complete = total + cost, complete and left > 0
            self._steps_left -= (BUNDLE_PRICES.most_nodes - left) // BUNDLE_PRICES.nodes_a_step
        self._steps_left -= BUNDLE_PRICES.steps_a_row * (agents + jobs) + profit.size // BUNDLE_PRICES.cells_a_step
        written = found[:, :, 0] >= 0
        return total if complete else None, np.nonzero(written)[0], found[written] > 0

    def _profits(self, prices: Ints) -> Ints:
        """`Offer.profit` for every agent: Lawler and Moore's table, filled from the last job."""
        agents, jobs = self._values.shape
        gains = self._values[:, :, None] * self._rates[:, None, :] - prices[:, None]
        gains[self._due < 0] = 0
        profit = np.zeros((agents, jobs + 1, self._latest + 1, self._rates.shape[1]), dtype=np.int64)
        for job in range(jobs - 1, -1, -1):
            size, due = self._size[job], self._due[:, job].max()
            profit[:, job] = profit[:, job + 1]
            in_time = profit[:, job, : max(due - size + 1, 0)]
            np.maximum(in_time, profit[:, job + 1, size : due + 1] + gains[:, job, None], out=in_time)
        return profit
