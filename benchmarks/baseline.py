"""What a user would write instead: the paper's assignment program at gap 0, on HiGHS through PuLP or on CP-SAT.

It gets the rules as rows, and none of the solvers' other reductions. Times include building the model.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from mms.model.instance import Instance, Ints
from mms.model.rules import violations
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.rules import build_conditions
from mms.solvers.core.problem import Problem, build_problem
from mms.solvers.engines.cpsat import SatModel
from mms.solvers.engines.program import Model
from mms.solvers.engines.pulp_model import PulpModel
from mms.solvers.exact.assignment import Assignment, assignment_program

BACKENDS = ("HiGHS", "CP-SAT")
ALPHA_STEPS = 100_000

Objective = Callable[[Model, list[Any]], Any]


class Run(NamedTuple):
    seconds: float
    proved: bool
    owners: Ints | None


def share(instance: Instance, backend: str, limit: float) -> Run:
    """The first agent's share."""
    values = np.tile(instance.values[0], (len(instance.agents), 1))
    reach = int(np.abs(values[0]).sum())

    def least_bundle(model: Model, sums: list[Any]) -> Any:
        least = model.integer("least", -reach, reach)
        for agent, total in enumerate(sums):
            model.require(f"least_{agent}", total - least, low=0)
        return least

    return _run(instance, values, least_bundle, backend, limit)


def alpha(instance: Instance, shares: Sequence[Fraction], backend: str, limit: float) -> Run:
    """The least ratio, for shares that are all positive or all negative."""
    sign = 1 if shares[0] > 0 else -1

    def least_ratio(model: Model, sums: list[Any]) -> Any:
        if isinstance(model, PulpModel):
            steps, factor = 1, model.problem.add_variable("factor", 0, 1000)
        else:
            steps, factor = ALPHA_STEPS, model.integer("factor", 0, 1000 * ALPHA_STEPS)
        for agent, total in enumerate(sums):
            model.require(f"ratio_{agent}", steps * total - int(shares[agent] * instance.scale) * factor, low=0)
        return sign * 1000 * factor

    return _run(instance, instance.values, least_ratio, backend, limit)


def total(instance: Instance, targets: Sequence[Fraction], backend: str, limit: float) -> Run:
    def total_value(model: Model, sums: list[Any]) -> Any:
        for agent, value in enumerate(sums):
            model.require(f"target_{agent}", value, low=math.ceil(targets[agent] * instance.scale))
        return sum(sums[1:], sums[0])

    return _run(instance, instance.values, total_value, backend, limit)


def any_schedule(instance: Instance, backend: str, limit: float) -> Run:
    return _run(instance, instance.values, None, backend, limit)


def equal_amounts(instance: Instance, backend: str, limit: float) -> Run:
    """The egalitarian objective, counted so finely that whole numbers lose nothing."""
    parts = list(instance.entitlements.values())
    common = math.lcm(*(part.numerator for part in parts))
    factors = [int(common / part) for part in parts]
    reach = int(np.abs(instance.values).sum(axis=1).max()) * max(factors)

    def least_amount(model: Model, sums: list[Any]) -> Any:
        least = model.integer("least", -reach, reach)
        for agent, (total, factor) in enumerate(zip(sums, factors, strict=True)):
            model.require(f"least_{agent}", factor * total - least, low=0)
        return least

    return _run(instance, instance.values, least_amount, backend, limit)


def least_penalty(instance: Instance, limit: float) -> Run:
    """On CP-SAT, and with no regard for fairness."""
    began, model, problem = time.perf_counter(), _PlainSatModel(), build_problem(instance)
    program = _roster_program(model, problem)
    model.maximise(program.values[-1])
    return _solved(instance, model, program, limit, began)


def fewest_breaches(instance: Instance, limit: float, seed: int) -> Run:
    """On CP-SAT, with everyone's count of jobs within one. Each job must be worth -1 to all."""
    began, model = time.perf_counter(), _PlainSatModel()
    problem = replace(build_problem(instance), conditions=build_conditions(instance, soft=True))
    program, even = _roster_program(model, problem), problem.jobs / problem.agents
    for value in program.values[:-1]:
        model.require("even", value, -math.ceil(even), -math.floor(even))
    excess = [over for own in program.excess.values() for over in own]
    model.maximise(model.weighted_sum(excess, [-1] * len(excess)))
    return _solved(instance, model, program, limit, began, seed)


def _roster_program(model: Model, problem: Problem) -> Assignment:
    """With a shift's places as one, as anyone would write a roster."""
    program = assignment_program(model, problem, problem.allowed, None, Clock(math.inf), problem.job_types)
    assert program is not None
    return program


class _PlainSatModel(SatModel):
    """A user's model would not spend time on measuring its numbers."""

    def _measure(self, expression: Any) -> None:
        pass


def _run(instance: Instance, values: Ints, objective: Objective | None, backend: str, limit: float) -> Run:
    began = time.perf_counter()
    model = PulpModel("baseline") if backend == "HiGHS" else _PlainSatModel()
    problem = build_problem(instance)
    problem = replace(problem, table=np.vstack([values, problem.table[-1]]))
    program = assignment_program(model, problem, problem.allowed, None, Clock(math.inf))
    assert program is not None
    if objective is not None:
        model.maximise(objective(model, program.values[:-1]))
    return _solved(instance, model, program, limit, began)


def _solved(
    instance: Instance, model: PulpModel | SatModel, program: Assignment, limit: float, began: float, seed: int = 1
) -> Run:
    read: Callable[[Any], float]
    if isinstance(model, PulpModel):
        with Clock(limit) as clock:
            solved = model.solve("HiGHS", clock).solved
            proved, read = solved and not clock.expired, lambda variable: variable.value() or 0
    else:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, limit
        solver.parameters.random_seed = seed
        status = solver.solve(model.model)
        proved, solved, read = status == cp_model.OPTIMAL, status in (cp_model.OPTIMAL, cp_model.FEASIBLE), solver.value
    seconds = time.perf_counter() - began
    owners = program.owners([round(read(variable)) for variable in program.variables]) if solved else None
    return Run(seconds, proved, None if owners is None or violations(instance, owners) else owners)
