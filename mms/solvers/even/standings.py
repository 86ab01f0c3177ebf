"""The most even assignment so far, and how much of it is proved."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from mms.model.instance import Ints
from mms.model.numbers import Level
from mms.model.result import TIE_BREAK, Reading, Topic
from mms.solvers.core.goals import LeastStanding, MostGain
from mms.solvers.core.question import Question
from mms.solvers.even.tiers import Tier, TierQuestion


class Standings:
    """Assignments rank by their sorted standings, and then by the `last` goal. A *rank* is a place in that list."""

    def __init__(self, goal: LeastStanding, last: MostGain) -> None:
        self.goal, self.problem, self.last = goal, goal.problem, last
        self.owners: Ints | None = None
        self.values: list[int] = []
        self.by_agent: dict[int, Fraction] = {}
        self.sorted: list[Fraction] = []
        self.gain = 0
        self.locally_optimal = 0  # so many ranks cannot rise while those below them stay with the same agents
        self.proved = 0  # so many cannot rise at all
        self.finished = False  # nor can the last goal

    @property
    def evenest(self) -> bool:
        return self.owners is not None and self.proved == len(self.sorted)

    @cached_property
    def rates(self) -> list[Fraction] | None:
        """The last goal's, if the standings alone decide it. They say nothing of what a reserve gets."""
        uncounted = [agent for agent in range(self.problem.agents) if agent not in self.goal.counted]
        return None if self.last.gain[uncounted].any() else self.last.rates()

    def offer(self, owners: Ints | None) -> bool:
        """Keep the assignment if it is feasible and better; say whether it was."""
        if owners is None or owners is self.owners:
            return False
        values = self.problem.bin_values(owners)
        if not self.goal.base.accepts(owners, values):
            return False
        by_agent = {agent: self.goal.agent_score(agent, values[agent]) for agent in self.goal.counted}
        ordered, gain = sorted(by_agent.values(), key=_float_first), int(self.last.score(owners, values))
        if (self.owners is not None and (ordered, gain) <= (self.sorted, self.gain)) or not self.problem.admits(owners):
            return False
        same = (new == old for new, old in zip(ordered, self.sorted, strict=False))
        kept = next((rank for rank, equal in enumerate(same) if not equal), len(self.sorted))
        self.locally_optimal, self.finished = min(self.locally_optimal, kept), False
        self.proved = self.proved if kept >= self.proved else 0  # a witness outranks any proof
        self.owners, self.values, self.by_agent, self.sorted, self.gain = owners, values, by_agent, ordered, gain
        return True

    def next_tier(self, rank: int) -> int:
        """The first rank with a higher standing."""
        return bisect_right(self.sorted, self.sorted[rank])

    def settle_next(self) -> None:
        """Nothing answers `next_question`."""
        if self.evenest:
            self.finished = True
        else:
            self.proved = self.next_tier(self.proved)

    def raising(self, rank: int) -> LeastStanding:
        """Raise everyone who stands as high as this rank, while those below keep what they have."""
        held = {agent for agent, standing in self.by_agent.items() if standing < self.sorted[rank]}
        targets = (self.values[bin] if bin in held else target for bin, target in enumerate(self.goal.base.targets))
        return self.goal.without(held).within(replace(self.goal.base, targets=tuple(targets)))

    def next_question(self) -> TierQuestion:
        """What an assignment must do to be better in the first tier that is not proved, or else in the last goal.

        The proved tiers cannot be bettered, so such an assignment has them exactly, and one agent fewer in this one.
        """
        ranks = len(self.sorted) if self.evenest else self.next_tier(self.proved)
        sizes = [(level, len(list(run))) for level, run in groupby(self.sorted[:ranks])]
        above: Question = self.goal.above(sizes[-1][0]) if sizes else self.goal.base
        if self.evenest:
            above = replace(above, gain=self.last.gain, need=self.gain + 1)
        else:
            sizes[-1] = sizes[-1][0], sizes[-1][1] - 1
        return TierQuestion([Tier.at(self.goal, *pair) for pair in sizes], above)


@dataclass
class WatchedRank:
    """One standing, as the log shows a step that works on all of them. Past the last rank, it is the last goal."""

    standings: Standings
    rank: int
    refuted: bool = False  # the step has shown that it cannot rise

    @property
    def topic(self) -> Topic:
        if self.rank < len(self.standings.sorted):
            return Topic(TIE_BREAK, "standing", rank=self.rank)
        return Topic(TIE_BREAK, self.standings.last.quantity)

    @property
    def owners(self) -> Ints | None:
        return self.standings.owners

    def reading(self) -> Reading:
        standings = self.standings
        if self.rank < len(standings.sorted):
            value: Level = standings.sorted[self.rank]
            proved = self.rank < standings.proved
        else:
            value, proved = standings.last.amount(standings.gain), standings.finished
        return Reading(value, value if proved or self.refuted else None)


def _float_first(standing: Fraction) -> tuple[float, Fraction]:
    """Sorts exactly, with few comparisons of fractions."""
    return float(standing), standing
