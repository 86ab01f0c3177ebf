"""Every solver against enumeration, on seeded instances that mix all the rules."""

import random
import threading
from fractions import Fraction

import numpy as np
import pytest

import mms
from benchmarks.families import generate
from mms.model.objectives import PAPER_OBJECTIVES
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock
from mms.solvers.engines.pulp_model import backends
from mms.solvers.paper.dp import SubsetDP
from mms.solvers.runs.allocate import Allocator
from mms.solvers.runs.registry import SOLVERS
from mms.solvers.runs.shares import ShareSearches
from tests.instances import case, plain, random_instance, sample, table
from tests.oracle import Oracle, ratio
from tests.series import Series


def solvers_for(seed):
    """The integer programs are slow, so they take every fourth instance."""
    return SOLVERS if seed % 4 == 0 else SOLVERS[:3]


@pytest.mark.parametrize("seed", range(200))
def test_objectives_and_tie_breaks(seed):
    instance = random_instance(seed)
    oracle = Oracle(instance)
    for solver in solvers_for(seed):
        series = Series(instance, solver, time_limit=60)
        for objective in PAPER_OBJECTIVES:
            result, best = series.solve(objective), oracle.best(objective)
            if best is None:
                assert result.status == "infeasible", solver
                continue
            assert [(share.value, share.bound) for share in result.shares] == [
                (share, share) for share in oracle.shares()
            ], solver
            assert (result.status, result.pareto_optimal) == ("optimal", True), solver
            assert (result.value, result.penalty, result.total) == best, (solver, objective)


@pytest.mark.parametrize("seed", range(200, 280))
def test_targets(seed):
    instance, draw = random_instance(seed), random.Random(seed)
    oracle = Oracle(instance)
    reachable = [oracle.values(split) for split in oracle.allocations()]
    near = draw.choice(reachable) if reachable else [0] * len(instance.agents)
    targets = {
        index: value + draw.choice([0, 1, 3, Fraction(1, 3)])
        for index, value in enumerate(near)
        if draw.random() < 0.85
    }
    possible = any(all(values[index] >= target for index, target in targets.items()) for values in reachable)
    for solver in solvers_for(seed):
        result = mms.meet_targets(
            instance, {instance.agents[index]: target for index, target in targets.items()}, solver
        )
        assert result.status == ("optimal" if possible else "infeasible"), solver


@pytest.mark.parametrize("seed", range(300, 380))
def test_least_penalty(seed):
    instance = random_instance(seed, chance=0.7)
    oracle = Oracle(instance)
    for target in ({}, {"alpha": Fraction(seed % 7, 4)}, {"delta": seed % 3}):
        splits = oracle.allocations(lift_budget=True) if oracle.shares() or not target else []
        if "alpha" in target:
            splits = [split for split in splits if oracle.score("multiplicative", split) >= target["alpha"]]
        if "delta" in target:
            splits = [split for split in splits if oracle.score("additive", split) <= target["delta"]]
        least = min(map(oracle.penalty, splits), default=None)
        for solver in solvers_for(seed):
            result = mms.least_penalty(instance, **target, solver=solver, time_limit=60)
            assert (result.status, result.value) == ("infeasible" if least is None else "optimal", least), (
                solver,
                target,
            )


@pytest.mark.parametrize("seed", range(400, 520))
def test_claims_hold_while_shares_are_only_ranges(seed):
    """Shares are left at an arbitrary partition and the first bound, as when time runs out."""
    instance = random_instance(seed)
    oracle = Oracle(instance)
    if not oracle.allocations():
        assert mms.solve(instance).status == "infeasible"
        return
    for objective in PAPER_OBJECTIVES:
        shares = ShareSearches(instance)
        shares.fill(mms.meet_targets(instance, {}).owners)
        shares.advance = lambda solver, clock: None
        with Clock(60) as clock:
            result = Allocator(shares, objective, SubsetDP(), efficient=True).run(clock)
        split = tuple(tuple(np.flatnonzero(result.owners == bundle).tolist()) for bundle in range(oracle.count + 1))
        sign = 1 if objective == "multiplicative" else -1
        assert sign * result.value <= sign * oracle.score(objective, split)
        assert sign * oracle.best(objective)[0] <= sign * result.bound
        fair = all(ratio(value, share) >= 1 for value, share in zip(oracle.values(split), oracle.shares(), strict=True))
        assert result.everyone_gets_share in (None, fair)


