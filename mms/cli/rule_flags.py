"""The flags that set a team's rules."""

import argparse
import re
from pathlib import Path
from typing import Any

from mms.cli.flags import add_pairs
from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.limits import checked_limits
from mms.model.numbers import NumberLike, exact
from mms.plans.rule_file import with_rule_file
from mms.reading.grid import load_bytes

_LENGTH = re.compile(
    r"(?:(?P<hours>\d+(?:\.\d+)?) *h(?:ours?)?)? *(?:(?P<minutes>\d+(?:\.\d+)?) *min)?|(\d+):([0-5]\d)"
)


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


def _minutes(text: str) -> NumberLike | None:
    """A length that has a unit, such as 11h, 7h 30min or 7:30."""
    found = _LENGTH.fullmatch(text.strip().lower())
    if not found or not found[0]:
        return None
    return 60 * exact(found["hours"] or found[3] or 0, "A time") + exact(found["minutes"] or found[4] or 0, "A time")


def _limit(text: str, instance: Instance) -> dict[str, Any]:
    limit: dict[str, Any] = {}
    for part in re.split(r",(?=\s*[\w-]+\s*=)", text):  # a name may have a comma
        key, equals, value = (piece.strip() for piece in part.partition("="))
        key = key.replace("-", "_")
        if not equals or key in limit:
            raise InputError(f"--limit {text}: write each key once, as in kind=night,at_most=4.")
        limit[key] = [name.strip() for name in value.split("|")] if key == "agents" else value
    times = {end: time for end in ("at_most", "at_least") if (time := _minutes(limit.get(end, ""))) is not None}
    if times and (limit.setdefault("of", "time") != "time" or len(times) < len(limit.keys() & {"at_most", "at_least"})):
        raise InputError(f"--limit {text}: it mixes a time with a number of jobs.")
    try:
        checked_limits([limit | times], instance.agents, instance.kinds, instance.has_dates)
    except InputError as error:
        raise InputError(f"--limit {text}: {error.cause.partition(': ')[2]}") from None
    return limit | times


def with_rules(instance: Instance, arguments: argparse.Namespace) -> Instance:
    if arguments.rules is not None:
        instance = with_rule_file(instance, load_bytes(arguments.rules), Path(arguments.file).name)
    weights = instance.weights
    if arguments.equal_points:
        from mms.plans.changes import equal_points

        weights = equal_points(instance)
    settings = {name: value for name in ("budget", "max_jobs") if (value := getattr(arguments, name)) is not None}
    if arguments.rest is not None:
        if not instance.columns.fixed.any():
            raise InputError("--rest needs jobs with start times. For whole days, try --limit per=2,at_most=1.")
        settings["rest"] = arguments.rest if (minutes := _minutes(arguments.rest)) is None else minutes
    return instance.replace(
        weights={**weights, **dict(arguments.weights)},
        entitlements={**instance.entitlements, **dict(arguments.entitlements)},
        presence={**instance.presence, **dict.fromkeys(dict(arguments.entitlements), 1)},
        limits=[*instance.limits, *(_limit(text, instance) for text in arguments.limits)],
        **settings,
    )
