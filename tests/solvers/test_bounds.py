"""Each bound and pruning rule alone, against enumeration. A wrong one would give a fast, false proof."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest

import mms
from benchmarks.families import generate
from mms.model.jobs import Job
from mms.solvers.bounds import counting, relaxation
from mms.solvers.bounds.configurations import configuration_bound
from mms.solvers.bounds.counting import share_bound
from mms.solvers.bounds.knapsack_prices import knapsack_prices
from mms.solvers.bounds.prices import Multipliers, integer_prices, uniform_prices
from mms.solvers.bounds.relaxation import relaxed_prices
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MostValue, WorstBundle, objective_goal
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.exact import bundle_cover, subset_search
from mms.solvers.exact.attempt import Attempt
from mms.solvers.exact.sat_search import solve_attempt
from mms.solvers.finders.resplit import resplit
from mms.solvers.kernels.dominance import undominated
from tests.instances import plain, random_instance
from tests.oracle import Oracle
from tests.solvers.helpers import as_owners, feasible, retune, scores

CLOCK = Clock(float("inf"))
SIZES = [(2, 9), (3, 7), (4, 6), (3, 4)]


@cache
def share_case(seed, rules):
    """The first feasible instance from this seed on: its share's goal, the true level and a feasible partition."""
    for attempt in range(100):
        instance = random_instance(seed * 100 + attempt, rules, size=SIZES[seed % 4])
        if partitions := Oracle(instance).partitions():
            goal = WorstBundle(build_problem(instance).copied_from(0), list(instance.entitlements.values()))
            assignments = as_owners(partitions)
            return goal, max(scores(goal, assignments)), assignments[0].copy()


@pytest.mark.parametrize("seed", range(160))
def test_counting_bounds_never_cut_off_the_share(seed, monkeypatch):
    goal, share, _ = share_case(seed, ("rejections", "cap", "entitlements"))
    assert share_bound(goal) >= share
    retune(monkeypatch, counting, "COUNTING", most_knapsack_cells=-1, most_cases=10)
    assert share_bound(goal) >= share


def test_counting_bounds_beat_the_average():
    def bound(row, agents):
        return share_bound(WorstBundle(build_problem(plain(*[row] * agents)).copied_from(0), [1] * agents))

    assert bound([100, 3, 2, 2], 2) == 7
    assert bound([11, 10, 10, 10, 10], 2) == 21
    assert bound([-11, -10, -10, -10, -10], 2) == -30


@pytest.mark.parametrize("seed", range(120))
def test_exact_share_searches_answer_both_ways(seed):
    goal, share, _ = share_case(seed, ("deadlines", "fixed", "cap") if seed % 2 else ())
    problem = goal.problem
    for decide in (
        lambda question: bundle_cover.decide(problem, question, 10**7, seed, CLOCK),
        lambda question: subset_search.decide(problem, question, [uniform_prices(problem)], 10**9, CLOCK),
        lambda question: subset_search.decide(problem, question, [], 10**9, CLOCK),
    ):
        assert decide(goal.above(share)) is False
        for level in (share, share - 3):
            owners = decide(goal.at_least(level))
            assert problem.admits(owners)
            assert goal.score(owners, problem.bin_values(owners)) >= level


def test_the_configuration_bound_is_valid_and_sometimes_better_than_counting():
    improved = 0
    for seed in range(60):
        goal, share, start = share_case(seed, ())
        search = Search(goal)
        search.cap(share_bound(goal))
        search.offer(start)
        counted = search.upper
        configuration_bound(search, CLOCK)
        assert search.upper >= share
        improved += search.upper < counted
    assert improved > 5


def test_resplitting_finishes_a_share_with_many_digits():
    values = np.random.default_rng(0).integers(10**6, 10**7, 120).tolist()
    goal = WorstBundle(build_problem(plain(*[values] * 3)).copied_from(0), [1] * 3)
    search = Search(goal)
    search.cap(share_bound(goal))
    search.offer(np.arange(120) % 3)
    resplit(search, 40, 0, CLOCK)
    assert search.lower == sum(values) // 3


