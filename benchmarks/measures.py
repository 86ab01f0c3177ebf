"""The solvers' measurements. Each yields the lines of a Markdown table."""

import json
import multiprocessing
import resource
import statistics
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import chain

import mms
from benchmarks import baseline
from benchmarks.families import FAMILIES, generate
from benchmarks.inputs import FIXED, STANDARD, Inputs, gap, header, row
from mms.model.instance import Instance, Ints
from mms.model.jobs import Job
from mms.model.objectives import ratio
from mms.paper.regimes import QUICK
from mms.solvers.runs.targets import fair_targets

LIMIT = 10
QUALITY_LIMIT = 5
SOLVER_SIZES = (
    "goods_3x9", "chores_6x10", "chores_200x10", "goods_3x12", "mixed_4x14", "days_3x15", "goods_5x18", "goods_5x20",
    "chores_8x20", "mixed_5x20", "goods_6x24", "days_2x40", "days_3x30", "days_3x60", "days_4x180", "classes_5x500",
)  # fmt: skip
HARD = ("goods_15x45", "goods_20x60", "goods_30x100", "mixed_6x24", "mixed_8x40", "chores_200x10000")


def shares(inputs: Inputs) -> Iterator[str]:
    """All shares, against the baseline's time for one. An open run counts as the limit."""
    yield header("Instance", "Proved", "Per share", *baseline.BACKENDS, "Times faster")
    factors = {}
    for name, instance in chain(inputs.synthetic(), inputs.real()):
        began = time.perf_counter()
        found = mms.shares(instance, LIMIT)
        each = (time.perf_counter() - began) / len(found)
        runs = [baseline.share(instance, backend, LIMIT) for backend in baseline.BACKENDS]
        factors[name] = min(min(run.seconds, LIMIT) if run.proved else LIMIT for run in runs) / each
        proved = f"{sum(share.proved for share in found)} of {len(found)}"
        yield row(
            name,
            proved,
            f"{each * 1000:.1f} ms",
            *(f"{run.seconds:.2f} s" if run.proved else "open" for run in runs),
            f"{factors[name]:,.0f}",
        )
    mean = statistics.geometric_mean(factors[name] for name in STANDARD)
    yield f"\nGeometric mean over the first {len(STANDARD)}: {mean:,.0f} times."


def makespan(inputs: Inputs) -> Iterator[str]:
    """With each time as a chore for all, the share is minus the best makespan."""
    for path in (*inputs.data("makespan.json"), *inputs.data("few_to_a_bundle.json")):
        cases, proved, wrong, slowest = json.loads(path.read_text()), 0, 0, 0.0
        for case in cases.values() if isinstance(cases, dict) else cases:
            agents, times = [f"machine{index}" for index in range(case["machines"])], case["times"]
            instance = Instance.build(
                agents, [Job(f"job{index}") for index in range(len(times))], [[-time for time in times]] * len(agents)
            )
            began = time.perf_counter()
            low, high = mms.shares(instance, 2)[0].range
            slowest = max(slowest, time.perf_counter() - began)
            best = case.get("optimal_makespan") or case["optimum"]
            proved, wrong = proved + (low == high), wrong + (not low <= -best <= high)
        yield f"{path.stem}: {proved} of {len(cases)} proved in 2 s each, {wrong} wrong; slowest {slowest:.2f} s.\n"


def verdict_seconds(instance: Instance) -> float:
    """Until the first verified result that proves everyone gets their share; infinite if none comes."""
    stop, began, times = threading.Event(), time.perf_counter(), []

    def note(result: mms.Result) -> None:
        if result.everyone_gets_share:
            times.append(time.perf_counter() - began)
            stop.set()

    note(mms.solve(instance, time_limit=LIMIT, progress=note, stop=stop))
    return min(times, default=float("inf"))


def verdict(inputs: Inputs) -> Iterator[str]:
    yield header("Instance", "To the verdict", "Verdict with a limit of 0.5 s")
    for name, instance in chain(inputs.synthetic(), inputs.real()):
        yield row(
            name,
            f"{verdict_seconds(instance) * 1000:.0f} ms",
            "yes" if mms.solve(instance, time_limit=0.5).everyone_gets_share else "no",
        )


def _values(instance: Instance, owners: Ints) -> list[Fraction]:
    return [instance.worth(agent, owners == agent) for agent in range(len(instance.agents))]


def beside(ours: Fraction, theirs: list[Fraction], places: int) -> tuple[str, str]:
    lead = f"{float(max(theirs)):,.{places}f}" if theirs else "none found"
    if theirs and max(theirs) > ours:
        lead += " (better)"
    return f"{float(ours):,.{places}f}", lead


def alpha_beside_baseline(fairest: mms.Result) -> tuple[list[str], list[Fraction]]:
    """Our α, the better baseline's with the shares handed to it, and our gap; then the baselines' levels."""
    instance, alpha, found = fairest.instance, fairest.value, [share.range[1] for share in fairest.shares]
    assert isinstance(alpha, Fraction)
    if len({share > 0 for share in found}) > 1:
        return [f"{float(alpha):.4f}", "not linear", gap(alpha, fairest.bound)], []
    runs = (baseline.alpha(instance, found, backend, LIMIT).owners for backend in baseline.BACKENDS)
    alphas = [Fraction(min(map(ratio, _values(instance, owners), found))) for owners in runs if owners is not None]
    return [*beside(alpha, alphas, 4), gap(alpha, fairest.bound)], alphas


