"""The rules that are sums, written as rows or as jobs that an agent cannot take. `model/rules/` checks them apart.

Past work is in no row. It stays with its agent, and takes its room off that agent's ends.
"""

import math
from collections.abc import Iterator

import numpy as np

from mms.model.instance import NO_DAY, NO_DEADLINE, NOBODY, Columns, Flags, Instance, Ints
from mms.model.limits import Limit
from mms.solvers.core.rows import Rows, Rule, Timetable, ranges

NO_END = 2**60
Span = tuple[Ints, Ints, list[int]]  # each job's first and last row, and the rows' capacities


def build_rows(instance: Instance) -> Rows:
    rules = (_binding(rule, instance) for write in RULES for rule in write(instance))
    return Rows.of(len(instance.agents), _timetable(instance.columns), [rule for rule in rules if rule.high.size])


def can_take(instance: Instance, rows: Rows) -> Flags:
    """The matrix [agent, job]: whether the job could be in the agent's bundle at all."""
    columns = instance.columns
    able = instance.available & (columns.fixed | (columns.duration <= columns.deadline))
    for rule in rows.others:
        if rule.high.min() < rule.size.max(initial=0):
            run, row = ranges(rule.first, rule.last)
            agent, entry = np.nonzero(rule.high[:, row] < rule.size[run])
            able[agent, rule.job[run[entry]]] = False
    for job in _past_work_in_the_way(columns):
        able[columns.done_by[job], _clashes_with(columns, job)] = False
    done = np.flatnonzero(columns.done_by != NOBODY)
    able[:, done] = np.arange(len(able))[:, None] == columns.done_by[done]
    return able


def _free_at(columns: Columns) -> Ints:
    """When a fixed job's agent may start the next."""
    return columns.start + columns.duration + columns.rest


def _timetable(columns: Columns) -> Timetable:
    first, last, block = (np.zeros(len(columns.group), dtype=np.int64) for _ in range(3))
    takes_time = np.where(columns.fixed, _free_at(columns) > columns.start, columns.duration > 0)
    timed = takes_time & (columns.fixed | (columns.deadline != NO_DEADLINE)) & (columns.done_by == NOBODY)
    clock = np.where(columns.fixed, columns.timeline, columns.group) * 2 + columns.fixed
    ordered = np.flatnonzero(timed)[np.argsort(clock[timed], kind="stable")]
    capacity: list[int] = []
    blocks = 0
    for jobs in np.split(ordered, np.flatnonzero(np.diff(clock[ordered])) + 1):
        if len(jobs) < 2:
            continue
        begin, end, capacities = (_overlaps if columns.fixed[jobs[0]] else _deadlines)(columns, jobs)
        if capacities:
            blocks += 1
            first[jobs], last[jobs], block[jobs] = begin + len(capacity), end + len(capacity), blocks
            capacity += capacities
    size = np.where(columns.fixed, 1, columns.duration)
    return Timetable(first, last, size, np.array(capacity, dtype=np.int64), columns.fixed, block)


def _deadlines(columns: Columns, jobs: Ints) -> Span:
    """One row a deadline, unless one agent could do all the work due by then."""
    deadlines, position = np.unique(columns.deadline[jobs], return_inverse=True)
    work = np.zeros(len(deadlines), dtype=np.int64)
    np.add.at(work, position, columns.duration[jobs])
    binding = deadlines[np.cumsum(work) > deadlines]
    return np.searchsorted(binding, columns.deadline[jobs]), np.full(len(jobs), len(binding)), binding.tolist()


def _overlaps(columns: Columns, jobs: Ints) -> Span:
    """One row for each maximal set of jobs that overlap, rest included: at the last start before one of them ends."""
    starts, ends = columns.start[jobs], _free_at(columns)[jobs]
    sorted_starts, sorted_ends = np.sort(starts), np.sort(ends)
    moments = np.unique(sorted_starts[np.searchsorted(sorted_starts, ends) - 1])
    running = np.searchsorted(sorted_starts, moments, "right") - np.searchsorted(sorted_ends, moments, "right")
    moments = moments[running > 1]
    return np.searchsorted(moments, starts), np.searchsorted(moments, ends), [1] * len(moments)


def _clashes_with(columns: Columns, job: int) -> Flags:
    """The fixed jobs that cannot share an agent with this one. An instant overlaps nothing, but can break a rest."""
    start, end, free_at = columns.start, columns.start + columns.duration, _free_at(columns)
    overlap = np.maximum(start, start[job]) < np.minimum(free_at, free_at[job])
    in_a_rest = ((end[job] <= start) & (start < free_at[job])) | ((end <= start[job]) & (start[job] < free_at))
    return columns.fixed & (columns.timeline == columns.timeline[job]) & (overlap | in_a_rest)


def _past_work_in_the_way(columns: Columns) -> Ints:
    done, free_at = columns.done_by != NOBODY, _free_at(columns)
    to_do = columns.fixed & ~done
    if not to_do.any():
        return np.flatnonzero(to_do)
    near = (free_at >= columns.start[to_do].min()) & (columns.start <= free_at[to_do].max())
    return np.flatnonzero(columns.fixed & done & near)


