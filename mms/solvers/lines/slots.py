"""The jobs of a roster by day. A *slot* is a day's places that are the same to every agent. Penalties may differ."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Ints
from mms.solvers.core.problem import Problem, Types


@dataclass(frozen=True, eq=False)
class Slots:
    """Only jobs that have a choice of bins are in slots. Those are numbered day by day, and the days from 0."""

    problem: Problem
    jobs: Ints  # slot by slot, the dearest to leave open first
    start: Ints  # by slot, into `jobs`
    day: Ints
    settled: Ints  # by job, its only bin, or NOBODY

    @classmethod
    def of(cls, problem: Problem) -> "Slots | None":
        """None unless some job has a choice, and all that do have dates."""
        has_choice, dates = problem.choices.counts > 1, problem.conditions.layout.day
        jobs = np.flatnonzero(has_choice)
        if not len(jobs) or (dates[jobs] == NO_DAY).any() or not problem.choices.counts.all():
            return None
        jobs = jobs[np.argsort(dates[jobs], kind="stable")]
        traits = dates, problem.table[:-1].T, problem.allowed[:-1].T, problem.rows.job_class, _agents_marks(problem)
        types = Types.by(*(trait[jobs] for trait in traits))
        order = np.lexsort((problem.table[-1, jobs], problem.allowed[-1, jobs], types.of))
        day = np.unique(dates[jobs[types.example]], return_inverse=True)[1]
        settled = np.where(has_choice, NOBODY, problem.allowed.argmax(axis=0))
        return cls(problem, jobs[order], np.append(0, np.cumsum(types.copies)), day, settled)

    def __len__(self) -> int:
        return len(self.day)

    @property
    def days(self) -> int:
        return int(self.day[-1]) + 1

    @cached_property
    def example(self) -> Ints:
        return self.jobs[self.start[:-1]]

    @cached_property
    def day_start(self) -> Ints:
        return np.searchsorted(self.day, np.arange(self.days + 1))

    @cached_property
    def of_place(self) -> Ints:
        """The slot of each of `jobs`."""
        return np.repeat(np.arange(len(self)), np.diff(self.start))

    @cached_property
    def allowed(self) -> Flags:
        """The matrix [agent, slot]."""
        return self.problem.allowed[:-1, self.example]

    @property
    def without_lines(self) -> Ints:
        """The assignment that leaves all slots open."""
        return np.where(self.settled == NOBODY, self.problem.agents, self.settled)

    def open_to(self, agents: Ints) -> Flags:
        """By slot, whether any of these may take it."""
        return np.asarray(self.allowed[agents].any(axis=0))

    @cached_property
    def one_a_day(self) -> bool:
        """Whether a row keeps everyone from two jobs on any day. If so, every feasible bundle is a line."""
        rows = self.problem.rows
        slot, row, size = rows.cells(self.example)
        fills = 2 * size > rows.high.max(axis=0)[row]
        pairs, filling = np.unique(self.day[slot[fills]] * len(rows) + row[fills], return_counts=True)
        day = pairs // max(len(rows), 1)
        is_kept = np.diff(self.start[self.day_start]) == 1
        is_kept[day[filling == np.diff(self.day_start)[day]]] = True
        return bool(is_kept.all())

    def owners_of(self, lines: Ints) -> Ints:
        """From the matrix [agent, day] of slots, with `len(self)` for a day off. No slot may have too many takers."""
        agent, day = np.nonzero(lines < len(self))
        order = np.argsort(lines[agent, day], kind="stable")
        slot = lines[agent, day][order]
        place = self.start[slot] + np.arange(len(slot)) - np.searchsorted(slot, slot)
        owners = self.without_lines
        owners[self.jobs[place]] = agent[order]
        return owners


def _agents_marks(problem: Problem) -> Ints:
    """By job, a line that lists its marks and sizes, without those that only concern open places."""
    conditions = problem.conditions
    is_used = np.zeros(len(conditions.is_any), dtype=bool)
    is_used[conditions.terms.mark[conditions.terms.bin < problem.agents]] = True
    start, table = conditions.by_job
    kept = is_used[table[:, 0]]
    job = np.repeat(np.arange(problem.jobs), np.diff(start))[kept]
    position = np.arange(len(job)) - np.searchsorted(job, job)
    padded = np.full((problem.jobs, position.max(initial=0) + 1, 2), -1)
    padded[job, position] = table[kept]
    return padded
