"""Rosters that people would post: the form's defaults."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import pairwise

import mms
from benchmarks.changing import form_ward
from benchmarks.inputs import Inputs, header, row
from benchmarks.teams import LIMIT
from mms.model.instance import Instance
from mms.plans.compiling import compiled
from mms.plans.days import Days
from mms.plans.edits.people import away_on
from mms.plans.forms.roster import AWAY, new_roster_draft, roster_plan
from mms.plans.proposal import plan_of
from mms.rosters.grid import roster

SEEDS = 5
LEAVE = {"Doctor 1": range(8, 13), "Doctor 2": range(19, 22), "Doctor 3": range(25, 29)}


def form_on_call() -> Instance:
    draft = new_roster_draft(date(2027, 2, 1))
    draft["people"] = "\n".join(f"Doctor {number}" for number in range(1, 7))
    draft["marks"] = {name: {f"2027-03-{day:02}": AWAY for day in days} for name, days in LEAVE.items()}
    return compiled(roster_plan(draft))


def with_leave_and_wishes(instance: Instance, seed: int) -> Instance:
    """A third are away for two to seven days. Two in five would rather not work on two days, and would like one."""
    draw, plan = random.Random(seed), plan_of(instance)
    for name in draw.sample(plan.names, round(len(plan.names) / 3)):
        first = draw.randrange(len(plan.days) - 6)
        plan = away_on(plan, name, plan.days[first : first + draw.randint(2, 7)])
    for name in draw.sample(plan.names, round(0.4 * len(plan.names))):
        rather_not, would_like = (Days(frozenset(draw.sample(plan.days, count))) for count in (2, 1))
        plan = plan.with_person(replace(plan.person(name), rather_not=rather_not, would_like=would_like))
    return compiled(plan)


def lines_of(result: mms.Result) -> list[str]:
    """A letter a day for each person: the shift's first, or a dot."""
    table = roster(result)
    assert table is not None
    return [
        "".join(person.shifts[day][0].label[0] if day in person.shifts else "." for day in table.days)
        for person in table.people
    ]


def faults(line: str) -> Counter[str]:
    """Counted from the letters, apart from the product's own count. The line begins on a Monday."""
    works = "".join("." if letter == "." else "w" for letter in line)

    def times(text: str, part: str) -> int:
        return sum(text.startswith(part, day) for day in range(len(text)))

    return Counter(
        {
            "lone days on": times(works, ".w."),
            "lone days off": times(works, "w.w"),
            "split weekends": sum(works[day] != works[day + 1] for day in range(5, len(line) - 1, 7)),
            "sixth days": times(works, "w" * 6),
            "short rests after nights": sum(times(line, f"N.{letter}") for letter in "ELN"),
            "changes of shift": sum("." not in pair and pair[0] != pair[1] for pair in pairwise(line)),
        }
    )


def least_gap(line: str) -> int:
    return min(later - day for day, later in pairwise(day for day, letter in enumerate(line) if letter != "."))


def _span(numbers: list[int]) -> str:
    return " to ".join(map(str, sorted({min(numbers), max(numbers)})))


def posted(inputs: Inputs) -> Iterator[str]:
    yield header("From the form", "Seed", "Breaches", "Nights each", "Weekends each", "Least gap", "Seconds")
    for seed in range(SEEDS):
        tables = {
            "14 nurses": form_ward(14),
            "14 nurses, leave and wishes": with_leave_and_wishes(form_ward(14), seed),
            "30 nurses, leave and wishes": with_leave_and_wishes(form_ward(30), seed),
            "On call": form_on_call(),
            "On call, more leave and wishes": with_leave_and_wishes(form_on_call(), seed),
        }
        for name, instance in tables.items():
            result = mms.solve(instance, "additive", time_limit=LIMIT, ties="even", seed=seed)
            yield row(name, seed, *_figures(result), f"{result.seconds:.1f}")


def _figures(result: mms.Result) -> tuple[object, ...]:
    lines = lines_of(result)
    if len(plan_of(result.instance).shifts) == 1:
        return len(result.breaches), "", "", min(map(least_gap, lines))
    weekends = [sum(line[day : day + 2] != ".." for day in range(5, len(line), 7)) for line in lines]
    return sum(map(faults, lines), Counter()).total(), _span([line.count("N") for line in lines]), _span(weekends), ""
