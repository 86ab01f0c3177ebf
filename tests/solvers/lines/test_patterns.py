"""Patterns, pairs, soft rules and too few people, against the reference answers and against enumeration."""

import json
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import mms
from benchmarks.line_check import disagreements
from mms.model.objectives import OBJECTIVES, TIES
from mms.model.rules import breaches, violations
from mms.solvers.auto import lines
from mms.solvers.core.conditions.form import OWN_RULES, Conditions
from mms.solvers.core.conditions.rules import build_conditions
from mms.solvers.core.problem import build_problem
from mms.solvers.core.rows import Rows
from mms.solvers.runs.registry import SOLVERS
from tests.instances import CASES, random_lines
from tests.line_oracle import LineOracle
from tests.solvers.test_ties_and_rosters import standings

EXPECTED = json.loads((CASES / "patterns" / "expected.json").read_text())


def most_and_sum(found):
    counts = Counter(breach.agent for breach in found)
    return max(counts.values(), default=0), len(found)


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    """Each under both tie rules, and with the objectives in turn."""
    turn = list(EXPECTED).index(name)
    instance = mms.read(CASES / "patterns" / name).replace(**EXPECTED[name]["settings"])
    expected = EXPECTED[name]["expected"]
    for objective, ties in zip((OBJECTIVES[turn % 4], OBJECTIVES[(turn + 1) % 4]), TIES, strict=True):
        result = mms.solve(instance, objective, time_limit=60, ties=ties)
        answer, wanted = result.to_dict(), expected and expected[objective]
        assert answer["status"] == ("optimal" if wanted else "infeasible")
        if not wanted:
            continue
        assert [agent["share"] for agent in answer["agents"]] == expected["shares"]
        assert (answer["value"], answer["penalty"]) == (wanted["value"], wanted["penalty"])
        assert result.total == Fraction(wanted["total"]) or ties == "even"
        assert standings(result) == list(map(Fraction, wanted["even"])) or ties == "total"
        assert most_and_sum(result.breaches) == tuple(wanted.get(f"breaches_{ties}", (0, 0)))
        assert result.shares_proved and result.fewest_breaches == (instance.has_soft_rules or None)


def agrees_with_enumeration(instance, solver, objective):
    oracle = LineOracle(instance)
    for ties in TIES:
        result = mms.solve(instance, objective, solver, 60, ties=ties)
        if not oracle.allocations():
            assert result.status == "infeasible"
            return
        value, penalty, evenest, _ = oracle.evenest(objective)
        assert [share.value for share in result.shares] == oracle.shares() and result.shares_proved
        assert (result.status, result.value, result.penalty) == ("optimal", value, penalty)
        assert standings(result) == evenest or ties == "total"
        assert (most_and_sum(result.breaches), result.total) == oracle.fewest_breaches(objective, ties)
        assert result.fewest_breaches == (instance.has_soft_rules or None)


@pytest.mark.parametrize("seed", range(60, 140))
def test_new_rules_among_the_old(seed):
    agrees_with_enumeration(random_lines(seed), "auto", OBJECTIVES[seed % 4])


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.parametrize("seed", range(208, 220))
def test_the_papers_solvers_keep_each_rule_or_refuse_it(seed, solver):
    instance = random_lines(seed)
    if reason := mms.regimes(instance).refusals[solver]:
        assert solver != "deadline"
        with pytest.raises(mms.UnsupportedError, match=reason[:20]):
            mms.solve(instance, solver=solver)
    else:
        agrees_with_enumeration(instance, solver, OBJECTIVES[seed % 4])


@pytest.mark.parametrize("seed", range(300, 330))
def test_the_verifier_and_the_conditions_judge_every_roster_as_enumeration_does(seed):
    instance = random_lines(seed, size=(2, 5))
    instance = instance.replace(reserves=None, budget=100)
    oracle, problem = LineOracle(instance), build_problem(instance).with_pins(instance)
    feasible, conditions = set(oracle.allocations()), build_conditions(instance, pairs=True, soft=True)
    for owners in map(np.array, product(range(3), repeat=5)):
        split = tuple(tuple(np.flatnonzero(owners == bundle).tolist()) for bundle in range(3))
        assert (not violations(instance, owners)) == problem.admits(owners) == (split in feasible)
        if split in feasible:
            counts = conditions.breaches(owners)[OWN_RULES] if len(conditions) else np.zeros(1)
            assert most_and_sum(breaches(instance, owners)) == (counts.max(), counts.sum()) == oracle.breaches(split)


@pytest.fixture
def without_annealing(monkeypatch):
    """It mostly finds the best roster before any proof is tried, which would hide a false one."""
    monkeypatch.setattr(lines, "anneal_lines", lambda *_: None)


@pytest.mark.parametrize("seed", range(8))
def test_mid_size_rosters_agree_with_an_independent_model(seed, request):
    if seed % 2:
        request.getfixturevalue("without_annealing")
    found, result = disagreements(seed)
    assert found == [] and result.status in ("optimal", "infeasible")


def test_that_check_notices_jobs_that_are_merged_although_their_days_differ(monkeypatch, without_annealing):
    monkeypatch.setattr(Conditions, "job_class", property(lambda conditions: np.zeros_like(conditions.layout.day)))
    monkeypatch.setattr(Rows, "job_class", property(lambda rows: np.zeros(len(rows.start) - 1, dtype=int)))
    assert any(disagreements(seed, 1)[0] for seed in range(8))
