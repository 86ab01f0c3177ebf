"""Months of on-call from the form, as varied as a team's would be, under the dashboard's default."""

import logging
import math
import random
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from logging.handlers import BufferingHandler

import numpy as np

import mms
from benchmarks import baseline
from benchmarks.inputs import Inputs, header, row
from benchmarks.teams import LIMIT
from mms.model.instance import Instance
from mms.model.times import as_date
from mms.plans.compiling import compiled
from mms.plans.days import WEEKDAYS
from mms.plans.forms.roster import (
    AWAY,
    HOLIDAYS,
    LONG_SHIFTS,
    PART_TIME,
    RosterDraft,
    ShiftDraft,
    draft_days,
    new_roster_draft,
    new_shift,
    roster_draft,
    roster_plan,
)
from mms.plans.periods import next_period
from mms.plans.proposal import plan_of
from mms.solvers.core.recording import log

MONTHS = 20
SHARE_STEP_ENDED = re.compile(r"\[ *([\d.]+) s\] share of")
LEAST_PARTS = 1000  # of an entitlement, for the baseline
FEWEST_PEOPLE, MOST_PEOPLE = 4, 10
LEAST_FOR_TWO_A_NIGHT = 7
LEAST_PRESENT = 3  # for each place a night; nobody is granted leave that would leave fewer


def _shift(name: str, start: str, weekdays: slice, weight: float = 1, days: int = 1, people: int = 1) -> ShiftDraft:
    shift = new_shift(name, start, "08:00")
    shift.update({"weekdays": list(WEEKDAYS[weekdays]), "weight": weight, "days": days, "people": people})
    return shift


def _every_night(draw: random.Random) -> list[ShiftDraft]:
    return [_shift("On call", "17:00", slice(7))]


def _heavier_weekends(draw: random.Random) -> list[ShiftDraft]:
    return [_shift("Night", "17:00", slice(5)), _shift("Weekend", "08:00", slice(5, 7), draw.choice([1.5, 2]))]


def _heavier_fridays_too(draw: random.Random) -> list[ShiftDraft]:
    return [
        _shift("Night", "17:00", slice(4)),
        _shift("Friday", "17:00", slice(4, 5), draw.choice([1.25, 1.5])),
        _shift("Weekend", "08:00", slice(5, 7), draw.choice([1.75, 2, 2.5])),
    ]


def _whole_weekends(draw: random.Random) -> list[ShiftDraft]:
    return [_shift("Night", "17:00", slice(4)), _shift("Weekend", "17:00", slice(4, 5), draw.choice([3, 4]), days=3)]


def _first_and_second(draw: random.Random) -> list[ShiftDraft]:
    second, weekend = draw.choice([0.5, 1]), draw.choice([1, 1.5, 2])
    return [
        _shift("First", "17:00", slice(5)),
        _shift("Second", "17:00", slice(5), second),
        _shift("First at the weekend", "08:00", slice(5, 7), weekend),
        _shift("Second at the weekend", "08:00", slice(5, 7), weekend * second),
    ]


ONE_A_NIGHT: list[Callable[[random.Random], list[ShiftDraft]]] = [
    _every_night,
    _every_night,
    _heavier_weekends,
    _heavier_weekends,
    _heavier_fridays_too,
    _whole_weekends,
]


def _mark_leave_and_wishes(draft: RosterDraft, names: list[str], places: int, draw: random.Random) -> None:
    days = [str(as_date(day)) for day in draft_days(draft)]
    marks: dict[str, dict[str, str]] = {name: {} for name in names}
    for name in draw.sample(names, max(1, round(draw.uniform(0.3, 1) * len(names)))):
        marks[name] |= dict.fromkeys(draw.sample(days, draw.randint(1, 4)), "Rather not")
        marks[name] |= dict.fromkeys(draw.sample(days, draw.randint(0, 2)), "Would like")
    for name in draw.sample(names, max(1, round(draw.uniform(0.2, 0.7) * len(names)))):
        first = draw.randrange(len(days) - 1)
        for day in days[first : first + draw.choice([2, 3, 5, 7, 9, 14])]:
            if sum(own.get(day) != AWAY for own in marks.values()) > LEAST_PRESENT * places:
                marks[name][day] = AWAY
    draft["marks"] = marks


