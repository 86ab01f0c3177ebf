"""Sentences with blanks, for the order of days and for who works with whom. Nobody types a pattern."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from mms.model.instance import Instance
from mms.model.limits import Limit
from mms.model.lines import shapes
from mms.model.lines.days import NIGHT_NAMES
from mms.model.lines.rhythm import AUTO, RUNS, SPACED
from mms.model.rules.limits import limit_sentence
from mms.model.rules.owners import reserve_sentence
from mms.model.rules.pairs import pair_sentence
from mms.model.rules.patterns import sentences_of, week_sentence
from mms.model.rules.rhythm import SENTENCES
from mms.model.rules.wording import job_noun
from mms.model.settings.pairs import Pair
from mms.model.settings.patterns import LONGEST_PATTERN, OFF, WORK, Pattern, SameAllWeek
from mms.plans.edits.rules import add_rule, set_rules
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.rosters.days import telling_kinds

Change = tuple[str, Callable[[], Plan]]

FIRMNESS = {"must": False, "if possible": True}
RHYTHM_LABELS = {"whichever suits": AUTO, "work in runs": RUNS, "duties spaced out": SPACED}
RHYTHM, APART, ONLY_WITH, RESERVE = "A ready-made rhythm", "… are kept apart", "… works only with …", "… is a reserve"
LONGEST_BLANK = LONGEST_PATTERN // 2


class Blanks(NamedTuple):
    """A sentence, and what draws its blanks and returns its entries."""

    setting: str
    fill: Callable[[], Sequence[Any]]
    applies: bool = True


def _number(label: str, usual: int, least: int = 1) -> int:
    return int(st.number_input(label, least, LONGEST_BLANK, max(usual, least), width=130))


def _kind(instance: Instance, label: str, usual: Sequence[str], or_any: bool = False) -> Any:
    kinds = [*telling_kinds(instance), *[None] * or_any]
    first = next((place for place, kind in enumerate(kinds) if kind and kind.casefold() in usual), len(kinds) - 1)
    return st.selectbox(label, kinds, first, lambda kind: f"{job_noun(instance, kind)}s", width=170)


def _runs() -> list[Pattern]:
    least = _number("At least", 2)
    return shapes.runs_of(WORK, least, _number("At most", 5, least))


def _day_sentences(instance: Instance) -> dict[str, Blanks]:
    kind, has_kinds = partial(_kind, instance), bool(telling_kinds(instance))
    sentences = {
        "Runs of work last … to … days": Blanks("patterns", _runs),
        "At least … days off together": Blanks("patterns", lambda: shapes.runs_of(OFF, _number("Days off", 2, 2))),
        "Whole weekends": Blanks("patterns", shapes.whole_weekends),
        "At most … weekends": Blanks("limits", lambda: [Limit(_number("Weekends", 2, 0), of="weekends")]),
        "… days off after …": Blanks(
            "patterns",
            lambda: shapes.days_off_after(days=_number("Days off", 2), kind=kind("After", NIGHT_NAMES)),
            has_kinds,
        ),
        "No … on the day after …": Blanks(
            "patterns", lambda: shapes.not_after(second=kind("No", ["early"]), first=kind("After", ["late"])), has_kinds
        ),
        "A duty at most every … days": Blanks("limits", lambda: [Limit(1, per=_number("Days", 4, 2))]),
        "The same person all week": Blanks("same_all_week", lambda: [SameAllWeek(kind("For", (), or_any=True))]),
    }
    return {text: blanks for text, blanks in sentences.items() if blanks.applies}


def _is_soft() -> bool:
    tip = "“If possible” costs nobody their share: it only decides between rosters that are equally fair."
    return FIRMNESS[st.selectbox("How firmly", FIRMNESS, width=150, help=tip)]


def days_form(instance: Instance) -> Change:
    sentences = _day_sentences(instance)
    if (chosen := st.selectbox("Rule", [*sentences, RHYTHM], width=290)) == RHYTHM:
        rhythm = RHYTHM_LABELS[st.selectbox("Rhythm", RHYTHM_LABELS, width=200)]
        text = SENTENCES.get(rhythm, "The days follow the rhythm that suits the table, if possible")
        return text, lambda: set_rules(plan_of(instance), rhythm=rhythm)
    setting, entries = sentences[chosen].setting, sentences[chosen].fill()
    names, soft = tuple(st.multiselect("Who", instance.agents, placeholder="Everyone", width=200)), _is_soft()
    entries = [replace(entry, agents=names or None, soft=soft) for entry in entries]
    if setting == "patterns":
        text = "; ".join(sentence.text for sentence in sentences_of(instance, entries))
    else:
        text = (limit_sentence if setting == "limits" else week_sentence)(instance, entries[0])
    return text, lambda: add_rule(plan_of(instance), setting, entries)


def people_form(instance: Instance) -> Change:
    """Pairs need jobs that can be at the same time."""
    agents, at_once = (
        instance.agents,
        instance.has_dates or any(job.place_of or job.start is not None for job in instance.jobs),
    )
    chosen = st.selectbox("Rule", [APART, ONLY_WITH, RESERVE] if at_once else [RESERVE], width=220)
    if chosen == RESERVE:
        name = st.selectbox("Person", agents, len(agents) - 1, width=200)
        return reserve_sentence(name), lambda: add_rule(plan_of(instance), "reserves", [name])
    if chosen == APART:
        pair = Pair(tuple(st.multiselect("People", agents, agents[:2], width=330)), soft=_is_soft())
    else:
        name = st.selectbox("Person", agents, len(agents) - 1, width=180)
        pair = Pair(_company(instance, name), name, _is_soft())
    is_complete = len(pair.people) > (pair.agent is None)
    text = pair_sentence(instance, pair) if is_complete else "Choose the people"
    return text, lambda: add_rule(plan_of(instance), "pairs", [pair])


def _company(instance: Instance, name: str) -> tuple[str, ...]:
    """A skill stands for those who have it now."""
    others = [person for person in plan_of(instance).people if person.name != name]
    skills = sorted({skill for person in others for skill in person.skills})
    groups = {f"any {skill}": [person.name for person in others if skill in person.skills] for skill in skills}
    groups |= {person.name: [person.name] for person in others}
    chosen = st.multiselect("With one of", groups, list(groups)[:1], width=330)
    return tuple(dict.fromkeys(name for label in chosen for name in groups[label]))
