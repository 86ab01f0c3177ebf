"""Mending a roster around a change, on the days next to it.

A whole solve puts the objective and the open places before the moves. On a tight ward it then trades hundreds of moves
for a gain that nobody asked for, so such a ward is first mended here.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from mms.api import solve
from mms.by_hand.standing import as_it_stands, lacks_proofs, proved_again
from mms.model.instance import NO_DAY, Flags, Instance, Ints
from mms.model.result import BY_HAND, Result
from mms.model.rules.owners import LEAST
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.rules import build_conditions
from mms.solvers.core.problem import Problem, Types, build_problem
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.core.tuning.runs import MENDING
from mms.solvers.runs.shares import ShareSearches


def mend(
    instance: Instance,
    objective: str,
    solver: str,
    time_limit: float,
    ties: str,
    previous: Result,
    backend: str | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[Result], object] | None = None,
) -> Result:
    """Like `mms.solve` with the fewest moves, which here always come before the tie rule."""
    same_method = (solver, objective, ties) == ("auto", previous.objective, previous.ties)
    with Clock(time_limit, stop) as clock:
        with clock.part(MENDING.time) as part:
            owners = _mended_nearby(instance, previous, part) if same_method and _is_tight(instance, previous) else None
        left = clock.remaining
    if owners is not None:
        result = replace(as_it_stands(previous, instance, owners), solver=solver, seconds=time_limit - left)
        if progress:
            progress(result)
        return proved_again(result, left, stop, progress) if lacks_proofs(result, previous) else result
    # The solver stays closest to an allocation that a person has chosen.
    chosen = replace(previous, solver=BY_HAND)
    options: dict[str, Any] = {"ties": ties, "backend": backend, "stop": stop, "progress": progress}
    return solve(instance, objective, solver, left, previous=chosen, fewest_moves=True, **options)


def _what_is_shared(instance: Instance) -> object:
    parts = [part / instance.presence[name] for name, part in instance.entitlements.items()]
    return instance.agents, instance.job_names, parts, instance.budget, instance.reserves


def _is_tight(instance: Instance, previous: Result) -> bool:
    """A change to the team or to its work calls for a new balance, and so for a whole solve."""
    is_same_work = _what_is_shared(instance) == _what_is_shared(previous.instance)
    if previous.owners is None or not (instance.has_dates and is_same_work):
        return False
    is_unsettled = previous.objective in ("additive", "welfare") and previous.value != 0
    return is_unsettled or instance.budget == LEAST or bool(instance.reserves) or build_conditions(instance).bind


def _mended_nearby(instance: Instance, previous: Result, clock: Clock) -> Ints | None:
    """On ever more days, until nothing has to give way. None if it finds no roster."""
    from mms.solvers.exact.nearest import nearest  # slow to import

    earlier = previous.owners
    assert earlier is not None
    problem = build_problem(instance).with_pins(instance)
    problem = replace(problem, conditions=build_conditions(instance, pairs=True, soft=True))
    targets = list(_targets(instance, previous, problem))
    troubled = ~problem.allowed[earlier, np.arange(problem.jobs)]
    for agent, value in enumerate(problem.bin_values(earlier)[:-1]):
        if (target := targets[agent]) is not None and value < target:
            worse = instance.values[agent] * previous.instance.scale < previous.instance.values[agent] * instance.scale
            troubled |= worse & (earlier == agent)
    if not troubled.any():
        return earlier if problem.admits(earlier) else None
    best = None
    for options in _neighbourhoods(problem, earlier, troubled, instance.columns.day):
        if clock.expired:
            break
        with clock.part(MENDING.time_for_a_reach) as part:
            found = nearest(problem, earlier, options, targets, Effort(MENDING.sat_steps, 0, part))
        best = min(filter(None, (best, found)), key=lambda each: each.cost, default=None)
        if best is not None and not best.gives_way:
            break
    return None if best is None else best.owners


def _neighbourhoods(problem: Problem, earlier: Ints, troubled: Flags, days: Ints) -> Iterator[Flags]:
    """Where each job may go, as [bin, job], on ever more days.

    The people concerned may change on any day, among themselves and with what is left out, since a limit on their
    totals can only be met elsewhere.
    """
    bins = np.arange(problem.agents + 1)
    concerned = np.isin(bins, earlier[troubled]) | (bins == problem.agents)
    concerned |= problem.allowed[:, troubled & (problem.choices.counts == 1)].any(axis=1)
    always = (bins[:, None] == earlier) | troubled | (concerned[:, None] & concerned[earlier])
    distance = np.full(problem.jobs, np.inf)
    for day in np.unique(days[troubled & (days != NO_DAY)]):
        distance = np.minimum(distance, np.abs(days - day))
    sizes = {0}
    for reach in MENDING.reaches:
        options = problem.allowed & (always | (distance <= reach))
        choices = options[:, Types.by(problem.job_types.of, options.T).example].sum()
        if choices <= SAT.most_choices and options.sum() not in sizes:
            sizes.add(options.sum())
            yield options


def _targets(instance: Instance, previous: Result, problem: Problem) -> Iterator[int | None]:
    """Whoever had their share keeps it, nobody else falls further, and no more is left out."""
    shares = ShareSearches(instance.with_needs(previous.instance.needs))
    shares.reuse(previous.shares)
    for agent, bound, unit in zip(previous.agents, shares.bounds(), problem.units, strict=False):
        yield None if bound is None else math.ceil(min(agent.value, bound) / unit)
    yield -math.floor((previous.penalty or 0) / problem.units[-1])