def quality(inputs: Inputs) -> Iterator[str]:
    """Ours in 5 s, shares included, against the better baseline in 10 s."""
    yield header("Instance", "α", "Baseline", "Gap", "Gap of the total at that α")
    overrun = 0.0
    for name, instance in chain(((name, inputs.instance(name)) for name in STANDARD), inputs.real()):
        began = time.perf_counter()
        fairest = mms.solve(instance, time_limit=QUALITY_LIMIT)
        overrun = max(overrun, time.perf_counter() - began - QUALITY_LIMIT)
        yield row(name, *alpha_beside_baseline(fairest)[0], gap(fairest.total, fairest.total_bound))
    yield f"\nThe longest overrun of the limit was {overrun:.2f} s."


def fixed(inputs: Inputs) -> Iterator[str]:
    """As `quality`, with baselines for the totals too: full timetables are where a MIP solver does best."""
    yield header(
        "Instance", "α", "Baseline", "Gap", "Total at that α", "Baseline", "Gap", "Total at α = 1", "Baseline", "Gap"
    )
    for name in FIXED:
        instance = inputs.instance(name)
        fairest, richest = (
            mms.solve(instance, goal, time_limit=QUALITY_LIMIT) for goal in ("multiplicative", "additive")
        )
        cells, alphas = alpha_beside_baseline(fairest)
        ranges = [share.range for share in fairest.shares]
        for result, level in ((fairest, fairest.value or 0), (richest, 1)):
            # A tie-break can only be compared where the baseline reaches the level at all.
            comparable = level <= max([Fraction(1), *alphas])
            targets = [target or Fraction(0) for target in fair_targets(instance, ranges, "multiplicative", level)]
            runs = (
                baseline.total(instance, targets, backend, LIMIT).owners for backend in baseline.BACKENDS if comparable
            )
            totals = [sum(_values(instance, owners), Fraction(0)) for owners in runs if owners is not None]
            ours, theirs = beside(result.total or Fraction(0), totals, 0)
            cells += [ours, theirs if comparable else "–", gap(result.total, result.total_bound)]
        yield row(name, *cells)


def _peak_megabytes(inputs: Inputs, name: str) -> int:
    mms.solve(inputs.instance(name), time_limit=LIMIT)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def growth(inputs: Inputs) -> Iterator[str]:
    """The median of three seeds."""
    sizes = 150, 1500, 15000
    yield header("Family, 10 agents", *(f"{size:,} jobs" for size in sizes), "Largest factor")
    for family in FAMILIES:
        times = [
            statistics.median(verdict_seconds(generate(f"{family}_10x{size}", inputs.seed + draw)) for draw in range(3))
            for size in sizes
        ]
        yield row(
            family,
            *(f"{seconds * 1000:.0f} ms" for seconds in times),
            f"{max(times[1] / times[0], times[2] / times[1]):.1f}",
        )
    # A child of a small server process, because a child inherits its parent's peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        peak = pool.submit(_peak_megabytes, inputs, "classes_50x5000").result()
    yield f"\nA whole process solving classes_50x5000 peaks at {peak} MB."


def solvers(inputs: Inputs) -> Iterator[str]:
    """Time to prove shares, α and the tie-break. A star marks what the Parameters page calls quick."""
    names = "auto", "dp", "matching", "layered", "deadline"
    yield header("Instance", *names)
    overrun = 0.0
    for name in SOLVER_SIZES:
        instance, cells = generate(name, inputs.seed), []
        quick = {regime.solvers[0] for regime in mms.regimes(instance).regimes if regime.verdict == QUICK}
        for solver in names:
            try:
                result = mms.solve(instance, solver=solver, time_limit=LIMIT)
            except mms.UnsupportedError:
                cells.append("–")
                continue
            overrun = max(overrun, result.seconds - LIMIT)
            done = result.status == "optimal" and result.shares_proved and result.pareto_optimal
            cells.append((f"{result.seconds:.2f} s" if done else "open") + (" ★" if solver in quick else ""))
        yield row(name, *cells)
    yield f"\nThe longest overrun of the limit was {overrun:.2f} s."


def hard(inputs: Inputs) -> Iterator[str]:
    """Families of instances on which shares can stay open."""
    yield header("Instance", "Shares proved in 10 s", "Widest range", "To the verdict")
    for name in HARD:
        instance = generate(name, inputs.seed)
        ranges = [share.range for share in mms.shares(instance, LIMIT)]
        widest = max((high - low) / abs(high) for low, high in ranges)
        yield row(
            name,
            f"{sum(low == high for low, high in ranges)} of {len(ranges)}",
            f"{float(widest):.1%}",
            f"{verdict_seconds(instance):.2f} s",
        )
