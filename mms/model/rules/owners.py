"""Rules on who may have a job, who must, and when nobody need."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from mms.model.columns import NOBODY, Ints
from mms.model.errors import InputError
from mms.model.jobs import Job
from mms.model.numbers import (
    amount_text,
    counted,
    exact_text,
    listed,
)
from mms.model.rules.rule import Rule, Scope, Sentence, Setting, given_now, optional_amount
from mms.model.settings.entries import checked_names, still_here
from mms.model.times import day_text

if TYPE_CHECKING:
    from mms.model.instance import Instance


LEAST = "least"  # as a budget: the least with which any allocation exists


def budget_text(budget: Fraction | str) -> str:
    return budget if isinstance(budget, str) else exact_text(budget)


def _availability(instance: Instance, owners: Ints) -> Iterator[str]:
    given = np.flatnonzero(given_now(instance, owners))
    for job in given[~instance.available[owners[given], given]]:
        yield f"{instance.agents[owners[job]]} has '{instance.job_names[job]}' but is unavailable for it."


def _past_work(instance: Instance, owners: Ints) -> Iterator[str]:
    done_by = instance.columns.done_by
    for job in np.flatnonzero((done_by != NOBODY) & (done_by != owners)):
        yield f"'{instance.job_names[job]}' was done by {instance.agents[done_by[job]]}, and stays theirs."


def _different_people(instance: Instance, owners: Ints) -> Iterator[str]:
    place_of, agents = instance.columns.place_of, len(instance.agents)
    places = np.flatnonzero((place_of != NOBODY) & (owners < agents))
    if not len(places):
        return
    _, pair, held = np.unique(place_of[places] * agents + owners[places], return_inverse=True, return_counts=True)
    doubled = places[(held[pair] > 1) & given_now(instance, owners)[places]]
    for owner, name in dict.fromkeys((owners[job], instance.jobs[job].place_of) for job in doubled):
        yield f"{instance.agents[owner]} has more than one place of '{name}', which needs different people."


def _left_out(instance: Instance, owners: Ints) -> list[Job]:
    return [instance.jobs[index] for index in np.flatnonzero(owners == len(instance.agents))]


def _must_be_done(instance: Instance, owners: Ints) -> Iterator[str]:
    for job in _left_out(instance, owners):
        if job.penalty is None:
            yield f"'{job.name}' must be done, but nobody has it."


def _budget(instance: Instance, owners: Ints) -> Iterator[str]:
    """Without a budget, a job with a penalty must be done too."""
    optional = [job for job in _left_out(instance, owners) if job.penalty is not None]
    spent = sum(job.penalty or 0 for job in optional)
    if (budget := instance.most_penalty) is None:
        yield from (f"'{job.name}' must be done, but nobody has it." for job in optional)
    elif spent > budget:
        yield f"The rejected jobs cost {amount_text(spent)}; the budget is {amount_text(budget)}."


def _checked_budget(given: Any, scope: Scope) -> Fraction | str | None:
    return LEAST if isinstance(given, str) and given.strip().lower() == LEAST else optional_amount(given, "budget")


def _budget_sentences(instance: Instance) -> Iterator[Sentence]:
    if instance.budget == LEAST and instance.has_penalties:
        yield Sentence("As little as possible is left open", "budget")


def _reserves(instance: Instance, owners: Ints) -> Iterator[str]:
    if (most := instance.most_reserve_jobs) is not None:
        taken = int((given_now(instance, owners) & ~np.isin(owners, instance.regulars)).sum())
        if taken > most:
            yield f"The reserves have {counted(taken, 'job')}; {most} would do."


def _checked_reserves(given: Any, scope: Scope) -> tuple[str, ...]:
    try:
        names = () if given is None else checked_names(given, scope.agents)
    except InputError as error:
        raise InputError(f"Reserves: {error.cause}") from None
    if len(names) == len(scope.agents):
        raise InputError("Not everyone can be a reserve: somebody must share the work.")
    return names


def _fitted_reserves(names: Sequence[str], scope: Scope) -> tuple[str, ...]:
    here = still_here(names, scope.agents) or ()
    return here if len(here) < len(scope.agents) else ()


def reserve_sentence(name: str) -> str:
    return f"{name} is a reserve, who gets only what the others cannot do"


def _reserve_sentences(instance: Instance) -> Iterator[Sentence]:
    return (Sentence(reserve_sentence(name), (name,)) for name in instance.reserves)


def _pins(instance: Instance, owners: Ints) -> Iterator[str]:
    names = (*instance.agents, None)
    for job, owner in zip(instance.jobs, owners.tolist(), strict=True):
        if job.pinned not in (None, names[owner]):
            yield f"'{job.name}' is pinned to {job.pinned}, who does not have it."
        if names[owner] in job.excluded and job.done_by is None:
            yield f"{names[owner]} has '{job.name}' but is excluded from it."


def _kept(instance: Instance, owners: Ints) -> Iterator[str]:
    kept, names = instance.kept_owners, (*instance.agents, "nobody")
    for job in np.flatnonzero((kept != NOBODY) & (kept != owners)):
        yield f"'{instance.job_names[job]}' is kept with {names[kept[job]]}, but goes to {names[owners[job]]}."


def kept_sentence(instance: Instance) -> str | None:
    if instance.kept is None or not instance.keeps_jobs:
        return None
    free = [
        instance.job_names[job]
        for job in np.flatnonzero(instance.kept.covers(instance) & (instance.kept_owners == NOBODY))
    ]
    exceptions = f", apart from {listed(free, 3)}" if free else ""
    return f"Everything before {day_text(instance.kept.before)} stays as it was{exceptions}"


def _kept_sentences(instance: Instance) -> Iterator[Sentence]:
    if text := kept_sentence(instance):
        yield Sentence(text, "kept")


RULES = (
    Rule("unavailable", _availability),
    Rule("done_by", _past_work),
    Rule("people", _different_people),
    Rule("penalty", _must_be_done),
    Rule("budget", _budget, _budget_sentences, Setting(_checked_budget, budget_text)),
    Rule("reserves", _reserves, _reserve_sentences, Setting(_checked_reserves, list, _fitted_reserves)),
    Rule("pins", _pins, binds_shares=False),
    Rule("kept", _kept, _kept_sentences, binds_shares=False),
)
