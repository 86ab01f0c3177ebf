"""Rosters too large to enumerate, against a CP-SAT model that shares no code with ours."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import combinations, product
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

import mms
from benchmarks.inputs import Inputs

INSTANCES = 200
FIRST = date(2027, 3, 4)  # a Thursday
SATURDAY = 2
KINDS = {"day": "08:00", "night": "22:00"}
PATTERNS = (
    ["off", "work", "off"],
    ["work", "off", "work"],
    ["work"] * 4,
    ["night", "day"],
    ["night", "not night", "work"],
    ["off"] * 5,
)


class Ward(NamedTuple):
    people: list[str]
    days: int
    values: dict[tuple[str, int, str], int]  # by person, day and kind
    patterns: list[tuple[list[str], list[str]]]  # each with whom it binds
    most_weekends: int
    is_short: bool  # places may stay open
    weekend_goes_together: bool  # the first one's day shifts


def random_ward(seed: int) -> Ward:
    """Few different values and rules for some people only, so that jobs and people look alike without being so."""
    draw = random.Random(seed)
    people, days = list("ABCDE"[: draw.randint(3, 5)]), draw.randint(8, 14)
    usual = {(day, kind): -draw.choice([1, 2, 2, 3]) for day in range(days) for kind in KINDS}
    noise = draw.choice([0, 0.15])
    values = {(name, *job): value - (draw.random() < noise) for name in people for job, value in usual.items()}
    patterns = [
        (never, draw.choice([people, people, people[1:]])) for never in draw.sample(PATTERNS, draw.randint(1, 3))
    ]
    return Ward(people, days, values, patterns, draw.randint(1, 2), *(draw.random() < 0.35 for _ in range(2)))


def as_instance(ward: Ward) -> mms.Instance:
    rows = [f"job,start,duration,kind,penalty,together,{','.join(ward.people)}"]
    for day, kind in product(range(ward.days), KINDS):
        together = "weekend" * (ward.weekend_goes_together and kind == "day" and day - SATURDAY in (0, 1))
        values = ",".join(str(ward.values[name, day, kind]) for name in ward.people)
        rows.append(f"{kind} {day},{FIRST + timedelta(day)} {KINDS[kind]},480,{kind},1,{together},{values}")
    return mms.read("\n".join(rows).encode()).replace(
        budget="least" if ward.is_short else None,
        patterns=[{"never": never, "agents": names} for never, names in ward.patterns],
        limits=[{"per": "day", "at_most": 1}, {"of": "weekends", "at_most": ward.most_weekends}],
    )


def _model(ward: Ward) -> tuple[Any, dict[tuple[str, int, str], Any]]:
    model: Any = cp_model.CpModel()
    has = {key: model.new_bool_var("") for key in ward.values}
    works = {(name, day): model.new_bool_var("") for name in ward.people for day in range(ward.days)}
    for (name, day), worked in works.items():
        model.add(worked == sum(has[name, day, kind] for kind in KINDS))
    for day, kind in product(range(ward.days), KINDS):
        (model.add_at_most_one if ward.is_short else model.add_exactly_one)(
            has[name, day, kind] for name in ward.people
        )

    def holds(text: str, name: str, day: int) -> Any:
        if text in ("work", "off"):
            return works[name, day] if text == "work" else ~works[name, day]
        return has[name, day, text] if text in KINDS else ~has[name, day, text.removeprefix("not ")]

    for never, names in ward.patterns:
        for name, first in product(names, range(ward.days - len(never) + 1)):
            model.add_bool_or(~holds(text, name, first + later) for later, text in enumerate(never))
    weekends = [range(day, min(day + 2, ward.days)) for day in range(SATURDAY, ward.days, 7)]
    for name in ward.people:
        for too_many in combinations(weekends, ward.most_weekends + 1):
            for days in product(*too_many):
                model.add_bool_or(~works[name, day] for day in days)
        if ward.weekend_goes_together:
            model.add(has[name, SATURDAY, "day"] == has[name, SATURDAY + 1, "day"])
    return model, has


def _most(model: Any, objective: Any) -> int | None:
    solver: Any = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    model.maximize(objective)
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return round(solver.objective_value) if status == cp_model.OPTIMAL else None


def reference(ward: Ward) -> dict[str, int] | None:
    """The places left open, the first person's share, and the best equal amounts."""
    model, has = _model(ward)
    if (filled := _most(model, sum(has.values()))) is None:
        return None
    model.add(sum(has.values()) == filled)
    jobs = list(product(range(ward.days), KINDS))

    def best_for_the_worst(judges: list[str]) -> Any:
        worst = model.new_int_var(-1000, 0, "")
        for name, judge in zip(ward.people, judges, strict=True):
            model.add(worst <= sum(ward.values[judge, day, kind] * has[name, day, kind] for day, kind in jobs))
        return _most(model, worst)

    share, amounts = best_for_the_worst(ward.people[:1] * len(ward.people)), best_for_the_worst(ward.people)
    return {"open": len(jobs) - filled, "share": share, "equal amounts": amounts}


def disagreements(seed: int, time_limit: float = 60) -> tuple[list[str], mms.Result]:
    """Where the reference lies outside what we claim."""
    ward = random_ward(seed)
    theirs, ours = reference(ward), mms.solve(as_instance(ward), "egalitarian", time_limit=time_limit, efficient=False)
    if theirs is None or ours.owners is None:
        return [] if theirs is None and ours.status == "infeasible" else [f"seed {seed}: {ours.status}"], ours
    claims: dict[str, Any] = {
        "open": (len(ours.rejected),) * 2,
        "share": ours.shares[0].range,
        "equal amounts": (ours.value, ours.bound),
    }
    wrong = [what for what, (low, high) in claims.items() if not low <= theirs[what] <= high]
    return [f"seed {seed}: {what} is {theirs[what]}, not {claims[what]}" for what in wrong], ours


def line_check(inputs: Inputs) -> Iterator[str]:
    wrong, statuses = 0, list[str]()
    for seed in range(inputs.seed * INSTANCES, (inputs.seed + 1) * INSTANCES):
        found, result = disagreements(seed, 10)
        wrong, statuses = wrong + len(found), [*statuses, result.status]
        yield from found
    proved = f"{statuses.count('optimal')} were called optimal and {statuses.count('infeasible')} infeasible"
    yield f"{wrong} disagreements in {INSTANCES} rosters, of which {proved}."
