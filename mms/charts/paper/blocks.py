"""The n-fold structure of an instance's program: global rows across the top, and local blocks down the diagonal."""

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from mms.charts.style import ACCENT, GREY, PALETTE, framed
from mms.model.instance import Instance
from mms.model.numbers import counted
from mms.solvers.core.problem import Problem, build_problem
from mms.solvers.paper.groups import SHARED, group_types, row_groups

MOST_BLOCKS = 16
MOST_AGENTS = 8
MOST_ROWS = 6
SCHEDULES_DRAWN = 8
PARTS = (
    ("Global: targets and budget", ACCENT),
    ("Global: deadlines, overlaps and limits", PALETTE[1]),
    ("Local: the counts add up", PALETTE[2]),
)
TARGET, SCHEDULE, LOCAL = 1, 2, 3


class Picture(NamedTuple):
    """The top left corner of a program's matrix."""

    pattern: np.ndarray
    width: int  # of a block
    copies: list[int]  # by block, for all of them
    noun: str
    columns: str


def _drawn_bins(problem: Problem) -> list[int]:
    agents = list(range(min(problem.agents, MOST_AGENTS)))
    return [*agents, problem.agents] if problem.rejects else agents


def _deadline_picture(problem: Problem) -> Picture:
    jobs, agents = problem.job_types.example[:MOST_BLOCKS], min(problem.agents, MOST_AGENTS)
    bins = _drawn_bins(problem)
    targets = np.hstack([np.diag(problem.values[bins, job] != 0) for job in jobs]) * TARGET
    schedule = np.kron(_first_rows(problem.rows.dense(jobs) != 0), np.eye(agents, len(bins))) * SCHEDULE
    pattern = np.vstack([targets, schedule, np.kron(np.eye(len(jobs)), np.ones(len(bins))) * LOCAL])
    columns = "A column counts the jobs of that type that one person takes."
    return Picture(pattern, len(bins), problem.job_types.copies.tolist(), "job", columns)


def _layered_picture(problem: Problem) -> Picture:
    types, agents = group_types(problem), min(problem.agents, MOST_AGENTS)
    shared, jobs = row_groups(problem) == SHARED, np.arange(problem.jobs)
    touched = np.array([problem.rows.loads(np.isin(jobs, groups[0]))[shared] > 0 for groups in types[:MOST_BLOCKS]])
    local = np.kron(np.eye(len(touched)), np.ones(SCHEDULES_DRAWN)) * LOCAL
    targets = np.full((len(_drawn_bins(problem)), local.shape[1]), TARGET)
    pattern = np.vstack([targets, np.kron(_first_rows(touched), np.ones((agents, SCHEDULES_DRAWN))) * SCHEDULE, local])
    columns = f"A column counts the groups of that type that use one schedule; {SCHEDULES_DRAWN} stand for all."
    return Picture(pattern, SCHEDULES_DRAWN, list(map(len, types)), "group", columns)


def _first_rows(touched: np.ndarray) -> np.ndarray:
    """From [block, row] to [row, block], for the first rows that any of these blocks is in."""
    return touched.T[touched.any(axis=0)][:MOST_ROWS]


def blocks_picture(instance: Instance, solver: str) -> Picture:
    return (_deadline_picture if solver == "deadline" else _layered_picture)(build_problem(instance))


def blocks_caption(picture: Picture) -> str:
    blocks, noun = len(picture.copies), picture.noun
    drawn = f", of which {MOST_BLOCKS} are drawn" if blocks > MOST_BLOCKS else ""
    return (
        f"One block for each {noun} type: {counted(blocks, 'block')} for {counted(sum(picture.copies), noun)}"
        f"{drawn}. {picture.columns} Coloured cells can be non-zero. Without the global rows, the blocks would be "
        f"independent. At most {MOST_AGENTS} people and {MOST_ROWS} rows of each one's rules are drawn."
    )


def blocks_chart(picture: Picture) -> go.Figure:
    pattern, width = picture.pattern, picture.width
    figure = go.Figure()
    for part, (name, fill) in enumerate(PARTS, 1):
        if (pattern == part).any():
            cells = np.where(pattern == part, 1.0, np.nan)
            figure.add_heatmap(
                z=cells, colorscale=[[0, fill], [1, fill]], showscale=False, xgap=1, ygap=1, hoverinfo="skip"
            )
            figure.add_scatter(
                x=[None], y=[None], mode="markers", marker={"symbol": "square", "size": 13, "color": fill}, name=name
            )
    edges = np.arange(0, pattern.shape[1] + 1, width) - 0.5
    lines = {"x": [x for edge in edges for x in (edge, edge, None)], "y": [-0.5, len(pattern) - 0.5, None] * len(edges)}
    figure.add_scatter(**lines, mode="lines", line={"color": GREY, "width": 1}, hoverinfo="skip", showlegend=False)
    bare = {"showgrid": False, "zeroline": False}
    labels = [f"×{copies:,}" for copies in picture.copies[:MOST_BLOCKS]]
    framed(figure, 400, f"Variables, by {picture.noun} type, with how often it occurs", "Constraints")
    figure.update_xaxes(tickvals=edges[:-1] + width / 2, ticktext=labels, **bare)
    return figure.update_yaxes(autorange="reversed", showticklabels=False, **bare)
