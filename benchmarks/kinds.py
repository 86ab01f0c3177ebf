"""Many jobs of few types: the time to prove all shares and α, at two sizes, and the memory that `layered` takes."""

import json
import time
import tracemalloc
from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

import mms
from benchmarks.inputs import Inputs, header, row
from mms.model.instance import Instance
from mms.model.jobs import Job

LIMIT = 10
TRACED_LIMIT = 60  # tracing the memory slows a run down
COUNTS = (150, 15_000)
# Agents, whether there is a deadline, and the step of the common jobs' values.
SHAPES = ((2, True, 3), (3, False, 3), (3, True, 3), (2, False, 3), (4, True, 5), (5, False, 5))
COMMON_TYPES = 3
DAY_COUNTS = (50, 5_000)


def _values(random: np.random.Generator, agents: int, step: int, common: int, odd: int) -> np.ndarray:
    """The odd jobs are worth less than a step, so an even split is seldom possible and no simple bound is tight."""
    return np.hstack([step * random.choice([-1, 1, 2], (agents, common)), random.choice([-1, 1], (agents, odd))])


def _instance(jobs: list[Job], values: np.ndarray) -> Instance:
    return Instance(tuple(f"agent{index + 1}" for index in range(len(values))), tuple(jobs), values)


def few_job_types(agents: int, timed: bool, step: int, count: int, seed: int) -> Instance:
    """Three job types about `count` times each and two odd jobs, under one tight deadline or none."""
    random = np.random.default_rng([seed, agents, timed])
    values = _values(random, agents, step, COMMON_TYPES, 2)
    type_of = np.repeat(np.arange(COMMON_TYPES + 2), [*(count + random.integers(1, 10, COMMON_TYPES)), 1, 1])
    durations = np.array([2, 1, 1, 1, 1])[type_of] if timed else np.zeros_like(type_of)
    deadline = int(durations.sum()) // agents + 2 if timed else None
    jobs = [Job(f"job{index + 1}", "", duration, deadline) for index, duration in enumerate(durations.tolist())]
    return _instance(jobs, values[:, type_of])


def few_days(agents: int, count: int, seed: int) -> Instance:
    """Three types of day about `count` times each and one odd day. Nobody has time for all three jobs of a day."""
    random = np.random.default_rng([seed, agents])
    values = _values(random, agents, 3, 3 * COMMON_TYPES, 3).reshape(agents, -1, 3)
    type_of = np.repeat(np.arange(COMMON_TYPES + 1), [*(count + random.integers(1, 10, COMMON_TYPES)), 1])
    return _days_of_three([1] * len(type_of), values[:, type_of].reshape(agents, -1))


def _days_of_three(units: list[int], values: np.ndarray) -> Instance:
    """Each day has its own unit of time, and nobody has time for all three of its jobs."""
    jobs = [
        Job(f"day{day + 1} job{place + 1}", f"day{day + 1}", duration * unit, 3 * unit)
        for day, unit in enumerate(units)
        for place, duration in enumerate((2, 1, 1))
    ]
    return _instance(jobs, values)


def unequal_lengths(agents: int, days: int, seed: int) -> Instance:
    """No two days have the same lengths, but all have the same values and feasible schedules."""
    values = np.random.default_rng([seed, agents]).integers(1, 6, (agents, 3))
    return _days_of_three(list(range(1, days + 1)), np.tile(values, days))


def rated_days(agents: int, days: int, seed: int) -> Instance:
    """Every job is rated from 1 to 5 at random, so nearly every day is a type of its own."""
    return _days_of_three([1] * days, np.random.default_rng([seed, agents]).integers(1, 6, (agents, 3 * days)))


