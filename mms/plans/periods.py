"""From one period to the next: this roster becomes past work, and its pattern of shifts moves on."""

from calendar import monthrange
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from mms.model.errors import InputError
from mms.model.instance import NO_DAY, Flags, Instance, Ints
from mms.model.jobs import Job
from mms.model.limits import period_length
from mms.model.lines.days import weekdays
from mms.model.numbers import unused_names
from mms.model.result import Result
from mms.model.times import DAY, as_date, as_day
from mms.plans.compiling import compiled, days_touched
from mms.plans.days import weekday_of
from mms.plans.edits.jobs import with_labels_written
from mms.plans.edits.past import as_done, on_day
from mms.plans.edits.people import scale_to_presence
from mms.plans.edits.rules import without_idle_rules
from mms.plans.job_list import JobList
from mms.plans.plan import JobChange, Person, Plan, days_between
from mms.plans.proposal import plan_of
from mms.plans.shifts import shift_jobs
from mms.rosters.days import dated_to_do, to_do, working_days
from mms.rosters.names import dated_name, undated_names, without_date

LONGEST_PERIOD = 366


def next_dates(instance: Instance) -> tuple[date, date] | None:
    """After whole calendar months come as many months; after anything else, as many weeks. None without dates."""
    has_shifts = isinstance(instance.plan, Plan) and instance.plan.shifts
    days = np.array(plan_of(instance).days) if has_shifts else working_days(instance)
    if not len(days):
        return None
    first, last = as_date(days[0]), as_date(days[-1])
    if last.year == date.max.year:
        raise InputError("The calendar ends with this roster.")
    month_end = as_day(_month_end(last, 0))
    edges = np.r_[as_day(first.replace(day=1)) : days[0], days[-1] + 1 : month_end + 1]
    if np.isin(weekdays(edges), weekdays(days)).any() or len(days) < 4:
        return as_date(days[-1] + 1), as_date(days[-1] + min(_whole_weeks(days), LONGEST_PERIOD))
    months = 12 * (last.year - first.year) + last.month - first.month + 1
    return as_date(month_end + 1), _month_end(last, min(months, 12))


def _month_end(when: date, months_on: int) -> date:
    year, month = divmod(12 * when.year + when.month - 1 + months_on, 12)
    return date(year, month + 1, monthrange(year, month + 1)[1])


def _whole_weeks(days: Ints) -> int:
    return int(days[-1] - days[0]) // 7 * 7 + 7


def next_period(result: Result, until: date | None = None) -> Instance:
    """The result's roster as past work, and the same shifts up to `until`. Jobs without dates simply come again.

    Who really worked counts, where that was recorded. Pins, locks and one-off values are not repeated. Skills, weekly
    leave and wishes, and leave that lies ahead all stay.
    """
    result = result.as_worked
    if result.owners is None:
        raise InputError("There is no roster yet to go on from.")
    instance, plan = result.instance, with_labels_written(plan_of(result.instance))
    kept = _kept_whole(instance, result.owners)
    past = [
        replace(as_done(instance.jobs[job], instance.agents[result.owners[job]]), together=None)
        for job in np.flatnonzero(kept)
    ]
    sources, days = _pattern(instance, plan, until)
    if not len(sources) and not plan.shifts:
        raise InputError("No job falls in the next period. Choose a later last day.")
    usual = _as_they_recur(instance, plan, sources)
    taken = {name for job in past for name in (job.name, job.place_of) if name}
    new = _moved(instance, usual.jobs, sources, days, taken)
    earlier, sums = _earlier_work(instance, result.owners, ~kept, {job.name for job in new + past})
    done_values = np.hstack([instance.values[:, kept], sums])
    listed = JobList(tuple(new), usual.usual, usual.usual, usual.scale)
    listed = listed.joined(JobList((*past, *earlier), done_values, done_values, instance.scale))
    over = {*instance.job_names, *shift_jobs(plan).positions}
    changes = {name: change for name, change in plan.changes.items() if name not in over}
    changes |= _weekly_exceptions(plan, usual.jobs, new)
    plan = replace(plan, listed=listed, changes=changes, kept=None, worked={}, rules={**plan.rules, "locks": None})
    if dates := next_dates(instance):
        plan = replace(plan, people=tuple(_from_day(person, as_day(dates[0])) for person in plan.people))
        if plan.shifts:
            plan = replace(plan, days=days_between(dates[0], until or dates[1]))
    plan = scale_to_presence(plan, plan.less_for_leave)  # anew, without factors that came with a table
    return compiled(without_idle_rules(plan))


def _from_day(person: Person, first: int) -> Person:
    away, rather_not, would_like = (days.since(first) for days in (person.away, person.rather_not, person.would_like))
    return replace(person, away=away, rather_not=rather_not, would_like=would_like)


def _as_they_recur(instance: Instance, plan: Plan, sources: Ints) -> JobList:
    """These jobs of the table. One without a date keeps its exclusions too."""
    listed = plan.listed.only(plan.listed.positions[instance.job_names[source]] for source in sources.tolist())
    jobs = (
        job if job.days_worked(plan.times) else replace(instance.jobs[source], pinned=None)
        for job, source in zip(listed.jobs, sources.tolist(), strict=True)
    )
    return replace(listed, jobs=tuple(jobs))


