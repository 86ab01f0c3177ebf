"""What an assignment must keep to tie with the best so far, so that nobody pays for a soft rule."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.goals import LeastStanding, MostGain, MostValue
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question, gained
from mms.solvers.core.rows import classes
from mms.solvers.even.standings import Standings
from mms.solvers.even.tiers import Tier, TierQuestion
from mms.solvers.finders.lines import Aim


class Tie(NamedTuple):
    """Besides the question: under even ties the sorted standings, and a second gain."""

    question: Question
    goal: LeastStanding | None = None
    standings: tuple[Fraction, ...] = ()
    last: MostGain | None = None
    last_need: int = 0
    last_gives_way: bool = False  # under even ties the total comes after the team's own soft rules

    @classmethod
    def with_standings(cls, standings: Standings) -> "Tie":
        gives_way = standings.last.rates() is not None and bool(standings.sorted)
        ordered = tuple(standings.sorted)
        return cls(standings.goal.base, standings.goal, ordered, standings.last, standings.gain, gives_way)

    def same_as(self, other: "Tie") -> bool:
        own, theirs = ((tie.question.need, tie.standings, tie.last_need) for tie in (self, other))
        return own == theirs and self.question.same_floor(other.question)

    def last_score(self, owners: Ints) -> int:
        return 0 if self.last is None else gained(self.last.gain, owners)

    def kept_by(self, owners: Ints, values: list[int]) -> bool:
        if not self.question.accepts(owners, values):
            return False
        if self.goal is None:
            return True
        standings = sorted(self.goal.agent_score(agent, values[agent]) for agent in self.goal.counted)
        return tuple(standings) >= self.standings and (self.last_gives_way or self.last_score(owners) >= self.last_need)

    def rests_on_values(self, problem: Problem) -> bool:
        """Whether an assignment ties if each bin keeps its value. Keeping jobs where they were does not."""
        total = MostValue(problem).gain
        gains = self.question.gain, None if self.last is None else self.last.gain
        return all(gain is None or np.array_equal(gain, total) for gain in gains)

    def aim(self, problem: Problem, owners: Ints) -> Aim:
        """For the annealer, which holds no standings: everyone keeps their value, or trades it with a peer."""
        goal, question = self.goal, self.question
        if goal is None or self.last is None:
            return Aim(question)
        if question.gain is None:
            # The floors imply the total. But a job that goes to someone who minds it more may leave a floor missed
            # only far away, and the total shows that at once.
            question = replace(question, gain=self.last.gain, need=self.last_score(owners))
        floors = problem.bin_values(owners)
        floors[-1] = question.targets[-1]
        costs = question.shortfalls
        traits = [goal.peer, question.targets[:-1], *((costs.owed, costs.rate) if costs else ())]
        units = [problem.units.index(unit) for unit in problem.units[:-1]]
        peer = np.append(classes(*map(np.array, traits), np.array(units)), -1)
        return Aim(replace(question, targets=tuple(floors)), peer=peer)

    def tiers(self) -> TierQuestion:
        """For CP-SAT. Once the standings are proved, every assignment that ties has exactly these."""
        if self.goal is None or not self.standings:
            return TierQuestion([], self.question)
        tiers = [Tier.at(self.goal, level, len(list(run))) for level, run in groupby(self.standings)]
        return TierQuestion(tiers, self.goal.above(self.standings[-1]))