def _one_of_each(job: Ints, row: Ints, agents: int) -> Rule:
    """Nobody has two jobs of the same row."""
    high = np.ones((agents, int(row.max(initial=-1)) + 1), dtype=np.int64)
    return Rule(job, row, row + 1, np.ones_like(job), np.zeros_like(high), high)


def _instants_in_a_rest(instance: Instance) -> Iterator[Rule]:
    """A job that takes no time is in no moment of the timetable. The jobs whose rest it falls in all overlap."""
    columns = instance.columns
    to_do = columns.done_by == NOBODY
    instants = np.flatnonzero(columns.fixed & to_do & (_free_at(columns) == columns.start))
    if len(instants) and columns.rest.any():
        rows = [np.append(np.flatnonzero(_clashes_with(columns, job) & to_do), job) for job in instants.tolist()]
        row = np.repeat(np.arange(len(rows)), list(map(len, rows)))
        yield _one_of_each(np.concatenate(rows), row, len(instance.agents))


def _different_people(instance: Instance) -> Iterator[Rule]:
    """Places that run at the same time need no row of their own."""
    columns = instance.columns
    places = np.flatnonzero(columns.place_of != NOBODY)
    if not len(places):
        return
    _, first, of_job = np.unique(columns.place_of[places], return_index=True, return_inverse=True)
    twins = places[first[of_job]]
    together = columns.fixed[places] & (columns.duration[places] > 0)
    together &= (columns.start[places] == columns.start[twins]) & (columns.timeline[places] == columns.timeline[twins])
    apart = np.isin(of_job, of_job[~together])
    if apart.any():
        yield _one_of_each(places[apart], of_job[apart], len(instance.agents))


def _limits(instance: Instance) -> Iterator[Rule]:
    """Limits that count the same thing share their rows. The cap on jobs is one of them, and so is the reserves'."""
    cap = [] if instance.max_jobs is None else [Limit(at_most=instance.max_jobs)]
    if instance.most_reserve_jobs is not None:
        cap.append(Limit(at_most=instance.most_reserve_jobs, agents=instance.reserves))
    alike: dict[tuple[object, ...], list[Limit]] = {}
    for limit in (*cap, *(limit for limit in instance.limits if limit.is_firm_sum)):
        alike.setdefault((limit.kind, limit.of, limit.per), []).append(limit)
    columns = instance.columns
    for limits in alike.values():
        counted, per = limits[0], limits[0].per
        in_reach = columns.done_by == NOBODY if per is None else columns.day != NO_DAY
        jobs = np.flatnonzero(instance.of_kind(counted.kind) & in_reach)
        first, last, count = _periods(columns.day[jobs], per)
        size = columns.duration[jobs] if counted.of == "time" else np.ones_like(jobs)
        low, high = (np.repeat(end[:, None], count, axis=1) for end in _ends(instance, limits))
        yield Rule(jobs, first, last, size, low, high, short=per is not None)


def _ends(instance: Instance, limits: list[Limit]) -> tuple[Ints, Ints]:
    """By agent, the tightest of the limits' ends."""
    scale = instance.columns.time_scale if limits[0].of == "time" else 1
    low, high = np.zeros(len(instance.agents), dtype=np.int64), np.full(len(instance.agents), NO_END)
    for limit in limits:
        bound = [limit.binds(name) for name in instance.agents]
        if limit.at_least is not None:
            low[bound] = np.maximum(low[bound], min(math.ceil(limit.at_least * scale), NO_END))
        if limit.at_most is not None:
            high[bound] = np.minimum(high[bound], min(math.floor(limit.at_most * scale), NO_END))
    return low, high


def _periods(days: Ints, per: str | int | None) -> tuple[Ints, Ints, int]:
    """The run of periods that each day lies in, and how many periods there are."""
    if per is None:
        return np.zeros_like(days), np.ones_like(days), 1
    length = {"day": 1, "week": 7}[per] if isinstance(per, str) else per
    first_days = np.unique((days + 3) // 7 * 7 - 3 if per == "week" else days)  # day 0 was a Thursday
    # A period that reaches no new day lies within the one before it.
    first_days = first_days[np.diff(np.searchsorted(np.sort(days), first_days + length), prepend=0) > 0]
    first, last = np.searchsorted(first_days, days - length, "right"), np.searchsorted(first_days, days, "right")
    return first, last, len(first_days)


def _binding(rule: Rule, instance: Instance) -> Rule:
    """The rule less past work, without the rows that nobody could break, and with no end past what a row can hold."""
    done_by, agents = instance.columns.done_by, len(instance.agents)
    loads = rule.loads(np.where(done_by == NOBODY, agents, done_by), agents + 1)
    past, to_do = loads[:-1], loads[-1]
    low, high = np.minimum(rule.low, to_do + 1), np.clip(rule.high - past, 0, to_do)
    rule = rule._replace(size=rule.size * (done_by[rule.job] == NOBODY), low=low, high=high)
    return rule.keeping(((low > 0) | (high < to_do)).any(axis=0))


RULES = (_instants_in_a_rest, _different_people, _limits)
