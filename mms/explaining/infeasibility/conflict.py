"""A few jobs and rules that clash on their own, found by taking away whatever the clash does not need."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

import numpy as np

from mms.api import meet_targets
from mms.explaining.infeasibility.counting import counted_causes
from mms.explaining.infeasibility.wording import Cause, names_text, sentence, when_text
from mms.model.instance import NOBODY, Instance
from mms.model.jobs import Job
from mms.model.limits import Limit, measure_of
from mms.model.numbers import amount_text, listed, people_text
from mms.model.reshape import asks_for_jobs, only_jobs, without_soft_rules, without_together
from mms.model.result import Result
from mms.model.rules import LINE_SETTINGS, LineRule, line_rules, rule_sentences
from mms.model.rules.limits import firm_limits
from mms.model.rules.owners import LEAST
from mms.model.settings.locks import Lock
from mms.rosters.days import to_do
from mms.solvers.core.clock import Clock

T = TypeVar("T")

TRIES = 6  # one try may take this part of the time that is left
MOST_JOBS = 15
MOST_RULES = 8


def _only_what_binds(instance: Instance) -> Instance:
    """It has the same schedules, since reserves and the least budget only choose among them."""
    if not (instance.has_soft_rules or instance.reserves or instance.budget == LEAST):
        return instance
    firm = without_soft_rules(instance)
    return firm.replace(reserves=None, budget=firm.most_penalty)


def attempt(instance: Instance, clock: Clock) -> Result:
    """Any schedule at all."""
    instance = _only_what_binds(instance)
    if counted_causes(instance, most=1):
        return Result(instance, "targets", "counting", "infeasible")
    return meet_targets(instance, {}, time_limit=clock.remaining / TRIES, stop=clock.stop)


def _fewest(items: Sequence[T], build: Callable[[list[T]], Instance], clock: Clock, fewest: int = 0) -> list[T]:
    """Drop items, in ever smaller batches, for as long as what is left is still proved infeasible."""
    kept, batch = list(items), 2 * len(items)
    while batch > 1 and not clock.expired:
        batch, first = min((batch + 1) // 2, len(kept)), 0
        while first < len(kept) and not clock.expired:
            rest = kept[:first] + kept[first + batch :]
            if len(rest) >= fewest and attempt(build(rest), clock).status == "infeasible":
                kept = rest
            else:
                first += batch
    return kept


def _asking_only(instance: Instance, jobs: list[int]) -> Instance:
    """Only these jobs must be placed. The others stay on offer if a rule could need them."""
    if not asks_for_jobs(instance):
        return only_jobs(instance, sorted(jobs))
    asked, kept = set(jobs), []
    for index, job in enumerate(instance.jobs):
        if index in asked:
            kept.append(job if instance.budget is not None else replace(job, penalty=None))
        else:
            kept.append(job if job.done_by else replace(job, penalty=0, pinned=None))
    asked_names, in_use = {instance.job_names[index] for index in asked}, instance.kept
    if in_use is not None:
        in_use = replace(in_use, owners={job: name for job, name in in_use.owners.items() if job in asked_names})
    # A job that is not asked for must be free to go, and the person whose lock it was still free to take it.
    locks = tuple(
        lock if asked_names.issuperset(lock.jobs) else Lock(lock.agent, tuple(asked_names.intersection(lock.jobs)))
        for lock in instance.locks
    )
    return replace(instance, jobs=tuple(kept), budget=instance.budget or Fraction(0), kept=in_use, locks=locks)


def _fewest_line_rules(instance: Instance, clock: Clock) -> Instance:
    def only(rules: list[LineRule]) -> Instance:
        entries = {
            name: [each for rule in rules if rule.setting == name for each in rule.entries] for name in LINE_SETTINGS
        }
        return instance.replace(**entries)

    fewer = only(_fewest(line_rules(instance), only, clock))
    if (
        any(job.together for job in fewer.jobs)
        and attempt(apart := without_together(fewer), clock).status == "infeasible"
    ):
        return apart
    return fewer


def _fewest_rules(instance: Instance, clock: Clock) -> Instance:
    with clock.part(0.5) as part:
        bare = _fewest_line_rules(instance.replace(limits=firm_limits(instance), max_jobs=None), part)
    # Each end goes on its own, and the minimums first, because jobs can only be left out where there is none.
    ends = [replace(limit, at_most=None) for limit in bare.limits if limit.at_least]
    ends += [replace(limit, at_least=None) for limit in bare.limits if limit.at_most is not None]
    with clock.part(0.5) as part:
        bare = bare.replace(limits=_fewest(ends, lambda limits: bare.replace(limits=limits), part))
    if bare.keeps_jobs and attempt(replace(bare, kept=None), clock).status == "infeasible":
        bare = replace(bare, kept=None)
    if bare.locks and attempt(bare.replace(locks=None), clock).status == "infeasible":
        bare = bare.replace(locks=None)
    if bare.rest and attempt(bare.replace(rest=0), clock).status == "infeasible":
        return bare.replace(rest=0)
    return bare


def _fewest_people(instance: Instance, clock: Clock) -> Instance:
    def binding(pairs: list[tuple[Limit, str]]) -> Instance:
        names = {limit: tuple(name for own, name in pairs if own == limit) for limit in instance.limits}
        return instance.replace(limits=[replace(limit, agents=own) for limit, own in names.items() if own])

    pairs = [(limit, name) for limit in instance.limits for name in limit.agents or instance.agents]
    return binding(_fewest(pairs, binding, clock))


def smallest_clash(instance: Instance, clock: Clock) -> tuple[Instance, list[int]]:
    """An instance that is still proved infeasible, and the jobs that it asks for, numbered as in the given one."""
    with clock.part(0.3) as part:
        ruled = _fewest_rules(_only_what_binds(instance), part)
    needs_jobs = asks_for_jobs(ruled)
    in_time_order = np.lexsort((instance.columns.start, instance.columns.day))
    candidates = in_time_order[to_do(instance)[in_time_order] | (not needs_jobs)].tolist()
    with clock.part(0.8) as part:
        jobs = sorted(_fewest(candidates, lambda jobs: _asking_only(ruled, jobs), part, int(not needs_jobs)))
    return _fewest_people(_fewest_rules(_asking_only(ruled, jobs), clock), clock), jobs


def conflict(instance: Instance, clock: Clock) -> Cause:
    clash, jobs = smallest_clash(instance, clock)
    asked = np.array([job for job in jobs if instance.jobs[job].done_by is None], dtype=np.int64)
    rules = rule_sentences(clash if clash.rest else clash.replace(rest=None))
    if len(asked):
        amount, is_optional = instance.budget, any(instance.jobs[job].penalty is not None for job in jobs)
        budget = f" within the budget of {amount_text(amount)}" if isinstance(amount, Fraction) and is_optional else ""
        names = list(dict.fromkeys(_described(instance, jobs)))
        alone = "whatever becomes of the others" if line_rules(clash) else "even on their own"
        text = sentence(
            f"{when_text(instance, asked)}{alone}, these jobs cannot all be placed with "
            f"{people_text(len(instance.agents))}{budget}: {listed(names, MOST_JOBS)}"
        )
    elif any(limit.at_least for limit in clash.limits):
        text = "Whichever jobs are done, not everyone can reach their minimum."
    else:
        text = "Whichever jobs are done, a rule is broken."
    if rules:
        text += f" The rule{'s that stand' if len(rules) > 1 else ' that stands'} in the way: "
        if len(rules) > MOST_RULES:
            rules[MOST_RULES:] = [f"and {len(rules) - MOST_RULES} more"]
        text += f"{'; '.join(rules)}."
    involved = [limit for limit in firm_limits(instance) if any(_is_part(end, limit) for end in clash.limits)]
    return Cause(text, asked, tuple(involved), tuple(line_rules(clash)))


def _is_part(end: Limit, limit: Limit) -> bool:
    same_end = end.at_least in (None, limit.at_least) and end.at_most in (None, limit.at_most)
    return same_end and measure_of(end) == measure_of(limit) and any(map(limit.binds, end.agents or ()))


def _described(instance: Instance, jobs: list[int]) -> list[str]:
    places = Counter(instance.jobs[job].place_of for job in jobs if instance.jobs[job].done_by is None)
    described = []
    for job in (instance.jobs[index] for index in jobs):
        count = 1 if job.place_of is None or job.done_by else places[job.place_of]
        notes = ", ".join(filter(None, [(f"{count} places" if count > 1 else ""), _who(instance, job)]))
        described.append((job.place_of or job.name) + (f" ({notes})" if notes else ""))
    return described


def _who(instance: Instance, job: Job) -> str:
    if job.done_by or job.pinned:
        return f"done by {job.done_by}" if job.done_by else f"pinned to {job.pinned}"
    if (kept := instance.kept_owners[instance.job_index(job.name)]) != NOBODY:
        return f"kept with {(*instance.agents, 'nobody')[kept]}"
    if (keeper := instance.locked_owners[instance.job_index(job.name)]) != NOBODY:
        return f"locked to {instance.agents[keeper]}"
    barred = np.array([name in job.excluded | job.unavailable for name in instance.agents])
    if not barred.any():
        return ""
    return (
        f"only for {names_text(instance, ~barred)}"
        if barred.mean() > 0.5
        else f"not for {names_text(instance, barred)}"
    )
