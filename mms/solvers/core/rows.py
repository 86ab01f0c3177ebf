"""Rules as the solvers see them. A *row* says: in this agent's bundle, these jobs' sizes sum to between two ends.

A job's entries are stored as *runs* of neighbouring rows with one size. A single entry is a run of one, and a job that
counts towards thousands of later deadlines is still one run.

No size is negative, so a bundle that overfills a row cannot be mended by adding a job. Several searches rely on that.
A rule for which it is false is written in `conditions/`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mms.model.instance import Flags, Ints

MANY_ROWS_A_JOB = 100
DEADLINE_STEP = 0.04


def classes(*parts: np.ndarray) -> Ints:
    """Numbers the lines of these arrays from 0, so that lines that are equal in all of them get the same number."""
    tables = [(part.view(np.int64) if part.dtype == float else part).reshape(len(part), -1) for part in parts]
    # Sorting a hash of each line is many times quicker than sorting the lines, and is then checked.
    random = np.random.default_rng(0)
    hashes = np.sum([table @ random.integers(2**63, size=table.shape[1]) for table in tables], axis=0)
    _, example, numbers = np.unique(hashes, return_index=True, return_inverse=True)
    if not all(np.array_equal(table, table.take(example[numbers], axis=0)) for table in tables):
        numbers = np.unique(np.hstack(tables), axis=0, return_inverse=True)[1].ravel()
    return numbers.astype(np.int64)


def ranges(first: Ints, last: Ints) -> tuple[Ints, Ints]:
    """Every number in every range from `first` up to `last`: which range it is in, and the number."""
    lengths = last - first
    which = np.repeat(np.arange(len(first)), lengths)
    return which, np.arange(len(which)) + np.repeat(first - (np.cumsum(lengths) - lengths), lengths)


class Rule(NamedTuple):
    """One rule's rows, numbered from 0. Run k adds `size[k]` to rows `first[k]` up to `last[k]`, for job `job[k]`."""

    job: Ints
    first: Ints
    last: Ints
    size: Ints
    low: Ints  # [agent, row]
    high: Ints
    short: bool = False  # each row covers a moment or a few days, and so says little about a whole bundle

    def loads(self, owners: Ints, bins: int) -> Ints:
        """The matrix [bin, row]."""
        steps = np.zeros((bins, self.high.shape[1] + 1), dtype=np.int64)
        np.add.at(steps, (owners[self.job], self.first), self.size)
        np.add.at(steps, (owners[self.job], self.last), -self.size)
        return np.cumsum(steps, axis=1)[:, :-1]

    def keeping(self, rows: Flags) -> "Rule":
        assert self.size.min(initial=0) >= 0, "a row has no negative sizes"
        before = np.append(0, np.cumsum(rows))
        first, last = before[self.first], before[self.last]
        runs = (last > first) & (self.size > 0)
        ends = self.low[:, rows], self.high[:, rows]
        return Rule(self.job[runs], first[runs], last[runs], self.size[runs], *ends, self.short)


class Timetable(NamedTuple):
    """Deadlines and moments of overlap. A job has at most one run of them, and they are the same for everyone.

    Some methods exploit that. All but `capacity` are by job.
    """

    first: Ints
    last: Ints
    size: Ints
    capacity: Ints
    fixed: Flags  # its rows are moments, not deadlines
    block: Ints  # jobs share these rows only within a block; block 0 has none

    @property
    def timed(self) -> Flags:
        return self.last > self.first

    @property
    def has_fixed_times(self) -> bool:
        """It has moments of overlap, and no deadlines."""
        return bool(self.timed.any() and self.fixed[self.timed].all())

    def in_time_order(self) -> tuple[Ints, Ints, Ints]:
        """The jobs, and in that order their first and last rows. Those that have none come before all rows."""
        first, last = self.first * self.timed, self.last * self.timed
        jobs = np.lexsort((last, first))
        return jobs, first[jobs], last[jobs]

    def as_rule(self, agents: int) -> Rule:
        jobs, high = np.flatnonzero(self.timed), np.tile(self.capacity, (agents, 1))
        return Rule(jobs, self.first[jobs], self.last[jobs], self.size[jobs], np.zeros_like(high), high)

    def coarse(self) -> "Timetable":
        """Far fewer rows, with deadlines rounded down a few percent. What fits these fits the true rows."""
        timed = self.timed
        kept = np.append(True, np.diff(np.floor(np.log1p(self.capacity) / DEADLINE_STEP)) != 0)
        kept[self.last[timed & (self.last < len(kept))]] = True  # each block keeps its first row
        kept_before = np.append(0, np.cumsum(kept))
        first = np.where(timed, kept_before[np.minimum(self.first + 1, len(kept))] - 1, kept_before[self.last])
        return self._replace(first=first, last=kept_before[self.last], capacity=self.capacity[kept])


