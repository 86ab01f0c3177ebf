"""The solvers by name. Each is imported only when asked for, which keeps start-up short."""

import importlib
from collections.abc import Callable

from mms.model.errors import InputError, UnsupportedError
from mms.model.numbers import listed
from mms.solvers import sizes
from mms.solvers.problem import Problem
from mms.solvers.solver import Solver

_SOLVERS: dict[str, tuple[str, Callable[[Problem], str | None]]] = {
    "auto": ("Auto", lambda problem: None),
    "dp": ("SubsetDP", sizes.dp_refusal),
    "matching": ("Matching", sizes.matching_refusal),
    "layered": ("Layered", sizes.layered_refusal),
    "deadline": ("Deadline", sizes.deadline_refusal),
}
SOLVERS = tuple(_SOLVERS)
PROGRAMS = ("layered", "deadline")


def refusals(problem: Problem) -> dict[str, str | None]:
    """By solver, why the problem would overwhelm it; None if it fits."""
    return {name: refusal(problem) for name, (_, refusal) in _SOLVERS.items()}


def check_name(name: str) -> None:
    if name not in _SOLVERS:
        raise InputError(f"Unknown solver '{name}'. The solvers are {listed(list(SOLVERS))}.")


def choose_solver(name: str, problem: Problem, seed: int = 0, backend: str | None = None) -> Solver:
    check_name(name)
    class_name, refusal = _SOLVERS[name]
    if reason := refusal(problem):
        fitting = [f"'{other}'" for other, reason in refusals(problem).items() if reason is None]
        raise UnsupportedError(f"The '{name}' solver cannot take this instance: {reason}. {listed(fitting)} can.")
    solver = getattr(importlib.import_module(f"mms.solvers.{name}"), class_name)(seed)
    if backend is not None and name in PROGRAMS:
        from mms.solvers.pulp_model import backends

        if backend not in backends():
            raise InputError(f"The back end '{backend}' is not installed. Choose from {listed(list(backends()))}.")
        solver.backend = backend
    return solver
