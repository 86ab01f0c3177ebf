"""What the steps do: each puts one finder, bound or exact method to work on a search."""

from dataclasses import replace

import numpy as np

from mms.model.instance import Ints
from mms.solvers.auto.improve import improve_at
from mms.solvers.bounds.counting import best_rejections
from mms.solvers.bounds.knapsack_prices import knapsack_prices
from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.bounds.relaxation import relaxation_of, relaxed_prices
from mms.solvers.bounds.staffing import Staffing, understaffed
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.exact import bundle_cover, subset_search, timetable_search
from mms.solvers.finders.annealing import Annealing, AnnealingParameters
from mms.solvers.finders.resplit import resplit

# Each method's own unit of work, against a step.
SUBSETS_A_STEP = 4
COVERS_A_STEP = 25
STEPS_A_RESPLIT = 1_000
STEPS_A_PRICED_CHOICE = 12
# A roster's full relaxation, or any that costs so many steps, waits for a round that is this part of its cost.
PRICING_PART, SLOW_PRICING = 0.5, 10_000_000

DESCENT = AnnealingParameters(start_temperature=1e-4, end_temperature=1e-5, target_level=1.0, focus=0.9)
SHARE_TEMPERS = (DESCENT, AnnealingParameters(0.04, 0.002, 1.0, 0.7), DESCENT, AnnealingParameters(0.1, 0.01, 0.0, 0.6))
SHAKE = AnnealingParameters(start_temperature=0.3, end_temperature=0.02, target_level=0.0, focus=0.8)


def start_greedily(search: Search, effort: Effort) -> None:
    annealing = Annealing(search)
    if not search.greedy_tried:
        search.offer(annealing.greedy(effort.clock))
    if search.problem.rejects and search.problem.rows.bind and not search.closed:
        # Where not all jobs need fit, the best should be the ones that do.
        search.offer(annealing.greedy(effort.clock, in_time_order=False))


def find_schedule(search: Search, effort: Effort) -> None:
    annealing = Annealing(search)
    start, search.greedy_tried = annealing.greedy(effort.clock), True
    if not search.offer(start):
        search.offer(annealing.run(start, SHAKE if search.rounds % 2 else DESCENT, effort))


def descend(search: Search, effort: Effort) -> None:
    search.offer(Annealing(search).run(search.owners, DESCENT, effort))


def anneal_share(search: Search, effort: Effort) -> None:
    start = _with_best_rejections(search) if search.problem.rejects and search.rounds % 2 == 0 else search.owners
    search.offer(Annealing(search).run(start, SHARE_TEMPERS[search.rounds % len(SHARE_TEMPERS)], effort))


def _with_best_rejections(search: Search) -> Ints:
    """The best partition so far, rejecting instead the chores that the bound counts on. It may be overloaded."""
    problem, (start, bins, _) = search.problem, search.problem.choices.lists
    assert search.owners is not None
    takers = problem.choices.counts - problem.allowed[-1]
    some_taker = bins[start[:-1] + np.arange(problem.jobs) % takers.clip(1)]
    owners = np.where(search.owners == problem.agents, some_taker, search.owners)
    owners[best_rejections(problem)[1]] = problem.agents
    return owners


def resplit_pairs(search: Search, effort: Effort) -> None:
    resplit(search, effort.steps // STEPS_A_RESPLIT, effort.seed, effort.clock)


def search_subsets(search: Search, effort: Effort) -> None:
    problem, steps = search.problem, effort.steps * SUBSETS_A_STEP
    relaxed, uniform = search.pricing.prices, uniform_prices(problem)
    prices = [relaxed, uniform] if relaxed else [uniform]
    search.bisect(lambda question: subset_search.decide(problem, question, prices, steps, effort.clock))


def search_timetables(search: Search, effort: Effort) -> None:
    timetable_search.search_timetables(search, search.pricing.prices or uniform_prices(search.problem), effort)


def cover(search: Search, effort: Effort) -> None:
    steps = effort.steps * COVERS_A_STEP
    search.bisect(lambda question: bundle_cover.decide(search.problem, question, steps, effort.seed, effort.clock))


def check_staffing(search: Search, effort: Effort) -> None:
    if understaffed(search.problem):
        search.refute(None)


def bound_by_staffing(search: Search, effort: Effort) -> None:
    search.tighten(Staffing(search.problem, search.goal.is_share).refutes)


def bound_by_relaxation(search: Search, effort: Effort) -> None:
    if prices := relaxed_prices(search, effort.clock):
        search.tighten(prices.refutes)


def bound_by_small_relaxation(search: Search, effort: Effort) -> None:
    """The full one if merging alike jobs and agents makes it cheap, else that of the long rows."""
    for loosened in (False, True) if search.problem.same_rules else (True,):
        if (relaxation := relaxation_of(search, loosened)).cost <= effort.steps:
            if prices := relaxation.prices(effort.clock):
                search.tighten(prices.refutes)
            return


def improve_roughly(search: Search, effort: Effort) -> None:
    """Where the relaxation takes seconds, first get most of the way without it."""
    rough = uniform_prices(search.problem)
    search.tighten(rough.refutes)
    improve_at(search, rough, effort)


def reprice(search: Search, effort: Effort) -> None:
    """Solve the relaxation, and again when the targets have moved and a round costs more than that does."""
    pricing, problem = search.pricing, search.problem
    if pricing.prices:
        search.tighten(pricing.prices.refutes)
    question = search.goal.at_least(search.upper)
    affordable = effort.steps >= STEPS_A_PRICED_CHOICE * problem.allowed.sum()
    moved = pricing.question is None or (affordable and not pricing.question.same_floor(question))
    if search.closed or not (moved or pricing.loosened):
        return
    relaxation = relaxation_of(search)
    can_wait = bool(problem.rows.others) or relaxation.cost > SLOW_PRICING
    loosened = can_wait and effort.steps < PRICING_PART * relaxation.cost
    if loosened and not moved:
        return
    relaxation = relaxation_of(search, loosened=True) if loosened else relaxation
    prices, pricing.loosened = relaxation.prices(effort.clock), relaxation.problem is not problem
    prices = pricing.prices if prices is None else _for_all_rows(prices, problem) if pricing.loosened else prices
    if prices:
        search.tighten(prices.refutes)
    if prices and not search.closed:
        stronger = knapsack_prices(problem, prices, effort.clock)
        search.tighten(stronger.refutes)
        prices = min(prices, stronger, key=lambda prices: prices.relative_slack(search.next_question()))
    pricing.prices, pricing.question = prices, question


def _for_all_rows(loosened: Prices, problem: Problem) -> Prices:
    """The rows that the relaxation left out are free."""
    assert loosened.row_rate is not None
    row_rate = np.zeros_like(problem.rows.high)
    row_rate[:, problem.rows.is_long] = loosened.row_rate
    return replace(loosened, row_rate=row_rate)
