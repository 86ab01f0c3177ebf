"""From a table in money to a verified result with its payments."""

import threading
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mms.model.errors import InputError
from mms.model.instance import Instance, Ints
from mms.model.money.terms import cash, sold_jobs, unsold
from mms.model.result import MONEY, Result
from mms.model.verify import verify
from mms.settling.assignment import best_within_counts
from mms.settling.envy_graph import bundle_worths
from mms.settling.payments import payments_for
from mms.settling.ties import TieSearch
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock, off_the_clock
from mms.solvers.core.goals import MostValue
from mms.solvers.core.problem import Problem, build_problem
from mms.solvers.runs.allocate import carried_owners
from mms.solvers.runs.cascade import Cascade
from mms.solvers.runs.needs import with_needs
from mms.solvers.runs.targets import target_search
from mms.solvers.runs.warmup import warm_up

TIME_BEFORE_TIES = 0.9


def settled(instance: Instance, solver: Auto, clock: Clock, previous: Result | None = None) -> Result:
    """The search for the largest total goes on from `previous`."""
    if done := [sale.thing for sale in instance.sales if instance.jobs[instance.job_index(sale.thing)].done_by]:
        raise InputError(f"'{done[0]}' is past work, and cannot be sold.")
    owners = np.full(len(instance.jobs), len(instance.agents))
    if (table := unsold(instance)) is None:
        result = Result(instance, MONEY, solver.name, "optimal", Fraction(0), Fraction(0), owners)
    else:
        result = _allocated(table, float(cash(instance)), solver, clock, previous)
        instance = instance.with_needs(result.instance.needs)
        if result.owners is None:
            return verify(replace(result, instance=instance, seconds=clock.elapsed))
        owners[~sold_jobs(instance)] = result.owners
    payments = payments_for(instance, owners)
    return verify(replace(result, instance=instance, owners=owners, payments=payments, seconds=clock.elapsed))


def settled_again(
    instance: Instance, time_limit: float, previous: Result | None, stop: threading.Event | None = None
) -> Result:
    with Clock(time_limit, stop) as clock:
        return settled(instance, Auto(0), clock, previous)


def _allocated(table: Instance, shared: float, solver: Auto, clock: Clock, previous: Result | None) -> Result:
    starts = [owners for owners in ([carried_owners(previous, table)] if previous else []) if owners.min() >= 0]
    if table.reserves or isinstance(table.budget, str):
        _get_ready()
        table, within_needs = with_needs(table, solver, clock)
        starts += [] if within_needs is None else [within_needs]
    problem = build_problem(table).with_pins(table)
    ties, bound = TieSearch(table, problem, shared, clock, solver.seed), None
    if (owners := _plainly_best(table, problem, ties)) is None:
        cascade = _largest_total(problem, starts, solver, clock)
        if cascade.owners is None:
            return Result(table, MONEY, solver.name, "infeasible" if cascade.first.closed else "unknown")
        owners, bound = _passed_round(table, cascade.owners, ties), cascade.efficiency[1]
    result = Result(table, MONEY, solver.name, "optimal", owners=ties.least_paid_in(owners))
    bound = result.total if bound is None else bound
    return replace(result, status="optimal" if result.total == bound else "feasible", value=result.total, bound=bound)


def _plainly_best(table: Instance, problem: Problem, ties: TieSearch) -> Ints | None:
    """What is best under fewer rules, and keeps them all, is best."""
    if ties.admits(owners := ties.to_highest_bidders()):
        return owners
    counted = None if problem.rejects else best_within_counts(table, problem, near=owners)
    return counted if counted is not None and ties.admits(counted) else None


def _passed_round(table: Instance, owners: Ints, ties: TieSearch) -> Ints:
    """A search that was cut short may leave whole bundles with the wrong people, and then no payments end envy."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    worths = bundle_worths(table.values, owners)
    takers = linear_sum_assignment(worths.T, maximize=True)[1]
    passed = np.append(takers, len(takers))[owners]
    gains = worths[takers, np.arange(len(takers))].sum() > worths.trace()
    return passed if gains and ties.admits(passed) else owners


def _largest_total(problem: Problem, starts: list[Ints], solver: Auto, clock: Clock) -> Cascade:
    _get_ready()
    cascade = Cascade(target_search(problem, []), [MostValue(problem)])
    for owners in starts:
        cascade.offer(owners)
    with clock.part(TIME_BEFORE_TIES) as part:
        cascade.run(solver, part)
    return cascade


def _get_ready() -> None:
    """Only rules on bundles need the compiled solvers."""
    with off_the_clock():
        warm_up()
