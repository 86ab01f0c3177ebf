"""The solving functions of the public interface. They check their arguments and start the clock."""

import math
import threading
from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.keeping import with_kept
from mms.model.numbers import NumberLike, exact, listed
from mms.model.objectives import OBJECTIVES, TIES
from mms.model.result import Result, Share
from mms.model.verify import verify_shares
from mms.settling.settle import settled
from mms.settling.settlement import Settlement
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import build_problem
from mms.solvers.core.solver import Solver
from mms.solvers.core.tuning.runs import TIME
from mms.solvers.runs.allocate import Allocator, Progress, carried_owners
from mms.solvers.runs.needs import with_needs
from mms.solvers.runs.registry import choose_solver
from mms.solvers.runs.shares import ShareSearches
from mms.solvers.runs.targets import Targets, cheapest_rejections, fair_targets, reach_targets
from mms.solvers.runs.warmup import warm_up

DEFAULT_TIME_LIMIT = 10


def seconds(time_limit: NumberLike | None) -> float:
    """A time limit as a number; None means no limit."""
    limit = math.inf if time_limit in (None, math.inf) else float(exact(time_limit or 0, "The time limit"))
    if limit < 0:
        raise InputError("The time limit cannot be negative.")
    return limit


def prepare(
    instance: Instance,
    solver: str,
    time_limit: NumberLike | None,
    stop: threading.Event | None = None,
    seed: int = 0,
    backend: str | None = None,
    lift_budget: bool = False,
) -> tuple[Solver, Clock]:
    """A refusal comes before compilation, and the clock starts after it."""
    limit = seconds(time_limit)
    seed = int(exact(seed, "The seed"))
    if solver == "auto":  # it refuses nothing, so the problem need not be built twice
        chosen: Solver = Auto(seed)
    else:
        chosen = choose_solver(solver, build_problem(instance, lift_budget), seed, backend)
    warm_up()
    return chosen, Clock(limit, stop)


def shares(
    instance: Instance,
    time_limit: NumberLike | None = DEFAULT_TIME_LIMIT,
    solver: str = "auto",
    *,
    seed: int = 0,
    backend: str | None = None,
    stop: threading.Event | None = None,
) -> list[Share]:
    """Each agent's maximin share, in the table's order. A reserve's has no value."""
    chosen, clock = prepare(instance, solver, time_limit, stop, seed, backend)
    with clock:
        instance, start = with_needs(instance, chosen, clock)
        searches = ShareSearches(instance)
        searches.fill(start)
        found = searches.run(chosen, clock)
    verify_shares(found)
    return list(found)


