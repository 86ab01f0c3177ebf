"""Tallies against enumeration, and months of on-call that end by proof because of them."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import mms
from benchmarks.on_call import month
from mms.solvers.bounds import tallies as bound
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import WorstBundle
from mms.solvers.core.problem import build_problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.even import proof
from mms.solvers.even.sat_tiers import solve_tiers
from mms.solvers.even.tiers import Tier, TierQuestion
from mms.solvers.exact import tally_search
from tests.instances import plain, random_roster
from tests.solvers.helpers import as_owners, feasible, retune, scores
from tests.solvers.test_ties_and_rosters import agrees_with_enumeration

EFFORT = Effort(10**8, 0, Clock(float("inf")))


@pytest.fixture
def small_tables(monkeypatch):
    retune(monkeypatch, bound, "TALLIES", least_jobs=1, least_jobs_a_class=1)


def few_valued_roster(seed):
    """Under any rules, with two or three usual values and a few wishes."""
    draw, roster = random.Random(seed), random_roster(seed, size=[(2, 8), (3, 7), (4, 5)][seed // 100 % 3])
    worths = draw.choice([(-4, -6), (-2, -4, -10), (4, 6), (-4, 0, 6)])
    usual = draw.choices(worths, k=len(roster.jobs))
    values = [[value + draw.choice([*[0] * 8, -2, 1]) for value in usual] for _ in roster.agents]
    return replace(roster, values=np.array(values), scale=1)


@cache
def enumerated(seed):
    """An allocation's problem or a share's, all its assignments, and their values by bin."""
    oracle = feasible(few_valued_roster, seed)
    problem = build_problem(oracle.instance)
    problem = problem.with_pins(oracle.instance) if seed % 2 else problem.copied_from(0)
    assignments = as_owners(oracle.allocations() if seed % 2 else oracle.partitions())
    return problem, assignments, np.array([problem.bin_values(owners) for owners in assignments])


def tallies_for(problem):
    """Anew, since the tests differ in how they sort the jobs."""
    return bound.tallies_of(replace(problem))


def questions(problem, values, draw):
    """Near what some assignment reaches, so that both answers occur."""
    for _ in range(6):
        targets = (value + draw.choice([-3, 0, 0, 1]) for value in draw.choice(values.tolist())[:-1])
        yield Question((*targets, -problem.budget))


@pytest.mark.parametrize("seed", range(60))
def test_no_answer_loses_its_tallies(seed, small_tables, monkeypatch):
    problem, assignments, values = enumerated(seed)
    if seed % 3 == 0 and (fine := tallies_for(problem)):
        retune(monkeypatch, bound, "TALLIES", few_tallies=fine.size - 1)  # so that classes mix the rows
    if (tallies := tallies_for(problem)) is None:
        return
    members = np.eye(len(tallies.shape), dtype=int)[tallies.classes.of]
    for question in questions(problem, values, random.Random(seed)):
        answers = assignments[(values >= question.targets).all(axis=1)]
        usable = tallies.usable(question, EFFORT.steps)
        assert tallies.refutes(question, EFFORT.steps) == (not len(usable[0]))
        assert not (len(answers) and tallies.refutes(question, steps=0))
        for bin, numbers in enumerate(usable):
            used = (answers[:, tallies.jobs] == bin) @ members
            assert set(map(tuple, used.tolist())) <= set(map(tuple, tallies.counts(numbers).tolist()))
        decision = tally_search.decide(problem, tallies, question, EFFORT)
        if len(answers):
            assert problem.admits(decision) and question.accepts(decision, problem.bin_values(decision))
        else:
            assert decision is False


@pytest.mark.parametrize("seed", range(20))
def test_with_one_valuation_and_no_rules_tallies_are_exact(seed, small_tables):
    draw = random.Random(seed)
    problem = build_problem(plain(*[draw.choices(draw.sample(range(-9, 9), 3), k=7)] * 3))
    tallies, assignments = tallies_for(problem), np.indices([3] * 7).reshape(7, -1).T
    values = np.column_stack([(assignments == bin) @ problem.values[bin] for bin in range(4)])
    members = np.eye(len(tallies.shape), dtype=int)[tallies.classes.of]
    for question in questions(problem, values, draw):
        answers = assignments[(values >= question.targets).all(axis=1)]
        for bin, numbers in enumerate(tallies.usable(question, EFFORT.steps)):
            used = (answers == bin) @ members
            assert set(map(tuple, used.tolist())) == set(map(tuple, tallies.counts(numbers).tolist()))


@pytest.mark.parametrize("stuck", range(3))
def test_tallies_leave_open_who_of_alike_people_stands_in_a_tier(stuck, small_tables):
    """One of three must do a night more. Their tallies are alike, but only one of them is given that choice."""
    problem = build_problem(plain(*[[-1] * 4] * 3))
    options = problem.allowed & (np.arange(4)[:, None] == [0, 1, 2, stuck])
    tiered = TierQuestion([Tier(1, dict.fromkeys(range(3), -2))], Question((-1, -1, -1, 0)))
    assert solve_tiers(problem, tiered, EFFORT, options)[0].tolist() == [0, 1, 2, stuck]
    assert solve_tiers(problem, tiered._replace(tiers=[]), EFFORT, options)[1].refuted


def test_people_with_other_tallies_are_not_taken_for_alike(small_tables):
    """Each does a heavy job. Only the one for whom the third is light can do that too, and stand in the tier."""
    for light in range(2):
        values = [[-5, -5, -1 if agent == light else -7] for agent in range(2)]
        problem = build_problem(plain(*values))
        tiered = TierQuestion([Tier(1, {0: -6, 1: -6})], Question((-5, -5, 0)))
        assert solve_tiers(problem, tiered, EFFORT, problem.allowed)[0][2] == light


@pytest.mark.parametrize("seed", range(0, 20, 2))
def test_climbing_ends_at_the_share(seed):
    """Even if every answer is the worst that would do."""
    problem, assignments, _ = enumerated(seed)
    goal = WorstBundle(problem, [1] * problem.agents)
    levels, search = scores(goal, assignments), Search(goal)
    worst_first = assignments[np.argsort(levels)]

    def decide(question):
        return next((owners for owners in worst_first if question.accepts(owners, problem.bin_values(owners))), False)

    search.climb(decide)
    assert search.lower == search.upper == max(levels)


@pytest.mark.parametrize("seed", range(24))
def test_runs_by_tallies_agree_with_enumeration(seed, small_tables, monkeypatch):
    retune(monkeypatch, proof, "EVEN_TIES", few_cases=seed % 2 * 6)
    agrees_with_enumeration(feasible(few_valued_roster, seed).instance, "auto", ["additive"])


@pytest.mark.parametrize("seed", [0, 13, 19, 48, 53])
def test_a_month_ends_by_proof(seed):
    result = mms.solve(month(seed)[1], "additive", ties="even", time_limit=60)
    assert result.shares_proved and result.status == "optimal" and result.evenest


def test_a_month_under_a_pattern_ends_by_proof():
    instance = month(11)[1].replace(patterns=[{"never": ["work", "off", "work"]}])
    result = mms.solve(instance, "additive", ties="even", time_limit=60)
    assert result.shares_proved and result.status == "optimal" and result.evenest
