"""The form for chores or belongings: people, things, then everyone's numbers. It writes into the draft."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from mms.model.errors import InputError
from mms.model.size_limits import check_size
from mms.plans.forms.division import DivisionDraft, rating
from mms.plans.forms.drafts import names_in, people_in
from mms.ui.start.grid import people_grid
from mms.ui.text import literal

KINDS = {True: "Chores, which nobody wants", False: "Belongings, which people want"}
QUESTIONS = {
    True: "How much does each person mind each chore? From 0 (not at all) to 10, or in minutes.",
    False: "What is each thing worth to each person? Let everyone spread 100 points over them, or name a price.",
}


def division_form(draft: DivisionDraft, known: Sequence[str], version: int) -> None:
    draft["chores"] = st.radio(
        "To divide", KINDS, list(KINDS).index(draft["chores"]), KINDS.__getitem__, f"kind-{version}", horizontal=True
    )
    who, what = st.columns(2, border=True)
    with who:
        st.subheader("1. People", anchor=False)
        draft["people"] = st.text_area("Names, one on each line", draft["people"], 150, key=f"sharers-{version}")
    with what:
        st.subheader("2. Chores" if draft["chores"] else "2. Things", anchor=False)
        draft["things"] = st.text_area(
            "What to divide, one on each line", draft["things"], 150, key=f"things-{version}"
        )
    with st.container(border=True):
        _numbers(draft, known, version)


def _numbers(draft: DivisionDraft, known: Sequence[str], version: int) -> None:
    st.subheader("3. Ratings" if draft["chores"] else "3. Points", anchor=False)
    try:
        people, things = people_in(draft["people"], known), names_in(draft["things"], "things to divide")
        check_size(len(people), len(things))
    except InputError as error:
        (st.warning if draft["people"].strip() and draft["things"].strip() else st.caption)(literal(str(error)))
        return
    st.markdown(f"{QUESTIONS[draft['chores']]} Everyone's fair share is measured in their own numbers.")
    cells = people_grid(
        version,
        "Chore" if draft["chores"] else "Thing",
        {thing: thing for thing in things},
        people,
        partial(rating, draft),
        lambda person: st.column_config.NumberColumn(person, min_value=0),
        "Float64",
    )
    for person, numbers in cells.items():
        draft["ratings"][person] = draft["ratings"].get(person, {}) | numbers
