"""The assignment nearest to an earlier one, on CP-SAT, where only some jobs may change hands. It proves nothing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.conditions.form import OWN_RULES, RHYTHM, Conditions, Terms
from mms.solvers.core.problem import Problem, Types
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.runs import MENDING
from mms.solvers.engines.cpsat import SatModel
from mms.solvers.exact.assignment import Assignment, assignment_program, handed_out


class Nearest(NamedTuple):
    owners: Ints
    cost: int
    gives_way: bool  # a bin misses its target, or the reserves do more


def nearest(
    problem: Problem, earlier: Ints, options: Flags, targets: Sequence[int | None], effort: Effort
) -> Nearest | None:
    """The cheapest found, at the prices in `MENDING`. There is a target for each bin."""
    model, stays = SatModel(), np.arange(problem.agents + 1)[:, None] == earlier
    free = (options != stays).any(axis=0)
    types = Types.by(problem.job_types.of, options.T)
    touched = replace(problem, conditions=_touching(problem.conditions, (options | stays) & free))
    if (program := assignment_program(model, touched, options, None, effort.clock, types)) is None:
        return None
    model.require("budget", program.values[-1], low=-problem.budget)
    had = np.zeros(program.options.shape, dtype=np.int64)
    np.add.at(had, (earlier, types.of), 1)

    def lack(amount: Any, target: int, step: int = 1) -> Any:
        """How many steps the amount is below the target."""
        steps = model.integer("lack", 0, problem.jobs)
        model.require("reaches", amount + step * steps, low=target)
        return steps

    may_leave = (had > 0) & program.options & free[types.example]
    costs = [(lack(program.grid[cell], int(had[cell])), MENDING.move) for cell in map(tuple, np.argwhere(may_leave))]
    concessions = [
        (
            lack(program.values[bin], target, _step(problem, bin)),
            MENDING.shortfall if bin < problem.agents else MENDING.open_place,
        )
        for bin, target in enumerate(targets)
        if target is not None
    ]
    if reserves := [agent for agent in range(problem.agents) if agent not in problem.regulars]:
        taken = program.grid[reserves][program.options[reserves]].tolist()
        concessions.append(
            (lack(model.weighted_sum(taken, [-1] * len(taken)), -int(had[reserves].sum())), MENDING.reserve_job)
        )
    costs += concessions
    breaches = [over for (rank, _), own in program.excess.items() if rank in (OWN_RULES, RHYTHM) for over in own]
    variables, prices = [variable for variable, _ in costs], [price for _, price in costs]
    model.maximise(-model.weighted_sum(variables + breaches, prices + [MENDING.breach] * len(breaches)))
    model.hint(program.variables, had[program.options].tolist())
    if not model.solve(effort).solved:
        return None
    owners = _staying_put(program, model.values(program.variables), earlier)
    if not problem.admits(owners):
        return None
    cost = sum(price * amount for amount, price in zip(model.values(variables), prices, strict=True))
    cost += MENDING.breach * int(problem.conditions.breaches(owners)[[OWN_RULES, RHYTHM]].sum())
    return Nearest(owners, cost, any(model.values([variable for variable, _ in concessions])))


def _step(problem: Problem, bin: int) -> int:
    """The size of a usual job, among those that count for this bin."""
    sizes = np.abs(problem.values[bin])
    return int(np.median(sizes[sizes > 0])) if sizes.any() else 1


def _touching(conditions: Conditions, may_change: Flags) -> Conditions:
    """Those on a job that may enter or leave their bin. The others are as they were, and take long to state."""
    terms, members = conditions.terms, conditions.members
    is_open = np.zeros((conditions.bins, len(conditions.is_any)), dtype=bool)
    bins, entries = np.nonzero(may_change[:, members.job])
    is_open[bins, members.mark[entries]] = True
    lengths = np.diff(terms.start)
    kept = np.zeros(len(conditions), dtype=bool)
    kept[np.repeat(np.arange(len(conditions)), lengths)[is_open[terms.bin, terms.mark]]] = True
    own = np.repeat(kept, lengths)
    return replace(
        conditions,
        terms=Terms(np.append(0, np.cumsum(lengths[kept])), terms.bin[own], terms.mark[own], terms.factor[own]),
        high=conditions.high[kept],
        rank=conditions.rank[kept],
        counts_once=conditions.counts_once[kept],
        blame=conditions.blame[kept],
    )


def _staying_put(program: Assignment, solution: Sequence[int], earlier: Ints) -> Ints:
    """Jobs of one type are alike, so each stays with its holder as long as they still get one."""
    counts, type_of = np.zeros(program.options.shape, dtype=np.int64), program.types.of
    counts[program.options] = solution
    stays = np.zeros(len(earlier), dtype=bool)
    for job, cell in enumerate(zip(earlier.tolist(), type_of.tolist(), strict=True)):
        stays[job] = counts[cell] > 0
        counts[cell] -= stays[job]
    owners = earlier.copy()
    owners[~stays] = handed_out(counts, type_of[~stays])
    return owners
