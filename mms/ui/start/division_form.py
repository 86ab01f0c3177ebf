"""The form for chores or belongings: people, things, then everyone's numbers. It writes into the draft."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from mms.model.errors import InputError
from mms.model.size_limits import check_size
from mms.plans.forms.division import DivisionDraft, rating
from mms.plans.forms.drafts import names_in, people_in
from mms.ui.money.forms import pot_input
from mms.ui.money.question import MEANING, QUESTION
from mms.ui.start.grid import people_grid
from mms.ui.text import literal

KINDS = {True: "Chores, which nobody wants", False: "Belongings, which people want"}
QUESTIONS = {
    True: "How much does each person mind each chore? From 0 (not at all) to 10, or in minutes.",
    False: "What is each thing worth to each person? Let everyone spread 100 points over them.",
}
PRICE_QUESTIONS = {
    True: "What would each person pay to be spared each chore?",
    False: "What is each thing worth to each person, in money? Let each name the most that they would pay for it.",
}
ANSWERS = {True: "Yes, prices", False: "No, points"}


def division_form(draft: DivisionDraft, known: Sequence[str], version: int) -> None:
    draft["chores"] = st.radio(
        "To divide", KINDS, list(KINDS).index(draft["chores"]), KINDS.__getitem__, f"kind-{version}", horizontal=True
    )
    if not draft["chores"] or draft.get("money"):
        _money(draft, version)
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


def _money(draft: DivisionDraft, version: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        said = draft.get("money")
        place = None if said is None else list(ANSWERS).index(said)
        answer = st.radio(
            QUESTION, ANSWERS, place, ANSWERS.__getitem__, f"is-money-{version}", MEANING, horizontal=True
        )
        draft["money"] = answer
        if not answer:
            return
        draft["pot"] = pot_input(draft.get("pot", 0.0), f"form-{version}")
        if draft["pot"] < 0 or draft.get("one_each"):
            draft["one_each"] = st.checkbox("One each, as with rooms", draft.get("one_each", False), f"each-{version}")


def _numbers(draft: DivisionDraft, known: Sequence[str], version: int) -> None:
    st.subheader("3. Prices" if draft.get("money") else "3. Ratings" if draft["chores"] else "3. Points", anchor=False)
    try:
        people, things = people_in(draft["people"], known), names_in(draft["things"], "things to divide")
        check_size(len(people), len(things))
    except InputError as error:
        (st.warning if draft["people"].strip() and draft["things"].strip() else st.caption)(literal(str(error)))
        return
    if draft.get("money"):
        st.markdown(PRICE_QUESTIONS[draft["chores"]])
    else:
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
