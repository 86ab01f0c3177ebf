"""Each agent's value before and after a change."""

import plotly.graph_objects as go

from mms.analysis.difference import Difference
from mms.charts.style import GREY, colour, finite, framed, label_rows, rows_height
from mms.model.numbers import amount_text


def difference_chart(change: Difference) -> go.Figure:
    shifts, rows = change.shifts, list(range(len(change.shifts)))
    notes = [
        "new"
        if shift.before is None
        else "gone"
        if shift.after is None
        else f"{'+' * (shift.change > 0)}{amount_text(shift.change)}"
        for shift in shifts
    ]
    figure = go.Figure()
    figure.add_bar(
        x=[finite(shift.after) for shift in shifts],
        y=rows,
        orientation="h",
        width=0.66,
        marker_color=list(map(colour, rows)),
        showlegend=False,
        hoverinfo="x",
    )
    before = {"symbol": "circle", "size": 13, "color": "white", "line": {"color": GREY, "width": 3}}
    figure.add_scatter(
        x=[finite(shift.before) for shift in shifts],
        y=rows,
        mode="markers",
        marker=before,
        name="Before (the bar is after)",
        showlegend=True,
        hoverinfo="x",
    )
    label_rows(figure, [shift.agent for shift in shifts], notes)
    return framed(figure, rows_height(len(shifts), 40), "Value to the agent").update_xaxes(zeroline=True)
