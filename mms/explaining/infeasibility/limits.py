"""Causes that lie in the limits: maximums that leave work over, and minimums that cannot be reached."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mms.explaining.infeasibility.wording import MOST_NAMES, Cause, jobs_text, sentence, when_text
from mms.model.instance import NO_DAY, Flags, Instance, Ints
from mms.model.limits import Limit, Measure, measure_of, period_length
from mms.model.numbers import counted, listed, people_text
from mms.model.rules.limits import firm_sums, limit_sentence, period_starts, sizes
from mms.model.rules.wording import amount_of
from mms.rosters.amounts import measures, minimum_of, periods, total
from mms.rosters.days import to_do
from mms.rosters.network import Network


def _allowance(instance: Instance, limit: Limit, jobs: Flags) -> Fraction | None:
    """The most of these jobs that the limit lets one person do: its amount for each period that they span."""
    if limit.at_most is None or (jobs & ~instance.of_kind(limit.kind)).any():
        return None
    if limit.per is None:
        return Fraction(limit.at_most)
    days, count, covered = np.unique(instance.columns.day[jobs]), 0, NO_DAY
    if NO_DAY in days:
        return None
    for day in period_starts(days, limit.per).tolist():
        if day >= covered:
            count, covered = count + 1, day + period_length(limit.per)
    return Fraction(limit.at_most * count)


def _room(instance: Instance, of: str, jobs: Flags, may: Flags) -> tuple[Ints, list[Limit | None]]:
    """How much of the jobs each person can do, in scaled units, and the limit that says so if it is a limit."""
    size, scale = sizes(instance, of)
    room = may[:, jobs] @ size[jobs]
    reasons: list[Limit | None] = [None] * len(room)
    for limit in firm_sums(instance):
        if limit.of == of and (most := _allowance(instance, limit, jobs)) is not None:
            for agent, name in enumerate(instance.agents):
                if limit.binds(name) and int(most * scale) < int(room[agent]):
                    room[agent], reasons[agent] = int(most * scale), limit
    return room, reasons


def too_little_room(instance: Instance, needed: Flags, may: Flags) -> Iterator[Cause]:
    """For each thing that limits count, the whole table if it is short, or else the first period that is."""
    reported = np.zeros_like(needed)
    for measure in measures(instance) if firm_sums(instance) else ():
        jobs = needed & instance.of_kind(measure.kind)
        spans = [jobs] if measure.per is None else [jobs, *periods(instance, measure.per, jobs)]
        causes = (_shortage(instance, measure, span, may, span is jobs) for span in spans if (span & ~reported).any())
        if (cause := next(filter(None, causes), None)) and not reported[cause.jobs].all():
            reported[cause.jobs] = True
            yield cause


def _shortage(instance: Instance, measure: Measure, span: Flags, may: Flags, whole: bool) -> Cause | None:
    jobs, (size, scale) = np.flatnonzero(span), sizes(instance, measure.of)
    room, reasons = _room(instance, measure.of, span, may)
    if measure.of == "jobs" and room.sum() >= len(jobs):
        weights = may[:, jobs] * room[:, None]
        if not whole and ((weights / np.maximum(weights.sum(axis=0), 1)).sum(axis=1) <= room).all():
            return None  # the jobs could be split in proportion to the room, so a flow would hardly find more
        network = Network(instance, jobs, may)
        jobs = network.fill(room).short
        in_time = network.slots_open(jobs)
        reasons = [reason if own < free else None for reason, own, free in zip(reasons, room, in_time, strict=True)]
        room = np.minimum(room, in_time)
    limits = tuple(dict.fromkeys(filter(None, reasons)))
    if room.sum() >= size[jobs].sum() or not limits:
        return None
    possible = amount_of(instance, Fraction(int(room.sum()), scale), measure.of, measure.kind)
    work = total(instance, measure.of, jobs)
    asked = counted(int(work), "place") if measure.of == "jobs" else f"{amount_of(instance, work, 'time')} of work"
    some = len(jobs) < int(span.sum())
    when = when_text(instance, jobs) if some or not whole else ""
    text = f"{when}the limits allow {possible} for {asked}"
    if some:
        text += f" ({jobs_text(instance, jobs, 2)})"
    by_period = [limit_sentence(instance, limit, MOST_NAMES) for limit in limits if limit.per is not None]
    text += f": {_room_text(instance, measure.of, room, scale)}"
    return Cause(" ".join(map(sentence, [text, *by_period[:3]])), jobs, limits)


def _room_text(instance: Instance, of: str, room: Ints, scale: int) -> str:
    people = defaultdict(list)
    for name, amount in zip(instance.agents, room.tolist(), strict=True):
        people[amount].append(name)
    parts = []
    for amount, names in sorted(people.items(), reverse=True):
        if amount or len(people) == 1:
            how_much = amount if of == "jobs" else amount_of(instance, Fraction(amount, scale), of)
            whom = listed(names) if len(names) <= 6 else people_text(len(names))
            parts.append(f"{how_much} each for {whom}" if len(names) > 1 else f"{how_much} for {whom}")
    return "; ".join(parts if len(parts) <= MOST_NAMES else [*parts[:MOST_NAMES], "less for the others"])


def missed_minimums(instance: Instance, may: Flags) -> Iterator[Cause]:
    nothing = np.zeros(0, dtype=np.int64)
    for measure in measures(instance):
        limits = tuple(limit for limit in firm_sums(instance) if limit.at_least and measure_of(limit) == measure)
        if not limits:
            continue
        jobs, scale = to_do(instance) & instance.of_kind(measure.kind), sizes(instance, measure.of)[1]
        minimums = [minimum_of(instance, name, measure) for name in instance.agents]
        if sum(minimums) > (there_is := total(instance, measure.of, jobs)):
            asked, found = (amount_of(instance, amount, *measure[:2]) for amount in (sum(minimums), there_is))
            rules = " ".join(sentence(limit_sentence(instance, limit, MOST_NAMES)) for limit in limits[:4])
            yield Cause(f"The minimums add up to {asked}, but the table has only {found}. {rules}", nothing, limits)
            continue
        room, reasons = _room(instance, measure.of, jobs, may)
        short = defaultdict(list)
        for name, least, own, reason in zip(instance.agents, minimums, room.tolist(), reasons, strict=True):
            if least * scale > own:
                short[least, Fraction(own, scale), reason].append(name)
        for (least, own, reason), names in short.items():
            asked, found = (amount_of(instance, amount, *measure[:2]) for amount in (least, own))
            why = f"may take only {found}" if reason is None else f"another rule allows only {found}"
            text = f"{listed(names)} must do at least {asked}, but {why}."
            binding = [limit for limit in limits if any(map(limit.binds, names))]
            text += "" if reason is None else f" {limit_sentence(instance, reason, MOST_NAMES)}."
            yield Cause(text, nothing, (*binding, *filter(None, [reason])))
