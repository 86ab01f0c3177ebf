"""How people divide jobs without a solver. The habits keep every rule and pin, and may get stuck."""

import numpy as np

from mms.comparing.habits.board import Board
from mms.comparing.habits.rotation import rotation
from mms.model.instance import Instance, Ints


def round_robin(instance: Instance) -> Ints | None:
    """With dates, a rotation. Without, agents take turns to pick a job."""
    return rotation(instance) if instance.has_dates else _picking(instance)


def _picking(instance: Instance) -> Ints | None:
    """Each picks their favourite job among those that still fit, first to reach their minimums."""
    board = Board(instance)
    favourites = np.argsort(-instance.values, axis=1, kind="stable").tolist()
    has_minimums = any(limit.at_least for limit in instance.limits)
    for only_needed in (True, False) if has_minimums else (False,):
        wishes = {agent: iter(favourites[agent]) for agent in instance.regulars}
        while wishes:
            wishes = {
                agent: jobs
                for agent, jobs in wishes.items()
                if any((not only_needed or board.needs(agent, job)) and board.take(agent, job) for job in jobs)
            }
    return board.finish()


def least_loaded(instance: Instance) -> Ints | None:
    """Jobs in time order, each to whoever has least work so far. Without durations, size is value.

    At the same time, the job that fewest can do comes first, then the longest. Anyone short of a minimum goes first.
    """
    board, columns = Board(instance), instance.columns
    sizes = columns.duration if columns.duration.any() else np.abs(instance.values).mean(axis=0)
    loads = np.array([sizes[board.owners == agent].sum() for agent in range(len(instance.agents))], dtype=float)
    hours = np.array([float(entitlement) for entitlement in instance.entitlements.values()])
    times = np.where(columns.fixed, columns.start, columns.deadline)
    for job in np.lexsort((-sizes, instance.available.sum(axis=0), times, columns.timeline, columns.day)).tolist():
        queue = np.argsort(loads / hours, kind="stable")
        if (agent := board.offer(queue[board.allowed[queue, job]].tolist(), job)) is not None:
            loads[agent] += sizes[job]
    return board.finish()
