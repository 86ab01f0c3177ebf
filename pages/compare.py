"""The objectives beside today's habits, envy, trade-offs, and the solvers beside each other."""

import streamlit as st

from mms.charts.comparison import comparison_chart
from mms.charts.curve import curve_chart, point_text
from mms.charts.envy import envy_chart
from mms.charts.standings import standings_chart, standings_meaning
from mms.comparing.compare import Entry, as_entry, compare, race
from mms.comparing.frontier import curve_objective, penalty_curve, value_curve
from mms.model.rules import violations
from mms.output import tables
from mms.reading.allocation import read_allocation
from mms.solvers.runs.registry import SOLVERS
from mms.ui.data.source import SHEET_ENDINGS
from mms.ui.money.view import both_ways_card, result_without_money
from mms.ui.result_view import allocation_view, jobs_card
from mms.ui.shell import allocation_or_stop, start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, complaints, follow, wrapping_table
from mms.words.figures import Figures, Measure

HANDED_OVER = "own-allocation"  # where the Data page leaves a finished roster

work = start_page(
    "Compare", "The objectives beside the usual ways of dividing jobs, all measured against the same fair shares."
)
allocation_or_stop(work, settled=True)
if (division := result_without_money(work)) is None:
    st.stop()
result = division
if not result.agents:
    st.info("No division without money was found to compare with.")
    st.stop()
if work.instance.money:
    both_ways_card(work, result)
instance, time_limit = work.instance, work.settings.time_limit
methods, trade_offs, solvers = st.tabs(
    ["Methods and envy", "Trade-offs", "Solvers"], key="compare-tab", on_change="rerun"
)


def own_allocation() -> list[Entry]:
    label = "A roster, or a table of jobs and who has them"
    file = st.file_uploader(label, SHEET_ENDINGS, key=f"own-{work.version}")
    content = file.getvalue() if file else st.session_state.get(HANDED_OVER)
    if content is None:
        return []
    if not file:
        st.button("Remove the roster from the Data page", on_click=st.session_state.pop, args=(HANDED_OVER,))
    owners = read_allocation(instance, content)
    if broken := violations(instance, owners):
        st.error("Your allocation breaks the rules:\n" + "\n".join(f"- {literal(line)}" for line in broken[:20]))
    return [as_entry("Your allocation", result, owners)]


def methods_tab() -> None:
    task = work.side_task("compare") or work.start_side_task("compare", None, compare, result, time_limit)
    follow(task, "compare", "Solving the other objectives", time_limit)
    if task.latest is None:
        return
    summary, own = st.container(), []
    with st.expander("Add your current allocation", expanded=HANDED_OVER in st.session_state), complaints():
        own = own_allocation()
    entries = [*task.latest.entries, *own]
    with summary:
        evenness, *remarks = task.latest.remarks
        st.info(literal(evenness))
        with st.container(border=True):
            st.subheader("How everyone stands", anchor=False)
            st.caption(standings_meaning(result))
            chart(standings_chart(entries), "standings")
        with st.container(border=True):
            st.subheader("The worst-off and the total", anchor=False)
            st.caption(literal(" ".join(["The method in use is blue.", *remarks])))
            chart(comparison_chart(entries), "comparison")
        wrapping_table(tables.comparison_rows(task.latest, own))
        st.caption(
            "The price of fairness is how far the total lies from the best total found. Shortfalls are weighted."
        )
    views = {entry.label: entry.view for entry in entries if entry.view}
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.subheader("Who envies whom", anchor=False)
            view = views[st.selectbox("Method", views, width=280)]
        st.caption(
            "Each cell is how much the row's person would prefer the column's bundle to their own. EF1 marks envy that "
            "ends if one job is taken away, and ✗ envy that does not. Deadlines can make even that unavoidable."
        )
        assert view.owners is not None
        chart(envy_chart(instance, view.owners), "envy")
    jobs_card(work, view, "method")


def trade_offs_tab() -> None:
    figures = Figures(instance)
    fairness, amount, curve = figures.of(curve_objective(result)), figures.total, value_curve
    if instance.has_penalties:
        choices = [amount.label, "Penalty paid"]
        if st.segmented_control("Fairness against", choices, default=amount.label, required=True) != amount.label:
            amount, curve = Measure("Penalty paid"), penalty_curve
    task = work.side_task(amount.label) or work.start_side_task(amount.label, None, curve, result, time_limit)
    follow(task, "curve", "Tracing the curve", time_limit)
    if not (points := task.latest):
        return
    key = f"point-{amount.label}-{work.version}"
    labels = [point_text(point, fairness, amount) for point in points]

    def pick_clicked() -> None:
        for clicked in st.session_state.curve.selection.points:
            st.session_state[key] = clicked["point_index"]

    chosen = st.session_state.setdefault(key, len(points) - 1)
    proved = (
        ""
        if all(point.result.status == "optimal" for point in points)
        else " Points are the best found, not all proved."
    )
    st.markdown(
        (
            "Click a point to see its allocation."
            if len(points) > 1
            else "There is no trade-off here: one allocation is best on both counts."
        )
        + proved
    )
    if len(points) > 1:
        chart(curve_chart(points, fairness, amount, chosen), "curve", on_select=pick_clicked, selection_mode="points")
        st.selectbox("Point", range(len(points)), format_func=labels.__getitem__, key=key, width=460)
    allocation_view(work, points[chosen].result, "point")


def solvers_tab() -> None:
    st.markdown(f"Each solver starts from scratch on this table, one after another, with up to {time_limit:.0f} s.")
    if st.button("Run all solvers", type="primary"):
        work.start_side_task("race", None, race, instance, result.objective, time_limit, ties=result.ties)
    if task := work.side_task("race"):
        follow(task, "race", "Running the solvers", time_limit, lambda runs: len(runs or []) / len(SOLVERS))
        if task.latest:
            wrapping_table(tables.race_rows(task.latest, result))


for tab, show in ((methods, methods_tab), (trade_offs, trade_offs_tab), (solvers, solvers_tab)):
    if tab.open:
        with tab:
            show()
