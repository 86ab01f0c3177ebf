"""A share, and each objective, as a goal."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np

from mms.model.errors import UnsupportedError
from mms.model.instance import Instance, Ints
from mms.model.numbers import Level
from mms.model.objectives import ShareRange, Yardstick, critical_shares, guaranteed_ratio, ratio, shortfall, yardsticks
from mms.solvers.core.goals.goal import Direction, Goal
from mms.solvers.core.goals.max_min import MaxMin, round_up
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question, Shortfalls

LARGEST_SHORTFALL = 2**60


class WorstBundle(MaxMin):
    """Behind a share: the least bundle value, each divided by its owner's entitlement. Reserves' do not count."""

    is_share = True

    def __init__(self, problem: Problem, entitlements: Sequence[Fraction]) -> None:
        super().__init__(problem)
        self.counted = problem.regulars
        self.symmetric = len(set(entitlements)) == 1 and len(self.counted) == problem.agents
        # Plain ints keep the common case quick.
        self.entitlements: Sequence[Fraction | int] = [1] * len(entitlements) if self.symmetric else entitlements
        first: dict[tuple[int, int], int] = {}
        self.peer = [first.setdefault(part.as_integer_ratio(), agent) for agent, part in enumerate(entitlements)]

    def agent_score(self, agent: int, value: int) -> Level:
        return value if self.symmetric else Fraction(value) / self.entitlements[agent]

    def threshold(self, agent: int, level: Level) -> Level:
        return level * self.entitlements[agent]


class LeastRatio(MaxMin):
    """The multiplicative objective, as guaranteed over the shares' ranges."""

    def __init__(self, problem: Problem, shares: Sequence[ShareRange]) -> None:
        super().__init__(problem)
        self.shares = [(low / unit, high / unit) for (low, high), unit in zip(shares, problem.units, strict=False)]
        self.counted = problem.regulars
        self._critical = [critical_shares(share) for share in self.shares]

    def agent_score(self, agent: int, value: int) -> Level:
        return guaranteed_ratio(Fraction(value), self.shares[agent])

    def needed(self, agent: int, level: Level, strict: bool) -> int | float:
        if level == (inf if strict else -inf):
            return float(level)
        # A share of zero jumps from minus to plus infinity at zero, which passes every level.
        return max(round_up(_value_for_ratio(share, level), strict and share != 0) for share in self._critical[agent])

    def threshold(self, agent: int, level: Level) -> Level:
        return max(_value_for_ratio(share, level) for share in self._critical[agent])

    def reported(self, score: Level, upper: Level, shares: Sequence[ShareRange]) -> tuple[Level, Level]:
        if all(low == high for low, high in shares):
            return score, upper
        # Some agent gets at most its limit, and its share may be at either end.
        limits = [target - 1 for target in self.above(upper).targets]
        return score, max(
            ratio(Fraction(limits[agent]), share)
            for agent in self.counted
            for share in self.shares[agent]
            if limits[agent] >= self.problem.least[agent]
        )


def _value_for_ratio(share: Fraction, level: Level) -> Level:
    if share > 0:
        return level * share
    if share == 0 or level == inf:
        return 0
    return -inf if level <= 0 else share / level


class LargestShortfall(MaxMin):
    """The additive objective, negated. An agent whose share is None is never short."""

    def __init__(self, problem: Problem, shares: Sequence[Fraction | None], weights: Sequence[Fraction]) -> None:
        super().__init__(problem)
        floors = [least * unit for least, unit in zip(problem.least, problem.units, strict=True)]
        self.shares = [floor if share is None else share for share, floor in zip(shares, floors, strict=False)]
        self.weights = weights

    @classmethod
    def of_targets(cls, problem: Problem, targets: Sequence[Fraction | None]) -> "LargestShortfall":
        """Its score is 0 when everyone meets their target."""
        return cls(problem, targets, [Fraction(1)] * problem.agents)

    def agent_score(self, agent: int, value: int) -> Level:
        return -self.weights[agent] * shortfall(value * self.problem.units[agent], self.shares[agent])

    def needed(self, agent: int, level: Level, strict: bool) -> int | float:
        return inf if level > 0 or (strict and level == 0) else super().needed(agent, level, strict)

    def threshold(self, agent: int, level: Level) -> Level:
        return (self.shares[agent] + level / self.weights[agent]) / self.problem.units[agent]

    def amount(self, level: Level) -> Level:
        return -level

    def reported(self, score: Level, upper: Level, shares: Sequence[ShareRange]) -> tuple[Level, Level]:
        return -Fraction(score), max(Fraction(0), -Fraction(upper) - max(_uncertainties(shares, self.weights)))