def priced_case(seed):
    """A goal, and every assignment with its score."""
    rules = (
        ("deadlines", "rejections", "pins")
        if seed % 2
        else ("deadlines", "fixed", "rejections", "pins", "cap", "weights")
    )
    oracle = feasible(lambda seed: random_instance(seed, rules, 0.7, (3, 6)), seed)
    instance, assignments = oracle.instance, as_owners(oracle.allocations())
    problem = build_problem(instance).with_pins(instance)
    measure = ("multiplicative", "additive", "welfare", "total")[seed // 2 % 4]
    if measure == "total":
        goal = MostValue(problem)
    else:
        goal = objective_goal(problem, instance, measure, [(share + seed % 3,) * 2 for share in oracle.shares()])
    return goal, list(zip(scores(goal, assignments), assignments, strict=True))


@pytest.mark.parametrize("seed", range(120))
def test_prices_never_rule_out_an_answer(seed, monkeypatch):
    """Whatever the multipliers: from the LP, from the smoothed dual, strengthened by knapsacks, or drawn at random."""
    goal, scored = priced_case(seed)
    problem, generator = goal.problem, np.random.default_rng(seed)
    leading = sorted(scored, key=lambda pair: pair[0])[-12:]
    best, start = leading[-1][0], random.Random(seed).choice(scored)[1]

    def fresh():
        search = Search(goal)
        search.offer(start)
        return search

    exact = relaxed_prices(fresh(), CLOCK)
    assert exact is not None
    retune(monkeypatch, relaxation, "RELAXATION", highs_entries=-1)
    value, row = generator.random(4), generator.uniform(-0.3, 1, problem.rows.high.shape)
    drawn = integer_prices(problem, Multipliers(value, row, 1.0), goal.gain)
    for prices in (
        exact,
        relaxed_prices(fresh(), CLOCK),
        drawn,
        knapsack_prices(problem, exact, CLOCK),
        knapsack_prices(problem, drawn, CLOCK),
    ):
        search = fresh()
        search.tighten(prices.refutes)
        assert search.upper >= best
        for score, owners in leading:
            assert prices.options(goal.at_least(score))[owners, np.arange(6)].all()
            assert all(cut.costs[owners[cut.jobs] == cut.agent].sum() <= cut.limit for cut in prices.cuts)
        assert isinstance(subset_search.decide(problem, goal.at_least(best), [prices], 10**9, CLOCK), np.ndarray)
        while not search.closed:
            attempt = Attempt(search)
            assert solve_attempt(attempt, prices.options(attempt.question), prices.cuts, Effort(10**8, 0, CLOCK))
        assert search.lower == search.upper == best


def test_knapsack_prices_give_cuts_that_every_bundle_keeps():
    """The test above would pass if there never were any."""
    cuts = 0
    for seed in range(1, 40, 2):
        goal, scored = priced_case(seed)
        assignments = np.array([owners for _, owners in scored])
        for cut in knapsack_prices(goal.problem, uniform_prices(goal.problem), CLOCK).cuts:
            assert ((assignments[:, cut.jobs] == cut.agent) @ cut.costs).max() <= cut.limit
            cuts += 1
    assert cuts > 0


def test_a_small_table_forgets_but_never_misleads(monkeypatch):
    retune(monkeypatch, subset_search, "SUBSETS", largest_table=3)
    for seed in range(20):
        goal, share, _ = share_case(seed, ("deadlines",))
        assert subset_search.decide(goal.problem, goal.above(share), [], 10**9, CLOCK) is False
        owners = subset_search.decide(goal.problem, goal.at_least(share), [], 10**9, CLOCK)
        assert goal.problem.admits(owners)
        assert goal.score(owners, goal.problem.bin_values(owners)) == share


def test_only_dominated_schedules_are_dropped():
    vectors = np.unique(np.random.default_rng(0).integers(0, 6, (80, 3)), axis=0)
    vectors = vectors[np.argsort(-vectors.sum(axis=1), kind="stable")]
    assert undominated(vectors, CLOCK.flag).tolist() == [(vectors >= row).all(axis=1).sum() == 1 for row in vectors]


def test_what_fits_coarse_rows_fits_the_true_ones():
    whole = generate("mixed_4x800", 0)
    instance = replace(whole, jobs=tuple(replace(job, group=str(index % 2)) for index, job in enumerate(whole.jobs)))
    rows, generator = build_problem(instance).rows, np.random.default_rng(0)
    assert len(rows.coarse) < len(rows) / 2
    fits = set()
    for density in np.linspace(0.02, 0.6, 400):
        bundle = generator.random(800) < density
        fits.add(tuple(bool((some.loads(bundle) <= some.high[0]).all()) for some in (rows.coarse, rows)))
    assert fits == {(True, True), (False, True), (False, False)}


@pytest.mark.parametrize("penalties", [(0, 2), (1,), (0, 1, 2, 3)])
@pytest.mark.parametrize("cells", [10**6, -1])
def test_the_relief_by_rejections_is_the_knapsacks(penalties, cells, monkeypatch):
    """Splitting the last chore can add less than one chore."""
    retune(monkeypatch, counting, "COUNTING", most_knapsack_cells=cells)
    for seed in range(20):
        draw = np.random.default_rng(seed)
        burdens, costs = np.append(1, draw.integers(1, 9, 7)), draw.choice(penalties, 8)
        jobs = [Job(f"job {number}", penalty=int(cost)) for number, cost in enumerate(costs)]
        relief, chosen = counting.best_rejections(
            build_problem(mms.Instance.build(["a"], jobs, [(-burdens).tolist()]).replace(budget=5))
        )
        best = max(burdens @ taken for taken in map(np.array, product((0, 1), repeat=8)) if costs @ taken <= 5)
        is_exact = cells > 0 or len(penalties) < 3
        assert costs[chosen].sum() <= 5 and best <= relief <= (best if is_exact else best + 7)
