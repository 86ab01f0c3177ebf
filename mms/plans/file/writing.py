"""From a plan to its document, without what is at its default."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from mms.model.instance import Kept
from mms.model.numbers import Exact
from mms.model.rules import stored
from mms.model.rules.rhythm import NO_RHYTHM
from mms.model.times import DAY, as_date, clock_text
from mms.plans.days import EVERY_DAY, WEEKDAYS, Days, spans
from mms.plans.file.jobs import job_data, number_data
from mms.plans.file.reading import FORMAT, HOLIDAYS, NO_REST
from mms.plans.holidays import Holidays
from mms.plans.plan import ANYONE, USUALLY_SPREAD, JobChange, Needs, Person, Plan, Shift, Variation

Data = dict[str, Any]
_SECTIONS = ("people", "shifts", "jobs", "changes", "worked")


def plan_bytes(plan: Plan) -> bytes:
    """TOML, with a section for each person, shift, job and change."""
    document = plan_data(plan)
    sections = [f"[[{key}]]\n{_lines(entry)}" for key in _SECTIONS for entry in document.pop(key, ())]
    if kept := document.pop("kept", None):
        owners = kept.pop("owners")
        sections += [f"[kept]\n{_lines(kept)}", f"[kept.owners]\n{_lines(owners)}"]
    return "\n".join([_lines(document), *sections]).encode("utf-8", "replace")


def _lines(entry: Data) -> str:
    return "".join(f"{_key(key)} = {_inline(value)}\n" for key, value in entry.items())


def _inline(given: Any) -> str:
    """Only the brackets are ours: tomlkit's own containers take half a minute over a large ward."""
    if isinstance(given, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(value)}" for key, value in given.items()) + " }"
    if not isinstance(given, list):
        return _scalar(given)
    if len(given) > 1 and isinstance(given[0], Mapping):
        return "[\n" + "".join(f"    {_inline(each)},\n" for each in given) + "]"
    return "[" + ", ".join(map(_inline, given)) + "]"


@lru_cache(maxsize=1024)
def _key(name: str) -> str:
    import tomlkit  # on first use, since most commands write no plan

    return tomlkit.key(name).as_string()


@lru_cache(maxsize=1024, typed=True)
def _scalar(value: Any) -> str:
    import tomlkit

    return str(tomlkit.item(value).as_string())


def plan_data(plan: Plan, with_jobs: bool = True) -> Data:
    data: Data = {"format": FORMAT, "name": plan.name}
    if plan.shifts:
        data |= {"first": as_date(plan.days[0]), "last": as_date(plan.days[-1])}
    data |= _given(zone=plan.times.zone)
    if plan.holidays:
        data["holidays"] = _holidays(plan.holidays)
    if plan.chores is not None:
        data["chores"] = plan.chores
    data |= _rules(plan)
    if plan.shifts or plan.spread:
        data["spread"] = plan.spread == USUALLY_SPREAD or sorted(plan.spread)
    if plan.shifts or plan.less_for_leave:
        data["less_for_leave"] = plan.less_for_leave
    sign = -1 if plan.chores else 1
    jobs = range(len(plan.listed.jobs) if with_jobs else 0)
    return data | _given(
        times=_times(plan),
        people=[_person(person, person.name in plan.rules.get("reserves", ())) for person in plan.people],
        shifts=list(map(shift_data, plan.shifts)),
        jobs=[job_data(plan.listed, index, plan.names, plan.times, sign) for index in jobs],
        changes=[_change(job, change) for job, change in plan.changes.items()],
        worked=[{"job": job} | _given(by=name) for job, name in plan.worked.items()],
        kept=plan.kept and _kept(plan.kept),
    )


def _given(**keys: Any) -> Data:
    return {key: value for key, value in keys.items() if value not in (None, [], {})}


def _unless(number: Exact | None, default: Exact | None = None) -> Any:
    return None if number is None or number == default else number_data(number)


def _length(minutes: Exact) -> Any:
    if minutes.denominator != 1:
        return number_data(minutes)
    days, rest = divmod(int(minutes), DAY)
    parts = zip((days, *divmod(rest, 60)), ("d", "h", "min"), strict=True)
    return " ".join(f"{amount}{unit}" for amount, unit in parts if amount) or "0h"


