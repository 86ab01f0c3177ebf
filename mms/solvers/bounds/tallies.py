"""A bound for tables whose jobs fall into a few classes, such as the nights, Fridays and weekends of a roster.

A bundle's *tally* is how many jobs of each class it has. An average cannot see that bundles grow by whole nights, and
a search over jobs tries every night in turn. Here each bin lists the tallies with which it could reach its target, and
a dynamic program decides whether one from each list can add up to all the jobs.

Why it holds: a bundle's value, and its load in each long row, lie between those of the least and the greatest jobs of
each class that its bin may take. The other rules, and that two bins may want the same job, are ignored.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.problem import Floats, Problem, Types
from mms.solvers.core.question import Question
from mms.solvers.core.tuning.tallies import TALLIES


class Reach(NamedTuple):
    """The most that some amounts can sum to in one bin. Each amount is a column, and must reach a floor."""

    by_class: list[Ints]  # [count, amount]: with so many jobs of the class
    floors: Ints  # less what the jobs without a choice bring. The first is the value's, at a target of 0


class Menu(NamedTuple):
    """The tallies with which a bin could reach a target."""

    numbers: Ints
    weights: Ints


class Tallies:
    """A tally's number is its place in a grid with an axis for each class, and a set of tallies is an int's bits."""

    def __init__(self, problem: Problem, jobs: Ints, classes: Types, worth: Floats) -> None:
        """`classes` sorts the `jobs` that have a choice, and `worth` says roughly what a job of each class is worth."""
        self.jobs, self.classes = jobs, classes
        self.shape = tuple((classes.copies + 1).tolist())
        self.size = math.prod(self.shape)
        self._strides = self.size // np.cumprod(self.shape)
        self._weights = np.rint(worth * TALLIES.weight_units / (np.abs(worth).max() or 1)).astype(np.int64)
        sizes = problem.rows.long.dense(np.arange(problem.jobs))
        self._reaches = [self._reach(problem, bin, sizes) for bin in range(problem.usable_bins)]
        traits = [[part.tobytes() for part in (*reach.by_class, reach.floors)] for reach in self._reaches]
        self.peer = list(map(traits.index, traits))  # by bin, the first that has the same menus
        self._menus: dict[tuple[int, int], Menu] = {}

    def _reach(self, problem: Problem, bin: int, sizes: Ints) -> Reach:
        """The amounts are the value, the rows' loads and, for the upper ends, minus those."""
        amounts, floors = problem.table[problem.valuation[bin], :, None], np.zeros(1, dtype=np.int64)
        if bin < problem.agents:
            rows = problem.rows.long
            amounts, floors = np.hstack([amounts, sizes, -sizes]), np.r_[floors, rows.low[bin], -rows.high[bin]]
        allowed, by_class = problem.allowed[bin], []
        for kind in range(len(self.shape)):
            greatest_first = -np.sort(-amounts[self.jobs[(self.classes.of == kind) & allowed[self.jobs]]], axis=0)
            by_class.append(np.cumsum(np.vstack([np.zeros_like(floors), greatest_first]), axis=0))
        return Reach(by_class, floors - amounts[allowed & (problem.choices.counts == 1)].sum(axis=0))

    def counts(self, numbers: Ints) -> Ints:
        """The matrix [tally, class]."""
        return np.column_stack(np.unravel_index(numbers, self.shape))

    def refutes(self, question: Question, steps: int) -> bool:
        lists = self._candidates(question, steps)
        return lists is not None and not (all(map(len, lists)) and self._sums(lists)[-1] >> (self.size - 1))

    def usable(self, question: Question, steps: int) -> list[Ints] | None:
        """By bin, the tallies that are part of some way to add up to all the jobs. None if that takes too long."""
        if (lists := self._candidates(question, steps)) is None:
            return None
        usable, wanted = [], 1 << (self.size - 1)
        for numbers, before in zip(reversed(lists), reversed(self._sums(lists[:-1])), strict=True):
            kept, sources = [], 0
            for number, with_room in self._with_room(before, numbers):
                if leading_there := with_room & (wanted >> number):
                    kept.append(number)
                    sources |= leading_there
            if not kept:
                return [numbers[:0]] * len(lists)
            usable.append(np.array(kept, dtype=np.int64))
            wanted = sources
        return usable[::-1]

    def _candidates(self, question: Question, steps: int) -> list[Ints] | None:
        """By bin, the tallies on its menu that leave a weight that the others can make up. None if too many."""
        menus = []
        for peer, target in zip(self.peer, question.targets, strict=False):
            if (menu := self._menu(peer, target, steps // len(self.peer))) is None:
                return None
            if not len(menu.numbers):
                return [menu.numbers] * len(self.peer)
            menus.append(menu)
        total = self._weights @ self.classes.copies
        above = total - sum(menu.weights.min() for menu in menus)
        below = sum(menu.weights.max() for menu in menus) - total
        lists = [numbers[(own <= own.min() + above) & (own >= own.max() - below)] for numbers, own in menus]
        work = sum(map(len, lists)) * (TALLIES.steps_a_tally + self.size // TALLIES.bits_a_step)
        return lists if work <= steps else None

    def _menu(self, bin: int, target: int, steps: int) -> Menu | None:
        if (known := self._menus.get((bin, target))) is not None:
            return known
        by_class, floors = self._reaches[bin]
        floors = np.r_[floors[0] + target, floors[1:]]
        # A count is out if it misses a floor even with the best of every other class.
        slack = sum(sums.max(axis=0) for sums in by_class) - floors
        counts = [np.flatnonzero((sums.max(axis=0) - sums <= slack).all(axis=1)) for sums in by_class]
        if math.prod(map(len, counts)) * len(floors) > steps * TALLIES.cells_a_step:
            return None
        fits = (_grid(sums[own].T for sums, own in zip(by_class, counts, strict=True)) >= floors[:, None]).all(axis=0)
        by_count = map(np.outer, np.column_stack([self._strides, self._weights]), counts)
        if len(self._menus) >= TALLIES.remembered_menus:
            self._menus.clear()
        return self._menus.setdefault((bin, target), Menu(*_grid(by_count)[:, fits]))

    def _sums(self, lists: list[Ints]) -> list[int]:
        """For none of the bins, the first, the first two and so on: the set of what their tallies can add up to."""
        sums = [1]
        for numbers in lists:
            reached = 0
            for number, with_room in self._with_room(sums[-1], numbers):
                reached |= with_room << number
            sums.append(reached)
        return sums

    def _with_room(self, sums: int, numbers: Ints) -> Iterator[tuple[int, int]]:
        """Each tally's number, and those of the sums that leave enough jobs for it."""
        for number, counts in zip(numbers.tolist(), self.counts(numbers).tolist(), strict=True):
            with_room = sums
            for leaving, count in zip(self._leaving, counts, strict=True):
                if count:
                    with_room &= leaving[count]
            yield number, with_room

    @cached_property
    def _leaving(self) -> list[list[int]]:
        """By class and count, the set of tallies that leave at least so many of its jobs."""
        sets = []
        for stride, length in zip(self._strides.tolist(), self.shape, strict=True):
            # Along this axis the grid repeats, and the tallies that leave the most come first each time.
            firsts = np.packbits(np.arange(self.size) % (stride * length) == 0, bitorder="little")
            starts = int.from_bytes(firsts.tobytes(), "little")
            sets.append([(starts << stride * (length - count)) - starts for count in range(length)])
        return sets


def _grid(axes: Iterable[Ints]) -> Ints:
    """From [amount, count] for each class, the matrix [amount, tally] of their sums."""
    return reduce(lambda sums, axis: (axis[:, :, None] + sums[:, None, :]).reshape(len(sums), -1), axes)


_known: WeakKeyDictionary[Problem, Tallies | None] = WeakKeyDictionary()


def tallies_of(problem: Problem) -> Tallies | None:
    """None if the jobs do not fall into few classes."""
    if problem not in _known:
        _known[problem] = _classified(problem)
    return _known[problem]


def _classified(problem: Problem) -> Tallies | None:
    """By what a job is usually worth, so that one person's wish splits no class. Floats only steer: any split holds."""
    jobs = np.flatnonzero(problem.choices.counts > 1)
    if not TALLIES.least_jobs <= len(jobs) <= TALLIES.most_jobs or problem.agents > TALLIES.most_agents:
        return None
    if problem.jobs * len(problem.rows.long) > TALLIES.most_row_cells:
        return None
    units = problem.units[: len(problem.table) - 1]
    numerators, denominators = np.array([unit.as_integer_ratio() for unit in units], dtype=float).T[:, :, None]
    usual = np.sort(problem.table[:-1, jobs] * numerators / denominators, axis=0)[len(units) // 2]
    if len(np.unique(usual)) * TALLIES.least_jobs_a_class > len(jobs):
        return None
    by_rows_too = Types.by(usual, problem.rows.long.job_class[jobs])
    for classes, most in (by_rows_too, TALLIES.few_tallies), (Types.by(usual), TALLIES.most_tallies):
        if math.prod((classes.copies + 1).tolist()) <= most:
            classes = _largest_first(classes)
            return Tallies(problem, jobs, classes, usual[classes.example])
    return None


def _largest_first(classes: Types) -> Types:
    """The first class has the longest stride. While few of its jobs are taken, the sets are short ints."""
    order = np.argsort(-classes.copies, kind="stable")
    return Types(np.argsort(order)[classes.of], classes.example[order], classes.copies[order])
