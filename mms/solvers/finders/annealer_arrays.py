"""A problem in the layout of the compiled annealer."""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.problem import Choices, Floats, Problem
from mms.solvers.core.tuning.annealing import ANNEALING
from mms.solvers.kernels import annealer


def by_job(matrix: np.ndarray) -> np.ndarray:
    return np.array(matrix.T, order="C")


def arrays_for(problem: Problem, gain: Ints | None = None) -> annealer.Arrays:
    """With no prices, and with every allowed choice wanted."""
    rows, timetable = problem.rows, problem.rows.timetable
    row_block, timed = np.zeros(len(timetable.capacity) + 1, dtype=np.int64), timetable.timed
    row_block[timetable.first[timed]] = timetable.block[timed]
    choice_start, choices, movable = problem.choices.lists
    member_start, members = rows.short_members
    return annealer.Arrays(
        valuation=problem.valuation,
        values=by_job(problem.table),
        price=np.zeros(problem.table.shape[::-1]),
        gain=by_job(np.zeros_like(problem.table) if gain is None else gain),
        allowed=problem.choices.by_job,
        wanted=problem.choices.by_job,
        choice_start=choice_start,
        choices=choices,
        movable=movable,
        first=timetable.first,
        last=timetable.last,
        size=timetable.size,
        fixed=timetable.fixed,
        block=timetable.block,
        block_start=np.append(0, np.cumsum(np.bincount(timetable.block))),
        capacity=timetable.capacity,
        row_block=np.maximum.accumulate(row_block),
        other_runs=np.column_stack([rows.start[:-1] + timed, rows.start[1:]]),
        runs=rows.run_table,
        low=rows.low,
        high=rows.high,
        has_lows=rows.has_lows,
        member_start=member_start,
        members=members,
    )


def narrowed(arrays: annealer.Arrays, wanted: Choices) -> annealer.Arrays:
    choice_start, choices, movable = wanted.lists
    return arrays._replace(wanted=wanted.by_job, choice_start=choice_start, choices=choices, movable=movable)


def row_weights(problem: Problem, weight: float) -> Floats:
    """The matrix [agent, row], such that one average job too many costs `weight`."""
    rows, timetable = problem.rows, problem.rows.timetable
    sizes = np.maximum(rows.total_loads, 1) / np.maximum(rows.member_counts, 1) if rows.others else np.ones(len(rows))
    if len(timetable.capacity):
        sizes[: len(timetable.capacity)] = timetable.size[timetable.timed].mean()
    return np.tile(weight / sizes, (problem.agents, 1))


def empty_state(arrays: annealer.Arrays, settings: annealer.Settings, seed: int) -> annealer.State:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    jobs, bins = arrays.allowed.shape
    tally = zeros(annealer.TALLIES)
    tally[annealer.RANDOM] = seed
    return annealer.State(
        owner=zeros(jobs),
        best=zeros(jobs),
        items=zeros(bins, jobs),
        held=zeros(bins, len(arrays.block_start)),
        place=zeros(jobs),
        value=zeros(bins),
        load=zeros(*arrays.high.shape),
        need=settings.base.copy(),
        aim=zeros(bins),
        bin_weight=settings.bin_weight.copy(),
        row_weight=settings.row_weight * ANNEALING.first_row_weight,
        overload_cost=np.zeros(bins),
        overload=zeros(bins),
        moved=zeros(annealer.LONGEST_MOVE, 3),
        touched=zeros(bins),
        standing=np.zeros((4, bins)),
        tally=tally,
    )
