"""Causes that need no search: more work at one time than the people who may do it can take."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice

import numpy as np

from mms.explaining.infeasibility.limits import missed_minimums, too_little_room
from mms.explaining.infeasibility.wording import MOST_NAMES, Cause, jobs_text, names_text, sentence, when_text
from mms.model.instance import NO_DEADLINE, NOBODY, Flags, Instance, Ints
from mms.model.numbers import amount_text, people_text
from mms.model.reshape import only_jobs, only_maximums, without_soft_rules
from mms.model.rules import line_rules, violations
from mms.model.rules.limits import firm_limits
from mms.model.rules.wording import time_text
from mms.rosters.amounts import allowed, required
from mms.rosters.days import days_away, last_days, to_do
from mms.rosters.network import Network

MOST_LOOKED_FOR = 40


def counted_causes(instance: Instance, most: int = MOST_LOOKED_FOR) -> list[Cause]:
    needed, may = required(instance), allowed(instance)
    takeable = needed & may.any(axis=0)
    causes = chain(
        _impossible_jobs(instance, needed, may),
        _overbooked(instance, needed),
        _clashes_among(instance, _pinned_owners(instance), "The pins clash"),
        _clashes_among(instance, instance.kept_owners, "In the days that are kept"),
        _clashes_among(instance, instance.locked_owners, "The locks clash"),
        _too_few_people(instance, takeable, may),
        missed_minimums(instance, may),
        too_little_room(instance, takeable, may),
    )
    return list(islice(causes, most))


def _impossible_jobs(instance: Instance, needed: Flags, may: Flags) -> Iterator[Cause]:
    columns = instance.columns
    for index in np.flatnonzero(needed & ~columns.fixed & (columns.duration > columns.deadline)):
        job = instance.jobs[index]
        text = f"'{job.name}' takes {amount_text(job.duration)} but is due after {amount_text(job.deadline)}."
        yield Cause(text, np.array([index]))
    for index in np.flatnonzero(needed & ~may.any(axis=0)):
        job = instance.jobs[index]
        if job.pinned is None and instance.kept_owners[index] == NOBODY:
            how = "excluded from" if not job.unavailable else "unavailable for" if not job.excluded else "kept from"
            how = how if instance.locks_allow[:-1, index].all() else f"locked or {how}"
            yield Cause(f"Everyone is {how} '{job.place_of or job.name}'.", np.array([index]))


def _overbooked(instance: Instance, needed: Flags) -> Iterator[Cause]:
    """In each group, the deadline that is overbooked the most."""
    columns, agents = instance.columns, len(instance.agents)
    with_deadline = needed & ~columns.fixed & (columns.deadline != NO_DEADLINE)
    for group in np.unique(columns.group[with_deadline]):
        due = np.flatnonzero(with_deadline & (columns.group == group))
        due = due[np.argsort(columns.deadline[due], kind="stable")]
        work = np.cumsum(columns.duration[due])
        excess = work - agents * columns.deadline[due]
        if excess.max() <= 0:
            continue
        worst, where = int(excess.argmax()), (f"in {instance.groups[group]}, " if instance.groups[group] else "")
        deadline = instance.jobs[due[worst]].deadline or 0
        taken, over = (amount_text(Fraction(int(time), columns.time_scale)) for time in (work[worst], excess[worst]))
        text = (
            f"{where}the jobs due by {instance.times.elapsed_text(deadline)} take {taken} in all, but "
            f"{people_text(agents)} can do {amount_text(agents * deadline)} by then: overbooked by {over}"
        )
        yield Cause(sentence(text), due[: worst + 1])


def _pinned_owners(instance: Instance) -> Ints:
    return instance.numbered_owners({job.name: job.pinned for job in instance.jobs if job.pinned is not None})


def _clashes_among(instance: Instance, owners: Ints, lead: str) -> Iterator[Cause]:
    """Rules that these jobs break on their own, beside past work. The other jobs' owner is NOBODY."""
    bound = (owners != NOBODY) & to_do(instance)
    if bound.any():
        jobs = np.flatnonzero(bound | ~to_do(instance))
        settled = only_maximums(only_jobs(without_soft_rules(instance), jobs))
        for broken in violations(settled, np.where(bound, owners, instance.columns.done_by)[jobs]):
            yield Cause(f"{lead}: {broken}", np.flatnonzero(bound), firm_limits(instance), tuple(line_rules(settled)))


