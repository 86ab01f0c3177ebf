"""A week's leave in a four-week ward from the form, as the dashboard applies it."""

import random
from collections.abc import Iterator
from datetime import date, timedelta

import mms
from benchmarks.inputs import Inputs, header, row
from mms.comparing.difference import difference
from mms.explaining.infeasibility.giving_way import with_spreads_eased
from mms.model.instance import Instance
from mms.model.times import as_day
from mms.plans.compiling import compiled
from mms.plans.edits.people import give_leave
from mms.plans.forms.roster import new_roster_draft, new_shift, roster_plan
from mms.plans.in_use import first_day_touched, keep_before
from mms.plans.proposal import plan_of

FIRST = date(2027, 3, 1)
HOURS = {"Early": ("06:00", "14:00"), "Late": ("14:00", "22:00"), "Night": ("22:00", "06:00")}
# By the number of nurses: how many work each of those shifts.
WARDS = {10: (3, 2, 1), 14: (4, 3, 2), 20: (6, 4, 3), 25: (7, 5, 4), 30: (8, 7, 4)}
LEAVE_STARTS = (8, 17, 22)
LIMIT = 10


def form_ward(nurses: int, weeks: int = 4, places: tuple[int, int, int] | None = None) -> Instance:
    draft = new_roster_draft(FIRST)
    draft["people"] = "\n".join(f"Nurse {number + 1}" for number in range(nurses))
    draft["first"], draft["last"] = str(FIRST), str(FIRST + timedelta(7 * weeks - 1))
    draft["shifts"] = [new_shift(name, *hours) for name, hours in HOURS.items()]
    for shift, people in zip(draft["shifts"], places or WARDS[nurses], strict=True):
        shift["people"] = people
    return compiled(roster_plan(draft))


def after_leave(posted: mms.Result, nurse: str, first: date, time_limit: float) -> mms.Result:
    on_leave = give_leave(plan_of(posted.instance), nurse, first, first + timedelta(6))
    kept = keep_before(on_leave, posted, first_day_touched(posted, compiled(on_leave), FIRST), fewest_moves=True)
    eased = with_spreads_eased(compiled(kept))
    return mms.solve(eased, "additive", time_limit=time_limit, ties="even", previous=posted, fewest_moves=True)


def lost_moved_and_early(posted: mms.Result, changed: mms.Result, first: date) -> tuple[int, int, int]:
    """The shifts that the leave takes, all that move, and those that move before it although it does not take them."""
    assert posted.owners is not None
    instance = changed.instance
    lost = ~instance.available[posted.owners, range(len(instance.jobs))]
    early = (posted.owners != changed.owners) & ~lost & (instance.columns.day < as_day(first))
    return int(lost.sum()), len(difference(posted, changed).moves), int(early.sum())


def leave(inputs: Inputs) -> Iterator[str]:
    yield header("Nurses", "Leave from", "Lost", "Moved", "Others before it", "Spreads widened by", "Fair", "Seconds")
    draw = random.Random(inputs.seed)
    for nurses in WARDS:
        posted = mms.solve(form_ward(nurses), "additive", time_limit=LIMIT, ties="even")
        for first in (FIRST.replace(day=day) for day in LEAVE_STARTS):
            changed = after_leave(posted, draw.choice(posted.instance.agents), first, LIMIT)
            slack = changed.instance.kept and changed.instance.kept.slack
            counts = lost_moved_and_early(posted, changed, first)
            yield row(nurses, first, *counts, slack, changed.everyone_gets_share, f"{changed.seconds:.1f}")
