"""Even ties, equal amounts and the rules of rosters, against enumeration."""

import json
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import mms
from mms.model.objectives import OBJECTIVES
from mms.model.rules import violations
from mms.solvers.core.problem import build_problem
from mms.solvers.runs.registry import SOLVERS
from tests.breadth import every
from tests.instances import CASES, plain, random_instance, random_roster
from tests.oracle import Oracle
from tests.series import Series

EXPECTED = {
    f"{folder}/{name}": case
    for folder in ("ties", "rosters")
    for name, case in json.loads((CASES / folder / "expected.json").read_text()).items()
}


def standings(result):
    return sorted(standing for standing in result.standings if standing is not None)


def agrees_with_enumeration(instance, solver, objectives=OBJECTIVES):
    oracle, series = Oracle(instance), Series(instance, solver, time_limit=60)
    for objective in objectives:
        richest, evenest = (series.solve(objective, ties) for ties in ("total", "even"))
        if oracle.best(objective) is None:
            assert richest.status == evenest.status == "infeasible"
            continue
        assert [share.range for share in richest.shares] == [(share, share) for share in oracle.shares()]
        assert (richest.value, richest.penalty, richest.total) == oracle.best(objective)
        assert (evenest.value, evenest.penalty, standings(evenest), evenest.total) == oracle.evenest(objective)
        assert (richest.status, richest.pareto_optimal) == (evenest.status, evenest.pareto_optimal) == ("optimal", True)
        assert (evenest.evenest, evenest.tie_solver) == (True, None if solver == "auto" else "auto")


@pytest.mark.parametrize("name", every(2, EXPECTED))
def test_case(name):
    instance, expected = mms.read(CASES / name).replace(**EXPECTED[name]["settings"]), EXPECTED[name]["expected"]
    for objective, ties in product(OBJECTIVES, ("total", "even")):
        result = mms.solve(instance, objective, time_limit=60, ties=ties)
        answer, wanted = result.to_dict(), expected and expected[objective]
        assert answer["status"] == ("optimal" if wanted else "infeasible")
        if wanted:
            assert [agent["share"] for agent in answer["agents"]] == expected["shares"]
            assert (answer["value"], answer["penalty"]) == (wanted["value"], wanted["penalty"])
            assert result.shares_proved and result.pareto_optimal
            assert result.total == Fraction(wanted["total"]) or ties == "even"
            assert standings(result) == list(map(Fraction, wanted["even"])) or ties == "total"


@pytest.mark.parametrize("seed", range(600, 700))
def test_even_ties(seed):
    agrees_with_enumeration(random_instance(seed), "auto")


@pytest.mark.parametrize("seed", range(60))
def test_rosters(seed):
    agrees_with_enumeration(random_roster(seed), "auto")


@pytest.mark.parametrize("solver", SOLVERS[1:])
@pytest.mark.parametrize("seed", range(200, 216))
def test_the_papers_solvers_keep_the_rules_and_hand_on_even_ties(seed, solver):
    agrees_with_enumeration(random_roster(seed), solver, [OBJECTIVES[seed % 4]])


@pytest.mark.parametrize("scale", [1, 10**9])
@pytest.mark.parametrize("seed", range(1, 7))
def test_many_cases_of_who_stands_in_which_tier(seed, scale):
    """On small numbers CP-SAT takes all cases at once; on large ones they are tried one by one."""
    generator = np.random.default_rng(seed)
    rows = [(generator.permutation([0, 1, 1, 2, 2 * scale + 1]) * (-1) ** seed).tolist() for _ in range(5)]
    agrees_with_enumeration(plain(*rows), "auto", ["additive", "egalitarian"])


@pytest.mark.parametrize("seed", range(330, 380))
def test_the_verifier_and_the_rows_accept_exactly_the_feasible_rosters(seed):
    instance = random_roster(seed, size=(2, 5))
    feasible, problem = set(Oracle(instance).allocations()), build_problem(instance).with_pins(instance)
    for owners in map(np.array, product(range(3), repeat=5)):
        split = tuple(tuple(np.flatnonzero(owners == bundle).tolist()) for bundle in range(3))
        in_budget = problem.bin_values(owners)[-1] >= -problem.budget
        assert (not violations(instance, owners)) == (problem.admits(owners) and in_budget) == (split in feasible)
