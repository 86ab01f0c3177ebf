"""A job as the user states it, and what can be wrong with one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from mms.model.numbers import Exact
from mms.model.times import DAY, Offsets, Stamp, TimeStyle

Complaint = tuple[str, str]  # a column and a cause


@dataclass(frozen=True, slots=True)
class Job:
    """One piece of work for one agent. A job that needs several people is one `Job` for each of its places."""

    name: str
    group: str = ""
    duration: Exact = 0
    deadline: Exact | None = None
    start: Exact | None = None
    penalty: Exact | None = None
    pinned: str | None = None
    excluded: frozenset[str] = frozenset()
    unavailable: frozenset[str] = frozenset()
    kinds: frozenset[str] = frozenset()
    rest: Exact | None = None  # in place of the instance's own
    done_by: str | None = None
    place_of: str | None = None  # places with the same name here go to different agents
    day: int | None = None  # for a job that has a date but no start: days since 1970
    offsets: Offsets | None = None  # for a dated start, where the table has a zone or writes them
    together: str | None = None  # jobs with the same text here go to one agent, or are all left out

    @property
    def start_offset(self) -> Exact | None:
        return None if self.offsets is None else self.offsets.start

    @property
    def end_offset(self) -> Exact | None:
        return None if self.offsets is None else self.offsets.end

    def wall_times(self, times: TimeStyle) -> tuple[Exact, Exact]:
        """What the clocks show as a fixed job starts and as it ends."""
        assert self.start is not None
        return times.wall(self.start, self.start_offset), times.wall(self.start + self.duration, self.end_offset)

    def between(self, start: Stamp, end: Stamp, times: TimeStyle) -> "Job":
        """The job at these times. Its deadline stays as far past its end."""
        first = times.on_timeline(start)
        last = max(first, times.on_timeline(end))
        spare = None if self.deadline is None or self.start is None else self.deadline - self.start - self.duration
        return replace(
            self,
            start=first,
            duration=last - first,
            deadline=None if spare is None else last + spare,
            day=None,
            offsets=times.offsets(first, last, (start.offset, end.offset)),
        )

    def days_worked(self, times: TimeStyle) -> range:
        """The day of its start, and one more for each further 24 hours that it begins. Empty without a date.

        The hour of a clock change begins no day, whether the clocks add it or the elapsed time does.
        """
        if self.start is None or times.starts != "date":
            return range(0) if self.day is None else range(self.day, self.day + 1)
        start, end = self.wall_times(times)
        first, length = int(start // DAY), min(self.duration, end - start)
        return range(first, first + max(1, -int(-length // DAY)))


def have_dates(jobs: Iterable[Job], times: TimeStyle) -> bool:
    dated_starts = times.starts == "date"
    return any(job.day is not None or (dated_starts and job.start is not None) for job in jobs)


def job_faults(jobs: Sequence[Job], agents: Sequence[str]) -> Iterable[tuple[int, str, str]]:
    """Each job that breaks the model's rules: its index, the column and the cause."""
    known = set(agents)
    fixed_groups = {job.group for job in jobs if job.start is not None and job.done_by is None}
    for index, job in enumerate(jobs):
        for column, cause in (*_time_faults(job, fixed_groups), *_name_faults(job, known)):
            yield index, column, cause
    yield from _place_faults(jobs, len(agents))


def _time_faults(job: Job, fixed_groups: set[str]) -> Iterator[Complaint]:
    for column in ("duration", "deadline", "penalty", "rest"):
        if (getattr(job, column) or 0) < 0:
            yield column, f"a {column} cannot be negative"
    if job.start is None and job.done_by is None and job.group in fixed_groups:
        yield (
            "start",
            "there is no start time, but other jobs in its group have one. A group cannot mix fixed and "
            "flexible jobs: give it a start, or another group",
        )
    if job.start is not None and job.deadline is not None and job.start + job.duration > job.deadline:
        yield "deadline", "the job ends after its deadline"
    if job.rest and job.start is None:
        yield "rest", "a rest needs a job with a start time"


def _name_faults(job: Job, known: set[str]) -> Iterator[Complaint]:
    for column, name in (("pinned", job.pinned), ("done_by", job.done_by)):
        if name is not None and name not in known:
            yield column, f"there is no agent called '{name}'"
    for column, names in (("excluded", job.excluded), ("unavailable", job.unavailable)):
        for name in sorted(names - known):
            yield column, f"there is no agent called '{name}'"
    if job.pinned in job.excluded:
        yield "excluded", f"'{job.pinned}' is both pinned and excluded"
    if job.done_by is not None and job.pinned not in (None, job.done_by):
        yield "pinned", f"the job was done by '{job.done_by}', so it cannot be pinned to '{job.pinned}'"


def _place_faults(jobs: Sequence[Job], agents: int) -> Iterator[tuple[int, str, str]]:
    """Places that may be left out can outnumber the people, as spare seats do."""
    needed: Counter[str] = Counter(job.place_of for job in jobs if job.place_of is not None and job.penalty is None)
    for index, job in enumerate(jobs):
        if job.place_of is not None and needed[job.place_of] > agents:
            places = needed.pop(job.place_of)
            yield index, "people", f"it needs {places} different people, but there are only {agents}"
