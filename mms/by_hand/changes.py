"""Changes by hand. Each gives a verified result without a search, on a table that is compiled from the changed plan."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from mms.by_hand.moves import Move, rules_for_moving
from mms.by_hand.standing import as_it_stands, with_needs_met
from mms.model.errors import InputError
from mms.model.instance import NOBODY, Ints, Kept
from mms.model.keeping import roster_in_use
from mms.model.result import Result
from mms.model.rules import violations
from mms.model.verify import verify
from mms.plans.compiling import compiled, with_plan
from mms.plans.edits.locks import lock_jobs, unlock_jobs
from mms.plans.in_use import with_the_past_allowed
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of


def broken_by(result: Result, move: Move) -> list[str]:
    """The verifier's word, apart from the code that ranked the move."""
    assert result.owners is not None
    return violations(rules_for_moving(result.instance, move.jobs), move.applied(result.owners))


def with_move_locked(result: Result, move: Move) -> Plan:
    """No later solve takes the move back."""
    instance = result.instance
    transfers = [(job, new) for job, _, new in move.transfers if new < len(instance.agents)]
    return lock_jobs(plan_of(instance), {instance.job_names[job]: instance.agents[new] for job, new in transfers})


def moved(result: Result, move: Move) -> Result:
    """Raises InputError if the move breaks a rule."""
    assert result.owners is not None
    if broken := broken_by(result, move):
        raise InputError(broken[0])
    plan = with_move_locked(result, move)
    # Nothing else in a table follows from its locks, so it need not be compiled again.
    instance = with_plan(result.instance.replace(locks=plan.rules["locks"]), plan)
    return as_it_stands(result, instance, move.applied(result.owners))


def unmoved_under(result: Result, plan: Plan) -> Result:
    """The same allocation, under a plan that locks or frees something. Raises InputError if it does not fit that."""
    assert result.owners is not None
    return _judged(result, plan, result.owners)


def under_new_names(result: Result, plan: Plan) -> Result:
    """With all that is proved of it, for a plan that differs only in what people are called."""
    instance = compiled(plan).with_needs(result.instance.needs)
    named = zip(result.shares, instance.agents, strict=False)  # there may be no shares
    shares = tuple(replace(share, agent=name, instance=instance) for share, name in named)
    return verify(replace(result, instance=instance, shares=shares, trace=None))


def _judged(result: Result, plan: Plan, owners: Ints) -> Result:
    instance = compiled(plan)
    if plan.kept is not None and ((instance.kept_owners != NOBODY) & (instance.kept_owners != owners)).any():
        # A kept job that was moved by hand, and has no lock to say so.
        kept = replace(plan.kept, owners=roster_in_use(replace(result, owners=owners)) or {})
        instance = compiled(replace(plan, kept=kept))
    if broken := violations(with_needs_met(result, instance, owners), owners):
        raise InputError(broken[0])
    return as_it_stands(result, instance, owners)


def recorded(result: Result, worked: Mapping[str, str | None], today: int) -> Result:
    """With who really did these jobs, which are over. None is nobody.

    The record always stands. The allocation follows it too, unless that would break a rule other than the spreading
    or someone's leave.
    """
    plan, planned = plan_of(result.instance), roster_in_use(result) or {}
    plan = replace(plan, worked={**plan.worked, **worked})
    for followed in (plan.worked, worked):  # an earlier record may be one that breaks a rule
        with suppress(InputError):
            owners = {job: followed.get(job, name) for job, name in planned.items()}
            return _judged(result, _following(plan, owners, followed, today), result.instance.numbered_owners(owners))
    return unmoved_under(result, plan)


def _following(plan: Plan, owners: Mapping[str, str | None], worked: Mapping[str, str | None], today: int) -> Plan:
    """The plan under which these owners stay, and the spreading gives way to them."""
    kept = plan.kept or Kept(today, {})
    kept = replace(kept, before=max(kept.before, today), owners=owners, counts_stand=True)
    plan = with_the_past_allowed(replace(unlock_jobs(plan, worked), kept=kept), owners, today)
    locked_people = {lock.agent for lock in plan.rules.get("locks", ()) if lock.wholly or lock.days}
    return lock_jobs(plan, {job: name for job, name in worked.items() if name and name in locked_people})
