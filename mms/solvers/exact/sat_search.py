"""A search's next question on CP-SAT. `auto` uses it for what the other methods leave open."""

from collections.abc import Sequence

from mms.model.instance import Flags
from mms.solvers.core.prices import Cut
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.engines.cpsat import SatModel
from mms.solvers.exact.assignment import Assignment, assignment_program, merged_types
from mms.solvers.exact.attempt import Attempt


def solve_attempt(attempt: Attempt, options: Flags, cuts: Sequence[Cut], effort: Effort) -> bool:
    """Say whether the search learnt anything."""
    problem, model = attempt.search.problem, SatModel()
    types = merged_types(problem, options, attempt.gain)
    program = assignment_program(model, problem, options, attempt.gain, effort.clock, types)
    if program is None:
        return False
    for cut in cuts if types is None else ():
        _add_cut(model, program, options, cut)
    attempt.state(model, program.values, program.gain)
    claim = model.solve(effort)
    owners = program.owners(model.values(program.variables)) if claim.solved else None
    return attempt.conclude(owners, claim)


def _add_cut(model: SatModel, program: Assignment, options: Flags, cut: Cut) -> None:
    """In small numbers. Rounding down keeps a cut valid."""
    open_, unit = options[cut.agent, cut.jobs], cut.limit // SAT.cut_units + 1
    costs, limit = cut.costs[open_] // unit, cut.limit // unit
    if costs.sum() > limit:
        variables = program.grid[cut.agent, cut.jobs[open_]].tolist()
        model.require("cut", model.weighted_sum(variables, costs.clip(max=limit + 1).tolist()), high=limit)
