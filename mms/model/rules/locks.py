"""Locks. Like pins they bind the allocation alone, but they give way to a pin, an exclusion or leave."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mms.model.columns import NOBODY, Flags, Ints
from mms.model.numbers import counted, listed
from mms.model.rules.rule import Rule, Sentence, Setting
from mms.model.rules.wording import job_noun
from mms.model.settings.locks import checked_locks

if TYPE_CHECKING:
    from mms.model.instance import Instance

MOST_NAMED = 3


def locked_owners(instance: Instance) -> Ints:
    """By job: the agent that it is locked to, or NOBODY. Leave that is entered later lifts a lock, for example."""
    owners = np.full(len(instance.jobs), NOBODY)
    for lock in instance.locks:
        agent = instance.agent_index(lock.agent)
        for index in (instance.job_positions[name] for name in lock.jobs if name in instance.job_positions):
            job = instance.jobs[index]
            is_barred = lock.agent in job.unavailable or lock.agent in job.excluded or job.done_by is not None
            if not is_barred and job.pinned in (None, lock.agent):
                owners[index] = agent
    return owners


def locks_allow(instance: Instance) -> Flags:
    """The matrix [agent, job] of where the locks let each job go. One more row, the last, is leaving it out."""
    owners, bins = instance.locked_owners, np.arange(len(instance.agents) + 1)[:, None]
    allows = np.asarray((owners == NOBODY) | (owners == bins))
    if closing := [lock for lock in instance.locks if lock.days or lock.wholly]:
        settled = np.array([job.pinned is not None or job.done_by is not None for job in instance.jobs])
        free = ~settled & (owners == NOBODY) & (instance.kept_owners == NOBODY)
        for lock in closing:
            closed = free & (lock.wholly | np.isin(instance.columns.day, lock.days))
            allows[instance.agent_index(lock.agent), closed] = False
    return allows


def _broken(instance: Instance, owners: Ints) -> Iterator[str]:
    if not instance.locks:
        return
    for job in np.flatnonzero(~instance.locks_allow[owners, np.arange(len(owners))]):
        name, keeper = instance.job_names[job], instance.locked_owners[job]
        if keeper != NOBODY:
            yield f"'{name}' is locked to {instance.agents[keeper]}."
        else:
            yield f"{instance.agents[owners[job]]} has '{name}' but is locked, and gets nothing more."


def lock_sentence(instance: Instance) -> str | None:
    """A person who is locked wholly stands for their jobs too."""
    if not instance.locks:
        return None
    people = [lock.agent for lock in instance.locks if lock.wholly]
    owners, day = instance.locked_owners, instance.columns.day
    jobs = int(((owners != NOBODY) & ~np.isin(owners, list(map(instance.agent_index, people)))).sum())
    days_off = sum(
        len(np.setdiff1d(np.intersect1d(lock.days, day), day[owners == instance.agent_index(lock.agent)]))
        for lock in instance.locks
        if lock.days and not lock.wholly
    )
    parts = people if len(people) <= MOST_NAMED else [f"{len(people)} people"]
    parts += [counted(jobs, job_noun(instance))] * bool(jobs) + [f"{counted(days_off, 'day')} off"] * bool(days_off)
    verb = "is" if len(parts) == 1 and max(len(people), jobs, days_off) == 1 else "are"
    return f"{listed(parts)} {verb} locked" if parts else None


def _sentences(instance: Instance) -> Iterator[Sentence]:
    if text := lock_sentence(instance):
        yield Sentence(text, "locks")


_LOCKS = Setting(
    checked=lambda given, scope: checked_locks(given, scope.agents),
    stored=lambda locks: [lock.to_dict() for lock in locks],
    fitted=lambda locks, scope: tuple(lock for lock in locks if lock.agent in scope.agents),
)
RULES = (Rule("locks", _broken, _sentences, _LOCKS, binds_shares=False),)
