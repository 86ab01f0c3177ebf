"""One agent's rows and conditions in one form: sums over the days of a line, each between two ends."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mms.model.instance import NOBODY, Flags, Ints
from mms.solvers.core.conditions.form import HARD
from mms.solvers.core.rows import classes, ranges
from mms.solvers.lines.slots import Slots

NO_END = 2**60
LONGEST_WINDOW = 10  # days: a sum over more would multiply the states, so it is a total


class Entries(NamedTuple):
    """A sparse matrix, whose entries add up where they meet."""

    line: Ints
    column: Ints
    size: Ints

    def where(self, which: np.ndarray) -> "Entries":
        return Entries(*(part[which] for part in self))


class Sums(NamedTuple):
    """What a group of agents have in common. A *latch* is a mark of several days, which counts for the first worked."""

    agents: Ints
    by_slot: Entries  # [slot, sum]
    by_latch: Entries  # [latch, sum]
    latches: Entries  # [slot, latch]
    low: Ints  # [agent of the group, sum], less the jobs that have no choice. Only a total's ends differ by agent
    high: Ints
    rank: Ints
    counts_once: Flags
    first: Ints  # by sum, its first and last day. Without any, the last comes before the first
    last: Ints

    @property
    def is_total(self) -> Flags:
        return self.last - self.first >= LONGEST_WINDOW


def spans(day: Ints, of: Ints, count: int) -> tuple[Ints, Ints]:
    """The first and last of the days that belong to each of so many things."""
    first, last = np.full(count, NO_END), np.full(count, -1)
    np.minimum.at(first, of, day)
    np.maximum.at(last, of, day)
    return first, last


def own_conditions(slots: Slots) -> Ints:
    """By condition, the one bin that it is about, or NOBODY."""
    terms = slots.problem.conditions.terms
    least, most = (end.reduceat(terms.bin, terms.start[:-1]) for end in (np.minimum, np.maximum))
    return np.where(least == most, least, NOBODY)


def grouped_sums(slots: Slots) -> Iterator[Sums]:
    """Conditions across several bins are left out."""
    problem, agents = slots.problem, slots.problem.agents
    rows, conditions = problem.rows, problem.conditions
    settled = np.where(slots.settled == NOBODY, agents, slots.settled)
    loads = rows.runs.loads(settled, agents + 1)[:-1]
    row_ends = (
        np.where(rows.low > loads, rows.low - loads, -NO_END),
        np.where(rows.high < rows.total_loads, rows.high - loads, NO_END),
    )
    in_rows = Entries(*rows.cells(slots.example))
    first, last = spans(slots.day[in_rows.line], in_rows.column, len(rows))
    is_window = last - first < LONGEST_WINDOW

    held = np.zeros((agents + 1, len(conditions.is_any)), dtype=np.int64)
    np.add.at(held, (settled[conditions.members.job], conditions.members.mark), conditions.members.size)
    held = np.where(conditions.is_any, held > 0, held)[:-1]
    start, table = conditions.by_job
    slot, entry = ranges(start[slots.example], start[slots.example + 1])
    in_marks = Entries(slot, *table[entry].T).where(np.argsort(table[entry, 0], kind="stable"))

    group, bin_of = (
        classes(conditions.agent_class, held, *(end[:, is_window] for end in row_ends)),
        own_conditions(slots),
    )
    for leader in np.sort(np.unique(group, return_index=True)[1]):
        members = np.flatnonzero(group == group[leader])
        own = np.flatnonzero(bin_of == leader)
        can_take = slots.open_to(members)
        by_slot, by_latch, latches, settled_part = _conditions(
            slots, own, in_marks.where(can_take[in_marks.line]), held[leader]
        )
        by_slot = by_slot._replace(column=by_slot.column + len(rows))
        by_slot = Entries(*map(np.append, in_rows.where(can_take[in_rows.line]), by_slot))
        by_latch = by_latch._replace(column=by_latch.column + len(rows))
        high = np.tile(conditions.high[own] - settled_part, (len(members), 1))
        low = np.hstack([row_ends[0][members], np.full_like(high, -NO_END)])
        high = np.hstack([row_ends[1][members], high])
        breakable = _breakable(Entries(*map(np.append, by_slot, by_latch)), low.max(axis=0), high.min(axis=0))
        by_slot, by_latch = (entries.where(breakable[entries.column]) for entries in (by_slot, by_latch))
        latches = latches.where(np.isin(latches.column, by_latch.line))
        latch_days = spans(slots.day[latches.line], latches.column, len(conditions.is_any))
        days = np.concatenate([slots.day[by_slot.line], *(end[by_latch.line] for end in latch_days)])
        of = np.concatenate([by_slot.column, by_latch.column, by_latch.column])
        rank = np.append(np.full(len(rows), HARD), conditions.rank[own])
        counts_once = np.append(np.zeros(len(rows), dtype=bool), conditions.counts_once[own])
        yield Sums(members, by_slot, by_latch, latches, low, high, rank, counts_once, *spans(days, of, len(rank)))


def _breakable(entries: Entries, low: Ints, high: Ints) -> Flags:
    least, most = np.zeros_like(low), np.zeros_like(high)
    np.add.at(least, entries.column, entries.size.clip(max=0))
    np.add.at(most, entries.column, entries.size.clip(min=0))
    return np.asarray((least < low) | (most > high))


def _conditions(slots: Slots, own: Ints, in_marks: Entries, held: Ints) -> tuple[Entries, Entries, Entries, Ints]:
    """As `Sums` has them, and what the jobs that have no choice add to each. `in_marks` is sorted by mark."""
    terms, is_any = slots.problem.conditions.terms, slots.problem.conditions.is_any
    condition, term = ranges(terms.start[own], terms.start[own + 1])
    mark, factor = terms.mark[term], terms.factor[term]
    settled_part = np.zeros(len(own), dtype=np.int64)
    np.add.at(settled_part, condition, factor * held[mark])

    can_rise = np.isin(np.arange(len(is_any)), mark) & ~(is_any & (held > 0))
    in_marks = in_marks.where(can_rise[in_marks.column])
    first, last = spans(slots.day[in_marks.line], in_marks.column, len(is_any))
    is_latch = is_any & (first < last)
    plain = in_marks.where(~is_latch[in_marks.column])
    of_term, entry = ranges(np.searchsorted(plain.column, mark), np.searchsorted(plain.column, mark, "right"))
    by_slot = Entries(plain.line[entry], condition[of_term], plain.size[entry] * factor[of_term])
    by_latch = Entries(mark, condition, factor).where(is_latch[mark])
    return by_slot, by_latch, in_marks.where(is_latch[in_marks.column]), settled_part
