"""The methods that `auto` keeps for larger tables, each alone on small ones, against enumeration."""

import random
import threading
from dataclasses import replace

import numpy as np
import pytest

import mms
from benchmarks.families import generate
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.objectives import OBJECTIVES
from mms.model.times import TimeStyle
from mms.solvers.bounds import relaxation
from mms.solvers.bounds.counting import share_bound
from mms.solvers.bounds.prices import Multipliers, integer_prices, uniform_prices
from mms.solvers.bounds.relaxation import relaxation_of
from mms.solvers.bounds.staffing import Staffing, understaffed
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MostValue, WorstBundle, objective_goal
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.exact import timetable_search
from mms.solvers.finders.chains import follow_chains
from tests.instances import CASES, FRIDAY, random_instance, random_roster
from tests.oracle import Oracle
from tests.solvers.helpers import as_owners, feasible, retune, scores

CLOCK = Clock(float("inf"))
EFFORT = Effort(10**6, 0, CLOCK)


def scored_goal(oracle, measure):
    """The goal, and every assignment that it ranks, worst first."""
    instance, problem = oracle.instance, build_problem(oracle.instance)
    if measure == "share":
        goal, splits = WorstBundle(problem.copied_from(0), oracle.entitlements), oracle.partitions()
    else:
        problem, splits = problem.with_pins(instance), oracle.allocations()
        ranges = [(share + 1,) * 2 for share in oracle.shares()]
        goal = MostValue(problem) if measure == "total" else objective_goal(problem, instance, measure, ranges)
    assignments = as_owners(splits)
    return goal, sorted(zip(scores(goal, assignments), assignments, strict=True), key=lambda pair: pair[0])


def started(goal, owners):
    search = Search(goal)
    assert search.offer(owners)
    return search


@pytest.mark.parametrize("seed", range(90))
def test_prices_never_rule_out_a_roster(seed, monkeypatch):
    goal, scored = scored_goal(feasible(random_roster, seed), ("share", "total", *OBJECTIVES)[seed % 6])
    problem, search, generator = goal.problem, started(goal, scored[0][1]), np.random.default_rng(seed)
    drawn = Multipliers(generator.random(problem.agents + 1), generator.uniform(-1, 1, problem.rows.high.shape), 1.0)
    price_sets = [integer_prices(problem, drawn, goal.gain)]
    price_sets += [relaxation_of(search, loosened).prices(CLOCK) for loosened in (False, True)]
    retune(monkeypatch, relaxation, "RELAXATION", highs_entries=-1)
    price_sets.append(relaxation_of(search).prices(CLOCK))
    assert None not in price_sets
    for prices in price_sets:
        for score, owners in scored[-8:]:
            assert prices.options(goal.at_least(score))[owners, np.arange(problem.jobs)].all()


def test_counting_the_staff_is_valid_and_often_better_than_the_first_bound():
    better = 0
    for seed in range(120):
        goal, scored = scored_goal(feasible(random_roster, seed), ("share", "egalitarian", "multiplicative")[seed % 3])
        search = started(goal, scored[0][1])
        first = min(search.upper, share_bound(goal)) if goal.is_share else search.upper
        search.tighten(Staffing(goal.problem, goal.is_share).refutes)
        assert min(first, search.upper) >= scored[-1][0]
        better += search.upper < first
    assert better > 40


def test_only_infeasible_rosters_are_called_understaffed():
    called = [Oracle(instance) for instance in map(random_roster, range(300)) if understaffed(build_problem(instance))]
    assert len(called) > 10
    assert not any(oracle.partitions() for oracle in called)


def fixed_roster(seed):
    instance = random_roster(seed, size=random.Random(seed).choice([(2, 7), (3, 6), (4, 5)]))
    return replace(instance, jobs=tuple(replace(job, deadline=None) for job in instance.jobs), budget=None)


@pytest.mark.parametrize("seed", range(80))
def test_the_timetable_search_finds_and_proves_the_best(seed):
    measure = ("total", "multiplicative", "additive", "egalitarian")[seed % 4]
    goal, scored = scored_goal(feasible(fixed_roster, seed), measure)
    search = started(goal, scored[0][1])
    timetable_search.search_timetables(search, relaxation_of(search).prices(CLOCK), EFFORT)
    assert search.lower == search.upper == scored[-1][0]


@pytest.mark.parametrize("seed", range(20))
def test_chains_climb_from_the_worst_assignment_to_the_best(seed):
    oracle = feasible(lambda seed: random_instance(seed, ("pins", "rejections", "entitlements"), size=(3, 6)), seed)
    goal, scored = scored_goal(oracle, "egalitarian")
    search = started(goal, scored[0][1])
    search.cap(scored[-1][0])
    follow_chains(search, uniform_prices(goal.problem), EFFORT)
    assert search.lower == scored[-1][0]


def test_a_ward_with_skills_and_contracts_gets_even_loads():
    """Three seniors must cover a night each day among themselves; nine others share four day places."""
    nurses = [f"nurse{index}" for index in range(12)]
    jobs = [
        Job(f"{day} {name} #{place}", "", 480, None, (FRIDAY + day) * 1440 + 60 * hour, unavailable=frozenset(away))
        for day in range(18)
        for name, hour, places, away in (("early", 6, 2, ()), ("late", 14, 2, ()), ("night", 22, 1, nurses[3:]))
        for place in range(places)
    ]
    values = [[-20 if "night" in job.name else -8 for job in jobs]] * 12
    limits = [{"per": 6, "at_most": 4}, {"at_least": 5, "at_most": 9}]
    ward = Instance.build(nurses, jobs, values, times=TimeStyle("date"), rest=960, limits=limits)
    result = mms.solve(ward, "additive", time_limit=120, ties="even")
    assert [agent.value for agent in result.agents] == [-120] * 3 + [-64] * 9
    assert (result.evenest, result.everyone_gets_share, result.shares[0].range) == (True, True, (-120, -120))


def test_with_spare_seats_everyone_gets_their_favourites():
    result = mms.solve(mms.read(CASES / "faults" / "spare_seats.csv").replace(max_jobs=6, budget=0), time_limit=120)
    assert (result.status, result.everyone_gets_share, result.total, result.pareto_optimal) == (
        "optimal",
        True,
        29763,
        True,
    )


def test_one_agent_who_is_stuck_does_not_leave_the_others_uneven():
    instance = generate("goods_5x100", 0).replace(limits=[{"agents": ["agent1"], "at_most": 2}])
    stop, gaps = threading.Event(), []

    def note(result):
        gaps.append(max(result.standings[1:]) - min(result.standings[1:]))
        if gaps[-1] < 0.02:
            stop.set()

    note(mms.solve(instance, "additive", time_limit=120, ties="even", progress=note, stop=stop))
    assert min(gaps) < 0.02
