"""The roster as iCalendar files, for the team and for each person.

An event's identity comes from its job's name and day, and from whose calendar it is in. It does not depend on the
hours, the place's number, the table's order or its title, so importing a reissued roster updates the events.
"""

import io
import json
import re
import uuid
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.numbers import Exact, counted, listed
from mms.model.result import Result
from mms.model.times import DAY, as_date, moment
from mms.output.file_names import distinct_stems
from mms.output.zone_rules import zone_component
from mms.rosters.days import dated_to_do
from mms.rosters.grid import Shift, dated_shifts

# Changing either would give every event a new identity, or make reissued events look older.
_NAMESPACE = uuid.UUID("6f1d3c0e-52b7-4c59-9a44-0b8e7d2a91f3")
_FIRST_ISSUE = datetime(2025, 1, 1, tzinfo=UTC)
MOST_COLLEAGUES = 4
LARGEST_IMPORT = 1_000_000  # bytes, in Google Calendar
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+")


class _Duty(NamedTuple):
    """A job with all of its places. None stands for a place that is left out."""

    shift: Shift
    start: date
    end: date
    identity_day: date
    people: list[str | None]


class Event(NamedTuple):
    owner: str | None  # whose calendar it is in; None for the team's
    identity: str
    summary: str
    start: date
    end: date


def has_calendar(instance: Instance) -> bool:
    return bool(dated_to_do(instance).any())


def events_of(result: Result) -> list[Event]:
    """Those of the team's calendar, and of everyone's own."""
    duties = _duties(result)
    return [event for owner in (None, *result.instance.agents) for event in _events(duties, owner)]


def calendar_owners(result: Result, cancelled: Sequence[Event] = ()) -> list[str]:
    """Someone who has left the team gets one too, to cancel their shifts."""
    return list(dict.fromkeys([*result.instance.agents, *(event.owner for event in cancelled if event.owner)]))


def team_calendar(result: Result, title: str, issued: datetime | None = None, cancelled: Sequence[Event] = ()) -> bytes:
    return _calendar(title, None, _duties(result), result.instance.times.zone, issued, cancelled)


def personal_calendar(
    result: Result, title: str, person: str, issued: datetime | None = None, cancelled: Sequence[Event] = ()
) -> bytes:
    if all(event.owner != person for event in cancelled):
        result.instance.agent_index(person)
    return _calendar(title, person, _duties(result), result.instance.times.zone, issued, cancelled)


def personal_calendars(
    result: Result, title: str, issued: datetime | None = None, cancelled: Sequence[Event] = ()
) -> bytes:
    """A zip file with everyone's own calendar."""
    duties, content, people = _duties(result), io.BytesIO(), calendar_owners(result, cancelled)
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for person, stem in zip(people, distinct_stems(people, "person"), strict=True):
            calendar = _calendar(title, person, duties, result.instance.times.zone, issued, cancelled)
            archive.writestr(f"{stem}.ics", calendar)
    return content.getvalue()


class Feeds:
    """Calendars over several periods, or none. Each person's are looked up under all the names that they have had."""

    def __init__(self, results: Sequence[Result], title: str, issued: datetime | None) -> None:
        self._periods = [(result.instance, _duties(result)) for result in results if has_calendar(result.instance)]
        self._zones = list(dict.fromkeys(instance.times.zone for instance, _ in self._periods if instance.times.zone))
        self._days = _days_of([duty for _, duties in self._periods for duty in duties])
        self._title, self._issued = title, issued

    def of_the_team(self) -> bytes:
        events = [event for _, duties in self._periods for event in _events(duties, None)]
        return _written(self._title, events, [], self._zones, self._days, self._issued)

    def of_a_person(self, names: Sequence[str]) -> bytes:
        """The latest name is last."""
        events = []
        for instance, duties in self._periods:
            known = [name for name in names if name in instance.agents]
            events += _events(duties, known[-1]) if known else []
        return _written(f"{self._title}: {names[-1]}", events, [], self._zones, self._days, self._issued)


def size_warning(content: bytes) -> str | None:
    """For a calendar, or a zip file of them."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            what, size = "The largest calendar", max(file.file_size for file in archive.infolist())
    else:
        what, size = "This calendar", len(content)
    if size <= LARGEST_IMPORT:
        return None
    return (
        f"{what} has {size / LARGEST_IMPORT:.2f} MB, and Google Calendar refuses to import more than 1 MB. "
        "A calendar for one person, or for a shorter period, is smaller."
    )


def _duties(result: Result) -> list[_Duty]:
    """In time order, without past work."""
    instance, names = result.instance, (*result.instance.agents, None)
    if not has_calendar(instance):
        raise InputError("A calendar needs jobs with dates, and this table has none to be done.")
    if (owners := result.as_worked.owners) is None:
        raise InputError("There is no allocation to put in a calendar.")
    places: dict[tuple[Shift, date, date, date], list[int]] = defaultdict(list)
    for shift in dated_shifts(instance):
        if not shift.done:
            key = shift._replace(job=0), *_event_times(instance, shift), _identity_day(instance, shift)
            places[key].append(int(owners[shift.job]))
    duties = [_Duty(*key, [names[owner] for owner in sorted(held_by)]) for key, held_by in places.items()]
    return sorted(duties, key=lambda duty: (duty.shift.day, duty.shift.start or datetime.min, duty.shift.name))


def _event_times(instance: Instance, shift: Shift) -> tuple[date, date]:
    """In the table's zone; in UTC where only an offset says which instant is meant; and else without any zone."""
    job, times = instance.jobs[shift.job], instance.times
    if job.start is None or shift.start is None or shift.end is None:
        return shift.day, shift.day + timedelta(1)
    if job.offsets is None and times.zone is None:
        return shift.start, shift.end

    def written(time: Exact) -> datetime:
        instant = moment(time - times.offset).replace(tzinfo=UTC)
        local = instant.astimezone(ZoneInfo(times.zone)) if times.zone else instant
        return instant if local.fold else local  # in a calendar, a repeated hour always means the first

    return written(job.start), written(job.start + job.duration)


