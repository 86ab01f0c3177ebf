"""The schedule of one group, or of one day."""

import textwrap
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from mms.charts.style import GREY, WARM, colour, framed, ink_on, named_axis, plain, rows_height
from mms.model.instance import NO_DEADLINE, Flags, Instance, Ints
from mms.model.numbers import Exact, counted, simplest
from mms.model.result import Result
from mms.model.rules import timetable
from mms.model.times import TimeStyle, as_date, day_text, moment
from mms.rosters.days import last_days_worked, runs_for_days, to_do
from mms.rosters.names import shift_names

MOST_BARS = 600
MOST_LABELS = 80
MOST_DEADLINE_LINES = 8
MOST_IDLE_ROWS = 16
LETTERS_ACROSS = 110
FEWEST_LETTERS = 3


class Span(NamedTuple):
    """One bar: a job, or a run of jobs when there are too many to draw. Its times are as the clocks show them."""

    agent: int
    start: int
    end: int
    deadline: int
    jobs: list[int]


def schedule_views(instance: Instance) -> dict[str, Ints]:
    """The jobs of each chart, by title: each group that takes time, and dated jobs together, or day by day if many."""
    columns = instance.columns
    dated = columns.fixed & (instance.times.starts == "date")
    views = _dated_views(instance, dated)
    for group in np.unique(columns.group[to_do(instance) & ~dated & (columns.duration > 0)]):
        jobs = np.flatnonzero((columns.group == group) & ~dated & (to_do(instance) | columns.fixed))
        views[instance.groups[group] or ("All jobs" if len(instance.groups) == 1 and not views else "(no group)")] = (
            jobs
        )
    return views


def _dated_views(instance: Instance, dated: Flags) -> dict[str, Ints]:
    columns = instance.columns
    days = np.unique(columns.day[dated & to_do(instance) & (columns.duration > 0)])
    if not len(days):
        return {}
    last = last_days_worked(instance)
    jobs = np.flatnonzero(dated & (last >= days[0]))
    names, starts, lengths = shift_names(instance), columns.start[jobs], columns.duration[jobs]
    letters = np.array([max(map(len, (names[job] or "00:00").split())) for job in jobs])
    if (
        len(jobs) <= MOST_LABELS
        and (lengths * LETTERS_ACROSS >= letters * np.ptp([*starts, *(starts + lengths)])).all()
    ):
        return {"All jobs": jobs}
    return {
        f"{day_text(day)} {as_date(day).year}": jobs[(columns.day[jobs] <= day) & (day <= last[jobs])]
        for day in days.tolist()
    }


def _label(name: str, letters: float) -> str:
    """On two lines, and shortened, if the bar has room for only so many letters."""
    if len(name) <= letters:
        return plain(name)
    lines = textwrap.wrap(name, max(int(letters), FEWEST_LETTERS), max_lines=2, placeholder="…", break_long_words=False)
    if lines == ["…"] or len(lines[0]) > 2 * letters:
        lines = [f"{name[: max(int(letters) - 1, FEWEST_LETTERS)]}…"]
    return "<br>".join(map(plain, lines))


