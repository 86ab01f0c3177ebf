"""A roster that is in use: its days before a given one stay as they are."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime, time

from mms.model.errors import InputError
from mms.model.instance import Instance, Kept
from mms.model.numbers import listed
from mms.model.result import Result
from mms.model.times import EPOCH


def roster_in_use(result: Result) -> Mapping[str, str | None] | None:
    """Who has each job; None for one that is left out. Without an allocation, the one that was to be changed."""
    instance = result.instance
    if result.owners is None:
        return None if instance.kept is None else instance.kept.owners
    names = (*instance.agents, None)
    return {job: names[owner] for job, owner in zip(instance.job_names, result.owners.tolist(), strict=True)}


def checked_date(given: date | str) -> date:
    try:
        when = date.fromisoformat(given.strip()) if isinstance(given, str) else given
    except ValueError:
        when = None
    if not isinstance(when, date) or (isinstance(when, datetime) and when.time() != time()):
        raise InputError(f"The day to keep the roster before must be a date such as 2027-03-17, not '{given!s:.40}'.")
    if not 1900 <= when.year <= 2200:
        raise InputError(f"The day to keep the roster before, {when}, is not between the years 1900 and 2200.")
    return when.date() if isinstance(when, datetime) else when


def with_kept(instance: Instance, previous: Result, before: date | str) -> Instance:
    """Every job that starts before the day stays with whoever had it, or stays left out. A new job is free."""
    when, owners = checked_date(before), roster_in_use(previous)
    if owners is None:
        raise InputError("The previous result has no allocation, so there is nothing to keep.")
    if not instance.has_dates:
        raise InputError("Keeping the days before a date needs jobs with dates, and this table has none.")
    if not any(job in owners for job in instance.job_names):
        raise InputError("The previous result has none of this table's jobs, so there is nothing to keep.")
    kept = Kept((when - EPOCH.date()).days, owners)
    held = (owners.get(job) for job, is_kept in zip(instance.job_names, kept.covers(instance), strict=True) if is_kept)
    if gone := [name for name in dict.fromkeys(held) if name not in (None, *instance.agents)]:
        raise InputError(
            f"Jobs before {when} must stay with {listed(list(map(str, gone)))}, whom the table no longer has. "
            "Give them leave from that day instead, or choose an earlier day."
        )
    return replace(instance, kept=kept)
