"""The flags that set a team's rules."""

import argparse
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mms.cli.flags import add_pairs
from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.limits import checked_limits
from mms.model.numbers import Exact
from mms.model.rules.rule import Scope
from mms.model.times import length_in_minutes
from mms.plans.compiling import compiled
from mms.plans.edits.people import equal_points, set_entitlements, set_weights
from mms.plans.edits.rules import PlanScope, set_rules
from mms.plans.proposal import plan_of
from mms.plans.rule_file import plan_with_rule_file, with_rule_file
from mms.reading.grid import load_bytes


def add_rule_flags(command: argparse.ArgumentParser) -> None:
    rules = command.add_argument_group("rules")
    rules.add_argument("--rules", metavar="FILE", help="a JSON file of settings; the flags below go on top of it")
    rules.add_argument("--rest", metavar="TIME", help="the least time between a person's fixed jobs: 11h, 90min or 0")
    rules.add_argument(
        "--limit",
        dest="limits",
        action="append",
        default=[],
        metavar="KEY=VALUE,...",
        help="a limit for each person, from at_most, at_least, of, kind, agents (A|B) and per: "
        "kind=night,at_most=4 or per=week,at_most=40h",
    )
    rules.add_argument("--budget", help="the most penalty that rejected jobs may cost")
    rules.add_argument("--max-jobs", help="the most jobs that anyone may get")
    add_pairs(
        rules,
        "--weight",
        "weights",
        "AGENT=NUMBER",
        "how much the agent's shortfall counts; no effect if nobody falls short",
    )
    rules.add_argument(
        "--equal-points", action="store_true", help="weights that make everyone's values count the same in total"
    )
    add_pairs(
        rules, "--entitlement", "entitlements", "AGENT=NUMBER", "the agent's part of the work; 0.5 is a half-timer"
    )


def _limit(text: str, scope: Scope) -> dict[str, Any]:
    limit: dict[str, Any] = {}
    for part in re.split(r",(?=\s*[\w-]+\s*=)", text):  # a name may have a comma
        key, equals, value = (piece.strip() for piece in part.partition("="))
        key = key.replace("-", "_")
        if not equals or key in limit:
            raise InputError(f"--limit {text}: write each key once, as in kind=night,at_most=4.")
        limit[key] = [name.strip() for name in value.split("|")] if key == "agents" else value
    times = {
        end: time for end in ("at_most", "at_least") if (time := length_in_minutes(limit.get(end, ""))) is not None
    }
    if times and (limit.setdefault("of", "time") != "time" or len(times) < len(limit.keys() & {"at_most", "at_least"})):
        raise InputError(f"--limit {text}: it mixes a time with a number of jobs.")
    try:
        checked_limits([limit | times], scope.agents, scope.kinds, scope.has_dates)
    except InputError as error:
        raise InputError(f"--limit {text}: {error.cause.partition(': ')[2]}") from None
    return limit | times


def with_rules(instance: Instance, arguments: argparse.Namespace) -> Instance:
    """The flags on top of a table. If they change nothing, it keeps its plan."""
    changed = instance
    if arguments.rules is not None:
        changed = with_rule_file(instance, load_bytes(arguments.rules), Path(arguments.file).name)
    changed = changed.replace(
        weights={**_weights(changed, arguments), **dict(arguments.weights)},
        entitlements={**changed.entitlements, **dict(arguments.entitlements)},
        presence={**changed.presence, **dict.fromkeys(dict(arguments.entitlements), 1)},
        limits=[*changed.limits, *(_limit(text, changed) for text in arguments.limits)],
        **_single_rules(changed, arguments),
    )
    return instance if instance.plan and changed == instance else changed


def with_rules_in_plan(instance: Instance, arguments: argparse.Namespace) -> Instance:
    """The flags on top of a plan, whose spreading and scaling for leave then follow them."""
    plan = plan_of(instance)
    if arguments.rules is not None:
        plan = plan_with_rule_file(plan, load_bytes(arguments.rules), Path(arguments.file).name)
    scope, plan = PlanScope(plan), set_entitlements(plan, dict(arguments.entitlements))
    limits = [*plan.rules.get("limits", ()), *(_limit(text, scope) for text in arguments.limits)]
    plan = set_rules(plan, limits=limits, **_single_rules(instance, arguments))
    weights = equal_points(instance) if arguments.equal_points else {}
    plan = set_weights(plan, weights | dict(arguments.weights))
    return instance if plan == instance.plan else compiled(plan)


def _weights(instance: Instance, arguments: argparse.Namespace) -> Mapping[str, Exact]:
    return equal_points(instance) if arguments.equal_points else instance.weights


def _single_rules(instance: Instance, arguments: argparse.Namespace) -> dict[str, Any]:
    settings = {name: value for name in ("budget", "max_jobs") if (value := getattr(arguments, name)) is not None}
    if arguments.rest is not None:
        if not instance.columns.fixed.any():
            raise InputError("--rest needs jobs with start times. For whole days, try --limit per=2,at_most=1.")
        minutes = length_in_minutes(arguments.rest)
        settings["rest"] = arguments.rest if minutes is None else minutes
    return settings
