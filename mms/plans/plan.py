"""What a team knows: who they are, what must be done, who is away, and their rules. Frozen and validated."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any

from mms.model.errors import InputError
from mms.model.instance import Kept
from mms.model.numbers import Exact, listed, nearest, people_text
from mms.model.size_limits import check_size
from mms.model.times import DAY, TimeStyle, as_day
from mms.plans.days import EVERY_DAY, NEVER, WEEKDAYS, Days
from mms.plans.holidays import Holidays
from mms.plans.job_list import NO_JOBS, JobList

ANYONE = "anyone"
MOST_DAYS = 366
EARLIEST, LATEST = date(1970, 1, 1), date(2199, 12, 31)
USUALLY_SPREAD = frozenset({"night", "weekend", "holiday"})
# What a wish does to a shift's weight. A welcome shift counts almost in full, or asking for one would bring more work.
RATHER_NOT, WOULD_LIKE = Fraction(3, 2), Fraction(9, 10)

Needs = Mapping[str, int]  # how many people, by skill or ANYONE


@dataclass(frozen=True)
class Person:
    name: str
    part: Exact = 1  # their entitlement, before any leave
    skills: frozenset[str] = frozenset()
    away: Days = NEVER
    rather_not: Days = NEVER
    would_like: Days = NEVER
    weight: Exact = 1  # of their shortfall
    presence: Exact | None = None  # a factor for leave that came with a table, in place of the one worked out

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise InputError("A person needs a name.")
        for what, number in (("entitlement", self.part), ("weight", self.weight), ("presence", self.presence)):
            if number is not None and number <= 0:
                raise InputError(f"The {what} of '{self.name}' must be above zero.")
        if ANYONE in self.skills:
            raise InputError(f"A skill cannot be called '{ANYONE}', which stands for a place that needs none.")

    def wish_on(self, day: int) -> bool | None:
        """Whether the day is welcome; None without a wish. A date beats a weekday, and otherwise reluctance wins."""
        if day in self.rather_not and (day in self.rather_not.dates or day not in self.would_like.dates):
            return False
        return True if day in self.would_like else None


@dataclass(frozen=True)
class Variation:
    """How a shift differs on some days. What is None stays as usual."""

    on: Days = NEVER
    on_holidays: bool = False
    needs: Needs | None = None
    weight: Exact | None = None


@dataclass(frozen=True)
class Shift:
    """`start` and `length` are minutes on the clock. Without them, a duty is only a date."""

    name: str
    start: int | None = None
    length: int | None = None
    on: Days = EVERY_DAY
    needs: Needs = field(default_factory=lambda: {ANYONE: 1})
    weight: Exact = 1
    exceptions: tuple[Variation, ...] = ()  # a later one wins

    def __post_init__(self) -> None:
        if (self.start is None) != (self.length is None):
            raise InputError(f"'{self.name}' needs both a start and a length, or neither.")
        if self.length is not None and not 0 < self.length <= MOST_DAYS * DAY:
            raise InputError(f"'{self.name}' must last between a minute and {MOST_DAYS} days.")
        if not self.on and not self.exceptions:
            raise InputError(f"Choose the days of the week for '{self.name}'.")
        if self.weight <= 0 or any(each.weight is not None and each.weight <= 0 for each in self.exceptions):
            raise InputError(f"The weight of '{self.name}' must be above zero.")

    @property
    def kind(self) -> str:
        return self.name.lower().replace("|", " ")

    @property
    def all_needs(self) -> list[Needs]:
        return [self.needs, *(each.needs for each in self.exceptions if each.needs is not None)]


@dataclass(frozen=True)
class JobChange:
    """What was decided for one job, in this period only."""

    pinned: str | None = None
    excluded: frozenset[str] = frozenset()
    unavailable: frozenset[str] = frozenset()
    available: frozenset[str] = frozenset()  # despite their leave or a missing skill
    values: Mapping[str, Exact] = field(default_factory=dict)
    dropped: bool = False

    def joined(self, later: "JobChange") -> "JobChange":
        return JobChange(
            later.pinned or self.pinned,
            self.excluded | later.excluded,
            self.unavailable | later.unavailable,
            self.available | later.available,
            {**self.values, **later.values},
            self.dropped or later.dropped,
        )

    def among(self, people: Iterable[str]) -> "JobChange":
        here = set(people)
        return JobChange(
            self.pinned if self.pinned in here else None,
            self.excluded & here,
            self.unavailable & here,
            self.available & here,
            {name: value for name, value in self.values.items() if name in here},
            self.dropped,
        )


NO_CHANGE = JobChange()


@dataclass(frozen=True)
class Plan:
    """The jobs come from `shifts`, from `listed`, or from both. `mms.plans.compiling` works out the table."""

    name: str
    people: tuple[Person, ...]
    days: range = range(0)  # on which the shifts start
    shifts: tuple[Shift, ...] = ()
    holidays: Holidays | None = None
    # An uploaded table, things to divide, extra jobs and past work. One with the name of a shift's job replaces it.
    listed: JobList = NO_JOBS
    chores: bool | None = None  # for a division: whether its numbers were typed as burdens
    times: TimeStyle = field(default_factory=TimeStyle)
    changes: Mapping[str, JobChange] = field(default_factory=dict)  # by job; one for a job that is not there waits
    rules: Mapping[str, Any] = field(default_factory=dict)  # like `Instance.rule_settings`
    spread: frozenset[str] = frozenset()  # the kinds to spread evenly
    less_for_leave: bool = False
    kept: Kept | None = None
    worked: Mapping[str, str | None] = field(default_factory=dict)  # by job that is over: who really did it, if anyone

    def __post_init__(self) -> None:
        if not self.people:
            raise InputError("There must be at least one job and one agent.")
        check_size(len(self.people), len(self.listed.jobs))
        for name, count in Counter(self.names).items():
            if count > 1:
                raise InputError(f"Two agents are called '{name}'.")
        normal = {
            "listed": self.listed if self.listed.jobs else JobList.of([], [], len(self.people)),
            "changes": {job: change for job, change in self.changes.items() if change != NO_CHANGE},
            "rules": {name: value for name, value in self.rules.items() if value not in (None, ())},
            "times": self._times(),
        }
        for name, value in normal.items():
            object.__setattr__(self, name, value)
        self._check_shifts()

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(person.name for person in self.people)

    @property
    def has_dates(self) -> bool:
        return bool(self.shifts) or any(job.days_worked(self.times) for job in self.listed.jobs)

    def index_of(self, name: str) -> int:
        if name not in self.names:
            raise InputError(f"There is no agent called '{name}'. The agents are {listed(list(self.names))}.")
        return self.names.index(name)

    def person(self, name: str) -> Person:
        return self.people[self.index_of(name)]

    def with_person(self, person: Person) -> "Plan":
        """In place of the one with that name."""
        index = self.index_of(person.name)
        return replace(self, people=(*self.people[:index], person, *self.people[index + 1 :]))

    def change_of(self, job: str) -> JobChange:
        return self.changes.get(job, NO_CHANGE)

    def _times(self) -> TimeStyle:
        timed = any(shift.start is not None for shift in self.shifts)
        if self.shifts and all(job.start is None for job in self.listed.jobs):
            return replace(self.times, starts="date" if timed else "number")
        if timed and self.times.starts != "date":
            raise InputError("Beside shifts with times, each job's start needs a date.")
        return self.times

    def _check_shifts(self) -> None:
        skills = {ANYONE}.union(*(person.skills for person in self.people))
        for number, shift in enumerate(self.shifts, 1):
            if not shift.name.strip():
                raise InputError(f"Shift {number} needs a name.")
            for needs in shift.all_needs:
                if (places := sum(needs.values())) > len(self.people):
                    team = people_text(len(self.people))
                    raise InputError(f"'{shift.name}' needs {places} people, but the team has {team}.")
                if missing := [skill for skill in needs if skill not in skills]:
                    raise InputError(
                        f"'{shift.name}' needs someone with the skill '{missing[0]}', which nobody has. "
                        f"The nearest is '{nearest(missing[0], skills)}'."
                    )
        for weekday, title in enumerate(WEEKDAYS):
            refuse_twins([shift.name for shift in self.shifts if weekday in shift.on.weekdays], f"shifts on {title}")


def refuse_twins(names: list[str], what: str) -> None:
    counts = Counter(name.casefold() for name in names)
    if twins := [name for name in names if counts[name.casefold()] > 1]:
        raise InputError(f"Two of the {what} are called '{twins[0]}'. Give each a name of its own.")


def days_between(first: date, last: date) -> range:
    if last < first:
        raise InputError("The last day comes before the first.")
    if first < EARLIEST or last > LATEST:
        raise InputError(f"The days must lie between the years {EARLIEST.year} and {LATEST.year}.")
    if (count := (last - first).days + 1) > MOST_DAYS:
        raise InputError(f"That is {count:,} days. A roster made here covers at most {MOST_DAYS}.")
    return range(as_day(first), as_day(last) + 1)
