"""Handing a job to someone else, perhaps for one of theirs."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from mms.model.instance import NOBODY, Instance, Ints
from mms.model.result import Result


class Move(NamedTuple):
    """The giver of an open place is the number of agents. Jobs that go together move together."""

    giver: int
    taker: int
    jobs: tuple[int, ...]
    in_return: tuple[int, ...] = ()

    @property
    def transfers(self) -> list[tuple[int, int, int]]:
        """Each job, who has it, and who gets it."""
        there = [(job, self.giver, self.taker) for job in self.jobs]
        return there + [(job, self.taker, self.giver) for job in self.in_return]

    def applied(self, owners: Ints) -> Ints:
        changed = owners.copy()
        changed[list(self.jobs)], changed[list(self.in_return)] = self.taker, self.giver
        return changed


def moving_with(instance: Instance, job: int) -> tuple[int, ...]:
    """The job, and those that must go to the same person."""
    columns = instance.columns
    if columns.together[job] == NOBODY:
        return (job,)
    return tuple(np.flatnonzero((columns.together == columns.together[job]) & (columns.done_by == NOBODY)).tolist())


def moves_of(result: Result, job: int, first_day: int | None = None) -> list[Move]:
    """Everyone else takes the job, for nothing or for any one of theirs, whether or not the rules allow it.

    Nothing is given in return that is past work, starts before `first_day`, or is another place of the same job.
    Days that are kept are drawn on only for a job that is on one of them.
    """
    instance, owners, columns = result.instance, result.owners, result.instance.columns
    assert owners is not None
    giver, jobs = int(owners[job]), moving_with(instance, job)
    stays = (columns.done_by != NOBODY) | (owners == giver) | (owners == len(instance.agents))
    stays |= (columns.place_of != NOBODY) & (columns.place_of == columns.place_of[job])
    if first_day is not None:
        stays |= instance.starts_before(first_day)
    if instance.kept is not None and not instance.kept.covers(instance)[list(jobs)].any():
        stays |= instance.kept.covers(instance)
    stays |= (columns.together != NOBODY) & np.isin(columns.together, columns.together[stays])
    sets: dict[int, list[int]] = defaultdict(list)
    for other, together in zip(np.flatnonzero(~stays).tolist(), columns.together[~stays].tolist(), strict=True):
        sets[-1 - other if together == NOBODY else together].append(other)
    takes = [Move(giver, taker, jobs) for taker in range(len(instance.agents)) if taker != giver]
    return takes + [Move(giver, int(owners[others[0]]), jobs, tuple(others)) for others in sets.values()]


def rules_for_moving(instance: Instance, jobs: tuple[int, ...]) -> Instance:
    """The rules for moving these jobs. Their own locks, what is kept and the reserves' fewest bind only a solve."""
    names, needs = {instance.job_names[job] for job in jobs}, instance.needs
    free = instance.only_locking(tuple(lock.without(names) for lock in instance.locks))
    return free if needs is None else free.with_needs(needs._replace(reserve_jobs=None))
