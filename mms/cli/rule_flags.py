"""The flags that set a team's rules."""

import argparse
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mms.cli.flags import add_pairs
from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.lines.rhythm import RHYTHMS
from mms.model.numbers import Exact
from mms.model.reshape import with_open_places
from mms.model.rules import RULE_SETTINGS
from mms.model.rules.rhythm import NO_RHYTHM
from mms.model.rules.rule import Scope
from mms.model.times import length_in_minutes
from mms.plans.compiling import compiled
from mms.plans.edits.people import equal_points, set_entitlements, set_weights
from mms.plans.edits.rules import PlanScope, set_rules
from mms.plans.proposal import plan_of
from mms.plans.rule_file import plan_with_rule_file, with_rule_file
from mms.reading.grid import load_bytes

LIST_FLAGS = {"limits": "--limit", "patterns": "--pattern", "same_all_week": "--same-all-week", "pairs": "--pair"}
_LIST_HELP = {
    "patterns": "days that nobody may work in this order, from never, from, agents and soft: never=work|off,from=Sat. "
    "Join what holds on one day with +, and write * for any day",
    "same_all_week": "a kind that stays with one person from Monday to Sunday, from kind, agents and soft: kind=night",
    "pairs": "who works with whom: apart=Ann|Bo or agent=Cy,with=Ann|Di",
}
_SEVERAL = ("agents", "never", "apart", "with")
_SWITCH = {"true": True, "yes": True, "false": False, "no": False}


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
        help="a limit for each person, from at_most, at_least, of, kind, agents (A|B), per and soft: "
        "kind=night,at_most=4 or per=week,at_most=40h or of=weekends,at_most=2,soft=true",
    )
    for setting, text in _LIST_HELP.items():
        rules.add_argument(
            LIST_FLAGS[setting], dest=setting, action="append", default=[], metavar="KEY=VALUE,...", help=text
        )
    rules.add_argument(
        "--rhythm", choices=(*RHYTHMS, NO_RHYTHM), help="ready-made soft rules; a plan's default is auto"
    )
    rules.add_argument(
        "--reserve",
        dest="reserves",
        action="append",
        default=[],
        metavar="AGENT",
        help="gets only what nobody else can do",
    )
    rules.add_argument(
        "--budget", help="the most penalty that rejected jobs may cost, or 'least' for the fullest roster"
    )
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


def _entry(setting: str, text: str, scope: Scope) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    place = f"{LIST_FLAGS[setting]} {text}"
    for part in re.split(r",(?=\s*[\w-]+\s*=)", text) if text else ():  # a name may have a comma
        key, equals, value = (piece.strip() for piece in part.partition("="))
        key = key.replace("-", "_")
        if not equals or key in entry:
            raise InputError(f"{place}: write each key once, as in kind=night,at_most=4.")
        entry[key] = [name.strip() for name in value.split("|")] if key in _SEVERAL else value
    if "soft" in entry:
        entry["soft"] = _SWITCH.get(entry["soft"].lower(), entry["soft"])
    if "never" in entry:
        entry["never"] = [[] if day == "*" else day if day in scope.kinds else day.split("+") for day in entry["never"]]
    ends = entry.keys() & {"at_most", "at_least"}
    times = {end: time for end in ends if (time := length_in_minutes(entry[end])) is not None}
    if times and (entry.setdefault("of", "time") != "time" or len(times) < len(ends)):
        raise InputError(f"{place}: it mixes a time with a number of jobs.")
    try:
        RULE_SETTINGS[setting].checked([entry | times], scope)
    except InputError as error:
        raise InputError(f"{place}: {error.cause.partition(': ')[2]}") from None
    return entry | times


def _lists(rules: Mapping[str, Any], scope: Scope, arguments: argparse.Namespace) -> dict[str, Any]:
    """The settings that flags add to."""
    added = {setting: [_entry(setting, text, scope) for text in getattr(arguments, setting)] for setting in LIST_FLAGS}
    added["reserves"] = arguments.reserves
    return {setting: [*rules.get(setting, ()), *entries] for setting, entries in added.items() if entries}


def with_rules(instance: Instance, arguments: argparse.Namespace) -> Instance:
    """The flags on top of a table. If they change nothing, it keeps its plan."""
    changed = instance
    if arguments.rules is not None:
        changed = with_rule_file(instance, load_bytes(arguments.rules), Path(arguments.file).name)
    changed = changed.replace(
        weights={**_weights(changed, arguments), **dict(arguments.weights)},
        entitlements={**changed.entitlements, **dict(arguments.entitlements)},
        presence={**changed.presence, **dict.fromkeys(dict(arguments.entitlements), 1)},
        **_lists(changed.rule_settings, changed, arguments),
        **_single_rules(changed, arguments),
    )
    return instance if instance.plan and changed == instance else with_open_places(changed)


def with_rules_in_plan(instance: Instance, arguments: argparse.Namespace) -> Instance:
    """The flags on top of a plan, whose spreading and scaling for leave then follow them."""
    plan = plan_of(instance)
    if arguments.rules is not None:
        plan = plan_with_rule_file(plan, load_bytes(arguments.rules), Path(arguments.file).name)
    scope, plan = PlanScope(plan), set_entitlements(plan, dict(arguments.entitlements))
    plan = set_rules(plan, **_lists(plan.rules, scope, arguments), **_single_rules(instance, arguments))
    weights = equal_points(instance) if arguments.equal_points else {}
    plan = set_weights(plan, weights | dict(arguments.weights))
    return instance if plan == instance.plan else compiled(plan)


def _weights(instance: Instance, arguments: argparse.Namespace) -> Mapping[str, Exact]:
    return equal_points(instance) if arguments.equal_points else instance.weights


def _single_rules(instance: Instance, arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("budget", "max_jobs", "rhythm")}
    settings = {name: value for name, value in given.items() if value is not None}
    if arguments.rest is not None:
        if not instance.columns.fixed.any():
            raise InputError("--rest needs jobs with start times. For whole days, try --limit per=2,at_most=1.")
        minutes = length_in_minutes(arguments.rest)
        settings["rest"] = arguments.rest if minutes is None else minutes
    return settings
