"""Bounds from who can take what: with leave or skills, a few people may have to do more than the average says."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.problem import Choices, Problem, Types
from mms.solvers.core.question import Question
from mms.solvers.core.tuning.bounds import STAFFING


def can_place(jobs: Ints, takers: Flags, room: Ints) -> Ints:
    """By case, how many of `jobs[case, pattern]` can go to `takers[pattern, agent]`, within `room[case, agent]`.

    All cases are one maximum flow, in integers.
    """
    if takers.all():
        return np.minimum(jobs.sum(axis=1), room.sum(axis=1))
    from scipy.sparse import csr_array  # slow to import, and most tables let anyone do anything
    from scipy.sparse.csgraph import maximum_flow

    case, pattern = np.nonzero(jobs)
    source, sink, supply = 0, 1, 2 + np.arange(len(case))
    demand = 2 + len(case) + np.arange(room.size).reshape(room.shape)
    offer, agent = np.nonzero(takers[pattern])
    tails = np.r_[np.full(len(case), source), supply[offer], demand.ravel()]
    heads = np.r_[supply, demand[case[offer], agent], np.full(room.size, sink)]
    capacities = np.r_[jobs[case, pattern], jobs[case, pattern][offer], room.ravel()].astype(np.int32)
    graph = csr_array((capacities, (tails.astype(np.int32), heads.astype(np.int32))), shape=(demand.max() + 1,) * 2)
    placed = maximum_flow(graph, source, sink).flow[[source]].toarray()[0, supply]
    return np.bincount(case, placed, len(jobs)).astype(np.int64)


def understaffed(problem: Problem) -> bool:
    """Whether some row that counts jobs cannot be filled by those who may take them, even on its own."""
    rows, patterns = problem.rows, problem.choices.patterns
    counting = np.flatnonzero((rows.total_loads == rows.member_counts) & (np.diff(rows.short_members[0]) > 0))
    if not len(counting) or len(counting) * max(len(patterns.example), problem.agents) > STAFFING.most_edges:
        return False
    takers, optional = problem.allowed[:-1, patterns.example].T, problem.allowed[-1, patterns.example]
    start, members = rows.short_members
    jobs = np.array(
        [np.bincount(patterns.of[members[start[row] : start[row + 1]]], minlength=len(takers)) for row in counting]
    )
    if ((jobs > 0) @ takers.sum(axis=1)).sum() > STAFFING.most_edges:
        return False
    required, low = jobs * ~optional, rows.low[:, counting].T
    too_many = can_place(required, takers, rows.high[:, counting].T) < required.sum(axis=1)
    return bool(too_many.any() or (rows.has_lows and (can_place(jobs, takers, low) < low.sum(axis=1)).any()))


class _Eligibility:
    """What depends only on who can take what, and so serves all shares."""

    def __init__(self, problem: Problem) -> None:
        self.allowed, patterns = problem.allowed, problem.choices.patterns
        # Past work, or a pin outside all rows, adds to a bundle's value without using up its count of jobs.
        self.given = (problem.choices.counts == 1) & (problem.rows.entry_counts == 0) & ~problem.allowed[-1]
        self.takers, self._pattern_of = problem.allowed[:-1, patterns.example].T, patterns.of
        self.open_jobs = np.bincount(patterns.of[~self.given], minlength=len(self.takers))
        self.required_jobs = self.open_jobs * ~problem.allowed[-1, patterns.example]
        self._agent_class = problem.choices.agent_class
        self._placed: dict[tuple[bool, bytes], int] = {}

    def placed(self, room: Ints, required: bool) -> int:
        if (key := (required, room.tobytes())) not in self._placed:
            jobs = self.required_jobs if required else self.open_jobs
            self._placed[key] = int(can_place(jobs[None], self.takers, room[None])[0])
        return self._placed[key]

    @cached_property
    def agent_sets(self) -> tuple[Flags, Flags, Flags]:
        """Sets to test Hall's condition on, as [set, agent]; by [set, job], what they must take and what they may."""
        busiest = np.argsort(-self.open_jobs, kind="stable")[: STAFFING.most_agent_sets]
        alike = self._agent_class == np.unique(self._agent_class)[: STAFFING.most_agent_sets, None]
        sets = np.vstack([self.takers[busiest], alike])
        sets = sets[Types.by(sets).example]
        inside, outside = (side.astype(np.float32) @ self.takers.T.astype(np.float32) > 0 for side in (sets, ~sets))
        return sets, (inside & ~outside)[:, self._pattern_of] & ~self.allowed[-1], inside[:, self._pattern_of]


_eligibilities: WeakKeyDictionary[Choices, _Eligibility] = WeakKeyDictionary()


class Staffing:
    """Refutes targets by counting jobs and, behind a share, by adding up what each set of agents can have."""

    def __init__(self, problem: Problem, one_valuation: bool) -> None:
        self.problem, self.one_valuation = problem, one_valuation
        self.eligibility = _eligibilities.get(problem.choices) or _eligibilities.setdefault(
            problem.choices, _Eligibility(problem)
        )

    def refutes(self, question: Question) -> bool:
        targets = np.array(question.targets[:-1])
        if self.one_valuation and (self.eligibility.agent_sets[0] @ targets > self._set_values).any():
            return True
        fewest, most = self._job_counts(targets)
        return bool(
            (fewest > most).any()
            or self.eligibility.placed(most, required=True) < self.eligibility.required_jobs.sum()
            or (fewest.any() and self.eligibility.placed(fewest, required=False) < fewest.sum())
        )

    @cached_property
    def _set_values(self) -> Ints:
        """At best a set of agents has every good that it may take, and only the chores that nobody else can."""
        (_, must, may), values = self.eligibility.agent_sets, self.problem.table[0]
        return must @ np.minimum(values, 0) + (may @ np.maximum(values, 0) if values.max() > 0 else 0)

    @cached_property
    def _best_sums(self) -> Ints:
        """The most that k open jobs can be worth, by [valuation, k]. It rises and then falls with k."""
        problem, open_ = self.problem, ~self.eligibility.given
        if self.one_valuation:
            values = problem.table[:1, open_]
        else:  # a job that the agent cannot take counts as its worst
            values = problem.table[:-1, open_]
            values = np.where(problem.allowed[:-1, open_], values, values.min(axis=1, keepdims=True, initial=0))
        return np.pad(np.cumsum(-np.sort(-values, axis=1), axis=1), ((0, 0), (1, 0)))

    @cached_property
    def _given_values(self) -> Ints:
        problem, given = self.problem, self.eligibility.given
        return np.asarray((problem.table[:, given][problem.valuation[:-1]] * problem.allowed[:-1, given]).sum(axis=1))

    def _job_counts(self, targets: Ints) -> tuple[Ints, Ints]:
        """By agent, the fewest and most open jobs with which it can reach its target."""
        needs, rows = targets - self._given_values, self.problem.rows
        fewest, most = np.zeros((2, len(needs)), dtype=np.int64)
        for line, sums in enumerate(self._best_sums):
            agents, peak = slice(None) if self.one_valuation else line, int(sums.argmax())
            fewest[agents] = np.searchsorted(sums[: peak + 1], needs[agents])
            most[agents] = peak - 1 + np.searchsorted(-sums[peak:], -needs[agents], "right")
        outside_rows = int(((rows.entry_counts == 0) & ~self.eligibility.given).sum())
        return np.maximum(fewest, rows.job_range[0]), np.minimum(most, rows.job_range[1] + outside_rows)
