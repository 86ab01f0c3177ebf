"""Integer programs in PuLP. The differences between PuLP 3 and 4, and between back ends, stay in this file."""

import math
import operator
import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

import highspy
import pulp

from mms.model.errors import UnsupportedError
from mms.solvers.core.clock import Clock
from mms.solvers.engines.commands import watched_folder
from mms.solvers.engines.highs import supervised
from mms.solvers.engines.lp_format import Row, lp_text
from mms.solvers.engines.program import Model
from mms.solvers.engines.trust import MIP, Claim, InvalidModelError, Magnitudes

DEFAULT_BACKEND = "HiGHS"
# HiGHS refuses a row with a coefficient this large, and floats stop holding whole numbers soon after.
LARGEST_COEFFICIENT = 10**15
SENSES = {"=": operator.eq, ">=": operator.ge, "<=": operator.le}


@cache
def backends() -> tuple[str, ...]:
    """The installed back ends that solve integer programs, the default first."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        names = set(pulp.listSolvers(onlyAvailable=True)) - {"GLOP", DEFAULT_BACKEND}
    return (DEFAULT_BACKEND, *sorted(names))


class _CheckedHighs(pulp.HiGHS):
    """PuLP does not look whether HiGHS took a row, and would solve the program without it."""

    rows = 0

    def buildSolverModel(self, problem: Any, *others: Any) -> Any:
        built = super().buildSolverModel(problem, *others)
        if problem.solverModel.getNumRow() < self.rows:
            raise InvalidModelError("HiGHS refused a row of the model.")
        return built


class PulpModel(Model):
    def __init__(self, name: str) -> None:
        # Always a minimum: the two PuLP versions hand a maximum to HiGHS with different signs.
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.magnitudes = Magnitudes(MIP)
        self._variables: list[tuple[str, int, int]] = []
        self._rows: list[Row] = []
        self._minimised = self.weighted_sum([], [])
        self._contradicted = False

    def integer(self, name: str, low: int, high: int) -> Any:
        self._variables.append((name, low, high))
        return self.problem.add_variable(name, low, high, cat="Integer")

    def weighted_sum(self, variables: Sequence[Any], coefficients: Sequence[int]) -> Any:
        terms = [
            (variable, coefficient)
            for variable, coefficient in zip(variables, coefficients, strict=True)
            if coefficient
        ]
        build = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
        return build(terms)

    def require(self, name: str, expression: Any, low: int | None = None, high: int | None = None) -> None:
        self.magnitudes.note(total=max(abs(low or 0), abs(high or 0)))
        if not self._has_terms(expression):
            self._contradicted |= (low or 0) > 0 or (high or 0) < 0
            return
        ends = {"=": low} if low == high else {">=": low, "<=": high}
        given = [(sense, end) for sense, end in ends.items() if end is not None]
        for label, (sense, end) in zip((name, f"{name}_most"), given, strict=False):
            self._rows.append(Row(label, expression, sense, end))
            self.problem += SENSES[sense](expression, end), label

    def maximise(self, expression: Any) -> None:
        if self._has_terms(negated := -1 * expression):
            self._minimised = negated

    def _has_terms(self, expression: Any) -> bool:
        """Also notes the largest coefficient."""
        largest = max(map(abs, expression.values()), default=0)
        self.magnitudes.note(coefficient=largest)
        return bool(largest)

    def lp_text(self) -> str:
        return lp_text(self._minimised, self._rows, self._variables)

    def solve(self, backend: str, clock: Clock) -> Claim:
        if self._contradicted:
            return Claim(refuted=True)
        if self.magnitudes.coefficient >= LARGEST_COEFFICIENT:
            raise UnsupportedError(
                f"The '{self.problem.name}' solver cannot take this instance: counted in whole steps, its values, "
                "weights and entitlements multiply to more than 10^15, which is too much for a MIP solver. "
                "Round them to fewer digits. 'auto' can."
            )
        optimises = self._has_terms(self._minimised)
        self.problem.setObjective(self._minimised if optimises else 1 * self.integer("nothing", 0, 0))
        if backend == DEFAULT_BACKEND:
            claim = supervised(lambda: self._run_highs(clock), clock)
        else:
            claim = clock.supervise(lambda: self._run_other(backend, clock))
        return self.magnitudes.believed(claim or Claim())

    def values(self, variables: Sequence[Any]) -> list[int]:
        """After a solve that found a solution."""
        return [round(variable.value() or 0) for variable in variables]

    def _run_highs(self, clock: Clock) -> Claim:
        def interrupt(event: int, message: str, output: Any, control: Any, data: None) -> None:
            control.user_interrupt = clock.expired

        tolerances = {} if self.magnitudes.small else {"mip_feasibility_tolerance": 1e-9}
        solver = _CheckedHighs(
            msg=False,
            gapRel=0,
            timeLimit=clock.remaining,
            callbackTuple=(interrupt, None),
            callbacksToActivate=[highspy.cb.HighsCallbackType.kCallbackMipInterrupt],
            **tolerances,
        )
        solver.rows = len(self._rows)
        self.problem.solve(solver)
        highs, statuses = self.problem.solverModel, highspy.HighsModelStatus
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (statuses.kNotset, statuses.kLoadError, statuses.kModelError):
            raise InvalidModelError(f"HiGHS refused the model: {highs.modelStatusToString(status)}.")
        if status == statuses.kInfeasible:
            return Claim(refuted=True)
        solved = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        bounded = status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt)
        bounded &= solved and math.isfinite(info.mip_dual_bound)
        return Claim(solved, math.floor(0.5 - info.mip_dual_bound) if bounded else None)

    def _run_other(self, backend: str, clock: Clock) -> Claim:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            solver = pulp.getSolver(backend, msg=False, timeLimit=max(1, math.ceil(clock.remaining)))
        gapless = "gapRel" in type(solver).__init__.__code__.co_varnames
        if gapless:
            solver.optionsDict["gapRel"] = 0
        try:
            with watched_folder(clock) as solver.tmpDir:
                solved, optimal, infeasible = self._outcome(self.problem.solve(solver))
        except pulp.PulpSolverError as error:
            if clock.expired:  # it was ended from here
                return Claim()
            raise InvalidModelError(f"{backend} failed on the model: {error}") from error
        # Some back ends report a time-out as infeasible.
        if clock.expired:
            return Claim(solved)
        return Claim(solved, round(-pulp.value(self.problem.objective)) if optimal and gapless else None, infeasible)

    def _outcome(self, status: Any) -> tuple[bool, bool, bool]:
        """Whether there is a solution, whether it is called optimal, and whether the program is called infeasible."""
        if isinstance(status, int):  # PuLP 3
            solution = self.problem.sol_status
            return solution > 0, solution == pulp.LpSolutionOptimal, status == pulp.LpStatusInfeasible
        return status.has_solution, status.status.name == "Optimal", status.status.name == "Infeasible"
