"""The verdict on an allocation that no solver chose. What was proved before stays only where it still follows."""

import threading
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf

import numpy as np

from mms.api import solve
from mms.model.instance import Instance, Ints, Needs
from mms.model.objectives import MAXIMISED
from mms.model.result import BY_HAND, Result, Share
from mms.model.rules.rule import given_now
from mms.model.verify import guaranteed_level, verify
from mms.rosters.amounts import allowed, required
from mms.solvers.runs.shares import ShareSearches


def as_it_stands(earlier: Result, instance: Instance, owners: Ints) -> Result:
    """For the same people and jobs, and owners that keep the rules. It runs no search."""
    instance = instance.with_needs(earlier.instance.needs)
    is_narrower = _is_narrower(instance, earlier.instance)
    instance = with_needs_met(earlier, instance, owners, is_narrower)
    same_shares = _same_shares(instance, earlier.instance)
    shares = _shares(earlier, instance, owners, same_shares)
    result = Result(instance, earlier.objective, BY_HAND, "feasible", owners=owners, shares=shares, ties=earlier.ties)
    value, bound = guaranteed_level(result, result.objective), inf if result.objective in MAXIMISED else Fraction(0)
    claims_hold = is_narrower and same_shares
    if claims_hold and earlier.bound is not None:
        bound = earlier.bound
    ties = claims_hold and _rank(result) == _rank(earlier)
    as_few = ties and earlier.fewest_breaches and _breaches(result) == _breaches(earlier)
    result = replace(
        result,
        status="optimal" if value == bound else "feasible",
        value=value,
        bound=bound,
        pareto_optimal=earlier.pareto_optimal if ties else None,
        total_bound=earlier.total_bound if ties else None,
        evenest=earlier.evenest if ties else None,
        fewest_breaches=(instance.has_soft_rules and (as_few or not result.breaches)) or None,
    )
    if earlier.owners is not None and np.array_equal(owners, earlier.owners):
        result = replace(
            result, solver=earlier.solver, tie_solver=earlier.tie_solver, seconds=earlier.seconds, trace=earlier.trace
        )
    return verify(result)


def lacks_proofs(result: Result, earlier: Result) -> bool:
    """Whether a search for shares and bounds would tell the user more."""
    is_unbounded = result.bound == inf and result.status != "optimal"
    return is_unbounded or (not result.shares_proved and (earlier.shares_proved or result.everyone_gets_share is None))


def proved_again(
    result: Result,
    time_limit: float,
    stop: threading.Event | None = None,
    progress: Callable[[Result], object] | None = None,
) -> Result:
    """The same allocation, with the shares and the bound that a search finds."""

    def judged(fresh: Result) -> Result:
        if fresh.owners is None or result.owners is None:
            return result
        checked = as_it_stands(fresh, result.instance, result.owners)
        return replace(checked, solver=result.solver, tie_solver=result.tie_solver, trace=result.trace)

    def report(fresh: Result) -> None:
        if progress:
            progress(judged(fresh))

    fresh = solve(
        result.instance,
        result.objective,
        time_limit=time_limit,
        efficient=False,
        ties=result.ties,
        previous=result,
        progress=report,
        stop=stop,
    )
    return judged(fresh)


def with_needs_met(earlier: Result, instance: Instance, owners: Ints, is_narrower: bool = False) -> Instance:
    """Where the change leaves more or less open, or gives the reserves more or less, that is the least found now."""
    if (needs := earlier.instance.needs) is None or earlier.owners is None:
        return instance
    (old_penalty, old_jobs), (penalty, jobs) = (_needed(instance, each) for each in (earlier.owners, owners))
    same_penalty = is_narrower and (needs.penalty is None or penalty == old_penalty)
    met = Needs()
    if needs.penalty is not None:
        amount = needs.penalty if penalty == old_penalty else penalty
        met = met._replace(penalty=amount, penalty_proved=not amount or (same_penalty and needs.penalty_proved))
    if needs.reserve_jobs is not None:
        count = needs.reserve_jobs if jobs == old_jobs else jobs
        is_proved = not count or (same_penalty and jobs == old_jobs and needs.reserve_jobs_proved)
        met = met._replace(reserve_jobs=count, reserve_jobs_proved=is_proved)
    return instance.with_needs(met)


def _needed(instance: Instance, owners: Ints) -> tuple[Fraction, int]:
    columns = instance.columns
    penalty = Fraction(int(columns.penalty[owners == len(instance.agents)].clip(0).sum()), columns.penalty_scale)
    return penalty, int((given_now(instance, owners) & ~np.isin(owners, instance.regulars)).sum())


def _same_shares(instance: Instance, earlier: Instance) -> bool:
    return all(instance.share_key(agent) == earlier.share_key(agent) for agent in instance.regulars)


def _is_narrower(instance: Instance, earlier: Instance) -> bool:
    """Whether it asks the same question of fewer allocations, so that whatever none could reach before, none can."""
    question, asked_before = ((each.weights, each.rule_settings | {"locks": ()}) for each in (instance, earlier))
    if not (
        question == asked_before and np.array_equal(instance.values, earlier.values) and _same_shares(instance, earlier)
    ):
        return False
    return not (allowed(instance) & ~allowed(earlier)).any() and not (required(earlier) & ~required(instance)).any()


def _shares(earlier: Result, instance: Instance, owners: Ints, unchanged: bool) -> tuple[Share, ...]:
    if unchanged:
        return tuple(replace(share, instance=instance) for share in earlier.shares)
    searches = ShareSearches(instance)
    searches.reuse(earlier.shares)
    searches.witness(owners)
    return searches.shares()


def _rank(result: Result) -> object:
    """Equal for allocations between which neither the objective nor a tie rule can choose."""
    standings = sorted(standing for standing in result.standings if standing is not None)
    return (
        guaranteed_level(result, result.objective),
        guaranteed_level(result, "additive"),
        result.penalty,
        standings,
        result.total,
    )


def _breaches(result: Result) -> list[list[str]]:
    """Which rules each person breaches, whoever that is."""
    own = ([breach.rule for breach in result.breaches if breach.agent == name] for name in result.instance.agents)
    return sorted(map(sorted, own))
