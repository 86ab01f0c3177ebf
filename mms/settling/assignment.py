"""The largest total where people must have at least or at most so many things, as with rooms."""

from typing import NamedTuple

import numpy as np

from mms.model.instance import NOBODY, Flags, Instance, Ints
from mms.settling.envy_graph import heaviest_paths
from mms.solvers.core.problem import Problem

LARGEST_SCALED_COST = 2**60  # the flow multiplies each cost by its number of nodes


class Counts(NamedTuple):
    """Of things, by person, with their past work."""

    fewest: Ints
    most: Ints


def best_within_counts(instance: Instance, problem: Problem, near: Ints) -> Ints | None:
    """Proved best for the counts and who may have what alone, with nothing left out. None where it cannot say.

    `near` is best without the counts, and was refused. If it keeps them, a flow would only find it again.
    """
    values, allowed, counts = instance.values, problem.allowed[:-1], _counts(instance, problem)
    held = np.bincount(near, minlength=problem.agents)
    if ((counts.fewest <= held) & (held <= counts.most)).all():
        return None
    if (counts.fewest > counts.most).any():  # a flow takes no negative capacity
        return None
    from mms.solvers.engines.flow import cheapest_owners  # slow to import

    owners = cheapest_owners(_costs(values, near), allowed, *counts)
    return owners if owners is not None and _cannot_gain(values, allowed, counts, owners) else None


def _costs(values: Ints, near: Ints) -> Ints:
    """What is lost against the highest bid and then, if the numbers leave room, each move away from `near`."""
    losses, things = values.max(axis=0) - values, len(near)
    if int(losses.max()) * sum(values.shape) ** 2 > LARGEST_SCALED_COST:
        return np.asarray(losses)
    return np.asarray(losses * (things + 1) + (np.arange(len(values))[:, None] != near))


def _counts(instance: Instance, problem: Problem) -> Counts:
    """Past work is in no row. If a new thing is in none either, no row counts all things."""
    rows, done_by = problem.rows, instance.columns.done_by
    is_new = done_by == NOBODY
    past = np.bincount(done_by[~is_new], minlength=problem.agents)
    fewest, most = rows.job_range if rows.entry_counts[is_new].all() else (0, is_new.sum())
    return Counts(past + fewest, past + most)


def _cannot_gain(values: Ints, allowed: Flags, counts: Counts, owners: Ints) -> bool:
    """Checked here, so that the proof does not rest on an outside solver.

    As in any flow of least cost, a better one exists only if a cycle of handovers gains. One more node stands for
    slack: whoever is below their most may take without giving, and whoever is above their fewest may only give.
    """
    people, things = values.shape
    barred = -2 * int(np.abs(values).max(axis=0).sum()) - 1  # no cycle with such an edge gains
    gains = np.where(allowed, values - values[owners, np.arange(things)], barred)
    edges = np.zeros((people + 1, people + 1), dtype=np.int64)  # by taker and giver
    for giver in range(people):
        edges[:people, giver] = gains[:, owners == giver].max(axis=1, initial=barred)
    held = np.bincount(owners, minlength=people)
    edges[people, :people] = np.where(held < counts.most, 0, barred)
    edges[:people, people] = np.where(held > counts.fewest, 0, barred)
    np.fill_diagonal(edges, 0)
    return not heaviest_paths(edges).cycle
