"""The questions that fix how fair the allocation must be: given targets, the least penalty, the largest total."""

from collections.abc import Sequence
from fractions import Fraction

from mms.model.instance import Instance, Ints
from mms.model.numbers import Level
from mms.model.objectives import ShareRange
from mms.model.result import Result, Share
from mms.model.verify import verify
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import LargestShortfall, LeastPenalty, MostValue, objective_goal
from mms.solvers.core.problem import Problem, build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Solver
from mms.solvers.core.tuning.runs import TIME
from mms.solvers.runs.cascade import Cascade

Targets = Sequence[Fraction | None]


def fair_targets(instance: Instance, ranges: list[ShareRange], objective: str, level: Level) -> Targets:
    """What each agent needs for this α (multiplicative) or this largest shortfall (additive)."""
    problem = build_problem(instance)
    question = objective_goal(problem, instance, objective, ranges).at_least(
        level if objective == "multiplicative" else -level
    )
    return [target * unit for target, unit in zip(question.targets[:-1], problem.units, strict=False)]


def target_search(problem: Problem, targets: Targets) -> Search:
    targets = targets or [None] * problem.agents
    search = Search(LargestShortfall.of_targets(problem, targets), enough=0)
    search.infeasible = problem.plainly_infeasible()
    return search


def _unanswered(cascade: Cascade) -> str:
    return "infeasible" if cascade.first.closed else "unknown"


def reach_targets(
    instance: Instance, targets: Targets, solver: Solver, clock: Clock, start: Ints | None = None
) -> Result:
    cascade = Cascade(target_search(build_problem(instance).with_pins(instance), targets))
    cascade.offer(start)
    cascade.run(solver, clock)
    status, value = (_unanswered(cascade), None) if cascade.owners is None else ("optimal", Fraction(0))
    return verify(
        Result(
            instance,
            "targets",
            solver.name,
            status,
            value,
            value,
            cascade.owners,
            targets=tuple(targets),
            seconds=clock.elapsed,
            trace=solver.trace(),
        )
    )


def cheapest_rejections(
    instance: Instance, shares: tuple[Share, ...], targets: Targets, easiest: Targets, solver: Solver, clock: Clock
) -> Result:
    """`targets` are enough wherever the shares lie; the bound comes from the `easiest` that they could be."""
    problem = build_problem(instance, lift_budget=True).with_pins(instance)
    cascade = proof = Cascade(target_search(problem, targets), [LeastPenalty(problem), MostValue(problem)])
    if list(easiest) != list(targets):
        proof = Cascade(target_search(problem, easiest), [LeastPenalty(problem)])
        with clock.part(TIME.penalty_bound) as part:
            proof.run(solver, part)
    cascade.run(solver, clock)
    identity = instance, "least_penalty", solver.name
    if cascade.owners is None:
        status = "unknown" if proof.satisfied else _unanswered(proof)
        return verify(Result(*identity, status, shares=shares, seconds=clock.elapsed, trace=solver.trace()))
    unit = problem.units[-1]
    value = -problem.bin_values(cascade.owners)[-1] * unit
    bound = -int(proof.ties[0].upper) * unit if proof.ties else Fraction(0)
    status = "optimal" if value == bound else "feasible"
    return verify(
        Result(
            *identity,
            status,
            value,
            bound,
            cascade.owners,
            shares,
            *cascade.efficiency,
            tuple(targets),
            clock.elapsed,
            trace=solver.trace(),
        )
    )


def largest_total(start: Result, targets: Targets, solver: Solver, clock: Clock) -> Result:
    """The most total value that meets the targets. The result that it starts from must meet them."""
    instance = start.instance
    problem = build_problem(instance).with_pins(instance)
    goal = MostValue(problem)
    cascade = Cascade(target_search(problem, targets), [goal])
    cascade.offer(start.owners)
    cascade.run(solver, clock)
    search = cascade.ties[0]
    assert search.lower is not None
    value, bound = int(search.lower) * goal.unit, int(search.upper) * goal.unit
    status = "optimal" if search.closed else "feasible"
    identity = instance, "total", solver.name
    return verify(
        Result(
            *identity,
            status,
            value,
            bound,
            cascade.owners,
            start.shares,
            *cascade.efficiency,
            tuple(targets),
            clock.elapsed,
            trace=solver.trace(),
        )
    )
