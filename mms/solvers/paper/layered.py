"""The `layered` solver: the n-fold program for (m, g_max, v_max), with one block for each group type.

Each type's feasible schedules are listed. Locally each of its groups takes one; globally the agents reach their
targets and keep the rows that span groups.
"""

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.core.search import Search
from mms.solvers.engines.pulp_model import PulpModel
from mms.solvers.exact.attempt import Attempt
from mms.solvers.paper.layer_program import Program, layer_program
from mms.solvers.paper.layers import ANY_ROOM, Layers, Room, group_layers
from mms.solvers.paper.programs import NFold
from mms.solvers.paper.sizes import Shape, layered_shape


class Layered(NFold):
    name = "layered"
    _listed: tuple[Search, Layers] | None = None

    def shape(self, problem: Problem) -> Shape:
        return layered_shape(problem)

    def layers(self, problem: Problem, gain: Ints | None, clock: Clock, room: Room = ANY_ROOM) -> Layers | None:
        return group_layers(problem, gain, clock, room)

    def build(self, model: PulpModel, attempt: Attempt, clock: Clock) -> Program | None:
        search = attempt.search
        if self._listed is None or self._listed[0] is not search:
            if (listed := self.layers(search.problem, attempt.gain, clock)) is None:
                return None
            self._listed = search, listed
        return layer_program(model, self._listed[1], attempt, clock)
