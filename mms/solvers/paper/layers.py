"""Both n-fold programs as blocks. A *layer* is a few jobs that recur, and the ways to hand them out each time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.exact.assignment import job_types
from mms.solvers.finders.schedules import schedule_values
from mms.solvers.kernels.dominance import undominated
from mms.solvers.paper.groups import SHARED, group_types, row_groups

NO_END = -1
SIGNS = np.array([-1, 1])  # of a load, by side: against an upper end, and against a lower one


class Room(NamedTuple):
    """Past this many layers, or schedules in all, listing gives up."""

    layers: float
    schedules: float


ANY_ROOM = Room(math.inf, math.inf)


class Ends(NamedTuple):
    """The ends of the global rows that could be passed. Each says: the agent's signed load on the row ≥ `least`."""

    number: Ints  # [side, agent, row]: the end's place in `least`, or NO_END
    least: Ints

    @classmethod
    def of(cls, problem: Problem, shared: Flags | bool = True) -> "Ends":
        rows = problem.rows
        passable = np.array([rows.high < rows.total_loads, rows.low > 0]) & shared
        number = np.full(passable.shape, NO_END)
        number[passable] = np.arange(passable.sum())
        return cls(number, np.array([-rows.high, rows.low])[passable])


class Listing(NamedTuple):
    jobs: Ints  # [repeat, place]
    schedules: Ints  # [schedule, place]: the bin


class Layer(NamedTuple):
    """A schedule's vector has each bin's value, then the gain, then its signed load for each of the layer's `ends`.

    It names only the ends that its jobs touch: a long table has many, and each layer meets a few.
    Unlike groups can have the same vectors. They are then one layer, with a listing each.
    """

    listings: list[Listing]
    vectors: Ints
    ends: Ints

    @classmethod
    def of(cls, problem: Problem, jobs: Ints, gain: Ints | None, ends: Ends) -> "Layer":
        """With every schedule that overfills no row."""
        first, rows = jobs[0], problem.rows
        place, row, size = rows.cells(first)
        touched = np.unique(row)
        usage = np.zeros((len(first), len(touched)), dtype=np.int64)
        usage[place, np.searchsorted(touched, row)] = size
        schedules = _assignments(problem.allowed[:, first])
        for agent in range(problem.agents if len(touched) else 0):
            schedules = schedules[((schedules == agent) @ usage <= rows.high[agent, touched]).all(axis=1)]

        numbers = ends.number[:, :, touched]
        side, agents, column = np.nonzero(numbers != NO_END)
        loads = np.zeros((len(schedules), len(column)), dtype=np.int64)
        for takers, sizes in zip(schedules.T, usage[:, column] * SIGNS[side], strict=True):
            loads += (takers[:, None] == agents) * sizes
        gains = np.zeros(len(schedules), dtype=np.int64) if gain is None else gain[schedules, first].sum(axis=1)
        vectors = np.column_stack([schedule_values(problem, first, schedules), gains, loads])
        return cls([Listing(jobs, schedules)], vectors, numbers[side, agents, column])

    @property
    def repeats(self) -> int:
        return sum(len(jobs) for jobs, _ in self.listings)

    def keeping(self, kept: Ints | Flags) -> "Layer":
        listings = [Listing(jobs, schedules[kept]) for jobs, schedules in self.listings]
        return Layer(listings, self.vectors[kept], self.ends)

    def coordinates(self, bins: int) -> Ints:
        """Where its vectors' entries stand in a vector that has all the ends."""
        return np.append(np.arange(bins + 1), bins + 1 + self.ends)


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


def job_layers(problem: Problem, gain: Ints | None, room: Room = ANY_ROOM) -> Layers | None:
    """The `deadline` program: a layer is one job type, and every row is global. None if it lacks room."""
    problem.assert_only_rows()
    types, ends = job_types(problem, gain), Ends.of(problem)
    if len(types.copies) > room.layers or problem.allowed[:, types.example].sum() > room.schedules:
        return None
    by_type = np.split(np.argsort(types.of, kind="stable"), np.cumsum(types.copies)[:-1])
    return Layers([Layer.of(problem, jobs[:, None], gain, ends) for jobs in by_type], ends)


def group_layers(problem: Problem, gain: Ints | None, clock: Clock, room: Room = ANY_ROOM) -> Layers | None:
    """The `layered` program: a layer is the groups whose best schedules are worth the same.

    So the number of layers is bounded by m, g_max and v_max, however much the groups' times vary.
    None if time ran out, or it lacks room after merging or for any one group.
    """
    problem.assert_only_rows()
    ends = Ends.of(problem, row_groups(problem) == SHARED)
    listed: dict[tuple[bytes, bytes], Layer] = {}
    schedules = 0
    for jobs in group_types(problem, gain):
        layer = Layer.of(problem, jobs, gain, ends)
        if len(layer.vectors) > room.schedules:
            return None
        layer = _best_schedules(layer, clock)
        key = layer.vectors.tobytes(), layer.ends.tobytes()
        schedules += 0 if key in listed else len(layer.vectors)
        listed.setdefault(key, layer._replace(listings=[])).listings.extend(layer.listings)
        if clock.expired or len(listed) > room.layers or schedules > room.schedules:
            return None
    return Layers(list(listed.values()), ends)


def _assignments(allowed: Flags) -> Ints:
    """From [bin, place] to [assignment, place]: every way to give each place a bin that may take it."""
    counts = allowed.sum(axis=0)
    later = np.append(np.cumprod(counts[:0:-1])[::-1], 1)
    choice = np.arange(counts.prod())[:, None] // later % counts
    return np.nonzero(allowed.T)[1][np.cumsum(counts) - counts + choice]


def _best_schedules(layer: Layer, clock: Clock) -> Layer:
    """Without duplicate or dominated vectors."""
    vectors = layer.vectors
    order = np.lexsort((*vectors.T, -vectors.sum(axis=1)))
    order = order[np.append(True, np.diff(vectors[order], axis=0).any(axis=1))[: len(order)]]
    return layer.keeping(order[undominated(vectors[order], clock.flag)])
