"""Looks for false proofs where enumeration cannot go: no allocation, however it was found, may beat a bound."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

import mms
from benchmarks.inputs import Inputs
from mms.model.instance import Instance, Ints
from mms.model.jobs import Job
from mms.model.objectives import MAXIMISED, OBJECTIVES, guaranteed
from mms.model.result import Result
from mms.model.verify import partition_value

INSTANCES = 500
# Of processor time: enough for CP-SAT to have its turns. The witnesses get less, since they need prove nothing.
SECONDS, WITNESS_SECONDS = 1.0, 0.1
ROUNDED_TO = 10_000


def mid_size(seed: int) -> Instance:
    """15 to 30 jobs whose values span up to five orders of magnitude, anywhere from 1 to the limit.

    The agents roughly agree, which makes for many near ties. Even seeds give the tables on which CP-SAT's presolve
    fails: many agents, few jobs to each, and values past a billion.
    """
    random = np.random.default_rng([seed, 30])
    agents, jobs, digits = int(random.integers(2, 10)), int(random.integers(15, 31)), random.uniform(2, 13.3)
    orders, chores = random.choice([1, 5, 5]), random.choice([0, 0, 0.3, 1])
    if seed % 2 == 0:
        agents, jobs, digits, orders, chores = agents // 2 + 6, jobs // 3 + 20, random.uniform(9, 12), 5, 0
    sizes = 10 ** random.uniform(max(0, digits - orders), digits, jobs)
    signs = np.where(random.random(jobs) < chores, -1, 1)
    disagreement = random.choice([0.05, 0.2, 0.3]) * random.uniform(-1, 1, (agents, jobs))
    values = np.rint(signs * sizes * (1 + disagreement)).astype(np.int64)
    durations = random.integers(1, 10, jobs).tolist()
    deadline = sum(durations) // agents + 9 if random.random() < 0.25 else None
    listed = tuple(Job(f"job{index}", "", duration, deadline) for index, duration in enumerate(durations))
    return Instance(tuple(f"agent{index}" for index in range(agents)), listed, values)


def beaten_claims(result: Result, owners: Ints) -> Iterator[str]:
    """The claims of a result that this feasible allocation, or it as a partition, shows to be false."""
    instance = result.instance
    for agent, share in enumerate(result.shares):
        if partition_value(instance, agent, owners) > share.range[1]:
            yield f"the share of {share.agent}"
    values = [instance.worth(agent, owners == agent) for agent in range(len(instance.agents))]
    value = guaranteed(instance, result.objective, values, [share.range for share in result.shares])
    sign = 1 if result.objective in MAXIMISED else -1
    assert result.value is not None and result.bound is not None
    if sign * value > sign * result.bound:
        yield "the objective"
    if sign * value >= sign * result.value and result.total_bound is not None and sum(values) > result.total_bound:
        yield "the total"
    gains = [new - agent.value for new, agent in zip(values, result.agents, strict=True)]
    if result.pareto_optimal and min(gains) >= 0 < max(gains):
        yield "Pareto optimality"
    other = replace(result, owners=owners)
    if result.evenest and sign * value >= sign * result.value and _sorted(other) > _sorted(result):
        yield "evenness"


def _sorted(result: Result) -> list[Fraction]:
    return sorted(standing for standing in result.standings if standing is not None)


def _solve(instance: Instance, objective: str, seconds: float, **options: Any) -> Result:
    """For so much processor time, so that a busy machine does not make the check weaker."""
    stop, until = threading.Event(), time.process_time() + seconds

    def watch() -> None:
        while time.process_time() < until and not stop.wait(0.02):
            pass
        stop.set()

    threading.Thread(target=watch, daemon=True).start()
    result = mms.solve(instance, objective, time_limit=None, stop=stop, **options)
    stop.set()
    return result


def false_claims(seed: int) -> tuple[list[str], Result]:
    """Witnesses come from rounded values, another seed and another objective. Their own claims are checked too."""
    instance, objective, other = mid_size(seed), OBJECTIVES[seed // 2 % 4], OBJECTIVES[(seed // 2 + 1 + seed % 3) % 4]
    ties = "even" if seed % 5 == 0 else "total"
    rounded = replace(instance, values=instance.values // (np.abs(instance.values).max() // ROUNDED_TO + 1))
    results = [
        _solve(instance, objective, SECONDS, ties=ties),
        _solve(instance, objective, WITNESS_SECONDS, seed=1, ties=ties),
        _solve(instance, other, WITNESS_SECONDS),
    ]
    found = [*results, _solve(rounded, objective, 2 * WITNESS_SECONDS, ties=ties)]
    witnesses = [owners for result in found for owners in (result.owners, *(share.owners for share in result.shares))]
    claims = {
        f"seed {seed}, {result.objective}: {claim}"
        for result in results
        for owners in witnesses
        if owners is not None and result.owners is not None
        for claim in beaten_claims(result, owners)
    }
    return sorted(claims), results[0]


def cross_check(inputs: Inputs) -> Iterator[str]:
    false = proved = 0
    for seed in range(inputs.seed * INSTANCES, (inputs.seed + 1) * INSTANCES):
        claims, result = false_claims(seed)
        false, proved = false + len(claims), proved + (result.status == "optimal")
        yield from claims
    yield f"{false} false claims in {INSTANCES} instances, of which {proved} were called optimal."
