"""A rhythm: the soft rules of a team that has written none."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mms.model.columns import NO_DAY, NOBODY, Flags
from mms.model.limits import Limit
from mms.model.lines.days import MOST_JOBS_A_DAY, NIGHT_NAMES, calendar_kinds, fuller_weekend_days, weekdays
from mms.model.lines.shapes import days_off_after, other_work_after, runs_of, whole_weekends
from mms.model.lines.shifts import shifts_of
from mms.model.lines.spacing import Spacing, due_numbers, spacings
from mms.model.numbers import counted
from mms.model.settings.patterns import OFF, WORK, Pattern, Term
from mms.model.times import SATURDAY

if TYPE_CHECKING:
    from mms.model.instance import Instance

SPACED, RUNS, AUTO = RHYTHMS = ("spaced", "runs", "auto")
LONGEST_RUN, DAYS_OFF_AFTER_NIGHTS = 5, 2
MOST_DAYS = 800  # a longer table is no roster that anyone posts
# Shift work has several places a day, and fills this part of people's days. Duties fill less, and chores more.
LEAST_PLACES_A_DAY, SHIFT_WORK = 2, (0.4, 0.9)
# A ward, with many short shifts a day, may have so many part-timers that less is enough.
WARD_PLACES_A_DAY, LONGEST_WARD_SHIFT, WARD_WORK = 5, 13 * 60, 0.2
LIKELY_FILLED = Fraction(2, 3)
_NIGHTS = "\0nights"  # no shift can have this name


class Rhythm(NamedTuple):
    """Its patterns and limits name the `shifts` where a team's own would name kinds."""

    shifts: dict[str | None, Flags]
    patterns: Sequence[tuple[str, Pattern]] = ()  # each with its sentence
    limits: Sequence[tuple[str, Limit]] = ()
    spacings: Sequence[Spacing] = ()
    wider_spacings: Sequence[Spacing] = ()  # sought where nothing else suffers; to miss one is no breach


def suited_rhythm(instance: Instance) -> str | None:
    """`auto` worked out. None for a table whose days are too few, too many, or too full for any rhythm."""
    if instance.rhythm is None:
        return None
    calendar, people = instance.calendar, len(instance.regulars)
    if calendar.first_to_do >= calendar.last or calendar.length > MOST_DAYS:
        return None
    if instance.rhythm != AUTO:
        return instance.rhythm
    columns = instance.columns
    needed = (columns.done_by == NOBODY) & ((columns.penalty != 0) | (instance.budget is None))
    days = calendar.day[needed[calendar.job]]
    if not len(days) or len(days) > MOST_JOBS_A_DAY * people * len(np.unique(days)):
        return None
    span = calendar.last - calendar.first_to_do + 1
    is_ward = len(days) >= WARD_PLACES_A_DAY * span and columns.fixed[needed].all()
    is_ward = is_ward and columns.duration[needed].max() <= LONGEST_WARD_SHIFT * columns.time_scale
    is_shift_work = (
        span >= 7
        and len(days) == (needed & (columns.day != NO_DAY)).sum()
        and len(days) >= LEAST_PLACES_A_DAY * len(np.unique(days))
        and len(days) >= (WARD_WORK if is_ward else SHIFT_WORK[0]) * people * span
        and (columns.fixed.any() or len(days) <= SHIFT_WORK[1] * people * len(np.unique(days)))
    )
    return RUNS if is_shift_work or _asks_for_runs(instance) else SPACED


def _asks_for_runs(instance: Instance) -> bool:
    lone_days = [runs_of(Term(kind, True), 2)[0].never for kind in (None, *instance.kinds)]
    return any(pattern.never in lone_days for pattern in instance.patterns)


def rhythm_of(instance: Instance) -> Rhythm:
    if (name := suited_rhythm(instance)) is None:
        return Rhythm({})
    shifts = shifts_of(instance)
    names = tuple(instance.agents[agent] for agent in instance.regulars)
    labels: dict[str | None, Flags] = {None: instance.of_kind(None), _NIGHTS: _nights(instance)}
    labels.update(shifts.items())
    limits = list(_few_a_day(instance, names))
    if name == RUNS:
        worded = _runs(instance, shifts)
        patterns = [(text, replace(shape, agents=names, soft=True)) for text, shapes in worded for shape in shapes]
        return Rhythm(labels, patterns, [*limits, *_unwelcome_turns(instance)])
    return Rhythm(labels, (), [*limits, *_turns(instance, shifts)], *spacings(instance, shifts))


