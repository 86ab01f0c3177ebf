"""Which of an agent's totals the shortest path tracks, and in how many lanes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.problem import Floats
from mms.solvers.core.tuning.lines import PLANNING
from mms.solvers.kernels.line_planner import FIRM, HIGH, LANES, LOW, MARGIN, TRACKING, Graph, Scratch, Totals
from mms.solvers.lines.network import Network
from mms.solvers.lines.sums import NO_END

MOST_TRACKED = 4
AT_ONCE = 32  # lanes that the compiled loop takes in one go


class Reach:
    """What each agent's totals could come to, as matrices [agent, total]."""

    def __init__(self, graph: Graph, days: int) -> None:
        shape = len(graph.first_layer), graph.adds.shape[1] + 1
        self.least, self.most, self.step = np.zeros((3, *shape), dtype=np.int64)
        self.arcs = np.zeros(len(graph.first_layer), dtype=np.int64)  # by agent, those that it may take
        for agent, first in enumerate(graph.first_layer.tolist()):
            starts = graph.move_start[first : first + days + 1]
            slot = graph.slot[starts[0] : starts[-1]]
            allowed = graph.allowed[agent, slot]
            adds = np.column_stack([graph.adds[starts[0] : starts[-1]], graph.value[agent, slot]]) * allowed[:, None]
            low = np.minimum.reduceat(adds, starts[:-1] - starts[0]).clip(max=0)
            high = np.maximum.reduceat(adds, starts[:-1] - starts[0]).clip(min=0)
            self.least[agent], self.most[agent] = low.sum(axis=0), high.sum(axis=0)
            self.step[agent] = (high.max(axis=0) - low.min(axis=0)).clip(1)
            self.arcs[agent] = np.diff(graph.arc_start[starts[0] : starts[-1] + 1]) @ allowed

    def tightness(self, ends: Ints) -> Floats:
        """The part of its range that a total's ends rule out."""
        ruled_out = (ends[..., LOW] - self.least).clip(0) + (self.most - ends[..., HIGH]).clip(0)
        return np.asarray(ruled_out / (self.most - self.least).clip(1))

    def within(self, totals: Totals) -> tuple[Ints, Ints]:
        """The least and most on any day of a line that keeps the hard ends. What only rises stays below its end."""
        is_firm, low, high = totals.weight == FIRM, totals.ends[..., LOW], totals.ends[..., HIGH]
        return (
            np.where(is_firm & (self.most == 0), low.clip(self.least, 0), self.least),
            np.where(is_firm & (self.least == 0), high.clip(0, self.most), self.most),
        )


class _Axis(NamedTuple):
    """One tracked total. All but the first two are in divided units."""

    total: int
    divisor: int
    width: int
    step: int
    least: int
    most: int


def in_corridors(totals: Totals, reach: Reach, urgency: Floats) -> Totals:
    """For the search: a few steps to either side of the present line, in coarser units where steps are fine."""
    (least, most), axes, value = reach.within(totals), [], urgency.shape[1] - 1
    for agent, order in enumerate(_by_urgency(urgency)):
        own = list[_Axis]()
        for total in order:
            step, ends = int(reach.step[agent, total]), (int(least[agent, total]), int(most[agent, total]))
            finest = PLANNING.finest_value_step if total == value else PLANNING.finest_step
            if (divisor := -(-step // finest)) > 1:
                step, ends = -(-step // divisor) + 1, (-NO_END, NO_END)
            width = 2 * step * (1 if own or total == value else PLANNING.first_corridor_steps) + 1
            own.append(_Axis(total, divisor, min(width, ends[1] - ends[0] + 1), step, *ends))
        axes.append(own)
    return _laid_out(totals, axes, PLANNING.most_lanes_with_values if urgency[:, value].any() else PLANNING.most_lanes)


def in_full(totals: Totals, reach: Reach, urgency: Floats, most_lanes: int) -> Totals:
    """For a bound: every value that a feasible line can have."""
    least, most = reach.within(totals)
    table = np.stack([most - least + 1, reach.step, least, most], axis=2).tolist()
    axes = [
        [_Axis(total, 1, *table[agent][total]) for total in order] for agent, order in enumerate(_by_urgency(urgency))
    ]
    return _laid_out(totals, axes, most_lanes)


def _by_urgency(urgency: Floats) -> list[list[int]]:
    return [np.argsort(-own, kind="stable")[: (own > 0).sum()].tolist() for own in urgency]


def _laid_out(totals: Totals, wanted: Sequence[Sequence[_Axis]], most_lanes: int) -> Totals:
    """As many as fit. The first is the outermost, and each row of the others has a step of unused lanes after it."""
    tracked = np.zeros((len(wanted), MOST_TRACKED, TRACKING), dtype=np.int64)
    shape = np.zeros((len(wanted), 3), dtype=np.int64)
    for agent, candidates in enumerate(wanted):
        axes, lanes = list[_Axis](), 1
        for axis in candidates:
            size = axis.width + axis.step if axes else axis.width
            if lanes * max(size, axis.step) <= most_lanes and len(axes) < MOST_TRACKED:
                axes, lanes = [*axes, axis], lanes * size
        stride, margin, lanes = 1, 0, -(-lanes // AT_ONCE) * AT_ONCE if axes else 1
        for k, axis in enumerate(reversed(axes)):
            width = lanes // stride if k == len(axes) - 1 else axis.width
            tracked[agent, k] = axis.total, axis.divisor, width, stride, axis.least, axis.most
            margin, stride = margin + axis.step * stride, stride * (width + axis.step)
        shape[agent] = len(axes), lanes, -(-margin // 8) * 8
    return totals._replace(tracked=tracked, shape=shape)


def scratch_for(network: Network, totals: Totals) -> Scratch:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    days, moves = network.slots.days, len(network.graph.slot)
    lanes, margin = totals.shape[:, LANES].max(), totals.shape[:, MARGIN].max()
    return Scratch(
        reward=np.zeros(len(network.slots) + 1),
        cost=np.zeros(network.most_states * (lanes + margin) + margin, dtype=np.int32),
        floor=np.zeros(lanes, dtype=np.int32),
        is_reached=np.zeros(network.most_states, dtype=bool),
        move_cost=np.zeros(moves, dtype=np.int32),
        move_shift=zeros(moves),
        corridor=zeros(days + 1, MOST_TRACKED),
        error=zeros(MOST_TRACKED),
        line=zeros(days),
        sums=zeros(totals.toll.shape[1]),
    )
