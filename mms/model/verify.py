"""The check that every result passes. It shares no code with the solvers: it runs the schedule job by job.

It confirms all that a witness can show: allocations and partitions are feasible and worth what is claimed.
Bounds have no short witness, so it only checks that they are consistent; `analysis.recheck` proves them again.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from mms.model.errors import VerificationError
from mms.model.instance import Instance, Ints
from mms.model.numbers import Level, amount_text, simplest
from mms.model.objectives import OBJECTIVES, guaranteed
from mms.model.result import Result, Share


def timetable(instance: Instance, owners: Ints) -> tuple[Ints, Ints, Ints]:
    """The jobs in running order by agent and group, then each job's start and end in scaled time."""
    columns = instance.columns
    order = np.lexsort((np.where(columns.fixed, columns.start, columns.deadline), columns.group, owners))
    durations = columns.duration[order]
    elapsed = np.cumsum(durations) - durations
    new_run = np.ones(len(order), dtype=bool)
    new_run[1:] = (np.diff(owners[order]) != 0) | (np.diff(columns.group[order]) != 0)
    starts = np.empty_like(elapsed)
    starts[order] = elapsed - np.maximum.accumulate(np.where(new_run, elapsed, 0))
    starts = np.where(columns.fixed, columns.start, starts)
    return order, starts, starts + columns.duration


def violations(instance: Instance, owners: Ints, pins: bool = True, capped_budget: bool = True) -> list[str]:
    """Every rule that the allocation breaks, in words."""
    count = len(instance.agents)
    if owners.shape != (len(instance.jobs),) or owners.min() < 0 or owners.max() > count:
        return ["The allocation does not give each job exactly one owner."]
    found = [*_schedule_violations(instance, owners), *_rejection_violations(instance, owners, capped_budget)]
    if instance.max_jobs is not None:
        sizes = np.bincount(owners, minlength=count).tolist()
        found += [
            f"{name} has {size} jobs; the cap is {instance.max_jobs}."
            for name, size in zip(instance.agents, sizes, strict=False)
            if size > instance.max_jobs
        ]
    if pins:
        for job, owner in zip(instance.jobs, owners.tolist(), strict=True):
            name = instance.agents[owner] if owner < count else None
            if job.pinned not in (None, name):
                found.append(f"'{job.name}' is pinned to {job.pinned}, who does not have it.")
            if name in job.excluded:
                found.append(f"{name} has '{job.name}' but is excluded from it.")
    return found


def _schedule_violations(instance: Instance, owners: Ints) -> Iterator[str]:
    columns, jobs = instance.columns, instance.jobs
    if not columns.duration.any():
        return
    order, starts, ends = timetable(instance, owners)
    done = owners < len(instance.agents)
    for index in np.flatnonzero(done & (ends > columns.deadline)):
        job = jobs[index]
        end = instance.times.elapsed_text(simplest(Fraction(int(ends[index]), columns.time_scale)))
        where = f" in {job.group}" if job.group else ""
        due = instance.times.elapsed_text(job.deadline or 0)
        yield f"{instance.agents[owners[index]]} would finish '{job.name}'{where} at {end}, after its deadline {due}."
    timed = order[(done & columns.fixed & (columns.duration > 0))[order]]
    before, after = timed[:-1], timed[1:]
    same_run = (owners[before] == owners[after]) & (columns.group[before] == columns.group[after])
    for clash in np.flatnonzero(same_run & (starts[after] < ends[before])):
        first, second = jobs[before[clash]], jobs[after[clash]]
        when = instance.times.start_text(second.start or 0)
        yield f"{instance.agents[owners[after[clash]]]} has both '{first.name}' and '{second.name}' at {when}."


def _rejection_violations(instance: Instance, owners: Ints, capped_budget: bool) -> Iterator[str]:
    rejected = [instance.jobs[index] for index in np.flatnonzero(owners == len(instance.agents))]
    for job in rejected:
        if job.penalty is None or (capped_budget and instance.budget is None):
            yield f"'{job.name}' must be done, but nobody has it."
    spent = sum(job.penalty or 0 for job in rejected)
    if capped_budget and instance.budget is not None and spent > instance.budget:
        yield f"The rejected jobs cost {amount_text(spent)}; the budget is {amount_text(instance.budget)}."


def partition_value(instance: Instance, agent: int, owners: Ints) -> Fraction:
    """The worst bundle of a partition in the agent's eyes, scaled by entitlements."""
    sums = np.zeros(len(instance.agents) + 1, dtype=np.int64)
    np.add.at(sums, owners, instance.values[agent])
    if not instance.has_entitlements:
        return Fraction(int(sums[:-1].min()), instance.scale)
    entitlements = list(instance.entitlements.values())
    worst = min(total / entitlement for total, entitlement in zip(sums.tolist(), entitlements, strict=False))
    return worst * entitlements[agent] / instance.scale


def verify_shares(shares: Sequence[Share]) -> None:
    feasible: set[int] = set()
    for agent, share in enumerate(shares):
        instance = share.instance
        if share.owners is None:
            _require(share.value is None, f"The share of {share.agent} has no partition.")
            continue
        if id(share.owners) not in feasible:
            broken = violations(instance, share.owners, pins=False)
            _require(
                not broken, f"The partition behind the share of {share.agent} is not feasible: {' '.join(broken[:3])}"
            )
            feasible.add(id(share.owners))
        achieved = partition_value(instance, agent, share.owners)
        _require(achieved == share.value, f"The partition of {share.agent} is worth {achieved}, not {share.value}.")
        _require(share.bound is not None and achieved <= share.bound, f"The share of {share.agent} is above its bound.")


def verify(result: Result) -> Result:
    """Return the result if it holds; raise VerificationError if not."""
    instance = result.instance
    verify_shares(result.shares)
    if result.owners is None:
        _require(result.status in ("infeasible", "unknown"), f"The status is {result.status}, without an allocation.")
        return result
    broken = violations(instance, result.owners, capped_budget=result.objective != "least_penalty")
    _require(not broken, f"The allocation is not feasible: {' '.join(broken[:3])}")
    for agent, target in zip(result.agents, result.targets, strict=False):
        _require(target is None or agent.value >= target, f"{agent.name} misses the target {target}.")
    value = _objective_value(result)
    _require(value == result.value, f"The allocation is worth {value}, not {result.value}.")
    if value is None or result.bound is None:
        raise VerificationError("The allocation has no bound.")
    maximised = result.objective in ("multiplicative", "total")
    _require(value <= result.bound if maximised else value >= result.bound, "The allocation beats its own bound.")
    _require(
        result.status == ("optimal" if value == result.bound else "feasible"), "The status does not match the bound."
    )
    total = result.total or 0
    _require(result.total_bound is None or total <= result.total_bound, "The total value beats its own bound.")
    return result


def _objective_value(result: Result) -> Level | None:
    if result.objective in OBJECTIVES:
        _require(result.has_shares, "The allocation comes without shares.")
        values = [agent.value for agent in result.agents]
        ranges = [share.range for share in result.shares]
        return guaranteed(result.objective, values, ranges, list(result.instance.weights.values()))
    return {"targets": Fraction(0), "least_penalty": result.penalty, "total": result.total}.get(result.objective)


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(complaint)
