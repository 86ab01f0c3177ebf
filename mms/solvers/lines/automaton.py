"""A group's rules as a graph with a layer of arcs for each day, whose paths are the lines that keep them.

A *state* holds the sums whose windows are open, and the latches that are set. A *move* is a slot or a day off, with the
breaches that it brings and what it adds to the totals. The totals themselves are left to the shortest path.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.conditions.form import HARD, RANKS
from mms.solvers.core.tuning.lines import PLANNING
from mms.solvers.lines.slots import Slots
from mms.solvers.lines.sums import NO_END, Entries, Sums, spans

# Equal lines are found by a hash, and then compared.
_HASH = np.random.default_rng(0).integers(2**63, size=4096)


class Layer(NamedTuple):
    """By arc. Options number the day's slots, and then the day off."""

    source: Ints
    target: Ints
    option: Ints
    effect: Ints  # [arc, k]: the breaches by rank, and then what it adds to each total
    sources: int  # how many states there are before it


class _Day(NamedTuple):
    """All that a layer depends on, beside the states before it. Sums are those with an open window, then the totals."""

    usable: Flags  # by option
    adds: Ints  # [option, sum]
    sets: Ints  # [option, latch]
    latch_adds: Ints  # [latch, sum]
    goes_on: Flags  # by window, and then by latch: it is still open tomorrow
    is_new: Flags  # the same: it was not open yesterday
    low: Ints  # by window
    high: Ints
    least_to_come: Ints
    most_to_come: Ints
    rank: Ints
    counts_once: Flags


class Builder:
    """Most days and most groups are alike, so it remembers the layers that it has worked out."""

    def __init__(self, slots: Slots) -> None:
        self.slots = slots
        self._expanded: dict[tuple[object, ...], tuple[Layer, Ints]] = {}
        self._merged: dict[tuple[int, bytes], tuple[Layer, Ints]] = {}

    def layers(self, sums: Sums) -> list[Layer] | None:
        """None if the states are too many, or if no line keeps the rules."""
        states, layers = np.zeros((1, 0), dtype=np.int64), []
        for day in _days(self.slots, sums):
            if len(states) > PLANNING.most_states or len(states) * day.adds.size > PLANNING.most_layer_cells:
                return None
            key = tuple((part.shape, part.tobytes()) for part in (states, *day))
            if key not in self._expanded:
                self._expanded[key] = _expanded(states, day)
            layer, states = self._expanded[key]
            if not len(states):
                return None
            layers.append(layer)
        return self._minimised(layers)

    def _minimised(self, layers: list[Layer]) -> list[Layer]:
        """From the last day back, merges the states that have the same future, and drops those that have none."""
        merged, number = [], np.zeros(1, dtype=np.int64)
        for layer in reversed(layers):
            if (key := (id(layer), number.tobytes())) not in self._merged:
                self._merged[key] = _merged(layer, number)
            smaller, number = self._merged[key]
            merged.append(smaller)
        return merged[::-1]


def distinct(table: Ints) -> tuple[Ints, Ints]:
    """One example of each different line, and each line's number among those."""
    hashes = table @ np.resize(_HASH, table.shape[1])
    _, example, number = np.unique(hashes, return_index=True, return_inverse=True)
    if not np.array_equal(table, table[example[number]]):
        _, example, number = np.unique(table, axis=0, return_index=True, return_inverse=True)
    return example, number.ravel()


def _by_day(entries: Entries, slots: Slots) -> list[Entries]:
    entries = entries.where(np.argsort(entries.line, kind="stable"))
    cuts = np.searchsorted(entries.line, slots.day_start).tolist()
    return [Entries(*(part[cuts[day] : cuts[day + 1]] for part in entries)) for day in range(slots.days)]


def _open_on(first: Ints, last: Ints, which: Flags, days: int) -> list[Ints]:
    """For each day, those of `which` that span it."""
    chosen = np.flatnonzero(which)
    first, last = first[chosen], last[chosen]
    return [chosen[(first <= day) & (day <= last)] for day in range(days)]


