"""A question on CP-SAT, in which each bin must take one of the tallies that can still add up to all the jobs."""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.bounds.tallies import Tallies
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Decision
from mms.solvers.core.solver import Effort
from mms.solvers.engines.program import Model
from mms.solvers.exact.assignment import Assignment, assignment_program
from mms.solvers.exact.attempt import require_answer


def decide(problem: Problem, tallies: Tallies, question: Question, effort: Effort) -> Decision:
    usable = None if effort.clock.expired else tallies.usable(question, effort.steps)
    if usable is None:
        return None
    if not all(map(len, usable)):
        return False
    from mms.solvers.engines.cpsat import SatModel  # slow to import

    model = SatModel()
    program = assignment_program(model, problem, problem.allowed, question.gain, effort.clock)
    if program is None:
        return None
    for bin, numbers in enumerate(usable):
        _require_one_of(model, program, tallies, bin, numbers)
    require_answer(model, problem, question, program.values, program.gain, [None] * len(program.values))
    claim = model.solve(effort)
    if claim.solved:
        return program.owners(model.values(program.variables))
    return False if claim.refuted else None


def _require_one_of(model: Model, program: Assignment, tallies: Tallies, bin: int, numbers: Ints) -> None:
    chosen = [model.integer("tally", 0, 1) for _ in numbers]
    model.require("one_tally", model.weighted_sum(chosen, [1] * len(chosen)), 1, 1)
    for kind, counts in enumerate(tallies.counts(numbers).T):
        jobs = tallies.jobs[(tallies.classes.of == kind) & program.options[bin, tallies.jobs]]
        signs = np.append(counts, np.full(len(jobs), -1)).tolist()
        model.require("tallied", model.weighted_sum([*chosen, *program.grid[bin, jobs]], signs), 0, 0)
