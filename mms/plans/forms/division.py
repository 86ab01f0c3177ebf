"""The form for chores or belongings, to and from a plan."""

from dataclasses import replace
from typing import Any, NotRequired, TypedDict

from mms.model.errors import InputError
from mms.model.jobs import Job
from mms.model.numbers import DECIMALS, Exact, exact, listed
from mms.model.size_limits import check_size
from mms.plans.edits.rules import set_rules, without_idle_rules
from mms.plans.forms.drafts import names_in, names_text, people_in, with_team
from mms.plans.job_list import JobList
from mms.plans.plan import Person, Plan

USUAL_RATING = 5.0
NAMES = {True: "Our chores", False: "Our belongings"}


class DivisionDraft(TypedDict):
    chores: bool
    people: str
    things: str
    ratings: dict[str, dict[str, float | None]]  # by person and thing
    money: NotRequired[bool | None]  # None until they have said
    pot: NotRequired[float]
    one_each: NotRequired[bool]


def new_division_draft() -> DivisionDraft:
    return DivisionDraft(chores=True, people="", things="", ratings={})


def rating(draft: DivisionDraft, person: str, thing: str) -> float | None:
    return draft["ratings"].get(person, {}).get(thing, USUAL_RATING)


def things_of(plan: Plan) -> list[str]:
    return [job.name for job in plan.listed.jobs if job.done_by is None]


def division_draft(plan: Plan) -> DivisionDraft:
    jobs, things, sign = plan.listed, things_of(plan), -1 if plan.chores else 1
    return DivisionDraft(
        chores=bool(plan.chores),
        people=names_text(plan.names),
        things=names_text(things),
        ratings={
            name: {thing: float(sign * jobs.value(row, jobs.positions[thing])) for thing in things}
            for row, name in enumerate(plan.names)
        },
        money=plan.rules.get("money"),
        pot=float(plan.rules.get("pot", 0)),
        one_each=plan.rules.get("max_jobs") == 1,
    )


def division_plan(draft: DivisionDraft, earlier: Plan | None = None) -> Plan:
    """The `earlier` plan with the draft's people, things and numbers, or a new one."""
    people = people_in(draft["people"], earlier.names if earlier else ())
    things = names_in(draft["things"], "things to divide", things_of(earlier) if earlier else ())
    check_size(len(people), len(things))
    plan = Plan("", tuple(map(Person, people))) if earlier is None else with_team(replace(earlier, rules={}), people)
    old, known = plan.listed, set(things_of(plan))
    jobs = [old.jobs[old.positions[thing]] if thing in known else Job(thing) for thing in things]
    columns = list(zip(*(_values(draft, person, things) for person in people), strict=True))
    past = old.only(index for index, job in enumerate(old.jobs) if job.done_by is not None)
    plan = replace(
        plan,
        name=NAMES[draft["chores"]] if plan.name in ("", *NAMES.values()) else plan.name,
        listed=JobList.of(jobs, columns, len(people)).joined(past),
        chores=draft["chores"],
        changes={job: change for job, change in plan.changes.items() if job in things},
        rules=earlier.rules if earlier else {},
    )
    return set_rules(without_idle_rules(plan), **_changed_terms(draft, earlier))


def _changed_terms(draft: DivisionDraft, earlier: Plan | None) -> dict[str, Any]:
    """The rest stays as the plan has it, which may be finer than the form. Without money, the form hides the terms."""
    rules, terms = earlier.rules if earlier else {}, dict[str, Any]()
    if (money := draft.get("money")) is not None:
        terms["money"] = money
    if money and (pot := draft.get("pot", 0)) != float(rules.get("pot", 0)):
        terms["pot"] = pot
    if money and (one_each := draft.get("one_each", False)) != (rules.get("max_jobs") == 1):
        terms["max_jobs"] = 1 if one_each else None
    return terms


def _values(draft: DivisionDraft, person: str, things: list[str]) -> list[Exact]:
    numbers = [rating(draft, person, thing) for thing in things]
    if blank := [thing for thing, number in zip(things, numbers, strict=True) if number is None]:
        raise InputError(f"{person} has no number for {listed(blank)}. Type 0 for something that does not matter.")
    sign = -1 if draft["chores"] else 1
    return [sign * round(exact(number or 0, f"A number of {person}"), DECIMALS) for number in numbers]
