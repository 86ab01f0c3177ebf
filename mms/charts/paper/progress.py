"""What `auto` did: each stage's value and bound over time, and the steps that moved them."""

from statistics import median_low
from typing import NamedTuple

import plotly.graph_objects as go
from plotly.subplots import make_subplots

from mms.charts.style import GREY, LONGEST_LABEL, colour, framed, plain, wrapped
from mms.model.numbers import Rows, counted
from mms.model.result import ALLOCATION, SHARE, STAGES, TIE_BREAK, VERDICT, Result, StepRecord, Topic, Trace
from mms.solvers.core.recording import BETWEEN_STEPS
from mms.words.figures import Figures, Measure

STAGE_NAMES = {VERDICT: "First answer", SHARE: "Shares", ALLOCATION: "Allocation", TIE_BREAK: "Tie-break"}
PANEL_HEIGHT, PANEL_GAP, FRAME_HEIGHT = 170, 55, 110
LEGEND_WIDTH = 32  # characters
SHORTEST = 0.0001  # a logarithmic axis has no zero
TICKS = [digit * 10.0**power for power in range(-4, 4) for digit in (1, 2, 5)]
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x")  # so that colour is not all that tells steps apart
# The first figures can be so far off that they would flatten the rest. So a panel reaches only this many times as far
# from the last value as the other values typically lie.
REACH = 5


class Point(NamedTuple):
    seconds: float
    number: float
    cause: StepRecord | None  # None if it was none of this search's own steps


class Panel(NamedTuple):
    """One search, and where its value and its bound changed."""

    last: StepRecord
    measure: Measure
    values: list[Point]
    bounds: list[Point]

    @property
    def points(self) -> list[Point]:
        return self.values + self.bounds

    @property
    def moves(self) -> bool:
        return len({point.number for point in self.points}) > 1


def progress_caption(result: Result) -> str:
    """The sentences above the chart, or in its place."""
    trace = result.trace
    if result.by_hand:
        return "This allocation was changed by hand, so no search led to it."
    if trace is None and result.solver == "auto":
        return "This result was reopened, and its steps were not kept. Solve again, in the sidebar, shows new ones."
    if trace is None:
        return f"The '{result.solver}' solver does not work in steps. Choose 'auto' in the sidebar to see some."
    sentences = []
    if trace.second_opinion:
        sentences.append("This result was reopened from a file, so this is its check, not the run that found it.")
    elif result.solver != "auto":
        sentences.append(f"The '{result.solver}' solver does not work in steps, but it left even ties to 'auto'.")
    if not trace.totals:
        return " ".join([*sentences, "No step was taken."])
    steps = counted(sum(total.runs for total in trace.totals), "step")
    longest = max(trace.totals, key=lambda total: total.seconds)
    sentences.append(f"In a run of {_seconds_text(result.seconds)}, 'auto' took {steps}.")
    sentences.append(f"The most time went to “{longest.step}”, for the {STAGE_NAMES[longest.stage].lower()}.")
    for panel in _panels(result):
        if panel.last.topic.stage == ALLOCATION and panel.values and panel.bounds and not panel.moves:
            value = panel.measure.text(panel.last.after.value)
            sentences.append(
                f"The {panel.measure.noun} was {value} from the first answer on, which cannot be bettered."
            )
    return " ".join(sentences)


def progress_chart(result: Result) -> go.Figure | None:
    """None if no line would move."""
    panels = [panel for panel in _panels(result) if panel.moves]
    if not panels:
        return None
    height, titles = len(panels) * (PANEL_HEIGHT + PANEL_GAP) - PANEL_GAP, [_title(panel, result) for panel in panels]
    figure = make_subplots(len(panels), shared_xaxes=True, vertical_spacing=PANEL_GAP / height, subplot_titles=titles)
    steps = list(dict.fromkeys(point.cause.step for panel in panels for point in panel.points if point.cause))
    for row, panel in enumerate(panels, 1):
        for trace in (*_lines(panel, result.seconds), *_marks(panel, steps)):
            is_new = trace.name not in [earlier.name for earlier in figure.data]
            figure.add_trace(trace.update(legendgroup=trace.name, showlegend=is_new), row=row, col=1)
        figure.update_yaxes(range=_range(panel), tickformat=".3~%" if panel.measure.is_ratio else ",~f", row=row)
    framed(figure, height + FRAME_HEIGHT).update_annotations(x=0, xanchor="left", yshift=4, font_size=15)
    figure.update_yaxes(zeroline=False)
    figure.update_xaxes(type="log", tickvals=TICKS, ticktext=[f"{tick:g}" for tick in TICKS], showgrid=True)
    figure.update_xaxes(title_text="Seconds, on a logarithmic scale", row=len(panels))
    return figure.update_layout(legend={"orientation": "v", "x": 1.02, "yanchor": "top", "traceorder": "normal"})


def progress_rows(trace: Trace) -> Rows:
    totals = sorted(trace.totals, key=lambda total: (STAGES.index(total.stage), -total.seconds))
    rows: Rows = [
        [STAGE_NAMES[total.stage], total.step, total.runs, _seconds_text(total.seconds), total.finds, total.proofs]
        for total in totals
    ]
    return [["For", "Step", "Runs", "Time", "Found better", "Tightened a bound"], *rows]


