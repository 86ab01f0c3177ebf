"""An n-fold program as an LP file."""

import json
import math
from collections.abc import Iterator
from operator import itemgetter

from mms.model.errors import InputError
from mms.model.result import Result
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import objective_goal
from mms.solvers.core.problem import Problem, build_problem
from mms.solvers.core.search import Search
from mms.solvers.engines.pulp_model import PulpModel
from mms.solvers.exact.attempt import Attempt
from mms.solvers.paper.layers import group_layers
from mms.solvers.paper.programs import NFold
from mms.solvers.runs.registry import choose_solver
from mms.solvers.runs.warmup import warm_up

LONGEST_NAME = 60


def lp_file(result: Result, solver: str) -> str:
    """The program that asks for an allocation at least as fair as the result's, given its shares, and then for more."""
    instance = result.instance
    problem = build_problem(instance).with_pins(instance)
    program = choose_solver(solver, problem)
    if not isinstance(program, NFold) or result.owners is None or not result.has_shares:
        raise InputError("An LP file needs an allocation with shares, and the solver 'layered' or 'deadline'.")
    warm_up()
    goal = objective_goal(problem, instance, result.objective, [share.range for share in result.shares])
    search = Search(goal)
    reached = goal.score(result.owners, problem.bin_values(result.owners))
    # A level just short of the result's, so that the result itself is a solution. Welfare needs room for its objective.
    search.lower = reached - 2 if goal.costs else goal.below(reached)
    model = PulpModel(solver)
    program.build(model, Attempt(search), Clock(math.inf))
    return "".join(f"\\ {line}\n" for line in _legend(result, problem, solver)) + model.lp_text()


def _legend(result: Result, problem: Problem, solver: str) -> Iterator[str]:
    """Names appear only in comments, as JSON strings, so none can be read as part of the model."""
    instance = result.instance
    if solver == "deadline":
        yield "x_a_k: how many jobs of type k agent a does. An agent past the last stands for rejection."
        noun, members = (
            "job",
            sorted(zip(problem.job_types.of.tolist(), instance.job_names, strict=True), key=itemgetter(0)),
        )
    else:
        yield "x_k_s: how many groups of type k use that type's schedule s."
        layers = group_layers(problem, None, Clock(math.inf))
        assert layers is not None
        noun, members = (
            "group",
            [
                (block, instance.groups[group])
                for block, layer in enumerate(layers.each)
                for jobs, _ in layer.listings
                for group in problem.group[jobs[:, 0]]
            ],
        )
    yield f"Objective: {result.objective}, as a minimum."
    for number, (name, unit) in enumerate(zip(instance.agents, problem.units, strict=False), 1):
        yield f"agent {number}: {json.dumps(name[:LONGEST_NAME])}, values in steps of {unit}"
    for block, name in members:
        yield f"type {block + 1}: {noun} {json.dumps(name[:LONGEST_NAME])}"
