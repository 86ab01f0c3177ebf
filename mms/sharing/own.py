"""One person's part of a version. Of all the values and wishes in the table, it reads only theirs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from mms.charts.bundles import tile_measure
from mms.explaining.own_story import own_story, wishes_story
from mms.model.numbers import listed
from mms.model.times import day_text
from mms.output.calendars import MOST_COLLEAGUES
from mms.output.tables import allocation_rows, shown
from mms.plans.proposal import plan_of
from mms.publishing.versions import Version
from mms.rosters.days import days_covered
from mms.rosters.holdings import Holding, changes_between
from mms.sharing.public import Data
from mms.store.members import Member
from mms.words.figures import Figures
from mms.words.money import transfer_changes


class _Run(NamedTuple):
    place: int
    text: str  # empty for a job that takes no time


class OwnParts:
    """`earlier` is the version before it, of the same roster."""

    def __init__(self, version: Version, earlier: Version | None) -> None:
        self.result, self.instance, self.earlier = version.result, version.result.instance, earlier
        self.figures, self.plan = Figures(self.instance), plan_of(self.instance)
        self.amount, self.transfers = tile_measure(self.result), version.transfers
        self.days = days_covered(self.instance).tolist()
        self.held, self.held_earlier = _by_person(version), _by_person(earlier) if earlier else {}
        self.on_duty = defaultdict(list)
        for each in version.holdings:
            self.on_duty[each.duty].append(each.person)

    def of(self, member: Member) -> Data | None:
        """None for someone who is not in it."""
        if (name := member.name_among(self.instance.agents)) is None:
            return None
        index, held = self.instance.agent_index(name), self.held.get(name, [])
        if not all(each.hours for each in held):
            held = sorted(held, key=lambda each: (each.day or 0, self.running[each.job].place))
        return {
            "name": name,
            "shifts": [self._shift(each) for each in held if each.day is not None],
            "things": [self._thing(each, index) for each in held if each.day is None],
            "amount": self.amount.label,
            "transfers": self.transfers.get(name, []),
            "why": own_story(self.result, index),
            "wishes": list(self._wishes(name, held)),
            "changes": list(self._changes(member, name)),
        }

    @cached_property
    def running(self) -> dict[str, _Run]:
        """By job. It is for those without fixed hours, which the schedule puts in an order."""
        header, *rows = allocation_rows(self.result.as_worked)
        jobs = (dict(zip(map(str, header), row, strict=True)) for row in rows)
        return {str(job["job"]): _Run(place, _running_text(job)) for place, job in enumerate(jobs)}

    def _shift(self, shift: Holding) -> Data:
        assert shift.day is not None
        others = [name for name in self.on_duty[shift.duty] if name not in (None, shift.person)]
        return {
            "day": day_text(shift.day),
            "last": shift.day + shift.days - 1,
            "label": shift.label,
            "hours": "" if shift.hours == shift.label else shift.hours or self.running[shift.job].text,
            "others": listed(sorted(filter(None, others)), MOST_COLLEAGUES),
        }

    def _thing(self, thing: Holding, index: int) -> Data:
        value = self.instance.value(index, self.instance.job_index(thing.job))
        return {"label": thing.label, "time": self.running[thing.job].text, "amount": self.amount.text(value)}

    def _wishes(self, name: str, held: Sequence[Holding]) -> Iterator[str]:
        worked = {each.day + later for each in held if each.day is not None for later in range(each.days)}
        return wishes_story(self.plan.person(name), self.days, worked, self.figures.loads)

    def _changes(self, member: Member, name: str) -> Iterator[str]:
        if self.earlier is None:
            return
        before = self.held_earlier.get(member.name_among(self.held_earlier) or "", [])
        changes = changes_between([each._replace(person=name) for each in before], self.held.get(name, []))
        yield from (f"No longer: {each.text}" for each in changes.lost)
        yield from (f"New: {each.text}" for each in changes.gained)
        paid_before = self.earlier.transfers.get(member.name_among(self.earlier.transfers) or "", ())
        yield from transfer_changes(paid_before, self.transfers.get(name, ()))


def _by_person(version: Version) -> dict[str, list[Holding]]:
    held: dict[str, list[Holding]] = {}
    for each in version.holdings:
        if each.person is not None:
            held.setdefault(each.person, []).append(each)
    return held


def _running_text(job: Data) -> str:
    if job.get("start") == job.get("end"):
        return ""
    return ", ".join(filter(None, [job.get("group"), f"{shown(job['start'])} to {shown(job['end'])}"]))
