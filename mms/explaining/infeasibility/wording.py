"""A cause, and the phrases that causes share."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mms.model.instance import NO_DAY, Flags, Instance, Ints
from mms.model.limits import Limit
from mms.model.numbers import listed
from mms.model.rules import LineRule
from mms.model.times import days_text

MOST_NAMES = 6


class Cause(NamedTuple):
    """Under these rules and those of the table, these jobs cannot all be placed, whatever the others do."""

    text: str
    jobs: Ints
    limits: tuple[Limit, ...] = ()
    line_rules: tuple[LineRule, ...] = ()


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def jobs_text(instance: Instance, jobs: Iterable[int], most: int = MOST_NAMES) -> str:
    """The places of one job are named once."""
    places = Counter(instance.jobs[job].place_of or instance.jobs[job].name for job in jobs)
    return listed([name if count == 1 else f"{name} ({count} places)" for name, count in places.items()], most)


def names_text(instance: Instance, people: Flags) -> str:
    return listed(np.compress(people, instance.agents).tolist(), MOST_NAMES)


def when_text(instance: Instance, jobs: Ints) -> str:
    """'on Mon 1 Mar, ' or 'from Mon 1 Mar to Sun 7 Mar, ', and nothing without dates."""
    days = instance.columns.day[jobs]
    if not len(days) or days.min() == NO_DAY:
        return ""
    return f"{'on' if days.min() == days.max() else 'from'} {days_text(days.min(), days.max())}, "
