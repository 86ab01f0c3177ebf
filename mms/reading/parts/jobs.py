"""A table's records as jobs."""

from collections import Counter
from dataclasses import replace

from mms.model.jobs import Job, job_faults
from mms.model.numbers import Exact
from mms.model.size_limits import MAX_JOBS, check_size
from mms.reading.cells.numbers import NumberReader
from mms.reading.files.rows import Row
from mms.reading.parts.schedule import Timing
from mms.reading.records import Faults, Table
from mms.reading.words import agent_called, folded, names_in, unguard


class JobReader:
    def __init__(self, table: Table, numbers: NumberReader, faults: Faults) -> None:
        self.table, self.numbers, self.faults = table, numbers, faults
        # Spellings of one group take the commonest of them, and those of one kind the first.
        spellings = Counter(map(unguard, table.cells("group"))).most_common()
        self._groups = {folded(spelling): spelling for spelling, _ in reversed(spellings)}
        self._kinds: dict[str, str] = {}
        self._roles = set(table.roles)

    def jobs(self, timings: list[Timing]) -> list[Job]:
        """One for each record. They name no agents yet, since a second sheet may have to say who those are."""
        jobs = [self._job(record, timing) for record, timing in zip(self.table.records, timings, strict=True)]
        seen: dict[str, int] = {}
        for job, record in zip(jobs, self.table.records, strict=True):
            if not job.name:
                self.faults.add(record, "job", "the job has no name")
            elif job.name in seen:
                place = "column" if self.table.shape == "agents" else "row"
                self.faults.add(record, "job", f"duplicate name: '{job.name}' is also in {place} {seen[job.name]}")
            seen.setdefault(job.name, record.number)
        return jobs

    def copies(self, jobs: list[Job], agents: list[str]) -> list[list[Job]]:
        """For each record, its copies or places, with the agents that it names."""
        records = self.table.records
        sizes = [(self._how_many(record, "count"), self._how_many(record, "people")) for record in records]
        check_size(len(agents), sum(map(max, sizes)))
        copies = [
            self._copies(self._with_names(job, record, agents), record, *size, agents)
            for job, record, size in zip(jobs, records, sizes, strict=True)
        ]
        rows = [row for row, alike in enumerate(copies) for _ in alike]
        found = job_faults([job for alike in copies for job in alike], agents)
        for row, role, cause in dict.fromkeys((rows[index], role, cause) for index, role, cause in found):
            self.faults.add(records[row], role, cause)
        return copies

    def _text(self, record: Row, role: str) -> str:
        return unguard(self.table.cell(record, role)) if role in self._roles else ""

    def _number(self, record: Row, role: str) -> Exact | None:
        cell = self.table.cell(record, role)
        try:
            return self.numbers.exact(cell) if cell else None
        except ValueError as error:
            self.faults.add(record, role, str(error))
            return None

    def _how_many(self, record: Row, role: str) -> int:
        count = self._number(record, role)
        if count is not None and (count.denominator != 1 or not 0 <= count <= MAX_JOBS):
            what = "a count" if role == "count" else "the number of people"
            self.faults.add(record, role, f"{what} must be a whole number from 0 to {MAX_JOBS:,}")
            return 1
        return 1 if count is None else int(count)

    def _job(self, record: Row, timing: Timing) -> Job:
        group = self._text(record, "group")
        spelling = self._groups.get(folded(group), group)
        if spelling != group:
            self.table.notices.append(f"The groups '{spelling}' and '{group}' were read as one.")
        kinds = names_in(self._text(record, "kind"), [])
        return Job(
            self._text(record, "job"),
            spelling,
            penalty=self._number(record, "penalty"),
            kinds=frozenset(self._kinds.setdefault(folded(kind), kind) for kind in kinds),
            place_of=self._text(record, "place_of") or None,
            together=self._text(record, "together").removesuffix("|") or None,
            **timing._asdict(),
        )

    def _with_names(self, job: Job, record: Row, agents: list[str]) -> Job:
        pinned, done_by, excluded, unavailable = cells = [
            self._text(record, role) for role in ("pinned", "done_by", "excluded", "unavailable")
        ]
        if not any(cells):
            return job
        return replace(
            job,
            pinned=agent_called(pinned, agents) or None,
            done_by=agent_called(done_by, agents) or None,
            excluded=frozenset(names_in(excluded, agents)),
            unavailable=job.unavailable | frozenset(names_in(unavailable, agents)),
        )

    def _copies(self, job: Job, record: Row, count: int, people: int, agents: list[str]) -> list[Job]:
        """Of several places, the first go to those whom `pinned` or `done_by` names."""
        if count > 1 and people > 1:
            self.faults.add(record, "people", "a row cannot have both 'people' and 'count' above 1")
            return [job]
        if count * people == 1:
            return [job]
        copies = [replace(job, name=f"{job.name} #{copy + 1}") for copy in range(count * people)]
        if people < 2:
            return copies
        named: dict[str, list[str | None]] = {}
        for role in ("pinned", "done_by"):
            names = names_in(getattr(job, role) or "", agents)
            if len(names) > people:
                self.faults.add(record, role, f"{len(names)} people are named for {people} places")
            named[role] = [*names, *[None] * people]
        return [
            replace(copy, place_of=job.name, pinned=pinned, done_by=done_by)
            for copy, pinned, done_by in zip(copies, named["pinned"], named["done_by"], strict=False)
        ]
