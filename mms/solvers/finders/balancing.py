"""From the most valuable timetable towards the targets, at the least cost in priced worth.

An exact exchange at perturbed prices changes several stretches of time that do not touch, so any of them may be kept.
Those kept are about the best by the true prices, less a charge on each shortfall that rises while it lasts.
"""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Floats
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.finders import BALANCING
from mms.solvers.finders.timetables import exchange, in_time_order, priced_worth


class Balancing:
    def __init__(self, search: Search, prices: Prices, effort: Effort) -> None:
        self.search, self.problem, self.effort = search, search.problem, effort
        self._generator, self._timeline = np.random.default_rng(effort.seed), in_time_order(self.problem)
        self._worth = priced_worth(self.problem, prices)
        self._job_worth = float(np.abs(self._worth[self.problem.allowed]).mean())
        self._rate = self._job_worth / self.problem.typical  # by bin: the worth of a unit of its value

    def run(self, start: Ints) -> None:
        problem, generator, owners = self.problem, self._generator, start.copy()
        charge = np.full(problem.agents + 1, BALANCING.least_charge)
        for _ in range(self.effort.steps // BALANCING.steps_an_exchange):
            if self.search.closed or self.effort.clock.expired:
                return
            surplus = np.subtract(problem.bin_values(owners), self.search.next_question().targets)
            charge = charge * np.where(surplus < 0, BALANCING.charge_growth, BALANCING.charge_decay)
            charge = charge.clip(BALANCING.least_charge, BALANCING.most_charge)
            scale, bias = BALANCING.noise * generator.random(), np.where(surplus < 0, BALANCING.noise_bias, 0)
            noise = scale * (generator.normal(size=len(surplus)) + bias) * self._rate
            changed, agents = owners.copy(), generator.permutation(problem.agents)[: BALANCING.agents]
            exchange(changed, self._worth + noise[:, None] * problem.values, agents, self._timeline)
            if (changed != owners).any():
                kept = self._worth_keeping(owners, changed, surplus, charge * self._rate)
                owners[kept] = changed[kept]
                self.search.offer(owners.copy())

    def _worth_keeping(self, owners: Ints, changed: Ints, surplus: Ints, charge: Floats) -> Ints:
        jobs, first, last = (column[(changed != owners)[self._timeline[0]]] for column in self._timeline)
        stretch = np.cumsum(first >= np.append(-1, np.maximum.accumulate(last)[:-1])) - 1
        stretch = self._generator.permutation(stretch[-1] + 1)[stretch] % BALANCING.most_stretches
        shifts, gains = np.zeros((stretch.max() + 1, len(surplus))), np.zeros(stretch.max() + 1)
        for bins, sign in ((changed[jobs], 1), (owners[jobs], -1)):
            np.add.at(shifts, (stretch, bins), sign * self.problem.values[bins, jobs])
            np.add.at(gains, stretch, sign * self._worth[bins, jobs])
        subsets = np.arange(1 << len(shifts))[:, None] >> np.arange(len(shifts)) & 1
        merit = subsets @ gains + (surplus + subsets @ shifts).clip(max=0) @ charge
        merit += BALANCING.temperature * self._job_worth * self._generator.gumbel(size=len(merit))
        return jobs[subsets[merit.argmax()][stretch] > 0]
