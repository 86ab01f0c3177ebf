"""Spare places, full timetables and tight deadlines: each method alone, against enumeration where that can go."""

import random
from dataclasses import replace

import numpy as np
import pytest

import mms
from benchmarks.families import generate
from benchmarks.tight import full_day, reviewers, with_fewer_reviewers, without_spare_places
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.solvers.bounds import bundle_prices
from mms.solvers.bounds.knapsack_prices import knapsack_prices
from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.bounds.relaxation import relaxation_of
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MostValue, objective_goal
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.finders import beliefs, recombine
from mms.solvers.finders.annealing import Annealing
from mms.solvers.finders.chains import follow_chains
from mms.solvers.finders.stretches import Stretches
from tests.instances import random_instance
from tests.oracle import Oracle
from tests.solvers.helpers import as_owners, feasible, retune, scores

CLOCK = Clock(float("inf"))
EFFORT = Effort(10**6, 0, CLOCK)


def equal_amounts(instance):
    return objective_goal(build_problem(instance).with_pins(instance), instance, "egalitarian", [])


def from_the_worst(oracle):
    """A search for equal amounts that has the worst allocation, and the best score."""
    search, assignments = Search(equal_amounts(oracle.instance)), as_owners(oracle.allocations())
    scored = scores(search.goal, assignments)
    assert search.offer(assignments[scored.index(min(scored))])
    return search, max(scored)


def priced(search):
    prices = relaxation_of(search).prices(CLOCK)
    search.tighten(prices.refutes)
    return prices


def few_places(seed):
    """Two agents with a limit on their jobs or their time, and places of which some are spare."""
    draw, jobs, values = random.Random(seed), [], []
    for person in range(3):
        duration, worth = draw.randint(1, 3), [draw.randint(-9, 9) for _ in range(2)]
        for place in range(2):
            penalty = draw.choice([None, 0, 1])
            jobs.append(Job(f"{person}/{place}", duration=duration, penalty=penalty, place_of=str(person)))
            values.append(worth)
    limit = draw.choice([{"at_least": 2, "at_most": 2}, {"at_most": 1}, {"at_most": draw.randint(2, 4), "of": "time"}])
    return Instance.build(["a", "b"], jobs, list(zip(*values, strict=True))).replace(budget=2, limits=[limit])


def test_only_spare_places_that_no_schedule_uses_are_ruled_out():
    ruled_out = 0
    for seed in range(60):
        oracle = feasible(few_places, seed)
        problem = build_problem(oracle.instance)
        assert all(map(problem.admits, as_owners(oracle.allocations())))
        ruled_out += problem.rows.crowded_out(~problem.allowed[-1]).any()
    assert ruled_out > 15


def test_prices_with_spare_places_never_rule_out_the_best():
    for seed in range(30):
        search, best = from_the_worst(feasible(few_places, seed))
        priced(search)
        assert search.upper >= best


def relaxed_bound(instance):
    search = Search(equal_amounts(instance))
    search.offer(mms.meet_targets(instance, {}).owners)
    priced(search)
    return search.upper


def test_spare_places_that_cannot_be_used_leave_the_bound_as_it_is():
    instance = reviewers(12, seed=1)
    allowed = build_problem(instance).allowed
    assert not allowed[:-1, allowed[-1]].any()
    assert relaxed_bound(instance) == relaxed_bound(without_spare_places(instance))


def test_spare_places_add_no_rows_to_the_relaxation():
    instance = reviewers(60, seed=1)
    needed, plain = (
        relaxation_of(Search(equal_amounts(change(instance))))
        for change in (with_fewer_reviewers, without_spare_places)
    )
    assert needed.cost <= plain.cost


def test_the_greedy_start_leaves_room_for_the_places_that_must_be_filled():
    search = Search(equal_amounts(with_fewer_reviewers(reviewers(24, seed=1))))
    assert search.offer(Annealing(search).greedy(CLOCK))


def test_chains_keep_the_rows_on_their_way_to_the_best():
    for seed in range(20):
        search, best = from_the_worst(feasible(few_places, seed))
        search.cap(best)
        follow_chains(search, uniform_prices(search.problem), EFFORT)
        assert search.lower == best


@pytest.mark.parametrize("seed", range(3))
def test_beliefs_untangle_a_full_day_and_even_it_out(seed):
    instance = full_day(30, seed)
    search = Search(equal_amounts(instance))
    assert search.offer(beliefs.untangled(search.problem, 1, EFFORT))
    search.cap(int(instance.values[0].sum()) // 30)
    assert beliefs.propagate_beliefs(search, uniform_prices(search.problem), EFFORT._replace(steps=500_000))
    assert search.lower >= 1.03 * search.upper


def test_auto_untangles_what_annealing_cannot():
    result = mms.meet_targets(full_day(44, seed=1, busy=1), {})
    assert any(total.step == "untangle the timetable" and total.finds for total in result.trace.totals)


def test_any_choice_among_the_stretches_schedules_is_feasible():
    instance = generate("fixed_4x40", 1)
    jobs = tuple(replace(job, penalty=0 if index % 3 else None) for index, job in enumerate(instance.jobs))
    search, generator = Search(equal_amounts(replace(instance, jobs=jobs, budget=0))), np.random.default_rng(0)
    owners = Annealing(search).greedy(CLOCK)
    stretches, seen = Stretches(search.problem, uniform_prices(search.problem)), set()
    for offset in range(10):
        for listed, schedules in list(stretches.listed(owners, 10, offset)):
            owners[listed] = generator.choice(schedules)
        assert search.problem.admits(owners)
        seen.add(owners.tobytes())
    assert len(seen) == 10


@pytest.mark.parametrize("total", [False, True])
def test_recombining_stretches_comes_close_to_the_bound(total):
    goal = equal_amounts(generate("fixed_6x150", 0))
    search = Search(MostValue(goal.problem) if total else goal)
    search.offer(Annealing(search).greedy(CLOCK))
    recombine.recombine_stretches(search, priced(search), 3, EFFORT)
    assert search.lower > 0.98 * search.upper


def one_group(seed):
    if seed % 2:
        return generate("mixed_3x7", seed)
    instance = random_instance(seed, ("deadlines", "pins", "entitlements"), 0.8, (3, 6))
    return replace(instance, jobs=tuple(replace(job, group="") for job in instance.jobs))


@pytest.mark.parametrize("most_nodes", [10**6, 12])
def test_bundle_prices_are_valid_and_often_better_than_knapsack_prices(most_nodes, monkeypatch):
    """Also where the searches for bundles give up."""
    retune(monkeypatch, bundle_prices, "BUNDLE_PRICES", most_nodes=most_nodes, reach=1.0)
    better = 0
    for seed in range(40):
        search, best = from_the_worst(Oracle(one_group(seed)) if seed % 2 else feasible(one_group, seed))
        if bundle_prices.suits(search.problem):
            prices = knapsack_prices(search.problem, priced(search), CLOCK)
            search.tighten(prices.refutes)
            before = search.upper
            bundle_prices.lower_the_bound(search, prices, EFFORT)
            assert search.upper >= best
            better += search.upper < before
    assert better > 10 or most_nodes < 100
