"""A team's rules in words."""

import numpy as np

from mms.model.instance import Instance
from mms.model.numbers import listed
from mms.model.times import days_text
from mms.rosters.shifts import leave_days


def leave_sentences(instance: Instance) -> list[str]:
    (days, absences), sentences = leave_days(instance), []
    for name, away in zip(instance.agents, absences, strict=True):
        edges = np.flatnonzero(np.diff(away, prepend=False, append=False)).reshape(-1, 2)
        if spells := [days_text(days[first], days[after - 1]) for first, after in edges]:
            sentences.append(f"{name} is on leave {listed(spells)}")
    return sentences
