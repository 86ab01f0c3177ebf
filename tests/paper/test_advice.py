"""What the Parameters page says: job types, guarantees, rounding and repeats."""

import threading

import numpy as np
import pytest

import mms
from benchmarks.kinds import few_days
from mms.model.rules import violations
from mms.paper.repeats import METHODS, PROVED, REFUSED, TOO_LARGE, repeated, time_repeats
from mms.paper.rounding import rounded
from mms.solvers.core.problem import build_problem
from mms.solvers.runs.export import lp_file
from tests.instances import plain, random_instance, random_roster, table
from tests.oracle import Oracle
from tests.solvers.helpers import as_owners
from tests.teams import ward

DAYS = """job,group,start,duration,kind,A,B
early,Mon,2027-03-01 07:00,480,day,-1,-2
late,Mon,2027-03-01 14:00,480,day,-2,-1
early 2,Tue,2027-03-02 07:00,480,day,-1,-2
late 2,Tue,2027-03-02 14:00,480,day,-2,-1"""


def test_the_advice_rests_on_types():
    found = mms.regimes(table("job,count,A,B,C\nseven,2000,7,7,7\none,2,1,1,1"))
    assert found.kinds == {"jobs": 2, "groups": 1}
    assert "'deadline' should be quick" in found.recommendation
    days = mms.regimes(few_days(3, 400, 1))
    assert (days.kinds["groups"], days.regimes[1].verdict) == (4, "quick")


@pytest.mark.parametrize(
    ("settings", "small_groups", "few_deadlines"),
    [
        ({"max_jobs": 3, "limits": [{"kind": "day", "at_least": 1}]}, [], ["fixed"]),
        ({"rest": 60}, [], ["fixed", "rest"]),
        ({"rest": 660}, ["rest"], ["fixed", "rest"]),
        ({"limits": [{"per": "day", "at_most": 1}]}, [], ["fixed", "limits"]),
        ({"limits": [{"per": "week", "at_most": 3}]}, ["limits"], ["fixed", "limits"]),
    ],
)
def test_a_rule_voids_a_bound_only_where_it_adds_global_rows(settings, small_groups, few_deadlines):
    found = mms.regimes(table(DAYS).replace(**settings))
    voided = [[rule.split()[0] for rule in regime.voided_by] for regime in found.regimes]
    assert voided == [[], small_groups, few_deadlines]


def test_every_rule_and_objective_is_accounted_for():
    instance = table("job,people,unavailable,done_by,A,B\nx,2,,,1,2\ny,,A,,2,1\nz,,,B,3,3")
    notes = " ".join(mms.regimes(instance).guarantees)
    assert "several people need a row each. The few-deadlines bound is lost." in notes
    assert all(words in notes for words in ("unavailability", "Past work", "egalitarian", "Even ties"))


def test_rounding_costs_no_more_than_it_says():
    tight = 0
    for seed in range(25):
        instance = random_instance(seed, size=(2, 5))
        rounding = rounded(instance, 3)
        true, shown = Oracle(instance), Oracle(rounding.instance)
        assert abs(build_problem(rounding.instance).table[:-1]).max() <= 3
        for split in true.allocations():
            for agent, cost in enumerate(rounding.costs):
                below, seems = (view.shares()[agent] - view.values(split)[agent] for view in (true, shown))
                assert below - seems <= cost
                tight += 0 < cost == below - seems
    assert tight


def test_rounding_keeps_coarse_values_and_each_person_s_scale():
    rounding = rounded(plain([300, 900, -600], [12, 47, -95]), 10)
    assert rounding.instance.values.tolist() == [[300, 900, -600], [10, 50, -100]]
    assert (rounding.steps, rounding.costs) == ([300, 10], [0, 10])


@pytest.mark.parametrize("seed", range(20))
def test_a_schedule_can_be_repeated_with_its_table(seed):
    make = random_roster if seed % 2 else random_instance
    # Some tables have no schedule to repeat.
    oracles = (Oracle(make(seed + 100 * attempt, size=(2, 4))) for attempt in range(100))
    oracle = next(oracle for oracle in oracles if oracle.allocations())
    thrice = repeated(oracle.instance, 3)
    assert len(thrice.jobs) == 3 * len(oracle.instance.jobs)
    for owners in as_owners(oracle.allocations()):
        assert violations(thrice, np.tile(owners, 3)) == []


def test_repeats_are_timed_until_a_method_refuses():
    timings = time_repeats(table("job,count,A,B\nx,3,2,1\ny,1,1,3"), 60)
    outcomes = {method: [timing.outcome for timing in timings if timing.method == method] for method in METHODS}
    assert outcomes.pop("dp") == outcomes.pop("matching") == [PROVED, REFUSED, REFUSED]
    assert set(map(tuple, outcomes.values())) == {(PROVED,) * 3}


def test_repeats_end_at_the_size_limit_or_at_stop(monkeypatch):
    instance, stop = plain([1, 2], [2, 1]), threading.Event()
    assert len(time_repeats(instance, 60, lambda timings: stop.set(), stop)) == 1
    monkeypatch.setattr("mms.model.size_limits.MAX_JOBS", 10)
    assert {timing.outcome for timing in time_repeats(instance, 60) if timing.repeats > 1} == {TOO_LARGE}


def test_the_lp_file_has_a_block_for_each_type():
    result = mms.solve(repeated(table("job,count,A,B\nx,3,2,1\ny,1,1,3"), 5))
    by_job, by_group = lp_file(result, "deadline"), lp_file(result, "layered")
    assert " all_1: + 1 x_1_1 + 1 x_2_1 = 15\n all_2: + 1 x_1_2 + 1 x_2_2 = 5\n" in by_job
    assert '\\ type 2: job "5: y"' in by_job and "all_3" not in by_job
    assert by_group.count("\\ type 1: group") == 5 and " = 5\n" in by_group and "all_2" not in by_group


def test_each_rule_on_days_says_what_it_does_to_the_bounds():
    def said(**rules):
        return " ".join(mms.regimes(ward(2, **rules)).guarantees)

    lost = "The small-groups and few-deadlines bounds are lost."
    assert f"Patterns of days need a row for every window. {lost}" in said(patterns=[{"never": ["work", "work"]}])
    assert "job by job. The few-jobs, small-groups and" in said(pairs=[{"apart": ["Ann", "Bo"]}])
    soft = said(patterns=[{"never": ["work", "work"], "soft": True}])
    assert "Patterns of days" not in soft and "outside the paper's algorithms. All bounds hold." in soft


def test_no_solver_is_recommended_that_refuses_a_rule():
    found = mms.regimes(ward(2, patterns=[{"never": ["work", "work"]}]))
    assert [(regime.solvers, regime.verdict) for regime in found.regimes[:2]] == [
        (("matching",), "quick"),
        (("layered",), "ruled out"),
    ]
    assert "'dp'" not in found.recommendation
