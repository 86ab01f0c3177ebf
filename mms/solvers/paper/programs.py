"""What the two n-fold programs share: they run on a MIP solver, or on our own n-fold algorithm.

A MIP solver is exact on these programs and reaches further, but only the n-fold algorithm has a proved running time.
"""

import math
from abc import abstractmethod

from mms.model.instance import Ints
from mms.model.numbers import counted
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Solver
from mms.solvers.engines.pulp_model import DEFAULT_BACKEND, PulpModel
from mms.solvers.exact.attempt import Attempt
from mms.solvers.paper import sizes
from mms.solvers.paper.layer_program import Program
from mms.solvers.paper.layers import ANY_ROOM, Layers, Room
from mms.solvers.paper.nfold import levels, questions


class NFold(Solver):
    backend = DEFAULT_BACKEND

    @abstractmethod
    def shape(self, problem: Problem) -> sizes.Shape: ...

    @abstractmethod
    def layers(self, problem: Problem, gain: Ints | None, clock: Clock, room: Room = ANY_ROOM) -> Layers | None:
        """The program as blocks. None if it lacks room, or time ran out."""

    @abstractmethod
    def build(self, model: PulpModel, attempt: Attempt, clock: Clock) -> Program | None:
        """Write the program into the model. None if time ran out."""

    def nfold_refusal(self, problem: Problem) -> str | None:
        """Why the allocation or some share is past the n-fold algorithm's reach; None if neither is."""
        if reason := sizes.conditions_refusal(problem, "it joins the blocks only by sums"):
            return reason
        shape = self.shape(problem)
        if sizes.narrows_well(problem, shape):
            return None
        room = Room(sizes.MOST_BLOCKS, sizes.MOST_BLOCK_ENTRIES // shape.global_rows)
        for agent in (None, *range(problem.agents)):
            asked = problem if agent is None else problem.copied_from(agent)
            if (layers := self.layers(asked, None, Clock(math.inf), room)) is None:
                return (
                    f"with {counted(shape.global_rows, 'global row')} it can take {room.layers:,} job or group types "
                    f"and {room.schedules:,} columns in all, and even after merging there are more"
                )
            if reason := questions.refusal(layers, asked):
                return reason
        return None

    def advance(self, search: Search, clock: Clock) -> None:
        if self.backend != sizes.NFOLD:
            self._advance_by_mip(search, clock)
        elif not search.closed and (layers := self.layers(search.problem, search.goal.gain, clock)):
            levels.settle(search, layers, clock)

    def _advance_by_mip(self, search: Search, clock: Clock) -> None:
        """Build and solve for as long as that teaches something."""
        while not search.closed and not clock.expired:
            model, attempt = PulpModel(self.name), Attempt(search)
            program = self.build(model, attempt, clock)
            if program is None:
                return
            claim = model.solve(self.backend, clock)
            if not attempt.conclude(program.owners(model.values(program.variables)) if claim.solved else None, claim):
                return
