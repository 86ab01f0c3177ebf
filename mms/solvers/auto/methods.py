"""What the steps do: each puts one finder, bound or exact method to work on a search."""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.bounds.bundle_prices import lower_the_bound
from mms.solvers.bounds.counting import best_rejections
from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.bounds.relaxation import relaxation_of, relaxed_prices
from mms.solvers.bounds.staffing import Staffing, understaffed
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import DESCENT, REPAIR, SHARE_CYCLE
from mms.solvers.core.tuning.auto import FIRST_SCHEDULE
from mms.solvers.core.tuning.exact import COVER, SUBSETS
from mms.solvers.core.tuning.finders import RESPLITTING
from mms.solvers.exact import bundle_cover, subset_search, timetable_search
from mms.solvers.finders import beliefs
from mms.solvers.finders.annealing import Annealing
from mms.solvers.finders.resplit import resplit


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
        search.offer(annealing.run(start, REPAIR if search.rounds % 2 else DESCENT, effort))


def untangle_timetable(search: Search, effort: Effort) -> None:
    """Annealing mends what is left: a last overlap, the budget or the other rules."""
    start = beliefs.untangled(search.problem, search.rounds, effort)
    if start is not None and not search.offer(start):
        search.offer(
            Annealing(search).run(start, DESCENT, effort._replace(steps=effort.steps // FIRST_SCHEDULE.mending_divisor))
        )


def descend(search: Search, effort: Effort) -> None:
    search.offer(Annealing(search).run(search.owners, DESCENT, effort))


def anneal_share(search: Search, effort: Effort) -> None:
    start = _with_best_rejections(search) if search.problem.rejects and search.rounds % 2 == 0 else search.owners
    search.offer(Annealing(search).run(start, SHARE_CYCLE[search.rounds % len(SHARE_CYCLE)], effort))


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
    resplit(search, effort.steps // RESPLITTING.steps_a_pair, effort.seed, effort.clock)


def search_subsets(search: Search, effort: Effort) -> None:
    problem, steps = search.problem, effort.steps * SUBSETS.nodes_a_step
    relaxed, uniform = search.pricing.prices, uniform_prices(problem)
    prices = [relaxed, uniform] if relaxed else [uniform]
    search.bisect(lambda question: subset_search.decide(problem, question, prices, steps, effort.clock))


def search_timetables(search: Search, effort: Effort) -> None:
    timetable_search.search_timetables(search, search.pricing.prices or uniform_prices(search.problem), effort)


def cover(search: Search, effort: Effort) -> None:
    steps = effort.steps * COVER.work_a_step
    search.bisect(lambda question: bundle_cover.decide(search.problem, question, steps, effort.seed, effort.clock))


def check_staffing(search: Search, effort: Effort) -> None:
    if understaffed(search.problem):
        search.refute(None)


def bound_by_staffing(search: Search, effort: Effort) -> None:
    search.tighten(Staffing(search.problem, search.goal.is_share).refutes)


def bound_by_bundles(search: Search, effort: Effort) -> None:
    assert search.pricing.prices is not None
    lower_the_bound(search, search.pricing.prices, effort)


def bound_by_full_relaxation(search: Search, effort: Effort) -> None:
    """Whatever it costs. Nothing steers a share by prices, so they are not kept."""
    if prices := relaxed_prices(search, effort.clock):
        search.tighten(prices.refutes)


def bound_by_cheap_relaxation(search: Search, effort: Effort) -> None:
    """The full one if merging alike jobs and agents makes it cheap, else that of the long rows."""
    for loosened in (False, True) if search.problem.same_rules else (True,):
        if (relaxation := relaxation_of(search, loosened)).cost <= effort.steps:
            if prices := relaxation.prices(effort.clock):
                search.tighten(prices.refutes)
            return
