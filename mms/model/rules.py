"""Each rule as a check on an allocation, which says in words where it is broken.

The solvers state the same rules as rows, in `solvers/core/rules.py`. The two share no code, so that a mistake in one
is caught by the other.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Flags, Instance, Ints
from mms.model.limits import Limit
from mms.model.numbers import Exact, amount_text, counted, simplest
from mms.model.times import DAY, moment

DAYS_APART = 2**42  # more than any two days within the limit on times


def timetable(instance: Instance, owners: Ints) -> tuple[Ints, Ints, Ints]:
    """The jobs in running order by agent and group, then each job's start and end in scaled time."""
    columns = instance.columns
    order = np.lexsort((np.where(columns.fixed, columns.start, columns.deadline), columns.group, owners))
    durations = np.where(columns.fixed, 0, columns.duration)[order]
    elapsed = np.cumsum(durations) - durations
    new_run = np.ones(len(order), dtype=bool)
    new_run[1:] = (np.diff(owners[order]) != 0) | (np.diff(columns.group[order]) != 0)
    starts = np.empty_like(elapsed)
    starts[order] = elapsed - np.maximum.accumulate(np.where(new_run, elapsed, 0))
    starts = np.where(columns.fixed, columns.start, starts)
    return order, starts, starts + columns.duration


def violations(instance: Instance, owners: Ints, pins: bool = True, capped_budget: bool = True) -> list[str]:
    """Every rule that the allocation breaks, in words."""
    if owners.shape != (len(instance.jobs),) or owners.min() < 0 or owners.max() > len(instance.agents):
        return ["The allocation does not give each job exactly one owner."]
    found = [broken for rule in RULES for broken in rule(instance, owners)]
    found += _rejections(instance, owners, capped_budget)
    return [*found, *_pins(instance, owners), *_kept(instance, owners)] if pins else found


def _to_do(instance: Instance, owners: Ints) -> Flags:
    """The jobs that someone is given now, as against past work and rejected jobs."""
    return (owners < len(instance.agents)) & (instance.columns.done_by == NOBODY)


def _deadlines(instance: Instance, owners: Ints) -> Iterator[str]:
    columns = instance.columns
    if not instance.has_deadlines:
        return
    _, _, ends = timetable(instance, owners)
    for index in np.flatnonzero(_to_do(instance, owners) & (ends > columns.deadline)):
        job = instance.jobs[index]
        end = instance.times.elapsed_text(simplest(Fraction(int(ends[index]), columns.time_scale)))
        where = f" in {job.group}" if job.group else ""
        due = instance.times.elapsed_text(job.deadline or 0)
        yield f"{instance.agents[owners[index]]} would finish '{job.name}'{where} at {end}, after its deadline {due}."


def _overlaps_and_rest(instance: Instance, owners: Ints) -> Iterator[str]:
    """Walks through each agent's fixed jobs in time order, keeping those that the agent is not yet free of."""
    columns = instance.columns
    fixed = np.flatnonzero(columns.fixed & (owners < len(instance.agents)))
    if not len(fixed):
        return
    free_at = columns.start + columns.duration + columns.rest
    order = fixed[np.lexsort((-free_at[fixed], columns.start[fixed], columns.timeline[fixed], owners[fixed]))]
    same_walk = (np.diff(owners[order]) == 0) & (np.diff(columns.timeline[order]) == 0)
    if not (same_walk & (columns.start[order[1:]] < free_at[order[:-1]])).any():
        return
    busy: list[int] = []
    for job, continues in zip(order.tolist(), [False, *same_walk], strict=True):
        busy = [earlier for earlier in busy if continues and columns.start[job] < free_at[earlier]]
        clashes = (_clash(instance, earlier, job) for earlier in reversed(busy))
        if clash := next(filter(None, clashes), None):
            yield f"{instance.agents[owners[job]]} {clash}"
        busy.append(job)


def _clash(instance: Instance, earlier: int, later: int) -> str | None:
    """For a job that starts before the agent is free of an earlier one."""
    columns, first, second = instance.columns, instance.jobs[earlier], instance.jobs[later]
    if first.done_by is not None and second.done_by is not None:
        return None
    pause = int(columns.start[later] - columns.start[earlier] - columns.duration[earlier])
    if pause >= 0:
        rested, due = (
            instance.times.length_text(Fraction(time, columns.time_scale))
            for time in (pause, int(columns.rest[earlier]))
        )
        return f"rests only {rested} between '{first.name}' and '{second.name}'; the rest is {due}."
    if columns.duration[later] + columns.rest[later] == 0:
        return None  # an instant overlaps nothing
    when = instance.times.start_text(second.start or 0, second.start_offset)
    return f"has both '{first.name}' and '{second.name}' at {when}."


def _cap(instance: Instance, owners: Ints) -> Iterator[str]:
    if instance.max_jobs is not None:
        sizes = np.bincount(owners[_to_do(instance, owners)], minlength=len(instance.agents))
        for name, size in zip(instance.agents, sizes.tolist(), strict=True):
            if size > instance.max_jobs:
                yield f"{name} has {size} jobs; the cap is {instance.max_jobs}."


def _availability(instance: Instance, owners: Ints) -> Iterator[str]:
    given = np.flatnonzero(_to_do(instance, owners))
    for job in given[~instance.available[owners[given], given]]:
        yield f"{instance.agents[owners[job]]} has '{instance.job_names[job]}' but is unavailable for it."


def _past_work(instance: Instance, owners: Ints) -> Iterator[str]:
    done_by = instance.columns.done_by
    for job in np.flatnonzero((done_by != NOBODY) & (done_by != owners)):
        yield f"'{instance.job_names[job]}' was done by {instance.agents[done_by[job]]}, and stays theirs."


