"""A *condition* says that the levels of some marks in some bins, each times a factor, sum to at most a number.

A *mark* is a set of jobs. Its *level* in a bin is 1 if the bin has any of them or, for a mark with sizes, the sum of
those that it has. Factors may be negative, so unlike with a row, adding a job can mend a bundle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mms.model.instance import Flags, Ints

# A condition's *rank*. A hard one must hold. The others' excess is to be made small, in this order.
HARD, OWN_RULES, OPEN_PLACES, RHYTHM, WIDER_SPACING = range(5)
RANKS = 5
Term = tuple[int, int, int]  # a bin, a mark and a factor


class Layout(NamedTuple):
    """By job, what a search needs to move whole stretches of days."""

    day: Ints
    shift: Ints  # equal for jobs of the same kinds and hours
    together: Ints


class Members(NamedTuple):
    """Mark k has the entries from `start[k]` up to `start[k + 1]`."""

    start: Ints
    job: Ints
    size: Ints

    @property
    def mark(self) -> Ints:
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))


class Terms(NamedTuple):
    """Condition k has the terms from `start[k]` up to `start[k + 1]`, and at least one."""

    start: Ints
    bin: Ints
    mark: Ints
    factor: Ints


@dataclass(frozen=True, eq=False)
class Conditions:
    members: Members
    is_any: Flags  # by mark: its level is at most 1
    terms: Terms
    high: Ints
    rank: Ints
    counts_once: Flags  # however large its excess
    blame: Ints  # the bin whose breach its excess is
    agent_class: Ints  # equal for agents who have the same conditions
    layout: Layout

    def __len__(self) -> int:
        return len(self.high)

    @cached_property
    def bind(self) -> bool:
        return bool((self.rank == HARD).any())

    @property
    def bins(self) -> int:
        return len(self.agent_class) + 1

    @cached_property
    def derived(self) -> dict[object, Any]:
        """Where searches keep what they have worked out from these conditions."""
        return {}

    @cached_property
    def _member_marks(self) -> Ints:
        return self.members.mark

    def amounts(self, owners: Ints) -> Ints:
        """The matrix [bin, mark] of the sizes that each bin has, before any level is cut off at 1."""
        amounts = np.zeros((self.bins, len(self.is_any)), dtype=np.int64)
        np.add.at(amounts, (owners[self.members.job], self._member_marks), self.members.size)
        return amounts

    def levels(self, owners: Ints) -> Ints:
        """The matrix [bin, mark]."""
        amounts = self.amounts(owners)
        return np.where(self.is_any, amounts > 0, amounts)

    def sums(self, owners: Ints) -> Ints:
        """By condition."""
        levels, terms = self.levels(owners), self.terms
        return np.asarray(np.add.reduceat(terms.factor * levels[terms.bin, terms.mark], terms.start[:-1]))

    def excess(self, owners: Ints) -> Ints:
        """By condition."""
        return self.excess_of(self.sums(owners), slice(None))

    def excess_of(self, sums: Ints, conditions: Ints | slice) -> Ints:
        high = self.high[conditions]
        return np.asarray(np.where(self.counts_once[conditions], sums > high, np.maximum(sums - high, 0)))

    def hold(self, owners: Ints) -> bool:
        return not self.bind or not self.excess(owners)[self.rank == HARD].any()

    def breaches(self, owners: Ints) -> Ints:
        """The matrix [rank, bin]."""
        counts = np.zeros((RANKS, self.bins), dtype=np.int64)
        np.add.at(counts, (self.rank, self.blame), self.excess(owners))
        return counts

    @cached_property
    def by_job(self) -> tuple[Ints, Ints]:
        """Each job's offset into a table of marks and sizes, and that table."""
        order = np.argsort(self.members.job, kind="stable")
        start = np.searchsorted(self.members.job[order], np.arange(len(self.layout.day) + 1))
        return start, np.column_stack([self._member_marks[order], self.members.size[order]])

    @cached_property
    def by_level(self) -> tuple[Ints, Ints]:
        """For each bin and mark in turn, its offset into a table of conditions and factors, and that table."""
        terms = self.terms
        level = terms.bin * len(self.is_any) + terms.mark
        order = np.argsort(level, kind="stable")
        condition = np.repeat(np.arange(len(self)), np.diff(terms.start))
        start = np.searchsorted(level[order], np.arange(self.bins * len(self.is_any) + 1))
        return start, np.column_stack([condition[order], terms.factor[order]])

    @cached_property
    def job_class(self) -> Ints:
        """Equal for jobs that are in the same marks, with the same sizes."""
        start, table = self.by_job
        numbers: dict[bytes, int] = {}
        entries = np.split(table, start[1:-1]) if len(self) else ()
        classes = [numbers.setdefault(own.tobytes(), len(numbers)) for own in entries]
        return np.array(classes, dtype=np.int64) if classes else np.zeros_like(self.layout.day)


