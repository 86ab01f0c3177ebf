"""Changes to the team's rules."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.limits import Limit
from mms.model.lines.days import calendar_kinds
from mms.model.numbers import NumberLike
from mms.model.rules import RULE_SETTINGS, fitted
from mms.plans.compiling import spread_kinds, without_spreads
from mms.plans.plan import Plan
from mms.plans.shifts import HOLIDAY, plain_jobs
from mms.plans.spreading import last_range, spread_limits
from mms.rosters.days import kind_called, kinds_on_offer


class PlanScope:
    """What a plan's rules may refer to. Few rules ask for kinds, which take a while for a large table."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self.agents = plan, plan.names

    @cached_property
    def _table(self) -> Instance:
        jobs = plain_jobs(self._plan)
        return Instance(self.agents, jobs.jobs, jobs.values, jobs.scale, times=self._plan.times)

    @property
    def has_dates(self) -> bool:
        return self._plan.has_dates

    @property
    def job_names(self) -> tuple[str, ...]:
        return self._table.job_names

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """With those that only some periods have."""
        plan, table = self._plan, self._table
        kinds = {*table.kinds, *(shift.kind for shift in plan.shifts)}
        for kind, chosen in calendar_kinds(table).items():
            if not kind_called(table, kind) and (chosen.any() or (plan.shifts and kind == "weekend")):
                kinds.add(kind)
        if plan.holidays:
            kinds.add(HOLIDAY)
        return tuple(sorted(kinds))


def set_rules(plan: Plan, **given: Any) -> Plan:
    """As `Instance.replace` takes them. None clears one."""
    scope = PlanScope(plan)
    checked = {name: RULE_SETTINGS[name].checked(value, scope) for name, value in given.items()}
    return replace(plan, rules={**plan.rules, **checked})


def without_idle_rules(plan: Plan) -> Plan:
    """Less what the rules say of people and kinds that have gone."""
    return replace(plan, rules=fitted(plan.rules, PlanScope(plan))) if plan.rules else plan


def with_limits(plan: Plan, limits: Iterable[Limit]) -> Plan:
    return replace(plan, rules={**plan.rules, "limits": tuple(limits)})


def set_rest(plan: Plan, rest: NumberLike | None) -> Plan:
    return set_rules(plan, rest=rest)


def set_cap(plan: Plan, max_jobs: NumberLike | None) -> Plan:
    return set_rules(plan, max_jobs=max_jobs)


def add_rule(plan: Plan, setting: str, entries: Iterable[Any]) -> Plan:
    """To a setting that is a list. Each replaces its twin that is more or less firm.

    A kind may be one that only the calendar gives: nights or weekends.
    """
    try:
        added = RULE_SETTINGS[setting].checked(list(entries), PlanScope(plan))
    except InputError as error:
        raise InputError(f"This rule cannot be added: {error.cause.split(': ', 1)[-1]}") from None
    twins = [replace(entry, soft=not entry.soft) for entry in added if hasattr(entry, "soft")]
    kept = [entry for entry in plan.rules.get(setting, ()) if entry not in twins]
    return set_rules(plan, **{setting: list(dict.fromkeys([*kept, *added]))})


def add_limit(plan: Plan, limit: Mapping[str, Any]) -> Plan:
    return add_rule(plan, "limits", [limit])


def spread_evenly(plan: Plan, kind: str) -> Plan:
    """Everyone gets their part of the kind, rounded down or up. This replaces a range on it that covers everyone."""
    table = without_spreads(plan)
    if kind not in kinds_on_offer(table):
        raise InputError(f"No job is of the kind '{kind}'.")
    own = plan.rules.get("limits", ())
    replaced = last_range(own, table, kind)
    return replace(with_limits(plan, (limit for limit in own if limit not in replaced)), spread=plan.spread | {kind})


def replace_limits(plan: Plan, new: Mapping[Limit, Limit | None]) -> Plan:
    """Each of these limits of the compiled table gives way to another, or to none.

    A spread that one of them belongs to is no longer even, so its limits become the team's own.
    """
    table, limits = without_spreads(plan), list(plan.rules.get("limits", ()))
    for kind in spread_kinds(plan, table):
        ranges = spread_limits(table, kind)
        if any(limit in new and limit not in limits for limit in ranges):
            limits += ranges
            plan = replace(plan, spread=frozenset(each for each in plan.spread if kind_called(table, each) != kind))
    return with_limits(plan, filter(None, (new.get(limit, limit) for limit in limits)))


def lift_rule(plan: Plan, rule: Any) -> Plan:
    """`rule` is a `Sentence.part`: "kept", a setting's name, or one or several entries of a setting's list."""
    if isinstance(rule, Limit):
        return replace_limits(plan, {rule: None})
    if rule == "kept":
        return replace(plan, kept=None)
    if isinstance(rule, str):
        return set_rules(plan, **{rule: None})
    lifted = rule if isinstance(rule, tuple) else (rule,)
    table = without_spreads(plan)
    rules = dict(plan.rules)
    for name, entries in plan.rules.items():
        if isinstance(entries, tuple):  # the table has each entry less what it says of kinds that this period lacks
            fit = RULE_SETTINGS[name].fitted
            rules[name] = tuple(entry for entry in entries if not set(fit((entry,), table)) & set(lifted))
    return replace(plan, rules=rules)
