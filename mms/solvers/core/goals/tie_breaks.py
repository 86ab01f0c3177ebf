"""Goals that add up a gain over the jobs, among the assignments that an objective leaves."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mms.model.instance import Flags, Ints
from mms.model.numbers import Level
from mms.solvers.core.goals.goal import Direction, Goal
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question, gained


class MostGain(Goal):
    """The summed `gain[bin, job]`, among assignments that pass `base`."""

    gain: Ints

    def __init__(self, problem: Problem, gain: Ints) -> None:
        super().__init__(problem)
        self.step = max(1, int(np.gcd.reduce(gain, axis=None)))
        self.gain = gain // self.step

    def score(self, owners: Ints, values: list[int]) -> Level:
        return gained(self.gain, owners)

    def ceiling(self) -> Level:
        return int(np.where(self.problem.allowed, self.gain, self.gain.min()).max(axis=0).sum())

    def at_least(self, level: Level) -> Question:
        return replace(self.base, gain=self.gain, need=int(level))

    def direction(self, question: Question, lower: Level | None, upper: Level, again: bool) -> Direction:
        return Direction(np.array(question.targets, dtype=float), gain=self.gain)

    def rates(self) -> list[Fraction] | None:
        """What a unit of each agent's value adds to the score, if the values alone decide it."""
        return None

    def as_total(self, level: Level) -> Fraction | None:
        """The level in the user's units, if it is the agents' total value."""
        return None


class LeastPenalty(MostGain):
    quantity = "penalty"

    def __init__(self, problem: Problem) -> None:
        gain = np.zeros_like(problem.table)
        gain[-1] = problem.table[-1]
        super().__init__(problem, gain)

    def settled(self, level: Level) -> Question:
        return replace(self.base, targets=(*self.base.targets[:-1], int(level) * self.step))

    def amount(self, level: Level) -> Level:
        return -int(level) * self.step * self.problem.units[-1]


class MostValue(MostGain):
    """The agents' total value. One level is worth `unit` in the user's units."""

    quantity = "total"

    def __init__(self, problem: Problem) -> None:
        scale = math.lcm(*(unit.denominator for unit in problem.units[:-1]))
        factors = np.array([int(unit * scale) for unit in problem.units[:-1]] + [0])
        super().__init__(problem, problem.table * factors[:, None])
        self.unit = Fraction(self.step, scale)

    def rates(self) -> list[Fraction]:
        return [unit / self.unit for unit in self.problem.units[:-1]]

    def as_total(self, level: Level) -> Fraction:
        return int(level) * self.unit

    def amount(self, level: Level) -> Level:
        return self.as_total(level)


class FewestMoves(MostGain):
    """The number of jobs that stay with their earlier owner."""

    quantity = "jobs kept"
    stays_near_start = True

    def __init__(self, problem: Problem, earlier: Ints) -> None:
        super().__init__(problem, (np.arange(problem.agents + 1)[:, None] == earlier).astype(np.int64))


class FewestReserveJobs(MostGain):
    """Minus the number of these jobs that reserves have."""

    quantity = "reserves' jobs"

    def __init__(self, problem: Problem, is_reserve: Flags, jobs: Flags) -> None:
        super().__init__(problem, -np.outer(np.append(is_reserve, False), jobs).astype(np.int64))

    def amount(self, level: Level) -> Level:
        return -level
