"""Patterns, pairs, soft rules and too few people by enumeration, with dates and sets where the package has arrays."""

from collections import Counter
from datetime import timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import ceil, inf

from tests.oracle import Oracle


def monday(day):
    return day - timedelta(day.weekday())


class LineOracle(Oracle):
    """Lists by agent hold None for a reserve. It knows no rhythm, which is a list of rules that it does know."""

    def __init__(self, instance):
        self.instance = instance
        self.regulars = [agent for agent, name in enumerate(instance.agents) if name not in instance.reserves]
        days = [day for job in instance.jobs for day in self._days(job)]
        self._first, self._last = min(days), max(days)
        to_do = (self._day(job) for job in instance.jobs if job.done_by is None and self._day(job))
        self._first_to_do = min(to_do, default=self._last + timedelta(1))
        self._misses, self.partitions = cache(self._misses), cache(self.partitions)
        super().__init__(instance)

    def _days(self, job):
        if (first := self._day(job)) is None:
            return []
        return [
            first + timedelta(later) for later in range(max(1, ceil(job.duration / 1440) * (job.start is not None)))
        ]

    def _windows(self, length):
        starts = range((self._last - self._first).days - length + 2)
        windows = ([self._first + timedelta(start + later) for later in range(length)] for start in starts)
        return [window for window in windows if window[-1] >= self._first_to_do]

    def _worked(self, jobs, kind):
        return {day for job in jobs if kind in (None, *job.kinds) for day in self._days(job)}

    def fits(self, agent, bundle):
        held = Counter(self.instance.jobs[job].together for job in bundle)
        sets = Counter(job.together for job in self.instance.jobs)
        open_sets = {job.together for job in self.instance.jobs if job.together and job.done_by is None}
        whole = all(held[text] in (0, sets[text]) for text in open_sets)
        return whole and super().fits(agent, bundle) and not self._misses(agent, bundle, False)

    def _keeps(self, limit, jobs):
        return limit.soft or limit.of == "weekends" or super()._keeps(limit, jobs)

    def _misses(self, agent, bundle, soft):
        instance, jobs = self.instance, [self.instance.jobs[job] for job in bundle]

        def binding(rules):
            return [rule for rule in rules if rule.soft == soft and agent in (rule.agents or [agent])]

        return (
            sum(self._matches(pattern, jobs) for pattern in binding(instance.patterns))
            + sum(self._handovers(rule, jobs) for rule in binding(instance.same_all_week))
            + sum(self._missed(limit, jobs) for limit in binding(instance.limits) if soft or limit.of == "weekends")
        )

    def _matches(self, pattern, jobs):
        return sum(
            pattern.weekday in (None, window[0].weekday())
            and all(
                (day in self._worked(jobs, term.kind)) == term.worked
                for day, terms in zip(window, pattern.never, strict=True)
                for term in terms
            )
            for window in self._windows(len(pattern.never))
        )

    def _handovers(self, rule, jobs):
        own, steps = self._worked(jobs, rule.kind), pairwise(sorted(self._worked(self.instance.jobs, rule.kind)))
        return sum(
            (before in own) != (day in own)
            for before, day in steps
            if monday(before) == monday(day) and day >= self._first_to_do
        )

    def _missed(self, limit, jobs):
        def by(amount):
            short, over = (limit.at_least or 0) - amount, amount - (inf if limit.at_most is None else limit.at_most)
            return max(short, over) > 0 if limit.of == "time" else max(short, over, 0)

        def amount(jobs):
            if limit.of == "jobs":
                return len(jobs)
            return sum(job.duration for job in jobs if job.start is not None or job.done_by is None)

        jobs = [job for job in jobs if limit.kind in (None, *job.kinds)]
        new = [job for job in jobs if job.done_by is None]
        if limit.of == "weekends":
            return by(len({monday(day) for day in self._worked(new, None) if day.weekday() > 4}))
        if limit.per is None:
            return by(amount(new))
        if limit.per == "week":
            weeks = {monday(day) for (day,) in self._windows(1)}
            periods = [[first + timedelta(later) for later in range(7)] for first in weeks]
        else:
            periods = self._windows(1 if limit.per == "day" else min(limit.per, (self._last - self._first).days + 1))
        return sum(by(amount([job for job in jobs if self._day(job) in period])) for period in periods)

    def _pair_misses(self, split, soft):
        """By name."""
        instance, misses = self.instance, Counter()
        held = {
            name: [instance.jobs[job] for job in bundle if instance.jobs[job].done_by is None]
            for name, bundle in zip(instance.agents, split, strict=False)
        }
        for pair in (pair for pair in instance.pairs if pair.soft == soft):
            for name in [pair.agent] if pair.agent else pair.people:
                others = [job for other in pair.people if other != name for job in held[other]]
                for job in held[name]:
                    accompanied = any(beside(job, other, bool(pair.agent)) for other in others)
                    misses[name] += accompanied != bool(pair.agent)
        return misses

    def _allowed(self, split):
        pins_hold = all(map(self._honours, (*self.instance.agents, None), split))
        return pins_hold and not any(self._pair_misses(split, False).values())

    def reserve_jobs(self, split):
        reserves = set(range(self.count)) - set(self.regulars)
        return sum(self.instance.jobs[job].done_by is None for agent in reserves for job in split[agent])

    def partitions(self):
        """Where no allocation exists nothing is least, so nothing narrows them."""
        splits = self.splits if self.instance.budget == "least" else super().partitions()
        for need in [self.penalty] * (self.instance.budget == "least") + [self.reserve_jobs]:
            least = min(map(need, filter(self._allowed, splits)), default=inf)
            splits = [split for split in splits if need(split) <= least]
        return splits

    def allocations(self):
        return list(filter(self._allowed, self.partitions()))

    def _share(self, agent, partitions):
        if agent not in self.regulars:
            return None
        parts = self.entitlements
        worst = (min(self.worth(agent, split[other]) / parts[other] for other in self.regulars) for split in partitions)
        return max(worst) * parts[agent]

    def score(self, objective, split):
        combine = {"multiplicative": min, "egalitarian": min, "additive": max, "welfare": sum}[objective]
        return combine([self._score(objective, agent, split[agent]) for agent in self.regulars])

    def _standing(self, objective, agent, bundle):
        if agent not in self.regulars:
            return None
        standing = super()._standing(objective, agent, bundle)
        regulars_part = Fraction(sum(self.entitlements[agent] for agent in self.regulars), sum(self.entitlements))
        return standing if standing is None or objective == "egalitarian" else standing * regulars_part

    def breaches(self, split):
        """The most for one agent, and their sum."""
        pairs = self._pair_misses(split, True)
        counts = [
            self._misses(name, bundle, True) + pairs[name]
            for name, bundle in zip(self.instance.agents, split, strict=False)
        ]
        return max(counts), sum(counts)

    def fewest_breaches(self, objective, ties):
        """The breaches that are left after the tie rule, and the best total with those."""
        _, _, tied = self._tied(objective)
        rank = self._total if ties == "total" else lambda split: self.standings(objective, split)
        best = max(map(rank, tied))
        breaches, loss = min((self.breaches(split), -self._total(split)) for split in tied if rank(split) == best)
        return breaches, -loss


def beside(job, other, spans):
    if job.place_of is not None and job.place_of == other.place_of:
        return True
    if job.start is None or other.start is None:
        return job.start is other.start is None and job.day == other.day
    ends = job.start + job.duration, other.start + other.duration
    return other.start <= job.start and ends[0] <= ends[1] if spans else max(job.start, other.start) < min(ends)
