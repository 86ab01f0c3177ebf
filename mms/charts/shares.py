"""What each person gets, against their share or their target. Chores are drawn as loads."""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go

from mms.charts.style import (
    ACCENT,
    GREY,
    MANY_PEOPLE,
    MARKER,
    WARM,
    colour,
    finite,
    framed,
    label_rows,
    plain,
    rows_height,
)
from mms.model.result import Result
from mms.words.figures import Figures
from mms.words.obstacles import falling_short


def shares_chart(result: Result) -> go.Figure:
    figures = Figures(result.instance)
    return (_crowd if len(result.agents) > MANY_PEOPLE else _named)(result, figures)


def _value_title(figures: Figures) -> str:
    return f"{figures.amount.label}, by each person's own numbers"


def _marks(result: Result, figures: Figures) -> tuple[str, Sequence[Fraction | None], list[str]]:
    """What the bars are held against: its name in the legend, and for each person its level and its words."""
    if result.has_shares:
        name = "Fair load (a shorter bar is better)" if figures.loads else "Fair share (a bar that passes it is better)"
        texts = [
            "reserve" if share.of_a_reserve else f"{figures.share.noun} {figures.share_text(share)}"
            for share in result.shares
        ]
        return name, [share.value for share in result.shares], texts
    targets = result.targets or [None] * len(result.agents)
    noun = "most load" if figures.loads else "target"
    return noun.capitalize(), targets, ["" if at is None else f"{noun} {figures.amount.text(at)}" for at in targets]


def _notes(result: Result, figures: Figures, mark_texts: list[str]) -> list[str]:
    return [
        " · ".join(filter(None, [f"<b>{figures.amount.text(agent.value)}</b>", text]))
        for agent, text in zip(result.agents, mark_texts, strict=True)
    ]


def _named(result: Result, figures: Figures) -> go.Figure:
    agents, rows = result.agents, list(range(len(result.agents)))
    name, levels, texts = _marks(result, figures)
    notes = _notes(result, figures, texts)
    hover = {"hovertext": [f"{plain(agent.name)}: {note}" for agent, note in zip(agents, notes, strict=True)]}
    lengths = [finite(figures.amount.shown(agent.value)) for agent in agents]
    figure = go.Figure(
        go.Bar(x=lengths, y=rows, orientation="h", width=0.66, marker_color=list(map(colour, rows)), showlegend=False)
    )
    if any(level is not None for level in levels):
        places = [finite(figures.amount.shown(level)) for level in levels]
        figure.add_scatter(
            x=places, y=rows, mode="markers", marker=MARKER, name=name, showlegend=True, cliponaxis=False
        )
    if result.has_shares and not result.shares_proved:
        doubts = [finite(figures.amount.shown(share.range[1] - share.range[0])) for share in result.shares]
        figure.data[1].error_x = {"symmetric": False, "array": doubts, "color": GREY}
    figure.update_traces(hoverinfo="text", **hover)
    label_rows(figure, result.instance.agents, notes)
    return framed(figure, rows_height(len(agents)), _value_title(figures)).update_xaxes(showgrid=True, zeroline=True)


def _crowd(result: Result, figures: Figures) -> go.Figure:
    """Too many to name: one thin column a person, from the worst off to the best off."""
    agents, standings = result.agents, result.standings or [agent.value for agent in result.agents]
    order = sorted(range(len(agents)), key=lambda agent: (standings[agent] is None, standings[agent] or 0))
    name, levels, texts = _marks(result, figures)
    notes = _notes(result, figures, texts)
    short = set(falling_short(result)) if result.has_shares else set()
    figure = go.Figure(
        go.Bar(
            y=[finite(figures.amount.shown(agents[agent].value)) for agent in order],
            marker={"color": [WARM if agent in short else ACCENT for agent in order], "line": {"width": 0}},
            showlegend=False,
        )
    )
    figure.add_scatter(
        y=[finite(figures.amount.shown(levels[agent])) for agent in order],
        mode="markers",
        marker=MARKER | {"size": 7, "line": {"color": "white", "width": 0.7}},
        name=name,
        showlegend=any(level is not None for level in levels),
        cliponaxis=False,
    )
    figure.update_traces(
        hovertext=[f"{plain(agents[agent].name)}: {notes[agent]}" for agent in order], hoverinfo="text"
    )
    title = f"{len(agents)} people, from worst off to best off. Point at a bar for the name"
    framed(figure, 360, title, figures.amount.label).update_layout(bargap=0.15)
    return figure.update_xaxes(showticklabels=False, range=[-1, len(agents)]).update_yaxes(zeroline=True)
