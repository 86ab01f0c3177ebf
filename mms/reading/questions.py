"""The errors that are no fault of the sheet's. They carry the reading so far, for the page to draw."""

from collections.abc import Sequence
from contextlib import suppress

from mms.model.errors import Fault, InputError, Remedy
from mms.model.numbers import people_text
from mms.model.times import days_text
from mms.reading.records import Table
from mms.reading.second.duties import duties_in

HOW_TO_POINT = (
    "Point at the people and at the days or jobs: on the Data page, or with ranges such as A2:A9 (people_at= and "
    "jobs_at=, --people-at and --jobs-at)."
)
OR_POINT = f"If that is not how it is laid out, p{HOW_TO_POINT[1:]}"


class UnsureError(InputError):
    """The sheet alone cannot tell."""

    def __init__(self, faults: Sequence[Fault], table: Table | None = None) -> None:
        super().__init__(faults)
        self.table = table


class FinishedRosterError(UnsureError):
    pass


def finished_roster(table: Table, remedies: tuple[Remedy, ...] = ()) -> FinishedRosterError:
    about = ""
    with suppress(InputError):
        duties = duties_in(table, [])
        days = [duty.slot.day for duty in duties if duty.slot.day is not None]
        people = len(table.agents) or len({duty.person for duty in duties})
        about = f" of {people_text(people)}" + (f", {days_text(min(days), max(days))}" if days else "")
    cause = (
        f"This looks like a finished roster or a log{about}: it says who has each job, not who could take it. The "
        "dashboard can compare it with a fair division, or count it as past work. If it says who is free, "
        "say what its words mean (marks=, --mark), or point at the people and the days (people_at=, --people-at)."
    )
    return FinishedRosterError([Fault(cause, remedies=remedies)], table)
