"""Spreading is a wish and what is kept a fact, so the spreading gives way."""

import threading
from dataclasses import replace

from mms.explaining.infeasibility.conflict import attempt
from mms.model.instance import Instance
from mms.plans import balance
from mms.solvers.core.clock import Clock

SLACKS = (0, 1, 2, 4, 8)


def must_give_way(instance: Instance) -> bool:
    return instance.kept is not None and bool(balance.set_spreads_aside(instance)[1])


def with_spreads_eased(instance: Instance, time_limit: float, stop: threading.Event | None = None) -> Instance:
    """With the narrowest spreads at which a roster is found.

    If none is, they are left wide open, so that a diagnosis names what else is in the way.
    """
    bare, kinds = balance.set_spreads_aside(instance)
    if (kept := bare.kept) is None:
        return instance

    def eased(slack: int) -> Instance:
        return balance.with_spreads(replace(bare, kept=replace(kept, slack=slack)), kinds)

    with Clock(time_limit, stop) as clock:
        for candidate in map(eased, SLACKS):
            if attempt(candidate, clock).owners is not None:
                return candidate
    return eased(len(instance.jobs))
