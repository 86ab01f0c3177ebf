"""Rules on the order of a person's days: patterns, and jobs or weeks that stay with one person."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from mms.model.columns import NOBODY, Flags, Ints
from mms.model.lines.days import Breach, mondays, weekdays, worked
from mms.model.lines.shapes import in_sentences
from mms.model.numbers import counted, listed
from mms.model.rules.rule import Rule, Scope, Sentence, Setting, in_words
from mms.model.rules.wording import job_noun, qualified
from mms.model.settings.entries import still_here
from mms.model.settings.patterns import Pattern, SameAllWeek, checked_patterns, checked_weeks, fitted_pattern

if TYPE_CHECKING:
    from mms.model.instance import Instance


def matches(
    instance: Instance, owners: Ints, worded: Sequence[tuple[str, Pattern]], of_kind: Callable[[str | None], Flags]
) -> Iterator[Breach]:
    """One for each window that matches a pattern."""
    works = cache(lambda kind: worked(instance, owners, of_kind(kind)))
    for text, pattern in worded:
        length = len(pattern.never)
        starts = instance.calendar.windows(length)
        starts = starts if pattern.weekday is None else starts[weekdays(starts) == pattern.weekday]
        bound = np.array([pattern.agents is None or name in pattern.agents for name in instance.agents])
        matching = np.repeat(bound[:, None], len(starts), axis=1)
        for later, day in enumerate(pattern.never):
            for term in day:
                matching &= works(term.kind)[:, starts + later - instance.calendar.first] == term.worked
        for agent, window in np.argwhere(matching).tolist():
            first = int(starts[window])
            yield Breach.at(instance.agents[agent], text, first + _telling_day(pattern), first, first + length - 1)


def _telling_day(pattern: Pattern) -> int:
    """Between two like days it is the odd one out, and otherwise the last that is worked."""
    days = pattern.never
    if len(days) > 2 and days[0] == days[-1] != days[1] and days[1]:
        return 1
    return max((later for later, day in enumerate(days) if any(term.worked for term in day)), default=len(days) - 1)


def sentences_of(instance: Instance, patterns: Sequence[Pattern]) -> Iterator[Sentence]:
    for text, own in in_sentences(patterns, partial(job_noun, instance)):
        yield Sentence(qualified(instance, text, own[0].agents, own[0].soft), tuple(own))


def _pattern_misses(instance: Instance, owners: Ints, soft: bool) -> Iterator[Breach]:
    sentences = sentences_of(instance, instance.patterns)
    worded = [(text, pattern) for text, patterns in sentences for pattern in patterns if pattern.soft == soft]
    return matches(instance, owners, worded, instance.of_kind)


def _fitted_patterns(patterns: Sequence[Pattern], scope: Scope) -> tuple[Pattern, ...]:
    fitted = (fitted_pattern(pattern, scope.agents, scope.kinds) for pattern in patterns if scope.has_dates)
    return tuple(filter(None, fitted))


def week_sentence(instance: Instance, rule: SameAllWeek) -> str:
    text = f"Each week's {job_noun(instance, rule.kind)}s stay with the same person"
    return qualified(instance, text, rule.agents, rule.soft)


def _week_misses(instance: Instance, owners: Ints, soft: bool) -> Iterator[Breach]:
    """One for each person who has the kind on just one of two of its days that follow each other in a week."""
    for rule in (rule for rule in instance.same_all_week if rule.soft == soft):
        calendar, jobs = instance.calendar, instance.of_kind(rule.kind)
        works = worked(instance, owners, jobs)
        for before, day in pairwise(np.unique(calendar.day[jobs[calendar.job]])):
            if mondays(before) != mondays(day) or day < calendar.first_to_do:
                continue
            for agent in np.flatnonzero(works[:, before - calendar.first] != works[:, day - calendar.first]):
                if rule.agents is None or instance.agents[agent] in rule.agents:
                    shown = day if works[agent, day - calendar.first] else before
                    yield Breach.at(instance.agents[agent], week_sentence(instance, rule), shown, before, day)


def _fitted_weeks(rules: Sequence[SameAllWeek], scope: Scope) -> tuple[SameAllWeek, ...]:
    fitted = (replace(rule, agents=still_here(rule.agents, scope.agents)) for rule in rules)
    return tuple(rule for rule in fitted if rule.agents != () and rule.kind in (None, *scope.kinds) and scope.has_dates)


def _together(instance: Instance, owners: Ints) -> Iterator[str]:
    """What is all past work is as it is."""
    together, done_by = instance.columns.together, instance.columns.done_by
    for number in np.unique(together[(together != NOBODY) & (done_by == NOBODY)]):
        jobs = np.flatnonzero(together == number)
        if len(set(owners[jobs].tolist())) > 1:
            yield f"{listed([repr(instance.job_names[job]) for job in jobs])} go together, but are split."


def _together_sentences(instance: Instance) -> Iterator[Sentence]:
    texts = list(dict.fromkeys(job.together for job in instance.jobs if job.together and job.done_by is None))
    if len(texts) > 3:
        yield Sentence(f"Jobs that are marked as together go to one person ({counted(len(texts), 'set')})")
    elif texts:
        yield Sentence(f"Jobs that are marked as together go to one person ({listed(texts)})")


RULES = (
    Rule(
        "patterns",
        in_words(partial(_pattern_misses, soft=False)),
        lambda instance: sentences_of(instance, instance.patterns),
        Setting(
            checked=lambda given, scope: checked_patterns(given, scope.agents, scope.kinds, scope.has_dates),
            stored=lambda patterns: [pattern.to_dict() for pattern in patterns],
            fitted=_fitted_patterns,
        ),
        breaches=partial(_pattern_misses, soft=True),
    ),
    Rule(
        "same_all_week",
        in_words(partial(_week_misses, soft=False)),
        lambda instance: (Sentence(week_sentence(instance, rule), rule) for rule in instance.same_all_week),
        Setting(
            checked=lambda given, scope: checked_weeks(given, scope.agents, scope.kinds, scope.has_dates),
            stored=lambda rules: [rule.to_dict() for rule in rules],
            fitted=_fitted_weeks,
        ),
        breaches=partial(_week_misses, soft=True),
    ),
    Rule("together", _together, _together_sentences),
)
