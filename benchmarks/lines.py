"""Rosters that people would post: the form's defaults, and wards under patterns that must hold."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import mms
from benchmarks.changing import form_ward
from benchmarks.inputs import Inputs, header, row
from benchmarks.teams import LIMIT
from mms.model.instance import Instance
from mms.plans.compiling import compiled
from mms.plans.forms.roster import AWAY, new_roster_draft, roster_plan
from mms.rosters.grid import roster

SEEDS = 5
LEAVE = {"Doctor 1": range(8, 13), "Doctor 2": range(19, 22), "Doctor 3": range(25, 29)}


def form_on_call() -> Instance:
    draft = new_roster_draft(date(2027, 2, 1))
    draft["people"] = "\n".join(f"Doctor {number}" for number in range(1, 7))
    draft["marks"] = {name: {f"2027-03-{day:02}": AWAY for day in days} for name, days in LEAVE.items()}
    return compiled(roster_plan(draft))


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
    yield header("Seed", "Ward: breaches", "Nights each", "Weekends each", "Seconds", "On call: least gap", "Seconds")
    for seed in range(SEEDS):
        ward, on_call = (
            mms.solve(each, "additive", ties="even", seed=seed) for each in (form_ward(14), form_on_call())
        )
        lines = lines_of(ward)
        weekends = [sum(line[day : day + 2] != ".." for day in range(5, 28, 7)) for line in lines]
        yield row(
            seed,
            sum(map(faults, lines), Counter()).total(),
            _span([line.count("N") for line in lines]),
            _span(weekends),
            f"{ward.seconds:.1f}",
            min(map(least_gap, lines_of(on_call))),
            f"{on_call.seconds:.1f}",
        )


def patterns(inputs: Inputs) -> Iterator[str]:
    yield header("Ward", "People", "Places", f"Open after {LIMIT} s")
    for path in inputs.data("shift_wards/*.csv"):
        instance = mms.read(path).replace(**json.loads((path.parent / "settings.json").read_text())[path.name])
        result = mms.solve(instance, "additive", time_limit=LIMIT, ties="even")
        left_open = "no roster" if result.owners is None else len(result.open_places)
        yield row(path.stem, len(instance.agents), f"{len(instance.jobs):,}", left_open)