def linked_days(agents: int, days: int, seed: int) -> Instance:
    """An early and a late shift. Rest rules out an early after a late, which gives each night a global row."""
    values = np.random.default_rng([seed, agents]).integers(1, 6, (2, agents))
    lines = [",".join(["job,group,start,duration", *(f"agent{agent + 1}" for agent in range(agents))])]
    for day in (date(2027, 1, 4) + timedelta(number) for number in range(days)):
        for start, worth in zip(("06:00", "14:00"), values, strict=True):
            lines.append(",".join([f"{day} {start},{day},{day} {start},480", *map(str, worth)]))
    return mms.read("\n".join(lines).encode()).replace(rest=660)


def _job_tables(inputs: Inputs) -> Iterator[tuple[str, Instance, list[int] | None]]:
    """With their known shares, if they come from files."""
    folder = inputs.files and inputs.files / "bench" / "kinds"
    if folder and folder.exists():
        for name, shares in json.loads((folder / "shares.json").read_text()).items():
            yield name.removesuffix(".csv"), mms.read(folder / name), shares
        return
    for number, shape in enumerate(SHAPES, 1):
        for count in COUNTS:
            instance = few_job_types(*shape, count, inputs.seed)
            yield f"kinds{number}_{shape[0]}x{len(instance.jobs)}", instance, None


def _day_tables(inputs: Inputs) -> Iterator[tuple[str, Instance, None]]:
    for agents in (2, 3, 4):
        for count in DAY_COUNTS:
            instance = few_days(agents, count, inputs.seed)
            yield f"days_{agents}x{len(instance.jobs)}", instance, None


def _cells(instance: Instance, program: str, shares: list[int] | None) -> list[str]:
    """All that is proved must agree, with the known shares too."""
    cells, answers = [], set()
    for solver, backend in (("auto", None), (program, None), (program, "nfold")):
        began = time.perf_counter()
        try:
            result = mms.solve(instance, solver=solver, time_limit=LIMIT, efficient=False, backend=backend)
        except mms.UnsupportedError:
            cells.append("–")
            continue
        proved = result.status == "optimal" and result.shares_proved
        cells.append(f"{time.perf_counter() - began:.2f} s ({result.seconds:.3f})" if proved else "open")
        if proved:
            answers.add((result.value, *(share.value for share in result.shares)))
    if len(answers) > 1 or any(shares and list(answer[1:]) != shares for answer in answers):
        raise AssertionError(f"The answers differ: {answers}; known shares: {shares}")
    return cells


def _peak_megabytes(instance: Instance, backend: str | None) -> str:
    """What Python and NumPy allocate for `layered`, without the table itself or the MIP solver's own memory."""
    tracemalloc.start()
    try:
        mms.solve(instance, solver="layered", time_limit=TRACED_LIMIT, efficient=False, backend=backend)
        return f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB"
    except mms.UnsupportedError:
        return "–"
    finally:
        tracemalloc.stop()


def _many_groups(inputs: Inputs) -> Iterator[str]:
    yield header("Instance", "Group types", "auto", "layered", "layered, n-fold", "Peak memory", "Back end")
    for make, agents, sizes, backend in (
        (unequal_lengths, 3, (3_000, 15_000), "nfold"),
        (few_days, 3, (1_000, 5_000), "nfold"),
        (rated_days, 3, (600, 3_000), "nfold"),
        (linked_days, 2, (300, 1_500), None),
    ):
        for size in sizes:
            instance = make(agents, size, inputs.seed)
            name, types = f"{make.__name__}_{agents}x{len(instance.jobs)}", mms.regimes(instance).kinds["groups"]
            cells = _cells(instance, "layered", None)
            yield row(name, f"{types:,}", *cells, _peak_megabytes(instance, backend), backend or "MIP")


def kinds(inputs: Inputs) -> Iterator[str]:
    """The whole call and, in brackets, the solving alone, without verifying. A dash is a refusal."""
    for program, tables in (("deadline", _job_tables(inputs)), ("layered", _day_tables(inputs))):
        heading = header("Instance", "auto", program, f"{program}, n-fold")
        yield f"\n{heading}" if program == "layered" else heading
        for name, instance, shares in tables:
            yield row(name, *_cells(instance, program, shares))
    yield ""
    yield from _many_groups(inputs)
