"""Each agent's value against its share, or its target."""

import plotly.graph_objects as go

from mms.analysis.verdict import share_text
from mms.charts.style import GREY, MARKER, colour, finite, framed, label_rows, plain, rows_height
from mms.model.numbers import amount_text
from mms.model.result import Result


def shares_chart(result: Result) -> go.Figure:
    agents, rows = result.agents, list(range(len(result.agents)))
    figure = go.Figure(
        go.Bar(
            x=[float(agent.value) for agent in agents],
            y=rows,
            orientation="h",
            width=0.66,
            marker_color=[colour(row) for row in rows],
            hovertext=[f"{plain(agent.name)} gets {amount_text(agent.value)}" for agent in agents],
            hoverinfo="text",
            showlegend=False,
        )
    )
    notes = [amount_text(agent.value) for agent in agents]
    if result.has_shares:
        lows, highs = zip(*(share.range for share in result.shares), strict=True)
        doubts = {
            "symmetric": False,
            "array": [float(high - low) for low, high in zip(lows, highs, strict=True)],
            "color": GREY,
        }
        figure.add_scatter(
            x=list(map(float, lows)),
            error_x=None if result.shares_proved else doubts,
            name="Fair share (a bar that ends to its right is better)",
            hovertext=[f"Fair share: {share_text(agent)}" for agent in agents],
        )
        notes = [f"<b>{note}</b> · share {share_text(agent)}" for note, agent in zip(notes, agents, strict=True)]
    elif result.targets:
        figure.add_scatter(
            x=list(map(finite, result.targets)),
            name="Target",
            hovertext=[f"Target: {amount_text(target)}" for target in result.targets],
        )
    figure.update_traces(
        y=rows,
        mode="markers",
        marker=MARKER,
        hoverinfo="text",
        showlegend=True,
        cliponaxis=False,
        selector={"type": "scatter"},
    )
    label_rows(figure, result.instance.agents, notes)
    return framed(figure, rows_height(len(agents)), "Value to the agent").update_xaxes(showgrid=True, zeroline=True)