def _weekly_exceptions(plan: Plan, old: Sequence[Job], new: Sequence[Job]) -> dict[str, JobChange]:
    """Whoever may take the night before their weekly day off may do so in the next period too."""
    exceptions = {}
    for source, job in zip(old, new, strict=True):
        if let_in := plan.change_of(source.name).available:
            touched = set(map(weekday_of, days_touched(source, plan.times)[1:]))
            weekly = frozenset(name for name in let_in if touched & plan.person(name).away.weekdays)
            exceptions[job.name] = JobChange(available=weekly - source.unavailable)
    return exceptions


def _pattern(instance: Instance, plan: Plan, until: date | None) -> tuple[Ints, Ints]:
    """The job that each new job copies, and its day. A day copies the same weekday, week after week.

    Shifts make their own jobs, and beside them a listed job with a date is a one-off.
    """
    pairs = [(job, NO_DAY) for job in np.flatnonzero(to_do(instance) & ~dated_to_do(instance)).tolist()]
    if not plan.shifts and (dates := next_dates(instance)):
        days, old_days = working_days(instance), np.where(to_do(instance), instance.columns.day, NO_DAY)
        first, last = as_day(dates[0]), as_day(until or dates[1])
        if last - first >= LONGEST_PERIOD:
            raise InputError(f"The next period can be at most {LONGEST_PERIOD} days long.")
        for day in range(first, last + 1):
            source = days[0] + (day - days[0]) % _whole_weeks(days)
            source -= 7 * (source > days[-1])
            pairs += [(job, day) for job in np.flatnonzero(old_days == source).tolist()]
    return np.array([job for job, _ in pairs], dtype=np.int64), np.array([day for _, day in pairs], dtype=np.int64)


def _kept_whole(instance: Instance, owners: Ints) -> Flags:
    """This period's dated jobs, and older ones that a rest, a limit or a pattern can still reach from the next."""
    columns, days = instance.columns, working_days(instance)
    if not len(days):
        return np.zeros(len(owners), dtype=bool)
    lengths = [period_length(limit.per) for limit in instance.limits if limit.per]
    lengths += [len(pattern.never) for pattern in instance.patterns]
    reach = max([*lengths, 7 * bool(instance.same_all_week or instance.rhythm)])
    resting = columns.fixed & (columns.start + columns.duration + columns.rest > days[-1] * DAY * columns.time_scale)
    recent = (columns.day >= min(days[0], days[-1] - reach)) | resting
    return recent & (columns.day != NO_DAY) & (owners < len(instance.agents))


def _earlier_work(instance: Instance, owners: Ints, jobs: Flags, taken: set[str]) -> tuple[list[Job], Ints]:
    """Each person's older jobs as one, so that the table does not grow from period to period.

    Past work never changes hands, so its sum gives the same values and shares. Leave that an entitlement was scaled for
    is added as if worked, or the person would have to make up for it.
    """
    sums = np.column_stack(
        [instance.values[:, jobs & (owners == agent)].sum(axis=1) for agent in range(len(instance.agents))]
    )
    whole = sum(instance.entitlements[instance.agents[agent]] for agent in instance.regulars)
    excused = [(part / instance.presence[name] - part) / whole for name, part in instance.entitlements.items()]
    totals = instance.values[:, owners < len(instance.agents)].sum(axis=1).tolist()
    sums += np.array([[round(total * part) for part in excused] for total in totals], dtype=np.int64)
    people = [name for name, column in zip(instance.agents, sums.T, strict=True) if column.any()]
    names = unused_names((f"Earlier work of {name}" for name in people), taken)
    return [Job(name, done_by=person) for name, person in zip(names, people, strict=True)], sums[:, sums.any(axis=0)]


def _moved(instance: Instance, copied: Sequence[Job], sources: Ints, days: Ints, taken: set[str]) -> list[Job]:
    """The copies, named for their new days. So is a group that is one day's clock, and a set that goes together."""
    jobs, old_days = instance.jobs, instance.columns.day.tolist()
    days_of_group = defaultdict(set)
    for index in np.flatnonzero(to_do(instance)).tolist():
        days_of_group[jobs[index].group].add(old_days[index])
    pairs = list(zip(sources.tolist(), days.tolist(), strict=True))
    keys = [(jobs[source].place_of or jobs[source].name, old_days[source], day) for source, day in pairs]
    shifts = undated_names(instance)
    distinct = {
        key: key[0] if day == NO_DAY else dated_name(shifts[source], day)
        for (source, day), key in zip(pairs, keys, strict=True)
    }
    names = dict(zip(distinct, unused_names(distinct.values(), taken), strict=True))
    latest_offsets = {shifts[job]: jobs[job].offsets for job in np.argsort(instance.columns.start).tolist()}
    places: Counter[str] = Counter()
    first_day_of_set: dict[tuple[str, int], int] = {}
    moved = []
    for original, (source, day), key in zip(copied, pairs, keys, strict=True):
        job, name = on_day(original, instance.times, day, latest_offsets[shifts[source]]), names[key]
        if job.group and len(days_of_group[job.group]) == 1:
            job = replace(job, group=dated_name(without_date(job.group, old_days[source]), day))
        if job.together and day != NO_DAY:
            first = first_day_of_set.setdefault((job.together, day - old_days[source]), day)
            job = replace(job, together=dated_name(without_date(job.together, first - day + old_days[source]), first))
        places[name] += 1
        moved.append(
            replace(job, name=f"{name} #{places[name]}", place_of=name) if job.place_of else replace(job, name=name)
        )
    return moved
