"""The envy heat map."""

from fractions import Fraction

import numpy as np
import plotly.graph_objects as go

from mms.charts.style import MANY_PEOPLE, framed, named_axis, plain, rows_height
from mms.comparing.envy import envy
from mms.model.instance import Instance, Ints
from mms.model.numbers import signed_text

MOST_LABELLED = 14


def envy_chart(instance: Instance, owners: Ints) -> go.Figure:
    amounts, within_one = envy(instance, owners)
    count = len(instance.agents)
    marks = np.where(amounts <= 0, "", np.where(within_one, " EF1", " ✗"))
    if count <= MOST_LABELLED:
        numbers = [[signed_text(Fraction(amount, instance.scale)) for amount in row] for row in amounts.tolist()]
        marks = np.strings.add(np.array(numbers), marks)
    np.fill_diagonal(marks, "")
    reach = max(1, int(np.abs(amounts).max())) / instance.scale
    names = [plain(name) for name in instance.agents]
    figure = go.Figure(
        go.Heatmap(
            z=np.where(np.eye(count, dtype=bool), np.nan, amounts / instance.scale),
            zmin=-reach,
            zmax=reach,
            colorscale=[[0, "#7FB3DD"], [0.5, "#F4F4F2"], [1, "#EE8B45"]],
            colorbar={"tickvals": [-reach, 0, reach], "ticktext": ["content", "0", "envious"], "thickness": 12},
            text=marks.tolist(),
            texttemplate="%{text}" if count <= MANY_PEOPLE else None,
            hovertext=[[f"{one} looks at {other}" for other in names] for one in names],
            hovertemplate="%{hovertext}: %{z:,}<extra></extra>",
            textfont={"color": "#10151C"},
            hoverongaps=False,
            xgap=2 if count <= MANY_PEOPLE else 0,
            ygap=2 if count <= MANY_PEOPLE else 0,
        )
    )
    figure.update_layout(yaxis=named_axis(instance.agents), xaxis=named_axis(instance.agents, downwards=False))
    if count > MANY_PEOPLE:
        figure.update_xaxes(showticklabels=False).update_yaxes(showticklabels=False)
    return framed(
        figure,
        rows_height(count) + 30 if count <= MANY_PEOPLE else 600,
        "…at this person's bundle",
        "This person looks…",
    )
