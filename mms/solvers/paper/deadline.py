"""The `deadline` solver: the n-fold program for (m, #d, p_max, v_max), with one block for each job type.

Locally a type's jobs are shared out among the bins. Globally each agent keeps each row and reaches its target.
"""

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.engines.pulp_model import PulpModel
from mms.solvers.exact.assignment import assignment_program, job_types
from mms.solvers.exact.attempt import Attempt
from mms.solvers.paper.layer_program import Program
from mms.solvers.paper.layers import ANY_ROOM, Layers, Room, job_layers
from mms.solvers.paper.programs import NFold
from mms.solvers.paper.sizes import Shape, deadline_shape


class Deadline(NFold):
    name = "deadline"

    def shape(self, problem: Problem) -> Shape:
        return deadline_shape(problem)

    def layers(self, problem: Problem, gain: Ints | None, clock: Clock, room: Room = ANY_ROOM) -> Layers | None:
        return job_layers(problem, gain, room)

    def build(self, model: PulpModel, attempt: Attempt, clock: Clock) -> Program | None:
        """Not from the layers, which cannot state conditions."""
        problem, gain = attempt.search.problem, attempt.gain
        program = assignment_program(model, problem, problem.allowed, gain, clock, job_types(problem, gain))
        if program is None:
            return None
        attempt.state(model, program.values, program.gain)
        return Program(program.variables, program.owners)
