"""Methods side by side: how fair, and how much value in all."""

from collections.abc import Callable, Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mms.analysis.compare import Entry
from mms.analysis.verdict import OBJECTIVE_LABELS
from mms.charts.style import ACCENT, GREY, GRID, finite, framed, named_axis, rows_height
from mms.model.numbers import Level, amount_text, percent_text


def comparison_chart(entries: Sequence[Entry]) -> go.Figure:
    titles = "Worst ratio (100% is a fair share)", "Total value"
    figure = make_subplots(cols=2, shared_yaxes=True, horizontal_spacing=0.06, subplot_titles=titles)
    ratios = [entry.worst_ratio for entry in entries]
    totals = [entry.view.total if entry.view else None for entry in entries]
    fills = [ACCENT if entry.label in OBJECTIVE_LABELS.values() else GREY for entry in entries]
    panels: list[tuple[Sequence[Level | None], Callable[[Level], str]]] = [
        (ratios, percent_text),
        (totals, amount_text),
    ]
    for column, (levels, write) in enumerate(panels, 1):
        lengths = [finite(level) or 0 for level in levels]
        texts = ["no schedule" if level is None else write(level) for level in levels]
        figure.add_bar(
            x=lengths, y=list(range(len(entries))), orientation="h", marker_color=fills, text=texts, row=1, col=column
        )
        low, high = min(0, *lengths), max(0, *lengths, column == 1)
        room = (0.7 if low < 0 < high else 0.3) * (high - low) or 1
        figure.update_xaxes(
            range=[low - room * (low < 0), high + room * (max(lengths) >= 0)], zeroline=True, row=1, col=column
        )
    figure.update_traces(textposition="outside", cliponaxis=False, hoverinfo="skip", width=0.66)
    figure.add_vline(1, line={"color": GRID, "width": 2}, layer="below", row=1, col=1)
    figure.update_yaxes(showgrid=False, zeroline=False)
    figure.update_layout(
        showlegend=False, yaxis=named_axis([entry.label for entry in entries]), xaxis={"tickformat": ".0%"}
    )
    return framed(figure, rows_height(len(entries), 32))
