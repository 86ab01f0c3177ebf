"""The verdict, the charts and the allocation."""

import streamlit as st

from mms.analysis import tables
from mms.analysis.verdict import SHARE_MEANING, VALUE_LABELS, bound_text, value_text
from mms.charts.shares import shares_chart
from mms.model.numbers import amount_text
from mms.ui.result_view import allocation_download, bundles_card, diagnosis_view, schedule_card
from mms.ui.shell import allocation_or_stop, start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, table, verdict_banner, wrapping_table

work = start_page()
if work.case.change:
    st.caption(f"Last change: {literal(work.case.change)}.")
if work.result is not None and work.result.owners is None:
    verdict_banner(work.result)
    if work.result.status == "infeasible":
        diagnosis_view(work)
    st.stop()

result = allocation_or_stop(work)
verdict_banner(result)
left, right = st.columns([4, 1])
with left.container(border=True):
    st.subheader(
        "What everyone gets", anchor=False, help=f"{SHARE_MEANING} The paper calls it the maximin share (MMS)."
    )
    chart(work.memo(("shares", result), lambda: shares_chart(result)), "shares")
with right.container(border=True):
    st.metric(
        VALUE_LABELS[result.objective],
        value_text(result.objective, result.value),
        help=(
            "A ratio (α in the paper) is value over share; for chores, share over value. A shortfall (δ) is "
            "share minus value."
        ),
    )
    st.caption(
        "proved best"
        if result.status == "optimal"
        else f"at best {bound_text(result.objective, result.value, result.bound)}"
    )
    st.metric("Total value", amount_text(result.total))
    if result.rejected:
        st.metric("Penalty paid", amount_text(result.penalty))
    st.caption(f"{result.seconds:.2f} s with '{literal(result.solver)}'")

bundles_card(work, result, "main")
schedule_card(work, result, "main")
(wrapping_table if len(result.agents) <= 12 else table)(tables.agent_rows(result))
allocation_download(work, result, "main")
if (listing := st.expander("Every job", on_change="rerun")).open:
    with listing:
        table(work.memo(("allocation", result), lambda: tables.allocation_rows(result)))
