"""The rhythm as a rule. It binds nothing, so it has only breaches."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from mms.model.columns import NOBODY, Ints
from mms.model.errors import InputError
from mms.model.lines.days import Breach
from mms.model.lines.rhythm import RHYTHMS, RUNS, SPACED, suited_rhythm
from mms.model.lines.spacing import Spacing
from mms.model.rules.limit_misses import limit_misses
from mms.model.rules.patterns import matches
from mms.model.rules.rule import Rule, Scope, Sentence, Setting

if TYPE_CHECKING:
    from mms.model.instance import Instance

NO_RHYTHM = "none"  # for files and flags, which have no None
SENTENCES = {
    SPACED: "Each person's duties are spaced out, with each kind in turn, if possible",
    RUNS: "Work comes in runs of 2 to 5 days of one shift, with 2 days off together and after nights, whole weekends, "
    "and nights and weekends in turn, if possible",
}


def _checked(given: Any, scope: Scope) -> str | None:
    if given is None or given == NO_RHYTHM:
        return None
    if given not in RHYTHMS:
        raise InputError(f"The rhythm must be 'auto', 'spaced', 'runs' or '{NO_RHYTHM}', not '{given!s:.40}'.")
    return str(given)


def _too_close(instance: Instance, owners: Ints, spacing: Spacing) -> Iterator[Breach]:
    """One for each day on which a duty ends that the next follows too soon."""
    columns = instance.columns
    for agent, gap in enumerate(spacing.gaps.tolist()):
        held = spacing.duties.jobs & (owners == agent)
        starts = columns.day[held & (columns.done_by == NOBODY)]
        for end in np.unique(spacing.duties.last_day[held]).tolist():
            if len(soon := starts[(end < starts) & (starts < end + gap)]):
                yield Breach.at(instance.agents[agent], spacing.sentence(agent), soon.min(), end, soon.min())


def _breaches(instance: Instance, owners: Ints) -> Iterator[Breach]:
    rhythm = instance.rhythm_rules
    yield from matches(instance, owners, rhythm.patterns, rhythm.shifts.__getitem__)
    for text, limit in rhythm.limits:
        yield from limit_misses(instance, owners, text, limit, rhythm.shifts[limit.kind])
    for spacing in rhythm.spacings:
        yield from _too_close(instance, owners, spacing)


def _sentences(instance: Instance) -> Iterator[Sentence]:
    if name := suited_rhythm(instance):
        yield Sentence(SENTENCES[name], "rhythm")


_RHYTHM = Setting(_checked, stored=str, fitted=lambda rhythm, scope: rhythm if scope.has_dates else None)
RULES = (Rule("rhythm", lambda instance, owners: (), _sentences, _RHYTHM, binds_shares=False, breaches=_breaches),)
