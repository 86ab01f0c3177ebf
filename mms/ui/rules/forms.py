"""Forms that read as sentences. Each returns a description and a way to make the change."""

from collections.abc import Callable
from datetime import date
from typing import Any

import streamlit as st

from mms.model.instance import Instance
from mms.model.limits import LONGEST_PERIOD, Limit
from mms.model.lines.days import calendar_kinds
from mms.model.numbers import Exact, exact, simplest
from mms.model.rules import rules_to_lift
from mms.model.rules.limits import limit_sentence
from mms.model.rules.times import rest_sentence
from mms.model.rules.wording import job_noun, on_the_clock
from mms.model.times import as_date, as_day, days_text
from mms.plans.edits import people, rules
from mms.plans.proposal import plan_of
from mms.rosters.days import days_covered, telling_kinds, working_days
from mms.ui.rules.sentences import Change, days_form, people_form

ENDS = {"at most": ("at_most",), "at least": ("at_least",), "exactly": ("at_least", "at_most")}
IF_POSSIBLE = "if possible, "
IN_A_ROW = "in any … days"
PERIODS = {"in all": None, "a day": "day", "a week": "week", IN_A_ROW: None}
USUAL_REST_HOURS = 11.0
LARGEST_NUMBER = 1e9


def _time(instance: Instance, number: float) -> Exact:
    """Where the table has a clock, people type hours."""
    return simplest(exact(number, "The time") * (60 if on_the_clock(instance) else 1))


def _things(instance: Instance) -> dict[str, tuple[str, str | None]]:
    """What a limit can count, by its name."""
    kinds, unit = [None, *telling_kinds(instance)], "hours" if on_the_clock(instance) else "time units"
    things = {f"{job_noun(instance, kind)}s": ("jobs", kind) for kind in kinds}
    if instance.columns.duration.any():
        things |= {f"{unit} of {job_noun(instance, kind)}s" if kind else unit: ("time", kind) for kind in kinds}
    if instance.has_dates and calendar_kinds(instance)["weekend"].any():
        things["weekends"] = "weekends", None
    return things


def limit_form(instance: Instance) -> Change:
    names = st.multiselect("Who", instance.agents, placeholder="Everyone", width=230)
    does = st.selectbox("Does", [*ENDS, *(IF_POSSIBLE + end for end in ENDS)], width=200)
    ends, soft = ENDS[does.removeprefix(IF_POSSIBLE)], does.startswith(IF_POSSIBLE)
    even_part = -(-int((instance.columns.done_by < 0).sum()) // len(instance.agents))
    number = st.number_input("How many", 0.0, LARGEST_NUMBER, even_part + 1.0, 1.0, "%g", width=130)
    things = _things(instance)
    of, kind = things[st.selectbox("Of what", things, width=180)]
    per: Any = None
    if instance.has_dates and ends == ("at_most",) and of != "weekends":
        period = st.selectbox("When", PERIODS, width=150)
        per = st.number_input("Days", 1, LONGEST_PERIOD, 6, width=130) if period == IN_A_ROW else PERIODS[period]
    amount = _time(instance, number) if of == "time" else simplest(exact(number, "The number"))
    most, least = (amount if end in ends else None for end in ("at_most", "at_least"))
    limit = Limit(most, least, of, kind, tuple(names) or None, per, soft)
    if limit == Limit(at_most=amount) and amount.denominator == 1:  # the plain cap, which more solvers can keep
        return limit_sentence(instance, limit), lambda: rules.set_cap(plan_of(instance), amount)
    return limit_sentence(instance, limit), lambda: rules.add_limit(plan_of(instance), limit.to_dict())


def lift_form(instance: Instance) -> Change:
    parts = rules_to_lift(instance)
    sentence = st.selectbox("Rule", parts)
    return f"Removed the rule “{sentence}”", lambda: rules.lift_rule(plan_of(instance), parts[sentence])


def rest_form(instance: Instance) -> Change:
    clock = on_the_clock(instance)
    now = float(instance.rest / (60 if clock else 1)) if instance.rest else USUAL_REST_HOURS if clock else 1.0
    label = f"{'Hours' if clock else 'Time'} between {job_noun(instance)}s, at least"
    rest = _time(instance, st.number_input(label, 0.0, None, now, 1.0, "%g", width=230))
    return rest_sentence(instance, rest), lambda: rules.set_rest(plan_of(instance), rest)


def leave_form(instance: Instance) -> Change:
    name = st.selectbox("Person", instance.agents, width=230)
    away = st.selectbox("Is", ["on leave", "not on leave"], width=150) == "on leave"
    days = days_covered(instance)
    span: dict[str, Any] = {"min_value": as_date(days[0]), "max_value": as_date(days[-1]), "width": 150}
    first = st.date_input("From", span["min_value"], **span)
    last: date = st.date_input("To", first, **span)
    if away and not plan_of(instance).less_for_leave:
        st.caption(
            "They still do their full part, unless you scale entitlements to days present, under People and rules."
        )
    change = people.give_leave if away else people.cancel_leave
    return (
        f"{name} is {'on leave' if away else 'not on leave'}, {days_text(as_day(first), as_day(last))}",
        lambda: change(plan_of(instance), name, first, last),
    )


def rule_forms(instance: Instance) -> dict[str, Callable[[Instance], Change]]:
    """The rules that this table gives a use."""
    forms = (
        ("Add a limit", limit_form, True),
        ("Set the rest", rest_form, instance.columns.fixed.any()),
        ("Enter leave", leave_form, len(working_days(instance)) > 0),
        ("Set the order of days", days_form, len(working_days(instance)) > 1),
        ("Say who works with whom", people_form, len(instance.agents) > 1),
    )
    return {label: form for label, form, applies in forms if applies}
