"""A move in plain words: what it is, what it does, and why it is refused."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache

from mms.by_hand.moves import Move
from mms.by_hand.takers import Effect, Way
from mms.model.instance import NO_DAY, NOBODY, Instance
from mms.model.numbers import amount_text, listed, signed_text
from mms.model.result import Result
from mms.model.rules import RULES
from mms.model.times import day_text
from mms.plans.compiling import days_touched
from mms.rosters.names import shift_names
from mms.words.figures import Figures

MOST_NAMED = 3
# The verifier speaks of what is so, and a move has not been made yet.
_AS_IF = {"has": "would have", "rests": "would rest", "breaks": "would break"}
_DATED_TIME = re.compile(r" at \d{4}-\d\d-\d\d [\d:]+\.$")
_QUOTED = re.compile(r"'(.+?)'(?=[\s.,;])")


class Wording:
    def __init__(self, result: Result) -> None:
        self.result, self.instance, self.figures = result, result.instance, Figures(result.instance)
        self._shifts, self._breaches = shift_names(self.instance), result.breach_counts
        self.effect = cache(self._effect)
        pairs = [(agent, result.agents[agent].value, result.shares[agent].range) for agent in self.instance.regulars]
        self._short = {agent for agent, value, (low, _) in pairs if value < low}
        self._unproved = {agent for agent, value, (_, high) in pairs if value < high}

    def job(self, job: int) -> str:
        if (day := self.instance.columns.day[job]) == NO_DAY:
            return self.instance.jobs[job].place_of or self.instance.job_names[job]
        return f"{self._shifts[job] or 'the duty'} on {day_text(day)}"

    def jobs(self, jobs: Iterable[int]) -> str:
        return listed(list(map(self.job, jobs)), MOST_NAMED)

    def offer(self, move: Move) -> str:
        """To follow the taker's name."""
        if not move.in_return:
            return "takes it"
        if move.giver == len(self.instance.agents):
            return f"takes it, and leaves {self.jobs(move.in_return)} open"
        return f"takes it, and {self.instance.agents[move.giver]} gets {self.jobs(move.in_return)}"

    def done(self, move: Move) -> str:
        names = self.instance.agents
        if move.giver == len(names) or not move.in_return:
            opened = f", leaving {self.jobs(move.in_return)} open" if move.in_return else ""
            source = "" if move.giver == len(names) else f" from {names[move.giver]}"
            return f"{names[move.taker]} takes {self.jobs(move.jobs)}{source}{opened}"
        given, returned = self.jobs(move.jobs), self.jobs(move.in_return)
        return f"{names[move.giver]} swaps {given} with {names[move.taker]}, for {returned}"

    def fairness(self, way: Way) -> tuple[bool | None, str]:
        """Whether everyone then gets their share, and that as a sentence."""
        if way.changes_shares:
            return None, "This changes how much there is to share, so the shares are then worked out again."
        names, pair = self.instance.agents, {effect.agent for effect in way.effects}
        regulars = [
            (effect, self.result.shares[effect.agent])
            for effect in way.effects
            if effect.agent in self.instance.regulars
        ]
        side = "over a fair load" if self.figures.loads else "short of a fair share"
        gaps = [
            f"{names[effect.agent]} would be {'' if share.proved else 'at least '}{amount_text(gap)} {side}"
            for effect, share in regulars
            if (gap := share.range[0] - effect.value) > 0
        ]
        if gaps:
            return False, f"{listed(gaps)}."
        if others := [names[agent] for agent in sorted(self._short - pair)]:
            return False, f"{listed(others, MOST_NAMED)} would still be {side}."
        if self._unproved - pair or any(effect.value < share.range[1] for effect, share in regulars):
            return None, "Everyone reaches the best share found for them, but not every share is proved."
        verb = "keeps" if self.result.everyone_gets_share else "then gets"
        return True, f"Everyone {verb} their fair share. That is proved."

    def _effect(self, effect: Effect) -> list[str]:
        """The name, then the value beside the share, the standing and the breaches. What has no use is empty."""
        agent, figures = self.result.agents[effect.agent], self.figures
        amount = f"{figures.amount.noun} {_from_to(*map(figures.amount.text, (agent.value, effect.value)))}"
        amount += f" ({figures.share.noun} {figures.share_text(agent.share)})" if agent.share else " (reserve)"
        before, standing, breaches = self.result.standings[effect.agent], "", ""
        if before is not None and effect.standing is not None:
            standing = f"standing {_from_to(self._standing(before), self._standing(effect.standing))}"
        if self.instance.has_soft_rules:
            breaches = f"breaches {_from_to(str(self._breaches[effect.agent]), str(effect.breaches), 'stay')}"
        return [agent.name, amount, standing, breaches]

    def _standing(self, standing: Fraction) -> str:
        if self.result.objective == "egalitarian":
            return self.figures.amount.text(standing)
        return f"{signed_text(round(100 * standing, 1))}%"

    def obstacle(self, rules: Instance, move: Move) -> str:
        """The rule that stops the move, by the verifier. One about the taker comes first."""
        first, taker = "", self.instance.agents[move.taker]
        for sentence in self.obstacles(rules, move):
            if sentence.startswith(f"{taker} "):
                return sentence
            first = first or sentence
        return first

    def obstacles(self, rules: Instance, move: Move) -> Iterator[str]:
        assert self.result.owners is not None
        if barred := [text for job, _, new in move.transfers if (text := self._bar(rules, job, new))]:
            yield from dict.fromkeys(barred)
            return
        owners = move.applied(self.result.owners)
        yield from (self._as_if(text) for rule in RULES for text in rule.broken(rules, owners))

    def _bar(self, rules: Instance, index: int, agent: int) -> str | None:
        """What keeps this person from this job, whatever else they have."""
        if agent == len(rules.agents):
            return None
        job, name, what = rules.jobs[index], rules.agents[agent], self.job(index)
        if name in job.unavailable:
            leave = (rules.leave or {}).get(name, frozenset())
            away = [day for day in days_touched(job, rules.times) if day in leave]
            return f"{name} is on leave on {day_text(away[0])}." if away else f"{name} is unavailable for {what}."
        places = rules.columns.place_of
        if job.place_of is not None and ((places == places[index]) & (self.result.owners == agent)).any():
            return f"{name} has {what} already."
        if name in job.excluded:
            return f"{name} is excluded from {what}."
        if job.pinned not in (None, name):
            return f"{name} cannot have {what}, which is pinned to {job.pinned}."
        if (keeper := rules.locked_owners[index]) != NOBODY:
            return f"{name} cannot have {what}, which is locked to {rules.agents[keeper]}."
        return None if rules.locks_allow[agent, index] else f"{name} is locked, and cannot have {what}."

    def _as_if(self, text: str) -> str:
        """With the jobs named as on the roster."""
        for name in (name for name in self.instance.agents if text.startswith(f"{name} ")):
            verb, _, rest = text.removeprefix(f"{name} ").partition(" ")
            text = f"{name} {_AS_IF[verb]} {rest}" if verb in _AS_IF else text
        text = _DATED_TIME.sub(" at once.", text).replace("would rest only 0 min between", "would get no rest between")
        positions = self.instance.job_positions
        return _QUOTED.sub(lambda found: self.job(positions[found[1]]) if found[1] in positions else found[0], text)


def _from_to(before: str, after: str, verb: str = "stays") -> str:
    return f"{verb} {before}" if before == after else f"{before} → {after}"
