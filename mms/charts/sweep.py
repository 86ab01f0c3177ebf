"""A sweep's outcome against its setting."""

from collections.abc import Sequence

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mms.charts.style import ACCENT, GREY, WARM, finite, framed
from mms.comparing.sweeps import SWEEPS, SweepPoint
from mms.model.result import Result
from mms.words.figures import Figures


def _second_panel(points: Sequence[SweepPoint], over: str, figures: Figures) -> tuple[str, Sequence[float | None]]:
    if over == "noise":
        return "Jobs that would move", [point.moves for point in points]
    if over == "agents":  # the total hardly changes with the team's size; what each one gets does
        averages = [None if point.total is None else point.total / point.setting for point in points]
        return f"Average {figures.amount.noun} of a person", [finite(figures.amount.shown(each)) for each in averages]
    return figures.total.label, [finite(figures.total.shown(point.total)) for point in points]


def sweep_chart(points: Sequence[SweepPoint], over: str, base: Result) -> go.Figure:
    noise, figures = over == "noise", Figures(base.instance)
    measure, levels = figures.of(base.objective), [point.value for point in points]
    # A shortfall that is 0 throughout would draw nothing, and under noise the unchanged allocation has only a ratio.
    if noise or not any(levels):
        measure, levels = figures.ratio, [point.worst_ratio for point in points]
    title, second = _second_panel(points, over, figures)
    figure = make_subplots(cols=2, horizontal_spacing=0.1)
    settings = [float(point.setting) for point in points]
    style = {"x": settings, "mode": "markers" if noise else "lines+markers", "row": 1}
    afresh = [finite(measure.shown(level)) for level in levels]
    figure.add_scatter(y=afresh, name="Solved afresh", marker={"size": 10, "color": ACCENT}, col=1, **style)
    if noise:
        kept = [finite(measure.shown(point.kept_ratio)) for point in points]
        square = {"size": 10, "color": WARM, "symbol": "square"}
        figure.add_scatter(y=kept, name="Keeping today's allocation", marker=square, col=1, **style)
    figure.add_scatter(y=second, showlegend=False, marker={"size": 10, "color": GREY}, col=2, **style)
    if measure.is_ratio:
        figure.add_hline(1, line={"color": GREY, "dash": "dash"}, row=1, col=1)
        figure.update_yaxes(tickformat=".1~%", row=1, col=1)
    for setting in {float(point.setting) for point in points if point.status == "infeasible"}:
        figure.add_vline(
            setting,
            line={"color": WARM, "dash": "dot"},
            annotation={"text": "no schedule", "textangle": -90},
            row=1,
            col=1,
        )
    if len(set(settings)) <= 12:
        figure.update_xaxes(tickvals=sorted(set(settings)))
    framed(figure, 340, SWEEPS[over]).update_layout(showlegend=noise)
    return figure.update_layout(yaxis_title=measure.label, yaxis2_title=title)
