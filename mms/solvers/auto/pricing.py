"""Keeps an allocation's prices up to date. They bound it, and steer the steps that follow."""

from dataclasses import replace

import numpy as np

from mms.solvers.bounds.knapsack_prices import knapsack_prices
from mms.solvers.bounds.relaxation import Relaxation, relaxation_of
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import ALLOCATION
from mms.solvers.finders import beliefs


def update_prices(search: Search, effort: Effort) -> None:
    pricing, problem = search.pricing, search.problem
    if pricing.prices:
        search.tighten(pricing.prices.refutes)
    question = search.goal.at_least(search.upper)
    relaxation = None if search.closed else _due_relaxation(search, question, effort.steps)
    if relaxation is None:
        return
    pricing.loosened, pricing.question = relaxation.problem is not problem, question
    if solved := relaxation.prices(effort.clock):
        pricing.prices = _for_all_rows(solved, problem) if pricing.loosened else solved
    if pricing.prices:
        search.tighten(pricing.prices.refutes)
    if pricing.prices and not search.closed:
        stronger = knapsack_prices(problem, pricing.prices, effort.clock)
        search.tighten(stronger.refutes)
        pricing.prices = min(pricing.prices, stronger, key=lambda prices: prices.relative_slack(search.next_question()))


def _due_relaxation(search: Search, question: Question, steps: int) -> Relaxation | None:
    """One is due at first, and again when the bound's targets have moved and a round costs more than solving does.

    That of the long rows stands in for a dear one until a round can afford it.
    """
    pricing, problem = search.pricing, search.problem
    affordable = steps >= ALLOCATION.steps_a_priced_choice * problem.allowed.sum()
    moved = pricing.question is None or (affordable and not pricing.question.same_floor(question))
    if not (moved or pricing.loosened):
        return None
    full = relaxation_of(search)
    is_dear = steps < ALLOCATION.relaxation_part * full.cost
    if is_dear and (problem.rows.others or full.cost > ALLOCATION.slow_relaxation):
        return relaxation_of(search, loosened=True) if moved else None
    # On a full timetable it takes longer than an early round, and solving it again hardly lowers the objective's bound.
    is_repeat = pricing.question is not None and search.goal.raises_targets and beliefs.suits(search)
    return None if is_dear and is_repeat else full


def _for_all_rows(loosened: Prices, problem: Problem) -> Prices:
    """The rows that the relaxation left out are free."""
    assert loosened.row_rate is not None
    row_rate = np.zeros_like(problem.rows.high)
    row_rate[:, problem.rows.is_long] = loosened.row_rate
    return replace(loosened, row_rate=row_rate)