def _different_people(instance: Instance, owners: Ints) -> Iterator[str]:
    place_of, agents = instance.columns.place_of, len(instance.agents)
    places = np.flatnonzero((place_of != NOBODY) & (owners < agents))
    if not len(places):
        return
    _, pair, held = np.unique(place_of[places] * agents + owners[places], return_inverse=True, return_counts=True)
    doubled = places[(held[pair] > 1) & _to_do(instance, owners)[places]]
    for owner, name in dict.fromkeys((owners[job], instance.jobs[job].place_of) for job in doubled):
        yield f"{instance.agents[owner]} has more than one place of '{name}', which needs different people."


def _limits(instance: Instance, owners: Ints) -> Iterator[str]:
    for limit in instance.limits:
        check = _limit_in_all if limit.per is None else _limit_in_periods
        amounts = instance.of_kind(limit.kind) * (instance.columns.duration if limit.of == "time" else 1)
        for agent, excess in check(instance, limit, owners, amounts):
            yield f"{instance.agents[agent]} has {excess}"


def _limit_in_all(instance: Instance, limit: Limit, owners: Ints, amounts: Ints) -> Iterator[tuple[int, str]]:
    sums = np.zeros(len(instance.agents) + 1, dtype=np.int64)
    np.add.at(sums, owners, amounts * (instance.columns.done_by == NOBODY))
    for agent in _bound_by(instance, limit):
        amount = _in_users_units(instance, limit, sums[agent])
        if limit.at_most is not None and amount > limit.at_most:
            yield agent, f"{_amount(instance, limit, amount)}; the most is {_amount(instance, limit, limit.at_most)}."
        if limit.at_least is not None and amount < limit.at_least:
            yield agent, f"{_amount(instance, limit, amount)}; the least is {_amount(instance, limit, limit.at_least)}."


def _limit_in_periods(instance: Instance, limit: Limit, owners: Ints, amounts: Ints) -> Iterator[tuple[int, str]]:
    """The fullest periods begin with a job, or on the Monday before one. One that only past work fills is no fault."""
    assert limit.at_most is not None
    columns, length = instance.columns, {"day": 1, "week": 7}.get(str(limit.per)) or int(limit.per or 0)
    jobs = np.flatnonzero((amounts > 0) & (columns.day != NO_DAY) & np.isin(owners, _bound_by(instance, limit)))
    jobs = jobs[np.lexsort((columns.day[jobs], owners[jobs]))]
    days, agents = columns.day[jobs], owners[jobs]
    first_days = days - (days + 3) % 7 if limit.per == "week" else days  # 1 January 1970 was a Thursday
    # Each agent's days come after those of the agent before, so that one search serves all.
    offsets = agents * DAYS_APART
    begin, end = (np.searchsorted(offsets + days, offsets + first_days + shift) for shift in (0, length))
    sums, new_jobs = (np.append(0, np.cumsum(column[jobs])) for column in (amounts, columns.done_by == NOBODY))
    most = int(limit.at_most * (columns.time_scale if limit.of == "time" else 1))
    overfull = (begin == np.arange(len(jobs))) & (sums[end] - sums[begin] > most) & (new_jobs[end] > new_jobs[begin])
    for period in np.flatnonzero(overfull):
        amount = _amount(instance, limit, _in_users_units(instance, limit, sums[end[period]] - sums[period]))
        day = f"{moment(int(first_days[period]) * DAY):%a %d %b %Y}"
        when = f"on {day}" if length == 1 else f"in the {length} days from {day}"
        yield int(agents[period]), f"{amount} {when}; the most is {_amount(instance, limit, limit.at_most)}."


def _bound_by(instance: Instance, limit: Limit) -> list[int]:
    named = set(limit.agents or instance.agents)
    return [agent for agent, name in enumerate(instance.agents) if name in named]


def _in_users_units(instance: Instance, limit: Limit, amount: int) -> Exact:
    return Fraction(int(amount), instance.columns.time_scale) if limit.of == "time" else int(amount)


def _amount(instance: Instance, limit: Limit, amount: Exact) -> str:
    kind = f"'{limit.kind}' " if limit.kind else ""
    if limit.of == "time":
        return f"{instance.times.length_text(amount)} of {kind}work"
    return counted(int(amount), f"{kind}job")


def _rejections(instance: Instance, owners: Ints, capped_budget: bool) -> Iterator[str]:
    rejected = [instance.jobs[index] for index in np.flatnonzero(owners == len(instance.agents))]
    for job in rejected:
        if job.penalty is None or (capped_budget and instance.budget is None):
            yield f"'{job.name}' must be done, but nobody has it."
    spent = sum(job.penalty or 0 for job in rejected)
    if capped_budget and instance.budget is not None and spent > instance.budget:
        yield f"The rejected jobs cost {amount_text(spent)}; the budget is {amount_text(instance.budget)}."


def _pins(instance: Instance, owners: Ints) -> Iterator[str]:
    names = (*instance.agents, None)
    for job, owner in zip(instance.jobs, owners.tolist(), strict=True):
        if job.pinned not in (None, names[owner]):
            yield f"'{job.name}' is pinned to {job.pinned}, who does not have it."
        if names[owner] in job.excluded and job.done_by is None:
            yield f"{names[owner]} has '{job.name}' but is excluded from it."


def _kept(instance: Instance, owners: Ints) -> Iterator[str]:
    kept, names = instance.kept_owners, (*instance.agents, "nobody")
    for job in np.flatnonzero((kept != NOBODY) & (kept != owners)):
        yield f"'{instance.job_names[job]}' is kept with {names[kept[job]]}, but goes to {names[owners[job]]}."


# These bind the partitions behind shares as well as the allocation.
RULES = (_deadlines, _overlaps_and_rest, _cap, _availability, _past_work, _different_people, _limits)
