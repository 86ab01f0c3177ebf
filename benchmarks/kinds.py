"""Many jobs of few types: the time to prove all shares and α, at two sizes a hundred times apart."""

import json
import time
from collections.abc import Iterator

import numpy as np

import mms
from benchmarks.inputs import Inputs, header, row
from mms.model.instance import Instance
from mms.model.jobs import Job

LIMIT = 10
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
    jobs = [
        Job(f"day{day + 1} job{place + 1}", f"day{day + 1}", duration, 3)
        for day in range(len(type_of))
        for place, duration in enumerate((2, 1, 1))
    ]
    return _instance(jobs, values[:, type_of].reshape(agents, -1))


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


def kinds(inputs: Inputs) -> Iterator[str]:
    """The whole call and, in brackets, the solving alone, without verifying. A dash is a refusal."""
    for program, tables in (("deadline", _job_tables(inputs)), ("layered", _day_tables(inputs))):
        heading = header("Instance", "auto", program, f"{program}, n-fold")
        yield f"\n{heading}" if program == "layered" else heading
        for name, instance, shares in tables:
            yield row(name, *_cells(instance, program, shares))
