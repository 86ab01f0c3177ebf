"""Which groups the `layered` program counts as one, and how large its blocks are."""

import random
from dataclasses import replace
from functools import partial
from itertools import permutations, product

import numpy as np
import pytest

import mms
from benchmarks.kinds import few_days, linked_days, rated_days, unequal_lengths
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import build_problem
from mms.solvers.paper import groups, sizes
from mms.solvers.paper.groups import group_types
from mms.solvers.paper.layers import Room, group_layers, job_layers
from tests.instances import table
from tests.paper.test_job_types import assert_as_enumerated


def days_with_random_times(seed, days):
    """Every day has the same values, often equal among its jobs, in an order of its own."""
    draw = random.Random(seed)
    worth, jobs, values = [draw.choice([(1, 2), (1, 2), (3, -1)]) for _ in range(3)], [], []
    for day in range(days):
        fixed, unit = draw.random() < 0.4, draw.randint(1, 30)
        for place in draw.sample(range(3), 3):
            times = {"start": unit * draw.randint(0, 8)} if fixed else {"deadline": unit * draw.randint(4, 8)}
            jobs.append(Job(f"{day} {place}", str(day), unit * draw.randint(1, 4), **times))
            values.append(worth[place])
    return Instance.build(["A", "B"], jobs, np.transpose(values).tolist())


def fits(jobs):
    if jobs and jobs[0].start is not None:
        moments = [moment for job in jobs for moment in range(int(job.start), int(job.start + job.duration))]
        return len(moments) == len(set(moments))
    return all(sum(other.duration for other in jobs if other.deadline <= job.deadline) <= job.deadline for job in jobs)


@pytest.mark.parametrize("seed", range(6))
def test_groups_are_of_one_type_just_when_values_and_feasible_bundles_match(seed, monkeypatch):
    monkeypatch.setattr(groups, "LOADS_AT_ONCE", 400)
    instance = days_with_random_times(seed, 60)

    def described(places):
        bundles = ([instance.jobs[job] for job in places[list(held)]] for held in product([False, True], repeat=3))
        return instance.values[:, places].tobytes(), tuple(map(fits, bundles))

    types = group_types(build_problem(instance))
    assert sorted(np.concatenate(types).ravel()) == list(range(180))
    assert all(len(set(map(described, jobs))) == 1 for jobs in types)
    in_any_order = {frozenset(described(np.array(order)) for order in permutations(jobs[0])) for jobs in types}
    assert len(in_any_order) == len(types)


@pytest.mark.parametrize("seed", range(8))
def test_groups_with_random_times(seed):
    methods = [("layered", "nfold"), ("layered", None)]
    assert_as_enumerated(days_with_random_times(seed, 3), "multiplicative", methods)


def test_a_limit_for_one_person_tells_groups_apart():
    lengths = (100, 110), (120, 130), (200, 210)
    rows = "".join(
        f"\n{day}{hour},{day},2027-03-0{day} {hour}:00,{length},1,1"
        for day, pair in enumerate(lengths, 1)
        for hour, length in zip((10, 15), pair, strict=True)
    )
    limit = {"per": "day", "of": "time", "at_most": 300, "agents": ["B"]}
    assert mms.regimes(table(f"job,group,start,duration,A,B{rows}").replace(limits=[limit])).kinds["groups"] == 2


def test_groups_too_long_to_compare_stay_apart(monkeypatch):
    monkeypatch.setattr(groups, "MOST_STEPS", 10)
    problem = build_problem(unequal_lengths(2, 5, 1))
    assert len(group_types(problem)) == 5
    assert len(group_layers(problem, None, Clock(60)).each) == 1


def test_three_thousand_groups_of_unequal_lengths_are_one_type():
    instance = unequal_lengths(3, 3_000, 1)
    assert mms.regimes(instance).kinds["groups"] == 1
    assert sizes.layered_shape(build_problem(instance)) == (1, 3, 27, 81)
    result = mms.solve(instance, solver="layered", backend="nfold", time_limit=60)
    # Three days can give each bundle each of the jobs once.
    assert [share.range for share in result.shares] == [(total // 3,) * 2 for total in instance.values.sum(axis=1)]
    assert (result.status, result.value) == ("optimal", mms.solve(instance, solver="layered", time_limit=60).value)


def test_the_limit_on_blocks_counts_them_after_merging(monkeypatch):
    monkeypatch.setattr(sizes, "MOST_BLOCKS", 1)
    monkeypatch.setattr(groups, "MOST_STEPS", 0)
    rows = "".join(f"\nx{day},{day},{day},{day},50,31\ny{day},{day},1,{day},11,20" for day in range(1, 5))
    text = f"job,group,duration,deadline,A,B{rows}"
    assert [share.value for share in mms.shares(table(text), solver="layered", backend="nfold")] == [122, 102]
    with pytest.raises(mms.UnsupportedError, match=r"can take 1 job or group types .* even after merging"):
        mms.shares(table(f"{text}\nz,5,1,1,7,7"), solver="layered", backend="nfold")


def test_listing_gives_up_when_it_lacks_room():
    problem = build_problem(rated_days(3, 10, 1))
    for listed in (partial(job_layers, problem, None), partial(group_layers, problem, None, Clock(60))):
        layers = listed().each
        count, schedules = len(layers), sum(len(layer.vectors) for layer in layers)
        assert listed(Room(count, schedules)) is not None
        assert listed(Room(count - 1, schedules)) is listed(Room(count, schedules - 1)) is None


def test_a_block_holds_only_the_rows_that_it_touches():
    problem = build_problem(linked_days(3, 400, 1))
    layers = group_layers(problem, None, Clock(60))
    assert len(layers.ends.least) == 3 * 399
    assert max(len(layer.ends) for layer in layers.each) == 3 * 2
    assert sizes.layered_shape(problem).entries <= 400 * 9 * (3 + 3 * 2)
    assert sizes.layered_refusal(problem) is None


def test_linked_days_keep_their_rest():
    assert_as_enumerated(linked_days(3, 3, 1), "multiplicative", [("layered", "nfold"), ("layered", None)])


@pytest.mark.parametrize("make", [lambda: few_days(3, 700, 2), lambda: rated_days(3, 60, 1)])
def test_three_agents_with_small_values_get_through(make):
    instance = make()
    ours, theirs = (mms.solve(instance, solver="layered", time_limit=60, backend=each) for each in ("nfold", None))
    assert all(
        result.status == "optimal" and result.shares_proved and result.pareto_optimal for result in (ours, theirs)
    )
    assert [share.value for share in ours.shares] == [share.value for share in theirs.shares]
    assert (ours.value, ours.total) == (theirs.value, theirs.total)


def test_three_agents_with_large_values_are_refused():
    instance = rated_days(3, 60, 1)
    with pytest.raises(mms.UnsupportedError, match="a question could take"):
        mms.solve(replace(instance, values=instance.values * 100 + 1), solver="layered", backend="nfold")
