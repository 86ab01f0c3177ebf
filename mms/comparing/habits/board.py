"""Who has which job so far, and what still fits. The rules are the solvers', so a new one binds the habits too."""

from itertools import pairwise

import numpy as np

from mms.comparing.habits.ceilings import Ceilings
from mms.model.instance import NOBODY, Instance, Ints
from mms.model.rules import violations
from mms.solvers.core.rules import build_rows, can_take


class Board:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.owners = np.full(len(instance.jobs), NOBODY)
        rows = build_rows(instance)
        self.allowed = can_take(instance, rows) & instance.locks_allow[:-1]
        runs = rows.run_table.tolist()
        self._runs = [runs[first:last] for first, last in pairwise(rows.start.tolist())]
        self._room, self._ceilings = rows.high.copy(), Ceilings(instance)
        # Only rows with a lower end, by agent: what is still lacking in each, and what each job adds to it.
        with_minimum = np.flatnonzero(rows.low.any(axis=0))
        self._lacking = rows.low[:, with_minimum].copy()
        self._adds = np.zeros((len(instance.jobs), len(with_minimum)), dtype=np.int64)
        for position, row in enumerate(with_minimum.tolist()):
            in_row = (rows.runs.first <= row) & (row < rows.runs.last)
            self._adds[rows.runs.job[in_row], position] = rows.runs.size[in_row]
        for index, job in enumerate(instance.jobs):
            self.allowed[[instance.agent_index(name) for name in job.excluded], index] = False
            if owner := job.done_by or job.pinned:
                self.give(instance.agent_index(owner), index)
            elif (kept := int(instance.kept_owners[index])) == len(instance.agents):
                self.owners[index] = kept
            elif kept != NOBODY:
                self.give(kept, index)
            elif instance.locked_owners[index] != NOBODY:
                self.give(int(instance.locked_owners[index]), index)
        self.settled = self.owners != NOBODY

    def give(self, agent: int, job: int) -> None:
        self.owners[job] = agent
        self._count(agent, job, 1)

    def take_back(self, job: int) -> None:
        self._count(int(self.owners[job]), job, -1)
        self.owners[job] = NOBODY

    def _count(self, agent: int, job: int, times: int) -> None:
        for first, last, size in self._runs[job]:
            self._room[agent, first:last] -= times * size
        self._lacking[agent] -= times * self._adds[job]
        self._ceilings.count(agent, job, times)

    def take(self, agent: int, job: int) -> bool:
        """Give the job to the agent if it is free and fits."""
        if self.owners[job] != NOBODY or not self.allowed[agent, job]:
            return False
        if any(self._room[agent, first:last].min() < size for first, last, size in self._runs[job]):
            return False
        if not self._ceilings.allow(agent, job):
            return False
        self.give(agent, job)
        return True

    def reserves_last(self, queue: list[int]) -> list[int]:
        regulars = self.instance.regulars
        return sorted(queue, key=lambda agent: agent not in regulars) if self.instance.reserves else queue

    def needs(self, agent: int, job: int) -> bool:
        """Whether the job brings the agent closer to a minimum."""
        return bool(((self._lacking[agent] > 0) & (self._adds[job] > 0)).any())

    def lack(self, agent: int) -> int:
        """How far the agent is from their minimums."""
        return int(np.maximum(self._lacking[agent], 0).sum())

    def offer(self, queue: list[int], job: int) -> int | None:
        """To the first in the queue who can take it, with anyone short of a minimum ahead. Say who did."""
        is_needy = ((self._lacking > 0) & (self._adds[job] > 0)).any(axis=1)
        needy = [agent for agent in queue if is_needy[agent]]
        return next((agent for agent in self.reserves_last(needy + queue) if self.take(agent, job)), None)

    def finish(self) -> Ints | None:
        """Jobs that fitted nowhere are rejected. None if the budget does not allow it, or a minimum is missed."""
        owners = np.where(self.owners == NOBODY, len(self.instance.agents), self.owners)
        return None if violations(self.instance, owners) else owners
