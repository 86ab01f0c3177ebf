"""A bound for tables whose jobs fall into a few classes, such as the nights, Fridays and weekends of a rota.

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


class Menu(NamedTuple):
    """The tallies that one bin's rules allow, by their numbers, and the most that each can be worth to it."""

    numbers: Ints
    values: Ints


class Tallies:
    """A tally's number is its place in a grid with an axis for each class, and a set of tallies is an int's bits."""

    def __init__(self, problem: Problem, jobs: Ints, classes: Types, worth: Floats) -> None:
        """`classes` sorts the `jobs` that have a choice, and `worth` says roughly what each class is worth."""
        self.jobs, self.classes = jobs, classes
        self.shape = tuple((classes.copies + 1).tolist())
        self.size = math.prod(self.shape)
        self.menus = [self._menu(problem, bin) for bin in range(problem.usable_bins)]
        weights = np.rint(worth * TALLIES.weight_units / (np.abs(worth).max() or 1)).astype(np.int64)
        self._weights = self._summed(weights)

    def counts(self, numbers: Ints) -> Ints:
        """The matrix [tally, class]."""
        return np.column_stack(np.unravel_index(numbers, self.shape))

    def _summed(self, sizes: Ints) -> Ints:
        """By tally, the sum of its jobs' sizes."""
        return _grid(size * np.arange(length) for size, length in zip(sizes, self.shape, strict=True))

    def _menu(self, problem: Problem, bin: int) -> Menu:
        values, allowed = problem.table[problem.valuation[bin]], problem.allowed[bin]
        given, classes = allowed & (problem.choices.counts == 1), self.classes
        takes = [self.jobs[(classes.of == kind) & allowed[self.jobs]] for kind in range(len(self.shape))]

        def most(amounts: Ints) -> Ints:
            """By tally, the most that a bundle's amounts can sum to."""
            return _grid(np.append(0, np.cumsum(-np.sort(-amounts[jobs]))) for jobs in takes) + int(amounts[given].sum())

        strides = self.size // np.cumprod(self.shape)
        numbers = _grid(stride * np.arange(len(jobs) + 1) for stride, jobs in zip(strides, takes, strict=True))
        fits, rows = np.ones(len(numbers), dtype=bool), problem.rows.long
        if bin < problem.agents:
            for sizes, low, high in zip(rows.dense(np.arange(problem.jobs)).T, rows.low[bin], rows.high[bin], strict=True):
                fits &= (most(sizes) >= low) & (-most(-sizes) <= high)
        return Menu(numbers[fits], most(values)[fits])

    def refutes(self, question: Question, steps: int) -> bool:
        lists = self._candidates(question)
        return self._affords(lists, steps) and not self._sums(lists)[-1] >> (self.size - 1)

    def usable(self, question: Question, steps: int) -> list[Ints] | None:
        """By bin, the tallies that are part of some way to add up to all the jobs. None if that takes too long."""
        lists = self._candidates(question)
        if not self._affords(lists, steps):
            return None
        usable, wanted = [], 1 << (self.size - 1)
        for numbers, before in zip(reversed(lists), reversed(self._sums(lists[:-1])), strict=True):
            kept, sources = [], 0
            for number, with_room in self._with_room(before, numbers):
                if leading_there := with_room & (wanted >> number):
                    kept.append(number)
                    sources |= leading_there
            usable.append(np.array(kept, dtype=np.int64))
            wanted = sources
        return usable[::-1]

    def _candidates(self, question: Question) -> list[Ints]:
        """By bin, the tallies that reach its target and leave a weight that the other bins can make up."""
        lists = [
            menu.numbers[menu.values >= target] for menu, target in zip(self.menus, question.targets, strict=False)
        ]
        if not all(map(len, lists)):
            return [numbers[:0] for numbers in lists]
        weights = [self._weights[numbers] for numbers in lists]
        above = self._weights[-1] - sum(own.min() for own in weights)
        below = sum(own.max() for own in weights) - self._weights[-1]
        return [
            numbers[(own <= own.min() + above) & (own >= own.max() - below)]
            for numbers, own in zip(lists, weights, strict=True)
        ]

    def _affords(self, lists: list[Ints], steps: int) -> bool:
        return sum(map(len, lists)) * (TALLIES.steps_a_tally + self.size // TALLIES.bits_a_step) <= steps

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
        for unit, length in zip(np.eye(len(self.shape), dtype=np.int64), self.shape, strict=True):
            taken = self._summed(unit)
            packed = (np.packbits(taken + count < length, bitorder="little") for count in range(length))
            sets.append([int.from_bytes(bits.tobytes(), "little") for bits in packed])
        return sets


def _grid(axes: Iterable[Ints]) -> Ints:
    """Every sum of one number from each axis, in the order of the tallies' numbers."""
    return reduce(lambda later, axis: np.add.outer(axis, later).ravel(), reversed(list(axes)))


_known: WeakKeyDictionary[Problem, Tallies | None] = WeakKeyDictionary()


def tallies_of(problem: Problem) -> Tallies | None:
    """None if the jobs do not fall into few classes."""
    if problem not in _known:
        _known[problem] = _classified(problem)
    return _known[problem]


def _classified(problem: Problem) -> Tallies | None:
    """By what a job is usually worth, so that one person's wish does not split a class. Any split would be valid."""
    jobs = np.flatnonzero(problem.choices.counts > 1)
    if not 0 < len(jobs) <= TALLIES.most_jobs:
        return None
    units = problem.units[: len(problem.table) - 1]
    numerators, denominators = np.array([unit.as_integer_ratio() for unit in units], dtype=float).T[:, :, None]
    usual = np.sort(problem.table[:-1, jobs] * numerators / denominators, axis=0)[len(units) // 2]
    for classes in Types.by(usual, problem.rows.long.job_class[jobs]), Types.by(usual):
        is_coarse = len(jobs) >= TALLIES.least_jobs_a_class * len(classes.copies)
        if is_coarse and math.prod((classes.copies + 1).tolist()) <= TALLIES.most_tallies:
            return Tallies(problem, jobs, classes, usual[classes.example])
    return None
