"""The form for a roster: people, dates, shifts, then leave and wishes. It writes what is typed into the draft."""

from collections.abc import Sequence
from datetime import time, timedelta
from functools import partial

import streamlit as st

from mms.model.errors import InputError
from mms.model.size_limits import MAX_AGENTS
from mms.model.times import as_date, as_day, day_text, days_text
from mms.plans.days import WEEKDAYS
from mms.plans.forms.drafts import people_in
from mms.plans.forms.roster import AWAY, LONG_SHIFTS, MARKS, SKILLS, RosterDraft, ShiftDraft, draft_days, new_shift
from mms.plans.plan import EARLIEST, LATEST, MOST_DAYS, days_between
from mms.ui.start.grid import people_grid
from mms.ui.start.options import holiday_options, options_box, people_options
from mms.ui.text import literal
from mms.ui.widgets import complaints

MOST_SHIFTS = 12
CLEAR = "Nothing (clear)"
_date_input = partial(st.date_input, min_value=EARLIEST, max_value=LATEST, format="YYYY-MM-DD", width=150)


def roster_form(draft: RosterDraft, known: Sequence[str], version: int) -> None:
    """`version` is in every widget's key, so that none outlives the work that it was filled from."""
    who, when = st.columns(2, border=True)
    with who:
        st.subheader("1. People", anchor=False)
        draft["people"] = st.text_area("Names, one on each line", draft["people"], 150, key=f"people-{version}")
        try:
            people, fault = people_in(draft["people"], known), ""
        except InputError as error:
            people, fault = [], str(error)
    with when:
        st.subheader("2. Dates", anchor=False)
        draft["name"] = st.text_input("Name of the roster", draft["name"], key=f"name-{version}")
        with st.container(horizontal=True):
            draft["first"] = str(_date_input("First day", draft["first"], key=f"first-{version}") or draft["first"])
            draft["last"] = str(_date_input("Last day", draft["last"], key=f"last-{version}") or draft["last"])
        if zone := draft["zone"]:
            st.caption(f"Times are those of {literal(zone)}. Once the roster is made, you can change that below.")
    if people:
        with who:
            options_box(draft, version)
        people_options(draft, people, version)
    holiday_options(draft, version)
    with st.container(border=True):
        _shifts(draft, version)
    with st.container(border=True):
        st.subheader("4. Leave and wishes", anchor=False)
        if fault:
            (st.warning if draft["people"].strip() else st.caption)(literal(fault))
        else:
            with complaints():
                _leave(draft, people, version)


def _shifts(draft: RosterDraft, version: int) -> None:
    st.subheader("3. Shifts", anchor=False)
    shifts, takes_two_lines = draft["shifts"], draft["options"][LONG_SHIFTS] or draft["options"][SKILLS]
    for number, shift in enumerate(shifts):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", border=takes_two_lines):
            # The count is in the keys, because removing a shift moves the others up.
            _shift(shift, draft, f"{number}-of-{len(shifts)}-{version}")
            if len(shifts) > 1:
                st.button(":material/delete:", f"remove-{number}", "Remove this shift", shifts.__delitem__, (number,))
        if shift["unshown"]:
            st.caption("The plan's file also gives this shift single dates or exceptions. They stay as they are.")
    if draft["options"][LONG_SHIFTS]:
        st.caption("A shift of several days starts on each weekday that is chosen: for a week on call, choose one.")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.button(
            "Add a shift",
            icon=":material/add:",
            disabled=len(shifts) >= MOST_SHIFTS,
            on_click=shifts.append,
            args=(new_shift(f"Shift {len(shifts) + 1}", "08:00", "17:00"),),
        )
        if not draft["options"][LONG_SHIFTS] or not all(each["whole_days"] and each["days"] == 1 for each in shifts):
            draft["rest"] = st.number_input(
                "Hours off between shifts",
                0.0,
                max(24.0 * 28, draft["rest"]),
                draft["rest"],
                1.0,
                "%g",
                key=f"rest-{version}",
                width=170,
            )
        draft["spread"] = st.checkbox("Spread nights and weekends evenly", draft["spread"], key=f"spread-{version}")


