"""Background work: crashes, Stop, closed tabs and the bound on workers."""

import os
import subprocess
import time

import psutil
import pytest

import mms
from mms.solvers.runs.processes import start_module
from mms.ui.session import tasks
from mms.ui.session.tasks import Pool, Task
from tests.instances import sample
from tests.ui import faulty_solvers

PATIENCE = 120


@pytest.fixture(scope="module")
def pool():
    return Pool(size=2)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("fault", [faulty_solvers.crash, faulty_solvers.exhaust_memory])
def test_a_failure_gives_a_message_and_keeps_the_best_so_far(pool, fault):
    task = Task(fault, pool=pool)
    assert task.finished.wait(PATIENCE)
    assert "memory" in task.error and task.latest == "best so far"
    after = Task(mms.solve, sample("An estate"), pool=pool)
    assert after.finished.wait(PATIENCE) and after.latest.status == "optimal"


def test_stop_ends_even_a_solver_that_does_not_listen(pool):
    task = Task(faulty_solvers.ignore_stop, pool=pool)
    until(lambda: task.latest)
    (worker,) = pool.busy
    task.stop()
    assert task.finished.wait(PATIENCE)
    assert (task.latest, task.error, worker.alive) == ("best so far", None, False)


def test_work_that_nobody_waits_for_is_stopped(pool, monkeypatch):
    monkeypatch.setattr(tasks, "ABANDONED_AFTER", 0.1)
    tab = {"open": True}
    task = Task(faulty_solvers.wait_for_stop, wanted=lambda: tab["open"], pool=pool)
    until(lambda: task.latest)
    tab["open"] = False
    assert task.finished.wait(PATIENCE) and task.stopped


def test_tasks_past_the_bound_wait_their_turn(pool):
    first, second = (Task(faulty_solvers.wait_for_stop, pool=pool) for _ in range(2))
    until(lambda: first.latest and second.latest)
    third = Task(mms.solve, sample("An estate"), pool=pool)
    assert not third.finished.wait(0.5) and third.phase == tasks.WAITING
    first.stop()
    assert third.finished.wait(PATIENCE) and third.latest.status == "optimal"
    second.stop()
    assert second.finished.wait(PATIENCE)


def test_a_solver_that_cannot_start_does_not_blame_memory(tmp_path, monkeypatch):
    (tmp_path / "numba.py").write_text("raise EOFError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    task = Task(mms.solve, sample("An estate"), pool=Pool(size=1))
    assert task.finished.wait(PATIENCE)
    assert task.error == "The solver could not be started (EOFError)."


def test_solves_run_at_low_priority(pool):
    task = Task(faulty_solvers.wait_for_stop, pool=pool)
    until(lambda: task.latest)
    (worker,) = pool.busy
    assert psutil.Process(worker.process.pid).nice() > psutil.Process().nice()
    task.stop()
    assert task.finished.wait(PATIENCE)


def test_windows_is_asked_for_low_priority_in_its_own_way(monkeypatch):
    monkeypatch.delattr(os, "setpriority", raising=False)
    monkeypatch.setattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0x4000, raising=False)
    monkeypatch.setattr(subprocess, "Popen", lambda command, **options: options["creationflags"])
    assert [start_module("any", niceness=niceness) for niceness in (0, tasks.NICENESS)] == [0, 0x4000]
