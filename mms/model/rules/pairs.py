"""Rules on who works beside whom. They bind the allocation alone, and ignore past work."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from mms.model.columns import NOBODY, Ints
from mms.model.jobs import Job
from mms.model.lines.days import Breach
from mms.model.numbers import listed
from mms.model.rules.rule import Rule, Sentence, Setting
from mms.model.rules.wording import qualified
from mms.model.settings.pairs import Pair, checked_pairs, fitted_pair

if TYPE_CHECKING:
    from mms.model.instance import Instance


def pair_sentence(instance: Instance, pair: Pair) -> str:
    people = list(pair.people)
    if pair.agent is not None:
        text = f"{pair.agent} works only with {' or '.join(filter(None, [', '.join(people[:-1]), people[-1]]))}"
    elif len(people) == 2:
        text = f"{listed(people)} never work at the same time"
    else:
        text = f"No two of {listed(people, len(people))} work at the same time"
    return qualified(instance, text, None, pair.soft)


def _beside(job: Job, other: Job, spans: bool, dated: bool) -> bool:
    """Whether the other job is at the same time; with `spans`, for all of this one's."""
    if job.place_of is not None and job.place_of == other.place_of:
        return True
    if job.start is None or other.start is None:
        return job.start is None and other.start is None and job.day is not None and job.day == other.day
    if not dated and job.group != other.group:
        return False
    end, other_end = job.start + job.duration, other.start + other.duration
    if spans:
        return other.start <= job.start and end <= other_end
    return max(job.start, other.start) < min(end, other_end)


def _misses(instance: Instance, owners: Ints, soft: bool) -> Iterator[tuple[Pair, str, int]]:
    """Each job that someone has against a rule."""

    def held(name: str) -> list[int]:
        jobs = (owners == instance.agent_index(name)) & (instance.columns.done_by == NOBODY)
        return list(np.flatnonzero(jobs).tolist())

    dated = instance.times.starts == "date"
    for pair in (pair for pair in instance.pairs if pair.soft == soft):
        needs_company = pair.agent is not None
        for name in pair.people if pair.agent is None else [pair.agent]:
            theirs = [instance.jobs[job] for other in pair.people if other != name for job in held(other)]
            for job in held(name):
                if any(_beside(instance.jobs[job], other, needs_company, dated) for other in theirs) != needs_company:
                    yield pair, name, job


def _broken(instance: Instance, owners: Ints) -> Iterator[str]:
    for pair, name, job in _misses(instance, owners, soft=False):
        yield f"{name} has '{instance.job_names[job]}', against the rule “{pair_sentence(instance, pair)}”."


def _breaches(instance: Instance, owners: Ints) -> Iterator[Breach]:
    for pair, name, job in _misses(instance, owners, soft=True):
        yield Breach.at(name, pair_sentence(instance, pair), instance.columns.day[job])


_PAIRS = Setting(
    checked=lambda given, scope: checked_pairs(given, scope.agents),
    stored=lambda pairs: [pair.to_dict() for pair in pairs],
    fitted=lambda pairs, scope: tuple(filter(None, map(partial(fitted_pair, agents=scope.agents), pairs))),
)
RULES = (
    Rule(
        "pairs",
        _broken,
        lambda instance: (Sentence(pair_sentence(instance, pair), pair) for pair in instance.pairs),
        _PAIRS,
        binds_shares=False,
        breaches=_breaches,
    ),
)
