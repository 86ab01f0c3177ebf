"""The form for a roster: people, dates, shifts, then leave and wishes. It writes what is typed into the plan."""

from datetime import date, time, timedelta
from functools import partial

import streamlit as st

from mms.model.errors import InputError
from mms.model.size_limits import MAX_AGENTS
from mms.model.times import as_day, day_text, days_text
from mms.plans.form import MARKS, WEEKDAYS, RosterPlan, ShiftPlan, days_between, new_shift, people_in, plan_days
from mms.ui.start.grid import people_grid
from mms.ui.text import literal
from mms.ui.widgets import browser_zone, complaints

EARLIEST, LATEST = date(1970, 1, 1), date(2199, 12, 31)
MOST_SHIFTS = 12
CLEAR = "Nothing (clear)"
_date_input = partial(st.date_input, min_value=EARLIEST, max_value=LATEST, format="YYYY-MM-DD", width=150)


def roster_form(plan: RosterPlan, version: int) -> None:
    """`version` is in every widget's key, so that none outlives the work that it was filled from."""
    who, when = st.columns(2, border=True)
    with who:
        st.subheader("1. People", anchor=False)
        plan["people"] = st.text_area("Names, one on each line", plan["people"], 150, key=f"people-{version}")
    with when:
        st.subheader("2. Dates", anchor=False)
        plan["name"] = st.text_input("Name of the roster", plan["name"], key=f"name-{version}")
        with st.container(horizontal=True):
            plan["first"] = str(_date_input("First day", plan["first"], key=f"first-{version}") or plan["first"])
            plan["last"] = str(_date_input("Last day", plan["last"], key=f"last-{version}") or plan["last"])
        if zone := plan.setdefault("zone", browser_zone()):
            st.caption(f"Times are those of {literal(zone)}. Once the roster is made, you can change that below.")
    with st.container(border=True):
        _shifts(plan, version)
    with st.container(border=True):
        _leave(plan, version)


def _shifts(plan: RosterPlan, version: int) -> None:
    st.subheader("3. Shifts", anchor=False)
    shifts = plan["shifts"]
    for number, shift in enumerate(shifts):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            # The count is in the keys, because removing a shift moves the others up.
            _shift(shift, f"{number}-of-{len(shifts)}-{version}")
            if len(shifts) > 1:
                st.button(":material/delete:", f"remove-{number}", "Remove this shift", shifts.__delitem__, (number,))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        st.button(
            "Add a shift",
            icon=":material/add:",
            disabled=len(shifts) >= MOST_SHIFTS,
            on_click=shifts.append,
            args=(new_shift(f"Shift {len(shifts) + 1}", "08:00", "17:00"),),
        )
        plan["rest"] = st.number_input(
            "Hours off between shifts", 0.0, 24.0 * 28, plan["rest"], 1.0, "%g", key=f"rest-{version}", width=170
        )
        plan["spread"] = st.checkbox("Spread nights and weekends evenly", plan["spread"], key=f"spread-{version}")


def _shift(shift: ShiftPlan, key: str) -> None:
    def clock(label: str, text: str) -> str:
        chosen = st.time_input(label, time.fromisoformat(text), f"{label}-{key}", step=timedelta(minutes=15), width=90)
        return f"{chosen:%H:%M}" if chosen else text

    shift["name"] = st.text_input("Shift", shift["name"], key=f"shift-{key}", width=120)
    shift["start"], shift["end"] = clock("Starts", shift["start"]), clock("Ends", shift["end"])
    shift["weekdays"] = st.segmented_control(
        "On",
        WEEKDAYS,
        selection_mode="multi",
        default=shift["weekdays"],
        format_func=lambda day: day[:2],
        key=f"weekdays-{key}",
    )
    shift["people"] = st.number_input("People", 1, MAX_AGENTS, shift["people"], key=f"places-{key}", width=70)
    shift["weight"] = st.number_input(
        "How heavy",
        0.1,
        100.0,
        shift["weight"],
        0.5,
        "%g",
        key=f"weight-{key}",
        help="A shift of 2 counts as much as two of 1. For heavier weekends, add the shift again for those days.",
        width=105,
    )


def _leave(plan: RosterPlan, version: int) -> None:
    st.subheader("4. Leave and wishes", anchor=False)
    try:
        people, days = people_in(plan["people"]), plan_days(plan)
    except InputError as error:
        (st.warning if plan["people"].strip() else st.caption)(literal(str(error)))
        return
    st.markdown("Mark a run of days, or double-click a cell. Whoever is away is also spared the night before.")
    with complaints():
        _mark_a_run(plan, people, days)
    marks = plan["marks"]
    cells = people_grid(
        (version, st.session_state.get("runs-marked")),
        "Day",
        {day.isoformat(): day_text(as_day(day)) for day in days},
        people,
        lambda person, day: marks.get(person, {}).get(day),
        lambda person: st.column_config.SelectboxColumn(person, options=MARKS),
        "string",
    )
    # Marks for other people and dates stay, in case a name or a date is only being corrected.
    for person, by_day in cells.items():
        marks[person] = {day: mark for day, mark in (marks.get(person, {}) | by_day).items() if mark}
    plan["scale"] = st.checkbox(
        "Whoever is away does less",
        plan["scale"],
        key=f"scale-{version}",
        help="In proportion to the days that they are there. Otherwise they do as much as anyone, on the other days.",
    )


def _mark_a_run(plan: RosterPlan, people: list[str], days: list[date]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        person = st.selectbox("Who", people, width=180)
        mark = st.selectbox("What", [*MARKS, CLEAR], width=160)
        first, last = (
            st.selectbox(label, days, format_func=lambda day: day_text(as_day(day)), width=160)
            for label in ("From", "Until")
        )
        if not st.button("Mark these days"):
            return
    chosen = {day.isoformat(): mark for day in days_between(first, last)}
    marks = plan["marks"].get(person, {}) | chosen
    plan["marks"][person] = {day: mark for day, mark in marks.items() if mark != CLEAR}
    st.session_state["runs-marked"] = st.session_state.get("runs-marked", 0) + 1
    st.toast(literal(f"{person}, {days_text(as_day(first), as_day(last))}: {mark.lower()}"))
