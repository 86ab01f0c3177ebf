"""Tables that we did not generate: wards, reviewers' bids and unrelated machines. Also even ties at scale."""

import json
import statistics
import threading
import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

import mms
from benchmarks import baseline
from benchmarks.inputs import Inputs, gap, header, row, with_settings
from mms.model.instance import Instance, Ints
from mms.model.numbers import Level
from mms.model.objectives import guaranteed
from mms.model.times import DAY

LIMIT = 10
FIRST_ROSTER_LIMIT = 60
BIDS_LIMIT = 3
EVEN_LIMIT = 5
LONGER = 10


def _teams(inputs: Inputs, pattern: str) -> Iterator[tuple[str, Instance]]:
    for path in inputs.data(f"teams/{pattern}"):
        yield path.stem, with_settings(path)


def first_roster(instance: Instance) -> float:
    """Seconds to the first verified result under the dashboard's default."""
    stop, began, times = threading.Event(), time.perf_counter(), []

    def note(_: mms.Result) -> None:
        times.append(time.perf_counter() - began)
        stop.set()

    mms.solve(instance, "additive", time_limit=FIRST_ROSTER_LIMIT, ties="even", progress=note, stop=stop)
    return min(times, default=float("inf"))


def _equal_amounts(instance: Instance, owners: Ints | None) -> Level | None:
    if owners is None:
        return None
    values = [instance.worth(agent, owners == agent) for agent in range(len(instance.agents))]
    return guaranteed(instance, "egalitarian", values, [])


def best_baseline(instance: Instance) -> Level | None:
    runs = (baseline.equal_amounts(instance, backend, LIMIT) for backend in baseline.BACKENDS)
    return max((level for run in runs if (level := _equal_amounts(instance, run.owners)) is not None), default=None)


def figure(level: Level | None) -> str:
    return "none found" if level is None else f"{float(level):.3f}"


def wards(inputs: Inputs) -> Iterator[str]:
    """The first roster, equal amounts, and what the dashboard's default proves for the worst-off."""
    yield header(
        "Ward", "Places", "First roster", "CP-SAT's", "Equal amounts", "Baseline", "Gap", "Least part of a share"
    )
    factors = []
    for name, instance in _teams(inputs, "n*.csv"):
        equal = mms.solve(instance, "egalitarian", time_limit=LIMIT)
        if equal.owners is None:
            yield row(name, len(instance.jobs), f"{equal.status} in {equal.seconds:.2f} s", *[""] * 5)
            continue
        ours, theirs = first_roster(instance), baseline.any_schedule(instance, "CP-SAT", FIRST_ROSTER_LIMIT).seconds
        factors.append(theirs / ours)
        default = mms.solve(instance, "additive", time_limit=LIMIT, ties="even")
        yield row(
            name,
            f"{len(instance.jobs):,}",
            f"{ours:.2f} s",
            f"{theirs:.1f} s",
            figure(equal.value),
            figure(best_baseline(instance)),
            gap(equal.value, equal.bound),
            f"{float(min(agent.ratio or 0 for agent in default.agents)):.1%}",
        )
    if factors:
        yield f"\nThe first roster comes {statistics.geometric_mean(factors):.0f} times sooner, in the geometric mean."
    for name, instance in _teams(inputs, "n030w4.csv"):
        short, long = (_time_and_memory(_repeated(instance, times)) for times in (1, LONGER))
        seconds, memory = (more / less for more, less in zip(long, short, strict=True))
        yield f"{LONGER} times the days cost {name} {seconds:.1f} times the time and {memory:.1f} times the memory."


def _repeated(ward: Instance, times: int) -> Instance:
    """The same weeks again and again, with the limits over the whole table grown to match."""
    span = (int(np.ptp(ward.columns.day)) // 7 + 1) * 7 * DAY
    jobs = [
        replace(
            job,
            name=f"{job.name} ({turn})",
            start=(job.start or 0) + turn * span,
            place_of=job.place_of and f"{job.place_of} ({turn})",
        )
        for turn in range(times)
        for job in ward.jobs
    ]
    limits = [limit if limit.per else replace(limit, at_most=(limit.at_most or 0) * times) for limit in ward.limits]
    return replace(ward, jobs=tuple(jobs), values=np.tile(ward.values, times), limits=tuple(limits))


def _time_and_memory(instance: Instance) -> tuple[float, int]:
    seconds = statistics.median(first_roster(instance) for _ in range(3))
    tracemalloc.start()
    first_roster(instance)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def bids(inputs: Inputs) -> Iterator[str]:
    yield header("Table", "Objective", "Seconds", "Value", "Gap", "Total", "Gap")
    tables = list(_teams(inputs, "conference.csv"))
    tables += [(path.stem, mms.read(path).replace(max_jobs=6, budget=0)) for path in inputs.data("../faults/spare_*")]
    for name, instance in tables:
        for objective in ("multiplicative", "additive"):
            result = mms.solve(instance, objective, time_limit=BIDS_LIMIT)
            fairness = (
                figure(result.value),
                "proved" if result.status == "optimal" else gap(result.value, result.bound),
            )
            yield row(
                name,
                objective,
                f"{result.seconds:.2f}",
                *fairness,
                result.total,
                gap(result.total, result.total_bound),
            )


def machines(inputs: Inputs) -> Iterator[str]:
    """With times as chores, equal amounts is the makespan on unrelated machines."""
    for path in inputs.data("unrelated/best_known.json"):
        gaps: dict[str, list[Fraction]] = {"Ours": [], "Baseline": []}
        yield header("Instance", "Best known", "Ours", "Our bound", "Baseline")
        for name, best in json.loads(path.read_text()).items():
            instance = mms.read(path.parent / name)
            result, theirs = mms.solve(instance, "egalitarian", time_limit=LIMIT), best_baseline(instance)
            makespans = [None if level is None else -level for level in (result.value, result.bound, theirs)]
            for side, makespan in zip(gaps, makespans[::2], strict=True):
                gaps[side] += [] if makespan is None else [Fraction(makespan) / best - 1]
            yield row(name, best, *makespans)
        for side, found in gaps.items():
            reached = sum(excess <= 0 for excess in found)
            mean = float(statistics.mean(found))
            yield f"\n{side}: the best known on {reached} of {len(found)}, with a mean gap of {mean:.2%}."


def even(inputs: Inputs) -> Iterator[str]:
    """One agent is stuck far below the others, who must not be left to the largest total."""
    instance = inputs.instance("goods_20x1000")
    capped = instance.replace(limits=[{"agents": instance.agents[:1], "at_most": 5}])
    kept_out = tuple(replace(job, excluded=frozenset(instance.agents[:1])) for job in instance.jobs[5:])
    excluded = replace(instance, jobs=(*instance.jobs[:5], *kept_out))
    yield header("One of 20 is held to five of 1,000 goods by", "Ties", "The others' standings", "Their ratios")
    for rule, table in (("a limit", capped), ("exclusions", excluded)):
        for ties in ("total", "even"):
            result = mms.solve(table, "additive", time_limit=EVEN_LIMIT, ties=ties)
            columns = result.standings[1:], [agent.ratio for agent in result.agents[1:]]
            percents = ([float(part or 0) for part in column] for column in columns)
            yield row(rule, ties, *(f"{min(column):.1%} to {max(column):.1%}" for column in percents))
