"""How many shifts of each kind everyone has. It shows nothing that the roster does not."""

from collections import Counter
from collections.abc import Sequence

import plotly.graph_objects as go

from mms.charts.style import LONGEST_LABEL, framed, ink_on, label_rows, plain, rows_height
from mms.rosters.holdings import Holding

SHADES = ("#2F3B63", "#6AA6D6", "#C3CBD4", "#4B5866", "#CFE8FF", "#8A94A0")  # unlike the people's colours


def counts_chart(people: Sequence[str], held: Sequence[Holding]) -> go.Figure:
    """With more kinds than shades, only the totals."""
    kinds = list(dict.fromkeys(each.label for each in held))
    is_split = 1 < len(kinds) <= len(SHADES)
    counts = Counter((each.person, each.label if is_split else "") for each in held)
    totals, figure = Counter(each.person for each in held), go.Figure()
    for kind, shade in zip(kinds if is_split else [""], SHADES, strict=False):
        figure.add_bar(
            x=[counts[name, kind] for name in people],
            y=list(range(len(people))),
            orientation="h",
            name=plain(kind, LONGEST_LABEL),
            showlegend=is_split,
            marker_color=shade,
            text=[counts[name, kind] or "" for name in people] if is_split else None,
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": ink_on(shade)},
            hoverinfo="skip",
        )
    label_rows(figure, people, [f"<b>{totals[name]}</b>" for name in people])
    figure.update_layout(barmode="stack", legend_traceorder="normal")
    return framed(figure, rows_height(len(people), 34)).update_xaxes(visible=False)
