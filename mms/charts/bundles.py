"""Who gets which jobs: one tile a job, or counts when there are too many to name."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np
import plotly.graph_objects as go

from mms.charts.style import GREY, MANY_PEOPLE, PALE, colour, framed, ink_on, named_axis, plain, rows_height, wrapped
from mms.comparing.difference import nobodys_name
from mms.model.instance import NOBODY, Instance, Ints
from mms.model.numbers import amount_text, money_text
from mms.model.result import Result
from mms.words.figures import Figures, Measure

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
    labels = row_names(result)
    return (
        _tiles(result, result.owners, labels) if is_tiled(result) else _counts(result.instance, result.owners, labels)
    )


def row_names(result: Result) -> list[str]:
    return [*result.instance.agents, *([nobodys_name(result)] if result.rejected or result.sold else [])]


def tile_measure(result: Result) -> Measure:
    """Beside payments, a chore keeps its minus sign."""
    return Measure("Value") if result.is_settlement else Figures(result.instance).amount


def tile_amounts(result: Result) -> Callable[[int, int], str]:
    """What stands on a job's tile, by row and job."""
    instance, amount, sold = result.instance, tile_measure(result), result.sold

    def text(row: int, index: int) -> str:
        job = instance.jobs[index]
        if row < len(instance.agents):
            return amount.text(instance.value(row, index)) + (" (done)" if job.done_by else "")
        return f"for {money_text(sold[job.name])}" if job.name in sold else f"penalty {amount_text(job.penalty)}"

    return text


def _tiles(result: Result, owners: Ints, labels: Sequence[str]) -> go.Figure:
    figure, instance, amount_on = go.Figure(), result.instance, tile_amounts(result)
    widest = max(4, int(np.bincount(owners).max()))
    for row in range(len(labels)):
        jobs, given = np.flatnonzero(owners == row).tolist(), row < len(instance.agents)
        past = (instance.columns.done_by[jobs] != NOBODY).tolist()
        amounts = [amount_on(row, job) for job in jobs]
        names = [instance.job_names[job] for job in jobs]
        fill = colour(row) if given else GREY
        fills = [PALE if done else fill for done in past]
        figure.add_bar(
            x=[0.96] * len(jobs),
            base=list(range(len(jobs))),
            y=[row] * len(jobs),
            orientation="h",
            width=0.9,
            marker_color=fills if any(past) else fill,
            text=[
                f"{wrapped(name, 104 // widest)}<br><b>{text}</b>" for name, text in zip(names, amounts, strict=True)
            ],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": list(map(ink_on, fills)), "size": 13},
            hovertext=[f"{plain(name)}: {text}" for name, text in zip(names, amounts, strict=True)],
            hoverinfo="text",
        )
    figure.update_layout(
        barmode="overlay", showlegend=False, yaxis=named_axis(labels), xaxis={"visible": False, "range": [0, widest]}
    )
    return framed(figure, 40 + 64 * len(labels)).update_layout(margin={"t": 4})


def _columns(instance: Instance, owners: Ints) -> tuple[Ints, list[str], str]:
    """Each job's column, the columns' names and their title: groups if there are a few, otherwise values."""
    if 1 < len(instance.groups) <= MOST_GROUPS:
        names = [group or "(no group)" for group in instance.groups]
        return instance.columns.group, names, "Number of jobs in each group"
    amount = Figures(instance).amount
    # A job that is left out counts at its lower median.
    typical = np.sort(instance.values, axis=0)[(len(instance.agents) - 1) // 2]
    worth = np.vstack([instance.values, typical])[owners, np.arange(len(owners))] * (-1 if amount.as_load else 1)
    title = f"Number of jobs, by their {amount.noun} to the person who gets them"
    levels, kinds = np.unique(worth, return_inverse=True)
    if len(levels) <= BANDS:
        return kinds, [amount_text(Fraction(level, instance.scale)) for level in levels.tolist()], title
    edges = np.unique(np.quantile(worth, np.linspace(0, 1, BANDS + 1)))
    names = [f"{low:,.1f} to {high:,.1f}".replace("-", "−") for low, high in pairwise(edges / instance.scale)]
    return np.searchsorted(edges[1:-1], worth, "right"), names, title


def _counts(instance: Instance, owners: Ints, labels: Sequence[str]) -> go.Figure:
    kinds, names, title = _columns(instance, owners)
    counts = np.zeros((len(labels), len(names)), dtype=int)
    np.add.at(counts, (owners, kinds), 1)
    labelled = counts.size <= MOST_LABELLED_CELLS or len(names) <= BANDS
    figure = go.Figure(
        go.Heatmap(
            z=counts,
            zmin=0,
            colorscale=[[0, "#EEF4FA"], [1, "#6AA6D6"]],
            showscale=not labelled,
            colorbar={"title": {"text": "Jobs"}, "thickness": 12},
            texttemplate="%{z}" if labelled else None,
            hovertemplate="%{z} jobs<extra></extra>",
            textfont={"color": "#10151C"},
            xgap=2,
            ygap=2,
        )
    )
    figure.update_layout(yaxis=named_axis(labels), xaxis=named_axis(names, downwards=False))
    every = -(-len(names) // MOST_COLUMN_LABELS)
    figure.update_xaxes(tickvals=figure.layout.xaxis.tickvals[::every], ticktext=figure.layout.xaxis.ticktext[::every])
    figure.update_xaxes(side="top" if len(labels) > MANY_PEOPLE else "bottom")  # a long chart is scrolled from the top
    return framed(figure, rows_height(len(labels), 34), title).update_layout(margin={"t": 4})
