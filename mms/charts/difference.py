"""Each person's value before and after a change."""

import plotly.graph_objects as go

from mms.charts.style import GREY, MANY_PEOPLE, colour, finite, framed, label_rows, rows_height
from mms.comparing.difference import Difference

MOST_OF_A_CROWD = 12


def difference_chart(change: Difference) -> go.Figure:
    """Of a crowd, only those whom it touches most."""
    shown, title = list(enumerate(change.shifts)), f"{change.amount.label}, by each person's own numbers"
    if len(shown) > MANY_PEOPLE:
        shown.sort(key=lambda pair: (None not in pair[1], -abs(pair[1].change)))
        shown, title = shown[:MOST_OF_A_CROWD], f"{change.amount.label} of the {MOST_OF_A_CROWD} who change most"
    shifts, rows = [shift for _, shift in shown], list(range(len(shown)))
    notes = [
        "new" if shift.before is None else "gone" if shift.after is None else change.change_text(shift)
        for shift in shifts
    ]
    figure = go.Figure()
    figure.add_bar(
        x=[finite(change.amount.shown(shift.after)) for shift in shifts],
        y=rows,
        orientation="h",
        width=0.66,
        marker_color=[colour(agent) for agent, _ in shown],
        showlegend=False,
        hoverinfo="x",
    )
    before = {"symbol": "circle", "size": 13, "color": "white", "line": {"color": GREY, "width": 3}}
    figure.add_scatter(
        x=[finite(change.amount.shown(shift.before)) for shift in shifts],
        y=rows,
        mode="markers",
        marker=before,
        name="Before (the bar is after)",
        showlegend=True,
        hoverinfo="x",
    )
    label_rows(figure, [shift.agent for shift in shifts], notes)
    return framed(figure, rows_height(len(shifts), 40), title).update_xaxes(zeroline=True)
