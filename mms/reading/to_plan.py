"""The door of the dashboard: a table that was read gets its plan here, once."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar

from mms.model.reshape import with_default_rest, with_default_rhythm
from mms.plans.compiling import compiled, with_plan
from mms.plans.days import NEVER
from mms.plans.edits.people import away_on
from mms.plans.edits.rules import with_limits
from mms.plans.edits.table import with_table
from mms.plans.plan import RATHER_NOT, WOULD_LIKE, Person, Plan
from mms.plans.proposal import propose
from mms.plans.proposal.assumptions import assumptions
from mms.reading.cells.marks import BURDEN, Sense
from mms.reading.options import ReadOptions
from mms.reading.reader import Reading


@dataclass(frozen=True)
class PlanOptions(ReadOptions):
    """Words mean what they do in the form and in a plan's file."""

    burdens: ClassVar[dict[Sense, Fraction]] = {
        Sense.KEEN: WOULD_LIKE,
        Sense.FREE: Fraction(1),
        Sense.RELUCTANT: RATHER_NOT,
        Sense.LAST_RESORT: BURDEN[Sense.LAST_RESORT],
    }
    days_apart: ClassVar[bool] = True


def planned(reading: Reading, name: str, has_own_values: bool, onto: Plan | None = None) -> Reading:
    """`onto` is the plan whose table was read again, with a sheet of who is available."""
    instance, notices = with_default_rest(reading.instance), list(reading.notices)
    if onto is not None and onto.names == instance.agents:
        limits = dict.fromkeys([*onto.rules.get("limits", ()), *instance.limits])
        plan = with_limits(with_table(onto, instance), limits)
    else:
        instance = with_default_rhythm(instance)
        plan = propose(instance, name)
        notices += assumptions(plan, instance)
        if not reading.people:
            return Reading(with_plan(instance, plan), notices)
    for said in reading.people:
        # People's own numbers come before a second sheet's wishes.
        keeps_wishes = bool(plan.shifts) or not has_own_values
        plan = _with_said(plan, said if keeps_wishes else replace(said, rather_not=NEVER, would_like=NEVER))
    if plan.times.starts == "date" and any(said.away for said in reading.people):
        notices.append("Whoever is away on a day gets no job that touches it, so not the night before either.")
    return Reading(compiled(plan), notices)


def _with_said(plan: Plan, said: Person) -> Plan:
    person = plan.person(said.name)
    fields = {name: getattr(person, name).joined(getattr(said, name)) for name in ("away", "rather_not", "would_like")}
    return away_on(
        plan.with_person(replace(person, skills=person.skills | said.skills, **fields)), said.name, said.away.dates
    )
