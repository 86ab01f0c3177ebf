"""Ranges that the search proposes, as a user could have pointed at them."""

from typing import NamedTuple

from mms.reading.ranges import Area, ranges_text

NO_HEADER = "The sheet has no header row."
NO_DAYS = "No days were found, but some columns could name jobs."


class Pointing(NamedTuple):
    people: list[Area]
    jobs: list[Area]
    marks: list[Area]
    cells: int  # how many it explains
    reservation: str = ""  # why it may not be taken unasked

    @property
    def where(self) -> tuple[str, str]:
        """The people's ranges, and the jobs' or else the marks'."""
        people, jobs = (ranges_text(own[:3]) + "…" * (len(own) > 3) for own in (self.people, self.jobs or self.marks))
        return people, jobs

    @property
    def options(self) -> dict[str, str]:
        ranges = {"people_at": self.people, "jobs_at": self.jobs, "marks_at": self.marks}
        return {name: ranges_text(own) for name, own in ranges.items() if own}