@dataclass(frozen=True, eq=False)
class Rows:
    """All rules' rows, the timetable's first. Job j's runs are those from `start[j]` up to `start[j + 1]`."""

    runs: Rule
    start: Ints
    timetable: Timetable
    others: tuple[Rule, ...]

    @classmethod
    def of(cls, agents: int, timetable: Timetable, others: Sequence[Rule]) -> "Rows":
        rules, offset = [], 0
        for rule in (timetable.as_rule(agents), *others):
            rules.append(rule._replace(first=rule.first + offset, last=rule.last + offset))
            offset += rule.high.shape[1]
        job, first, last, size, low, high = map(np.hstack, list(zip(*rules, strict=True))[:-1])
        order = np.argsort(job, kind="stable")
        runs = Rule(
            job[order], first[order], last[order], size[order], np.array(low, order="C"), np.array(high, order="C")
        )
        return cls(runs, np.searchsorted(runs.job, np.arange(len(timetable.first) + 1)), timetable, tuple(others))

    def __len__(self) -> int:
        return int(self.high.shape[1])

    @property
    def low(self) -> Ints:
        return self.runs.low

    @property
    def high(self) -> Ints:
        return self.runs.high

    @property
    def jobs(self) -> int:
        return len(self.start) - 1

    @property
    def bind(self) -> bool:
        return len(self) > 0

    @property
    def are_only_overlaps(self) -> bool:
        return not self.others and self.timetable.has_fixed_times

    @cached_property
    def has_lows(self) -> bool:
        """If so, part of a feasible bundle may be infeasible."""
        return bool(self.low.any())

    @cached_property
    def run_table(self) -> Ints:
        """A line for each run: first, last and size."""
        return np.column_stack([self.runs.first, self.runs.last, self.runs.size])

    @cached_property
    def entry_counts(self) -> Ints:
        """By job, how many rows it is in."""
        return np.diff(np.append(0, np.cumsum(self.runs.last - self.runs.first))[self.start])

    @property
    def entries(self) -> int:
        return int(self.entry_counts.sum())

    @cached_property
    def step_cost(self) -> float:
        """About what an annealing step costs under all rules, where it costs 1 under the timetable alone."""
        return 1 + sum(int((rule.last - rule.first).sum()) for rule in self.others) / self.jobs / 2

    def loads(self, jobs: Flags) -> Ints:
        """By row, what these jobs add up to."""
        return self.runs.loads(jobs.astype(np.int64), 2)[1]

    def crowded_out(self, required: Flags) -> Flags:
        """The other jobs for which the required ones leave no room in some row, even of all agents together."""
        room, runs = self.high.sum(axis=0) - self.loads(required), self.runs
        crowded = np.zeros(self.jobs, dtype=bool)
        if room.min(initial=0) >= 0:  # else there is no schedule, and the other jobs are not the reason
            sizes = runs.size[~required[runs.job]]
            for size in np.unique(sizes[sizes > room.min(initial=sizes.max(initial=0))]).tolist():
                full_before = np.append(0, np.cumsum(room < size))
                crowded[runs.job[(runs.size == size) & (full_before[runs.last] > full_before[runs.first])]] = True
        return crowded & ~required

    def hold(self, owners: Ints) -> bool:
        loads = self.runs.loads(owners, len(self.high) + 1)[:-1]
        return bool((loads <= self.high).all() and (loads >= self.low).all())

    def cells(self, jobs: Ints) -> tuple[Ints, Ints, Ints]:
        """Every entry of every listed job: the job's position in the list, the row and the size."""
        position, run = ranges(self.start[jobs], self.start[jobs + 1])
        of_run, row = ranges(self.runs.first[run], self.runs.last[run])
        return position[of_run], row, self.runs.size[run[of_run]]

    def dense(self, jobs: Ints) -> Ints:
        """The matrix [listed job, row] of sizes."""
        usage = np.zeros((len(jobs), len(self)), dtype=np.int64)
        position, row, size = self.cells(jobs)
        usage[position, row] = size
        return usage

    @cached_property
    def members(self) -> list[tuple[Ints, Ints]]:
        """By row, its jobs and their sizes."""
        job, row, size = self.cells(np.arange(self.jobs))
        order = np.argsort(row, kind="stable")
        cuts = np.searchsorted(row[order], np.arange(1, len(self)))
        return list(zip(np.split(job[order], cuts), np.split(size[order], cuts), strict=True))[: len(self)]

    @cached_property
    def short_members(self) -> tuple[Ints, Ints]:
        """Each row's offset into a list of its jobs, and that list. Deadline rows, which can be vast, list none."""
        runs, timetable = self.runs, self.timetable
        listed = np.flatnonzero(timetable.fixed[runs.job] | (runs.first >= len(timetable.capacity)))
        of_run, row = ranges(runs.first[listed], runs.last[listed])
        order = np.argsort(row, kind="stable")
        return np.searchsorted(row[order], np.arange(len(self) + 1)), runs.job[listed[of_run[order]]]

    def count_members(self, jobs: Ints) -> Ints:
        """By row, how many of the listed jobs it has."""
        listed = np.zeros(self.jobs, dtype=np.int64)
        listed[jobs] = 1
        return self.runs._replace(size=np.ones_like(self.runs.size)).loads(listed, 2)[1]

    @cached_property
    def member_counts(self) -> Ints:
        return self.count_members(np.arange(self.jobs))

    @cached_property
    def total_loads(self) -> Ints:
        return self.loads(np.ones(self.jobs, dtype=bool))

    @cached_property
    def job_range(self) -> tuple[Ints, Ints]:
        """By agent, the fewest and most jobs that the rows allow, among the jobs that are in any row."""
        in_rows = int((self.entry_counts > 0).sum())
        counting = (self.member_counts == in_rows) & (self.total_loads == in_rows)
        return self.low[:, counting].max(axis=1, initial=0), self.high[:, counting].min(axis=1, initial=in_rows)

    @property
    def runs_by_job(self) -> Ints:
        """`run_table` as [job, run], padded with empty runs."""
        runs = self.runs
        padded = np.zeros((self.jobs, int(np.diff(self.start).max()), 3), dtype=np.int64)
        padded[runs.job, np.arange(len(runs.job)) - self.start[runs.job]] = self.run_table
        return padded

    @cached_property
    def job_class(self) -> Ints:
        """Equal for jobs with the same entries."""
        return classes(self.runs_by_job, np.diff(self.start))

    @cached_property
    def agent_class(self) -> Ints:
        """Equal for agents with the same ends."""
        return classes(self.low, self.high) if self.others else np.zeros(len(self.high), dtype=np.int64)

    @cached_property
    def long(self) -> "Rows":
        """Without the timetable and the short rows. Whatever fits the true rows fits these."""
        nothing = np.zeros(self.jobs, dtype=np.int64)
        untimed = self.timetable._replace(first=nothing, last=nothing, capacity=nothing[:0], block=nothing)
        others = [rule for rule in self.others if not rule.short]
        same = len(others) == len(self.others) and not len(self.timetable.capacity)
        return self if same else Rows.of(len(self.high), untimed, others)

    @property
    def is_long(self) -> Flags:
        """By row, whether `long` keeps it."""
        kept = [np.full(rule.high.shape[1], not rule.short) for rule in self.others]
        return np.concatenate([np.zeros(len(self.timetable.capacity), dtype=bool), *kept])

    @cached_property
    def coarse(self) -> "Rows":
        timetable = self.timetable
        short = (timetable.last - timetable.first).sum() <= MANY_ROWS_A_JOB * self.jobs
        if short or timetable.fixed[timetable.timed].any():
            return self
        return Rows.of(len(self.high), timetable.coarse(), self.others)
