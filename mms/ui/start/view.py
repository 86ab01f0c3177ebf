"""The ways to start: as buttons on the first screen, and as a choice on the Data page."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

import streamlit as st

from mms.model.instance import Instance
from mms.plans.form import division_instance, new_division_plan, new_roster_plan, roster_instance
from mms.resources import DASHBOARD
from mms.ui.session.workspace import Case, Workspace
from mms.ui.start.division_form import division_form
from mms.ui.start.roster_form import roster_form
from mms.ui.widgets import complaints

FILE, ROSTER, DIVISION = "file", "roster", "division"
WAYS = {
    ROSTER: ":material/calendar_month: Make a roster",
    DIVISION: ":material/checklist: Divide chores or belongings",
    FILE: ":material/upload: Upload a table",
}


class _Form(NamedTuple):
    new_plan: Callable[[], Any]
    draw: Callable[[Any, int], None]
    make: Callable[[Any, Instance | None], Instance]
    name: Callable[[Any], str]
    story: str
    action: str


_FORMS = {
    ROSTER: _Form(
        lambda: new_roster_plan(date.today()),
        roster_form,
        roster_instance,
        lambda plan: plan["name"].strip() or "Our roster",
        "Made from the people, shifts and leave on the Data page.",
        "Make the roster",
    ),
    DIVISION: _Form(
        new_division_plan,
        division_form,
        division_instance,
        lambda plan: "Our chores" if plan["chores"] else "Our belongings",
        "Made from the people and their numbers on the Data page.",
        "Divide them",
    ),
}


def ways_in(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("This is a sample. **Start your own:**", width="content")
        for way, label in WAYS.items():
            if st.button(label, key=f"way-{way}"):
                _choose(work, way)
                st.switch_page(DASHBOARD / "pages" / "data.py")


def _choose(work: Workspace, way: str) -> None:
    if way == FILE:
        work.drafts.pop("open", None)
    else:
        work.drafts["open"] = way


def start_or_go_on(work: Workspace) -> bool:
    """The choice of a way in, and whether that is a form. The page ends there unless the form made the data in use."""
    st.session_state["way-in"] = way = work.drafts.get("open", FILE)
    st.segmented_control(
        "Start from",
        WAYS,
        format_func=WAYS.__getitem__,
        required=True,
        key="way-in",
        on_change=lambda: _choose(work, st.session_state["way-in"]),
        label_visibility="collapsed",
    )
    if way == FILE:
        return False
    form = _FORMS[way]
    plan = work.drafts.setdefault(way, form.new_plan())
    form.draw(plan, work.version)
    is_in_use = work.case.story == form.story
    _finish(work, way, work.instance if is_in_use else None)
    if not is_in_use:
        st.stop()
    return True


def _finish(work: Workspace, way: str, earlier: Instance | None) -> None:
    form, plan = _FORMS[way], work.drafts[way]
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(form.action, type="primary")
        if earlier:
            st.caption("This makes the table afresh. Limits and entitlements stay; other changes made since do not.")
    if pressed:
        with complaints():
            work.open(Case(form.name(plan), form.make(plan, earlier), form.story))
            work.upload = None
            _choose(work, way)
            st.switch_page(DASHBOARD / "pages" / "results.py")
