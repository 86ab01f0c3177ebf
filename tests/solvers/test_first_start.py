"""A start with nothing compiled."""

import copy
import json
import os
import subprocess
import sys
import threading
import time

import numba
import numpy as np
import pytest

import mms
from mms.resources import SAMPLES
from mms.solvers.core.clock import Clock, off_the_clock
from mms.solvers.kernels.compiling import Kernel, inner, lock_in
from mms.solvers.kernels.compiling.interpreting import NotInterpreted, interpret
from mms.solvers.runs import warmup
from tests.instances import random_instance, sample

MOST_LOOKS_AT_THE_STOP_FLAG = 15  # which keeps the interpreted calls short


def test_interpreted_kernels_do_what_compiled_ones_do(monkeypatch):
    compiled_call, compared, differing = Kernel.__call__, set(), []

    def both_ways(kernel, *arguments):
        if not kernel.bare:
            return compiled_call(kernel, *arguments)
        twins, looks = copy.deepcopy(arguments), iter(range(MOST_LOOKS_AT_THE_STOP_FLAG))
        before, outcome = copy.deepcopy(arguments), compiled_call(kernel, *arguments)
        try:
            np.testing.assert_equal(
                (interpret(kernel.py_func, twins, lambda: next(looks, None) is None), twins), (outcome, arguments)
            )
            compared.add(kernel.py_func.__name__)
        except NotInterpreted as error:
            if isinstance(error.__cause__, Exception) and not isinstance(error.__cause__, NotInterpreted):
                differing.append(error.__cause__)
            np.testing.assert_equal(twins, before)
        return outcome

    monkeypatch.setattr(Kernel, "__call__", both_ways)
    for seed in range(12):
        mms.solve(random_instance(seed), ("multiplicative", "welfare")[seed % 2], time_limit=None)
    mms.solve(sample("A week of rides"), time_limit=None)
    assert not differing
    assert compared >= {"anneal", "deal", "explore"}


def test_a_cold_command_answers_as_a_warm_one_without_the_large_kernels(tmp_path):
    """The helpers are left out: they would keep the machine busy for the other tests."""
    script = (
        "import sys, mms.cli, mms.solvers.runs.warmup as warmup\n"
        "warmup._start_helper = lambda direction, _: print(direction, file=sys.stderr)\n"
        "sys.exit(mms.cli.main())"
    )
    command = [sys.executable, "-c", script, "solve", SAMPLES["An estate"].path, "--json"]
    cold = subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}, capture_output=True, text=True)
    assert json.loads(cold.stdout) == mms.solve(sample("An estate")).to_dict()
    reading, compiling, *helpers = cold.stderr.splitlines()
    assert reading.startswith("read: 3 people") and compiling.startswith("Compiling")
    assert helpers == [warmup.FORWARDS, warmup.BACKWARDS]
    assert not [*tmp_path.rglob("*anneal*.nbc"), *tmp_path.rglob("*explore*.nbc")]
    assert subprocess.run(command, capture_output=True, text=True).stderr.splitlines() == [reading]


def test_the_line_annealer_is_compiled_beside_the_planner(monkeypatch, tmp_path):
    started = []
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    planner, another = Kernel(successor, {}), Kernel(flip_a_bit, {})
    monkeypatch.setattr(warmup, "plan_lines", planner)
    monkeypatch.setattr(warmup, "_started", threading.Event())
    monkeypatch.setattr(warmup, "all_compiled", lambda: False)
    monkeypatch.setattr(warmup, "_start_helper", lambda task, *_: started.append((task, planner.ready)))
    for setting in ("interpreting_allowance", "before_compiling"):
        monkeypatch.setattr(Kernel, setting, getattr(Kernel, setting))  # to be put back afterwards
    warmup.start_at_once()
    started.clear()
    assert another(2) == 3 and not started
    assert planner(1) == planner(1) == 2
    assert started == [(warmup.LINE_ANNEALER, False)]


def test_the_helper_for_the_line_annealer_calls_nothing_else(monkeypatch):
    called = []
    monkeypatch.setattr(Kernel, "__call__", lambda kernel, *_: called.append(kernel.py_func.__name__))
    warmup._help(warmup.LINE_ANNEALER)
    assert called == ["anneal_lines"]


@pytest.mark.parametrize("taken", [False, True])
def test_a_helper_starts_unless_another_is_at_work(monkeypatch, tmp_path, taken):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(warmup, "_cache_folder", lambda: tmp_path)
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **named: started.append(start(*given, **named)) or started[0]
    )
    with lock_in(tmp_path if taken else None, warmup.FORWARDS, 0):
        warmup._start_helper(warmup.FORWARDS)
    assert [helper.wait() for helper in started] == ([] if taken else [0])


def test_no_time_limit_pays_for_time_off_the_clock():
    with Clock(3600) as clock, off_the_clock():
        before = clock.elapsed
        time.sleep(0.01)
        assert clock.elapsed == before
    time.sleep(0.01)
    assert clock.elapsed > before


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 0xFF]) + content[middle + 1 :]


def flip_a_bit(number):
    return number ^ 1


def successor(number):
    return number + 1


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("spoil", [lambda content: b"", lambda content: content[: len(content) // 2], flip_a_byte])
def test_a_damaged_cache_file_is_compiled_again(monkeypatch, tmp_path, ending, spoil):
    def is_compiled_afresh():
        kernel = Kernel(successor, {})
        assert kernel(41) == 42
        return sum(kernel.dispatcher.stats.cache_hits.values()) == 0

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert is_compiled_afresh()
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(spoil(file.read_bytes()))
    assert [is_compiled_afresh(), is_compiled_afresh()] == [True, False]


def test_a_part_is_compiled_once_whatever_constants_it_is_given():
    times = inner(lambda number, factor: number * factor)
    assert numba.njit(lambda number: times(number, 2) + times(number, -5) + times(1, number))(7) == -14
    assert len(times.signatures) == 1
