"""The `matching` solver (parameter n): list the partitions of the jobs, then match each one's bundles to agents.

An agent left without a bundle gets the empty one, at its true cost. The paper prints that cost as zero.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from mms.model.errors import UnsupportedError
from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.form import Conditions
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Decision, Search
from mms.solvers.core.solver import Solver

EXACT_IN_FLOATS = 2**52


def subset_sums(numbers: Ints) -> Ints:
    """For each row, the sum over every subset of the columns, indexed by bit mask."""
    sums = np.zeros((len(numbers), 1), dtype=np.int64)
    for column in numbers.T:
        sums = np.hstack([sums, sums + column[:, None]])
    return sums


def _keep_conditions(conditions: Conditions, jobs: int) -> Flags:
    """The matrix [bin, mask], for conditions that are each about one bundle."""
    sizes = np.zeros((len(conditions.is_any), jobs), dtype=np.int64)
    sizes[conditions.members.mark, conditions.members.job] = conditions.members.size
    levels = subset_sums(sizes)
    levels[conditions.is_any] = levels[conditions.is_any] > 0
    kept, terms = np.ones((conditions.bins, 1 << jobs), dtype=bool), conditions.terms
    for bin, high, first, last in zip(conditions.blame, conditions.high, terms.start, terms.start[1:], strict=False):
        assert (terms.bin[first:last] == bin).all()
        kept[bin] &= terms.factor[first:last] @ levels[terms.mark[first:last]] <= high
    return kept


@dataclass
class Partitions:
    """Each partition as bit masks: the rejected jobs, and the bundles padded with empty ones."""

    rejected: NDArray[np.int32]
    bundles: NDArray[np.int32]
    permitted: Flags  # [bin, mask]

    @classmethod
    def of(cls, problem: Problem) -> "Partitions":
        rows, jobs = problem.rows, problem.jobs
        loads = subset_sums(rows.dense(np.arange(jobs)).T)
        permitted = subset_sums((~problem.allowed).astype(np.int64)) == 0
        permitted[-1] &= subset_sums(problem.table[-1:])[0] >= -problem.budget
        for agent, high in enumerate(rows.high):
            permitted[agent] &= (loads <= high[:, None]).all(axis=0)
        anyone = permitted[:-1].any(axis=0)  # before lower ends and conditions, which part of a bundle need not keep
        for agent, low in enumerate(rows.low if rows.has_lows else ()):
            permitted[agent] &= (loads >= low[:, None]).all(axis=0)
        if problem.conditions.bind:
            permitted &= _keep_conditions(problem.conditions, jobs)
        parts = np.zeros((1, 1 + min(problem.agents, jobs)), dtype=np.int32)
        for job in range(jobs):
            grown = []
            for column in range(parts.shape[1]):
                # Bundles open in order, so each partition appears once.
                extended = parts[parts[:, column - 1] != 0] if column > 1 else parts.copy()
                extended[:, column] |= 1 << job
                grown.append(extended[(anyone if column else permitted[-1])[extended[:, column]]])
            parts = np.concatenate(grown)
        return cls(parts[:, 0].copy(), np.array(parts[:, 1:].T, order="C"), permitted)

    def owners(self, problem: Problem, index: int, takers: Ints) -> Ints:
        owners = np.full(problem.jobs, problem.agents)
        for mask, agent in zip(self.bundles[:, index], takers, strict=True):
            owners[(mask >> np.arange(problem.jobs) & 1).astype(bool)] = agent
        return owners


class Matching(Solver):
    name = "matching"
    _listed: tuple[object, Partitions] | None = None

    def advance(self, search: Search, clock: Clock) -> None:
        problem, goal = search.problem, search.goal
        if search.closed or clock.expired:
            return
        if self._listed is None or self._listed[0] is not problem.choices:
            self._listed = problem.choices, Partitions.of(problem)
        partitions = self._listed[1]
        if not len(partitions.rejected):
            search.refute(None)
        elif _interchangeable(search):
            _best_worst_bundle(search, partitions)
        elif goal.raises_targets:
            values = subset_sums(problem.values)
            search.bisect(lambda question: _Pass(problem, partitions, values, question, None).best(clock))
        else:
            gain = goal.gain
            question = (
                goal.base
                if gain is not None
                else goal.at_least(_worst_score(search) if search.lower is None else search.lower)
            )
            one_pass = _Pass(problem, partitions, subset_sums(problem.values), question, gain)
            answer = one_pass.best(clock)
            if isinstance(answer, np.ndarray):
                search.offer(answer)
            if one_pass.exhaustive:
                search.cap(search.lower)


def _interchangeable(search: Search) -> bool:
    """Whether it cannot matter who gets which bundle, and every partition listed is feasible."""
    problem = search.problem
    return search.goal.symmetric and problem.same_rules and not (problem.rows.has_lows or problem.conditions.bind)


def _worst_score(search: Search) -> int:
    return int(search.goal.score(np.zeros(0, dtype=np.int64), search.problem.least))


def _best_worst_bundle(search: Search, partitions: Partitions) -> None:
    """With one valuation for all, no matching is needed."""
    problem = search.problem
    worst = subset_sums(problem.table[:1])[0][partitions.bundles].min(axis=0)
    if problem.agents > problem.jobs:
        worst = np.minimum(worst, 0)
    search.offer(partitions.owners(problem, int(worst.argmax()), np.arange(len(partitions.bundles))))
    search.cap(int(worst.max()))


class _Pass:
    """One sweep over the partitions for the assignment with the least shortfall, then the most gain."""

    def __init__(
        self, problem: Problem, partitions: Partitions, values: Ints, question: Question, gain: Ints | None
    ) -> None:
        self.problem, self.partitions, self.question, self.gain = problem, partitions, question, gain
        self.exhaustive = False
        cost = np.zeros(values.shape) if gain is None else -subset_sums(gain).astype(float)
        if (costs := question.shortfalls) is not None:
            shorts = np.maximum(0, np.array(costs.owed)[:, None] - np.array(costs.rate)[:, None] * values[:-1])
            cost[:-1] += shorts * (1.0 if gain is None else 2.0 * np.abs(gain).max(axis=0).sum() + 1)
        acceptable = partitions.permitted & (values >= np.array(question.targets)[:, None])
        self.premium = 2 * np.where(acceptable, np.abs(cost), 0).max(axis=1).sum() + 1
        if self.premium * (problem.jobs + 2) > EXACT_IN_FLOATS:
            raise UnsupportedError("The 'matching' solver cannot add numbers this large exactly. 'auto' and 'dp' can.")
        cost = np.where(acceptable, cost, np.inf)
        self.rejection_cost = cost[-1]
        # Costs count from the empty bundle. Agents who cannot go without earn a premium for being matched.
        self.needy = np.flatnonzero(~acceptable[:-1, 0])
        self.extra: Floats = cost[:-1] - np.where(acceptable[:-1, :1], cost[:-1, :1], 0)

    def best(self, clock: Clock) -> Decision:
        bundles = self.partitions.bundles
        cheapest = self.extra.min(axis=0)
        cheapest[0] = 0
        floor = cheapest[bundles].sum(axis=0) + self.rejection_cost[self.partitions.rejected]
        hopeful = np.flatnonzero(np.isfinite(floor) & ((bundles != 0).sum(axis=0) >= len(self.needy)))
        for agent in self.needy:
            hopeful = hopeful[np.isfinite(self.extra[agent])[bundles[:, hopeful]].any(axis=0)]
        hopeful = hopeful[np.argsort(floor[hopeful], kind="stable")]
        by_mask = np.array(self.extra.T, order="C")
        by_mask[:, self.needy] -= self.premium
        by_mask[0] = 0
        best, answer = np.inf, None
        for visited, index in enumerate(hopeful.tolist()):
            if floor[index] >= best:
                break
            if visited % 256 == 0 and clock.expired:
                return answer
            matrix = by_mask[bundles[:, index]]
            try:
                bundle, takers = linear_sum_assignment(matrix)
            except ValueError:  # SciPy's way of saying that no matching exists
                continue
            cost = (
                matrix[bundle, takers].sum()
                + len(self.needy) * self.premium
                + self.rejection_cost[self.partitions.rejected[index]]
            )
            if cost < best and np.isin(self.needy, takers[bundles[:, index] != 0]).all():
                best, answer = cost, self.partitions.owners(self.problem, index, takers)
        # Shortfall comes before gain here, which only settles the gain once no smaller shortfall exists.
        costs = self.question.shortfalls
        self.exhaustive = (
            answer is None
            or self.gain is None
            or costs is None
            or costs.total(self.problem.bin_values(answer)) == costs.allowance
        )
        return False if answer is None else answer
