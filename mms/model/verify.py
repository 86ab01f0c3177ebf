"""The check that every result passes. It shares no code with the solvers: it runs the schedule job by job.

It confirms all that a witness can show: allocations and partitions are feasible and worth what is claimed.
Bounds have no short witness, so it only checks that they are consistent; `explaining.recheck` proves them again.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mms.model.errors import VerificationError
from mms.model.instance import Instance, Ints
from mms.model.money.terms import sold_jobs, unsold
from mms.model.money.verify import payment_faults
from mms.model.numbers import Level
from mms.model.objectives import MAXIMISED, OBJECTIVES, guaranteed
from mms.model.result import MONEY, Result, Share
from mms.model.rules import violations


def partition_value(instance: Instance, agent: int, owners: Ints) -> Fraction:
    """The worst bundle of a partition in the agent's eyes, scaled by entitlements. A reserve's does not count."""
    sums = np.zeros(len(instance.agents) + 1, dtype=np.int64)
    np.add.at(sums, owners, instance.values[agent])
    if not instance.has_entitlements:
        return Fraction(int(sums[list(instance.regulars)].min()), instance.scale)
    entitlements = list(instance.entitlements.values())
    bundles = {(int(sums[regular]), *entitlements[regular].as_integer_ratio()) for regular in instance.regulars}
    worst = min(Fraction(worth * denominator, numerator) for worth, numerator, denominator in bundles)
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
    if result.is_settlement:
        _verify_settlement(result, result.owners)
    else:
        _require_feasible(violations(instance, result.owners, capped_budget=result.objective != "least_penalty"))
    for agent, target in zip(result.agents, result.targets, strict=False):
        _require(target is None or agent.value >= target, f"{agent.name} misses the target {target}.")
    value = _objective_value(result)
    _require(value == result.value, f"The allocation is worth {value}, not {result.value}.")
    if value is None or result.bound is None:
        raise VerificationError("The allocation has no bound.")
    maximised = result.objective in (*MAXIMISED, "total", MONEY)
    _require(value <= result.bound if maximised else value >= result.bound, "The allocation beats its own bound.")
    _require(
        result.status == ("optimal" if value == result.bound else "feasible"), "The status does not match the bound."
    )
    total = result.total or 0
    _require(result.total_bound is None or total <= result.total_bound, "The total value beats its own bound.")
    return result


def _verify_settlement(result: Result, owners: Ints) -> None:
    instance, sold = result.instance, sold_jobs(result.instance)
    _require(bool((owners[sold] == len(instance.agents)).all()), "Someone has a thing that is sold.")
    if table := unsold(instance):
        _require_feasible(violations(table, owners[~sold]))
    if result.payments is None:
        raise VerificationError("The settlement has no payments.")
    faults = list(payment_faults(instance, owners, result.payments))
    _require(not faults, f"The payments are wrong: {' '.join(faults[:3])}")


def _require_feasible(broken: list[str]) -> None:
    _require(not broken, f"The allocation is not feasible: {' '.join(broken[:3])}")


def guaranteed_level(result: Result, objective: str) -> Level:
    """Of the allocation under any objective, worked out from its values and shares."""
    values, ranges = [agent.value for agent in result.agents], [share.range for share in result.shares]
    return guaranteed(result.instance, objective, values, ranges)


def _objective_value(result: Result) -> Level | None:
    if result.objective in OBJECTIVES:
        _require(result.has_shares, "The allocation comes without shares.")
        return guaranteed_level(result, result.objective)
    values = {"targets": Fraction(0), "least_penalty": result.penalty, "total": result.total, MONEY: result.total}
    return values.get(result.objective)


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(complaint)
