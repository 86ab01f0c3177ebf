"""A team's rules as a JSON file: the settings as `Instance.replace` takes them."""

import json
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from mms.model.errors import InputError
from mms.model.instance import BY_PERSON, SETTINGS, Instance
from mms.model.numbers import exact_text, listed
from mms.model.rules import RULE_SETTINGS, stored
from mms.plans.compiling import without_spreads
from mms.plans.edits.people import set_weights
from mms.plans.edits.rules import set_rules
from mms.plans.plan import Plan
from mms.plans.proposal import with_settings_read


def with_rule_file(instance: Instance, data: bytes, table_name: str = "") -> Instance:
    """The file's settings replace the instance's."""
    return instance.replace(**_settings(data, table_name))


def plan_with_rule_file(plan: Plan, data: bytes, table_name: str = "") -> Plan:
    """Like a table, the file does not say which of its limits are a spread, so that is proposed here."""
    settings = _settings(data, table_name)
    if rules := {name: value for name, value in settings.items() if name in RULE_SETTINGS}:
        plan = set_rules(replace(plan, spread=frozenset()) if "limits" in rules else plan, **rules)
    table = without_spreads(plan).replace(**{name: settings[name] for name in BY_PERSON if name in settings})
    read = with_settings_read(plan, table)
    if "limits" in settings:
        plan = replace(plan, rules={**plan.rules, "limits": read.rules.get("limits")}, spread=read.spread)
    if "presence" in settings:
        # With nobody away, the file cannot say whether leave means less work.
        scaled = read.less_for_leave or (plan.less_for_leave and not any(person.away for person in plan.people))
        return replace(plan, people=read.people, less_for_leave=scaled)
    return set_weights(plan, table.weights) if "weights" in settings else plan


def _settings(data: bytes, table_name: str) -> dict[str, Any]:
    """A file may also hold the settings of several tables, by file name."""
    try:
        settings = json.loads(data, parse_float=str)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The rules are not valid JSON: line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("The rules are not valid JSON.") from None
    if isinstance(settings, dict):
        own = (key for key in settings if key not in SETTINGS and table_name in (key, PurePath(key).stem))
        settings = next((settings[key] for key in own), settings)
    if not isinstance(settings, dict):
        raise InputError('Write the rules as one object, such as {"rest": 660, "limits": [{"at_most": 5}]}.')
    if unknown := [key for key in settings if key not in SETTINGS]:
        raise InputError(
            f"The rules have no setting '{unknown[0]}'. The settings are {listed(list(SETTINGS), len(SETTINGS))}."
        )
    # New entitlements do not include an earlier scaling for leave.
    return {"presence": None} | settings if "entitlements" in settings else settings


def rule_file(instance: Instance) -> bytes:
    """Without the settings that are at their defaults, and without those that are for this table alone."""
    by_person = {
        name: {agent: exact_text(number) for agent, number in getattr(instance, name).items() if number != 1}
        for name in BY_PERSON
    }
    rules = {name: value for name, value in instance.rule_settings.items() if name not in ("locks", "pot", "sales")}
    settings = stored(rules) | {name: given for name, given in by_person.items() if given}
    return json.dumps(settings, indent=2).encode()