def _shift(shift: ShiftDraft, draft: RosterDraft, key: str) -> None:
    def clock(label: str, text: str) -> str:
        chosen = st.time_input(label, time.fromisoformat(text), f"{label}-{key}", step=timedelta(minutes=15), width=90)
        return f"{chosen:%H:%M}" if chosen else text

    shift["name"] = st.text_input("Shift", shift["name"], key=f"shift-{key}", width=120)
    may_be_long = draft["options"][LONG_SHIFTS]
    if may_be_long:
        shift["days"] = st.number_input("Days", 1, MOST_DAYS, shift["days"], key=f"days-{key}", width=70)
        shift["whole_days"] = st.checkbox("Whole days", shift["whole_days"], key=f"whole-days-{key}")
    if not (may_be_long and shift["whole_days"]):
        shift["start"], shift["end"] = clock("Starts", shift["start"]), clock("Ends", shift["end"])
    shift["weekdays"] = st.segmented_control(
        "On",
        WEEKDAYS,
        selection_mode="multi",
        default=shift["weekdays"],
        format_func=lambda day: day[:2],
        key=f"weekdays-{key}",
    )
    shift["people"] = st.number_input(
        "People", min(1, shift["people"]), MAX_AGENTS, shift["people"], key=f"places-{key}", width=70
    )
    for skill in draft["skills"] if draft["options"][SKILLS] else ():
        label, count = f"of them {literal(skill)}", shift["skilled"].pop(skill, 0)
        if count := st.number_input(label, 0, MAX_AGENTS, count, key=f"skilled-{skill}-{key}", width=110):
            shift["skilled"][skill] = count
    shift["weight"] = st.number_input(
        "How heavy",
        min(0.1, shift["weight"]),
        max(100.0, shift["weight"]),
        shift["weight"],
        0.5,
        "%g",
        key=f"weight-{key}",
        help="A shift of 2 counts as much as two of 1. For heavier weekends, add the shift again for those days.",
        width=105,
    )


def _leave(draft: RosterDraft, people: list[str], version: int) -> None:
    days = draft_days(draft)
    st.markdown("Mark a run of days, or double-click a cell. Whoever is away is also spared the night before.")
    with complaints():
        _mark_a_run(draft, people, days)
    marks = draft["marks"]
    cells = people_grid(
        (version, st.session_state.get("runs-marked")),
        "Day",
        {str(as_date(day)): day_text(day) for day in days},
        people,
        lambda person, day: marks.get(person, {}).get(day),
        lambda person: st.column_config.SelectboxColumn(person, options=list(MARKS)),
        "string",
    )
    # Marks for other people and dates stay, in case a name or a date is only being corrected.
    for person, by_day in cells.items():
        if own := {day: mark for day, mark in (marks.pop(person, {}) | by_day).items() if mark}:
            marks[person] = own
    if not any(mark == AWAY for own in marks.values() for mark in own.values()):
        return
    draft["scale"] = st.checkbox(
        "Whoever is away does less",
        draft["scale"],
        key=f"scale-{version}",
        help="In proportion to the days that they are there. Otherwise they do as much as anyone, on the other days.",
    )


def _mark_a_run(draft: RosterDraft, people: list[str], days: range) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        person = st.selectbox("Who", people, width=180)
        mark = st.selectbox("What", [*MARKS, CLEAR], width=160)
        first, last = (
            st.selectbox(label, list(map(as_date, days)), format_func=lambda day: day_text(as_day(day)), width=160)
            for label in ("From", "Until")
        )
        if not st.button("Mark these days"):
            return
    chosen = {str(as_date(day)): mark for day in days_between(first, last)}
    marks = draft["marks"].get(person, {}) | chosen
    draft["marks"][person] = {day: mark for day, mark in marks.items() if mark != CLEAR}
    st.session_state["runs-marked"] = st.session_state.get("runs-marked", 0) + 1
    st.toast(literal(f"{person}, {days_text(as_day(first), as_day(last))}: {mark.lower()}"))
