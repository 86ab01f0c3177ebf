"""How big each of the paper's algorithms gets on a problem, and how big they may get. All quick to compute."""

import math
from typing import NamedTuple

import numpy as np

from mms.solvers.core.problem import Problem
from mms.solvers.paper.groups import SHARED, group_types, row_groups, with_runs

NFOLD = "nfold"  # the back end that is our own
MOST_DP_JOBS = 24
MOST_MATCHING_JOBS = 16
MOST_PARTITIONS = 750_000
MOST_SCHEDULES = 150_000
MOST_COLUMNS = 70_000
MOST_ENTRIES = 600_000
# Past these, the n-fold algorithm's own estimate would take long to make.
MOST_BLOCKS = 1_000
MOST_BLOCK_ENTRIES = 200_000
# Within all three, the n-fold algorithm's relaxation keeps its table small, whatever the worst case is.
FEW_ROWS, SMALL_VALUE, FEW_BLOCKS = 3, 10, 6_000


def rough(count: int) -> str:
    """A count that may have thousands of digits."""
    return f"{count:,}" if count < 10**10 else f"about 10^{math.floor(math.log10(count))}"


def table_cells(problem: Problem) -> int:
    return problem.usable_bins << problem.jobs


def partition_count(problem: Problem) -> int:
    """Splits into at most m bundles and the rejected jobs. For many jobs, an estimate."""
    if problem.jobs > 4 * MOST_MATCHING_JOBS:
        bundles = min(problem.agents, problem.jobs // 4)
        return int(bundles**problem.jobs // math.factorial(bundles))
    ways = [1] + [0] * min(problem.agents, problem.jobs)
    for optional in problem.allowed[-1].tolist():
        ways = [(used + optional) * count + (ways[used - 1] if used else 0) for used, count in enumerate(ways)]
    return sum(ways)


class Shape(NamedTuple):
    """The size of an n-fold program. Each block adds a row of its own to the global ones."""

    blocks: int
    global_rows: int
    columns: int
    entries: int


def layered_shape(problem: Problem) -> Shape:
    """Columns are counted as the assignments to try, before any is found infeasible or dominated.

    A block has entries only in the global rows that its jobs touch.
    """
    agents, bins, shared = problem.agents, problem.usable_bins, row_groups(problem) == SHARED
    shared_rows = with_runs(problem.rows, problem.rows.runs.keeping(shared))
    examples = problem.group[[jobs[0, 0] for jobs in group_types(problem)]]
    lengths, optional, touched = (
        np.bincount(problem.group, by_job)[examples].astype(np.int64).tolist()
        for by_job in (None, problem.allowed[-1], shared_rows.entry_counts)
    )
    columns = entries = 0
    for length, extra, rows in zip(lengths, optional, touched, strict=True):
        schedules = agents ** (length - extra) * (agents + 1) ** extra
        columns += schedules
        entries += schedules * (bins + agents * min(rows, len(shared_rows)))
    return Shape(len(examples), bins + agents * len(shared_rows), columns, entries)


def deadline_shape(problem: Problem) -> Shape:
    agents, rows, examples = problem.agents, problem.rows, problem.job_types.example
    columns = problem.usable_bins * len(examples)
    entries = 2 * columns + agents * int(rows.entry_counts[examples].sum())
    entries += len(problem.conditions.terms.bin)
    return Shape(len(examples), problem.usable_bins + agents * len(rows) + len(problem.conditions), columns, entries)


def narrows_well(problem: Problem, shape: Shape) -> bool:
    """Whether the n-fold algorithm needs no estimate. This is measured (docs/benchmarks.md), and no guarantee."""
    largest = np.abs(problem.table[problem.valuation[: problem.usable_bins]]).max()
    only_values = shape.global_rows == problem.usable_bins
    return bool(only_values and shape.global_rows <= FEW_ROWS and largest <= SMALL_VALUE and shape.blocks <= FEW_BLOCKS)


def conditions_refusal(problem: Problem, reason: str) -> str | None:
    """For an algorithm that keeps only rows."""
    if problem.links_agents:
        return "it checks each person's jobs by themselves, so it cannot keep a rule about pairs or several reserves"
    if problem.conditions.bind:
        return f"{reason}, so it cannot keep patterns, limits on weekends or jobs that go together"
    return None


def dp_refusal(problem: Problem) -> str | None:
    if reason := conditions_refusal(problem, "it drops a bundle once a part of it breaks a rule"):
        return reason
    if problem.jobs > MOST_DP_JOBS:
        return (
            f"its table doubles with every job, and {problem.jobs:,} jobs are more than the {MOST_DP_JOBS} "
            "that it can take"
        )
    return None


def matching_refusal(problem: Problem) -> str | None:
    if problem.links_agents:
        return conditions_refusal(problem, "")
    if (count := partition_count(problem)) > MOST_PARTITIONS:
        return f"it would list {rough(count)} ways to split the jobs, and it can take {rough(MOST_PARTITIONS)}"
    if problem.jobs > MOST_MATCHING_JOBS:
        return (
            f"it tabulates every set of jobs, and {problem.jobs:,} jobs are more than the "
            f"{MOST_MATCHING_JOBS} that it can take"
        )
    return None


def layered_refusal(problem: Problem) -> str | None:
    if reason := conditions_refusal(problem, "it joins the groups' schedules only by sums"):
        return reason
    shape = layered_shape(problem)
    if shape.columns > MOST_SCHEDULES:
        largest = int(np.bincount(problem.group).max())
        return (
            f"with up to {largest:,} jobs in a group it would list {rough(shape.columns)} schedules, "
            f"and it can take {rough(MOST_SCHEDULES)}"
        )
    if shape.entries > 4 * MOST_ENTRIES:
        return f"its program would have {rough(shape.entries)} entries, and it can take {rough(4 * MOST_ENTRIES)}"
    return None


def deadline_refusal(problem: Problem) -> str | None:
    shape = deadline_shape(problem)
    if shape.columns > MOST_COLUMNS:
        return f"its program would have {shape.columns:,} variables, and it can take {MOST_COLUMNS:,}"
    if shape.entries > MOST_ENTRIES:
        return f"its program would have {shape.entries:,} entries, and it can take {MOST_ENTRIES:,}"
    return None
