"""What fairness costs: in total value, and in rejected jobs."""

import threading
from fractions import Fraction
from typing import NamedTuple

from mms.api import prepare, solve
from mms.model.numbers import Level
from mms.model.objectives import guaranteed
from mms.model.result import Result
from mms.solvers.runs.allocate import Allocator
from mms.solvers.runs.shares import ShareSearches
from mms.solvers.runs.targets import Targets, fair_targets, largest_total

POINTS = 8


class Point(NamedTuple):
    alpha: Level  # how the worst-off fares, by the curve's objective
    amount: Fraction  # the total value, or the penalty paid
    result: Result


def curve_objective(result: Result) -> str:
    """What a curve counts as fairness. A shortfall would not do: it is 0 over most of the range."""
    return "egalitarian" if result.objective == "egalitarian" else "multiplicative"


def fairness(result: Result, objective: str) -> Level:
    values, ranges = [agent.value for agent in result.agents], [share.range for share in result.shares]
    return guaranteed(result.instance, objective, values, ranges)


def value_curve(result: Result, time_limit: float = 10, stop: threading.Event | None = None) -> list[Point]:
    """The most total value at each level of fairness, from the richest allocation to the fairest."""
    each, objective, instance = time_limit / (POINTS + 2), curve_objective(result), result.instance
    fairest = result
    if (result.objective, result.ties) != (objective, "total"):
        fairest = solve(instance, objective, time_limit=each, previous=result, stop=stop)
    if fairest.owners is None:
        return []

    def targets_for(level: Level) -> Targets:
        if objective == "egalitarian":
            parts = instance.entitlements.items()
            return [None if name in instance.reserves else Fraction(level) * part for name, part in parts]
        return fair_targets(instance, [share.range for share in fairest.shares], objective, level)

    def best_at(level: Level | None, start: Result) -> Result:
        solver, clock = prepare(instance, "auto", each, stop)
        with clock:
            return largest_total(start, [] if level is None else targets_for(level), solver, clock)

    found = [fairest, best_at(None, fairest)]
    high, low = (fairness(other, objective) for other in found)
    if low < high:
        # Infinite ends leave nothing to divide, so the steps cover a finite stretch beside them.
        top = max(Fraction(2), 2 * low) if isinstance(high, float) else high
        bottom = min(Fraction(0), top - 1) if isinstance(low, float) else low
        for step in range(POINTS - 1, 0, -1):
            if not (stop and stop.is_set()):
                found.insert(-1, best_at(bottom + (top - bottom) * Fraction(step, POINTS), found[-2]))
    points = [Point(fairness(other, objective), other.total or Fraction(0), other) for other in found]
    return _undominated(points, more_is_better=True)


def penalty_curve(result: Result, time_limit: float = 10, stop: threading.Event | None = None) -> list[Point]:
    """The best fairness at each penalty, from none up to rejecting all that may be, by the result's own shares."""
    instance, objective = result.instance, curve_objective(result)
    shares = ShareSearches(instance)
    shares.reuse(result.shares)
    most = sum(job.penalty or 0 for job in instance.jobs)
    budgets = sorted({most * Fraction(step, POINTS) ** 2 for step in range(POINTS + 1)} | {instance.most_penalty or 0})
    points = []
    for budget in budgets:
        solver, clock = prepare(instance, "auto", time_limit / len(budgets), stop)
        with clock:
            found = Allocator(shares, objective, solver, efficient=True, budget=budget).run(clock)
        if found.owners is not None:
            points.append(Point(fairness(found, objective), found.penalty or Fraction(0), found))
    return _undominated(points, more_is_better=False)


def _undominated(points: list[Point], more_is_better: bool) -> list[Point]:
    """By rising fairness."""
    sign = 1 if more_is_better else -1
    kept: list[Point] = []
    for point in sorted(points, key=lambda point: (point.alpha, sign * point.amount), reverse=True):
        if not kept or sign * point.amount > sign * kept[-1].amount:
            kept.append(point)
    return kept[::-1]
