"""The one list of rules, from which each is checked, worded, stored and carried over to another table.

The solvers state the same rules as rows and conditions, in `solvers/core/`. The two share no code, so that a mistake
in one is caught by the other.
"""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from mms.model.columns import Ints
from mms.model.lines.days import Breach
from mms.model.numbers import unused_names
from mms.model.rules.limits import RULES as LIMIT_RULES
from mms.model.rules.locks import RULES as LOCK_RULES
from mms.model.rules.money import RULES as MONEY_RULES
from mms.model.rules.owners import RULES as OWNER_RULES
from mms.model.rules.pairs import RULES as PAIR_RULES
from mms.model.rules.patterns import RULES as PATTERN_RULES
from mms.model.rules.rhythm import RULES as RHYTHM_RULES
from mms.model.rules.rule import Scope, Sentence
from mms.model.rules.times import RULES as TIME_RULES
from mms.model.rules.times import timetable

if TYPE_CHECKING:
    from mms.model.instance import Instance

__all__ = [
    "LINE_SETTINGS",
    "RULES",
    "RULE_SETTINGS",
    "LineRule",
    "breaches",
    "fitted",
    "line_rules",
    "rule_sentences",
    "rules_to_lift",
    "stored",
    "table_sentences",
    "timetable",
    "violations",
]

RULES = (*TIME_RULES, *LIMIT_RULES, *PATTERN_RULES, *OWNER_RULES, *LOCK_RULES, *PAIR_RULES, *RHYTHM_RULES, *MONEY_RULES)
RULE_SETTINGS = {rule.name: rule.setting for rule in RULES if rule.setting}
LINE_SETTINGS = ("patterns", "same_all_week", "pairs")


class LineRule(NamedTuple):
    """One sentence, and the entries of a setting that it stands for."""

    text: str
    setting: str
    entries: tuple[Any, ...]

    @property
    def soft(self) -> bool:
        return bool(self.entries[0].soft)


def violations(instance: Instance, owners: Ints, pins: bool = True, capped_budget: bool = True) -> list[str]:
    """Every rule that the allocation breaks, in words. Without `pins`, only the rules that bind shares."""
    if owners.shape != (len(instance.jobs),) or owners.min() < 0 or owners.max() > len(instance.agents):
        return ["The allocation does not give each job exactly one owner."]
    rules = [rule for rule in RULES if (pins or rule.binds_shares) and (capped_budget or rule.name != "budget")]
    return [text for rule in rules for text in rule.broken(instance, owners)]


def breaches(instance: Instance, owners: Ints) -> list[Breach]:
    """Every miss of a soft rule or of the rhythm, by person and day."""
    found = [breach for rule in RULES for breach in rule.breaches(instance, owners)]
    return sorted(found, key=lambda breach: (instance.agents.index(breach.agent), breach.day or date.max))


def stored(settings: Mapping[str, Any]) -> dict[str, Any]:
    """`Instance.rule_settings` as JSON data."""
    return {name: RULE_SETTINGS[name].stored(value) for name, value in settings.items()}


def fitted(settings: Mapping[str, Any], scope: Scope) -> dict[str, Any]:
    """`Instance.rule_settings`, less what they say of people, kinds or dates that the table does not have."""
    return {name: RULE_SETTINGS[name].fitted(value, scope) for name, value in settings.items()}


def _sentences(instance: Instance) -> list[Sentence]:
    """What binds only the allocation comes first: it is the likeliest to be lifted. The rhythm comes last."""
    rules = sorted(RULES, key=lambda rule: (rule in RHYTHM_RULES, rule.binds_shares))
    return [sentence for rule in rules for sentence in rule.sentences(instance)]


def line_rules(instance: Instance) -> list[LineRule]:
    """The patterns, week rules and pairs, sentence by sentence."""
    return [
        LineRule(text, rule.name, part if isinstance(part, tuple) else (part,))
        for rule in RULES
        if rule.name in LINE_SETTINGS
        for text, part in rule.sentences(instance)
    ]


def rules_to_lift(instance: Instance) -> dict[str, Any]:
    """Each `Sentence.part`, by its text."""
    liftable = [sentence for sentence in _sentences(instance) if sentence.part is not None]
    texts = unused_names((sentence.text for sentence in liftable), ())
    return {text: sentence.part for text, sentence in zip(texts, liftable, strict=True)}


def table_sentences(instance: Instance) -> list[str]:
    """The rules that the table's columns state."""
    return [sentence.text for sentence in _sentences(instance) if sentence.part is None]


def rule_sentences(instance: Instance) -> list[str]:
    return [*rules_to_lift(instance), *table_sentences(instance)]
