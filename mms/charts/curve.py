"""Fairness against total value or against penalty."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mms.analysis.frontier import Point
from mms.charts.style import ACCENT, GREY, WARM, finite, framed
from mms.model.numbers import amount_text, percent_text


def curve_chart(points: Sequence[Point], amount_title: str, chosen: int | None = None) -> go.Figure:
    """Infinite ratios stand just outside the finite ones; each point's label gives its true value."""
    known = [ratio for point in points if (ratio := finite(point.alpha)) is not None] or [1.0]
    margin = 0.15 * (max(known) - min(known)) or 0.2
    places = [
        float(point.alpha)
        if finite(point.alpha) is not None
        else max(known) + margin
        if point.alpha > 0
        else min(known) - margin
        for point in points
    ]
    figure = go.Figure(
        go.Scatter(
            x=places,
            y=[float(point.amount) for point in points],
            mode="lines+markers+text",
            line={"color": GREY, "dash": "dot"},
            marker={"size": 15, "color": [WARM if index == chosen else ACCENT for index in range(len(points))]},
            unselected={"marker": {"opacity": 1}},
            text=[
                percent_text(point.alpha) if index == chosen or finite(point.alpha) is None else ""
                for index, point in enumerate(points)
            ],
            textposition="top center",
            cliponaxis=False,
            hovertext=[
                f"Worst ratio {percent_text(point.alpha)}; {amount_title.lower()} {amount_text(point.amount)}"
                for point in points
            ],
            hoverinfo="text",
        )
    )
    return framed(figure, 330, "Guaranteed ratio: what the worst-off gets of their share", amount_title).update_xaxes(
        tickformat=".1~%"
    )
