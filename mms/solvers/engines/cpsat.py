"""Integer programs on CP-SAT."""

import math
from collections.abc import Sequence
from operator import mul
from typing import Any

from ortools.sat.python import cp_model

from mms.solvers.core.solver import Effort
from mms.solvers.engines.program import Model
from mms.solvers.engines.trust import CP_SAT, Claim, InvalidModelError, Magnitudes

# CP-SAT refuses a model in which a sum could pass 2^62.
LARGEST_SUM = 2**60
STEPS_A_DETERMINISTIC_SECOND = 10_000_000


class SatModel(Model):
    def __init__(self) -> None:
        self.model = cp_model.CpModel()
        self.magnitudes = Magnitudes(CP_SAT)
        self._solver = cp_model.CpSolver()
        self._wide: dict[int, int] = {}  # by variable that is no Boolean: how far it can get from zero

    def integer(self, name: str, low: int, high: int) -> Any:
        variable = self.model.new_int_var(low, high, "")
        if (reach := max(-low, high)) > 1:
            self._wide[variable.index] = reach
            self.magnitudes.note(total=reach)
        return variable

    def weighted_sum(self, variables: Sequence[Any], coefficients: Sequence[int]) -> Any:
        return cp_model.LinearExpr.weighted_sum(variables, coefficients)

    def require(self, name: str, expression: Any, low: int | None = None, high: int | None = None) -> None:
        self._measure(expression)
        self.magnitudes.note(total=max(abs(low or 0), abs(high or 0)))
        low, high = cp_model.INT_MIN if low is None else low, cp_model.INT_MAX if high is None else high
        self.model.add_linear_constraint(expression, low, high)

    def maximise(self, expression: Any) -> None:
        self._measure(expression)
        self.model.maximize(expression)

    def hint(self, variables: Sequence[Any], values: Sequence[int]) -> None:
        """Where the search should begin. It need not be a solution."""
        for variable, value in zip(variables, values, strict=True):
            self.model.add_hint(variable, value)

    def _measure(self, expression: Any) -> None:
        terms = cp_model.FlatIntExpr(expression)
        sizes = list(map(abs, terms.coeffs))
        reaches = (self._wide.get(variable.index, 1) for variable in terms.vars)
        self.magnitudes.note(max(sizes, default=0), sum(map(mul, sizes, reaches)) if self._wide else sum(sizes))

    def solve(self, effort: Effort) -> Claim:
        """One worker and a budget in deterministic seconds, so that the outcome does not depend on the machine."""
        if self.magnitudes.total + sum(self._wide.values()) > LARGEST_SUM:
            return Claim()
        solver, settings = self._solver, self._solver.parameters
        settings.num_workers, settings.random_seed = 1, effort.seed % 2**31
        settings.max_deterministic_time = effort.steps / STEPS_A_DETERMINISTIC_SECOND
        settings.max_time_in_seconds = effort.clock.remaining
        settings.absolute_gap_limit = 0
        settings.catch_sigint_signal = False
        settings.linearization_level = 2
        settings.cp_model_probing_level = 0
        settings.max_presolve_iterations = 1
        settings.presolve_inclusion_work_limit = 0  # the step that gives false proofs on large numbers
        settings.cp_model_presolve = not effort.second_opinion
        status = effort.clock.supervise(lambda: solver.solve(self.model), solver.stop_search)
        if status == cp_model.MODEL_INVALID:
            raise InvalidModelError(f"CP-SAT refused the model: {self.model.validate()[:200]}")
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return self.magnitudes.believed(Claim(refuted=status == cp_model.INFEASIBLE))
        return self.magnitudes.believed(Claim(True, math.floor(solver.best_objective_bound + 0.5)))

    def values(self, variables: Sequence[Any]) -> list[int]:
        """After a solve that found a solution."""
        return [self._solver.value(variable) for variable in variables]