def _crowds(instance: Instance, jobs: Flags, takers: Ints) -> Iterator[Ints]:
    """Sets of jobs that need a different person each, and that are larger than some job's number of takers."""
    columns = instance.columns
    free_at = columns.start + columns.duration + columns.rest
    timed = jobs & columns.fixed & (free_at > columns.start)
    for timeline in np.unique(columns.timeline[timed]):
        own = np.flatnonzero(timed & (columns.timeline == timeline))
        moments = np.unique(columns.start[own])
        begun, ended = (np.searchsorted(np.sort(times[own]), moments, "right") for times in (columns.start, free_at))
        peaks = np.append(np.diff(ended) > 0, True) & (begun - ended > takers[own].min())
        for moment in moments[peaks][np.argsort((ended - begun)[peaks], kind="stable")]:
            yield own[(columns.start[own] <= moment) & (moment < free_at[own])]
    places = jobs & ~timed & (columns.place_of != NOBODY)
    sizes = np.bincount(columns.place_of[places], minlength=1)
    for job in np.unique(columns.place_of[places][sizes[columns.place_of[places]] > takers[places]]):
        yield np.flatnonzero(places & (columns.place_of == job))


def _too_few_people(instance: Instance, jobs: Flags, may: Flags) -> Iterator[Cause]:
    takers, reported = may.sum(axis=0), np.zeros_like(jobs)
    for crowd in _crowds(instance, jobs, takers):
        # Served with the fewest takers first, each job would find someone free.
        if (np.sort(takers[crowd]) > np.arange(len(crowd))).all():
            continue
        short = Network(instance, crowd, may).fill(np.ones(len(instance.agents), dtype=np.int64)).short
        all_pinned = all(instance.jobs[job].pinned for job in short) or (instance.kept_owners[short] != NOBODY).all()
        all_pinned = all_pinned or (instance.locked_owners[short] != NOBODY).all()
        if not all_pinned and not reported[short].any():
            reported[short] = True
            yield Cause(_crowd_text(instance, short, may[:, short].sum(axis=1) > 0), short)


def _crowd_text(instance: Instance, jobs: Ints, takers: Flags) -> str:
    columns, count = instance.columns, int(takers.sum())
    last = jobs[columns.start[jobs].argmax()]
    at_once = columns.fixed[last] and (columns.start + columns.duration > columns.start[last])[jobs].all()
    when = when_text(instance, jobs)
    if not when and (group := instance.jobs[last].group):
        when = f"in {group}, "
    if at_once and takers.all():
        start = instance.times.start_text(instance.jobs[last].start or 0, instance.jobs[last].start_offset)
        where = "" if instance.has_dates else when
        crowd = f"{len(jobs)} jobs run at once, with only {people_text(count)}: {jobs_text(instance, jobs, 20)}"
        return sentence(f"{where}at {start}, {crowd}")
    if columns.place_of[last] != NOBODY and len(set(columns.place_of[jobs])) == 1:
        need = f"{instance.jobs[last].place_of} needs {len(jobs)} different people"
    else:
        clash = "overlap" if at_once else "are too close together for a rest between them"
        need = f"{jobs_text(instance, jobs, 4)} {clash}, so they need {len(jobs)} different people"
    only = f"there {'is' if count == 1 else 'are'} only {count}"
    if not takers.all():
        only = f"only {names_text(instance, takers) if count <= MOST_NAMES else count} may take them"
    away = days_away(instance, np.union1d(columns.day[jobs], last_days(instance)[jobs])).any(axis=1) & ~takers
    leave = f" {names_text(instance, away)} {'is' if away.sum() == 1 else 'are'} on leave." if away.any() else ""
    kept = jobs[instance.kept_owners[jobs] != NOBODY]
    stay = f" What is kept includes {jobs_text(instance, kept, 4)}." if len(kept) else ""
    stay += "" if instance.locks_allow[:-1, jobs].all() else " Locks narrow the choice."
    return f"{when[:1].upper()}{when[1:]}{need}, but {only}.{_clock_change(instance, jobs)}{leave}{stay}"


def _clock_change(instance: Instance, jobs: Ints) -> str:
    """Where the clocks alone would suggest a longer rest."""
    columns, (wall_starts, wall_ends) = instance.columns, instance.wall_times
    first, last = jobs[(columns.start + columns.duration)[jobs].argmin()], jobs[columns.start[jobs].argmax()]
    pause = int(columns.start[last] - columns.start[first] - columns.duration[first])
    if not 0 <= pause < wall_starts[last] - wall_ends[first]:
        return ""
    rested = time_text(instance, Fraction(pause, columns.time_scale))
    return f" The clocks go forward in between, which leaves a rest of only {rested}."
