"""Who is left far behind because a thing cannot be split. A fair share allows that, and money would mend it."""

import numpy as np

from mms.model.money.terms import parts
from mms.model.numbers import listed
from mms.model.result import Result

MOST_NAMED = 4


def left_behind(result: Result) -> dict[str, str]:
    """Those with less than half of an equal part by their own values, each with the thing that weighs most in that.

    A roster is no division, and has none.
    """
    instance, owners = result.instance, result.owners
    if owners is None or result.is_settlement or instance.has_dates:
        return {}
    divided = owners < len(instance.agents)
    found = {}
    for index, (agent, part) in enumerate(zip(result.agents, parts(instance), strict=True)):
        equal_part = part * instance.worth(index, divided)
        if equal_part > 0 and 2 * agent.value < equal_part:
            missed = np.where(owners == index, -1, divided) * instance.values[index]
            found[agent.name] = instance.job_names[int(missed.argmax())]
    return found


def half_a_part(result: Result) -> str:
    return f"less than half of {'their entitled' if result.instance.has_entitlements else 'an equal'} part"


def left_behind_sentence(result: Result) -> str | None:
    if not (behind := left_behind(result)):
        return None
    who = f"{listed(list(behind), MOST_NAMED)} {'gets' if len(behind) == 1 else 'get'}"
    things = listed([f"“{thing}”" for thing in dict.fromkeys(behind.values())], MOST_NAMED)
    return f"{who} {half_a_part(result)} by their own values, and {things} cannot be split."
