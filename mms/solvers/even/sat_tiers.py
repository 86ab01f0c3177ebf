"""Tiers on CP-SAT, with a Boolean for each agent and tier. It serves where there are too many cases to list."""

from dataclasses import replace

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.bounds.tallies import Tallies, tallies_of
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.tallies import TALLIES
from mms.solvers.engines.cpsat import SatModel
from mms.solvers.engines.trust import Claim
from mms.solvers.even.tiers import TierQuestion
from mms.solvers.exact.assignment import Assignment, assignment_program, merged_types
from mms.solvers.exact.attempt import require_answer
from mms.solvers.exact.tally_search import require_tallies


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
    if (tallies := tallies_of(problem)) and (usable := _usable_in_any_case(tallies, tiered)):
        require_tallies(model, program, tallies, usable)


def _usable_in_any_case(tallies: Tallies, tiered: TierQuestion) -> list[Ints] | None:
    """By bin. They add nothing to the rules, but spare CP-SAT the counting, at which it is slow."""
    traits = [
        (peer, target, *(tier.values.get(bin) for tier in tiered.tiers))
        for bin, (peer, target) in enumerate(zip(tallies.peer, tiered.above.targets, strict=False))
    ]
    alike = list(map(traits.index, traits))
    if (cases := tiered.cases(alike, TALLIES.most_cases)) is None:
        return None
    # A case stands for all that swap alike bins, so those pool their tallies.
    pooled: dict[int, set[int]] = {first: set() for first in alike}
    for case in cases:
        if (usable := tallies.usable(case, TALLIES.steps_for_all_cases // len(cases))) is None:
            return None
        for first, numbers in zip(alike, usable, strict=True):
            pooled[first].update(numbers.tolist())
    return [np.array(sorted(pooled[first]), dtype=np.int64) for first in alike]
