"""The paper's programs as a step of `auto`, for tables with many jobs, or many groups, of few types."""

import numpy as np

from mms.solvers.core.problem import Problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.exact import TYPE_COUNTING
from mms.solvers.exact.attempt import Attempt
from mms.solvers.paper import sizes
from mms.solvers.paper.layer_program import layer_program
from mms.solvers.paper.layers import Layers, group_layers, job_layers
from mms.solvers.paper.nfold import levels, questions


def suits(search: Search) -> bool:
    problem = search.problem
    worth_a_look = problem.jobs >= TYPE_COUNTING.least_jobs and (
        problem.agents <= TYPE_COUNTING.nfold_agents or _sat_is_due(search)
    )
    return worth_a_look and (_has_few_job_types(problem) or _has_few_group_types(problem))


def _sat_is_due(search: Search) -> bool:
    return search.rounds > 0 or search.problem.jobs >= TYPE_COUNTING.slow_to_anneal


def _is_small(shape: sizes.Shape, things: int) -> bool:
    fits = (
        shape.columns <= TYPE_COUNTING.most_columns and shape.columns * shape.global_rows <= TYPE_COUNTING.most_entries
    )
    return fits and things >= TYPE_COUNTING.least_copies * shape.blocks


def _has_few_job_types(problem: Problem) -> bool:
    return _is_small(sizes.deadline_shape(problem), problem.jobs)


def _has_few_group_types(problem: Problem) -> bool:
    lengths = np.bincount(problem.group)
    listable = (
        lengths.max() < TYPE_COUNTING.least_jobs and problem.agents ** int(lengths.max()) <= TYPE_COUNTING.most_columns
    )
    return bool(listable) and _is_small(sizes.layered_shape(problem), len(lengths))


def solve_by_counts(search: Search, effort: Effort) -> None:
    """By the n-fold algorithm if its estimate is within the effort, and else by CP-SAT."""
    problem, gain, clock = search.problem, search.goal.gain, effort.clock
    layers = job_layers(problem, gain) if _has_few_job_types(problem) else group_layers(problem, gain, clock)
    if layers is None:
        return
    if problem.agents <= TYPE_COUNTING.nfold_agents and not search.goal.base.shortfalls:
        candidates, _ = questions.estimate(layers, problem, gain)
        if (
            sum(candidates) + TYPE_COUNTING.candidates_a_draw * len(candidates)
            <= TYPE_COUNTING.candidates_a_step * effort.steps
        ):
            levels.settle(search, layers, clock)
    if _sat_is_due(search):
        _solve_on_sat(search, layers, effort)


def _solve_on_sat(search: Search, layers: Layers, effort: Effort) -> None:
    for _ in range(TYPE_COUNTING.most_solves):
        if search.closed or effort.clock.expired:
            return
        from mms.solvers.engines.cpsat import SatModel  # slow to import, and most runs never need it

        model, attempt = SatModel(), Attempt(search)
        program = layer_program(model, layers, attempt, effort.clock)
        if program is None:
            return
        claim = model.solve(effort)
        if not attempt.conclude(program.owners(model.values(program.variables)) if claim.solved else None, claim):
            return
