"""Tiers on CP-SAT, with a Boolean for each agent and tier. It serves where there are too many cases to list."""

from dataclasses import replace

from mms.model.instance import Flags, Ints
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.solver import Effort
from mms.solvers.engines.cpsat import SatModel
from mms.solvers.engines.trust import Claim
from mms.solvers.even.tiers import TierQuestion
from mms.solvers.exact.assignment import Assignment, assignment_program, merged_types
from mms.solvers.exact.attempt import require_answer


def solve_tiers(
    problem: Problem, tiered: TierQuestion, effort: Effort, options: Flags, held: Question | None = None
) -> tuple[Ints | None, Claim, bool]:
    """An answer if one is found, what may be believed, and whether the numbers are small enough for any proof.

    The gain of `held` must reach its need too, but is not raised.
    """
    model, question = SatModel(), tiered.above
    if held is not None and question.gain is held.gain:
        question = replace(question, gain=None)
    types = merged_types(problem, options, question.gain) if held is None else None
    program = assignment_program(model, problem, options, question.gain, effort.clock, types)
    if program is None:
        return None, Claim(), True
    if held is not None and held.gain is not None:
        model.require("held", model.weighted_sum(program.variables, held.gain[options].tolist()), low=held.need)
    require_tiers(model, problem, tiered._replace(above=question), program)
    if question.gain is not None:
        model.maximise(program.gain)
    claim = model.solve(effort)
    owners = program.owners(model.values(program.variables)) if claim.solved else None
    return owners, claim, model.magnitudes.small


def require_tiers(model: SatModel, problem: Problem, tiered: TierQuestion, program: Assignment) -> None:
    question = tiered.above
    members = [{agent: model.integer("in_tier", 0, 1) for agent in tier.values} for tier in tiered.tiers]
    for tier, taken in zip(tiered.tiers, members, strict=True):
        model.require("tier_size", model.weighted_sum(list(taken.values()), [1] * len(taken)), high=tier.size)
    relieved = []
    for bin, value in enumerate(program.values):
        mine = [
            (taken[bin], tier.values[bin]) for tier, taken in zip(tiered.tiers, members, strict=True) if bin in taken
        ]
        variables, reliefs = [member for member, _ in mine], [question.targets[bin] - exact for _, exact in mine]
        model.require("one_tier", model.weighted_sum(variables, [1] * len(mine)), high=1)
        relieved.append(value + model.weighted_sum(variables, reliefs) if mine else None)
    require_answer(model, problem, question, program.values, program.gain, relieved)
