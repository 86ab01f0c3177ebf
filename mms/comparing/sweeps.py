"""Solve again and again while one thing changes. The solves run on any `concurrent.futures` executor."""

import os
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mms.api import seconds, solve
from mms.comparing.difference import difference
from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.numbers import Exact, Level, NumberLike, exact, exact_text, listed, whole_number
from mms.model.objectives import guaranteed_ratio
from mms.model.result import Result
from mms.model.size_limits import MAX_AGENTS, check_size
from mms.plans.compiling import compiled
from mms.plans.edits.jobs import scale_deadlines
from mms.plans.edits.people import with_agent_count
from mms.plans.proposal import plan_of
from mms.words.figures import worst_ratio

SWEEPS = {
    "agents": "Number of people",
    "slack": "Deadlines later by (%)",
    "budget": "Rejection budget",
    "noise": "Noise in the values (±%)",
}
SCHEDULER_VARIABLE = "MMS_DASK_SCHEDULER"
MOST_POINTS = 500
LOCAL_WORKERS = 2
# How long to wait for a cluster that has stopped answering, beyond the solves' own limits. Workers may have to compile.
CLUSTER_PATIENCE = 120


class SweepPoint(NamedTuple):
    setting: Fraction
    trial: int
    status: str
    value: Level | None = None
    bound: Level | None = None
    total: Fraction | None = None
    everyone_gets_share: bool | None = None
    kept_ratio: Level | None = None  # noise: the worst ratio of the unchanged allocation
    moves: int | None = None
    note: str = ""
    worst_ratio: Level | None = None


def suggested_settings(instance: Instance) -> dict[str, str]:
    """The sweeps that make sense for this table, each with values to start from."""
    agents, most = len(instance.agents), sum(job.penalty or 0 for job in instance.jobs)
    settings: dict[str, Iterable[Exact]] = {"agents": range(max(1, agents - 2), min(agents + 2, MAX_AGENTS) + 1)}
    if instance.has_deadlines:
        settings["slack"] = (-20, -10, 0, 10, 25, 50)
    if instance.has_penalties:
        settings["budget"] = [most * Fraction(step, 5) for step in range(6)]
    settings["noise"] = (5, 10, 20, 40)
    return {over: " ".join(map(exact_text, values)) for over, values in settings.items()}


def _check_setting(instance: Instance, over: str, setting: Fraction) -> None:
    if over != "agents":
        varied(instance, over, setting, (0,))
    elif whole_number(setting, "The number of people") == 0:
        raise InputError("There must be at least one person.")
    else:
        check_size(int(setting), len(instance.jobs))


def _too_few_people(instance: Instance, count: Fraction) -> str | None:
    """No such table can be built, but that is an answer: there is no schedule."""
    places = Counter(job.place_of for job in instance.jobs if job.place_of and not job.done_by and job.penalty is None)
    for name, needed in places.most_common(1):
        if needed > count:
            return f"'{name}' needs {needed} different people"
    staying = set(instance.agents[: int(count)])
    closed = (job for job in instance.jobs if staying <= job.unavailable and not job.done_by and job.penalty is None)
    return next((f"nobody who is left can take '{job.name}'" for job in closed if count < len(instance.agents)), None)


def varied(instance: Instance, over: str, setting: Fraction, seed: Sequence[int]) -> Instance:
    if over == "agents":
        return compiled(with_agent_count(plan_of(instance), int(setting)))
    if over == "slack":
        return compiled(scale_deadlines(plan_of(instance), 1 + setting / 100))
    if over == "budget":
        return instance.replace(budget=setting)
    if not 0 <= setting <= 100:
        raise InputError("The noise must be between 0 and 100 percent.")
    # Small whole numbers get one more decimal, or the noise would round away.
    finer = 10 if np.abs(instance.values).max() < 100 else 1
    factors = 1 + np.random.default_rng(list(seed)).uniform(-1, 1, instance.values.shape) * float(setting) / 100
    return replace(
        instance, values=np.rint(instance.values * finer * factors).astype(np.int64), scale=instance.scale * finer
    )