def _days(slots: Slots, sums: Sums) -> Iterator[_Day]:
    count, totals = len(sums.rank), np.flatnonzero(sums.is_total)
    latch_first, latch_last = spans(
        slots.day[sums.latches.line], sums.latches.column, sums.latches.column.max(initial=0) + 1
    )
    open_windows = _open_on(sums.first, sums.last, ~sums.is_total, slots.days)
    open_latches = _open_on(latch_first, latch_last, latch_last >= 0, slots.days)
    can_take, place = slots.open_to(sums.agents), np.zeros(count, dtype=np.int64)
    least, most, matrices = np.zeros(count, dtype=np.int64), np.zeros(count, dtype=np.int64), []
    entries = list(zip(_by_day(sums.by_slot, slots), _by_day(sums.latches, slots), strict=True))
    for day in reversed(range(slots.days)):
        (by_slot, latched), windows, latches = entries[day], open_windows[day], open_latches[day]
        first_slot, end = slots.day_start[day : day + 2]
        columns = np.append(windows, totals)
        place[columns] = np.arange(len(columns))
        adds = np.zeros((end - first_slot + 1, len(columns)), dtype=np.int64)
        np.add.at(adds, (by_slot.line - first_slot, place[by_slot.column]), by_slot.size)
        sets = np.zeros((len(adds), len(latches)), dtype=np.int64)
        latch_adds = np.zeros((len(latches), len(columns)), dtype=np.int64)
        if len(latches):
            sets[latched.line - first_slot, np.searchsorted(latches, latched.column)] = 1
            own = sums.by_latch.where(
                (latch_first[sums.by_latch.line] <= day) & (day <= latch_last[sums.by_latch.line])
            )
            np.add.at(latch_adds, (np.searchsorted(latches, own.line), place[own.column]), own.size)
        matrices.append(
            _Day(
                np.append(can_take[first_slot:end], True),
                adds,
                sets,
                latch_adds,
                np.append(sums.last[windows], latch_last[latches]) > day,
                np.append(sums.first[windows], latch_first[latches]) == day,
                sums.low[0, windows],
                sums.high[0, windows],
                least[windows],
                most[windows],
                sums.rank[windows],
                sums.counts_once[windows],
            )
        )
        ending = latch_adds[latch_last[latches] == day]
        least[columns] += adds.min(axis=0) + np.minimum(ending, 0).sum(axis=0)
        most[columns] += adds.max(axis=0) + np.maximum(ending, 0).sum(axis=0)
    return reversed(matrices)


def _expanded(states: Ints, day: _Day) -> tuple[Layer, Ints]:
    """The day's arcs, and the states that they lead to."""
    windows, options = len(day.rank), np.flatnonzero(day.usable)
    before = np.zeros((len(states), len(day.is_new)), dtype=np.int64)
    before[:, ~day.is_new] = states
    source, option = np.repeat(np.arange(len(states)), len(options)), np.tile(options, len(states))
    was_set = before[source, windows:]
    adds = day.adds[option] + (day.sets[option] & (1 - was_set)) @ day.latch_adds
    level = before[source, :windows] + adds[:, :windows]
    # A breach counts as soon as it is certain. What is left of the sum then counts any further ones.
    excess = np.maximum(level + day.least_to_come - day.high, 0)
    is_kept = ~((excess > 0) & (day.rank == HARD)).any(axis=1) & (level + day.most_to_come >= day.low).all(axis=1)
    level -= excess
    is_spent = day.counts_once & (excess > 0)
    breaches = np.where(day.counts_once, is_spent, excess) @ (day.rank[:, None] == np.arange(RANKS))
    # All levels from which no end can be passed any more are the same, and get the highest of them.
    safe = np.minimum(day.high - day.most_to_come, NO_END // 2)
    level = np.where(is_spent | ((level <= safe) & (level + day.least_to_come >= day.low)), safe, level)
    after = np.hstack([level, was_set | day.sets[option]])[is_kept][:, day.goes_on]
    example, target = distinct(after)
    effect = np.hstack([breaches, adds[:, windows:]])[is_kept]
    return Layer(source[is_kept], target, option[is_kept], effect, len(states)), after[example]


def _merged(layer: Layer, number: Ints) -> tuple[Layer, Ints]:
    """`number` says what has become of each target, with -1 for dropped. Returns the same for the sources."""
    states, is_kept = layer.sources, number[layer.target] >= 0
    layer = Layer(layer.source[is_kept], layer.target[is_kept], layer.option[is_kept], layer.effect[is_kept], states)
    target, effect = number[layer.target], distinct(layer.effect)[1]
    future = np.full((states, layer.option.max(initial=0) + 1), -1)
    future[layer.source, layer.option] = target * len(effect) + effect
    alive, renumbered = np.unique(layer.source), np.full(states, -1)
    example, renumbered[alive] = distinct(future[alive])
    arcs = np.flatnonzero(np.isin(layer.source, alive[example]))
    arcs = arcs[np.lexsort((effect[arcs], layer.option[arcs]))]
    source = renumbered[layer.source[arcs]]
    return Layer(source, target[arcs], layer.option[arcs], layer.effect[arcs], len(example)), renumbered