class _Block(NamedTuple):
    """Conditions with as many terms each. The first three are [condition, term]."""

    bin: Ints
    mark: Ints
    factor: Ints
    high: Ints
    rank: Ints
    counts_once: Flags
    blame: Ints


class Writer:
    def __init__(self, agents: int) -> None:
        self._numbers: dict[tuple[bytes, bytes | None], int] = {}
        self._marks: list[tuple[Ints, Ints, bool]] = []
        self._blocks: list[_Block] = []
        self._traits: list[list[object]] = [[] for _ in range(agents + 1)]

    def any_of(self, jobs: Ints) -> int:
        return self._mark(jobs, None)

    def sum_of(self, jobs: Ints, sizes: Ints | None = None) -> int:
        """Without sizes, it counts the jobs."""
        return self._mark(jobs, np.ones_like(jobs) if sizes is None else sizes)

    def _mark(self, jobs: Ints, sizes: Ints | None) -> int:
        key = jobs.tobytes(), None if sizes is None else sizes.tobytes()
        if key not in self._numbers:
            self._numbers[key] = len(self._marks)
            self._marks.append((jobs, np.ones_like(jobs) if sizes is None else sizes, sizes is None))
        return self._numbers[key]

    def for_each(
        self, bins: Sequence[int], marks: ArrayLike, factors: ArrayLike, high: ArrayLike, rank: int, once: bool = False
    ) -> None:
        """In each bin by itself, a condition for each line of `marks`. `high` may differ by line."""
        lines = np.array(marks, dtype=np.int64)
        if not lines.size or not len(bins):
            return
        shape = len(bins), *lines.shape
        highs = np.broadcast_to(np.array(high, dtype=np.int64), shape[:2])
        for bin in bins:
            self._traits[bin].append(("block", len(self._blocks)))
        terms = np.array(bins)[:, None, None], lines, np.array(factors, dtype=np.int64)
        by_term = [np.broadcast_to(part, shape).reshape(-1, shape[2]) for part in terms]
        self._add(by_term, highs.ravel(), rank, once, by_term[0][:, 0])

    def across(self, terms: Sequence[Term], high: int, rank: int, blame: int, once: bool = False) -> None:
        """One condition on several bins. No other agent can then stand in for one of these."""
        for bin, _, _ in terms:
            self._traits[bin] = [bin]
        self._add(list(np.array(terms, dtype=np.int64).T[:, None]), np.array([high]), rank, once, np.array([blame]))

    def _add(self, terms: list[Ints], high: Ints, rank: int, once: bool, blame: Ints) -> None:
        ranks, counts_once = np.full(len(high), rank), np.full(len(high), once)
        self._blocks.append(_Block(terms[0], terms[1], terms[2], high, ranks, counts_once, blame))

    def finish(self, layout: Layout) -> Conditions:
        """Without the conditions that no assignment could break."""
        most = np.array([min(sizes.sum(), 1) if is_any else sizes.sum() for _, sizes, is_any in self._marks])
        blocks = []
        for block in self._blocks:
            breakable = (block.factor.clip(0) * most[block.mark]).sum(axis=1) > block.high
            blocks.append([part[breakable] for part in block])
        bin, mark, factor, high, rank, once, blame = (_joined([block[part] for block in blocks]) for part in range(7))
        lengths = _joined([np.full(len(block[0]), block[0].shape[1]) for block in blocks])
        jobs, sizes = (_joined([entry[part] for entry in self._marks]) for part in (0, 1))
        members = Members(np.cumsum([0, *(len(entry[0]) for entry in self._marks)]), jobs, sizes)
        classes: dict[tuple[object, ...], int] = {}
        return Conditions(
            members,
            np.array([is_any for _, _, is_any in self._marks], dtype=bool),
            Terms(np.append(0, np.cumsum(lengths)), bin, mark, factor),
            high,
            rank,
            once.astype(bool),
            blame,
            np.array([classes.setdefault(tuple(traits), len(classes)) for traits in self._traits[:-1]]),
            layout,
        )


def _joined(parts: Sequence[object]) -> Ints:
    return np.concatenate([np.zeros(0, dtype=np.int64), *(np.ravel(np.asarray(part)) for part in parts)])
