"""Who gets which jobs: one tile a job, or counts when there are too many to name."""

import textwrap
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from mms.analysis.difference import LEFT_OUT
from mms.charts.style import GREY, colour, framed, ink_on, named_axis, plain, rows_height
from mms.model.instance import Instance, Ints
from mms.model.numbers import amount_text
from mms.model.result import Result

MOST_TILES_A_ROW = 12
MOST_TILED_ROWS = 24
MOST_GROUPS = 62
MOST_COLUMN_LABELS = 8
BANDS = 8
MOST_LABELLED_CELLS = 160


def is_tiled(result: Result) -> bool:
    assert result.owners is not None
    return bool(np.bincount(result.owners).max() <= MOST_TILES_A_ROW and len(result.instance.agents) <= MOST_TILED_ROWS)


def bundles_chart(result: Result) -> go.Figure:
    assert result.owners is not None
    labels = [*result.instance.agents, *[LEFT_OUT] * bool(result.rejected)]
    return (_tiles if is_tiled(result) else _counts)(result.instance, result.owners, labels)


def _tiles(instance: Instance, owners: Ints, labels: Sequence[str]) -> go.Figure:
    figure = go.Figure()
    widest = max(4, int(np.bincount(owners).max()))
    for row in range(len(labels)):
        jobs, done = np.flatnonzero(owners == row).tolist(), row < len(instance.agents)
        amounts = [
            amount_text(instance.value(row, job)) if done else f"penalty {amount_text(instance.jobs[job].penalty)}"
            for job in jobs
        ]
        names = [instance.job_names[job] for job in jobs]
        wrapped = [textwrap.wrap(name, 104 // widest, max_lines=2, placeholder="…") for name in names]
        fill = colour(row) if done else GREY
        figure.add_bar(
            x=[0.96] * len(jobs),
            base=list(range(len(jobs))),
            y=[row] * len(jobs),
            orientation="h",
            width=0.9,
            marker_color=fill,
            text=[
                "<br>".join([*map(plain, lines), f"<b>{amount}</b>"])
                for lines, amount in zip(wrapped, amounts, strict=True)
            ],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": ink_on(fill), "size": 13},
            hovertext=[f"{plain(name)}: {amount}" for name, amount in zip(names, amounts, strict=True)],
            hoverinfo="text",
        )
    figure.update_layout(
        barmode="overlay", showlegend=False, yaxis=named_axis(labels), xaxis={"visible": False, "range": [0, widest]}
    )
    return framed(figure, 40 + 64 * len(labels)).update_layout(margin={"t": 4})


def _counts(instance: Instance, owners: Ints, labels: Sequence[str]) -> go.Figure:
    """By group if there are a few, otherwise by how much the jobs are worth on average."""
    if 1 < len(instance.groups) <= MOST_GROUPS:
        kinds, names, title = (
            instance.columns.group,
            [group or "(no group)" for group in instance.groups],
            "Number of jobs in each group",
        )
    else:
        worth = instance.values.mean(axis=0) / instance.scale
        edges = np.unique(np.quantile(worth, np.linspace(0, 1, BANDS + 1)))
        kinds = np.searchsorted(edges[1:-1], worth, "right")
        names = [f"{low:,.1f} to {high:,.1f}".replace("-", "−") for low, high in pairwise(edges)] or ["all"]
        title = "Number of jobs, by their average value"
    counts = np.zeros((len(labels), len(names)), dtype=int)
    np.add.at(counts, (owners, kinds), 1)
    figure = go.Figure(
        go.Heatmap(
            z=counts,
            zmin=0,
            colorscale=[[0, "#EEF4FA"], [1, "#6AA6D6"]],
            showscale=counts.size > MOST_LABELLED_CELLS,
            colorbar={"title": {"text": "Jobs"}, "thickness": 12},
            texttemplate="%{z}" if counts.size <= MOST_LABELLED_CELLS else None,
            hovertemplate="%{z} jobs<extra></extra>",
            textfont={"color": "#10151C"},
            xgap=2,
            ygap=2,
        )
    )
    figure.update_layout(yaxis=named_axis(labels), xaxis=named_axis(names, downwards=False))
    every = -(-len(names) // MOST_COLUMN_LABELS)
    figure.update_xaxes(tickvals=figure.layout.xaxis.tickvals[::every], ticktext=figure.layout.xaxis.ticktext[::every])
    return framed(figure, rows_height(len(labels), 34), title).update_layout(margin={"t": 4})
