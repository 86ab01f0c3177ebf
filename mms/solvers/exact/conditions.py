"""Conditions in the assignment program, for CP-SAT and for PuLP."""

from collections import defaultdict
from typing import Any

import numpy as np

from mms.model.instance import Flags
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.form import HARD, WIDER_SPACING
from mms.solvers.core.problem import Problem, Types
from mms.solvers.engines.program import Model

Excess = dict[tuple[int, int], list[Any]]  # by rank and bin, variables that are at least the soft conditions' excess
Level = tuple[list[tuple[Any, int]], int]  # variables with their factors, and the most that they can sum to


class _Levels:
    """Jobs of one type are in the same marks, so each type's first job stands for it."""

    def __init__(self, model: Model, problem: Problem, types: Types, options: Flags, grid: np.ndarray) -> None:
        self.model, self.problem, self.types, self.options, self.grid = model, problem, types, options, grid
        self._known: dict[tuple[int, int], Level] = {}

    def of(self, bin: int, mark: int) -> Level:
        if (bin, mark) not in self._known:
            self._known[bin, mark] = self._stated(bin, mark)
        return self._known[bin, mark]

    def _stated(self, bin: int, mark: int) -> Level:
        conditions, types, model = self.problem.conditions, self.types, self.model
        entries = slice(*conditions.members.start[mark : mark + 2])
        jobs, sizes = conditions.members.job[entries], conditions.members.size[entries]
        counts = (types.example[types.of[jobs]] == jobs) & self.options[bin, types.of[jobs]]
        jobs, sizes = jobs[counts], sizes[counts]
        variables, copies = self.grid[bin, types.of[jobs]].tolist(), types.copies[types.of[jobs]]
        terms = list(zip(variables, sizes.tolist(), strict=True))
        if not conditions.is_any[mark] or copies.sum() <= 1:
            return terms, int(copies @ sizes)
        timetable = self.problem.rows.timetable
        if timetable.fixed[jobs].all() and timetable.first[jobs].max() < timetable.last[jobs].min():
            return terms, 1  # they all overlap, so nobody has two
        name = f"has_{bin + 1}_{mark + 1}"
        has = model.integer(name, 0, 1)
        model.require(f"{name}_some", model.weighted_sum([has, *variables], [1, *[-1] * len(variables)]), high=0)
        for number, (variable, most) in enumerate(zip(variables, copies.tolist(), strict=True), 1):
            model.require(f"{name}_if_{number}", model.weighted_sum([variable, has], [1, -most]), high=0)
        return [(has, 1)], 1


def state_conditions(
    model: Model, problem: Problem, types: Types, options: Flags, grid: np.ndarray, clock: Clock
) -> Excess | None:
    """None if time ran out. Nothing is claimed of the wider spacing, so it is left out."""
    conditions, levels = problem.conditions, _Levels(model, problem, types, options, grid)
    excess: Excess = defaultdict(list)
    start, terms = conditions.terms.start.tolist(), np.column_stack(conditions.terms[1:]).tolist()
    for condition in np.flatnonzero(conditions.rank < WIDER_SPACING).tolist():
        if clock.expired:
            return None
        # By identity, since a library's variables make a constraint of being compared.
        variables: dict[int, Any] = {}
        factors: dict[int, int] = defaultdict(int)
        most, high = 0, int(conditions.high[condition])
        for bin, mark, factor in terms[start[condition] : start[condition + 1]]:
            level, highest = levels.of(bin, mark)
            most += max(factor, 0) * highest
            for variable, size in level:
                variables[id(variable)] = variable
                factors[id(variable)] += factor * size
        if most <= high:
            continue
        if (rank := int(conditions.rank[condition])) != HARD:
            once = conditions.counts_once[condition]
            over = model.integer(f"over_{condition + 1}", 0, 1 if once else most - high)
            variables[id(over)], factors[id(over)] = over, high - most if once else -1
            excess[rank, int(conditions.blame[condition])].append(over)
        load = model.weighted_sum(list(variables.values()), list(factors.values()))
        model.require(f"keeps_{condition + 1}", load, high=high)
    return excess