def _seconds_text(seconds: float) -> str:
    if seconds < 0.001:
        return "under 0.001 s"
    return f"{seconds:.3f} s" if seconds < 1 else f"{seconds:.1f} s"


def _panels(result: Result) -> list[Panel]:
    """The quick try for a first answer has none: the allocation's goes on from it."""
    panels = []
    for stage in (ALLOCATION, SHARE, TIE_BREAK):
        if records := [
            record for record in (result.trace.records if result.trace else ()) if record.topic.stage == stage
        ]:
            measure = _measure(result, records[0].topic)
            panels.append(
                Panel(records[-1], measure, _changes(records, "value", measure), _changes(records, "bound", measure))
            )
    return panels


def _measure(result: Result, topic: Topic) -> Measure:
    figures = Figures(result.instance)
    if topic.rank is not None:
        label = "Lowest standing" if topic.rank == 0 else f"Standing {topic.rank + 1} from the lowest"
        if result.objective == "egalitarian":
            return Measure(f"{label}, as a {figures.amount.noun}", as_load=figures.loads)
        return Measure(label, is_ratio=True)
    others = {
        "share": figures.share,
        "total": figures.total,
        "penalty": Measure("Penalty"),
        "breaches": Measure("Breaches"),
        "reserves' jobs": Measure("The reserves' jobs"),
        "jobs kept": Measure("Jobs that stay in place"),
        "targets": Measure("Largest shortfall from the targets"),
    }
    return others.get(topic.quantity) or figures.of(topic.quantity)


def _changes(records: list[StepRecord], field: str, measure: Measure) -> list[Point]:
    """Levels that are not known, or are no number, are left out."""
    points: list[Point] = []
    for record in records:
        ended, cause = record.began + record.seconds, None if record.step == BETWEEN_STEPS else record
        for seconds, reading, moved_by in ((record.began, record.before, None), (ended, record.after, cause)):
            number = measure.shown(getattr(reading, field))
            if number is not None and (not points or points[-1].number != float(number)):
                points.append(Point(max(seconds, SHORTEST), float(number), moved_by))
    return points


def _title(panel: Panel, result: Result) -> str:
    topic, (value, bound, _), measure = panel.last.topic, panel.last.after, panel.measure
    whose = "" if topic.agent is None else f" of {plain(topic.agent, LONGEST_LABEL)}"
    if value is None:
        outcome = "none found"
    elif bound is None:
        outcome = f"{measure.text(value)}, not proved"
    else:
        proof = "proved" if value == bound else f"at best {measure.bound_text(value, bound)}"
        condition = " if those below keep what they have" if topic.rank and not result.evenest else ""
        outcome = f"{measure.text(value)}, {proof}{condition}"
    return f"<b>{STAGE_NAMES[topic.stage]}.</b> {measure.label}{whose}: {outcome}"


def _range(panel: Panel) -> list[float]:
    ends = [line[-1].number for line in (panel.values, panel.bounds) if line]
    numbers, last = {point.number for point in panel.points}, ends[0]
    # Where the value never moved and the bound has reached it, only the earlier bounds give a scale.
    others = {*ends, *(point.number for point in panel.values)} - {last} or numbers - {last}
    reach = REACH * median_low(abs(number - last) for number in others)
    shown = [*ends, *(number for number in numbers if abs(number - last) <= reach)]
    margin = (max(shown) - min(shown)) / 10
    return [min(shown) - margin, max(shown) + margin]


def _lines(panel: Panel, run_end: float) -> list[go.Scatter]:
    """A bound that the search no longer has stops short."""
    bound_end = panel.last.began if panel.last.after.bound is None else run_end
    lines = ("Best found", "solid", panel.values, run_end), ("Bound", "dash", panel.bounds, bound_end)
    return [
        go.Scatter(
            x=[*(point.seconds for point in points), max(end, points[-1].seconds)],
            y=[*(point.number for point in points), points[-1].number],
            name=name,
            legendrank=1,
            mode="lines",
            line={"color": GREY, "dash": dash, "shape": "hv", "width": 2},
            hoverinfo="skip",
        )
        for name, dash, points, end in lines
        if points
    ]


def _marks(panel: Panel, steps: list[str]) -> list[go.Scatter]:
    """A step looks the same in every panel."""
    marks, (low, high) = [], _range(panel)
    shown = [point for point in panel.points if low <= point.number <= high]
    for index, step in enumerate(steps):
        if moved := [(point, point.cause) for point in shown if point.cause and point.cause.step == step]:
            marks.append(
                go.Scatter(
                    x=[point.seconds for point, _ in moved],
                    y=[point.number for point, _ in moved],
                    name=wrapped(step, LEGEND_WIDTH),
                    mode="markers",
                    marker={"color": colour(index), "symbol": SYMBOLS[index % len(SYMBOLS)], "size": 11},
                    hovertext=[_step_text(cause, panel.measure) for _, cause in moved],
                    hoverinfo="text",
                )
            )
    return marks


def _step_text(record: StepRecord, measure: Measure) -> str:
    before, after = record.before, record.after
    return (
        f"<b>{record.step}</b>, {_seconds_text(record.seconds)}<br>"
        f"Best found: {measure.text(before.value)} → {measure.text(after.value)}<br>"
        f"Bound: {measure.bound_text(before.value, before.bound)} → {measure.bound_text(after.value, after.bound)}"
    )
