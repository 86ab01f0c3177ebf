"""Groups as the blocks of the `layered` program: which rows they share, and which groups are alike."""

from dataclasses import replace

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.problem import Problem
from mms.solvers.core.rows import classes

SHARED = -1


def row_groups(problem: Problem) -> Ints:
    """By row, the group that keeps it by itself, or SHARED. A lower end is always left to the whole program."""
    rows, runs = problem.rows, problem.rows.runs

    def over_its_jobs(numbers: Ints) -> Ints:
        return runs._replace(size=numbers[runs.job]).loads(np.zeros_like(numbers), 1)[0]

    # The mean of the squares is the square of the mean only when all are equal.
    count, total, squares = rows.member_counts, over_its_jobs(problem.group), over_its_jobs(problem.group**2)
    mean = total // np.maximum(count, 1)
    alone: Flags = (total == mean * count) & (squares == mean**2 * count) & (count > 0) & ~rows.low.any(axis=0)
    return np.where(alone, mean, SHARED)


def group_types(problem: Problem, gain: Ints | None = None) -> list[Ints]:
    """For each group type, the matrix [group, place] of its jobs. Jobs in the same place are interchangeable.

    Two groups are alike if their jobs match in all but which group's own rows they are in, and those rows match too.
    """
    own_rows, row_numbers = _own_rows(problem)
    rows, runs = problem.rows, problem.rows.runs
    # A run that lies within a group's own rows is renumbered from that group's first, past all true row numbers.
    shared_before = np.append(0, np.cumsum(row_numbers == SHARED))
    own = shared_before[runs.first] == shared_before[runs.last]
    shift = np.where(own, len(rows) + row_numbers[runs.first] - runs.first, 0)
    entries = replace(rows, runs=runs._replace(first=runs.first + shift, last=runs.last + shift)).job_class
    traits = classes(problem.table.T, problem.choices.patterns.of, entries, *([] if gain is None else [gain.T]))

    order = np.lexsort((traits, problem.group))
    ends, in_order = np.cumsum(np.bincount(problem.group)).tolist(), traits[order].tolist()
    alike: dict[tuple[tuple[int, ...], ...], list[int]] = {}
    for group, (first, last) in enumerate(zip([0, *ends], ends, strict=False)):
        alike.setdefault((tuple(in_order[first:last]), tuple(own_rows[group])), []).append(first)
    return [order[np.add.outer(firsts, np.arange(len(jobs)))] for (jobs, _), firsts in alike.items()]


def _own_rows(problem: Problem) -> tuple[list[list[int]], Ints]:
    """By group, a number for the ends of each of its own rows. And by row, its place in that list, or SHARED."""
    own: list[list[int]] = [[] for _ in range(int(problem.group.max()) + 1)]
    numbers = np.full(len(problem.rows), SHARED)
    if problem.rows.bind:
        ends = classes(problem.rows.high.T).tolist()
        for row, group in enumerate(row_groups(problem).tolist()):
            if group != SHARED:
                numbers[row] = len(own[group])
                own[group].append(ends[row])
    return own, numbers
