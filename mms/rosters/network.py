"""Who could cover which jobs, as a flow. It keeps only some of the rules, so it never understates what can be done."""

from typing import NamedTuple

import numpy as np

from mms.model.instance import NOBODY, Flags, Instance, Ints


class Flow(NamedTuple):
    amount: int
    underused: Flags  # the agents who, between them, cannot be given all that they have room for
    short: Ints  # the jobs that, between them, cannot be covered


def _slots(instance: Instance, jobs: Ints) -> Ints:
    """A number for each job, equal only for jobs of which nobody can do two."""
    columns = instance.columns
    slots = np.where(columns.place_of == NOBODY, np.arange(len(instance.jobs)), len(instance.jobs) + columns.place_of)
    free_at = columns.start + columns.duration + columns.rest
    timed = jobs[columns.fixed[jobs] & (free_at > columns.start)[jobs]]
    first, until = NOBODY, 0
    for job in timed[np.lexsort((columns.start[timed], columns.timeline[timed]))].tolist():
        if first == NOBODY or columns.timeline[job] != columns.timeline[first] or columns.start[job] >= until:
            first, until = job, free_at[job]
        slots[job], until = first, min(until, free_at[job])
    return slots[jobs]


class Network:
    """Source → agent → the agent's slot → job → sink. Jobs with the same slot and the same takers are one node.

    A job is `unit` parts, so that it can be split between agents.
    """

    def __init__(self, instance: Instance, jobs: Ints, allowed: Flags, unit: int = 1) -> None:
        slots = _slots(instance, jobs)
        keys = np.column_stack([slots, np.packbits(allowed[:, jobs], axis=0).T])
        _, examples, classes, counts = np.unique(keys, True, True, True, axis=0)
        takers, taken = np.nonzero(allowed[:, jobs[examples]])
        self._agents = agents = len(instance.agents)
        pairs, pair_of = np.unique(slots[examples][taken] * agents + takers, return_inverse=True)
        first_class = agents + len(pairs)
        self._source, self._sink = first_class + len(counts), first_class + len(counts) + 1
        self._jobs, self._nodes = jobs, first_class + classes.ravel()
        self._slots, self._allowed = slots, allowed[:, jobs]
        self._tails = np.concatenate(
            [np.full(agents, self._source), pairs % agents, agents + pair_of, first_class + np.arange(len(counts))]
        )
        self._heads = np.concatenate([np.arange(first_class), first_class + taken, np.full(len(counts), self._sink)])
        self._capacities = unit * np.concatenate([np.ones(len(pairs) + len(taken), dtype=np.int64), counts])

    def slots_open(self, jobs: Ints) -> Ints:
        """The most of these jobs that each agent has time for."""
        chosen = np.isin(self._jobs, jobs)
        return np.array([len(np.unique(self._slots[chosen & own])) for own in self._allowed])

    def fill(self, room: Ints) -> Flow:
        """The most that can be covered when each agent takes at most `room` parts."""
        from scipy.sparse import csgraph, csr_array  # slow to import

        capacities = np.concatenate([room, self._capacities]).astype(np.int32)
        ends = self._tails.astype(np.int32), self._heads.astype(np.int32)
        graph = csr_array((capacities, ends), shape=(self._sink + 1,) * 2)
        found = csgraph.maximum_flow(graph, self._source, self._sink)
        residual = (graph - found.flow) > 0
        reached = csgraph.breadth_first_order(residual, self._source, return_predecessors=False)
        reaching = csgraph.breadth_first_order(residual.T, self._sink, return_predecessors=False)
        underused = np.isin(np.arange(self._agents), reached)
        return Flow(int(found.flow_value), underused, self._jobs[np.isin(self._nodes, reaching)])
