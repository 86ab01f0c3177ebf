"""Gets the inner loops ready. Numba keeps them on disk, so compiling is needed only once per installation.

Run as a program, this is a helper that fills the cache from one end of the list of kernels, or with the line annealer.
"""

import contextlib
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import cast

import numpy as np

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.solvers.bounds.knapsack_prices import knapsack_prices
from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import LargestShortfall, MostValue
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import DESCENT
from mms.solvers.core.tuning.lines import LINES
from mms.solvers.exact import bundle_cover, subset_search, timetable_search
from mms.solvers.finders.annealing import Annealing
from mms.solvers.finders.beliefs import untangled
from mms.solvers.finders.chains import follow_chains
from mms.solvers.finders.lines import Aim, anneal_lines
from mms.solvers.kernels.cheapest_bundle import Offer, cheapest_bundle, cheapest_reaching
from mms.solvers.kernels.compiling import Kernel, NotCompiledError, cache_only, lock_in
from mms.solvers.kernels.dominance import undominated
from mms.solvers.kernels.line_planner import plan_lines
from mms.solvers.kernels.schedule_annealer import pick_schedules
from mms.solvers.kernels.soft_choice import DualArrays, soft_choice
from mms.solvers.kernels.subset_sum import closest_subset
from mms.solvers.lines.bound import LineBound
from mms.solvers.lines.network import network_of
from mms.solvers.lines.planner import Planner
from mms.solvers.runs.processes import start_module

FORWARDS, BACKWARDS, LINE_ANNEALER = "forwards", "backwards", "line-annealer"  # what a helper can be asked to do
# About what it takes the helpers to compile the first kernel on a busy machine.
# Most small tables are solved well within it.
INTERPRETING_SECONDS = 12.0
HELPER_NICENESS = 6  # on top of our own: the answer comes first, but it may have to wait for a helper

_lock = threading.Lock()
_started = threading.Event()


def warm_up(on_compile: Callable[[], object] | None = None) -> None:
    """Make every kernel ready, so that later calls take no longer than their time limits.

    `on_compile` is called once if a kernel is not in the cache. After `start_at_once`, this does nothing.
    """
    with _lock:
        if not _started.is_set() and not all_compiled():
            if on_compile:
                on_compile()
            _start_helper(BACKWARDS)
            for call in _kernel_calls():
                call()
        _started.set()


def start_at_once(on_compile: Callable[[], object] | None = None) -> None:
    """In place of `warm_up`, for a process of our own in which someone waits for the first answer.

    What is not in the cache is compiled by two helpers, which may outlive this process. Meanwhile the two largest
    kernels are interpreted, so that a small table need not wait for them.
    """
    with _lock:
        if not _started.is_set():
            with _without_blas():
                warm = all_compiled()
            if not warm:
                if on_compile:
                    on_compile()
                Kernel.interpreting_allowance = INTERPRETING_SECONDS
                Kernel.before_compiling = _compile_what_follows
                _start_helper(FORWARDS, HELPER_NICENESS)
                _start_helper(BACKWARDS, HELPER_NICENESS)
        _started.set()


def _compile_what_follows(kernel: Kernel) -> None:
    """A run that plans lines also anneals them. One after the other, the two would take twice as long to compile."""
    if kernel is cast(Kernel, plan_lines):
        _start_helper(LINE_ANNEALER)


@contextlib.contextmanager
def _without_blas() -> Iterator[None]:
    """Numba imports SciPy's linear algebra just to see whether it is there: a fifth of a start. No kernel uses it."""
    name = "scipy.linalg.cython_blas"
    hidden = sys.modules.setdefault(name, None) is None  # type: ignore[arg-type]
    try:
        yield
    finally:
        if hidden:
            del sys.modules[name]


def all_compiled() -> bool:
    """Loads the kernels, up to the first that is not in the cache."""
    try:
        with cache_only():
            for call in _kernel_calls():
                call()
    except NotCompiledError:
        return False
    return True


def _cache_folder() -> Path | None:
    return cast(Kernel, undominated).folder


def _start_helper(task: str, niceness: int = 0) -> None:
    with lock_in(_cache_folder(), task, 0) as vacant:
        if not vacant:
            return
    with contextlib.suppress(OSError):  # then this process compiles what it needs
        silent = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        helper = start_module(__name__, task, niceness=niceness, **silent)
        threading.Thread(target=helper.wait, daemon=True).start()


def _help(task: str) -> None:
    with lock_in(_cache_folder(), task, 0) as vacant, _without_blas():
        if vacant:
            calls = [_call_line_annealer] if task == LINE_ANNEALER else _kernel_calls()
            for call in calls[::-1] if task == BACKWARDS else calls:
                call()


def _call_line_annealer() -> None:
    both = [Job(name, together="both") for name in "xy"]
    problem = build_problem(Instance.build(["a", "b"], both, [[1, 2], [2, 1]]))
    anneal_lines(problem, np.arange(2), Aim(MostValue(problem).base), LINES.cold, Effort(1, 0, Clock(float("inf"))))


def _kernel_calls() -> list[Callable[[], object]]:
    """Together they call every kernel. The two that every run needs, and that take longest, stand at the ends."""
    problem = build_problem(Instance.build(["a", "b"], [Job("x", "", 1, 1), Job("y", "", 1, 1)], [[1, 2], [2, 1]]))
    dated = build_problem(Instance.build(["a", "b"], [Job("x", day=0)], [[1], [1]]))
    search, clock = Search(MostValue(problem)), Clock(float("inf"))
    numbers, grid, line, plane = np.ones(2, np.int64), np.ones((2, 2), np.int64), np.zeros(2), np.zeros((2, 2))
    arrays = DualArrays(plane, plane, grid > 0, numbers, numbers, numbers, grid)
    offer = Offer(numbers, numbers, numbers, numbers, numbers, grid[None])

    def unsettled() -> Search:
        started = Search(LargestShortfall.of_targets(problem, [Fraction(2)] * 2))
        started.offer(np.arange(2))
        return started

    def call_line_planner() -> None:
        network = network_of(dated, clock)
        assert network is not None
        planner = Planner(network, dated, 0)
        planner.refill(np.zeros(1, dtype=np.int64), Effort(1, 0, clock))
        LineBound(planner, Effort(1, 0, clock)).least_penalty([0, 0, 0])

    return [
        lambda: Annealing(search).run(None, DESCENT, Effort(1, 0, clock)),
        _call_line_annealer,
        call_line_planner,
        lambda: closest_subset(numbers, 1, 1, grid, numbers, numbers),
        lambda: soft_choice(arrays, line, plane[:1], 1.0, line, plane[:1]),
        lambda: cheapest_bundle(numbers, numbers, 1, 1),
        lambda: pick_schedules(grid, line, numbers, numbers, numbers, line, 1.0, 0, 0, clock.flag),
        lambda: untangled(problem, 0, Effort(10**5, 0, clock)),
        lambda: cheapest_reaching(offer, 0, 0, 0, grid, grid.astype(np.int8)),
        lambda: follow_chains(unsettled(), uniform_prices(problem), Effort(1, 0, clock)),
        lambda: timetable_search.search_timetables(unsettled(), uniform_prices(problem), Effort(1, 0, clock)),
        lambda: undominated(grid, clock.flag),
        lambda: bundle_cover.decide(problem, search.goal.base, 1000, 0, clock),
        lambda: knapsack_prices(problem, uniform_prices(problem), clock),
        lambda: subset_search.decide(problem, search.goal.base, [], 1000, clock),
    ]


if __name__ == "__main__":
    _help(sys.argv[1])
