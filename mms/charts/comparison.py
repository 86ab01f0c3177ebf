"""Methods side by side: how the worst-off fares, and the total."""

from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mms.charts.style import ACCENT, GREY, GRID, finite, framed, named_axis, rows_height, wrapped
from mms.comparing.compare import Entry
from mms.comparing.frontier import curve_objective, fairness
from mms.model.numbers import Level
from mms.words.figures import Figures, Measure


def comparison_chart(entries: Sequence[Entry]) -> go.Figure:
    first = next(entry.view for entry in entries if entry.view)
    figures, objective = Figures(first.instance), curve_objective(first)
    worst_off = figures.of(objective)
    panels: dict[Measure, Sequence[Level | None]] = {
        worst_off: [fairness(entry.view, objective) if entry.view else None for entry in entries],
        figures.total: [entry.view.total if entry.view else None for entry in entries],
    }
    titles = worst_off.label + (f" (100% is a {figures.share.noun})" if worst_off.is_ratio else ""), figures.total.label
    figure = make_subplots(cols=2, shared_yaxes=True, horizontal_spacing=0.06, subplot_titles=titles)
    fills = [ACCENT if entry.in_use else GREY for entry in entries]
    for column, (measure, levels) in enumerate(panels.items(), 1):
        lengths = [finite(measure.shown(level)) or 0 for level in levels]
        texts = ["no schedule" if level is None else measure.text(level) for level in levels]
        figure.add_bar(
            x=lengths, y=list(range(len(entries))), orientation="h", marker_color=fills, text=texts, row=1, col=column
        )
        low, high = min(0, *lengths), max(0, *lengths, measure.is_ratio)
        room = (0.7 if low < 0 < high else 0.3) * (high - low) or 1
        figure.update_xaxes(
            range=[low - room if low < 0 else low, high + room if max(lengths) >= 0 else high],
            zeroline=True,
            row=1,
            col=column,
        )
    figure.update_traces(textposition="outside", cliponaxis=False, hoverinfo="skip", width=0.66)
    if worst_off.is_ratio:
        figure.add_vline(1, line={"color": GRID, "width": 2}, layer="below", row=1, col=1)
        figure.update_layout(xaxis={"tickformat": ".0%"})
    figure.update_yaxes(showgrid=False, zeroline=False)
    labels = [entry.label for entry in entries]
    figure.update_layout(
        showlegend=False, yaxis=named_axis(labels) | {"ticktext": [wrapped(label, 26) for label in labels]}
    )
    return framed(figure, rows_height(0) + 42 * len(entries)).update_annotations(font_size=14)
