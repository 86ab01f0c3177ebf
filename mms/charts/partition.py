"""The split behind one person's share, beside what they get."""

import numpy as np
import plotly.graph_objects as go

from mms.charts.style import MANY_PEOPLE, MARKER, PALE, colour, finite, framed, ink_on, label_rows, plain, rows_height
from mms.explaining.explain import has_personal_rules
from mms.model.numbers import counted
from mms.model.result import Result
from mms.words.figures import Figures

MOST_NAMED = 80
BEST_SHOWN, WORST_SHOWN = 3, 6  # of a crowd's bundles


def partition_chart(result: Result, agent: int) -> go.Figure:
    instance, share = result.instance, result.shares[agent]
    assert share.owners is not None and result.owners is not None
    amount = Figures(instance).amount
    # Under rules that differ by person, each bundle is cut to fit one of them.
    personal = instance.has_entitlements or has_personal_rules(instance)
    entitlements = list(instance.entitlements.values())
    split = [np.flatnonzero(share.owners == bundle) for bundle in range(len(instance.agents))]
    order = sorted(instance.regulars, key=lambda bundle: -instance.worth(agent, split[bundle]) / entitlements[bundle])
    labels = [f"For {instance.agents[bundle]}" if personal else f"Bundle {row + 1}" for row, bundle in enumerate(order)]
    labels[-1] += " (heaviest)" if amount.as_load else " (worst)"
    title = f"{amount.label} to {plain(instance.agents[agent], 40)}"
    if len(order) > MANY_PEOPLE:
        title += f": the best {BEST_SHOWN} and the worst {WORST_SHOWN} of {len(order)} bundles"
        del order[BEST_SHOWN:-WORST_SHOWN], labels[BEST_SHOWN:-WORST_SHOWN]
    bundles = [*(split[bundle] for bundle in order), np.flatnonzero(result.owners == agent)]

    pieces = []  # row, value, name
    for row, jobs in enumerate(bundles):
        if sum(map(len, bundles[:-1])) <= MOST_NAMED:
            pieces += [(row, instance.value(agent, job), instance.job_names[job]) for job in jobs.tolist()]
            continue
        for kind, part in (
            ("welcome job", jobs[instance.values[agent, jobs] >= 0]),
            ("unwelcome job", jobs[instance.values[agent, jobs] < 0]),
        ):
            pieces.append((row, instance.worth(agent, part), counted(len(part), kind)))
    fills = [colour(agent) if row == len(order) else PALE for row, _, _ in pieces]
    totals = [instance.worth(agent, jobs) for jobs in bundles]
    figure = go.Figure(
        go.Bar(
            x=[finite(amount.shown(value)) for _, value, _ in pieces],
            y=[row for row, _, _ in pieces],
            orientation="h",
            width=0.7,
            marker={"color": fills, "line": {"color": "white", "width": 1}},
            text=[plain(name, 30) for _, _, name in pieces],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": list(map(ink_on, fills)), "size": 13},
            hovertext=[f"{plain(name)}: {amount.text(value)}" for _, value, name in pieces],
            hoverinfo="text",
            showlegend=False,
        )
    )
    rows = list(range(len(bundles)))
    figure.add_scatter(
        x=[finite(amount.shown(total)) for total in totals],
        y=[row - 0.38 for row in rows],
        mode="markers",
        marker=MARKER | {"symbol": "triangle-down"},
        name=f"{amount.label} of the whole bundle",
        hoverinfo="x",
        showlegend=True,
    )
    label_rows(figure, [*labels, "What you get"], list(map(amount.text, totals)))
    figure.update_layout(barmode="relative", uniformtext={"minsize": 11, "mode": "hide"})
    return framed(figure, rows_height(len(bundles), 40), title).update_xaxes(zeroline=True)
