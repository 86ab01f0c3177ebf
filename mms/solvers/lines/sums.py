"""One agent's rows and conditions in one form: sums over the days of a line, each between two ends."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mms.model.instance import NOBODY, Flags, Ints
from mms.solvers.core.conditions.form import HARD, Conditions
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

    def joined(self, other: "Entries") -> "Entries":
        return Entries(*map(np.append, self, other))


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
    is_total: Flags


def spans(day: Ints, of: Ints, count: int) -> tuple[Ints, Ints]:
    """The first and last of the days that belong to each of so many things."""
    first, last = np.full(count, NO_END), np.full(count, -1)
    np.minimum.at(first, of, day)
    np.maximum.at(last, of, day)
    return first, last


def grouped_sums(slots: Slots) -> Iterator[Sums]:
    """Conditions across several bins are left out."""
    problem = slots.problem
    rows, conditions = problem.rows, problem.conditions
    owners = slots.without_lines
    loads, held = rows.runs.loads(owners, problem.agents + 1)[:-1], conditions.levels(owners)[:-1]
    row_low = np.where(rows.low > loads, rows.low - loads, -NO_END)
    row_high = np.where(rows.high < rows.total_loads, rows.high - loads, NO_END)
    in_rows, marks = Entries(*rows.cells(slots.example)), in_marks(slots)
    first, last = spans(slots.day[in_rows.line], in_rows.column, len(rows))
    is_window = last - first < LONGEST_WINDOW
    group = classes(conditions.agent_class, held, row_low[:, is_window], row_high[:, is_window])
    bins = bin_of(conditions)
    for leader in np.sort(np.unique(group, return_index=True)[1]):
        members, own = np.flatnonzero(group == group[leader]), np.flatnonzero(bins == leader)
        can_take = slots.open_to(members)
        by_slot, by_latch, latches, settled_part = _conditions(
            slots, own, marks.where(can_take[marks.line]), held[leader]
        )
        by_slot, by_latch = (entries._replace(column=entries.column + len(rows)) for entries in (by_slot, by_latch))
        by_slot = by_slot.joined(in_rows.where(can_take[in_rows.line]))
        high = np.tile(conditions.high[own] - settled_part, (len(members), 1))
        low, high = np.hstack([row_low[members], np.full_like(high, -NO_END)]), np.hstack([row_high[members], high])
        breakable = _breakable(by_slot.joined(by_latch), low.max(axis=0), high.min(axis=0))
        by_slot, by_latch = (entries.where(breakable[entries.column]) for entries in (by_slot, by_latch))
        latches = latches.where(np.isin(latches.column, by_latch.line))
        first, last = _spans_of_sums(slots, by_slot, by_latch, latches, len(breakable))
        is_total = last - first >= LONGEST_WINDOW
        is_total[: len(rows)] = ~is_window & (last >= 0)[: len(rows)]  # even if short for these, whose ends may differ
        rank = np.append(np.full(len(rows), HARD), conditions.rank[own])
        counts_once = np.append(np.zeros(len(rows), dtype=bool), conditions.counts_once[own])
        yield Sums(members, by_slot, by_latch, latches, low, high, rank, counts_once, first, last, is_total)


def in_marks(slots: Slots) -> Entries:
    """The matrix [slot, mark], sorted by mark."""
    start, table = slots.problem.conditions.by_job
    slot, entry = ranges(start[slots.example], start[slots.example + 1])
    return Entries(slot, *table[entry].T).where(np.argsort(table[entry, 0], kind="stable"))


def bin_of(conditions: Conditions) -> Ints:
    """By condition, the one bin that it is about, or NOBODY."""
    terms = conditions.terms
    least, most = (end.reduceat(terms.bin, terms.start[:-1]) for end in (np.minimum, np.maximum))
    return np.where(least == most, least, NOBODY)


def _spans_of_sums(
    slots: Slots, by_slot: Entries, by_latch: Entries, latches: Entries, count: int
) -> tuple[Ints, Ints]:
    latch_days = spans(slots.day[latches.line], latches.column, len(slots.problem.conditions.is_any))
    days = np.concatenate([slots.day[by_slot.line], *(end[by_latch.line] for end in latch_days)])
    return spans(days, np.concatenate([by_slot.column, by_latch.column, by_latch.column]), count)


def _breakable(entries: Entries, low: Ints, high: Ints) -> Flags:
    least, most = np.zeros_like(low), np.zeros_like(high)
    np.add.at(least, entries.column, entries.size.clip(max=0))
    np.add.at(most, entries.column, entries.size.clip(min=0))
    return np.asarray((least < low) | (most > high))


def _conditions(slots: Slots, own: Ints, marks: Entries, held: Ints) -> tuple[Entries, Entries, Entries, Ints]:
    """As `Sums` has them, and what the jobs that have no choice add to each."""
    terms, is_any = slots.problem.conditions.terms, slots.problem.conditions.is_any
    condition, term = ranges(terms.start[own], terms.start[own + 1])
    mark, factor = terms.mark[term], terms.factor[term]
    settled_part = np.zeros(len(own), dtype=np.int64)
    np.add.at(settled_part, condition, factor * held[mark])

    can_rise = np.isin(np.arange(len(is_any)), mark) & ~(is_any & (held > 0))
    marks = marks.where(can_rise[marks.column])
    first, last = spans(slots.day[marks.line], marks.column, len(is_any))
    is_latch = is_any & (first < last)
    plain = marks.where(~is_latch[marks.column])
    of_term, entry = ranges(np.searchsorted(plain.column, mark), np.searchsorted(plain.column, mark, "right"))
    by_slot = Entries(plain.line[entry], condition[of_term], plain.size[entry] * factor[of_term])
    by_latch = Entries(mark, condition, factor).where(is_latch[mark])
    return by_slot, by_latch, marks.where(is_latch[marks.column]), settled_part
