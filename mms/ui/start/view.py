"""The ways to start: as buttons on the first screen, and as a choice on the Data page."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import streamlit as st

from mms.model.errors import InputError
from mms.model.numbers import listed
from mms.plans.compiling import compiled
from mms.plans.forms.division import division_plan, new_division_draft
from mms.plans.forms.drafts import people_in
from mms.plans.forms.roster import new_roster_draft, roster_plan
from mms.plans.plan import Plan
from mms.resources import DASHBOARD
from mms.ui.session.case import Case
from mms.ui.session.drafts import DIVISION, ROSTER, draft_key, form_of, mark_as_made
from mms.ui.session.workspace import Workspace
from mms.ui.start.division_form import division_form
from mms.ui.start.roster_form import roster_form
from mms.ui.text import literal
from mms.ui.widgets import browser_zone, complaints

FILE = "file"
WAYS = {
    ROSTER: ":material/calendar_month: Make a roster",
    DIVISION: ":material/checklist: Divide chores or belongings",
    FILE: ":material/upload: Upload a table",
}


class _Form(NamedTuple):
    new_draft: Callable[[], Any]
    draw: Callable[[Any, Sequence[str], int], None]
    make: Callable[[Any, Plan | None], Plan]
    story: str
    action: str


_FORMS = {
    ROSTER: _Form(
        lambda: new_roster_draft(date.today(), browser_zone()),
        roster_form,
        roster_plan,
        "Made from the people, shifts and leave on the Data page.",
        "Make the roster",
    ),
    DIVISION: _Form(
        new_division_draft,
        division_form,
        division_plan,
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
    """The choice of a way in, and whether that is a form. The page ends there unless it edits the plan in use."""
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
    form, origin = _FORMS[way], work.case.origin
    in_use = work.plan if form_of(work.plan, origin) == way else None
    draft = work.drafts.setdefault(draft_key(way, work.plan, origin), form.new_draft())
    form.draw(draft, in_use.names if in_use else (), work.version)
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(form.action, type="primary")
        if in_use:
            st.caption(literal(_what_stays(draft, in_use)))
    if pressed:
        with complaints():
            _make(work, way, draft, in_use)
    if in_use is None:
        st.stop()
    return True


def _what_stays(draft: Any, plan: Plan) -> str:
    text = "Rules, pins, past work and other changes made since all stay."
    with suppress(InputError):
        names = people_in(draft["people"], plan.names)
        if gone := [name for name in plan.names if name not in names]:
            text += f" But those of {listed(gone)}, no longer among the names, will go."
            text += " To rename someone, use People and rules below."
    return text


def _make(work: Workspace, way: str, draft: Any, in_use: Plan | None) -> None:
    form = _FORMS[way]
    plan = form.make(draft, in_use)
    if in_use is None:
        work.open(Case(plan.name, compiled(plan), form.story, origin="form"))
    else:
        work.change("Changed the form", plan)
    mark_as_made(work.drafts, work.plan, work.case.origin, draft)
    work.upload = None
    _choose(work, way)
    st.switch_page(DASHBOARD / "pages" / "results.py")
