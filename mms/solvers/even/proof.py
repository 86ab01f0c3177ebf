"""Proves the standings tier by tier, or finds better ones on the way."""

from dataclasses import replace
from functools import cached_property
from operator import ge

import numpy as np
from numpy.typing import ArrayLike

from mms.model.result import TIE_BREAK, Topic
from mms.solvers.auto.solver import Auto
from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.bounds.tallies import tallies_of
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import LargestShortfall
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Types
from mms.solvers.core.question import Question
from mms.solvers.core.recording import Start
from mms.solvers.core.search import Search, doubled
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.core.tuning.runs import EVEN_TIES
from mms.solvers.core.tuning.tallies import TALLIES
from mms.solvers.even.standings import Standings, WatchedRank
from mms.solvers.even.tiers import Targets, TierQuestion, in_case_order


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
            self._refuted.append(in_case_order(targets, self._alike))

    def refutes(self, question: Question) -> bool:
        """From what is already known."""
        targets = in_case_order(question.targets, self._alike)
        return any(all(map(ge, targets, refuted)) for refuted in reversed(self._refuted))

    def advance(self, solver: Auto, clock: Clock) -> bool:
        """One piece of work on the first thing that is not proved. Say whether it got anywhere."""
        standings, tiered = self.standings, self.standings.next_question()
        before = standings.owners
        settled = self._is_plainly_refuted(tiered) or self._decide(tiered, solver, clock)
        if settled is True and standings.owners is before:
            self._sat_tries = 0
            standings.settle_next()
        return settled is not None or standings.owners is not before

    def _is_plainly_refuted(self, tiered: TierQuestion) -> bool:
        if tiered.above.gain is None:
            return any(map(tiered.refuted_by, filter(None, (self.prices, self._uniform_prices))))
        if (rates := self.standings.rates) is None:
            return False
        by_tier = (
            sorted((rates[agent] * value for agent, value in values.items()), reverse=True)[:size]
            for size, values in tiered.tiers
        )
        return sum(map(sum, by_tier)) < tiered.above.need

    def _decide(self, tiered: TierQuestion, solver: Auto, clock: Clock) -> bool | None:
        """True if the question is refuted, False after a step towards that, None if this round could not tell."""
        most_tried = EVEN_TIES.few_cases if self._sat_proves else EVEN_TIES.most_cases
        cases = self._cases_left_by_tallies(tiered, most_tried)
        if cases is None or len(cases) > most_tried:
            return self._solve_on_sat(tiered, solver, clock)
        case = next(filter(self._is_open, cases), None)
        return True if case is None else self._try(case, solver, clock)

    def _cases_left_by_tallies(self, tiered: TierQuestion, most: int) -> list[Question] | None:
        """None if there are too many to list. Tallies refute a case so cheaply that with them more are listed."""
        tallies = tallies_of(self.problem)
        if tallies is None or (cases := tiered.cases(self._alike, TALLIES.most_cases)) is None:
            return tiered.cases(self._alike, most)
        cases = list(filter(self._is_open, cases))
        for case in cases:
            if tallies.refutes(case, TALLIES.steps_for_all_cases // len(cases)):
                self.note_refuted(case.targets)
        return list(filter(self._is_open, cases))

    def _is_open(self, case: Question) -> bool:
        if case.gain is not None and (total := self._total(case)) is not None and total < case.need:
            return False
        return not self.refutes(case)

    def _total(self, case: Question) -> int | None:
        """The last goal's score, if the values decide it. Once all tiers are proved, nobody can pass their tier."""
        rates = self.standings.rates
        if rates is None:
            return None
        return int(sum(rates[agent] * case.targets[agent] for agent in self.standings.goal.counted))

    def _try(self, case: Question, solver: Auto, clock: Clock) -> bool | None:
        if self._search is None or not self._search[0].same_floor(case) or self._search[0].gain is not case.gain:
            self._search = case, self._search_for(case).label(Topic(TIE_BREAK, "case"))
        search = self._search[1]
        search.offer(self.standings.owners)
        solver.advance(search, clock)
        self.standings.offer(search.owners)
        if search.closed and (case.gain is not None or search.lower != 0):
            # For the last goal this says only that the case has nothing better, and nothing is asked after that.
            self.note_refuted(case.targets)
        return False if search.closed else None

    def _search_for(self, case: Question) -> Search:
        problem = self.problem
        if case.gain is not None and self._total(case) is None:
            return Search(self.standings.last.within(replace(case, gain=None)))
        targets = [target * unit for target, unit in zip(case.targets[:-1], problem.units, strict=False)]
        return Search(LargestShortfall.of_targets(problem, targets).within(self.standings.goal.base), enough=0)

    def _solve_on_sat(self, tiered: TierQuestion, solver: Auto, clock: Clock) -> bool | None:
        tries, self._sat_tries = self._sat_tries, self._sat_tries + 1
        most_choices = min(SAT.most_choices, doubled(EVEN_TIES.first_sat_choices, tries))
        if not self._sat_proves or self.problem.allowed.sum() > most_choices:
            return None
        from mms.solvers.even.sat_tiers import solve_tiers  # slow to import

        effort = solver.effort(EVEN_TIES.sat_steps, tries, clock)
        watched = WatchedRank(self.standings, self.standings.proved)
        start = Start.of(watched, clock)
        owners, claim, self._sat_proves = solve_tiers(self.problem, tiered, effort, self.problem.allowed)
        solver.charge(effort.steps)
        self.standings.offer(owners)
        watched.refuted = claim.refuted
        solver.recorder.record(start, "CP-SAT on all cases", effort.steps)
        return claim.refuted or None

    @cached_property
    def _uniform_prices(self) -> Prices:
        return uniform_prices(self.problem)

    @cached_property
    def _alike(self) -> list[int]:
        """By bin: equal for agents who could swap their bundles unnoticed."""
        problem, goal = self.problem, self.standings.goal
        costs = goal.base.shortfalls
        by_agent: list[ArrayLike] = [
            problem.choices.agent_class,
            problem.rows.agent_class,
            problem.conditions.agent_class,
            goal.peer,
            *((costs.owed, costs.rate) if costs else ()),
        ]
        by_bin = [problem.table, self.standings.last.gain, np.array(goal.base.targets)]
        return list(Types.by(*by_bin, *(np.append(part, -1) for part in by_agent)).of.tolist())