def _identity_day(instance: Instance, shift: Shift) -> date:
    """For a start with an offset, its day at the table's first offset. So choosing a zone changes no identity."""
    job = instance.jobs[shift.job]
    return as_date(job.start // DAY) if job.start is not None and job.offsets and job.offsets.written else shift.day


def _summary(duty: _Duty, owner: str | None) -> str:
    """All text goes here, because some calendars read an event's description as HTML."""
    names = [name for name in duty.people if name is not None and name != owner]
    if owner is not None:
        return duty.shift.label + (f" (with {listed(names, MOST_COLLEAGUES)})" if names else "")
    unfilled = len(duty.people) - len(names)
    return f"{duty.shift.label}: " + ", ".join(
        [*names, *([f"{counted(unfilled, 'place')} unfilled"] if unfilled else [])]
    )


def _identities(duties: list[_Duty], owner: str | None) -> Iterator[str]:
    """Places of one job that have different hours are events of their own, told apart by their order."""
    seen: Counter[tuple[str, date]] = Counter()
    for name, day in ((duty.shift.name, duty.identity_day) for duty in duties):
        seen[name, day] += 1
        parts = [name, day.isoformat(), seen[name, day], owner]
        yield str(uuid.uuid5(_NAMESPACE, json.dumps(parts)))


def _events(duties: list[_Duty], owner: str | None) -> list[Event]:
    own = [duty for duty in duties if owner is None or owner in duty.people]
    named = zip(own, _identities(own, owner), strict=True)
    return [Event(owner, identity, _summary(duty, owner), duty.start, duty.end) for duty, identity in named]


def _as_cancelled(event: Event) -> Event:
    """Some calendars go on showing it, so its title says so too. In UTC it needs none of the zone's rules."""
    start, end = (
        when.astimezone(UTC) if isinstance(when, datetime) and when.tzinfo else when
        for when in (event.start, event.end)
    )
    return event._replace(summary=f"Cancelled: {event.summary}", start=start, end=end)


def _calendar(
    title: str,
    owner: str | None,
    duties: list[_Duty],
    zone: str | None,
    issued: datetime | None,
    cancelled: Sequence[Event],
) -> bytes:
    lost = [_as_cancelled(event) for event in cancelled if event.owner == owner]
    name = title if owner is None else f"{title}: {owner}"
    return _written(name, _events(duties, owner), lost, [zone] if zone else [], _days_of(duties), issued)


def _days_of(duties: Sequence[_Duty]) -> tuple[date, date]:
    """The first and the last. Without duties any will do."""
    ends = (duty.shift.end.date() for duty in duties if duty.shift.end)
    days = [*(duty.shift.day for duty in duties), *ends] or [_FIRST_ISSUE.date()]
    return min(days), max(days)


def _written(
    name: str,
    current: Sequence[Event],
    lost: Sequence[Event],
    zones: Sequence[str],
    days: tuple[date, date],
    issued: datetime | None,
) -> bytes:
    import icalendar  # slow to import

    def text(words: str) -> icalendar.vText:
        # The library takes a backslash and N for a line break, unless something invisible parts them.
        return icalendar.vText(_CONTROL.sub(" ", words).replace("\\N", "\\\u2060N"))

    issued = (issued or datetime.now(UTC)).astimezone(UTC)
    calendar = icalendar.Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Fair Share//Roster//EN")
    calendar.add("x-wr-calname", text(name))
    if zones:
        calendar.add("x-wr-timezone", zones[-1])
    # A calendar must hold a component (RFC 5545, 3.6), and a zone is one that shows nothing.
    for zone in zones or ([] if current else ["UTC"]):
        calendar.add_component(zone_component(zone, *days))
    for number, (_, identity, summary, start, end) in enumerate([*current, *lost]):
        event = icalendar.Event()
        event.add("uid", identity)
        event.add("dtstamp", issued)
        # Calendars take an update only with a higher number, and the clock gives one without a record of past issues.
        event.add("sequence", max(0, int((issued - _FIRST_ISSUE).total_seconds())))
        event.add("summary", text(summary))
        event.add("dtstart", start)
        if end != start:
            event.add("dtend", end)
        if number >= len(current):
            event.add("status", "CANCELLED")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