def rhythm_as_rules(instance: Instance, kinds: Collection[str]) -> dict[str, list[Pattern | Limit]]:
    """By sentence, the parts of the rhythm that a team could write itself, given the kinds that it can name."""
    rhythm, rules = instance.rhythm_rules, defaultdict[str, list[Pattern | Limit]](list)
    nights = next((kind for kind in kinds if kind.casefold() in NIGHT_NAMES), _NIGHTS)
    for text, pattern in rhythm.patterns:
        never = tuple(
            tuple(term._replace(kind=nights) if term.kind == _NIGHTS else term for term in day) for day in pattern.never
        )
        named = replace(pattern, never=never, agents=pattern.agents if instance.reserves else None)
        if named.kinds.issubset(kinds):
            rules[text].append(named)
    for text, limit in rhythm.limits:
        if (kind := nights if limit.kind == _NIGHTS else limit.kind) in (None, *kinds):
            rules[text].append(replace(limit, kind=kind))
    for spacing in rhythm.spacings:
        is_daily = (spacing.duties.last_day == instance.columns.day)[spacing.duties.jobs].all()
        for gap in np.unique(spacing.gaps[spacing.gaps > 1]).tolist() if is_daily else ():
            agents = np.flatnonzero(spacing.gaps == gap).tolist()
            names = tuple(instance.agents[agent] for agent in agents)
            rules[spacing.sentence(agents[0])].append(Limit(1, per=gap, agents=names))
    return rules


def _nights(instance: Instance) -> Flags:
    labelled = [instance.of_kind(kind) for kind in instance.kinds if kind.casefold() in NIGHT_NAMES]
    return labelled[0] if labelled else calendar_kinds(instance)["night"]


def _runs(instance: Instance, shifts: dict[str, Flags]) -> Iterator[tuple[str, list[Pattern]]]:
    yield "No lone working day", runs_of(WORK, least=2)
    yield "No lone day off", runs_of(OFF, least=2)
    yield f"At most {LONGEST_RUN} days running", runs_of(WORK, most=LONGEST_RUN)
    if {SATURDAY, SATURDAY + 1} <= set(weekdays(instance.calendar.day).tolist()):
        yield "Whole weekends", whole_weekends()
    if 0 < _nights(instance).sum() < len(instance.jobs):
        # Other work on the very next day is a change of shift.
        yield f"{DAYS_OFF_AFTER_NIGHTS} days off after nights", days_off_after(_NIGHTS, DAYS_OFF_AFTER_NIGHTS)[1:]
    yield "One kind of shift in a run", [other_work_after(name) for name in shifts]


def _few_a_day(instance: Instance, names: tuple[str, ...]) -> Iterator[tuple[str, Limit]]:
    days = instance.columns.day
    fullest = int(np.unique(days[days != NO_DAY], return_counts=True)[1].max())
    if (most := math.ceil(fullest / len(names))) < fullest:
        yield f"At most {counted(most, 'job')} a day", Limit(most, agents=names, per="day", soft=True)


def _turns(instance: Instance, shifts: dict[str, Flags]) -> Iterator[tuple[str, Limit]]:
    """Everyone has their part of each shift, unless the team has its own limits on it."""
    for shift, jobs in shifts.items():
        if not _is_limited(instance, jobs):
            text = f"A fair turn at {'nights' if shift == _NIGHTS else shift}"
            yield from ((text, replace(limit, kind=shift)) for limit in _parts(instance, jobs))


def _unwelcome_turns(instance: Instance) -> Iterator[tuple[str, Limit]]:
    """Runs of one shift come easiest if the same few people do all nights and weekends."""
    if 0 < (nights := _nights(instance)).sum() < len(nights):
        yield from _turns(instance, {_NIGHTS: nights})
    has_own = any(limit.of == "weekends" for limit in instance.limits)
    if not (has_own or _is_limited(instance, calendar_kinds(instance)["weekend"])):
        limits = _parts(instance, fuller_weekend_days(instance))
        yield from (("A fair turn at weekends", replace(limit, of="weekends")) for limit in limits)


def _is_limited(instance: Instance, jobs: Flags) -> bool:
    kinds = (limit.kind for limit in instance.limits if limit.kind and limit.per is None)
    return any(np.array_equal(jobs, instance.of_kind(kind)) for kind in kinds)


def _parts(instance: Instance, jobs: Flags) -> Iterator[Limit]:
    """Where jobs may stay open or go to a reserve, it is not known how many are left to share."""
    all_needed = instance.budget is None or (isinstance(instance.budget, str) and instance.columns.penalty.all())
    certain = 1 if instance.budget is None and not instance.reserves else LIKELY_FILLED if all_needed else 0
    bands = defaultdict(list)
    for agent, due in due_numbers(instance, jobs).items():
        bands[math.ceil(due), math.floor(due * certain)].append(instance.agents[agent])
    return (Limit(most, least, agents=tuple(names), soft=True) for (most, least), names in bands.items())
