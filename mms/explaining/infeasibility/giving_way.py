"""Spreading is a wish and what is kept a fact, so the spreading gives way."""

import threading
from dataclasses import replace

from mms.explaining.infeasibility.conflict import attempt
from mms.model.instance import Instance
from mms.plans.compiling import compiled, spread_kinds
from mms.plans.proposal import plan_of
from mms.solvers.core.clock import Clock

SLACKS = (0, 1, 2, 4, 8)
EASING_TIME = 4.0


def must_give_way(instance: Instance) -> bool:
    return instance.kept is not None and bool(spread_kinds(plan_of(instance), instance))


def with_spreads_eased(
    instance: Instance, time_limit: float = EASING_TIME, stop: threading.Event | None = None
) -> Instance:
    """With the narrowest spreads at which a roster is found.

    If none is, they are left wide open, so that a diagnosis names what else is in the way.
    """
    if not must_give_way(instance):
        return instance
    plan = plan_of(instance)

    def eased(slack: int) -> Instance:
        assert plan.kept is not None
        return compiled(replace(plan, kept=replace(plan.kept, slack=slack)))

    with Clock(time_limit, stop) as clock:
        for candidate in map(eased, SLACKS):
            if attempt(candidate, clock).owners is not None:
                return candidate
    return eased(len(instance.jobs))
