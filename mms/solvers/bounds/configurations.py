"""The configuration bound on a share: could the bundles reach the target even if they could be mixed in fractions?

A refutation is a price on each job at which every good-enough bundle costs more than one m-th of all jobs. An LP
over a growing list of bundles proposes prices, and an integer knapsack checks them. The schedule is ignored.
"""

from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.bounds import CONFIGURATIONS
from mms.solvers.engines.growing import GrowingProgram
from mms.solvers.engines.highs import scheduler_released
from mms.solvers.kernels.cheapest_bundle import NEVER, cheapest_bundle

PRICE_UNIT = 2**36
HIGHEST_PRICE = 4.0  # in bundles
TOLERANCE = 1e-6


class Remainder(NamedTuple):
    """Jobs to be split into bundles that each reach the target: how many are left of each value, largest first."""

    copies: Ints
    bundles: int
    target: int


class FractionalSplit(NamedTuple):
    """Bundles, as [bundle, value], and how much of each the LP takes."""

    bundles: Ints
    amounts: Floats


class Configurations:
    """The LP for one valuation. It remembers the bundles that it has found, from one remainder to the next."""

    def __init__(self, problem: Problem) -> None:
        distinct, self.type_of, self.copies = np.unique(-problem.table[0], return_inverse=True, return_counts=True)
        self.values: Ints = -distinct
        self.known = np.zeros((0, len(distinct)), dtype=np.int64)
        self.steps = 0

    def relax(self, remainder: Remainder, clock: Clock, best: bool) -> FractionalSplit | bool:
        """False if the remainder is refuted. Otherwise True or, if asked for and affordable, the `best` split.

        The LP makes as many bundles as it can if the target is positive, and else as few. Any prices would do for the
        proof: if the remainder can be split, its bundles cost exactly what all its jobs do.
        """
        left = np.flatnonzero(remainder.copies)
        type_of = np.repeat(np.arange(len(left)), remainder.copies[left])
        values, target = self.values[left][type_of], remainder.target
        # The other bundles need their targets, which limits this one.
        ceiling = int(values.sum()) - (remainder.bundles - 1) * target
        span = max(0, ceiling - int(values.clip(max=0).sum()) if values[0] > 0 else 0) - min(0, target)
        if ceiling < target or len(values) * span > CONFIGURATIONS.most_cells:
            return ceiling >= target

        cost = -1.0 if target > 0 else 1.0
        worths = self.known @ self.values
        listed = self.known[(self.known <= remainder.copies).all(axis=1) & (target <= worths) & (worths <= ceiling)][
            :, left
        ]
        program, before = _program(self.values[left], remainder.copies[left], listed, cost), len(listed)
        refuted = False
        for _ in range(CONFIGURATIONS.most_solves):
            objective, duals = program.solve()
            self.steps += CONFIGURATIONS.steps_a_row * len(left) + len(values) * span // CONFIGURATIONS.cells_a_step
            if clock.expired or (not best and objective <= cost * remainder.bundles + TOLERANCE):
                break
            prices = np.rint(-duals[type_of].clip(-HIGHEST_PRICE, HIGHEST_PRICE) * PRICE_UNIT).astype(np.int64)
            least, members = cheapest_bundle(values, prices, target, ceiling)
            cheapest = int(least.min(initial=0 if target <= 0 <= ceiling else NEVER))
            refuted = cheapest == NEVER or remainder.bundles * cheapest > int(prices.sum())
            better = members[least / PRICE_UNIT + cost < -TOLERANCE]
            if refuted or not len(better):
                break
            new = np.unique(
                np.add.reduceat(better, np.searchsorted(type_of, np.arange(len(left))), 1, np.int64), axis=0
            )
            program.add_columns(np.full(len(new), cost), new)
            listed = np.vstack([listed, new])

        bundles = np.zeros((len(listed), len(self.values)), dtype=np.int64)
        bundles[:, left] = listed
        self.known = np.vstack([self.known, bundles[before:]])
        if refuted or not best:
            return not refuted
        amounts = program.values()[2 * len(left) :]
        return FractionalSplit(bundles[: len(amounts)], amounts)


def _program(values: Ints, copies: Ints, bundles: Ints, cost: float) -> GrowingProgram:
    """Leaving a good out is free, as is using a chore twice, since either can be put right. The reverse is dear."""
    program, unit = GrowingProgram(copies.astype(float)), np.eye(len(values), dtype=np.int64)
    program.add_columns(HIGHEST_PRICE * np.r_[values < 0, values > 0], np.vstack([unit, -unit]))
    program.add_columns(np.full(len(bundles), cost), bundles)
    return program


def configuration_bound(search: Search, clock: Clock) -> Configurations | None:
    """Returns the LP, for further use; None if it does not suit the search."""
    problem = search.problem
    if problem.jobs > CONFIGURATIONS.most_jobs or problem.rejects or not search.goal.symmetric:
        return None
    configurations = Configurations(problem)

    def refutes(question: Question) -> bool:
        remainder = Remainder(configurations.copies, problem.agents, question.targets[0])
        return configurations.relax(remainder, clock, best=False) is False

    with scheduler_released():
        search.tighten(refutes)
    return configurations
