"""The tie rule among the allocations that move the fewest jobs.

A question has one gain, and here the moves take it, so only CP-SAT can hold them and improve something else. Nothing
that it finds is reported as proved: with more moves, better standings or a better total may well exist.
"""

import numpy as np

from mms.model.instance import Flags
from mms.solvers.auto.solver import Auto
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import LeastStanding, MostValue
from mms.solvers.core.question import Question
from mms.solvers.core.recording import Start
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.core.tuning.runs import EVEN_TIES
from mms.solvers.even.standings import Standings, WatchedRank


class FewestMovesTies:
    """First the jobs that move anyway are handed out anew, which is quick at any size. Then all jobs may change."""

    def __init__(self, goal: LeastStanding, solver: Auto) -> None:
        """The goal's base holds the number of moves. A goal that counts nobody leaves only the total."""
        self.standings, self._solver = Standings(goal, MostValue(goal.problem)), solver
        self.finished = False
        self._all_may_change = False
        self._unanswered = 0

    def has_base(self, base: Question) -> bool:
        own = self.standings.goal.base
        return own.same_floor(base) and own.need == base.need

    def advance(self, clock: Clock, moves_are_fewest: bool) -> None:
        standings = self.standings
        for _ in range(EVEN_TIES.solves_a_round):
            if standings.finished:
                self.finished = self._all_may_change or standings.problem.allowed.sum() > SAT.most_choices
                if self.finished or not moves_are_fewest:
                    return
                self._all_may_change, standings.proved, standings.finished = True, 0, False
            if clock.expired or not self._step(clock):
                return

    def _options(self) -> Flags:
        standings, stays = self.standings, self.standings.goal.base.gain
        owners, allowed = standings.owners, standings.problem.allowed
        assert owners is not None and stays is not None
        if self._all_may_change:
            return allowed
        moved = stays[owners, np.arange(len(owners))] == 0
        return allowed & (moved | (np.arange(len(allowed))[:, None] == owners))

    def _step(self, clock: Clock) -> bool:
        """Say whether it got anywhere."""
        from mms.solvers.even.sat_tiers import solve_tiers  # slow to import

        standings, options = self.standings, self._options()
        if options.sum() > SAT.most_choices:
            standings.finished = True
            return True
        effort = self._solver.effort(EVEN_TIES.sat_steps, self._unanswered, clock)
        start = Start.of(WatchedRank(standings, standings.proved), clock)
        owners, claim, proves = solve_tiers(
            standings.problem, standings.next_question(), effort, options, standings.goal.base
        )
        self._solver.charge(effort.steps)
        found = standings.offer(owners)
        self._solver.recorder.record(start, "CP-SAT among the fewest moves", effort.steps)
        if found:
            return True
        if proves and not claim.refuted:
            self._unanswered += 1
            return False
        standings.settle_next()
        return True