def _uncertainties(shares: Sequence[ShareRange], weights: Sequence[Fraction]) -> list[Fraction]:
    """By agent, how much smaller its shortfall may truly be."""
    return [weight * (high - low) for weight, (low, high) in zip(weights, shares, strict=True)]


class SummedShortfall(Goal):
    """The welfare objective, negated and counted in units of 1/`scale`."""

    costs: Shortfalls

    def __init__(self, problem: Problem, shares: Sequence[Fraction], weights: Sequence[Fraction]) -> None:
        super().__init__(problem)
        owed = [weight * share for weight, share in zip(weights, shares, strict=True)]
        rate = [weight * unit for weight, unit in zip(weights, problem.units, strict=False)]
        self.scale = math.lcm(*(number.denominator for number in owed + rate))
        whole_owed, whole_rate = (tuple(int(number * self.scale) for number in row) for row in (owed, rate))
        self.weights = weights
        self.costs = Shortfalls(whole_owed, whole_rate, allowance=0)

    def score(self, owners: Ints, values: list[int]) -> Level:
        return -self.costs.total(values)

    def ceiling(self) -> Level:
        return -self.costs.total(self.problem.most)

    def at_least(self, level: Level) -> Question:
        allowance, costs, problem = -int(level), self.costs, self.problem
        # No agent may use more than the whole allowance.
        alone = (-((allowance - owed) // rate) for owed, rate in zip(costs.owed, costs.rate, strict=True))
        targets = (*map(max, alone, problem.least), self.base.targets[-1])
        if allowance == 0:
            return Question(targets)
        spans = (
            rate * (most - least + 1)
            for rate, most, least in zip(costs.rate, problem.most, problem.least, strict=False)
        )
        if sum(spans) + sum(map(abs, costs.owed)) > LARGEST_SHORTFALL:
            raise UnsupportedError(
                "The weighted shortfalls are too large to add up exactly, in any solver. "
                "Round the weights and entitlements to fewer digits, or choose another objective."
            )
        return Question(targets, replace(costs, allowance=allowance))

    def direction(self, question: Question, lower: Level | None, upper: Level, again: bool) -> Direction:
        if question.shortfalls is None:
            return super().direction(question, lower, upper, again)
        rate = np.array(self.costs.rate, dtype=float)
        targets = np.append(np.array(self.costs.owed, dtype=float) / rate, question.targets[-1])
        return Direction(targets, shortfall_costs=rate / rate.max())

    def reported(self, score: Level, upper: Level, shares: Sequence[ShareRange]) -> tuple[Level, Level]:
        bound = -Fraction(upper) / self.scale - sum(_uncertainties(shares, self.weights))
        return -Fraction(score) / self.scale, max(Fraction(0), bound)


class LeastStanding(MaxMin):
    """The lowest standing among the agents who have a stake. Also the egalitarian objective."""

    def __init__(self, problem: Problem, yardsticks: Sequence[Yardstick | None]) -> None:
        super().__init__(problem)
        self.counted = [agent for agent, yardstick in enumerate(yardsticks) if yardstick is not None]
        self.yardsticks = {
            agent: Yardstick(yardstick.zero / unit, yardstick.stake / unit)
            for agent, (yardstick, unit) in enumerate(zip(yardsticks, problem.units, strict=False))
            if yardstick is not None
        }
        first: dict[Yardstick | None, int] = {}
        self.peer = [first.setdefault(self.yardsticks.get(agent), agent) for agent in range(problem.agents)]

    def without(self, agents: Collection[int]) -> "LeastStanding":
        goal = self.within(self.base)
        goal.counted = [agent for agent in self.counted if agent not in agents]
        return goal

    def agent_score(self, agent: int, value: int) -> Fraction:
        return self.yardsticks[agent].standing(Fraction(value))

    def threshold(self, agent: int, level: Level) -> Level:
        return self.yardsticks[agent].zero + level * self.yardsticks[agent].stake


def objective_goal(problem: Problem, instance: Instance, objective: str, ranges: Sequence[ShareRange]) -> Goal:
    if objective == "multiplicative":
        return LeastRatio(problem, ranges)
    if objective == "egalitarian":
        return LeastStanding(problem, yardsticks(instance, objective, ranges))
    goal_class = LargestShortfall if objective == "additive" else SummedShortfall
    # A reserve is never short of the least that it could have.
    shares = [least * unit for least, unit in zip(problem.least[:-1], problem.units, strict=False)]
    for agent in problem.regulars:
        shares[agent] = ranges[agent][1]
    return goal_class(problem, shares, list(instance.weights.values()))