@pytest.mark.parametrize("name", ["goods_4x16", "chores_5x17", "mixed_4x14", "days_3x15", "fixed_4x16", "goods_4x20"])
def test_auto_agrees_with_the_dynamic_program_beyond_enumeration(name):
    first, second = (mms.solve(generate(name, 7), solver=solver, time_limit=120) for solver in ("auto", "dp"))
    assert first.status == second.status == "optimal"
    assert (first.value, first.total) == (second.value, second.total)
    assert [share.value for share in first.shares] == [share.value for share in second.shares]


@pytest.mark.parametrize("solver", ["dp", "matching"])
def test_many_more_agents_than_jobs(solver):
    costs = -np.random.default_rng(0).integers(1, 50, (200, 7))
    result = mms.solve(plain(*costs.tolist()), "welfare", solver, time_limit=120)
    assert [share.value for share in result.shares] == costs.min(axis=1).tolist()
    assert (result.status, result.value, result.pareto_optimal) == ("optimal", 0, True)


def test_an_empty_bundle_costs_its_owner_the_share():
    """The paper's matching gives the edge to an empty bundle weight zero."""
    instance = table("job,pinned,A,B\nx,A,5,5\ny,A,5,5")
    assert mms.solve(instance, "welfare", "matching").value == 5


@pytest.mark.parametrize("backend", backends())
def test_every_installed_back_end(backend):
    result = mms.solve(case("weights_02.csv"), "welfare", "deadline", time_limit=120, backend=backend)
    assert (result.value, result.total) == (1, 62)


def test_a_run_that_ends_by_proof_is_repeatable_under_any_time_limit():
    instance = generate("days_4x60", 3)
    runs = [mms.solve(instance, time_limit=limit, seed=5) for limit in (60, 61, 600)]
    assert all(run.status == "optimal" and run.pareto_optimal for run in runs)
    assert runs[0].to_dict() == runs[1].to_dict() == runs[2].to_dict()


def test_the_verdict_is_reported_before_any_share_is_worked_on():
    stop, reports = threading.Event(), []
    result = mms.solve(
        generate("chores_12x400", 0),
        time_limit=None,
        progress=lambda found: (reports.append(found), stop.set()),
        stop=stop,
    )
    assert reports[0].everyone_gets_share is True
    assert not reports[0].shares_proved
    assert result.status == "feasible"
    assert reports[0].value <= result.value < result.bound


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_time_proves_nothing_false(solver):
    result = mms.solve(sample("No fair allocation exists"), solver=solver, time_limit=0)
    assert result.status in ("unknown", "feasible")
    assert [share.bound >= 40 for share in result.shares] == [True] * 3


@pytest.mark.parametrize("solver", SOLVERS[1:])
def test_a_solver_that_would_be_overwhelmed_names_one_that_fits(solver):
    with pytest.raises(mms.UnsupportedError, match=r"cannot take this instance: .+'auto'"):
        mms.solve(generate("goods_50x2000", 0), solver=solver)


def test_shares_are_reused_only_where_nothing_behind_them_changed():
    before = mms.solve(plain([9, 7, 6, 1], [8, 8, 3, 2]))
    after = ShareSearches(plain([9, 7, 6, 1], [8, 8, 3, 3]))
    after.reuse(before.shares)
    assert after.shares()[0].range == (10, 10)
    with Clock(60) as clock:
        assert after.run(Auto(), clock)[1].range == (11, 11)


def test_values_at_the_limit_do_not_overflow():
    big = 10**14
    instance = plain([big + 3, big + 1, big, -big, 7], [big, big + 5, -big, big + 2, 1])
    for objective in PAPER_OBJECTIVES:
        for solver in ("auto", "dp"):
            result = mms.solve(instance, objective, solver)
            assert (result.value, result.penalty, result.total) == Oracle(instance).best(objective)
