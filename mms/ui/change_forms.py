"""One small form for each kind of what-if change. Each returns a description and a way to make the change."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd
import streamlit as st

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.numbers import exact, exact_text
from mms.model.reshape import only_jobs, retimed
from mms.model.rules import rules_to_lift
from mms.model.rules.owners import budget_text
from mms.output.writer import Guarded, cell_text, csv_bytes, instance_rows, options_for
from mms.plans.edits import jobs, people, rules
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.reading.reader import read_table
from mms.reading.table import find_table
from mms.ui.money.forms import pot_form, sale_form
from mms.ui.rules.forms import leave_form, lift_form, rule_forms
from mms.ui.rules.people import BUDGET_HELP, ENTITLEMENT_HELP
from mms.ui.rules.sentences import Change


def _job(instance: Instance, label: str = "Job") -> str:
    """Past work cannot be changed."""
    return st.selectbox(label, [job.name for job in instance.jobs if job.done_by is None] or instance.job_names)


def _agent(instance: Instance, label: str = "Person") -> str:
    return st.selectbox(label, instance.agents)


def _edit_value(instance: Instance) -> Change:
    job, agent = _job(instance), _agent(instance)
    now = exact_text(instance.value(instance.agent_index(agent), instance.job_index(job)))
    value = st.text_input("Value", now, key=f"value-{job}-{agent}-{now}")
    return f"{agent} values {job} at {value}, not {now}", lambda: jobs.set_value(plan_of(instance), job, agent, value)


def _add_agent(instance: Instance) -> Change:
    name, like = st.text_input("Name", "Newcomer"), _agent(instance, "With the values and rules of")
    return f"Added {name}", lambda: people.add_agent(plan_of(instance), name, like)


def _remove_agent(instance: Instance) -> Change:
    agent = _agent(instance)
    return f"Removed {agent}", lambda: people.remove_agent(plan_of(instance), agent)


def _add_job(instance: Instance) -> Change:
    """The new row is typed over a copy of an existing one, and read like any table."""
    like = _job(instance, "Start from")
    template = only_jobs(instance, [instance.job_index(like)])
    template = replace(template, jobs=(replace(template.jobs[0], place_of=None),))
    header, row = ([cell_text(cell) for cell in cells] for cells in instance_rows(template))
    name = st.text_input("Name", "New job")
    frame = pd.DataFrame([row[1:]], columns=header[1:], dtype="string")
    typed = st.data_editor(frame, hide_index=True, key=f"new-job-{like}", width=900).fillna("").iloc[0].tolist()

    def add() -> Plan:
        options = replace(options_for(template, header), totals="keep")
        new = read_table(
            find_table(csv_bytes([list(map(Guarded, header)), [name, *map(Guarded, typed)]]), options), options
        ).instance
        if new.agents != instance.agents or (
            new.jobs[0].start is not None and new.times.starts != instance.times.starts
        ):
            raise InputError("The new job needs a number for every person, and a start written like the other jobs'.")
        return jobs.add_job(
            plan_of(instance),
            retimed(new.jobs[0], new.times, instance.times),
            {agent: new.value(index, 0) for index, agent in enumerate(new.agents)},
        )

    return f"Added {name}", add


def _remove_job(instance: Instance) -> Change:
    job = _job(instance)
    return f"Removed {job}", lambda: jobs.remove_jobs(plan_of(instance), [job])


def _scale_deadlines(instance: Instance) -> Change:
    percent = st.number_input("Deadlines, as a percentage of today's", 10, 1000, 120, 5)
    return f"Scaled the deadlines to {percent}%", lambda: jobs.scale_deadlines(
        plan_of(instance), exact(percent, "The percentage") / 100
    )


def _budget(instance: Instance) -> Change:
    budget = st.text_input(
        "Rejection budget",
        "" if instance.budget is None else budget_text(instance.budget),
        placeholder="none",
        help=BUDGET_HELP,
    ).strip()
    return f"Set the budget to {budget or 'none'}", lambda: rules.set_rules(plan_of(instance), budget=budget or None)


def _entitlement(instance: Instance) -> Change:
    agent = _agent(instance)
    part = st.text_input("Entitlement", "0.5", help=ENTITLEMENT_HELP)
    return f"Set the entitlement of {agent} to {part}", lambda: people.set_entitlements(
        plan_of(instance), {agent: part}
    )


def change_forms(instance: Instance, settles: bool = False) -> dict[str, Callable[[Instance], Change]]:
    """The changes that make sense for this table. Pins, exclusions and leave are pointed at on Results."""
    forms = (
        ("Edit a value", _edit_value, True),
        ("Change the cash or the bill", pot_form, settles),
        ("Sell a thing", sale_form, settles),
        ("Add a person", _add_agent, True),
        ("Remove a person", _remove_agent, len(instance.agents) > 1),
        ("Add a job", _add_job, True),
        ("Remove a job", _remove_job, len(instance.jobs) > 1),
        ("Scale the deadlines", _scale_deadlines, instance.has_deadlines),
        ("Change the budget", _budget, instance.has_penalties),
        *((label, form, True) for label, form in rule_forms(instance).items() if form is not leave_form),
        ("Remove a rule", lift_form, bool(rules_to_lift(instance))),
        ("Change an entitlement", _entitlement, True),
    )
    return {label: form for label, form, applies in forms if applies}