def month(seed: int) -> tuple[str, Instance]:
    """What kind of month it is, and its table. Seeds in a row go through the team sizes."""
    draw = random.Random(seed)
    people = FEWEST_PEOPLE + seed % (MOST_PEOPLE - FEWEST_PEOPLE + 1)
    names = [f"Doctor {number}" for number in range(1, people + 1)]
    shifts = draw.choice([*ONE_A_NIGHT, *[_first_and_second] * (people >= LEAST_FOR_TWO_A_NIGHT)])
    places = 2 if shifts is _first_and_second else 1
    draft = new_roster_draft(date(2027, draw.randint(1, 12), 1))
    draft.update({"people": "\n".join(names), "shifts": shifts(draw), "country": draw.choice(["NO", "DE", "US"])})
    draft["parts"] = {name: draw.choice([50, 60, 75, 80]) for name in draw.sample(names, draw.randint(1, people // 3))}
    draft["options"] |= {LONG_SHIFTS: True, PART_TIME: draw.random() < 0.4, HOLIDAYS: draw.random() < 0.5}
    draft["like_sunday"] = shifts is not _whole_weekends
    _mark_leave_and_wishes(draft, names, places, draw)
    plan = roster_plan(draft)
    kind = [shifts.__name__.strip("_").replace("_", " "), *["part-timers"] * draft["options"][PART_TIME]]
    if draw.random() < 0.3 and (last := mms.solve(compiled(plan), "additive", efficient=False)).owners is not None:
        plan = plan_of(next_period(last))
        draft = roster_draft(plan)
        _mark_leave_and_wishes(draft, names, places, draw)
        plan = roster_plan(draft, plan)
        kind.append("carried over")
    return ", ".join(kind), compiled(plan)


def solved(instance: Instance) -> tuple[mms.Result, float]:
    """Under the dashboard's default, with the time at which the log last mentions a share."""
    lines, level = BufferingHandler(capacity=10**9), log.level
    log.addHandler(lines)
    log.setLevel(logging.INFO)
    try:
        result = mms.solve(instance, "additive", ties="even", time_limit=LIMIT)
    finally:
        log.removeHandler(lines)
        log.setLevel(level)
    ends = (SHARE_STEP_ENDED.match(line.getMessage()) for line in lines.buffer)
    return result, max((float(end[1]) for end in ends if end), default=0.0)


def baseline_share(instance: Instance) -> baseline.Run:
    """The first person's: the least ratio when all have those values, and are measured by their entitlements."""
    alike = replace(instance, values=np.tile(instance.values[0], (len(instance.agents), 1)))
    parts = math.lcm(LEAST_PARTS, *(part.denominator for part in instance.entitlements.values()))
    measures = [-part * parts / alike.scale for part in instance.entitlements.values()]
    return baseline.alpha(alike, measures, "CP-SAT", LIMIT)


def on_call(inputs: Inputs) -> Iterator[str]:
    yield header("Month", "People", "Shares proved", "Run ends", "Not proved", "Breaches", "One share on CP-SAT")
    for seed in range(inputs.seed * MONTHS, (inputs.seed + 1) * MONTHS):
        kind, instance = month(seed)
        (result, share_seconds), run = solved(instance), baseline_share(instance)
        claims = {
            "shares": result.shares_proved,
            "shortfall": result.status == "optimal",
            "even ties": result.evenest,
            "fewest breaches": result.fewest_breaches,
        }
        yield row(
            kind,
            len(instance.agents),
            f"{share_seconds:.2f} s" if result.shares_proved else "open",
            f"{result.seconds:.2f} s",
            ", ".join(claim for claim, proved in claims.items() if not proved),
            len(result.breaches),
            f"{run.seconds:.2f} s" if run.proved else "open",
        )
