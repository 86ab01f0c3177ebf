"""A plan's jobs as they recur: before anyone's leave, wishes or pins."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from mms.model.errors import InputError
from mms.model.jobs import Job
from mms.model.numbers import DECIMALS, decimal_scale
from mms.model.size_limits import check_size
from mms.model.times import DAY, Stamp, as_date
from mms.plans.days import weekday_of
from mms.plans.job_list import JobList
from mms.plans.plan import ANYONE, Plan, Shift

HOLIDAY = "holiday"


def plain_jobs(plan: Plan) -> JobList:
    """The shifts' jobs, then the listed ones."""
    if not plan.shifts:
        return plan.listed
    made, listed = shift_jobs(plan), plan.listed
    replaced = {name: len(made.jobs) + index for name, index in listed.positions.items()}
    order = [
        replaced.get(job.name, index)
        for index, job in enumerate(made.jobs)
        if job.name in replaced or not plan.change_of(job.name).dropped
    ]
    order += [index for name, index in replaced.items() if name not in made.positions]
    return made.joined(listed).only(order)


def shift_jobs(plan: Plan) -> JobList:
    """Each place is a chore of its shift's weight. Those that were dropped are still here."""
    holidays = holidays_of(plan)
    duties = [(day, shift) for day in plan.days for shift in _shifts_on(plan, day, day in holidays)]
    if plan.shifts and not duties:
        raise InputError("No shift falls on any of these dates.")
    check_size(len(plan.people), sum(sum(shift.needs.values()) for _, shift in duties))
    skills = {skill for _, shift in duties for skill in shift.needs} - {ANYONE}
    lacking = {skill: frozenset(each.name for each in plan.people if skill not in each.skills) for skill in skills}
    jobs, weights = [], []
    for day, shift in duties:
        for place in _places(_duty(plan, shift, day, holidays), shift, lacking):
            jobs.append(place)
            weights.append(round(Fraction(shift.weight), DECIMALS))
    scale = decimal_scale(set(weights))
    values = np.tile(np.array([-int(weight * scale) for weight in weights], dtype=object), (len(plan.people), 1))
    return JobList(tuple(jobs), values, values, scale)


def holidays_of(plan: Plan) -> dict[int, str]:
    """Their names by day, up to the end of the longest shift."""
    if plan.holidays is None or not plan.days:
        return {}
    longest = max((shift.length or 0 for shift in plan.shifts), default=0)
    return plan.holidays.between(plan.days[0], plan.days[-1] + longest // DAY)


def _shifts_on(plan: Plan, day: int, is_holiday: bool) -> Iterator[Shift]:
    """With their exceptions for that day applied. One that says who is needed also makes the shift run."""
    like = plan.holidays.like if plan.holidays and is_holiday else None
    names = set()
    for shift in plan.shifts:
        weekday = weekday_of(day) if like is None else like
        # A shift of several days starts on its own weekday, or a holiday would take the whole week's cover away.
        if (shift.length or 0) > DAY:
            weekday = weekday_of(day)
        runs = day in shift.on.dates or (weekday in shift.on.weekdays and day not in shift.on.but)
        needs, weight = shift.needs if runs else {}, shift.weight
        for exception in shift.exceptions:
            if day in exception.on or (is_holiday and exception.on_holidays):
                needs = needs if exception.needs is None else exception.needs
                weight = exception.weight or weight
        if sum(needs.values()):
            if shift.name in names:
                raise InputError(f"Two shifts called '{shift.name}' fall on {as_date(day)}.")
            names.add(shift.name)
            yield replace(shift, needs=needs, weight=weight)


def _duty(plan: Plan, shift: Shift, day: int, holidays: Collection[int]) -> Job:
    job = Job(f"{shift.name} {as_date(day)}", kinds=frozenset([shift.kind]), day=day)
    if shift.start is not None and shift.length is not None:
        begins = day * DAY + shift.start
        job = job.between(Stamp(begins), Stamp(begins + shift.length), plan.times)
    elif plan.times.starts == "date":
        job = replace(job, group=shift.name)  # a group cannot mix jobs with and without a start
    if holidays and any(worked in holidays for worked in job.days_worked(plan.times)):
        job = replace(job, kinds=job.kinds | {HOLIDAY})
    return job


def _places(duty: Job, shift: Shift, lacking: Mapping[str, frozenset[str]]) -> Iterator[Job]:
    """Those for anyone come first."""
    in_order = sorted(shift.needs, key=lambda skill: (skill != ANYONE, skill))
    skills = [skill for skill in in_order for _ in range(shift.needs[skill])]
    for number, skill in enumerate(skills, 1):
        place = replace(duty, name=f"{duty.name} #{number}", place_of=duty.name) if len(skills) > 1 else duty
        yield place if skill == ANYONE else replace(place, unavailable=lacking[skill])
