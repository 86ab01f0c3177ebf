"""Changes that give a schedule. Each is offered only once a schedule has been found for it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from mms.api import least_penalty, meet_targets
from mms.explaining.infeasibility.conflict import attempt
from mms.explaining.infeasibility.wording import MOST_NAMES, Cause, jobs_text
from mms.model.columns import Flags
from mms.model.errors import InputError
from mms.model.instance import NOBODY, Instance, Ints
from mms.model.limits import Limit, measure_of
from mms.model.numbers import Exact, amount_text, counted, listed, people_text
from mms.model.reshape import without_soft_rules
from mms.model.rules import LineRule, line_rules
from mms.model.rules.limits import limit_sentence
from mms.model.rules.owners import LEAST
from mms.model.rules.wording import amount_of, job_noun, on_the_clock, time_text
from mms.model.times import day_text
from mms.plans.compiling import compiled
from mms.plans.edits.jobs import open_to, release, remove_jobs, scale_deadlines
from mms.plans.edits.people import with_agent_count
from mms.plans.edits.rules import add_rule, lift_rule, replace_limits, set_cap, set_rest, set_rules, with_limits
from mms.plans.in_use import keep_less
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of, with_proposed_plan
from mms.plans.shifts import plain_jobs
from mms.rosters.amounts import allowed, total
from mms.rosters.days import to_do
from mms.solvers.core.clock import Clock

TIME_FOR_THE_FULLEST = 0.35
MOST_LIMITS_TRIED = 4
MOST_PEOPLE_ASKED = 4
MOST_EXCEPTIONS = 12
MOST_NEW_PEOPLE = 16


class Fix(NamedTuple):
    description: str
    instance: Instance  # compiled from the changed plan


Offer = Callable[[Instance, Clock], Fix | None]


def tried_fixes(instance: Instance, causes: list[Cause], clock: Clock) -> list[Fix]:
    """The fullest roster comes first, since it changes no rule, and then the mildest kinds of change."""
    instance = with_proposed_plan(instance)
    jobs = np.unique(np.concatenate([cause.jobs for cause in causes]))
    suspects = [limit for limit in instance.limits if any(limit in cause.limits for cause in causes)]
    with clock.part(TIME_FOR_THE_FULLEST) as part:
        fixes = [_fullest_roster(instance, part)]
    offers: list[Offer] = [
        _keep_less,
        _unlock,
        _lift_pins,
        partial(_make_exception, jobs),
        *_soft_offers(instance, causes),
    ]
    offers += [*_limit_offers(suspects), _raise_cap, _shorten_rest, partial(_more_people, jobs), _later_deadlines]
    offers += [] if any(fixes) else [_raise_budget, _drop_jobs]  # they would leave out as much, but all in one place
    for number, offer in enumerate(offers):
        # Most offers end at once, so each may take more than an equal part of the time.
        with clock.part(min(1, 3 / (len(offers) - number))) as part:
            fixes.append(None if clock.expired else offer(instance, part))
    if not any(fixes):
        fixes.append(_several_changes(instance, clock))
    return list({fix.instance: fix for fix in fixes if fix}.values())


def _works(instance: Instance, clock: Clock) -> bool:
    return attempt(instance, clock).owners is not None


def _smallest(change: Callable[[int], Plan], most: int, clock: Clock) -> tuple[int, Instance] | None:
    """The smallest step from 1 to `most` at which a schedule is found, by doubling and then halving."""

    def works(step: int) -> bool:
        try:
            return not clock.expired and _works(compiled(change(step)), clock)
        except InputError:  # past a size limit
            return False

    failed, step = 0, 1
    while not works(step):
        if step >= most or clock.expired:
            return None
        failed, step = step, min(2 * step, most)
    while step - failed > 1:
        middle = (failed + step) // 2
        failed, step = (failed, middle) if works(middle) else (middle, step)
    return step, compiled(change(step))


def _fullest_roster(instance: Instance, clock: Clock) -> Fix | None:
    if not instance.has_dates or instance.budget == LEAST:
        return None
    fullest = compiled(set_rules(plan_of(instance), budget=LEAST))
    found = meet_targets(without_soft_rules(fullest), {}, time_limit=clock.remaining, stop=clock.stop)
    places = sum(job.penalty != 0 and job.done_by is None for job in fullest.jobs)
    if not (needs := found.instance.needs) or not 0 < len(found.open_places) < places:
        return None
    extent = f"{'' if needs.penalty_proved else 'about '}{len(found.open_places)} of {counted(places, 'place')}"
    return Fix(f"Make the fullest roster there is, with {extent} marked as open", fullest)


def _soft_offers(instance: Instance, causes: list[Cause]) -> Iterator[Offer]:
    """The rules of the clash one by one. Where there are several clashes, only all rules at once may help."""
    suspects = list(dict.fromkeys(rule for cause in causes for rule in cause.line_rules))
    yield from (partial(_soften, [rule]) for rule in suspects[:MOST_LIMITS_TRIED])
    if suspects and len(firm := [rule for rule in line_rules(instance) if not rule.soft]) > 1:
        yield partial(_soften, firm)


def _soften(rules: list[LineRule], instance: Instance, clock: Clock) -> Fix | None:
    plan = plan_of(instance)
    for rule in rules:
        plan = add_rule(
            lift_rule(plan, rule.entries), rule.setting, (replace(each, soft=True) for each in rule.entries)
        )
    which = f"“{rules[0].text}”" if len(rules) == 1 else "all rules on the order of days and on pairs"
    return Fix(f"Keep {which} only if possible", eased) if _works(eased := compiled(plan), clock) else None


def _keep_less(instance: Instance, clock: Clock) -> Fix | None:
    if instance.kept is None or not instance.keeps_jobs:
        return None
    kept_days = instance.kept.before - int(instance.columns.day[instance.kept_owners != NOBODY].min())
    found = _smallest(partial(keep_less, plan_of(instance)), kept_days, clock)
    return Fix(f"Let the roster change from {day_text(instance.kept.before - found[0])}", found[1]) if found else None


def _unlock(instance: Instance, clock: Clock) -> Fix | None:
    if not instance.locks:
        return None
    free = compiled(set_rules(plan_of(instance), locks=None))
    return Fix("Unlock everything, also what was changed by hand", free) if _works(free, clock) else None


def _lift_pins(instance: Instance, clock: Clock) -> Fix | None:
    if not instance.has_pins:
        return None
    free = compiled(release(plan_of(instance)))
    return Fix("Lift all pins and exclusions", free) if _works(free, clock) else None


def _opened(instance: Instance, name: str, jobs: Ints) -> Instance:
    return compiled(open_to(plan_of(instance), name, (instance.job_names[job] for job in jobs.tolist())))


def _never_does(instance: Instance, jobs: Ints) -> Flags:
    """[agent, one of these jobs]: closed to them whether or not they are on leave, as for want of a skill."""
    plain = plain_jobs(plan_of(instance))
    barred = [plain.jobs[plain.positions[instance.job_names[job]]].unavailable for job in jobs.tolist()]
    return np.array([[name in names for names in barred] for name in instance.agents], dtype=bool)


def _make_exception(jobs: Ints, instance: Instance, clock: Clock) -> Fix | None:
    """One person takes a few jobs that are closed to them. Leave is asked for before what someone never does."""
    closed = ~allowed(instance)[:, jobs] & np.array([instance.jobs[job].pinned is None for job in jobs], dtype=bool)
    closed &= instance.kept_allows[:-1, jobs] & instance.locks_allow[:-1, jobs]
    never = _never_does(instance, jobs)
    candidates = np.lexsort((-closed.sum(axis=1), -(closed & ~never).sum(axis=1)))
    for agent in candidates[closed[candidates].sum(axis=1) > 0][:MOST_PEOPLE_ASKED].tolist():
        name, own = instance.agents[agent], jobs[closed[agent]]
        owners = attempt(_opened(instance, name, own), clock).owners
        if owners is None or not 0 < len(taken := own[owners[own] == agent]) <= MOST_EXCEPTIONS:
            continue
        for job in taken if len(taken) > 1 else ():
            fewer = taken[taken != job]
            taken = fewer if not clock.expired and _works(_opened(instance, name, fewer), clock) else taken
        barred = "excluded" if instance.available[agent, taken].all() else "unavailable"
        return Fix(
            f"Ask {name} to take {jobs_text(instance, taken)}, although {barred}", _opened(instance, name, taken)
        )
    return None


def _limit_offers(suspects: list[Limit]) -> Iterator[Offer]:
    """Limits on the same thing are eased together, then one by one."""
    for end in ("at_most", "at_least"):
        bounded = [
            limit for limit in suspects if getattr(limit, end) is not None and (end == "at_most" or limit.at_least)
        ]
        alike = defaultdict(list)
        for limit in bounded:
            alike[measure_of(limit)].append(limit)
        for limits in [*(same for same in alike.values() if len(same) > 1), *([one] for one in bounded)][
            :MOST_LIMITS_TRIED
        ]:
            yield partial(_ease, limits, end)


def _with_own_limits(instance: Instance, limits: Iterable[Limit]) -> Plan:
    """The plan in which these limits stay as they are, even if they now spread a kind."""
    return replace_limits(plan_of(instance), {limit: limit for limit in limits})


def _time_step(instance: Instance) -> Exact:
    return 60 if on_the_clock(instance) else Fraction(1, instance.columns.time_scale)


def _ease(limits: list[Limit], end: str, instance: Instance, clock: Clock) -> Fix | None:
    of, kind, _ = measure_of(limits[0])
    unit = _time_step(instance) if of == "time" else 1

    def eased(limit: Limit, step: int) -> Limit:
        if end == "at_most":
            return replace(limit, at_most=(limit.at_most or 0) + step * unit)
        return replace(limit, at_least=max(0, (limit.at_least or 0) - step * unit))

    plan = _with_own_limits(instance, limits)

    def change(step: int) -> Plan:
        return with_limits(
            plan, (eased(limit, step) if limit in limits else limit for limit in plan.rules.get("limits", ()))
        )

    widest = (
        total(instance, of, instance.of_kind(kind))
        if end == "at_most"
        else max(limit.at_least or 0 for limit in limits)
    )
    most = max(1, math.ceil(widest / unit))
    if not _works(compiled(change(most)), clock) or not (found := _smallest(change, most, clock)):
        return None
    if not any(eased(limit, found[0]).at_least or limit.at_most is not None for limit in limits):
        rules = [limit_sentence(instance, limit, MOST_NAMES) for limit in limits]
        lifted = compiled(replace_limits(plan, dict.fromkeys(limits)))
        return Fix(f"Remove the {'rules' if len(rules) > 1 else 'rule'}: {'; '.join(rules)}", lifted)
    rules = [limit_sentence(instance, eased(limit, found[0]), MOST_NAMES) for limit in limits]
    how = (
        f"{'Raise' if end == 'at_most' else 'Lower'} {counted(len(limits), 'limit') if len(limits) > 1 else 'a limit'}"
    )
    return Fix(f"{how} by {amount_of(instance, found[0] * unit, of, kind)}: {'; '.join(rules)}", found[1])


def _raise_cap(instance: Instance, clock: Clock) -> Fix | None:
    cap = instance.max_jobs
    found = cap is not None and _smallest(
        lambda step: set_cap(plan_of(instance), cap + step), len(instance.jobs), clock
    )
    return Fix(f"Allow {counted(found[1].max_jobs or 0, job_noun(instance))} each", found[1]) if found else None


def _shorten_rest(instance: Instance, clock: Clock) -> Fix | None:
    rest, unit = instance.rest, _time_step(instance)
    if not rest or not _works(compiled(set_rest(plan_of(instance), 0)), clock):
        return None
    found = _smallest(
        lambda step: set_rest(plan_of(instance), max(0, rest - step * unit)), math.ceil(rest / unit), clock
    )
    return Fix(f"Shorten the rest to {time_text(instance, found[1].rest or 0)}", found[1]) if found else None


def _more_people(jobs: Ints, instance: Instance, clock: Clock) -> Fix | None:
    """Where people differ in their rules, the newcomers are like the one who can do most of the jobs in question."""
    skills = ~_never_does(instance, np.arange(len(instance.jobs)))
    same_rules = skills.all() and all(limit.agents is None for limit in instance.limits)
    ranks = zip(skills[:, jobs].sum(axis=1).tolist(), instance.entitlements.values(), strict=True)
    like = None if same_rules else max(zip(ranks, instance.agents, strict=True), key=lambda pair: pair[0])[1]
    found = _smallest(
        lambda step: with_agent_count(plan_of(instance), len(instance.agents) + step, like), MOST_NEW_PEOPLE, clock
    )
    alike = f" like {like}" if like else ""
    return Fix(f"Add {people_text(found[0])}{alike}", found[1]) if found else None


def _later_deadlines(instance: Instance, clock: Clock) -> Fix | None:
    found = instance.has_deadlines and _smallest(
        lambda step: scale_deadlines(plan_of(instance), Fraction(100 + step, 100)), 1000, clock
    )
    return Fix(f"Make all deadlines {found[0]}% later", found[1]) if found else None


def _keeping_its_schedule(instance: Instance, edit: Callable[[Plan], Plan], clock: Clock) -> Instance:
    """For an edit whose schedule was found under the present limits. The spreading follows if that works too."""
    changed = compiled(edit(plan := plan_of(instance)))
    if not plan.spread or _works(changed, clock):
        return changed
    return compiled(edit(_with_own_limits(instance, instance.limits)))


def _raise_budget(instance: Instance, clock: Clock) -> Fix | None:
    if not instance.has_penalties:
        return None
    found = least_penalty(instance, time_limit=clock.remaining / 2, stop=clock.stop)
    if found.owners is None:
        return None
    return Fix(
        f"Set the budget to {amount_text(found.penalty)}, enough to leave out {listed(found.rejected)}",
        _keeping_its_schedule(instance, partial(set_rules, budget=found.penalty), clock),
    )


def _drop_jobs(instance: Instance, clock: Clock) -> Fix | None:
    """The fewest jobs, and among those the least valuable."""
    each_costs_one = replace(instance, jobs=tuple(replace(job, penalty=1) for job in instance.jobs), budget=None)
    found = least_penalty(each_costs_one, time_limit=clock.remaining / 2, stop=clock.stop)
    if found.owners is None or not 0 < len(found.rejected) < to_do(instance).sum():
        return None
    fewer = _keeping_its_schedule(instance, lambda plan: remove_jobs(plan, found.rejected), clock)
    return Fix(f"Drop {listed(found.rejected)}", fewer)


def _several_changes(instance: Instance, clock: Clock) -> Fix | None:
    """Where several things are wrong at once. Only pins and minimums can stop dropping jobs from helping."""
    minimums = [limit for limit in instance.limits if limit.at_least is not None and not limit.soft]
    lifted = {limit: None if limit.at_most is None else replace(limit, at_least=None) for limit in minimums}
    no_minimums = replace_limits(plan_of(instance), lifted)
    eased = {
        compiled(no_minimums): "Lift all minimums",
        compiled(release(plan_of(instance))): "Lift all pins and exclusions",
    }
    eased.setdefault(compiled(release(no_minimums)), "Lift all minimums, pins and exclusions")
    for changed, description in eased.items():
        if changed == instance or clock.expired:
            continue
        if _works(changed, clock):
            return Fix(description, changed)
        if dropped := _drop_jobs(changed, clock):
            return Fix(f"{description}, and d{dropped.description[1:]}", dropped.instance)
    return None
