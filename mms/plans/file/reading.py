"""From a plan's document to the plan."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from mms.model.errors import InputError
from mms.model.instance import Instance, Kept
from mms.model.jobs import Job
from mms.model.limits import KEYS as LIMIT_KEYS
from mms.model.lines.rhythm import AUTO
from mms.model.numbers import listed, nearest, whole_number
from mms.model.rules import RULE_SETTINGS
from mms.model.settings.pairs import PAIR_KEYS
from mms.model.settings.patterns import PATTERN_KEYS, WEEK_KEYS
from mms.model.times import DAY, TimeStyle, as_day
from mms.model.zones import checked_zone
from mms.plans.compiling import compiled
from mms.plans.days import EVERY_DAY, NEVER
from mms.plans.edits.past import add_past_work
from mms.plans.edits.rules import PlanScope
from mms.plans.file import entries
from mms.plans.file.entries import Entry
from mms.plans.file.jobs import JOB_KEYS, known, read_jobs, values_by_person
from mms.plans.holidays import Holidays, country_code
from mms.plans.job_list import JobList
from mms.plans.plan import (
    ANYONE,
    NO_CHANGE,
    USUALLY_SPREAD,
    JobChange,
    Needs,
    Person,
    Plan,
    Shift,
    Variation,
    days_between,
)
from mms.plans.shifts import shift_jobs

FORMAT = 1
PLAN_KEYS = (
    "format", "name", "first", "last", "zone", "holidays", "spread", "less_for_leave", "chores", *RULE_SETTINGS,
    "people", "shifts", "jobs", "past", "changes", "times", "kept", "worked",
)  # fmt: skip
PERSON_KEYS = ("name", "part", "skills", "away", "rather_not", "would_like", "weight", "presence", "reserve")
SHIFT_KEYS = ("name", "start", "length", "end", "on", "needs", "weight", "exceptions")
CHANGE_KEYS = ("job", "pinned", "excluded", "unavailable", "available", "values", "dropped")
HOLIDAYS = "holidays"
NO_REST = "none"
LIKELY_HOURS = 24  # a bare number of minutes up to this was probably meant as hours
_LOOKS_LIKE_A_PLAN = re.compile(
    r"""^[ \t]*(\[\[?[ \t]*(people|shifts|jobs)[ \t]*\]\]?[ \t\r]*(#|$)|people[ \t]*=[ \t]*\[)""", re.M
)


def is_plan(data: bytes, file_name: str = "") -> bool:
    """Zero bytes are skipped, for UTF-16."""
    if file_name.lower().endswith(".toml"):
        return True
    head = data[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    return bool(_LOOKS_LIKE_A_PLAN.search(head))


def read_plan(content: str, name: str, notices: list[str], zone: str | None = None) -> Instance:
    """The compiled table, which holds the plan. `name` is for a plan that has none; `zone` overrules the plan's."""
    try:
        document = tomllib.loads(content, parse_float=Decimal)
    except (tomllib.TOMLDecodeError, ValueError) as error:
        raise InputError(f"The plan is not valid TOML: {error}.") from None
    except RecursionError:
        raise InputError("The plan is nested too deeply.") from None
    plan = plan_from({"name": name} | document | ({"zone": zone} if zone else {}))
    instance = compiled(plan)
    notices += _doubts(plan, instance, document)
    return instance


def plan_from(document: Any, jobs: JobList | None = None, rhythm: str | None = AUTO) -> Plan:
    """`jobs` stand in for the document's jobs. `rhythm` is for a dated plan that names none."""
    if isinstance(version := document.get("format"), int) and version > FORMAT:
        raise InputError(f"The plan has the newer format {version}; this version reads {FORMAT}. Upgrade Fair Share.")
    top = Entry(document, "", PLAN_KEYS)
    people = tuple(map(_person, top.entries("people", PERSON_KEYS, PLAN_KEYS)))
    shifts = tuple(map(read_shift, top.entries("shifts", SHIFT_KEYS, PLAN_KEYS)))
    with top.at():
        if not people:
            raise InputError('there are no people. Add each under a line [[people]], with name = "…".')
        if not (shifts or jobs or document.get("jobs")):
            raise InputError("there is nothing to do. Add [[shifts]] for a roster, or [[jobs]] to divide.")
    names, times, chores = [person.name for person in people], _times(top, shifts), top.get("chores", entries.flag)
    jobs = jobs or read_jobs(top.entries("jobs", JOB_KEYS, PLAN_KEYS), names, times, -1 if chores else 1)
    first, last = (top.need(key, entries.calendar_date) if shifts else None for key in ("first", "last"))
    with top.at("last"):
        days = days_between(first, last) if first and last else range(0)
    with top.at():
        plan = Plan(
            top.get("name", entries.text, ""),
            people,
            days,
            shifts,
            top.get("holidays", _holidays),
            jobs,
            chores,
            times,
            spread=top.get("spread", _spread, USUALLY_SPREAD if shifts else frozenset()),
            less_for_leave=top.get("less_for_leave", entries.flag, bool(shifts)),
            kept=top.get("kept", _kept),
            worked=dict(_worked(entry, names) for entry in top.entries("worked", ("job", "by"), PLAN_KEYS)),
        )
        plan = _with_rules(_with_past(replace(plan, changes=_changes(top, plan)), top), top, rhythm)
    return plan


def _person(entry: Entry) -> Person:
    with entry.at():
        return Person(
            entry.need("name", entries.text),
            entry.get("part", entries.number, 1),
            frozenset(skill.lower() for skill in entry.get("skills", entries.texts, ())),
            away=entry.get("away", entries.days, NEVER),
            rather_not=entry.get("rather_not", entries.days, NEVER),
            would_like=entry.get("would_like", entries.days, NEVER),
            weight=entry.get("weight", entries.number, 1),
            presence=entry.get("presence", entries.number),
        )


def read_shift(entry: Entry) -> Shift:
    start, length, end = (
        entry.get("start", entries.clock),
        entry.get("length", entries.length),
        entry.get("end", entries.clock),
    )
    with entry.at():
        if end is not None:
            if start is None or length is not None:
                raise InputError("'end' goes with 'start', in place of 'length'.")
            length = (end - start) % DAY or DAY
        if start is None and length is not None and length % DAY == 0:
            start = 0  # whole days
        return Shift(
            entry.need("name", entries.text),
            start,
            length,
            entry.get("on", entries.days, EVERY_DAY),
            entry.get("needs", _needs, {ANYONE: 1}),
            entry.get("weight", entries.value, 1),
            tuple(map(_exception, entry.entries("exceptions", ("on", "needs", "weight"), SHIFT_KEYS + PLAN_KEYS))),
        )


def _needs(given: Any) -> Needs:
    needs: dict[str, int] = {}
    for skill, count in entries.by_name(
        given if isinstance(given, Mapping) else {ANYONE: given}, entries.count
    ).items():
        if count:
            needs[skill.lower()] = needs.get(skill.lower(), 0) + count
    return needs


def _exception(entry: Entry) -> Variation:
    on = entry.need("on", entries.several)
    with entry.at("on"):
        days = entries.days([each for each in on if each != HOLIDAYS])
    return Variation(days, HOLIDAYS in on, entry.get("needs", _needs), entry.get("weight", entries.value))


def _holidays(given: Any) -> Holidays:
    """A country, perhaps with its region as in "DE-BY"; a list of dates; or a table."""
    if isinstance(given, str):
        given = dict(zip(("country", "region"), given.split("-", 1), strict=False))
    elif isinstance(given, list):
        given = {"also": given}
    entry = Entry(given, HOLIDAYS, ("country", "region", "also", "like"), PLAN_KEYS)
    return Holidays(
        entry.get("country", lambda country: country_code(entries.text(country))),
        entry.get("region", entries.text),
        entry.get("also", _dates, frozenset()),
        entry.get("like", entries.weekday),
    )


def _dates(given: Any) -> frozenset[int]:
    if (days := entries.days(given)).weekdays:
        raise InputError("only dates can stand here, not weekdays.")
    return days.dates


def _spread(given: Any) -> frozenset[str]:
    if isinstance(given, bool):
        return USUALLY_SPREAD if given else frozenset()
    return entries.texts(given)


def _times(top: Entry, shifts: Sequence[Shift]) -> TimeStyle:
    entry = Entry(top.given.get("times", {}), "times", ("starts", "day_start", "offset"), PLAN_KEYS)
    starts = [job.given.get("start") for job in top.entries("jobs", JOB_KEYS, PLAN_KEYS) if "start" in job]
    dated = any(shift.start is not None for shift in shifts) or any(re.match(r"\d{4}-", str(each)) for each in starts)
    clocked = any(isinstance(each, str) and ":" in each for each in starts)
    style: Any = entry.get("starts", entries.text, "date" if dated else "clock" if clocked else "number")
    offset = entry.get("offset", entries.number, 0)
    with entry.at():
        if style not in ("number", "clock", "date") or not -DAY < offset < DAY:
            raise InputError("'starts' is number, clock or date, and 'offset' is less than a day in minutes.")
    zone = top.get("zone", lambda given: checked_zone(entries.text(given)))
    return TimeStyle(style, entry.get("day_start", entries.number), zone, offset)


def _kept(given: Any) -> Kept:
    entry = Entry(given, "kept", ("before", "owners", "left_out", "counts_stand", "slack"), PLAN_KEYS)
    owners: dict[str, str | None] = dict.fromkeys(entry.get("left_out", entries.texts, ()))
    owners |= entry.need("owners", lambda each: entries.by_name(each, entries.text))
    return Kept(
        as_day(entry.need("before", entries.calendar_date)),
        owners,
        entry.get("counts_stand", entries.flag, False),
        entry.get("slack", lambda each: whole_number(each, "it"), 0),
    )


def _changes(top: Entry, plan: Plan) -> dict[str, JobChange]:
    """A change to a job for several people is one to each place, apart from a pin, which takes the first it can."""
    changes: dict[str, JobChange] = {}
    jobs = (*shift_jobs(plan).jobs, *plan.listed.jobs) if "changes" in top else ()
    places: dict[str | None, list[Job]] = {}
    for job in jobs:
        places.setdefault(job.place_of, []).append(job)
    exact_names = {job.name for job in jobs}
    for entry in top.entries("changes", CHANGE_KEYS, PLAN_KEYS):
        name, change = entry.need("job", entries.text), _change(entry, plan.names)
        if name in exact_names or name not in places:
            changes[name] = changes.get(name, NO_CHANGE).joined(change)
            continue
        for place in places[name]:
            changes[place.name] = changes.get(place.name, NO_CHANGE).joined(replace(change, pinned=None))
        if change.pinned is not None:
            free = [
                job for job in places[name] if not changes[job.name].pinned and change.pinned not in job.unavailable
            ]
            with entry.at("pinned"):
                if not free:
                    raise InputError(f"no place of it is left for {change.pinned}.")
            changes[free[0].name] = replace(changes[free[0].name], pinned=change.pinned)
    return changes


def _change(entry: Entry, people: Sequence[str]) -> JobChange:
    def names(given: Any) -> frozenset[str]:
        return frozenset(known(name, people) for name in entries.texts(given))

    return JobChange(
        entry.get("pinned", lambda given: known(entries.text(given), people)),
        entry.get("excluded", names, frozenset()),
        entry.get("unavailable", names, frozenset()),
        entry.get("available", names, frozenset()),
        entry.get("values", lambda given: values_by_person(given, people), {}),
        entry.get("dropped", entries.flag, False),
    )


def _worked(entry: Entry, people: Sequence[str]) -> tuple[str, str | None]:
    return entry.need("job", entries.text), entry.get("by", lambda given: known(entries.text(given), people))


def _with_past(plan: Plan, top: Entry) -> Plan:
    done = []
    for entry in top.entries("past", ("shift", "on", "by"), PLAN_KEYS):
        shift, shifts = entry.need("shift", entries.text), [each.name for each in plan.shifts]
        with entry.at("shift"):
            if shift not in shifts:
                advice = f"The nearest is '{nearest(shift, shifts)}'." if shifts else "Give a job 'done_by' instead."
                raise InputError(f"no shift is called '{shift[:40]}'. {advice}")
        by = entry.need("by", lambda given: [known(name, plan.names) for name in sorted(entries.texts(given))])
        done += [Job(shift, done_by=name, day=day) for day in sorted(entry.need("on", _dates)) for name in by]
    return add_past_work(plan, done) if done else plan


def _with_rules(plan: Plan, top: Entry, rhythm: str | None) -> Plan:
    """Shifts with times have a rest of 0 unless the plan says otherwise, so that nobody is in two places."""
    given = {name: top.given[name] for name in RULE_SETTINGS if name in top}
    if "limits" in given:
        given["limits"] = list(map(_limit, top.entries("limits", LIMIT_KEYS, PLAN_KEYS)))
    for name, keys in (("patterns", PATTERN_KEYS), ("same_all_week", WEEK_KEYS), ("pairs", PAIR_KEYS)):
        if name in given:
            given[name] = [entry.given for entry in top.entries(name, keys, PLAN_KEYS)]
    if plan.has_dates:
        given.setdefault("rhythm", rhythm)
    people = zip(plan.names, top.entries("people", PERSON_KEYS, PLAN_KEYS), strict=True)
    marked = [name for name, entry in people if entry.get("reserve", entries.flag, False)]
    given["reserves"] = [*top.get("reserves", entries.texts, ()), *marked]
    rest = given.get("rest", 0 if plan.times.starts == "date" else NO_REST)
    given["rest"] = None if rest == NO_REST else entries.time_or_number(rest)
    scope, rules = PlanScope(plan), {}
    for name, value in given.items():
        with top.at(name):
            rules[name] = RULE_SETTINGS[name].checked(value, scope)
    return replace(plan, rules=rules)


def _limit(entry: Entry) -> dict[str, Any]:
    """An end with a unit, such as "40h", makes it a limit on time."""
    ends = {end: entry.given[end] for end in ("at_most", "at_least") if end in entry}
    times = {end: time for end, given in ends.items() if (time := entries.time_or_number(given)) is not given}
    with entry.at():
        if times and (len(times) < len(ends) or entry.given.get("of", "time") != "time"):
            raise InputError("it mixes a time with a number of jobs.")
    return {**entry.given, **times, "of": "time"} if times else dict(entry.given)


def _doubts(plan: Plan, instance: Instance, document: Mapping[str, Any]) -> list[str]:
    """What is allowed, but more likely a slip."""
    doubts = []
    rest = document.get("rest")
    if plan.times.starts != "number" and not isinstance(rest, str | None) and 0 < rest <= LIKELY_HOURS:
        doubts.append(f'The rest of {rest} is in minutes. For hours, write rest = "{rest}h".')
    for shift in plan.shifts:
        if (shift.length or 0) > DAY and shift.on == EVERY_DAY:
            doubts.append(f"'{shift.name}' lasts several days, and another starts every day. Use 'on' to start fewer.")
    idle = [name for name, change in plan.changes.items() if name not in instance.job_positions and not change.dropped]
    if idle:
        closest = nearest(idle[0], instance.job_names[:2000])
        doubts.append(f"Changes to jobs that the plan does not have do nothing: {listed(idle)}. There is '{closest}'.")
    if unknown := sorted(plan.spread - USUALLY_SPREAD - set(instance.kinds)):
        doubts.append(f"No job is of the kind {listed([repr(kind) for kind in unknown])}, so nothing is spread for it.")
    return doubts
