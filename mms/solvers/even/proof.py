"""Proves the standings rung by rung, or finds better ones on the way."""

from dataclasses import replace
from functools import cached_property
from operator import ge

import numpy as np
from numpy.typing import ArrayLike

from mms.solvers.auto.improve import SAT_CHOICES, SAT_STEPS
from mms.solvers.auto.solver import Auto
from mms.solvers.bounds.prices import even_prices
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import LargestShortfall
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Kinds
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search, doubled
from mms.solvers.even.ladder import Ladder, Targets, in_seating_order
from mms.solvers.even.standings import Standings

# Past the first, CP-SAT takes all seatings at once. Where its proofs do not count, they are tried up to the second.
FEW_SEATINGS, MOST_SEATINGS = 6, 2_000
FIRST_SAT_CHOICES = 500


class Proof:
    def __init__(self, standings: Standings) -> None:
        self.standings, self.problem = standings, standings.problem
        self.prices: Prices | None = None  # from the last search that raised a rank
        self._refuted: list[Targets] = []
        self._search: tuple[Question, Search] | None = None
        self._sat_proves = True
        self._sat_tries = 0

    def note_refuted(self, targets: Targets) -> None:
        if not self.refutes(Question(targets)):
            self._refuted.append(in_seating_order(targets, self._alike))

    def refutes(self, question: Question) -> bool:
        """From what is already known."""
        targets = in_seating_order(question.targets, self._alike)
        return any(all(map(ge, targets, refuted)) for refuted in reversed(self._refuted))

    def advance(self, solver: Auto, clock: Clock) -> bool:
        """One piece of work on the first thing that is not proved. Say whether it got anywhere."""
        standings, ladder = self.standings, self.standings.ladder()
        before = standings.owners
        settled = self._is_plainly_refuted(ladder) or self._decide(ladder, solver, clock)
        if settled is True and standings.owners is before:
            self._sat_tries = 0
            standings.settle_next()
        return settled is not None or standings.owners is not before

    def _is_plainly_refuted(self, ladder: Ladder) -> bool:
        if ladder.above.gain is None:
            return any(map(ladder.refuted_by, filter(None, (self.prices, self._even_prices))))
        if (rates := self.standings.last.rates()) is None:
            return False
        by_rung = (
            sorted((rates[agent] * value for agent, value in values.items()), reverse=True)[:seats]
            for seats, values in ladder.rungs
        )
        return sum(map(sum, by_rung)) < ladder.above.need

    def _decide(self, ladder: Ladder, solver: Auto, clock: Clock) -> bool | None:
        """True if the ladder is refuted, False after a step towards that, None if this round could not tell."""
        seatings = ladder.seatings(self._alike, FEW_SEATINGS if self._sat_proves else MOST_SEATINGS)
        if seatings is None:
            return self._climb(ladder, solver, clock)
        seating = next(filter(self._is_open, seatings), None)
        return True if seating is None else self._try(seating, solver, clock)

    def _is_open(self, seating: Question) -> bool:
        if seating.gain is not None and (total := self._total(seating)) is not None and total < seating.need:
            return False
        return not self.refutes(seating)

    def _total(self, seating: Question) -> int | None:
        """The last goal's score, if the values decide it. Once all rungs are proved, nobody can pass their seat."""
        rates = self.standings.last.rates()
        if rates is None:
            return None
        return int(sum(rates[agent] * seating.targets[agent] for agent in self.standings.goal.counted))

    def _try(self, seating: Question, solver: Auto, clock: Clock) -> bool | None:
        if self._search is None or not self._search[0].same_floor(seating) or self._search[0].gain is not seating.gain:
            self._search = seating, self._search_for(seating)
        search = self._search[1]
        search.offer(self.standings.owners)
        solver.advance(search, clock)
        self.standings.offer(search.owners)
        if search.closed and (seating.gain is not None or search.lower != 0):
            # For the last goal this says only that the seating has nothing better, and nothing is asked after that.
            self.note_refuted(seating.targets)
        return False if search.closed else None

    def _search_for(self, seating: Question) -> Search:
        problem = self.problem
        if seating.gain is not None and self._total(seating) is None:
            return Search(self.standings.last.within(replace(seating, gain=None)))
        targets = [target * unit for target, unit in zip(seating.targets[:-1], problem.units, strict=False)]
        return Search(LargestShortfall.of_targets(problem, targets).within(self.standings.goal.base), enough=0)

    def _climb(self, ladder: Ladder, solver: Auto, clock: Clock) -> bool | None:
        tries, self._sat_tries = self._sat_tries, self._sat_tries + 1
        if not self._sat_proves or self.problem.allowed.sum() > min(SAT_CHOICES, doubled(FIRST_SAT_CHOICES, tries)):
            return None
        from mms.solvers.even.sat_ladder import climb  # slow to import

        effort = solver.effort(4 * SAT_STEPS, tries, clock)
        owners, claim, self._sat_proves = climb(self.problem, ladder, effort, self.problem.allowed)
        solver.charge(effort.steps)
        self.standings.offer(owners)
        return claim.refuted or None

    @cached_property
    def _even_prices(self) -> Prices:
        return even_prices(self.problem)

    @cached_property
    def _alike(self) -> list[int]:
        """By bin: equal for agents who could swap their bundles unnoticed."""
        problem, goal = self.problem, self.standings.goal
        costs = goal.base.shortfalls
        by_agent: list[ArrayLike] = [
            problem.choices.agent_class,
            problem.rows.agent_class,
            goal.peer,
            *((costs.owed, costs.rate) if costs else ()),
        ]
        by_bin = [problem.table, self.standings.last.gain, np.array(goal.base.targets)]
        return list(Kinds.by(*by_bin, *(np.append(part, -1) for part in by_agent)).of.tolist())
