"""Listed jobs in a plan's document, in both directions."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from typing import Any

from mms.model.errors import InputError
from mms.model.jobs import Job
from mms.model.numbers import Exact, exact_text, listed, nearest, simplest
from mms.model.times import DAY, EPOCH, Offsets, Stamp, TimeStyle, as_date, as_day, offset_text
from mms.plans.file import entries
from mms.plans.file.entries import Entry
from mms.plans.job_list import JobList

_TIMES = ("duration", "deadline", "rest")
_TEXTS = ("group", "done_by", "place_of", "together")
_SETS = ("kinds", "unavailable", "excluded")
JOB_KEYS = ("name", "value", "values", "usual", "date", "start", "offsets", "penalty", *_TIMES, *_TEXTS, *_SETS)


def known(name: str, people: Sequence[str]) -> str:
    if name not in people:
        raise InputError(f"nobody is called '{name[:40]}'. The nearest is '{nearest(name, people)}'.")
    return name


def number_data(number: Exact) -> int | float | str:
    """As a plain number where that is exact, and as text where it is not."""
    if number.denominator == 1 and abs(number.numerator) < 2**53:
        return int(number)
    return float(number) if entries.value(float(number)) == number else exact_text(number)


def read_jobs(given: Iterable[Entry], people: Sequence[str], times: TimeStyle, sign: int) -> JobList:
    jobs, values, usual = [], [], []
    for entry in given:
        jobs.append(_job(entry, people, times))
        values.append(_values(entry, people))
        usual.append(values[-1] | entry.get("usual", lambda each: values_by_person(each, people), {}))
    columns = [[sign * column[name] for name in people] for column in values + usual]
    both = JobList.of(jobs + jobs, columns, len(people))
    return JobList(tuple(jobs), both.values[:, : len(jobs)], both.values[:, len(jobs) :], both.scale)


def values_by_person(given: Any, people: Sequence[str]) -> dict[str, Exact]:
    return {known(name, people): value for name, value in entries.by_name(given, entries.value).items()}


def _values(entry: Entry, people: Sequence[str]) -> dict[str, Exact]:
    """`value` is for everyone whom `values` leaves out."""
    values = dict.fromkeys(people, entry.get("value", entries.value)) if "value" in entry else {}
    values |= entry.get("values", lambda given: values_by_person(given, people), {})
    with entry.at():
        if missing := [name for name in people if name not in values]:
            raise InputError(
                f"there is no value for {listed(missing)}. Give 'values' by person, or one 'value' for all."
            )
    return values


def _job(entry: Entry, people: Sequence[str], times: TimeStyle) -> Job:
    fields: dict[str, Any] = {key: entry.get(key, entries.text) for key in _TEXTS if key in entry}
    fields |= {key: entry.get(key, entries.texts) for key in _SETS if key in entry}
    fields |= {key: entry.get(key, _time) for key in _TIMES if key in entry}
    job = Job(
        entry.need("name", entries.text),
        penalty=entry.get("penalty", entries.number),
        day=entry.get("date", lambda given: as_day(entries.calendar_date(given))),
        **fields,
    )
    for key in ("done_by", "unavailable", "excluded"):
        entry.get(key, lambda given: [known(name, people) for name in entries.texts(given)])
    if "start" not in entry:
        return job
    if times.starts != "date":
        return replace(job, start=entry.get("start", _time))
    if "offsets" in entry:
        return replace(job, start=entry.get("start", _timeline), offsets=entry.get("offsets", _offsets))
    return _starting(job, entry.get("start", _stamp), times)


def _time(given: Any) -> Exact:
    return entries.number(entries.time_or_number(given))


def _stamp(given: Any) -> Stamp:
    when = entries.moment_in(given)
    wall, offset = when.replace(tzinfo=None) - EPOCH, when.utcoffset()
    return Stamp(_minutes(wall), None if offset is None else _minutes(offset))


def _minutes(span: timedelta) -> Exact:
    return simplest(Fraction(round(span.total_seconds()), 60))


def _timeline(given: Any) -> Exact:
    start = entries.number(given)
    if not -70 * 366 * DAY < start < 231 * 366 * DAY:
        raise InputError("it is not between the years 1900 and 2200.")
    return start


def _offsets(given: Any) -> Offsets | None:
    if given == []:
        return None
    if (
        not isinstance(given, list)
        or len(given) != 3
        or not all(-DAY < entries.number(each) < DAY for each in given[:2])
    ):
        raise InputError("write the minutes ahead of UTC at the start and at the end, then true or false.")
    return Offsets(entries.number(given[0]), entries.number(given[1]), entries.flag(given[2]))


def _starting(job: Job, start: Stamp, times: TimeStyle) -> Job:
    first = times.on_timeline(start)
    return replace(job, start=first, offsets=times.offsets(first, first + job.duration, (start.offset, None)))


def job_data(jobs: JobList, index: int, people: Sequence[str], times: TimeStyle, sign: int) -> dict[str, Any]:
    job = jobs.jobs[index]
    data: dict[str, Any] = {"name": job.name}
    if job.day is not None:
        data["date"] = as_date(job.day)
    if job.start is not None:
        data |= _start_data(job, job.start, times)
    for key in (*_TIMES, "penalty", *_TEXTS, *_SETS):
        if (given := getattr(job, key)) != getattr(_PLAIN, key):
            data[key] = sorted(given) if key in _SETS else given if key in _TEXTS else number_data(given)
    values, usual = (
        {name: number_data(Fraction(sign * value, jobs.scale)) for name, value in zip(people, column, strict=True)}
        for column in (jobs.values[:, index].tolist(), jobs.usual[:, index].tolist())
    )
    data |= {"value": values[people[0]]} if len(set(values.values())) == 1 else {"values": values}
    if unusual := {name: value for name, value in usual.items() if value != values[name]}:
        data["usual"] = unusual
    return data


def _start_data(job: Job, start: Exact, times: TimeStyle) -> dict[str, Any]:
    """As the clocks show it, unless that would not read back the same, as in the hour that they repeat."""
    if times.starts != "date":
        return {"start": number_data(start)}
    written = times.start_text(start, job.start_offset)
    if job.offsets and job.offsets.written:
        written += offset_text(job.offsets.start)
    with suppress(InputError):
        if _starting(job, _stamp(written), times) == job:
            return {"start": written}
    offsets = [*map(number_data, job.offsets[:2]), job.offsets.written] if job.offsets else []
    return {"start": number_data(start), "offsets": offsets}


_PLAIN = Job("")
