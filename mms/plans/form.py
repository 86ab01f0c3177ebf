"""What the forms ask for, and the table that it makes. Plans are JSON data, so that they are kept with the work."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from fractions import Fraction
from typing import NotRequired, TypedDict

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.numbers import DECIMALS, exact, listed, people_text
from mms.model.reshape import with_settings_of
from mms.model.size_limits import check_size
from mms.model.times import DAY, Stamp, TimeStyle, as_day
from mms.plans import balance
from mms.rosters.days import kinds_on_offer, with_kind

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MOST_DAYS = 366
AWAY = "Away"
# What a wish does to a shift's weight. A welcome shift counts almost in full, or asking for one would bring more work.
WISHES = {"Rather not": Fraction(3, 2), "Would like": Fraction(9, 10)}
MARKS = (AWAY, *WISHES)
SPREAD_KINDS = ("night", "nights", "weekend", "weekends")
USUAL_RATING = 5.0


class ShiftPlan(TypedDict):
    name: str
    start: str
    end: str
    weekdays: list[str]
    people: int
    weight: float


class RosterPlan(TypedDict):
    name: str
    people: str
    first: str
    last: str
    shifts: list[ShiftPlan]
    rest: float  # hours
    spread: bool
    scale: bool
    marks: dict[str, dict[str, str]]  # by person and date
    zone: NotRequired[str | None]


class DivisionPlan(TypedDict):
    chores: bool
    people: str
    things: str
    ratings: dict[str, dict[str, float | None]]  # by person and thing


def new_shift(name: str, start: str, end: str) -> ShiftPlan:
    return ShiftPlan(name=name, start=start, end=end, weekdays=list(WEEKDAYS), people=1, weight=1.0)


def new_roster_plan(today: date) -> RosterPlan:
    """On call for every night of next month."""
    first = (today.replace(day=1) + timedelta(31)).replace(day=1)
    last = (first + timedelta(31)).replace(day=1) - timedelta(1)
    return RosterPlan(
        name="Our roster",
        people="",
        first=first.isoformat(),
        last=last.isoformat(),
        shifts=[new_shift("On call", "17:00", "08:00")],
        rest=11.0,
        spread=True,
        scale=True,
        marks={},
    )


def new_division_plan() -> DivisionPlan:
    return DivisionPlan(chores=True, people="", things="", ratings={})


def names_in(text: str, what: str) -> list[str]:
    """One a line or, on a single line, between commas."""
    parts = text.splitlines() if len(text.strip().splitlines()) > 1 else re.split(r"[,;\t]", text)
    names = [" ".join(part.split()) for part in parts if part.strip()]
    if not names:
        raise InputError(f"Type the {what} first, one on each line.")
    _refuse_twins(names, what)
    return names


def people_in(text: str) -> list[str]:
    people = names_in(text, "people")
    check_size(len(people), 1)
    if barred := [name for name in people if "|" in name]:
        raise InputError(f"A person's name cannot hold '|', which separates names in a table: '{barred[0]}'.")
    return people


def _refuse_twins(names: Sequence[str], what: str) -> None:
    counts = Counter(name.casefold() for name in names)
    if twins := [name for name in names if counts[name.casefold()] > 1]:
        raise InputError(f"Two of the {what} are called '{twins[0]}'. Give each a name of its own.")


def days_between(first: date, last: date) -> list[date]:
    if last < first:
        raise InputError("The last day comes before the first.")
    if (count := (last - first).days + 1) > MOST_DAYS:
        raise InputError(f"That is {count:,} days. A roster made here covers at most {MOST_DAYS}.")
    return [first + timedelta(number) for number in range(count)]


def plan_days(plan: RosterPlan) -> list[date]:
    return days_between(date.fromisoformat(plan["first"]), date.fromisoformat(plan["last"]))


def _check_shifts(shifts: Sequence[ShiftPlan], people: int) -> None:
    for number, shift in enumerate(shifts, 1):
        if not shift["name"].strip():
            raise InputError(f"Shift {number} needs a name.")
        if not shift["weekdays"]:
            raise InputError(f"Choose the days of the week for '{shift['name']}'.")
        if shift["people"] > people:
            raise InputError(
                f"'{shift['name']}' needs {shift['people']} people, but the team has {people_text(people)}."
            )
    for weekday in WEEKDAYS:
        names = [shift["name"].strip() for shift in shifts if weekday in shift["weekdays"]]
        _refuse_twins(names, f"shifts on {weekday}")


def _places(plan: RosterPlan, shift: ShiftPlan, day: date, people: Sequence[str]) -> Iterator[Job]:
    """A shift that ends no later than it starts runs into the next day."""
    start, end = (60 * clock.hour + clock.minute for clock in map(time.fromisoformat, (shift["start"], shift["end"])))
    label, several = shift["name"].strip(), shift["people"] > 1
    duration = (end - start) % DAY or DAY
    touched = [day, day + timedelta(1)] if start + duration > DAY else [day]
    away = frozenset(name for name in people if any(_mark(plan, name, each) == AWAY for each in touched))
    is_one_of_many = len({other["name"].strip() for other in plan["shifts"]}) > 1
    begins = as_day(day) * DAY + start
    for place in range(1, shift["people"] + 1):
        yield Job(
            f"{label} {day}" + f" #{place}" * several,
            unavailable=away,
            kinds=frozenset([label.casefold().replace("|", " ")] * is_one_of_many),
            place_of=f"{label} {day}" if several else None,
        ).between(Stamp(begins), Stamp(begins + duration), _times(plan))


def _times(plan: RosterPlan) -> TimeStyle:
    return TimeStyle("date", zone=plan.get("zone"))


def _mark(plan: RosterPlan, person: str, day: date) -> str:
    return plan["marks"].get(person, {}).get(day.isoformat(), "")


def roster_instance(plan: RosterPlan, earlier: Instance | None = None) -> Instance:
    """`earlier` is what the plan made last time. The rules that were added to it since are carried over."""
    people = people_in(plan["people"])
    _check_shifts(plan["shifts"], len(people))
    duties = [(day, shift) for day in plan_days(plan) for shift in plan["shifts"] if _runs_on(shift, day)]
    if not duties:
        raise InputError("No shift falls on any of these dates.")
    check_size(len(people), sum(shift["people"] for _, shift in duties))
    jobs: list[Job] = []
    columns = []
    for day, shift in duties:
        weight = round(exact(shift["weight"], "A shift's weight"), 2)
        jobs += _places(plan, shift, day, people)
        columns += [[-weight * WISHES.get(_mark(plan, name, day), 1) for name in people]] * shift["people"]
    instance = Instance.build(people, jobs, list(zip(*columns, strict=True)), times=_times(plan))
    return _with_rules(instance, plan, earlier)


def _runs_on(shift: ShiftPlan, day: date) -> bool:
    return WEEKDAYS[day.weekday()] in shift["weekdays"]


def _with_rules(instance: Instance, plan: RosterPlan, earlier: Instance | None) -> Instance:
    spread: list[str] = []
    if earlier is not None:
        earlier, spread = balance.set_spreads_aside(earlier)
        earlier = replace(earlier, kept=None)
        for limit in earlier.limits:
            instance = with_kind(instance, limit.kind)
        instance = with_settings_of(instance, earlier.replace(entitlements=balance.usual_entitlements(earlier)))
    instance = replace(instance, rest=round(plan["rest"] * 60), presence={}, less_for_leave=plan["scale"])
    if plan["scale"]:
        instance = balance.scaled_to_presence(instance)
    for kind in kinds_on_offer(instance):
        if plan["spread"] if kind in SPREAD_KINDS else kind in spread:
            instance = balance.spread_evenly(instance, kind)
    return instance


def rating(plan: DivisionPlan, person: str, thing: str) -> float | None:
    return plan["ratings"].get(person, {}).get(thing, USUAL_RATING)


def division_instance(plan: DivisionPlan, earlier: Instance | None = None) -> Instance:
    people, things = people_in(plan["people"]), names_in(plan["things"], "things to divide")
    check_size(len(people), len(things))
    rows = []
    for person in people:
        numbers = [rating(plan, person, thing) for thing in things]
        if blank := [thing for thing, number in zip(things, numbers, strict=True) if number is None]:
            raise InputError(f"{person} has no number for {listed(blank)}. Type 0 for something that does not matter.")
        sign = -1 if plan["chores"] else 1
        rows.append([sign * round(exact(number or 0, f"A number of {person}"), DECIMALS) for number in numbers])
    instance = Instance.build(people, [Job(thing) for thing in things], rows)
    return instance if earlier is None else with_settings_of(instance, earlier)
