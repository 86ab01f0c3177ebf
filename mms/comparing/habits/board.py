"""Who has which job so far, and what still fits."""

from collections.abc import Iterator

import numpy as np

from mms.model.instance import NO_DAY, NO_DEADLINE, NOBODY, Instance, Ints
from mms.model.limits import Limit
from mms.model.rules import violations


class _Meter:
    """One agent's room under one rule. Job j uses `size[j]` of the places from `first[j]` up to `last[j]`."""

    def __init__(self, first: Ints, last: Ints, size: Ints, room: Ints) -> None:
        self.first, self.last, self.size, self.room = first, last, size, room.copy()

    def fits(self, job: int) -> bool:
        size = self.size[job]
        return not size or not (self.room[self.first[job] : self.last[job]] < size).any()

    def use(self, job: int, times: int = 1) -> None:
        self.room[self.first[job] : self.last[job]] -= times * self.size[job]


_Rule = tuple[Ints, Ints, Ints, Ints]  # a meter's arguments


def _positions(lanes: Ints, times: Ints, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """Numbers the distinct (lane, time) pairs. Gives each job's number, the number at its end, and the pairs' times."""
    ticks = np.unique(np.concatenate([times, ends]))
    begin, end = (lanes * len(ticks) + np.searchsorted(ticks, column) for column in (times, ends))
    points = np.unique(begin)
    return np.searchsorted(points, begin), np.searchsorted(points, end), ticks[points % len(ticks)]


def _in_all(sizes: Ints, most: int) -> _Rule:
    return np.zeros_like(sizes), np.ones_like(sizes), sizes, np.array([min(most, int(sizes.sum()))])


def _team_rules(instance: Instance) -> Iterator[_Rule]:
    columns = instance.columns
    if instance.has_deadlines:
        first, last, due = _positions(columns.group, columns.deadline, np.full_like(columns.deadline, NO_DEADLINE))
        yield first, last, columns.duration * ~columns.fixed, due
    if columns.fixed.any():
        # An instant overlaps nothing, but it may not fall in a rest.
        length = np.maximum(columns.duration + columns.rest, int(columns.rest.any()))
        first, last, starts = _positions(columns.timeline, columns.start, columns.start + length)
        yield first, last, columns.fixed.astype(np.int64), np.ones_like(starts)
    if (places := columns.place_of != NOBODY).any():
        yield columns.place_of, columns.place_of + 1, places.astype(np.int64), np.ones_like(columns.place_of)
    if instance.max_jobs is not None:
        yield _in_all((columns.done_by == NOBODY).astype(np.int64), instance.max_jobs)


def _sizes(instance: Instance, limit: Limit) -> tuple[Ints, int]:
    """What each job counts towards the limit, and how many of those units make one of the user's."""
    columns = instance.columns
    counts = instance.of_kind(limit.kind) & (columns.done_by == NOBODY if limit.per is None else columns.day != NO_DAY)
    return (counts * columns.duration, columns.time_scale) if limit.of == "time" else (counts.astype(np.int64), 1)


def _most(instance: Instance, limit: Limit) -> _Rule:
    sizes, scale = _sizes(instance, limit)
    most = min(int((limit.at_most or 0) * scale), int(sizes.sum()))
    if limit.per is None:
        return _in_all(sizes, most)
    days = instance.columns.day
    periods = (days + 3) // 7 if limit.per == "week" else days  # 1 January 1970 was a Thursday
    length = limit.per if isinstance(limit.per, int) else 1
    first, last, ends = _positions(np.zeros_like(days), periods, periods + length)
    return first, last, sizes, np.full_like(ends, most)


class Board:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.owners = np.full(len(instance.jobs), NOBODY)
        self.allowed = instance.available.copy()
        team = list(_team_rules(instance))
        mosts = [(limit, _most(instance, limit)) for limit in instance.limits if limit.at_most is not None]
        leasts = [(limit, *_sizes(instance, limit)) for limit in instance.limits if limit.at_least]
        self._meters = [
            [_Meter(*rule) for rule in team + [rule for limit, rule in mosts if limit.binds(name)]]
            for name in instance.agents
        ]
        # For a least, the room is what the agent still lacks.
        self._leasts = [
            [
                _Meter(*_in_all(sizes, -int(-(limit.at_least or 0) * scale // 1)))
                for limit, sizes, scale in leasts
                if limit.binds(name)
            ]
            for name in instance.agents
        ]
        for index, job in enumerate(instance.jobs):
            self.allowed[[instance.agent_index(name) for name in job.excluded], index] = False
            if owner := job.done_by or job.pinned:
                self.give(instance.agent_index(owner), index)
            elif (kept := int(instance.kept_owners[index])) == len(instance.agents):
                self.owners[index] = kept
            elif kept != NOBODY:
                self.give(kept, index)
        self.settled = self.owners != NOBODY

    def give(self, agent: int, job: int) -> None:
        self.owners[job] = agent
        for meter in self._meters[agent] + self._leasts[agent]:
            meter.use(job)

    def take_back(self, job: int) -> None:
        agent, self.owners[job] = self.owners[job], NOBODY
        for meter in self._meters[agent] + self._leasts[agent]:
            meter.use(job, -1)

    def take(self, agent: int, job: int) -> bool:
        """Give the job to the agent if it is free and fits."""
        free = self.owners[job] == NOBODY and self.allowed[agent, job]
        if not free or not all(meter.fits(job) for meter in self._meters[agent]):
            return False
        self.give(agent, job)
        return True

    def needs(self, agent: int, job: int) -> bool:
        """Whether the job brings the agent closer to a least."""
        return any(least.size[job] and least.room[0] > 0 for least in self._leasts[agent])

    def lack(self, agent: int) -> int:
        """How far the agent is from their leasts."""
        return sum(max(0, int(least.room[0])) for least in self._leasts[agent])

    def offer(self, queue: list[int], job: int) -> int | None:
        """To the first in the queue who can take it, with anyone short of a least ahead. Say who did."""
        needy = [agent for agent in queue if self.needs(agent, job)]
        return next((agent for agent in needy + queue if self.take(agent, job)), None)

    def finish(self) -> Ints | None:
        """Jobs that fitted nowhere are rejected. None if the budget does not allow it, or a least is missed."""
        owners = np.where(self.owners == NOBODY, len(self.instance.agents), self.owners)
        return None if violations(self.instance, owners) else owners
