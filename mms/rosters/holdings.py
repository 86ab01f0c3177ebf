"""Who has what, in a form that outlives its table, and what differs between two such lists."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mms.model.result import Result
from mms.model.times import as_day, day_text
from mms.rosters.grid import dated_shifts


class Holding(NamedTuple):
    job: str
    duty: str  # the job without the number of its place
    person: str | None  # None if it is left out
    label: str
    day: int | None = None
    days: int = 1
    hours: str = ""

    @property
    def text(self) -> str:
        hours = "" if self.hours == self.label else self.hours
        return ", ".join(filter(None, [self.label, "" if self.day is None else day_text(self.day), hours]))

    @property
    def essence(self) -> object:
        """Which place of a job someone has makes no difference to them."""
        return self.person, self.duty, self.day, self.hours


class Changes(NamedTuple):
    lost: list[Holding]
    gained: list[Holding]

    @property
    def jobs(self) -> int:
        """How many have another holder or other hours, are new, or are gone."""
        return sum((Counter(each.duty for each in self.lost) | Counter(each.duty for each in self.gained)).values())


def holdings(result: Result) -> tuple[Holding, ...]:
    """As worked, without past work. Dated jobs come first, in time order."""
    instance, owners = result.instance, result.as_worked.owners
    assert owners is not None
    people, shifts = (*instance.agents, None), {shift.job: shift for shift in dated_shifts(instance)}
    held = []
    for index in dict.fromkeys([*shifts, *range(len(instance.jobs))]):
        job, shift = instance.jobs[index], shifts.get(index)
        duty = job.place_of or job.name
        when = (duty,) if shift is None else (shift.label, as_day(shift.day), shift.days, shift.hours)
        held += [Holding(job.name, duty, people[owners[index]], *when)] if job.done_by is None else []
    return tuple(held)


def changes_between(before: Sequence[Holding], after: Sequence[Holding]) -> Changes:
    return Changes(_only_in(before, after), _only_in(after, before))


def _only_in(these: Sequence[Holding], those: Sequence[Holding]) -> list[Holding]:
    """Several places of one job can be open, so they are counted."""
    others, only = Counter(each.essence for each in those), []
    for each in these:
        others[each.essence] -= 1
        only += [each] if others[each.essence] < 0 else []
    return only
