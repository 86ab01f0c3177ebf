"""Settles a search with few questions to the n-fold algorithm, by using that each answer is the best in one row."""

from dataclasses import replace
from fractions import Fraction
from math import isfinite

from mms.model.numbers import Level
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MaxMin
from mms.solvers.core.search import Search
from mms.solvers.paper.layers import Layers
from mms.solvers.paper.nfold.questions import answer, decide

# A level for the others, and the best score that it leaves for the favoured agent.
Trade = tuple[Level, Level]


def settle(search: Search, layers: Layers, clock: Clock) -> None:
    goal = search.goal
    if isinstance(goal, MaxMin) and search.enough is None and goal.base.shortfalls is None:
        if search.lower is None:
            start = decide(layers, goal.base, clock)
            if isinstance(start, bool):
                search.refute(None)
            else:
                search.offer(start)
        _close_in(search, goal, layers, clock)
    else:
        # A gain or a summed shortfall is the last row, so the first answer is the best and needs no bisecting.
        search.bisect(lambda question: decide(layers, question, clock), patience=1 if goal.raises_targets else 0)


def _close_in(search: Search, goal: MaxMin, layers: Layers, clock: Clock) -> None:
    """Hold all agents but one at a level, and give that one the most. The optimum lies between the level and its score.

    The two trade off almost linearly, so a line through the last two trades nearly hits the level where they meet.
    Every third question halves the range, which keeps their number logarithmic whatever happens.
    """
    if search.closed or search.lower is None:
        return
    low, high = goal.above(search.lower).targets, goal.at_least(search.upper).targets
    favoured = max(goal.counted, key=lambda agent: high[agent] - low[agent])
    trades: list[Trade] = []
    level, asked = search.upper, 0
    while not search.closed:
        question, asked = goal.at_least(level), asked + 1
        targets = list(question.targets)
        targets[favoured] = goal.at_least(search.lower).targets[favoured]
        owners, is_best = answer(layers, replace(question, targets=tuple(targets)), clock, favoured)
        if owners is None:
            return
        if isinstance(owners, bool):
            search.refute(level)
        else:
            search.offer(owners)
            if not is_best:
                return
            value = search.problem.bin_values(owners)[favoured]
            targets[favoured] = value + 1
            search.refute_targets(targets)
            trades.append((level, goal.agent_score(favoured, value)))
        level = _crossing(*trades[-2:]) if len(trades) > 1 and asked % 3 else search.lower
        if not search.lower < level <= search.upper:
            level = goal.between(search.lower, search.upper)


def _crossing(first: Trade, second: Trade) -> Level:
    """Where the line through two trades has the score equal to the level."""
    gaps = first[1] - first[0], second[1] - second[0]
    if gaps[0] == gaps[1] or not all(map(isfinite, gaps)):
        return second[0]
    return Fraction(first[0] * gaps[1] - second[0] * gaps[0]) / Fraction(gaps[1] - gaps[0])
