"""Fairness against the total or against the penalty."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mms.charts.style import ACCENT, GREY, WARM, finite, framed
from mms.comparing.frontier import Point
from mms.words.figures import Measure


def curve_chart(points: Sequence[Point], fairness: Measure, amount: Measure, chosen: int | None = None) -> go.Figure:
    """Fairer is to the right. Levels that are no number stand just outside the others, with their words."""
    levels = [finite(fairness.shown(point.alpha)) for point in points]
    known = [level for level in levels if level is not None] or [1.0]
    margin = 0.15 * (max(known) - min(known)) or 0.2
    ends = {True: max(known) + margin, False: min(known) - margin}
    figure = go.Figure(
        go.Scatter(
            x=[
                ends[(point.alpha > 0) != fairness.as_load] if level is None else level
                for point, level in zip(points, levels, strict=True)
            ],
            y=[finite(amount.shown(point.amount)) for point in points],
            mode="lines+markers+text",
            line={"color": GREY, "dash": "dot"},
            marker={"size": 15, "color": [WARM if index == chosen else ACCENT for index in range(len(points))]},
            unselected={"marker": {"opacity": 1}},
            text=[
                fairness.text(point.alpha) if index == chosen or levels[index] is None else ""
                for index, point in enumerate(points)
            ],
            textposition="top center",
            cliponaxis=False,
            hovertext=[point_text(point, fairness, amount) for point in points],
            hoverinfo="text",
        )
    )
    framed(figure, 330, f"{fairness.label} (fairer to the right)", amount.label)
    return figure.update_xaxes(
        tickformat=".1~%" if fairness.is_ratio else "", autorange="reversed" if fairness.as_load else True
    )


def point_text(point: Point, fairness: Measure, amount: Measure) -> str:
    return f"{fairness.label} {fairness.text(point.alpha)}, {amount.noun} {amount.text(point.amount)}"
