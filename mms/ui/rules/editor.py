"""The team's rules, added and read as sentences."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mms.model.rules import rules_to_lift, table_sentences
from mms.model.rules.wording import job_noun
from mms.plans.compiling import spread_kinds
from mms.plans.days import days_in_words
from mms.plans.edits.people import scale_to_presence
from mms.plans.edits.rules import lift_rule, spread_evenly
from mms.plans.plan import Plan
from mms.plans.rule_file import plan_with_rule_file, rule_file
from mms.rosters.days import telling_kinds
from mms.ui.money.question import money_toggle
from mms.ui.rules.forms import rule_forms
from mms.ui.rules.people import people_editor
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import complaints, download

MOST_SPREAD_BUTTONS = 8
LONGEST_LIST = 16  # more rules than this scroll


def rules_editor(work: Workspace) -> None:
    listing, adding = st.container(border=True), st.container(border=True)
    with listing:
        st.subheader("Rules", anchor=False)
        _rule_list(work)
        _one_click_actions(work)
        money_toggle(work)
    with adding:
        _add_a_rule(work)
    with st.container(border=True):
        st.subheader("Who should get more or less", anchor=False)
        people_editor(work)
    with st.expander("Rules as a file"):
        _rule_file(work)


def _apply(work: Workspace, description: str, make: Callable[[], Plan]) -> None:
    with complaints():
        work.change(description, make())
        st.rerun()


def _rule_list(work: Workspace) -> None:
    instance = work.instance
    rules = rules_to_lift(instance)
    leave = [f"{each.name} is on leave {days_in_words(each.away)}" for each in work.plan.people if each.away]
    from_table = [*work.memo("table rules", lambda: table_sentences(instance)), *leave]
    if not rules and not from_table:
        st.markdown("There are no rules yet, apart from what the table says.")
    if work.result is not None and work.result.status == "infeasible":
        st.error("No schedule keeps all of these rules. The Results page says what clashes, and what would help.")
    lifted = None
    with st.container(gap=None, height=620 if len(rules) + len(from_table) > LONGEST_LIST else "content", border=False):
        for number, sentence in enumerate(rules):
            with st.container(horizontal=True, vertical_alignment="center"):
                if st.button("Remove", key=f"lift-{number}-{work.version}", type="tertiary", icon=":material/close:"):
                    lifted = sentence
                st.markdown(f"{literal(sentence)}.", width="stretch")
        if from_table:
            st.markdown("  \n".join(f"{literal(sentence)}." for sentence in from_table))
    if lifted:
        _apply(work, f"Removed the rule “{lifted}”", partial(lift_rule, work.plan, rules[lifted]))


def _one_click_actions(work: Workspace) -> None:
    instance, chosen = work.instance, None
    with st.container(horizontal=True):
        spread = spread_kinds(work.plan, instance)
        for kind in [kind for kind in telling_kinds(instance) if kind not in spread][:MOST_SPREAD_BUTTONS]:
            label = f"Spread {job_noun(instance, kind)}s evenly"
            tip = "Adds limits that give everyone their part, by entitlement, as far as their availability allows."
            if st.button(literal(label), key=f"spread-{kind}", help=tip, icon=":material/balance:"):
                chosen = label, partial(spread_evenly, work.plan, kind)
        scaled = work.plan.less_for_leave
        if any((instance.leave or {}).values()) or set(instance.presence.values()) != {1}:
            label = "Stop scaling entitlements for leave" if scaled else "Scale entitlements to days present"
            tip = "Without scaling, someone on leave does their full part in the days that are left."
            if st.button(label, help=tip, icon=":material/beach_access:"):
                chosen = label, partial(scale_to_presence, work.plan, not scaled)
    if chosen:
        _apply(work, *chosen)


def _add_a_rule(work: Workspace) -> None:
    forms = rule_forms(work.instance)
    label = next(iter(forms))
    if len(forms) > 1:
        label = st.radio("New rule", forms, horizontal=True, label_visibility="collapsed")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        sentence, make = forms[label](work.instance)
    with st.container(horizontal=True, vertical_alignment="center"):
        added = st.button("Add the rule", type="primary")
        st.markdown(f"“{literal(sentence)}.”")
    if added:
        _apply(work, sentence, make)


def _rule_file(work: Workspace) -> None:
    st.markdown("Keep the rules for another table, or for `mms solve --rules`.")
    download("Download the rules (JSON)", rule_file(work.instance), f"{work.case.name} rules", "json")
    if file := st.file_uploader("Load rules", ["json"], key=f"rule-file-{work.version}"):
        _apply(
            work,
            f"Loaded the rules of {file.name}",
            partial(plan_with_rule_file, work.plan, file.getvalue(), work.case.name),
        )
