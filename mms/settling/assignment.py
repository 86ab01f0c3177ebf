"""The largest total where people may have only so many things, as with rooms. That is an assignment problem."""

import numpy as np

from mms.model.instance import Flags, Instance, Ints
from mms.model.limits import Measure, measure_of
from mms.settling.envy_graph import heaviest_paths
from mms.solvers.core.problem import Floats

MOST_CELLS = 4_000_000


def best_within_caps(instance: Instance, allowed: Flags) -> Ints | None:
    """Proved best for the caps and `allowed[person, thing]` alone, with nothing left out. None where it cannot say."""
    caps, things = _caps(instance), len(instance.jobs)
    if not things <= caps.sum() <= MOST_CELLS // things:
        return None
    places = np.repeat(np.arange(len(caps)), caps)
    if (chosen := best_assignment(np.where(allowed, instance.values, -np.inf)[places].T)) is None:
        return None
    owners = places[chosen]
    return owners if _cannot_gain(instance.values, allowed, caps, owners) else None


def best_assignment(gains: Floats) -> Ints | None:
    """A different column for each row. None if there is none with finite gains."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    try:
        return np.asarray(linear_sum_assignment(gains, maximize=True)[1])
    except ValueError:
        return None


def _caps(instance: Instance) -> Ints:
    """`max_jobs` leaves past work out, and a limit counts it."""
    things, done = len(instance.jobs), np.bincount(instance.columns.done_by + 1, minlength=len(instance.agents) + 1)[1:]
    caps = done + min(things, things if instance.max_jobs is None else instance.max_jobs)
    for limit in instance.limits:
        if limit.is_firm_sum and measure_of(limit) == Measure() and limit.at_most is not None:
            bound = np.array(list(map(limit.binds, instance.agents)))
            caps[bound] = np.minimum(caps[bound], np.maximum(done[bound], min(int(limit.at_most), things)))
    return np.asarray(caps)


def _cannot_gain(values: Ints, allowed: Flags, caps: Ints, owners: Ints) -> bool:
    """In integers, since the assignment was found in floats.

    As in any flow of least cost, a better one exists only if a cycle of handovers gains. One more node stands for
    room to spare: whoever has some may take without giving, and anyone may give without taking.
    """
    people, things = values.shape
    barred = -2 * int(np.abs(values).max(axis=0).sum()) - 1  # no cycle with such an edge gains
    gains = np.where(allowed, values - values[owners, np.arange(things)], barred)
    edges = np.zeros((people + 1, people + 1), dtype=np.int64)  # by taker and giver
    for giver in range(people):
        edges[:people, giver] = gains[:, owners == giver].max(axis=1, initial=barred)
    edges[people, :people] = np.where(np.bincount(owners, minlength=people) < caps, 0, barred)
    np.fill_diagonal(edges, 0)
    return not heaviest_paths(edges).cycle
