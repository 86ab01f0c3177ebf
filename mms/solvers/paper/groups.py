"""Groups as the blocks of the `layered` program: which rows they share, and which groups are alike."""

from dataclasses import replace

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.problem import Problem, Types
from mms.solvers.core.rows import Rows, Rule, classes

SHARED = -1
MOST_STEPS = 2**27  # for listing the feasible bundles: a few tenths of a second
LOADS_AT_ONCE = 2**17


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


def with_runs(rows: Rows, runs: Rule) -> Rows:
    return replace(rows, runs=runs, start=np.searchsorted(runs.job, np.arange(rows.jobs + 1)))


def group_types(problem: Problem, gain: Ints | None = None) -> list[Ints]:
    """For each group type, the matrix [group, place] of its jobs. Jobs in the same place are interchangeable.

    Two groups are alike if their jobs match in all but the groups' own rows, and those rows allow the same bundles.
    So lengths and deadlines count only through what they rule out.
    """
    rows, group_of_row = problem.rows, row_groups(problem)
    shared = group_of_row == SHARED
    own, group_of_row = with_runs(rows, rows.runs.keeping(~shared)), group_of_row[~shared]
    in_shared_rows = [with_runs(rows, rows.runs.keeping(shared)).job_class] if shared.any() else []
    traits = classes(problem.table.T, problem.choices.patterns.of, *in_shared_rows, *([] if gain is None else [gain.T]))

    # Each group numbers its own rows from 0, so that copies of a group have the same entries.
    row_numbers, runs = _numbers_within(group_of_row), own.runs
    first = row_numbers[runs.first]
    entries = replace(own, runs=runs._replace(first=first, last=first + runs.last - runs.first)).job_class
    highs = classes(own.high.T) if own.bind else group_of_row

    order, lengths = np.lexsort((traits * problem.jobs + entries, problem.group)), np.bincount(problem.group)
    starts, types = np.cumsum(lengths) - lengths, []
    for length in np.unique(lengths):
        groups, their_rows = np.flatnonzero(lengths == length), lengths[group_of_row] == length
        jobs = order[starts[groups, None] + np.arange(length)]
        ends = np.full((len(groups), row_numbers[their_rows].max(initial=0) + 1), -1)
        ends[np.searchsorted(groups, group_of_row[their_rows]), row_numbers[their_rows]] = highs[their_rows]
        copies = Types.by(traits[jobs], entries[jobs], ends)
        types += _types_of_one_length(jobs, copies, traits, own, (ends >= 0).sum(axis=1))
    return sorted(types, key=lambda jobs: int(problem.group[jobs[0, 0]]))


def _numbers_within(owners: Ints) -> Ints:
    """For each thing, how many earlier ones have its owner."""
    order, numbers = np.argsort(owners, kind="stable"), np.empty_like(owners)
    numbers[order] = np.arange(len(owners)) - np.searchsorted(owners[order], owners[order])
    return numbers


def _types_of_one_length(jobs: Ints, copies: Types, traits: Ints, own: Rows, row_counts: Ints) -> list[Ints]:
    """Joins the sets of copies that have the same traits and feasible bundles, unless listing those takes too long."""
    examples, type_of = jobs[copies.example], np.arange(len(copies.example))
    by_traits = classes(traits[examples])
    rivals = np.flatnonzero(np.bincount(by_traits)[by_traits] > 1)
    length, rows = jobs.shape[1], int(row_counts[copies.example[rivals]].clip(1).sum())
    if len(rivals) and rows * (length + len(np.unique(own.agent_class))) * 2**length <= MOST_STEPS:
        # Jobs with equal traits have no order yet. The one that is in fewer feasible bundles goes first.
        places = np.tile(np.arange(length), (len(examples), 1))
        if not np.diff(traits[examples[rivals]]).all():
            counts = _bundles_with_each_job(_feasible_bundles(own, examples[rivals]))
            places[rivals] = np.lexsort((counts, traits[examples[rivals]]))
        jobs = np.take_along_axis(jobs, places[copies.of], axis=1)
        feasible = _feasible_bundles(own, jobs[copies.example[rivals]]).reshape(len(rivals), -1)
        type_of[rivals] = len(examples) + classes(by_traits[rivals], np.packbits(feasible, axis=1))
    order = np.argsort(type_of[copies.of], kind="stable")
    return np.split(jobs[order], np.flatnonzero(np.diff(type_of[copies.of[order]])) + 1)


def _feasible_bundles(own: Rows, groups: Ints) -> Flags:
    """As [group, class of agent, bundle], where bit p of a bundle stands for place p."""
    count, length = groups.shape
    agents = np.unique(own.agent_class, return_index=True)[1]
    position, row, size = own.cells(groups.ravel())
    lines, line = np.unique(position // length * len(own) + row, return_inverse=True)  # a group's rows are neighbours
    group, row = np.divmod(lines, max(len(own), 1))
    usage = np.zeros((len(lines), length), dtype=np.int64)
    usage[line, position % length] = size
    with_rows, first_lines = np.unique(group, return_index=True)
    feasible = np.ones((count, len(agents), 1 << length), dtype=bool)
    step = max(1, LOADS_AT_ONCE // max(len(lines), length))
    for first in range(0, 1 << length, step):
        bundles = np.arange(first, min(first + step, 1 << length))
        loads = usage @ (bundles >> np.arange(length)[:, None] & 1)
        for number, agent in enumerate(agents):
            fits = loads <= own.high[agent, row, None]
            feasible[with_rows, number, first : first + step] = np.logical_and.reduceat(fits, first_lines)
    return feasible


def _bundles_with_each_job(feasible: Flags) -> Ints:
    """The matrix [group, place]."""
    length = feasible.shape[2].bit_length() - 1
    halves = (feasible.reshape(len(feasible), -1, 2, 1 << place)[:, :, 1] for place in range(length))
    return np.column_stack([half.sum(axis=(1, 2)) for half in halves])
