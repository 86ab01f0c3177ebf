"""A version never changes. Whatever the work becomes after it is a draft, until that is published in turn."""

import gzip
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property

from mms.model.errors import InputError
from mms.model.instance import NO_DAY, Instance
from mms.model.keeping import roster_in_use
from mms.model.result import Result
from mms.model.times import as_day, day_text, days_text
from mms.output.calendars import Event, events_of, has_calendar
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.publishing.messages import message
from mms.rosters.holdings import Changes, Holding, changes_between, holdings
from mms.words.money import transfers_by_person

# Past this, the oldest versions keep only who had what and their list of changes. The store takes 50 MB in all.
MOST_WHOLE_BYTES = 20 * 2**20
DAYS_IN_FORCE = 31  # after a period's last day


@dataclass(frozen=True, eq=False)
class Version:
    number: int  # from 1 for each roster, so a new period begins again
    published: datetime  # with the offset of the place where that was done
    name: str
    holdings: tuple[Holding, ...] = field(repr=False)
    message: str = field(repr=False)  # what changes for each person; empty for the first
    cancelled: tuple[Event, ...] = field(repr=False)  # all that an earlier version had, and this one has not
    scenario: bytes | None = field(repr=False)  # gzipped
    transfers: Mapping[str, Sequence[str]] = field(default_factory=dict, repr=False)  # of a settlement, by person

    @property
    def label(self) -> str:
        when = self.published
        return f"Version {self.number}, published {day_text(as_day(when.date()))} {when:%Y at %H:%M}"

    @cached_property
    def days(self) -> range:
        """From its first job's start to its last one's. Empty without dates."""
        days = [each.day for each in self.holdings if each.day is not None]
        return range(min(days), max(days) + 1) if days else range(0)

    @property
    def dates(self) -> str:
        return days_text(self.days[0], self.days[-1]) if self.days else ""

    @cached_property
    def result(self) -> Result:
        """It passes the verifier on the way."""
        if self.scenario is None:
            raise InputError(f"Of version {self.number}, only the list of changes is still kept.")
        try:
            result = load_scenario(gzip.decompress(self.scenario)).result
        except (OSError, EOFError, zlib.error):
            result = None
        if result is None:
            raise InputError(f"The file of version {self.number} in the store is damaged.")
        return result

    def changes_in(self, result: Result) -> Changes:
        return changes_between(self.holdings, holdings(result))

    def has_payments_of(self, result: Result) -> bool:
        return self.transfers == transfers_by_person(result)


def latest_of(versions: Sequence[Version], instance: Instance) -> Version | None:
    """The last version of this roster: one that has one of its people, and one of the jobs that it has to do."""
    days = (None if day == NO_DAY else day for day in instance.columns.day.tolist())
    jobs = {(job.place_of or job.name, day) for job, day in zip(instance.jobs, days, strict=True) if not job.done_by}
    people = set(instance.agents)

    def is_same_roster(version: Version) -> bool:
        held = version.holdings
        named = {*version.transfers, *(each.person for each in held)}
        return any((each.duty, each.day) in jobs for each in held) and not people.isdisjoint(named)

    return next(filter(is_same_roster, reversed(versions)), None)


def in_force(versions: Sequence[Version]) -> list[Version]:
    """The last version, and the last of its team's other periods that have not long been over. In time order.

    Next month is published while this one still runs, and must not take its place in anyone's calendar.
    """
    if not versions or not (last := versions[-1]).days:
        return list(versions[-1:])
    team, since = {each.person for each in last.holdings} - {None}, as_day(last.published.date()) - DAYS_IN_FORCE
    found, covered = [last], set(last.days)
    for version in reversed(versions[:-1]):
        if version.days and any(each.person in team for each in version.holdings):
            if version.scenario and version.days[-1] >= since and covered.isdisjoint(version.days):
                found.append(version)
            covered.update(version.days)
    return sorted(found, key=lambda version: version.days[0])


def with_published(versions: Sequence[Version], result: Result, name: str, now: datetime) -> tuple[Version, ...]:
    """The versions, and the result as one more."""
    if result.owners is None:
        raise InputError("There is no allocation to publish.")
    earlier, held, now = latest_of(versions, result.instance), holdings(result), now.replace(microsecond=0)
    scenario = gzip.compress(scenario_bytes(Scenario(name, result.instance, result)), compresslevel=3)
    version = Version(1, now, name, held, "", (), scenario, transfers_by_person(result))
    if earlier is not None:
        # Calendars count a later second as a later issue.
        now = max(now, (earlier.published + timedelta(seconds=1)).astimezone(now.tzinfo))
        version = replace(version, number=earlier.number + 1, published=now, cancelled=_cancelled(earlier, result))
        heading = f"{name}. {version.label}."
        changes = changes_between(earlier.holdings, held)
        version = replace(version, message=message(heading, changes, result, earlier.transfers))
    vars(version)["result"] = result  # which spares reading it back
    return _within_the_limit([*versions, version])


def _cancelled(earlier: Version, result: Result) -> tuple[Event, ...]:
    """Someone may have skipped a version, so a cancellation stays for as long as the event does not come back."""
    was_whole = earlier.scenario is not None and has_calendar(earlier.result.instance)
    current = {event.identity for event in events_of(result)} if has_calendar(result.instance) else set()
    known = (*earlier.cancelled, *(events_of(earlier.result) if was_whole else ()))
    return tuple(event for event in known if event.identity not in current)


def _within_the_limit(versions: list[Version]) -> tuple[Version, ...]:
    size = 0
    for place in reversed(range(len(versions))):
        size += len(versions[place].scenario or b"")
        if size > MOST_WHOLE_BYTES and versions[place].scenario and place < len(versions) - 1:
            versions[place] = replace(versions[place], scenario=None)
    return tuple(versions)


def unrecorded(version: Version, result: Result, today: int) -> tuple[dict[str, str | None], dict[str, str | None]]:
    """The jobs that are over, and that the draft gives to others without a record that they did them.

    Returns who has each in the version, and who in the draft.
    """
    instance, draft = result.instance, roster_in_use(result.as_worked) or {}
    lost = version.changes_in(result).lost
    duties = {
        each.duty for each in lost if each.day is not None and each.day < today and each.job not in instance.worked
    }
    published = {
        each.job: each.person
        for each in version.holdings
        if each.duty in duties and each.job not in instance.worked and each.person in (None, *instance.agents)
    }
    published = {job: person for job, person in published.items() if draft.get(job, person) != person}
    return published, {job: draft[job] for job in published}
