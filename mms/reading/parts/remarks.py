"""What is worth saying about an instance that was read without a fault."""

from collections.abc import Iterator

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.numbers import Exact, listed
from mms.model.times import DAY
from mms.reading.parts.meanings import value_columns
from mms.reading.records import Table
from mms.reading.words import COST_WORDS, word_and_unit


def remarks(table: Table, instance: Instance, costs: bool) -> Iterator[str]:
    if "" in instance.groups and len(instance.groups) > 1:
        yield "Jobs with a blank group were put in a group of their own."
    lengthless = (
        record for record in table.records if not (table.cell(record, "duration") or table.cell(record, "end"))
    )
    if any(table.cell(record, "deadline") for record in lengthless):
        yield "Jobs that have a deadline but no duration take no time."
    overnight = any(job.start is not None and job.start + job.duration > DAY for job in instance.jobs)
    if instance.times.starts == "clock" and len(instance.groups) > 1 and overnight:
        yield (
            "Each group has its own clock, so a job past midnight does not block the next group. "
            "Give dates to link the days."
        )
    words = {word_and_unit(table.headers[column])[0] for column in value_columns(table)}
    if (words & COST_WORDS or (table.blocks and not table.has_bids)) and not costs and instance.values.max() > 0:
        yield "Higher numbers count as better. If these are burdens, say that the numbers are costs."
    if (
        table.is_calendar
        and not costs
        and instance.values.min() == 0
        and (instance.available & (instance.values == 0)).any()
    ):
        yield "A 0 was read as a value, so someone may still get that job. If it means away, say so (marks=, --mark)."
    open_jobs = (job for job in instance.jobs if job.done_by is None and len(job.unavailable) == len(instance.agents))
    if names := list(dict.fromkeys(job.place_of or job.name for job in open_jobs)):
        yield f"Nobody is available for {listed(names)}."
    days = [job.day for job in instance.jobs if job.day is not None and job.place_of is None]
    if table.is_calendar and len(set(days)) < len(days) and not any(limit.per for limit in instance.limits):
        yield "The shifts have no hours, so one person may get several on a day. A limit per day forbids that."


def overlap_across_groups(instance: Instance) -> Iterator[str]:
    """Without a rest, each group has its own clock, even where the starts have dates."""
    if (
        instance.times.starts != "date"
        or len(instance.groups) < 2
        or any(job.rest is not None for job in instance.jobs)
    ):
        return
    timed = [
        (job.start, job.start + job.duration, job) for job in instance.jobs if job.start is not None and job.duration
    ]
    latest: tuple[Exact, Job] | None = None
    for start, end, job in sorted(timed, key=lambda entry: entry[0]):
        # Until two groups meet, all jobs that are running belong to the group of the one that ends last.
        if latest is not None and start < latest[0] and job.group != latest[1].group:
            yield (
                f"'{latest[1].name}' and '{job.name}' overlap, but are in different groups, so one agent may get "
                "both. To forbid that, set a rest of 0 (rest=0, --rest 0)."
            )
            return
        if latest is None or end > latest[0]:
            latest = end, job
