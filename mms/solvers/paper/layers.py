"""Both n-fold programs as blocks. A *layer* is a few jobs that recur, and the ways to hand them out each time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.exact.assignment import job_types
from mms.solvers.finders.schedules import list_schedules, schedule_values
from mms.solvers.kernels.dominance import undominated
from mms.solvers.paper.groups import SHARED, group_types, row_groups


class Ends(NamedTuple):
    """The ends of the global rows that could be passed. Each says: `sign` · the agent's load on the row ≥ `least`."""

    agent: Ints
    row: Ints
    sign: Ints
    least: Ints

    @classmethod
    def of(cls, problem: Problem, shared: Flags | bool = True) -> "Ends":
        rows = problem.rows
        highs, lows = np.nonzero((rows.high < rows.total_loads) & shared), np.nonzero(rows.low)
        agent, row = np.hstack([highs, lows])
        sign = np.repeat([-1, 1], [len(highs[0]), len(lows[0])])
        return cls(agent, row, sign, np.r_[-rows.high[highs], rows.low[lows]])


class Listing(NamedTuple):
    jobs: Ints  # [repeat, place]
    schedules: Ints  # [schedule, place]: the bin


class Layer(NamedTuple):
    """A schedule's vector has each bin's value, then the gain, then its signed load for each of the `Ends`.

    Unlike groups can have the same vectors. They are then one layer, with a listing each.
    """

    listings: list[Listing]
    vectors: Ints

    @classmethod
    def of(cls, problem: Problem, jobs: Ints, schedules: Ints, gain: Ints | None, ends: Ends) -> "Layer":
        first = jobs[0]
        gains = np.zeros(len(schedules), dtype=np.int64) if gain is None else gain[schedules, first].sum(axis=1)
        loads = np.zeros((len(schedules), len(ends.row)), dtype=np.int64)
        for takers, sizes in zip(schedules.T, problem.rows.dense(first)[:, ends.row] * ends.sign, strict=True):
            loads += (takers[:, None] == ends.agent) * sizes
        vectors = np.column_stack([schedule_values(problem, first, schedules), gains, loads])
        return cls([Listing(jobs, schedules)], vectors)

    @property
    def repeats(self) -> int:
        return sum(len(jobs) for jobs, _ in self.listings)

    def keeping(self, kept: Ints | Flags) -> "Layer":
        return Layer([Listing(jobs, schedules[kept]) for jobs, schedules in self.listings], self.vectors[kept])


class Layers(NamedTuple):
    each: list[Layer]
    ends: Ends

    @property
    def stuck(self) -> bool:
        """Whether some layer has no schedule."""
        return not all(len(layer.vectors) for layer in self.each)

    def owners(self, counts: Sequence[Ints]) -> Ints | None:
        """From how often each layer uses each schedule. None if that does not add up, as a tolerance may have it."""
        owners = np.empty(sum(jobs.size for layer in self.each for jobs, _ in layer.listings), dtype=np.int64)
        for layer, times in zip(self.each, counts, strict=True):
            if times.min() < 0 or times.sum() != layer.repeats:
                return None
            used = np.arange(len(times)).repeat(times)
            for jobs, schedules in layer.listings:
                owners[jobs], used = schedules[used[: len(jobs)]], used[len(jobs) :]
        return owners

    def within_reach(self, targets: Sequence[int]) -> "Layers":
        """Without the schedules that miss a target even if all else does its best for that bin."""
        if self.stuck:
            return self
        bins = len(targets)
        best = np.array([layer.vectors[:, :bins].max(axis=0) for layer in self.each])
        needs = np.array(targets) - ([layer.repeats for layer in self.each] @ best - best)
        pairs = zip(self.each, needs, strict=True)
        return Layers(
            [layer.keeping((layer.vectors[:, :bins] >= need).all(axis=1)) for layer, need in pairs], self.ends
        )


def job_layers(problem: Problem, gain: Ints | None) -> Layers:
    """The `deadline` program: a layer is one job type, and every row is global."""
    problem.assert_only_rows()
    types, ends = job_types(problem, gain), Ends.of(problem)
    by_type = np.split(np.argsort(types.of, kind="stable"), np.cumsum(types.copies)[:-1])
    takers = (np.argwhere(problem.allowed[:, jobs[0]]) for jobs in by_type)
    return Layers([Layer.of(problem, jobs[:, None], next(takers), gain, ends) for jobs in by_type], ends)


def group_layers(problem: Problem, gain: Ints | None, clock: Clock) -> Layers | None:
    """The `layered` program: a layer is the groups whose best schedules are worth the same. None if time ran out.

    So the number of layers is bounded by m, g_max and v_max, however much the groups' times vary.
    """
    problem.assert_only_rows()
    ends = Ends.of(problem, row_groups(problem) == SHARED)
    listed: dict[bytes, Layer] = {}
    for jobs in group_types(problem, gain):
        schedules = list_schedules(problem, jobs[0], problem.allowed)
        layer = _best_schedules(Layer.of(problem, jobs, schedules, gain, ends), clock)
        listed.setdefault(layer.vectors.tobytes(), Layer([], layer.vectors)).listings.extend(layer.listings)
        if clock.expired:
            return None
    return Layers(list(listed.values()), ends)


def _best_schedules(layer: Layer, clock: Clock) -> Layer:
    """Without duplicate or dominated vectors."""
    vectors = layer.vectors
    order = np.lexsort((*vectors.T, -vectors.sum(axis=1)))
    order = order[np.append(True, np.diff(vectors[order], axis=0).any(axis=1))[: len(order)]]
    return layer.keeping(order[undominated(vectors[order], clock.flag)])
