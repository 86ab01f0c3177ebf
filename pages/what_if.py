"""Change something and see the difference; keep scenarios; sweep over a range."""

import streamlit as st

from mms.charts.sweep import sweep_chart
from mms.comparing.difference import difference
from mms.comparing.sweeps import SWEEPS, suggested_settings, sweep
from mms.output import tables
from mms.output.money_tables import payment_rows
from mms.ui.change_forms import change_forms
from mms.ui.money.view import money_table, result_without_money
from mms.ui.result_view import diagnosis_view, difference_view
from mms.ui.roster.keeping import keep_before_input
from mms.ui.session.case import Case
from mms.ui.shell import start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, complaints, follow, table, verdict_banner, wrapping_table

# With more jobs than this, another search would move most of them for next to no gain. So it would in a roster.
MANY_JOBS = 100
INTRO = (
    "Change one thing and see who gains and who loses. To move a job, or to mark leave, click it on Results. "
    "Undo is in the sidebar."
)

work = start_page("What if", INTRO)
instance, result, before = work.instance, work.result, work.case.before
changes, scenarios, sweeps = st.tabs(["Make a change", "Scenarios", "Sweeps"], key="what-if-tab", on_change="rerun")


def changes_tab() -> None:
    forms = change_forms(instance, work.settles)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        description, make = forms[st.selectbox("Change", forms)](instance)
        keep_before = keep_before_input(work, description, make)
    with st.container(horizontal=True, vertical_alignment="center"):
        applied = st.button("Apply the change", type="primary")
        fewest_moves = not work.settles and st.checkbox(
            "Move as few jobs as possible",
            len(instance.jobs) > MANY_JOBS or instance.has_dates or work.published is not None,
            help="Among equally fair allocations, stay closest to the present one.",
        )
    if applied:
        with complaints():
            work.change(description, make(), fewest_moves, keep_before)
            st.rerun()
    if result is None:
        return
    st.subheader(f"After: {literal(work.case.change)}" if work.case.change else "As it stands", anchor=False)
    verdict_banner(result)
    if result.status == "infeasible":
        diagnosis_view(work)
    elif before and before.agents and result.agents:
        st.markdown(literal(difference(before, result).summary))
        difference_view(before, result, "change")
        if result.payments:
            money_table(payment_rows(result))
        wrapping_table(tables.scenario_rows({"Before": before, "After": result}))
    elif result.payments:
        money_table(payment_rows(result))
    elif result.agents:
        table(tables.agent_rows(result))


def scenarios_tab() -> None:
    st.markdown("Keep the present state under a name, to compare with later ones. The Save page writes a file.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", work.case.change or work.case.name, key=f"scenario-name-{work.version}").strip()
        keep = st.button("Keep this scenario", type="primary", disabled=result is None or not name)
    if keep and result:
        with complaints():
            work.keep_scenario(name, result)
    if listed := work.scenarios | ({"(now)": result} if result else {}):
        wrapping_table(tables.scenario_rows(listed))
    if work.scenarios:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            chosen = st.selectbox("Scenario", work.scenarios, width=360)
            kept = work.scenarios[chosen]
            case = Case(chosen, kept.instance, fewest_moves=kept.instance.kept is not None)
            st.button("Go back to it", on_click=work.open, args=(case, kept))
            st.button("Remove", on_click=work.scenarios.__delitem__, args=(chosen,))


def sweeps_tab() -> None:
    suggestions, result = suggested_settings(instance), result_without_money(work)
    if work.settles:
        st.markdown("Sweeps are of the division without money.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        over = st.selectbox("Vary", suggestions, format_func=SWEEPS.__getitem__)
        settings = st.text_input(
            "Values, separated by spaces", suggestions[over], key=f"sweep-{over}-{work.version}"
        ).split()
        trials = st.number_input("Draws each", 1, 50, 5, width=130) if over == "noise" else 1
        each = st.number_input("Seconds each", 1, 600, 2, width=130)
        if st.button("Run the sweep", type="primary", disabled=result is None):
            work.start_side_task("sweep", over, sweep, result, over, settings, trials, each)
    st.caption(
        "How robust is this allocation? Each draw changes every value at random, by up to the given percentage."
        if over == "noise"
        else "Each value is solved afresh. Extra people copy the present ones; fewer are taken from the end."
    )
    if result and (task := work.side_task("sweep", over)):
        follow(task, "sweep", "Sweeping", each, lambda points: len(points or []) / max(1, len(settings) * trials))
        if task.latest:
            chart(sweep_chart(task.latest, over, result), "sweep")
            table(tables.sweep_rows(task.latest, over, result))


for tab, show in ((changes, changes_tab), (scenarios, scenarios_tab), (sweeps, sweeps_tab)):
    if tab.open:
        with tab:
            show()
