"""Names, entitlements, weights and the budget."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from mms.model.numbers import Exact, exact_text
from mms.model.rules.owners import budget_text
from mms.plans.edits.people import equal_points, set_entitlements, set_weights
from mms.plans.edits.renaming import renamed
from mms.plans.edits.rules import set_rules
from mms.ui.session.tab import tab_keeper
from mms.ui.session.workspace import Workspace
from mms.ui.widgets import complaints

ENTITLEMENT_HELP = (
    "An **entitlement** changes how much a person gets. 0.5 is a half-timer: about half the work, or half the goods, "
    "of someone with 1."
)
BUDGET_HELP = (
    "Jobs that have a penalty may be left out while their penalties add up to at most this. Type “least” to leave out "
    "as little as possible."
)
WEIGHT_HELP = (
    "A **weight** does not change anyone's share. It only decides who bears a shortfall when not everyone can get "
    "theirs: with 2, falling short counts double. **If nobody falls short, weights do nothing.**"
)


def _weights_now(work: Workspace) -> str:
    if work.settings.objective not in ("additive", "welfare"):
        return "The chosen objective does not use weights at all."
    if work.result is not None and work.result.everyone_gets_share:
        return (
            "Nobody falls short now, so weights have no effect here. To give someone more or less, set an entitlement."
        )
    return ""


def _frame(work: Workspace) -> pd.DataFrame:
    instance = work.instance
    columns: dict[str, Mapping[str, Exact]] = {"Entitlement": {each.name: each.part for each in work.plan.people}}
    if any(factor != 1 for factor in instance.presence.values()):
        columns["After leave"] = instance.entitlements
    columns["Weight"] = instance.weights
    texts = {title: list(map(exact_text, numbers.values())) for title, numbers in columns.items()}
    return pd.DataFrame({"Person": instance.agents, **texts})


def people_editor(work: Workspace) -> None:
    instance, budget = work.instance, "" if work.instance.budget is None else budget_text(work.instance.budget)
    with st.form(f"people-{work.version}", border=False):
        left, right = st.columns(2)
        edited = left.data_editor(_frame(work), disabled=["After leave"], hide_index=True)
        names = [
            " ".join(new.split()) if new != old else old
            for old, new in zip(instance.agents, edited["Person"].fillna(""), strict=True)
        ]
        edited = edited.fillna("1")
        with right:
            st.markdown(f"{ENTITLEMENT_HELP}\n\n{WEIGHT_HELP}")
            st.caption(f"{_weights_now(work)} To rename someone, type over their name.")
            if instance.has_penalties:
                budget = st.text_input(
                    "Rejection budget",
                    budget,
                    placeholder="none: every job must be done",
                    help=BUDGET_HELP,
                )
            with st.container(horizontal=True):
                applied = st.form_submit_button("Apply", type="primary")
                levelled = st.form_submit_button(
                    "Equal points", help="Sets the weights so that everyone's values count the same in total."
                )
    if applied or levelled:
        with complaints():
            entitlements, weights = (
                dict(zip(instance.agents, edited[name], strict=True)) for name in ("Entitlement", "Weight")
            )
            changed = set_rules(set_entitlements(work.plan, entitlements), budget=budget.strip() or None)
            changed = set_weights(changed, equal_points(instance) if levelled else weights)
            new_names = {old: new for old, new in zip(instance.agents, names, strict=True) if new != old}
            if new_names:
                changed = renamed(changed, new_names)
                if teams := tab_keeper().teams:
                    teams.rename(new_names)
                work.rename(renamed(work.plan, new_names))
            if not new_names or changed != work.plan:
                work.change("Changed the people's settings", changed)
            st.rerun()
