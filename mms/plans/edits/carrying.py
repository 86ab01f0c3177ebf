"""What the user changed in one plan, done again in another: for a file that is read anew."""

from dataclasses import replace
from typing import Any

from mms.plans.edits.people import away_on
from mms.plans.edits.rules import without_idle_rules
from mms.plans.plan import Plan


def with_edits(new: Plan, before: Plan, after: Plan) -> Plan:
    """`new`, with the rules, parts, leave and changes to jobs by which `after` differs from `before`."""
    rules = {
        name: _carried(new.rules.get(name), before.rules.get(name), after.rules.get(name))
        for name in dict.fromkeys([*new.rules, *after.rules])
    }
    changes = {
        job: after.change_of(job).among(new.names)
        for job in dict.fromkeys([*before.changes, *after.changes])
        if after.change_of(job) != before.change_of(job)
    }
    settings = {name: _carried(*(getattr(plan, name) for plan in (new, before, after))) for name in _SETTINGS}
    plan = replace(new, rules=rules, changes={**new.changes, **changes}, **settings)
    for name in (name for name in new.names if name in before.names and name in after.names):
        person, was, now = (each.person(name) for each in (plan, before, after))
        part, weight = _carried(person.part, was.part, now.part), _carried(person.weight, was.weight, now.weight)
        away = person.away.minus(was.away.dates - now.away.dates)
        plan = plan.with_person(replace(person, part=part, weight=weight, away=away))
        if added := now.away.dates - was.away.dates:
            plan = away_on(plan, name, added)
    return without_idle_rules(plan)


_SETTINGS = ("spread", "less_for_leave", "kept", "worked")


def _carried(new: Any, before: Any, after: Any) -> Any:
    """In a list, each entry counts by itself."""
    if not any(isinstance(value, tuple) for value in (new, before, after)):
        return new if before == after else after
    new, before, after = (value or () for value in (new, before, after))
    kept = [entry for entry in new if entry in after or entry not in before]
    return tuple(dict.fromkeys([*kept, *(entry for entry in after if entry not in before)]))
