"""One block for each job or group type, on every back end and in `auto`, against enumeration and against each other."""

import logging
import random
from dataclasses import replace

import numpy as np
import pytest

import mms
from benchmarks.kinds import few_days, few_job_types
from mms.model.objectives import OBJECTIVES
from mms.paper.repeats import repeated
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import build_problem
from mms.solvers.paper import counts, sizes
from mms.solvers.paper.layers import group_layers
from mms.solvers.paper.nfold import narrowing
from mms.solvers.runs.registry import PROGRAMS
from tests.instances import EXPECTED, case, plain, random_instance, random_roster, table
from tests.oracle import Oracle
from tests.paper.test_nfold import NARROW_PASSES
from tests.solvers.helpers import retune

SEVENS = "job,count,A,B,C\nseven,2000,7,7,7\none,2,1,1,1"


def recurring(seed):
    """A few jobs, two or three times. Often one copy differs in a single respect, and must be a type of its own."""
    draw = random.Random(seed)
    size, times = draw.choice([((2, 3), 3), ((2, 4), 2), ((3, 2), 3), ((3, 3), 2)])
    instance = repeated((random_roster if seed % 2 else random_instance)(seed, size=size), times)
    last, agent = instance.jobs[-1], frozenset(instance.agents[:1])
    change = draw.choice([{}, {}, {"unavailable": agent}, {"duration": last.duration + 1}, {"kinds": frozenset()}])
    if last.deadline is not None and last.start is None:
        change = draw.choice([change, {"deadline": last.deadline - 1}])
    return replace(instance, jobs=(*instance.jobs[:-1], replace(last, **change)))


def assert_as_enumerated(instance, objective, methods):
    oracle = Oracle(instance)
    best = oracle.best(objective)
    for solver, backend in methods:
        result = mms.solve(instance, objective, solver, time_limit=60, backend=backend)
        if best is None:
            assert result.status == "infeasible", (solver, backend)
            continue
        assert [(share.value, share.bound) for share in result.shares] == [(share, share) for share in oracle.shares()]
        assert (result.status, result.pareto_optimal) == ("optimal", True), (solver, backend)
        assert (result.value, result.penalty, result.total) == best, (solver, backend)