def solve_point(
    base: Result, over: str, setting: Fraction, trial: int, time_limit: float, seed: int, stop: threading.Event | None
) -> SweepPoint:
    if over == "agents" and (cause := _too_few_people(base.instance, setting)):
        return SweepPoint(setting, trial, "infeasible", note=cause)
    instance = varied(base.instance, over, setting, (seed % 2**32, trial))
    result = solve(instance, base.objective, time_limit=time_limit, seed=seed, ties=base.ties, previous=base, stop=stop)
    figures = result.value, result.bound, result.total, result.everyone_gets_share
    point = SweepPoint(
        setting, trial, result.status, *figures, worst_ratio=worst_ratio(result) if result.agents else None
    )
    if over != "noise" or base.owners is None or result.owners is None:
        return point
    kept = min(
        guaranteed_ratio(instance.worth(agent, base.owners == agent), share.range)
        for agent, share in enumerate(result.shares)
        if not share.of_a_reserve
    )
    return point._replace(kept_ratio=kept, moves=len(difference(base, result).moves))


@contextmanager
def open_executor(scheduler: str | None = None) -> Iterator[Executor]:
    """A Dask cluster if one is named, here or in the environment; else local threads (solvers release the GIL)."""
    address = scheduler or os.environ.get(SCHEDULER_VARIABLE)
    if not address:
        with ThreadPoolExecutor(LOCAL_WORKERS) as pool:
            yield pool
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A Dask cluster needs the optional extra: pip install '.[dask]' in the project's folder."
        ) from None
    try:
        client = Client(address, timeout=5, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False, retries=1)


def sweep(
    base: Result,
    over: str,
    settings: Sequence[NumberLike],
    trials: int = 1,
    time_limit: float = 2,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Callable[[list[SweepPoint]], object] | None = None,
    stop: threading.Event | None = None,
) -> list[SweepPoint]:
    """One point for each setting (for noise: each setting and trial), in order. After a stop, those that finished."""
    if over not in SWEEPS:
        raise InputError(f"Unknown sweep '{over}'. The sweeps are {listed(list(SWEEPS))}.")
    trials = trials if over == "noise" else 1
    if not 0 < len(settings) * trials <= MOST_POINTS:
        raise InputError(f"A sweep needs between 1 and {MOST_POINTS} points.")
    exact_settings = sorted({exact(setting, "A setting") for setting in settings})
    # Refuse bad settings before any work: only the ends can be out of range, and only fractions cannot count agents.
    for setting in (exact_settings[0], exact_settings[-1], max(exact_settings, key=lambda number: number.denominator)):
        _check_setting(base.instance, over, setting)
    if executor is None:
        with open_executor() as executor:
            return sweep(base, over, settings, trials, time_limit, seed, executor, progress, stop)

    # An event cannot travel to another process; there a stopped point runs out its own time limit.
    shared_stop = stop if isinstance(executor, ThreadPoolExecutor) else None
    pending = {
        executor.submit(solve_point, base, over, setting, trial, time_limit, seed, shared_stop): (setting, trial)
        for setting in exact_settings
        for trial in range(trials)
    }
    try:
        return sorted(_gather(pending, seconds(time_limit) + CLUSTER_PATIENCE, progress, stop), key=_place)
    finally:
        for future in pending:
            future.cancel()


def _place(point: SweepPoint) -> tuple[Fraction, int]:
    return point.setting, point.trial


def _gather(
    pending: dict[Future[SweepPoint], tuple[Fraction, int]],
    patience: float,
    progress: Callable[[list[SweepPoint]], object] | None,
    stop: threading.Event | None,
) -> list[SweepPoint]:
    """Takes each future out of `pending` as it ends."""
    points: list[SweepPoint] = []
    last_news = time.monotonic()
    while pending and not (stop and stop.is_set()):
        done = [future for future in pending if future.done()]
        for future in done:
            place = pending.pop(future)
            try:
                points.append(future.result())
            except Exception as error:  # one lost point must not lose the others
                points.append(SweepPoint(*place, "failed", note=str(error) or type(error).__name__))
        if done:
            last_news = time.monotonic()
            if progress:
                progress(sorted(points, key=_place))
        elif time.monotonic() - last_news > patience:
            return points + [SweepPoint(*place, "failed", note="no worker answered") for place in pending.values()]
        else:
            time.sleep(0.02)
    return points
