"""Locking and unlocking jobs, days and people."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from mms.model.settings.locks import Lock
from mms.plans.edits.rules import set_rules
from mms.plans.plan import Plan


def _locks(plan: Plan) -> tuple[Lock, ...]:
    return tuple(plan.rules.get("locks", ()))


def unlock_jobs(plan: Plan, jobs: Iterable[str]) -> Plan:
    freed = set(jobs)
    return set_rules(plan, locks=[lock.without(freed) for lock in _locks(plan)])


def lock_jobs(plan: Plan, owners: Mapping[str, str]) -> Plan:
    """Each job to its person, whoever it was locked to before."""
    added = [Lock(name, tuple(job for job in owners if owners[job] == name)) for name in set(owners.values())]
    return set_rules(plan, locks=[*_locks(unlock_jobs(plan, owners)), *added])


def lock_days(plan: Plan, people: Iterable[str], days: Iterable[int]) -> Plan:
    """They get nothing on these days but what is locked to them."""
    closed = tuple(days)
    return set_rules(plan, locks=[*_locks(plan), *(Lock(name, days=closed) for name in people)])


def unlock_days(plan: Plan, people: Collection[str], days: Iterable[int]) -> Plan:
    opened = set(days)
    locks = (
        replace(lock, days=tuple(set(lock.days) - opened)) if lock.agent in people else lock for lock in _locks(plan)
    )
    return set_rules(plan, locks=list(locks))


def lock_person(plan: Plan, name: str, jobs: Iterable[str]) -> Plan:
    """They keep these jobs, and get no other."""
    plan = lock_jobs(plan, dict.fromkeys(jobs, name))
    return set_rules(plan, locks=[*_locks(plan), Lock(name, wholly=True)])


def unlock_person(plan: Plan, name: str) -> Plan:
    return set_rules(plan, locks=[lock for lock in _locks(plan) if lock.agent != name])


def with_locked_jobs_renamed(plan: Plan, names: Mapping[str, str]) -> Plan:
    """Where several jobs become one, the first lock holds."""
    owners = {job: lock.agent for lock in _locks(plan) for job in lock.jobs if job in names}
    renamed = {names[job]: owners[job] for job in reversed(list(names)) if job in owners}
    return lock_jobs(unlock_jobs(plan, owners), renamed) if owners else plan
