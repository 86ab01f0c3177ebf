"""A question on CP-SAT, in which each bin must take one of the tallies that can still add up to all the jobs."""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.bounds.tallies import Tallies
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Decision
from mms.solvers.core.solver import Effort
from mms.solvers.engines.program import Model
from mms.solvers.exact.assignment import Assignment, assignment_program, job_types
from mms.solvers.exact.attempt import require_answer


def decide(problem: Problem, tallies: Tallies, question: Question, effort: Effort) -> Decision:
    usable = None if effort.clock.expired else tallies.usable(question, effort.steps)
    if usable is None:
        return None
    if not all(map(len, usable)):
        return False
    from mms.solvers.engines.cpsat import SatModel  # slow to import

    model, types = SatModel(), job_types(problem, question.gain)
    program = assignment_program(model, problem, problem.allowed, question.gain, effort.clock, types)
    if program is None:
        return None
    require_tallies(model, program, tallies, usable)
    require_answer(model, problem, question, program.values, program.gain, [None] * len(program.values))
    claim = model.solve(effort)
    if claim.solved:
        return program.owners(model.values(program.variables))
    return False if claim.refuted else None


def require_tallies(model: Model, program: Assignment, tallies: Tallies, usable: list[Ints]) -> None:
    """Each bin has one of its usable tallies. The program may count jobs as one only if they are of one class."""
    types = program.types.of[tallies.jobs]
    by_class = [np.unique(types[tallies.classes.of == kind]) for kind in range(len(tallies.shape))]
    for bin, numbers in enumerate(usable):
        chosen = [model.integer("tally", 0, 1) for _ in numbers]
        model.require("one_tally", model.weighted_sum(chosen, [1] * len(chosen)), 1, 1)
        for members, counts in zip(by_class, tallies.counts(numbers).T.tolist(), strict=True):
            taken = program.grid[bin, members[program.options[bin, members]]].tolist()
            model.require("tallied", model.weighted_sum([*chosen, *taken], [*counts, *[-1] * len(taken)]), 0, 0)
