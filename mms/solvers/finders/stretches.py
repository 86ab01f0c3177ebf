"""Cuts a timetable into stretches of time, and lists each one's most valuable schedules by a beam search.

A job that runs past the end of its stretch stays with its owner, so any choice of one schedule for each is feasible.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.tuning.finders import STRETCHES


class Stretches:
    def __init__(self, problem: Problem, prices: Prices) -> None:
        assert prices.row_rate is not None
        self.problem = problem
        self._jobs, self._first, self._last = problem.rows.timetable.in_time_order()
        self._worth = problem.values * np.array(prices.rate, dtype=float)[:, None]
        if prices.gain is not None:
            self._worth += float(prices.gain_rate) * prices.gain
        # By [bin, moment]: the price of all its time before then.
        self._time_price = np.pad(np.cumsum(prices.row_rate, axis=1, dtype=float), ((0, 1), (1, 0)))

    def listed(self, owners: Ints, length: int, offset: int) -> Iterator[tuple[Ints, Ints]]:
        """Each stretch's jobs, and its schedules as [schedule, job]. The first is the present one."""
        free_from = np.zeros(self.problem.agents + 1, dtype=np.int64)
        for begin, end in pairwise(sorted({0, *range(offset, self.problem.jobs, length), self.problem.jobs})):
            jobs = self._jobs[begin:end]
            yield jobs, np.vstack([owners[jobs], self._best_schedules(begin, end, owners[jobs], free_from)])
            np.maximum.at(free_from, owners[jobs], self._last[begin:end])

    def _best_schedules(self, begin: int, end: int, present: Ints, free_from: Ints) -> Ints:
        """A partial schedule is ranked by its worth, less the price of the time that it has taken ahead."""
        jobs, first, last = self._jobs[begin:end], self._first[begin:end], self._last[begin:end]
        options, bins = self._options(begin, end, present), np.arange(self.problem.agents + 1)
        free, worth, steps = free_from[None].copy(), np.zeros(1), []
        for place, job in enumerate(jobs.tolist()):
            free[:, -1] = 0  # rejected jobs overlap nothing
            parent, taker = np.nonzero((free <= first[place]) & options[place])
            if len(parent) > STRETCHES.beam:
                so_far = worth - self._time_price[bins, np.maximum(free, first[place])].sum(axis=1)
                adds = self._worth[:, job] - self._time_price[:, last[place]] + self._time_price[:, first[place]]
                kept = np.argpartition(-so_far[parent] - adds[taker], STRETCHES.beam)[: STRETCHES.beam]
                parent, taker = parent[kept], taker[kept]
            free, worth = free[parent], worth[parent] + self._worth[taker, job]
            free[np.arange(len(taker)), taker] = last[place]
            steps.append((parent, taker))
        chosen, takers = np.argsort(-worth, kind="stable")[: STRETCHES.kept], []
        for parent, taker in reversed(steps):
            takers.append(taker[chosen])
            chosen = parent[chosen]
        return np.column_stack(takers[::-1])

    def _options(self, begin: int, end: int, present: Ints) -> np.ndarray:
        """By [job, bin]. A job must end before its agent starts one that runs past the stretch."""
        first, last, agents = self._first[begin:end], self._last[begin:end], self.problem.agents
        runs_past = last > (self._first[end] if end < self.problem.jobs else np.inf)
        free_until = np.full(agents + 1, np.inf)
        free_until[present[runs_past]] = first[runs_past]
        free_until[-1] = np.inf
        movable = self.problem.choices.by_job[self._jobs[begin:end]] & (last[:, None] <= free_until)
        return np.where(runs_past[:, None], present[:, None] == np.arange(agents + 1), movable)