@pytest.mark.parametrize("seed", range(48))
def test_recurring_jobs_under_every_rule(seed):
    backends = ("nfold", None) if seed % 3 == 0 else ("nfold",)
    methods = [(solver, backend) for solver in PROGRAMS for backend in backends]
    assert_as_enumerated(recurring(seed), OBJECTIVES[seed // 2 % len(OBJECTIVES)], methods)


@pytest.mark.parametrize("seed", range(200, 216))
def test_recurring_jobs_with_the_table_narrowed(seed, monkeypatch):
    monkeypatch.setattr(narrowing, "SMALL_TABLE", 0)
    monkeypatch.setattr(narrowing, "PASSES", NARROW_PASSES)
    methods = [(solver, "nfold") for solver in PROGRAMS]
    assert_as_enumerated(recurring(seed), OBJECTIVES[seed // 2 % len(OBJECTIVES)], methods)


def test_an_answer_that_may_not_be_the_best_lowers_no_bound(monkeypatch):
    instances = [few_job_types(3, False, 3, 5, seed) for seed in range(8)]
    true = [mms.shares(instance, solver="deadline", backend="nfold") for instance in instances]
    monkeypatch.setattr(narrowing, "SMALL_TABLE", 0)
    monkeypatch.setattr(narrowing, "PASSES", NARROW_PASSES[:1])
    for instance, shares in zip(instances, true, strict=True):
        for share, found in zip(shares, mms.shares(instance, solver="deadline", backend="nfold"), strict=True):
            assert found.bound >= share.value


@pytest.mark.parametrize("nfold_agents", [0, 3])
@pytest.mark.parametrize("seed", range(100, 112))
def test_counting_in_auto(seed, nfold_agents, monkeypatch, caplog):
    retune(
        monkeypatch, counts, "TYPE_COUNTING", least_jobs=5, least_copies=1, slow_to_anneal=0, nfold_agents=nfold_agents
    )
    caplog.set_level(logging.INFO, "mms")
    assert_as_enumerated(recurring(seed), OBJECTIVES[seed // 2 % len(OBJECTIVES)], [("auto", None)])
    # A table that is plainly infeasible takes no step at all.
    assert "count job types" in caplog.text or build_problem(recurring(seed)).plainly_infeasible()


@pytest.mark.parametrize("name", [name for name in EXPECTED if not name.startswith(("no_mms", "weights"))][::3])
def test_the_n_fold_back_end_on_the_known_cases(name):
    for objective, solver in zip(("multiplicative", "additive", "welfare"), (*PROGRAMS, "deadline"), strict=True):
        answer = mms.solve(case(name), objective, solver, backend="nfold").to_dict()
        expected = EXPECTED[name]["expected"] and EXPECTED[name]["expected"][objective]
        assert (answer["status"], answer["value"]) == (
            ("optimal", expected["value"]) if expected else ("infeasible", None)
        )


def test_the_n_fold_back_end_where_no_fair_allocation_exists():
    instance, expected = case("no_mms_00.csv"), EXPECTED["no_mms_00.csv"]["expected"]
    for objective in ("multiplicative", "welfare"):
        answer = mms.solve(instance, objective, "deadline", 60, efficient=False, backend="nfold").to_dict()
        assert (answer["status"], answer["value"]) == ("optimal", expected[objective]["value"])


@pytest.mark.parametrize(("solver", "backend"), [("auto", None), ("deadline", None), ("deadline", "nfold")])
def test_two_thousand_sevens_and_two_ones(solver, backend):
    result = mms.solve(table(SEVENS), solver=solver, time_limit=60, backend=backend)
    assert {(share.value, share.bound) for share in result.shares} == {(666 * 7 + 2, 666 * 7 + 2)}
    assert (result.status, result.value) == ("optimal", 1)


@pytest.mark.parametrize(
    ("program", "make"),
    [
        ("deadline", lambda: few_job_types(2, True, 3, 12_000, 1)),
        ("deadline", lambda: few_job_types(3, False, 3, 700, 2)),
        ("layered", lambda: few_days(2, 250, 1)),
    ],
)
def test_the_methods_agree_far_beyond_enumeration(program, make):
    instance, methods = make(), (("auto", None), (program, None), (program, "nfold"))
    results = [mms.solve(instance, solver=solver, time_limit=60, backend=backend) for solver, backend in methods]
    assert all(result.status == "optimal" and result.shares_proved and result.pareto_optimal for result in results)
    assert len({(result.value, result.total, *(share.value for share in result.shares)) for result in results}) == 1


def test_a_ratio_is_proved_however_far_its_first_bound_is():
    instance = table("job,count,A,B\nx,9000,41,-7\ny,9001,29,53\nz,1,1,1")
    assert mms.solve(instance, solver="deadline", time_limit=60, efficient=False).status == "optimal"


def test_groups_that_differ_only_in_their_times_are_one_block():
    rows = "".join(f"\nx{day},{day},{day},{day},5,3\ny{day},{day},1,{day},1,2" for day in range(1, 42))
    instance = table(f"job,group,duration,deadline,A,B{rows}")
    assert [layer.repeats for layer in group_layers(build_problem(instance), None, Clock(60)).each] == [41]
    shares = mms.shares(instance, solver="layered", backend="nfold")
    assert [share.range for share in shares] == [(20 * 6 + 1,) * 2, (20 * 5 + 2,) * 2]


def test_the_programs_do_not_grow_with_the_counts():
    small, large = (build_problem(few_days(3, count, 1)) for count in (2, 200))
    assert sizes.layered_shape(small) == sizes.layered_shape(large) == (4, 3, 4 * 27, 4 * 27 * 3)
    small, large = (build_problem(few_job_types(3, True, 3, count, 1)) for count in (20, 2000))
    assert sizes.deadline_shape(small) == sizes.deadline_shape(large)


@pytest.mark.parametrize(
    ("solver", "backend"), [(solver, backend) for solver in PROGRAMS for backend in ("nfold", None)]
)
def test_identical_jobs_stay_with_their_owners_when_few_are_to_move(solver, backend):
    instance = repeated(plain([1, 1], [1, 1]), 4)
    before = replace(mms.solve(instance), owners=np.array([1, 0, 0, 0, 1, 1, 0, 1]))
    after = mms.solve(instance, solver=solver, backend=backend, previous=replace(before, shares=()), fewest_moves=True)
    assert after.owners.tolist() == before.owners.tolist()


@pytest.mark.parametrize(
    ("solver", "instance"), [("deadline", few_job_types(5, True, 5, 150, 1)), ("layered", few_days(4, 50, 1))]
)
def test_past_its_reach_the_n_fold_back_end_refuses(solver, instance):
    with pytest.raises(mms.UnsupportedError, match=r"n-fold back end cannot .* it can take .*'auto' can"):
        mms.solve(instance, solver=solver, backend="nfold")
