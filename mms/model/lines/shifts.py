"""Which jobs are the same shift on different days, as far as the table shows it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mms.model.columns import NO_DAY, Flags
from mms.model.times import DAY, WEEKDAY_NAMES, clock_text

if TYPE_CHECKING:
    from mms.model.instance import Instance

MOST_SHIFTS = 24
_OF_THE_DAY = frozenset({"weekend", "weekends", "holiday", "holidays"})
_DATE_WORDS = re.compile(rf"[\d#/.:,-]+|\b({'|'.join(f'{name}|{name[:3]}' for name in WEEKDAY_NAMES)})\b")


def shifts_of(instance: Instance) -> dict[str, Flags]:
    """The dated jobs by their kind, or else their hour, or else their name. Empty if they are all one or all unlike."""
    dated = instance.columns.day != NO_DAY
    for labels in _labellings(instance):
        names = dict.fromkeys(np.compress(dated, labels).tolist())
        if "" not in names and 1 < len(names) <= min(MOST_SHIFTS, dated.sum() // 2):
            return {name: dated & (np.array(labels) == name) for name in names}
    return {}


def _labellings(instance: Instance) -> Iterator[list[str]]:
    kinds = [" ".join(sorted(job.kinds - _OF_THE_DAY or job.kinds)) for job in instance.jobs]
    yield kinds
    if instance.times.starts == "date":
        minutes = (instance.wall_times[0] // instance.columns.time_scale % DAY).tolist()
        yield [clock_text(start) if fixed else "" for start, fixed in zip(minutes, instance.columns.fixed, strict=True)]
    if not all(kinds):
        yield [" ".join(_DATE_WORDS.sub(" ", job.place_of or job.name).split()) for job in instance.jobs]
