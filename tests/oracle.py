"""The specification by enumeration. It shares nothing with the package but the Instance's fields."""

from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import permutations
from math import inf, lcm

# By each oracle for itself: a cache on the class would keep every split until the tests end.
REMEMBERED = (
    *("fits", "_clash", "worth", "_steps", "_penalty", "_honours", "_score", "_standing"),
    *("allocations", "shares", "_fairest", "best"),
)


class Oracle:
    """A split is a bundle of jobs for each agent, then the rejected ones.

    There are far fewer bundles than splits, so whatever depends on one bundle is worked out once.
    """

    def __init__(self, instance):
        self.instance = instance
        self.count = len(instance.agents)
        self.entitlements = list(instance.entitlements.values())
        self.weights = list(instance.weights.values())
        self._rows = instance.values.tolist()  # in whole steps of 1 / instance.scale
        for name in REMEMBERED:
            setattr(self, name, cache(getattr(self, name)))
        self.splits = [split for split in self._splits() if all(map(self.fits, instance.agents, split))]

    def _splits(self):
        splits = [((),) * (self.count + 1)]
        for index, job in enumerate(self.instance.jobs):
            if job.done_by is not None:
                owners = [self.instance.agents.index(job.done_by)]
            else:
                owners = range(self.count + (job.penalty is not None))
            splits = [
                (*split[:owner], (*split[owner], index), *split[owner + 1 :]) for split in splits for owner in owners
            ]
        return splits

    def fits(self, agent, bundle):
        jobs = [self.instance.jobs[job] for job in bundle]
        new = [job for job in jobs if job.done_by is None]
        due = [job for job in new if job.start is None and job.deadline is not None]
        return (
            (self.instance.max_jobs is None or len(new) <= self.instance.max_jobs)
            and not any(agent in job.unavailable for job in new)
            and not any(self._clash(*pair) for pair in permutations(bundle, 2))
            and all(self._keeps(limit, jobs) for limit in self.instance.limits if agent in (limit.agents or [agent]))
            and all(
                sum(other.duration for other in due if other.group == job.group and other.deadline <= job.deadline)
                <= job.deadline
                for job in due
            )
        )

    def _clash(self, first, second):
        instance = self.instance
        one, other = instance.jobs[first], instance.jobs[second]
        if one.done_by is not None and other.done_by is not None:
            return False
        if one.place_of is not None and one.place_of == other.place_of:
            return True
        rest_is_set = instance.rest is not None or any(job.rest is not None for job in instance.jobs)
        same_clock = one.group == other.group or (rest_is_set and instance.times.starts == "date")
        if one.start is None or other.start is None or not same_clock:
            return False
        rest, others_rest = ((instance.rest or 0) if job.rest is None else job.rest for job in (one, other))
        end = one.start + one.duration
        return end <= other.start < end + rest or (one.start <= other.start < end and other.duration + others_rest > 0)

    def _keeps(self, limit, jobs):
        def amount(job):
            return 1 if limit.of == "jobs" else 0 if job.done_by and job.start is None else job.duration

        counted = [job for job in jobs if limit.kind in (None, *job.kinds)]
        if limit.per is None:
            total = sum(amount(job) for job in counted if job.done_by is None)
            return (limit.at_least or 0) <= total <= (inf if limit.at_most is None else limit.at_most)
        dated = [(day, job) for job in counted if (day := self._day(job)) is not None]
        length = {"day": 1, "week": 7}.get(limit.per, limit.per)
        for first in {day - timedelta(back) for day, _ in dated for back in range(length)}:
            inside = [job for day, job in dated if 0 <= (day - first).days < length]
            overfull = sum(map(amount, inside)) > limit.at_most and any(
                amount(job) for job in inside if not job.done_by
            )
            if overfull and (limit.per != "week" or first.weekday() == 0):
                return False
        return True

    def _day(self, job):
        days = job.start // 1440 if job.start is not None and self.instance.times.starts == "date" else job.day
        return None if days is None else date(1970, 1, 1) + timedelta(int(days))

    def _steps(self, agent, bundle):
        return sum(self._rows[agent][job] for job in bundle)

    def worth(self, agent, bundle):
        return Fraction(self._steps(agent, bundle), self.instance.scale)

    def values(self, split):
        return [self.worth(agent, split[agent]) for agent in range(self.count)]

    def _total(self, split):
        return Fraction(sum(map(self._steps, range(self.count), split)), self.instance.scale)

    def _penalty(self, rejected):
        return sum(self.instance.jobs[job].penalty for job in rejected)

    def penalty(self, split):
        return self._penalty(split[-1])

    def partitions(self):
        budget = self.instance.budget
        return [
            split for split in self.splits if not split[-1] or (budget is not None and self.penalty(split) <= budget)
        ]

    def _honours(self, name, bundle):
        """Whether pins and exclusions allow it."""
        jobs = [self.instance.jobs[job] for job in bundle]
        return all(job.pinned in (None, name) and (name not in job.excluded or job.done_by) for job in jobs)

    def allocations(self, lift_budget=False):
        names = (*self.instance.agents, None)
        splits = self.splits if lift_budget else self.partitions()
        return [split for split in splits if all(map(self._honours, names, split))]

    def shares(self):
        partitions = self.partitions()
        return [self._share(agent, partitions) for agent in range(self.count)] if partitions else None

    def _share(self, agent, partitions):
        """The most, over partitions, of the least worth per entitlement. A common denominator keeps it in integers."""
        own = self.entitlements
        common = lcm(*(part.numerator for part in own))
        factors = [int(common / part) for part in own]
        most = max(
            min([self._steps(agent, split[other]) * factor for other, factor in enumerate(factors)])
            for split in partitions
        )
        return Fraction(most, common * self.instance.scale) * own[agent]

    def _score(self, objective, agent, bundle):
        if objective == "egalitarian":
            return self._standing(objective, agent, bundle)
        value, share = self.worth(agent, bundle), self.shares()[agent]
        return ratio(value, share) if objective == "multiplicative" else self.weights[agent] * max(0, share - value)

    def score(self, objective, split):
        combine = {"multiplicative": min, "egalitarian": min, "additive": max, "welfare": sum}[objective]
        return combine([self._score(objective, agent, split[agent]) for agent in range(self.count)])

    def _standing(self, objective, agent, bundle):
        """None for one to whom nothing matters."""
        value, part = self.worth(agent, bundle), self.entitlements[agent]
        if objective == "egalitarian":
            return value / part
        at_issue = Fraction(sum(map(abs, self._rows[agent])), self.instance.scale)
        return (value - self.shares()[agent]) / (part / sum(self.entitlements) * at_issue) if at_issue else None

    def standings(self, objective, split):
        """Sorted."""
        standings = (self._standing(objective, agent, split[agent]) for agent in range(self.count))
        return sorted(standing for standing in standings if standing is not None)

    def _fairest(self, objective):
        """The allocations with the best score, and among those the least penalty."""
        scores = [self.score(objective, split) for split in self.allocations()]
        best = max(scores) if objective in ("multiplicative", "egalitarian") else min(scores)
        tied = [split for split, score in zip(self.allocations(), scores, strict=True) if score == best]
        least = min(map(self.penalty, tied))
        return [split for split in tied if self.penalty(split) == least]

    def _tied(self, objective):
        """The objective's value, the penalty, and the allocations that are left to the last tie-break."""
        value = self.score(objective, self._fairest(objective)[0])
        tied = self._fairest("additive" if value == -inf else objective)
        return value, self.penalty(tied[0]), tied

    def best(self, objective):
        """The objective's value, then the tie-breaks' penalty and total; None if infeasible."""
        if not self.allocations():
            return None
        value, penalty, tied = self._tied(objective)
        return value, penalty, max(map(self._total, tied))

    def evenest(self, objective):
        """The objective's value, the penalty, the sorted standings and the total; None if infeasible."""
        if not self.allocations():
            return None
        value, penalty, tied = self._tied(objective)
        return value, penalty, *max((self.standings(objective, split), self._total(split)) for split in tied)


def ratio(value, share):
    if share > 0:
        return value / share
    if share == 0:
        return inf if value >= 0 else -inf
    return inf if value >= 0 else share / value
