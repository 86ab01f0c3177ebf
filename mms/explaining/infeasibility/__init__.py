"""Why no schedule exists, and changes that are checked to make one."""

import threading
from typing import NamedTuple

from mms.explaining.infeasibility.conflict import conflict
from mms.explaining.infeasibility.counting import counted_causes
from mms.explaining.infeasibility.fixes import Fix, tried_fixes
from mms.explaining.infeasibility.wording import Cause
from mms.model.instance import Instance
from mms.solvers.core.clock import Clock

__all__ = ["Diagnosis", "Fix", "diagnose", "plain_causes"]

MOST_CAUSES = 5


class Diagnosis(NamedTuple):
    causes: list[str]
    fixes: list[Fix]


def diagnose(instance: Instance, time_limit: float = 10, stop: threading.Event | None = None) -> Diagnosis:
    """For an instance that is proved infeasible."""
    with Clock(time_limit, stop) as clock:
        causes = counted_causes(instance)
        if not causes:
            with clock.part(0.4) as part:
                causes = [conflict(instance, part)]
        return Diagnosis(_texts(causes), tried_fixes(instance, causes, clock))


def plain_causes(instance: Instance) -> list[str]:
    """The causes that counting finds. Each one proves that there is no schedule."""
    return _texts(counted_causes(instance))


def _texts(causes: list[Cause]) -> list[str]:
    texts = list(dict.fromkeys(cause.text for cause in causes))
    return texts if len(texts) <= MOST_CAUSES else [*texts[:MOST_CAUSES], "There are more causes like these."]
