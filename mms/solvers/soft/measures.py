"""The order in which assignments that tie are compared, and one step of it on CP-SAT."""

from typing import Any, NamedTuple

from mms.model.instance import Ints
from mms.solvers.core.conditions.form import OPEN_PLACES, OWN_RULES, RHYTHM, WIDER_SPACING
from mms.solvers.core.problem import Problem, Types
from mms.solvers.core.solver import Effort
from mms.solvers.exact.assignment import assignment_program
from mms.solvers.soft.ties import Tie


class Measure(NamedTuple):
    """Less is better. Without a rank it is minus the tie's last goal."""

    name: str
    rank: int | None = None
    is_most: bool = False  # for one bin, and not the sum


MEASURES = (
    Measure("most breaches for one person", OWN_RULES, is_most=True),
    Measure("breaches", OWN_RULES),
    Measure("total"),
    Measure("bunching of open places", OPEN_PLACES),
    Measure("most breaches of the rhythm for one person", RHYTHM, is_most=True),
    Measure("breaches of the rhythm", RHYTHM),
    Measure("uneven gaps", WIDER_SPACING),
)
ASKED_FOR, PROVABLE = 3, 6  # how many of them the user's own rules decide, and how many CP-SAT can prove
Scores = tuple[int, ...]


def scores_of(problem: Problem, tie: Tie, owners: Ints) -> Scores:
    breaches = problem.conditions.breaches(owners)
    return tuple(
        -tie.last_score(owners) if rank is None else int(breaches[rank].max() if is_most else breaches[rank].sum())
        for _, rank, is_most in MEASURES
    )


def lower_on_sat(
    problem: Problem, tie: Tie, scores: Scores, place: int, effort: Effort
) -> tuple[Ints | None, int | None]:
    """Lower one score while those before it stay. Returns what it finds, and the least that it proves possible."""
    from mms.solvers.engines.cpsat import SatModel  # slow to import
    from mms.solvers.even.sat_tiers import require_tiers

    model, tiered = SatModel(), tie.tiers()
    gains = [gain for gain in (tiered.above.gain, tie.last.gain if tie.last else None) if gain is not None]
    types = Types.by(problem.job_types.of, *(gain.T for gain in gains))
    program = assignment_program(model, problem, problem.allowed, tiered.above.gain, effort.clock, types)
    if program is None:
        return None, None
    require_tiers(model, problem, tiered, program)

    def stated(measure: Measure, most: int) -> Any:
        if measure.rank is None:
            assert tie.last is not None
            return model.weighted_sum(program.variables, (-tie.last.gain[:, types.example][program.options]).tolist())
        by_bin = [own for (rank, _), own in program.excess.items() if rank == measure.rank]
        if not measure.is_most:
            return model.weighted_sum([over for own in by_bin for over in own], [1] * sum(map(len, by_bin)))
        worst = model.integer("worst", 0, most)
        for own in by_bin:
            model.require("no_worse", model.weighted_sum([*own, worst], [*[1] * len(own), -1]), high=0)
        return worst

    for number, (measure, score) in enumerate(zip(MEASURES, scores, strict=True)):
        is_held = number < place or (measure.rank is None and not tie.last_gives_way)
        if is_held and (measure.rank is not None or tie.last is not None):
            model.require("held", stated(measure, score), high=score)
    lowered = stated(MEASURES[place], scores[place])
    model.require("lower", lowered, high=scores[place] - 1)
    model.maximise(-lowered)
    claim = model.solve(effort)
    owners = program.owners(model.values(program.variables)) if claim.solved else None
    return owners, scores[place] if claim.refuted else None if claim.bound is None else -claim.bound