def gantt_chart(result: Result, jobs: Ints) -> go.Figure:
    instance, columns = result.instance, result.instance.columns
    fixed = bool(columns.fixed[jobs[0]])
    on_clock = instance.times.starts != "number" if fixed else instance.times.day_start is not None
    offset = 0 if fixed else instance.times.day_start or 0

    def time(scaled: int) -> Exact:
        return simplest(Fraction(scaled, columns.time_scale))

    def place(scaled: int) -> float | str:
        """Dates go as text, because Plotly would move a number to the browser's zone."""
        return moment(time(scaled) + offset).isoformat() if on_clock else float(time(scaled))

    def length(scaled: int) -> float:
        """Plotly counts dates in milliseconds."""
        return float(time(scaled)) * (60_000 if on_clock else 1)

    def text(scaled: int) -> str:
        return (
            TimeStyle(instance.times.starts).start_text(time(scaled))
            if fixed
            else instance.times.elapsed_text(time(scaled))
        )

    spans = _spans(result, jobs)
    names = [
        plain(instance.job_names[span.jobs[0]], 60) if len(span.jobs) == 1 else counted(len(span.jobs), "job")
        for span in spans
    ]
    due = [f", due {text(span.deadline)}" if span.deadline != NO_DEADLINE else "" for span in spans]
    fills = [colour(span.agent) if span.agent < len(instance.agents) else GREY for span in spans]
    left, right = _window(instance, spans)
    bars = [span._replace(start=max(span.start, left), end=min(span.end, right)) for span in spans]
    shifts = shift_names(instance)
    labels_inside = [
        _label(
            (shifts[span.jobs[0]] if instance.has_dates else "") or instance.job_names[span.jobs[0]],
            (span.end - span.start) * LETTERS_ACROSS / max(right - left, 1),
        )
        if len(span.jobs) == 1
        else name
        for name, span in zip(names, bars, strict=True)
    ]
    # In a large team most people are off on any one day.
    busy = {span.agent for span in spans}
    shown = [
        agent
        for agent in range(len(instance.agents) + 1)
        if agent in busy or agent < len(instance.agents) <= MOST_IDLE_ROWS
    ]
    row = {agent: number for number, agent in enumerate(shown)}
    figure = go.Figure(
        go.Bar(
            base=[place(bar.start) for bar in bars],
            x=[length(bar.end - bar.start) for bar in bars],
            y=[row[span.agent] for span in spans],
            orientation="h",
            width=0.7,
            marker={"color": fills, "line": {"color": "white", "width": 1 if len(spans) <= MOST_LABELS else 0.4}},
            text=labels_inside,
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": list(map(ink_on, fills)), "size": 13},
            hovertext=[
                f"{name}: {text(span.start)} to {text(span.end)}{note}"
                for name, span, note in zip(names, spans, due, strict=True)
            ],
            hoverinfo="text",
            showlegend=False,
        )
    )
    marks = [
        (span.deadline, span.agent, name)
        for span, name in zip(spans, names, strict=True)
        if span.deadline != NO_DEADLINE
    ]
    if len(spans) > MOST_LABELS:
        marks = sorted({(deadline, agent, "Some of the work") for deadline, agent, _ in marks})
    deadlines = sorted({deadline for deadline, _, _ in marks})
    for deadline in deadlines if len(deadlines) <= MOST_DEADLINE_LINES else ():
        line = {"color": GREY, "dash": "dash", "width": 1.5}
        figure.add_shape(
            type="line", x0=place(deadline), x1=place(deadline), y0=0, y1=1, yref="paper", line=line, layer="below"
        )
    if marks:
        figure.add_scatter(
            x=[place(deadline) for deadline, _, _ in marks],
            y=[row[agent] - 0.42 for _, agent, _ in marks],
            mode="markers",
            marker={"symbol": "triangle-down", "size": 11, "color": WARM, "line": {"color": "white", "width": 1}},
            name="Deadline of a job in this row",
            hovertext=[f"{name} is due at {text(deadline)}" for deadline, _, name in marks],
            hoverinfo="text",
            showlegend=True,
        )
    labels = [(*instance.agents, "(left out)")[agent] for agent in shown]
    figure.update_layout(barmode="overlay", yaxis=named_axis(labels), uniformtext={"minsize": 10, "mode": "hide"})
    if bars != spans:  # so that what is cut off runs out of the chart
        figure.update_xaxes(range=[place(left), place(right)])
    if on_clock:
        dated = fixed and instance.times.starts == "date"
        figure.update_xaxes(type="date", tickformat="%H:%M<br>%a %d %b" if dated else "%H:%M")
    return framed(figure, rows_height(len(labels)), "" if on_clock else "Time").update_xaxes(showgrid=fixed)


def _window(instance: Instance, spans: list[Span]) -> tuple[int, int]:
    """The time to show. A job of several days is cut off where it would dwarf the shifts of a single day."""
    long = runs_for_days(instance)
    short = [span for span in spans if not long[span.jobs].any()]
    one_day = len({instance.columns.day[span.jobs[0]] for span in short}) == 1
    left, right = min((span.start for span in short), default=0), max((span.end for span in short), default=0)
    if one_day and all(span.start < right and span.end > left for span in spans):
        return left - (right - left) // 8, right + (right - left) // 8
    return min((span.start for span in spans), default=0), max((span.end for span in spans), default=0)


def _spans(result: Result, jobs: Ints) -> list[Span]:
    """A rejected job has a place only if its time is fixed."""
    instance, owners = result.instance, result.owners
    assert owners is not None
    order, starts, elapsed_ends = timetable(instance, owners)
    starts, ends = np.where(instance.columns.fixed, instance.wall_times, (starts, elapsed_ends))
    deadlines = np.where(
        instance.columns.deadline == NO_DEADLINE, NO_DEADLINE, instance.columns.deadline + ends - elapsed_ends
    )
    drawn = order[np.isin(order, jobs)]
    drawn = drawn[(owners[drawn] < len(instance.agents)) | instance.columns.fixed[drawn]]
    if len(drawn) <= MOST_BARS:
        slices = np.arange(len(drawn))
    else:
        # Jobs that start in the same slice of time become one bar.
        width = np.ptp(starts[drawn]) * len(instance.agents) // MOST_BARS + 1
        slices = starts[drawn] // width
    spans: list[Span] = []
    for position, job in enumerate(drawn.tolist()):
        agent, end, deadline = int(owners[job]), int(ends[job]), int(deadlines[job])
        if position and slices[position] == slices[position - 1] and spans[-1].agent == agent:
            spans[-1].jobs.append(job)
            spans[-1] = spans[-1]._replace(end=max(end, spans[-1].end), deadline=deadline)
        else:
            spans.append(Span(agent, int(starts[job]), end, deadline, [job]))
    return spans
