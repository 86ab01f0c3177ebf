"""How many shifts of each kind everyone has. It shows nothing that the roster does not, and in the roster's colours."""

from collections import Counter

import plotly.graph_objects as go

from mms.charts.style import ACCENT, GREY, LONGEST_LABEL, framed, label_rows, plain, rows_height
from mms.charts.wall import shift_colours
from mms.rosters.grid import Roster

MOST_KINDS = 6


def counts_chart(table: Roster) -> go.Figure:
    """With one kind, or too many, only the totals."""
    held = [{shift for day in person.shifts.values() for shift in day if not shift.done} for person in table.people]
    examples = {shift.label: shift for shift in sorted(set().union(*held), key=lambda shift: (shift.hours, shift.job))}
    counts, rows = [Counter(shift.label for shift in own) for own in held], list(range(len(held)))
    figure, colours = go.Figure(), shift_colours(table)
    bar = {"y": rows, "orientation": "h", "hoverinfo": "skip"}
    if 1 < len(examples) <= MOST_KINDS:
        for label, example in examples.items():
            background, ink = colours(example)
            figure.add_bar(
                x=[own[label] for own in counts],
                name=plain(label, LONGEST_LABEL),
                marker={"color": background, "line": {"color": GREY, "width": 1}},
                text=[own[label] or "" for own in counts],
                textposition="inside",
                insidetextanchor="middle",
                textangle=0,
                textfont={"color": ink},
                **bar,
            )
    else:
        figure.add_bar(x=list(map(len, held)), marker_color=ACCENT, showlegend=False, **bar)
    label_rows(figure, [person.name for person in table.people], [f"<b>{len(own)}</b>" for own in held])
    figure.update_layout(barmode="stack", legend_traceorder="normal")
    return framed(figure, rows_height(len(rows), 34)).update_xaxes(visible=False)
