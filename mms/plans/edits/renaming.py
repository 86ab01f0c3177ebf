"""Giving people other names, with all that the plan says of them."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from mms.model.errors import InputError
from mms.model.jobs import Job
from mms.plans.edits.jobs import relisted
from mms.plans.plan import JobChange, Plan, refuse_twins

_NAME_FIELDS = ("agent", "agents", "people")  # in the entries of rules


def renamed(plan: Plan, new_names: Mapping[str, str]) -> Plan:
    """`new_names` are by the old ones."""
    for old, new in new_names.items():
        if not new or "|" in new:
            raise InputError(f"The new name of {old} cannot be empty or hold '|', which separates names in a table.")
        if new in plan.names:
            raise InputError(f"{old} cannot be called '{new}', which is someone else's name.")

    def call(names: Any) -> Any:
        """A name, None, or several."""
        if isinstance(names, tuple | frozenset):
            return type(names)(map(call, names))
        return new_names.get(names, names)

    def in_job(job: Job) -> Job:
        return replace(job, done_by=call(job.done_by), excluded=call(job.excluded), unavailable=call(job.unavailable))

    def in_change(change: JobChange) -> JobChange:
        named = {name: call(getattr(change, name)) for name in ("pinned", "excluded", "unavailable", "available")}
        return replace(change, values={call(name): value for name, value in change.values.items()}, **named)

    def in_rule(entry: Any) -> Any:
        if not is_dataclass(entry) or isinstance(entry, type):
            return entry
        named = [each.name for each in fields(entry) if each.name in _NAME_FIELDS]
        return replace(entry, **{name: call(getattr(entry, name)) for name in named})

    refuse_twins(list(call(plan.names)), "people")
    rules = {
        setting: call(given) if setting == "reserves" else tuple(map(in_rule, given))
        for setting, given in plan.rules.items()
        if isinstance(given, tuple)
    }
    return replace(
        relisted(plan, in_job),
        people=tuple(replace(person, name=call(person.name)) for person in plan.people),
        changes={job: in_change(change) for job, change in plan.changes.items()},
        rules={**plan.rules, **rules},
        kept=plan.kept and replace(plan.kept, owners={job: call(name) for job, name in plan.kept.owners.items()}),
        worked={job: call(name) for job, name in plan.worked.items()},
    )