def _rules(plan: Plan) -> Data:
    rules = {name: _plain_numbers(value) for name, value in stored(plan.rules).items() if name != "reserves"}
    if "pot" in rules:
        rules["pot"] = number_data(plan.rules["pot"])
    if "sales" in rules:
        rules["sales"] = {sale.thing: number_data(sale.price) for sale in plan.rules["sales"]}
    if plan.has_dates:
        rules.setdefault("rhythm", NO_RHYTHM)
    on_the_clock = plan.times.starts != "number"
    if "rest" not in rules and plan.times.starts == "date":
        rules["rest"] = NO_REST
    elif "rest" in rules and on_the_clock:
        rules["rest"] = _length(plan.rules["rest"])
    return rules


def _plain_numbers(given: Any, key: str = "") -> Any:
    """Stored rules hold exact numbers as text, which a person would not write."""
    if isinstance(given, list):
        return [_plain_numbers(each, key) for each in given]
    if isinstance(given, Mapping):
        return {name: _plain_numbers(each, name) for name, each in given.items()}
    is_whole = isinstance(given, str) and given.isdecimal() and len(given) < 16
    return int(given) if is_whole and key in ("", "at_most", "at_least") else given


def _times(plan: Plan) -> Data:
    times = plan.times
    is_implied = times.starts == "number" or any(shift.start is not None for shift in plan.shifts)
    return _given(
        starts=None if is_implied else times.starts, day_start=_unless(times.day_start), offset=_unless(times.offset, 0)
    )


def _spans(days: Iterable[int]) -> list[str]:
    return [
        str(as_date(first)) if first == last else f"{as_date(first)}..{as_date(last)}" for first, last in spans(days)
    ]


def _days(days: Days) -> list[str]:
    weekdays = [WEEKDAYS[weekday] for weekday in sorted(days.weekdays)]
    return [*_spans(days.dates), *weekdays, *(f"not {span}" for span in _spans(days.but))]


def _person(person: Person, is_reserve: bool) -> Data:
    return {"name": person.name} | _given(
        part=_unless(person.part, 1),
        skills=sorted(person.skills),
        away=_days(person.away),
        rather_not=_days(person.rather_not),
        would_like=_days(person.would_like),
        weight=_unless(person.weight, 1),
        presence=_unless(person.presence),
        reserve=is_reserve or None,
    )


def _needs(needs: Needs) -> Any:
    return needs.get(ANYONE, 0) if set(needs) <= {ANYONE} else dict(needs)


def shift_data(shift: Shift) -> Data:
    data: Data = {"name": shift.name}
    if shift.start is not None and shift.length is not None:
        data |= {"start": clock_text(shift.start), "length": _length(shift.length)}
    if shift.on != EVERY_DAY:
        data["on"] = _days(shift.on)
    return data | _given(
        needs=None if shift.needs == {ANYONE: 1} else _needs(shift.needs),
        weight=_unless(shift.weight, 1),
        exceptions=list(map(_exception, shift.exceptions)),
    )


def _exception(exception: Variation) -> Data:
    on = [*_days(exception.on), HOLIDAYS] if exception.on_holidays else _days(exception.on)
    needs = None if exception.needs is None else _needs(exception.needs)
    return {"on": on} | _given(needs=needs, weight=_unless(exception.weight))


def _holidays(holidays: Holidays) -> Any:
    if holidays.country and not holidays.also and holidays.like is None:
        return "-".join(filter(None, [holidays.country, holidays.region]))
    like = None if holidays.like is None else WEEKDAYS[holidays.like]
    return _given(country=holidays.country, region=holidays.region, like=like, also=_spans(holidays.also))


def _change(job: str, change: JobChange) -> Data:
    return {"job": job} | _given(
        pinned=change.pinned,
        excluded=sorted(change.excluded),
        unavailable=sorted(change.unavailable),
        available=sorted(change.available),
        values={name: number_data(value) for name, value in change.values.items()},
        dropped=change.dropped or None,
    )


def _kept(kept: Kept) -> Data:
    owners = {job: name for job, name in kept.owners.items() if name is not None}
    left_out = [job for job in kept.owners if job not in owners]
    extras = _given(left_out=left_out, counts_stand=kept.counts_stand or None, slack=kept.slack or None)
    return {"before": as_date(kept.before), **extras, "owners": owners}
