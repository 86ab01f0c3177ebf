"""Sweeps, on this machine and on a real Dask cluster over loopback."""

import os
import signal
import threading

import pytest

import mms
from mms.comparing.sweeps import sweep
from mms.plans import changes
from tests.instances import sample, table
from tests.oracle import Oracle


def test_a_sweep_matches_enumeration():
    instance = changes.remove_jobs(
        sample("Festival crew"), ["Sound check", "Run the bar", "Ticket gate", "Announce the bands"]
    )
    points = sweep(mms.solve(instance), "budget", [95, 0, "20"], time_limit=60)
    assert [(point.setting, point.value) for point in points] == [
        (budget, Oracle(instance.replace(budget=budget)).best("multiplicative")[0]) for budget in (0, 20, 95)
    ]


def test_too_few_agents_or_too_little_time_shows_as_infeasible():
    base = mms.solve(sample("Ward shifts"))
    assert [point.status for point in sweep(base, "agents", [1, 4], time_limit=60)] == ["infeasible", "optimal"]
    assert [point.status for point in sweep(base, "slack", [-50, 50], time_limit=60)] == ["infeasible", "optimal"]


def test_too_few_people_for_a_jobs_places_is_one_point_without_a_schedule():
    instance = table("job,people,unavailable,done_by,A,B,C\nold,,,C,-1,-1,-1\nx,3,,,-1,-2,-3\ny,,C,,-2,-2,-2")
    base = mms.solve(instance.replace(limits=[{"at_most": 2, "agents": ["C"]}]))
    points = sweep(base, "agents", [2, 3, 4], time_limit=60)
    assert [(point.status, point.note) for point in points] == [
        ("infeasible", "'x' needs 3 different people"),
        ("optimal", ""),
        ("optimal", ""),
    ]


def test_a_sweep_keeps_the_objective_and_the_ties():
    instance = table("job,A,B,C\nx,2,1,1\ny,2,1,1")
    for objective in ("additive", "egalitarian"):
        for ties, total in (("total", 4), ("even", 3)):
            assert sweep(mms.solve(instance, objective, ties=ties), "budget", [0], time_limit=60)[0].total == total


def test_noise_measures_the_unchanged_allocation():
    base = mms.solve(sample("An estate"))
    quiet, _, *noisy = sweep(base, "noise", [0, 40], trials=2, time_limit=60)
    assert (quiet.kept_ratio, quiet.moves) == (base.value, 0)
    assert noisy[0].kept_ratio != noisy[1].kept_ratio
    assert all(point.kept_ratio <= point.value for point in noisy)


def test_stop_keeps_the_finished_points():
    stop = threading.Event()
    points = sweep(
        mms.solve(sample("An estate")), "noise", [10], trials=400, progress=lambda points: stop.set(), stop=stop
    )
    assert 0 < len(points) < 400


def test_bad_settings_are_refused_before_any_work():
    with pytest.raises(mms.InputError, match="whole number"):
        sweep(mms.solve(sample("An estate")), "agents", [2, "2.5", 4])


def test_dask_gives_the_same_figures_with_a_worker_killed_midway(monkeypatch):
    distributed = pytest.importorskip("distributed")
    base = mms.solve(sample("Ward shifts"))
    arguments = {"over": "noise", "settings": [10, 30], "trials": 12, "time_limit": 60}
    local = sweep(base, **arguments)
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        victims, finished_at_kill = list(client.run(os.getpid).values())[:1], []

        def kill_a_worker(points):
            if victims:
                os.kill(victims.pop(), signal.SIGKILL)
                finished_at_kill.append(len(points))

        monkeypatch.setenv("MMS_DASK_SCHEDULER", cluster.scheduler_address)
        remote = sweep(base, **arguments, progress=kill_a_worker)
        assert cluster.scheduler.n_tasks >= len(local)
    assert finished_at_kill[0] < len(local)
    assert {point.status for point in local} == {"optimal"}
    assert remote == local
