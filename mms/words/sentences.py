"""A team's rules in words."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mms.model.instance import NOBODY, Instance
from mms.model.limits import Limit
from mms.model.numbers import Exact, amount_text, listed
from mms.model.reshape import unused_names
from mms.model.size_limits import MAX_AGENTS
from mms.rosters.days import day_text, days_text
from mms.rosters.names import job_noun
from mms.rosters.shifts import leave_days


def on_the_clock(instance: Instance) -> bool:
    """Whether times are minutes, and can be shown as hours."""
    return instance.times.starts != "number" or instance.times.day_start is not None or instance.has_dates


def time_text(instance: Instance, time: Exact) -> str:
    if not on_the_clock(instance):
        return f"{amount_text(time)} time unit{'s' * (time != 1)}"
    amount, unit = (Fraction(time, 60), "hour") if time % 15 == 0 and not 0 < time < 60 else (time, "minute")
    return f"{amount_text(amount)} {unit}{'s' * (amount != 1)}"


def amount_of(instance: Instance, amount: Exact, of: str = "jobs", kind: str | None = None) -> str:
    if of == "jobs":
        return f"{amount_text(amount)} {job_noun(instance, kind)}{'s' * (amount != 1)}"
    return time_text(instance, amount) + (f" of {job_noun(instance, kind)}s" if kind else "")


def _period(per: str | int | None) -> str:
    return {None: "", "week": " a week", "day": " a day", 1: " a day"}.get(per, f" in any {per} days")


def _subject(instance: Instance, names: Sequence[str] | None, verb: str, most_names: int) -> str:
    others = [name for name in instance.agents if names is not None and name not in names]
    if names is None or not others:
        return f"Everyone {verb}"
    if len(names) == 1:
        return f"{names[0]} {verb}"
    if len(names) > max(3, 2 * len(others)):
        return f"Everyone but {listed(others, most_names)} {verb}"
    return f"{listed(list(names), most_names)} each {'do' if verb == 'does' else verb.removesuffix('s')}"


def _range(instance: Instance, limit: Limit) -> str:
    least, most = limit.at_least, limit.at_most
    end = amount_of(instance, (least or 0) if most is None else most, limit.of, limit.kind)
    if most is None:
        return f"at least {end}"
    if most == 0:
        return f"no {job_noun(instance, limit.kind)}s"
    if not least:
        return f"at most {end}"
    if least == most:
        return f"exactly {end}"
    if limit.of == "time":
        return f"between {time_text(instance, least)} and {end}"
    return f"{amount_text(least)} {'or' if most == least + 1 else 'to'} {end}"


def limit_sentence(instance: Instance, limit: Limit, most_names: int = MAX_AGENTS) -> str:
    subject = _subject(instance, limit.agents, "works" if limit.of == "time" else "does", most_names)
    return f"{subject} {_range(instance, limit)}{_period(limit.per)}"


def rest_sentence(instance: Instance, rest: Exact) -> str:
    if rest == 0:
        return "Nobody is in two places at once"
    return f"At least {time_text(instance, rest)} between {job_noun(instance)}s"


def own_rest_sentences(instance: Instance) -> list[str]:
    """What the table's `rest` column says."""
    sentences = []
    for rest in sorted({job.rest for job in instance.jobs if job.rest is not None}):
        jobs = [job.rest == rest for job in instance.jobs]
        kind = next((kind for kind in instance.kinds if instance.of_kind(kind).tolist() == jobs), None)
        names = dict.fromkeys(job.place_of or job.name for job in instance.jobs if job.rest == rest)
        after = f"each {job_noun(instance, kind)}" if kind else listed(list(names), 3)
        sentences.append(
            f"At least {time_text(instance, rest)} off after {after}" if rest else f"No rest after {after}"
        )
    return sentences


def leave_sentences(instance: Instance) -> list[str]:
    (days, absences), sentences = leave_days(instance), []
    for name, away in zip(instance.agents, absences, strict=True):
        edges = np.flatnonzero(np.diff(away, prepend=False, append=False)).reshape(-1, 2)
        if spells := [days_text(days[first], days[after - 1]) for first, after in edges]:
            sentences.append(f"{name} is on leave {listed(spells)}")
    return sentences


def kept_sentence(instance: Instance) -> str | None:
    if instance.kept is None or not instance.keeps_jobs:
        return None
    free = [
        instance.job_names[job]
        for job in np.flatnonzero(instance.kept.covers(instance) & (instance.kept_owners == NOBODY))
    ]
    exceptions = f", apart from {listed(free, 3)}" if free else ""
    return f"Everything before {day_text(instance.kept.before)} stays as it was{exceptions}"


def rules_to_lift(instance: Instance) -> dict[str, Limit | str]:
    """By its sentence: each limit, and the name of each setting that is a rule."""
    rules: dict[str, Limit | str] = {}
    if kept := kept_sentence(instance):
        rules[kept] = "kept"
    if instance.rest is not None:
        rules[rest_sentence(instance, instance.rest)] = "rest"
    if instance.max_jobs is not None:
        rules[limit_sentence(instance, Limit(at_most=instance.max_jobs))] = "max_jobs"
    sentences = unused_names((limit_sentence(instance, limit) for limit in instance.limits), list(rules))
    return rules | dict(zip(sentences, instance.limits, strict=True))


def rule_sentences(instance: Instance) -> list[str]:
    """What is kept, the rest, the cap and the limits."""
    return [*rules_to_lift(instance), *own_rest_sentences(instance)]
