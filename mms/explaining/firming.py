"""Turning the "if possible" rules that a result breaches into ones that must hold, as far as a roster still exists."""

import threading
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from mms.explaining.infeasibility.conflict import attempt
from mms.model.instance import Instance
from mms.model.limits import Limit
from mms.model.lines.rhythm import rhythm_as_rules
from mms.model.result import Result
from mms.model.rules import LineRule, line_rules
from mms.model.rules.limits import limit_sentence
from mms.plans.compiling import compiled
from mms.plans.edits.rules import PlanScope, add_rule
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.solvers.core.clock import Clock
from mms.words.breaches import has_fine_values


class Firmer(NamedTuple):
    sentences: list[str]
    plan: Plan


def breached_rules(result: Result) -> list[LineRule]:
    """The most breached first. The rhythm is only a default, so it counts only where it has no room."""
    instance, counts = result.instance, Counter(breach.rule for breach in result.breaches)
    rules = line_rules(instance)
    rules += [LineRule(limit_sentence(instance, limit), "limits", (limit,)) for limit in instance.limits]
    if counts and has_fine_values(instance):
        rules += _of_the_rhythm(instance)
    return sorted((rule for rule in rules if counts[rule.text]), key=lambda rule: -counts[rule.text])


def _of_the_rhythm(instance: Instance) -> list[LineRule]:
    return [
        LineRule(text, "limits" if isinstance(entries[0], Limit) else "patterns", tuple(entries))
        for text, entries in rhythm_as_rules(instance, PlanScope(plan_of(instance)).kinds).items()
    ]


def _is_implied(entry: object, plan: Plan) -> bool:
    """A gap between duties, by a wider one that must hold."""
    if not isinstance(entry, Limit) or not isinstance(days := entry.per, int):
        return False
    firm = [limit for limit in plan.rules.get("limits", ()) if not limit.soft and isinstance(limit.per, int)]
    alike = (entry.of, entry.kind, entry.at_most)
    wider = [limit for limit in firm if limit.per >= days and (limit.of, limit.kind, limit.at_most) == alike]
    return all(any(limit.binds(name) for limit in wider) for name in entry.agents or plan.names)


def made_firm(result: Result, time_limit: float = 10, stop: threading.Event | None = None) -> Firmer | None:
    """Each rule is taken if a roster is found that keeps it with those before, and leaves no more open."""
    plan, sentences = plan_of(result.instance), list[str]()
    with Clock(time_limit, stop) as clock:
        for rule in breached_rules(result):
            if clock.expired or all(_is_implied(entry, plan) for entry in rule.entries):
                continue
            firmer = add_rule(plan, rule.setting, (replace(entry, soft=False) for entry in rule.entries))
            table = compiled(firmer).replace(budget=result.instance.most_penalty)
            if attempt(table, clock).owners is not None:
                plan, sentences = firmer, [*sentences, rule.text.removesuffix(", if possible")]
    return Firmer(sentences, plan) if sentences else None
