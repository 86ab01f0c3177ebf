"""Generated cases whose answers are known by enumeration. They include ones without an MMS allocation."""

import pytest

import mms
from mms.model.objectives import PAPER_OBJECTIVES
from mms.solvers.runs.registry import SOLVERS
from tests.breadth import case_of
from tests.instances import EXPECTED, case, plain, sample
from tests.series import Series


@pytest.mark.parametrize(
    ("name", "solver"),
    [
        case_of(name, solver, usual=solver in ("auto", SOLVERS[1 + place % 4]))
        for place, name in enumerate(EXPECTED)
        for solver in SOLVERS
    ],
)
def test_case(name, solver):
    instance, expected = case(name), EXPECTED[name]["expected"]
    series = Series(instance, solver, time_limit=120)
    for objective in PAPER_OBJECTIVES:
        result = series.solve(objective)
        answer = result.to_dict()
        if expected is None or expected[objective] is None:
            assert answer["status"] == "infeasible"
            continue
        assert answer["status"] == "optimal"
        assert [agent["share"] for agent in answer["agents"]] == expected["shares"]
        assert [agent["share_bound"] for agent in answer["agents"]] == expected["shares"]
        assert answer["everyone_gets_share"] == expected["mms_allocation_exists"]
        assert answer["pareto_optimal"]
        found = {"value": answer["value"], "penalty": answer["penalty"], "total": str(result.total)}
        assert {key: found[key] for key in expected[objective]} == expected[objective]
    if expected and "least_penalty_for_full_shares" in expected:
        cheapest = mms.least_penalty(instance, alpha=1, solver=solver, time_limit=120).to_dict()
        assert (cheapest["status"], cheapest["value"]) == ("optimal", expected["least_penalty_for_full_shares"])


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_published_example_without_an_mms_allocation(solver):
    answer = mms.solve(sample("No fair allocation exists"), solver=solver, time_limit=120).to_dict()
    assert [agent["share"] for agent in answer["agents"]] == ["40"] * 3
    assert (answer["status"], answer["value"], answer["everyone_gets_share"]) == ("optimal", "39/40", False)


@pytest.mark.parametrize("solver", SOLVERS)
def test_one_unit_in_millions_is_never_decided_by_a_tolerance(solver):
    rows = [[10**7 + int(value) for value in row] for row in sample("No fair allocation exists").values]
    exact = mms.solve(plain(*rows), solver="matching")
    result = mms.solve(plain(*rows), solver=solver, time_limit=20)
    assert exact.status == "optimal"
    assert result.value <= exact.value <= result.bound
    assert all(
        share.value <= true.value <= share.bound for share, true in zip(result.shares, exact.shares, strict=True)
    )
    if solver in ("auto", "dp"):
        assert result.status == "optimal"
