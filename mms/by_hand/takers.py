"""Who could take a job, and for which of their own, best first.

"Best" is the solver's order: the least left open and the fewest jobs for reserves, where those come first; the
objective; the penalty; the tie rule; the breaches. Among equals, taking the job for nothing comes first, and then the
swap that is nearest in time.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import inf
from typing import Any, NamedTuple

import numpy as np

from mms.by_hand.moves import Move, moves_of, moving_with, rules_for_moving
from mms.by_hand.trials import Trials
from mms.model.numbers import Level
from mms.model.objectives import MAXIMISED, overall_level, own_level, yardsticks
from mms.model.result import Result
from mms.model.rules.owners import LEAST

# Past either, only the swaps that are closest in value are tried. More would keep the dialog waiting.
MOST_MOVES, MOST_ROW_ENTRIES = 10_000, 3_000_000


class Effect(NamedTuple):
    """How one person fares. A reserve has no standing."""

    agent: int
    value: Fraction
    standing: Fraction | None
    breaches: int


class Way(NamedTuple):
    move: Move
    keeps_rules: bool
    may_be_mended: bool  # nothing bars these people from these jobs, so moving others might make room
    effects: tuple[Effect, ...]  # of the giver, unless the place is open, and of the taker
    changes_shares: bool  # since it changes what is left open, or what the reserves do


class Takers:
    """For a result with an allocation and shares. No job that starts before `first_day` is given in return."""

    def __init__(self, result: Result, job: int, first_day: int | None = None) -> None:
        assert result.owners is not None
        self.result, self.job, instance = result, job, result.instance
        self.rules = rules_for_moving(instance, moving_with(instance, job))
        self._trials = Trials(self.rules, result.owners)
        moves = moves_of(result, job, first_day)
        self._moves = self._affordable(moves)
        self.tried_all = len(self._moves) == len(moves)
        self._tried = self._trials.of(self._moves)
        self._gains, self._penalties = self._tried.gains.tolist(), self._tried.penalty.tolist()
        breaches = self._tried.breaches
        self._breach_scores = (-np.column_stack([breaches.max(axis=1), breaches.sum(axis=1)])).tolist()
        self._ranges = [share.range for share in result.shares]
        self._sticks = yardsticks(instance, result.objective, self._ranges)
        self._by_taker: dict[int, list[int]] = defaultdict(list)
        for number, move in enumerate(self._moves):
            self._by_taker[move.taker].append(number)
        self._after, self._level, self._others = (
            cache(self._value_and_standing),
            cache(self._own),
            cache(self._others_level),
        )

    def best(self) -> list[Way]:
        """The best way for each person who has one that keeps the rules."""
        able = ([number for number in own if self._tried.keeps_rules[number]] for own in self._by_taker.values())
        numbers = [max(own, key=self._rank) for own in able if own]
        standings = sorted(
            (standing, agent) for agent, standing in enumerate(self.result.standings) if standing is not None
        )

        def among_everyone(number: int) -> tuple[Any, ...]:
            pair = self._moves[number][:2]
            return self._rank(number, [standing for standing, agent in standings if agent not in pair])

        return list(map(self._way, sorted(numbers, key=among_everyone, reverse=True)))

    def unable(self) -> list[Way]:
        """Taking the job for nothing, for each person who has no way that keeps the rules."""
        return [self._way(own[0]) for own in self._by_taker.values() if not self._tried.keeps_rules[own].any()]

    def has_swaps(self, taker: int) -> bool:
        return len(self._by_taker[taker]) > 1

    def ways_with(self, taker: int) -> list[Way]:
        """Those that keep the rules come first."""
        numbers = sorted(self._by_taker[taker], key=self._rank, reverse=True)
        return sorted(map(self._way, numbers), key=lambda way: not way.keeps_rules)

    def _affordable(self, moves: list[Move]) -> list[Move]:
        entries = self._trials.rows.entry_counts
        most = min(MOST_MOVES, int(MOST_ROW_ENTRIES / (1 + 2 * (entries[self.job] + entries.mean()))))
        if len(moves) <= most:
            return moves
        values, swaps = self.result.instance.values, defaultdict[int, list[Move]](list)
        for move in moves:
            swaps[move.taker] += [move] if move.in_return else []
        chosen = [move for move in moves if not move.in_return]
        for taker, own in swaps.items():
            gaps = np.abs(values[taker, [move.in_return[0] for move in own]] - values[taker, self.job])
            chosen += [own[place] for place in np.argsort(gaps, kind="stable")[: most // len(swaps)]]
        return chosen

    def _pair(self, number: int) -> list[tuple[int, int]]:
        """The giver and the taker, each with what they gain."""
        people = zip(self._moves[number][:2], self._gains[number], strict=True)
        return [(agent, gain) for agent, gain in people if agent < len(self._sticks)]

    def _value_and_standing(self, agent: int, gain: int) -> tuple[Fraction, Fraction | None]:
        value, stick = self.result.agents[agent].value + Fraction(gain, self.rules.scale), self._sticks[agent]
        return value, stick and stick.standing(value)

    def _own(self, objective: str, agent: int, gain: int) -> Level:
        return own_level(self.rules, objective, agent, self._after(agent, gain)[0], self._ranges[agent])

    def _others_level(self, objective: str, giver: int, taker: int) -> list[Level]:
        """Empty if there are no others."""
        levels = [self._level(objective, agent, 0) for agent in self.rules.regulars if agent not in (giver, taker)]
        return [overall_level(objective, levels)] if levels else []

    def _fairness(self, objective: str, number: int) -> Level:
        """Larger is fairer."""
        move, names, reserves = self._moves[number], self.rules.agents, self.rules.reserves
        own = [
            self._level(objective, agent, gain) for agent, gain in self._pair(number) if names[agent] not in reserves
        ]
        level = overall_level(objective, own + self._others(objective, move.giver, move.taker))
        return level if objective in MAXIMISED else -level

    def _more_for_reserves(self, move: Move) -> int:
        names, reserves = (*self.rules.agents, None), self.rules.reserves
        taker_is_one, giver_is_one = (names[agent] in reserves for agent in (move.taker, move.giver))
        return (len(move.jobs) - len(move.in_return)) * (taker_is_one - giver_is_one)

    def _rank(self, number: int, others: list[Fraction] | None = None) -> tuple[Any, ...]:
        """Larger is better. Between one taker's moves, the `others`' standings are the same and may be left out."""
        move, result, pair = self._moves[number], self.result, self._pair(number)
        penalty, total = self._penalties[number], sum(gain for _, gain in pair)
        needs = -penalty * (self.rules.budget == LEAST), -self._more_for_reserves(move)
        fairness = self._fairness(result.objective, number)
        fallback = self._fairness("additive", number) if isinstance(fairness, float) and fairness == -inf else 0
        spread: Any = total
        if result.ties == "even":
            own = (self._after(agent, gain)[1] for agent, gain in pair)
            spread = sorted([*(others or ()), *(standing for standing in own if standing is not None)])
        days = self.rules.columns.day
        distance = abs(int(days[move.in_return[0]]) - int(days[self.job])) if move.in_return else -1
        return needs, fairness, fallback, -penalty, spread, self._breach_scores[number], total, -distance, -number

    def _way(self, number: int) -> Way:
        move, tried = self._moves[number], self._tried
        effects = tuple(
            Effect(agent, *self._after(agent, gain), int(tried.breaches[number, agent]))
            for agent, gain in self._pair(number)
        )
        penalty = Fraction(self._penalties[number], self.rules.columns.penalty_scale)
        opens_other = self.rules.budget == LEAST and penalty != self.result.penalty
        may = all(self._trials.may[new, job] and new < len(self._sticks) for job, _, new in move.transfers)
        may = may and not self._has_its_twin(move.taker)
        changes_shares = opens_other or bool(self._more_for_reserves(move))
        return Way(move, bool(tried.keeps_rules[number]), may, effects, changes_shares)

    def _has_its_twin(self, taker: int) -> bool:
        """Another place of the job, which asks for the same skill. Changing places would change nothing."""
        job, places = self.rules.jobs[self.job], self.rules.columns.place_of
        held = np.flatnonzero((places == places[self.job]) & (self.result.owners == taker)) if job.place_of else ()
        return any(self.rules.jobs[other].unavailable == job.unavailable for other in held)
