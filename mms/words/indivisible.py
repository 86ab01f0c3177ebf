"""Who is left far behind because a thing cannot be split. A fair share allows that, and money would mend it."""

import numpy as np

from mms.model.instance import NO_DAY
from mms.model.numbers import listed
from mms.model.result import Result

MOST_NAMED = 4


def thing_in_the_way(result: Result, person: int) -> str | None:
    """If they get less than half of an equal part by their own values, the thing that weighs most in that.

    A roster is no division, and has none.
    """
    instance, owners = result.instance, result.owners
    if owners is None or result.is_settlement or (instance.columns.day != NO_DAY).any():
        return None
    divided = owners < len(instance.agents)
    equal_part = instance.parts[person] * instance.worth(person, divided)
    if equal_part <= 0 or 2 * result.agents[person].value >= equal_part:
        return None
    missed = np.where(owners == person, -1, divided) * instance.values[person]
    return instance.job_names[int(missed.argmax())]


def left_behind(result: Result) -> dict[str, str]:
    """The thing in the way, by person."""
    things = {agent.name: thing_in_the_way(result, person) for person, agent in enumerate(result.agents)}
    return {name: thing for name, thing in things.items() if thing is not None}


def half_a_part(result: Result) -> str:
    return f"less than half of {'their entitled' if result.instance.has_entitlements else 'an equal'} part"


def left_behind_sentence(result: Result) -> str | None:
    if not (behind := left_behind(result)):
        return None
    who = f"{listed(list(behind), MOST_NAMED)} {'gets' if len(behind) == 1 else 'get'}"
    things = listed([f"“{thing}”" for thing in dict.fromkeys(behind.values())], MOST_NAMED)
    return f"{who} {half_a_part(result)} by their own values, and {things} cannot be split."
