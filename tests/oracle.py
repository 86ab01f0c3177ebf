"""The specification by enumeration. It shares nothing with the package but the Instance's fields."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import inf


class Oracle:
    def __init__(self, instance):
        self.instance = instance
        self.count = len(instance.agents)
        self.entitlements = list(instance.entitlements.values())
        self.weights = list(instance.weights.values())
        self.fits = cache(self._fits)
        self.worth = cache(
            lambda agent, jobs: Fraction(sum(int(instance.values[agent, job]) for job in jobs), instance.scale)
        )
        self.splits = [split for split in self._splits() if all(map(self.fits, split[:-1]))]

    def _splits(self):
        jobs = self.instance.jobs
        for owners in product(*(range(self.count + (job.penalty is not None)) for job in jobs)):
            yield tuple(
                tuple(job for job, owner in enumerate(owners) if owner == bundle) for bundle in range(self.count + 1)
            )

    def _fits(self, bundle):
        jobs = [self.instance.jobs[job] for job in bundle]
        if self.instance.max_jobs is not None and len(jobs) > self.instance.max_jobs:
            return False
        for one, other in combinations([job for job in jobs if job.start is not None], 2):
            overlap = min(one.start + one.duration, other.start + other.duration) - max(one.start, other.start)
            if one.group == other.group and overlap > 0:
                return False
        due = [job for job in jobs if job.start is None and job.deadline is not None]
        return all(
            sum(other.duration for other in due if other.group == job.group and other.deadline <= job.deadline)
            <= job.deadline
            for job in due
        )

    def penalty(self, split):
        return sum(self.instance.jobs[job].penalty for job in split[-1])

    def values(self, split):
        return [self.worth(agent, split[agent]) for agent in range(self.count)]

    def partitions(self):
        budget = self.instance.budget
        return [
            split for split in self.splits if not split[-1] or (budget is not None and self.penalty(split) <= budget)
        ]

    def allocations(self, lift_budget=False):
        names = (*self.instance.agents, None)
        jobs = self.instance.jobs
        return [
            split
            for split in (self.splits if lift_budget else self.partitions())
            if all(
                jobs[job].pinned in (None, name) and name not in jobs[job].excluded
                for name, bundle in zip(names, split, strict=True)
                for job in bundle
            )
        ]

    @cache  # noqa: B019
    def shares(self):
        own = self.entitlements
        partitions = self.partitions()
        if not partitions:
            return None
        return [
            max(
                min(self.worth(agent, split[other]) * own[agent] / own[other] for other in range(self.count))
                for split in partitions
            )
            for agent in range(self.count)
        ]

    def score(self, objective, split):
        pairs = list(zip(self.values(split), self.shares(), strict=True))
        if objective == "multiplicative":
            return min(ratio(*pair) for pair in pairs)
        shortfalls = [
            weight * max(0, share - value) for weight, (value, share) in zip(self.weights, pairs, strict=True)
        ]
        return max(shortfalls) if objective == "additive" else sum(shortfalls)

    def best(self, objective):
        """The objective's value, then the tie-breaks' penalty and total; None if infeasible."""
        sign = -1 if objective == "multiplicative" else 1
        ranked = [
            (sign * self.score(objective, split), self.penalty(split), -sum(self.values(split)))
            for split in self.allocations()
        ]
        if not ranked:
            return None
        value, penalty, total = min(ranked)
        return (-inf, *self.best("additive")[1:]) if sign * value == -inf else (sign * value, penalty, -total)


def ratio(value, share):
    if share > 0:
        return value / share
    if share == 0:
        return inf if value >= 0 else -inf
    return inf if value >= 0 else share / value
