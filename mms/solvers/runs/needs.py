"""What comes before fairness for a short-staffed team: the least penalty, and then the reserves' fewest jobs."""

import numpy as np

from mms.model.instance import NOBODY, Instance, Ints, Needs
from mms.model.rules.owners import LEAST
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import FewestReserveJobs, LeastPenalty, MostGain
from mms.solvers.core.problem import build_problem
from mms.solvers.core.solver import Solver
from mms.solvers.core.tuning.lines import NEEDS
from mms.solvers.runs.cascade import Cascade
from mms.solvers.runs.targets import target_search


def with_needs(
    instance: Instance, solver: Solver, clock: Clock, start: Ints | None = None
) -> tuple[Instance, Ints | None]:
    """The instance with its `needs`, and an allocation within them. Without any allocation, it is left as it is."""
    seeks_penalty = instance.budget == LEAST
    if instance.needs is not None or not (seeks_penalty or instance.reserves):
        return instance, None
    problem = build_problem(instance).with_pins(instance)
    is_reserve = ~np.isin(np.arange(problem.agents), instance.regulars)
    goals: list[MostGain] = [LeastPenalty(problem)] if seeks_penalty else []
    goals += [FewestReserveJobs(problem, is_reserve, instance.columns.done_by == NOBODY)] if instance.reserves else []
    cascade = Cascade(target_search(problem, []), goals)
    cascade.offer(start)
    with clock.part(NEEDS.time) as part:
        cascade.run(solver, part)
    while cascade.owners is None and not (cascade.first.closed or clock.expired):
        with clock.part(1 if solver.works_in_rounds else NEEDS.time) as part:
            cascade.advance(solver, part)
        if not (solver.works_in_rounds or clock.cut_short):
            break
    clock.cut_short = False
    if (owners := cascade.owners) is None:
        return instance, None
    needs = Needs()
    if seeks_penalty:
        penalty = -problem.bin_values(owners)[-1] * problem.units[-1]
        needs = needs._replace(penalty=penalty, penalty_proved=cascade.ties[0].closed)
    if instance.reserves:
        jobs = -int(goals[-1].score(owners, []))
        needs = needs._replace(reserve_jobs=jobs, reserve_jobs_proved=cascade.closed or jobs == 0)
    return instance.with_needs(needs), owners