def solve(
    instance: Instance,
    objective: str = "multiplicative",
    solver: str = "auto",
    time_limit: NumberLike | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    efficient: bool = True,
    ties: str = "total",
    *,
    backend: str | None = None,
    previous: Result | None = None,
    fewest_moves: bool = False,
    keep_before: date | str | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The fairest allocation found in the time, with its bound.

    Among equally fair allocations, `ties` picks the largest "total" or the most "even" standings. Breaches of
    soft rules decide after that.
    `previous` lends its shares and its allocation where they still hold. With `fewest_moves`, the last tie-break
    keeps as many of its jobs in place as possible. With `keep_before`, every job that starts before that day stays as
    in `previous`, and the fewest moves come before the tie rule. `progress` is called with the best result so far, and
    setting `stop` ends the run early.
    """
    if objective not in OBJECTIVES:
        raise InputError(f"Unknown objective '{objective}'. The objectives are {listed(list(OBJECTIVES))}.")
    if ties not in TIES:
        raise InputError(f"Unknown tie rule '{ties}'. The rules are {listed(list(TIES))}.")
    if fewest_moves and previous is None:
        raise InputError("fewest_moves needs a previous result to compare with.")
    if keep_before is not None:
        if previous is None:
            raise InputError("keep_before needs a previous result to keep.")
        instance = with_kept(instance, previous, keep_before)
    chosen, clock = prepare(instance, solver, time_limit, stop, seed, backend)
    with clock:
        earlier = None if previous is None else carried_owners(previous, instance)
        instance, start = with_needs(instance, chosen, clock, None if earlier is None or earlier.min() < 0 else earlier)
        allocator = Allocator(ShareSearches(instance), objective, chosen, efficient, ties=ties)
        allocator.start_with(start)
        if previous is not None:
            allocator.shares.reuse(previous.shares)
            allocator.start_from(previous, fewest_moves)
        return allocator.run(clock, progress)


def settle(
    instance: Instance,
    pot: NumberLike | None = None,
    time_limit: NumberLike | None = DEFAULT_TIME_LIMIT,
    *,
    seed: int = 0,
    stop: threading.Event | None = None,
) -> Settlement:
    """For values in money: an allocation with the largest total, and payments that even it out.

    `pot` is cash that comes with the things or, below 0, a bill. It is 0 unless the instance has its own.
    """
    if pot is not None or not instance.money:
        terms = instance.replace(money=True, pot=instance.pot if pot is None else pot)
        instance = instance if (terms.money, terms.pot) == (instance.money, instance.pot) else terms
    with Clock(seconds(time_limit), stop) as clock:
        return Settlement(settled(instance, Auto(int(exact(seed, "The seed"))), clock))


def meet_targets(
    instance: Instance,
    targets: Mapping[str, NumberLike],
    solver: str = "auto",
    time_limit: NumberLike | None = DEFAULT_TIME_LIMIT,
    *,
    seed: int = 0,
    backend: str | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """An allocation that gives each named agent its target ("optimal"), or a proof that none does ("infeasible")."""
    wanted: list[Fraction | None] = [None] * len(instance.agents)
    for name, target in targets.items():
        wanted[instance.agent_index(name)] = exact(target, f"The target of '{name}'")
    chosen, clock = prepare(instance, solver, time_limit, stop, seed, backend)
    with clock:
        instance, start = with_needs(instance, chosen, clock)
        return reach_targets(instance, wanted, chosen, clock, start)


def least_penalty(
    instance: Instance,
    alpha: NumberLike | None = None,
    delta: NumberLike | None = None,
    solver: str = "auto",
    time_limit: NumberLike | None = DEFAULT_TIME_LIMIT,
    *,
    seed: int = 0,
    backend: str | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The least penalty, whatever the budget, that reaches ratio `alpha`, or shortfall `delta`, or any schedule at all.

    The shares are those of the instance as it is. If it has no schedule it has no shares, and no target can be met.
    """
    if alpha is not None and delta is not None:
        raise InputError("Give alpha or delta, not both.")
    objective, given = ("multiplicative", alpha) if delta is None else ("additive", delta)
    level = None if given is None else exact(given, "The target")
    if delta is not None and level is not None and level < 0:
        raise InputError("delta cannot be negative.")
    chosen, clock = prepare(instance, solver, time_limit, stop, seed, backend, lift_budget=True)
    with clock:
        instance, start = with_needs(instance, chosen, clock)
        searches = ShareSearches(instance)
        searches.fill(start)
        with clock.part(TIME.shares_for_no_target if level is None else TIME.shares_for_a_target) as part:
            found = searches.run(chosen, part)
        ranges = searches.ranges()
        if level is None:
            return cheapest_rejections(instance, found, [], [], chosen, clock)
        if ranges is None:
            status = "infeasible" if searches.infeasible else "unknown"
            return Result(
                instance, "least_penalty", solver, status, shares=found, seconds=clock.elapsed, trace=chosen.trace()
            )
        at_ends: list[Targets] = [
            fair_targets(instance, [(ends[end],) * 2 for ends in ranges], objective, level) for end in (0, 1)
        ]
        easiest = list(map(min, *at_ends))
        return cheapest_rejections(
            instance, found, fair_targets(instance, ranges, objective, level), easiest, chosen, clock
        )
