"""The form for a roster, to and from a plan. What the form cannot show of a plan, it leaves as it is."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import cycle
from typing import Any, TypedDict

from mms.model.errors import InputError
from mms.model.lines.rhythm import AUTO
from mms.model.numbers import exact, simplest
from mms.model.times import DAY, as_date, as_day, clock_text
from mms.plans.days import SUNDAY, WEEKDAYS, Days
from mms.plans.edits.jobs import set_zone
from mms.plans.edits.locks import with_locked_jobs_renamed
from mms.plans.edits.people import away_on
from mms.plans.edits.rules import without_idle_rules
from mms.plans.file import entries
from mms.plans.file.reading import SHIFT_KEYS, read_shift
from mms.plans.file.writing import shift_data
from mms.plans.forms.drafts import names_text, people_in, with_team
from mms.plans.holidays import Holidays
from mms.plans.plan import ANYONE, NO_CHANGE, USUALLY_SPREAD, JobChange, Person, Plan, Shift, days_between
from mms.plans.shifts import shift_jobs

AWAY = "Away"
MARKS = {AWAY: "away", "Rather not": "rather_not", "Would like": "would_like"}  # to the fields of a person
PART_TIME, SKILLS, LONG_SHIFTS, HOLIDAYS = "Part-time", "Skills", "Whole or several days", "Public holidays"
OPTIONS = (PART_TIME, SKILLS, LONG_SHIFTS, HOLIDAYS)


class ShiftDraft(TypedDict):
    name: str
    start: str
    end: str
    weekdays: list[str]
    people: int
    weight: float
    days: int
    whole_days: bool
    skilled: dict[str, int]  # how many of its people, by skill
    unshown: dict[str, Any]  # its dates and exceptions, as in a plan's file


class RosterDraft(TypedDict):
    name: str
    people: str
    first: str
    last: str
    zone: str | None
    shifts: list[ShiftDraft]
    rest: float  # hours
    spread: bool
    scale: bool
    marks: dict[str, dict[str, str]]  # by person and date
    options: dict[str, bool]  # what is typed under one that is off does not count
    parts: dict[str, float]  # percent, by person
    skills: dict[str, list[str]]  # who has each
    country: str | None
    region: str | None
    like_sunday: bool


def new_shift(name: str, start: str, end: str) -> ShiftDraft:
    return ShiftDraft(
        name=name,
        start=start,
        end=end,
        weekdays=list(WEEKDAYS),
        people=1,
        weight=1.0,
        days=1,
        whole_days=False,
        skilled={},
        unshown={},
    )


def new_roster_draft(today: date, zone: str | None = None) -> RosterDraft:
    """On call for every night of next month."""
    first = (today.replace(day=1) + timedelta(31)).replace(day=1)
    last = (first + timedelta(31)).replace(day=1) - timedelta(1)
    return RosterDraft(
        name="Our roster",
        people="",
        first=first.isoformat(),
        last=last.isoformat(),
        zone=zone,
        shifts=[new_shift("On call", "17:00", "08:00")],
        rest=11.0,
        spread=True,
        scale=True,
        marks={},
        options=dict.fromkeys(OPTIONS, False),
        parts={},
        skills={},
        country=None,
        region=None,
        like_sunday=False,
    )


def draft_days(draft: RosterDraft) -> range:
    return days_between(date.fromisoformat(draft["first"]), date.fromisoformat(draft["last"]))


def roster_draft(plan: Plan) -> RosterDraft:
    shifts, holidays = list(map(_shift_draft, plan.shifts)), plan.holidays or Holidays()
    parts = {person.name: float(100 * person.part) for person in plan.people if person.part != 1}
    skills = sorted({skill for person in plan.people for skill in person.skills})
    return RosterDraft(
        name=plan.name,
        people=names_text(plan.names),
        first=str(as_date(plan.days[0])),
        last=str(as_date(plan.days[-1])),
        zone=plan.times.zone,
        shifts=shifts,
        rest=float(plan.rules.get("rest", 0) / 60),
        spread=bool(_usual_spreads(plan)),
        scale=plan.less_for_leave,
        marks={person.name: marks for person in plan.people if (marks := marks_of(person, plan.days))},
        options={
            PART_TIME: bool(parts),
            SKILLS: bool(skills),
            LONG_SHIFTS: any(shift["days"] > 1 or shift["whole_days"] for shift in shifts),
            HOLIDAYS: plan.holidays is not None,
        },
        parts=parts,
        skills={skill: [person.name for person in plan.people if skill in person.skills] for skill in skills},
        country=holidays.country,
        region=holidays.region,
        like_sunday=holidays.like == SUNDAY,
    )


def _usual_spreads(plan: Plan) -> frozenset[str]:
    return frozenset(kind for kind in plan.spread if kind.removesuffix("s") in USUALLY_SPREAD)


def marks_of(person: Person, days: range) -> dict[str, str]:
    """Leave hides a wish, and a date a weekday."""
    fields = [(mark, getattr(person, field)) for mark, field in reversed(MARKS.items())]
    marks = {day: mark for mark, own in fields for day in days if day in own}
    marks |= {day: mark for mark, own in fields for day in own.dates if mark == AWAY or day not in person.away}
    return {str(as_date(day)): marks[day] for day in sorted(marks)}


def _shift_draft(shift: Shift) -> ShiftDraft:
    start, length = (8 * 60, 9 * 60) if shift.start is None or shift.length is None else (shift.start, shift.length)
    data = shift_data(replace(shift, on=replace(shift.on, weekdays=frozenset(range(7)))))
    dates = [each for each in data.get("on", ()) if each not in WEEKDAYS]
    return ShiftDraft(
        name=shift.name,
        start=clock_text(start),
        end=clock_text((start + length) % DAY),
        weekdays=[WEEKDAYS[weekday] for weekday in sorted(shift.on.weekdays)],
        people=sum(shift.needs.values()),
        weight=float(shift.weight),
        days=-(-length // DAY),
        whole_days=shift.start is None or (start == 0 and length > DAY and length % DAY == 0),
        skilled={skill: count for skill, count in shift.needs.items() if skill != ANYONE},
        unshown={key: given for key, given in (("on", dates), ("exceptions", data.get("exceptions"))) if given},
    )


def _shift(typed: ShiftDraft, number: int, draft: RosterDraft) -> Shift:
    """One that ends no later than it starts runs into the next day."""
    name, options, unshown = typed["name"].strip(), draft["options"], typed["unshown"]
    if not name:
        raise InputError(f"Shift {number} needs a name.")
    if not typed["weekdays"] and not unshown:
        raise InputError(f"Choose the days of the week for '{name}'.")
    days = typed["days"] if options[LONG_SHIFTS] else 1
    start: int | None = entries.clock(typed["start"])
    length: int | None = ((entries.clock(typed["end"]) - (start or 0)) % DAY or DAY) + (days - 1) * DAY
    if options[LONG_SHIFTS] and typed["whole_days"]:
        start, length = (0, days * DAY) if days > 1 else (None, None)
    skills = draft["skills"] if options[SKILLS] else {}
    needs = {skill: count for skill, count in typed["skilled"].items() if count and skill in skills}
    if (others := typed["people"] - sum(needs.values())) < 0:
        raise InputError(f"'{name}' asks for more people with a skill than the {typed['people']} that it has.")
    data: dict[str, Any] = {
        "name": name,
        "on": [*typed["weekdays"], *unshown.get("on", ())],
        "needs": {ANYONE: others, **needs},
    }
    data |= {"weight": typed["weight"], "exceptions": unshown.get("exceptions", [])}
    return replace(read_shift(entries.Entry(data, f"shift {number}", SHIFT_KEYS)), start=start, length=length)


def roster_plan(draft: RosterDraft, earlier: Plan | None = None) -> Plan:
    """The `earlier` plan with what the draft changes in it, or a new one."""
    names = people_in(draft["people"], earlier.names if earlier else ())
    days, shifts = draft_days(draft), [_shift(each, number, draft) for number, each in enumerate(draft["shifts"], 1)]
    if earlier is None:
        plan, shown = Plan("", tuple(map(Person, names))), None
    else:
        # Shifts and rules are set aside while the people change, since they may need someone who is yet to come.
        shown = roster_draft(earlier)
        plan = with_team(replace(earlier, shifts=(), rules={}), names)
    plan = replace(plan, people=tuple(_person(person, draft) for person in plan.people))
    plan = replace(plan, name=draft["name"].strip() or "Our roster", days=days, shifts=tuple(shifts))
    plan = replace(
        set_zone(plan, draft["zone"]), holidays=_holidays(draft, plan.holidays), less_for_leave=draft["scale"]
    )
    for name in names:
        typed, before = draft["marks"].get(name, {}), shown["marks"].get(name, {}) if shown else {}
        plan = marked(
            plan, name, {day: typed.get(day, "") for day in {*typed, *before} if typed.get(day) != before.get(day)}
        )
    plan = _with_rules(replace(plan, rules=earlier.rules if earlier else {"rhythm": AUTO}), draft, shown)
    return without_idle_rules(plan if earlier is None else _changes_carried(earlier, plan))


def _person(person: Person, draft: RosterDraft) -> Person:
    options = draft["options"]
    percent = draft["parts"].get(person.name, 100) if options[PART_TIME] else 100
    # A third stays a third, though the form shows it rounded.
    part = person.part if float(100 * person.part) == percent else simplest(exact(percent, "A part") / 100)
    skills = frozenset(skill for skill, names in draft["skills"].items() if options[SKILLS] and person.name in names)
    return replace(person, part=part, skills=skills)


def _holidays(draft: RosterDraft, earlier: Holidays | None) -> Holidays | None:
    earlier = earlier or Holidays()
    if not draft["options"][HOLIDAYS] or not (draft["country"] or earlier.also):
        return None
    like = SUNDAY if draft["like_sunday"] else None if earlier.like == SUNDAY else earlier.like
    return Holidays(draft["country"], draft["region"], earlier.also, like)


def marked(plan: Plan, name: str, marks: Mapping[str, str]) -> Plan:
    """Only these dates change, so a weekly day off stays one. An empty mark clears its date."""
    changed = {as_day(date.fromisoformat(day)): mark for day, mark in marks.items()}
    if not changed:
        return plan
    person = plan.person(name)
    fields: dict[str, Any] = {}
    for mark, field in MARKS.items():
        own: Days = getattr(person, field)
        cleared = [day for day, new in changed.items() if new not in (mark, AWAY)]
        fields[field] = own.minus(cleared).plus(day for day, new in changed.items() if new == mark)
    plan = plan.with_person(replace(person, **fields))
    return away_on(plan, name, [day for day, new in changed.items() if new == AWAY])


def _with_rules(plan: Plan, draft: RosterDraft, shown: RosterDraft | None) -> Plan:
    rules, spread = dict(plan.rules), plan.spread
    if shown is None or draft["rest"] != shown["rest"] or draft["shifts"] != shown["shifts"]:
        rules["rest"] = round(draft["rest"] * 60) if plan.times.starts == "date" else None
    if shown is None or draft["spread"] != shown["spread"]:
        spread = spread | USUALLY_SPREAD if draft["spread"] else spread - _usual_spreads(plan)
    return replace(plan, rules=rules, spread=spread)


def _changes_carried(earlier: Plan, plan: Plan) -> Plan:
    """Where a shift has more or fewer places than before, its jobs have other names."""
    old, new = _places(earlier), _places(plan)
    changes = dict(plan.changes)
    for duty in (duty for duty in new if duty in old and new[duty] != old[duty]):
        own = [changes.pop(name, NO_CHANGE) for name in old[duty]]
        common = JobChange(excluded=own[0].excluded, values=own[0].values)
        in_order = sorted(own, key=lambda change: change.pinned is None) if len(new[duty]) < len(own) else own
        changes |= {name: in_order[place] if place < len(own) else common for place, name in enumerate(new[duty])}
        plan = with_locked_jobs_renamed(plan, dict(zip(old[duty], cycle(new[duty]))))
    return replace(plan, changes=changes)


def _places(plan: Plan) -> dict[str, Sequence[str]]:
    places: dict[str, Sequence[str]] = {}
    for job in shift_jobs(plan).jobs:
        duty = job.place_of or job.name
        places[duty] = [*places.get(duty, ()), job.name]
    return places
