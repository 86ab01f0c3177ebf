"""Every agent's automaton and totals, in the layout of the compiled planner."""

import threading
from typing import NamedTuple, cast

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.form import HARD, RANKS
from mms.solvers.core.problem import Problem
from mms.solvers.core.rows import classes
from mms.solvers.core.tuning.lines import PLANNING
from mms.solvers.kernels.line_planner import HIGH, LOW, Graph
from mms.solvers.lines.automaton import Builder, Layer
from mms.solvers.lines.slots import Slots
from mms.solvers.lines.sums import NO_END, Sums, grouped_sums


class Network(NamedTuple):
    slots: Slots
    graph: Graph  # without the cost of breaches, and without values
    breaches: Ints  # [move, rank]
    ends: Ints  # [agent, total, LOW or HIGH]
    rank: Ints  # [agent, total]
    most_states: int  # of one agent, over all days

    def with_values(self, problem: Problem) -> Graph:
        value = np.zeros(self.graph.allowed.shape, dtype=np.int64)
        value[:, :-1] = problem.table[:, self.slots.example][problem.valuation[:-1]]
        return self.graph._replace(value=value)


class _Group(NamedTuple):
    """Moves are numbered over all its days."""

    agents: Ints
    states: Ints  # by day, with the start first
    moves: Ints  # by day
    slot: Ints
    effect: Ints
    arc_counts: Ints
    arcs: Ints
    ends: Ints
    rank: Ints


_lock = threading.Lock()


def network_of(problem: Problem, clock: Clock) -> Network | None:
    """None where lines do not describe the problem, or would be too slow to plan."""
    known = problem.conditions.derived
    with _lock:
        if (Network, problem) in known:
            return cast(Network | None, known[Network, problem])
        if (slots := Slots.of(problem)) is None:
            known[Network, problem] = None
            return None
        # The problems behind the shares differ only in their values, and mostly have the same slots.
        alike = Network, problem.choices, slots.jobs.tobytes(), slots.start.tobytes()
        network = cast(Network | None, known[alike]) if alike in known else _built(slots, clock)
        if network is not None or not clock.expired:  # with more time it may yet be built
            known[alike] = known[Network, problem] = network
        return network


def is_all_lines(problem: Problem) -> bool:
    """Whether a network has been built that holds every feasible bundle."""
    network = problem.conditions.derived.get((Network, problem))
    return network is not None and network.slots.one_a_day


def _built(slots: Slots, clock: Clock) -> Network | None:
    problem = slots.problem
    if np.diff(slots.day_start).max() > PLANNING.most_slots_a_day:
        return None
    if np.bincount(slots.day[slots.of_place], ~problem.allowed[-1, slots.jobs]).max() > problem.agents:
        return None
    builder, groups = Builder(slots), []
    for sums in grouped_sums(slots):
        if clock.expired or sums.is_total.sum() > PLANNING.most_totals or (layers := builder.layers(sums)) is None:
            return None
        groups.append(_group(slots, sums, layers))
    totals = max(len(group.rank) for group in groups)
    ends = np.tile([-NO_END, NO_END], (problem.agents, totals, 1))
    rank, first_layer = np.full((problem.agents, totals), HARD), np.zeros(problem.agents, dtype=np.int64)
    for number, group in enumerate(groups):
        ends[group.agents, : len(group.rank)], rank[group.agents, : len(group.rank)] = group.ends, group.rank
        first_layer[group.agents] = number * (slots.days + 1) + 1
    effect = np.vstack([np.pad(group.effect, ((0, 0), (0, totals - len(group.rank)))) for group in groups])
    graph = Graph(
        first_layer=first_layer,
        state_start=_starts([group.states for group in groups]),
        move_start=_starts([np.append(0, group.moves) for group in groups]),
        slot=np.concatenate([group.slot for group in groups]),
        breach_cost=np.zeros(len(effect)),
        adds=np.array(effect[:, RANKS:], order="C"),
        arc_start=_starts([group.arc_counts for group in groups]),
        arcs=np.vstack([group.arcs for group in groups]).astype(np.uint32),
        allowed=np.pad(slots.allowed, ((0, 0), (0, 1)), constant_values=True).copy(order="C"),
        value=np.zeros((0, 0), dtype=np.int64),
    )
    return Network(slots, graph, effect[:, :RANKS], ends, rank, max(int(group.states.sum()) for group in groups))


def _starts(counts: list[Ints]) -> Ints:
    return np.append(0, np.cumsum(np.concatenate(counts)))


def _group(slots: Slots, sums: Sums, layers: list[Layer]) -> _Group:
    source, target, option, effect = map(np.concatenate, list(zip(*layers, strict=True))[:-1])
    day = np.repeat(np.arange(slots.days), [len(layer.source) for layer in layers])
    states = np.array([*(layer.sources for layer in layers), 1])
    first_state = np.cumsum(states) - states
    begins: Flags = np.append(True, (np.diff(day) != 0) | (np.diff(option) != 0) | np.diff(effect, axis=0).any(axis=1))
    first_arc = np.flatnonzero(begins)
    slot = slots.day_start[day] + option
    slot = np.where(slot == slots.day_start[day + 1], len(slots), slot)[first_arc]
    effect = effect[first_arc]
    adds, ends, rank = _totals(sums, effect[:, RANKS:])
    return _Group(
        sums.agents,
        states,
        np.bincount(day[first_arc]),
        slot,
        np.hstack([effect[:, :RANKS], adds]),
        np.diff(np.append(first_arc, len(day))),
        np.column_stack([first_state[day] + source, first_state[day + 1] + target]),
        ends,
        rank,
    )


def _totals(sums: Sums, adds: Ints) -> tuple[Ints, Ints, Ints]:
    """Each in its largest whole unit, and counted upwards. Two that count the same become one, with both ends."""
    low, high, rank = sums.low[:, sums.is_total], sums.high[:, sums.is_total], sums.rank[sums.is_total]
    if not len(rank):
        return adds, np.zeros((len(sums.agents), 0, 2), dtype=np.int64), rank
    unit, sign = np.gcd.reduce(adds, axis=0).clip(1), np.where(adds.sum(axis=0) < 0, -1, 1)
    adds, low, high = adds // unit * sign, -(-low // unit), high // unit
    low, high = np.where(sign > 0, low, -high), np.where(sign > 0, high, -low)
    _, example, same = np.unique(classes(adds.T, rank), return_index=True, return_inverse=True)
    ends = np.zeros((len(low), len(example), 2), dtype=np.int64)
    for total in range(len(example)):
        ends[:, total, LOW], ends[:, total, HIGH] = (
            low[:, same == total].max(axis=1),
            high[:, same == total].min(axis=1),
        )
    return adds[:, example], ends, rank[example]
