"""Everyone's standing from lowest to highest, one panel a method, all on one scale."""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mms.charts.style import ACCENT, MANY_PEOPLE, colour, framed, plain, wrapped
from mms.comparing.compare import Entry
from mms.model.numbers import amount_text
from mms.model.result import Result
from mms.words.figures import Figures

PANELS_ACROSS = 4, 3  # whichever leaves fewer gaps
PANEL_HEIGHT, PANEL_GAP = 130, 125
MOST_NAMED = 6


def standings_meaning(result: Result) -> str:
    """The chart's caption."""
    figures = Figures(result.instance)
    if result.objective == "egalitarian":
        height = f"Each bar is one person's {figures.amount.noun}{figures.per_entitlement}"
    else:
        side = "stays below a fair load" if figures.loads else "is above their share"
        height = f"Each bar is how far one person {side}, as a percentage of their part of all that is at stake"
    return f"{height}. People are in order from worst off to best off; the more level the bars, the more even."


def standings_chart(entries: Sequence[Entry]) -> go.Figure:
    views = {entry.label: entry.view for entry in entries if entry.view}
    first = next(iter(views.values()))
    figures, in_units = Figures(first.instance), first.objective == "egalitarian"
    across = min(PANELS_ACROSS, key=lambda count: -len(views) % count)
    rows = -(-len(views) // across)
    height = rows * (PANEL_HEIGHT + PANEL_GAP)

    def text(standing: Fraction) -> str:
        return figures.amount.text(standing) if in_units else f"{amount_text(round(100 * standing, 1))}%"

    def bars(view: Result) -> go.Bar:
        ranked = sorted((standing, agent) for agent, standing in enumerate(view.standings) if standing is not None)
        names = [view.instance.agents[agent] for _, agent in ranked]
        return go.Bar(
            y=[float((figures.amount.shown(standing) or 0) if in_units else standing) for standing, _ in ranked],
            marker={"color": ACCENT if len(ranked) > MANY_PEOPLE else [colour(agent) for _, agent in ranked]},
            marker_line_width=0,
            customdata=[plain(name, 10) for name in names],
            hovertext=[f"{plain(name)}: {text(standing)}" for name, (standing, _) in zip(names, ranked, strict=True)],
            hoverinfo="text",
            meta=" to ".join(dict.fromkeys(text(standing) for standing, _ in ranked[:1] + ranked[-1:])),
        )

    traces = list(map(bars, views.values()))
    figure = make_subplots(
        rows,
        across,
        shared_yaxes="all",
        horizontal_spacing=0.03,
        vertical_spacing=PANEL_GAP / (height - PANEL_GAP) if rows > 1 else 0,
        subplot_titles=[
            f"{wrapped(label, 26)}<br><b>{trace.meta}</b>" for label, trace in zip(views, traces, strict=True)
        ],
    )
    for number, trace in enumerate(traces):
        place = {"row": number // across + 1, "col": number % across + 1}
        names = list(trace.customdata) if len(trace.customdata) <= MOST_NAMED else []
        figure.add_trace(trace, **place).update_xaxes(tickvals=list(range(len(names))), ticktext=names, **place)
    framed(figure, height).update_annotations(font_size=13).update_xaxes(tickfont_size=12)
    figure.update_yaxes(tickformat="" if in_units else ".1~%", zeroline=True, rangemode="tozero")
    gap = 0.2 if len(first.agents) <= MANY_PEOPLE else 0.0
    return figure.update_layout(showlegend=False, bargap=gap, margin={"t": 70})
