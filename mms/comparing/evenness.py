"""A quick look for a more even allocation that is as fair: one job handed over, or two exchanged."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from mms.model.instance import NOBODY, Flags, Ints
from mms.model.objectives import MAXIMISED, guaranteed, yardsticks
from mms.model.result import Result
from mms.model.rules import violations

# These keep the look to a few hundredths of a second at any size.
MOST_PEOPLE = 8
MOST_GIVEN, MOST_TAKEN = 40, 1000
CHECKED_JOBS = 5_000
MOST_TRIES_A_PERSON = 12


def sorted_standings(result: Result) -> list[Fraction]:
    """Lowest first. Of two such lists, the greater is the more even."""
    return sorted(standing for standing in result.standings if standing is not None)


def more_even(result: Result) -> Ints | None:
    """Such an allocation, checked exactly. None does not mean that there is none."""
    if not result.standings:
        return None
    instance, ranges = result.instance, [share.range for share in result.shares]
    sign, present = 1 if result.objective in MAXIMISED else -1, sorted_standings(result)
    for owners in islice(_exchanges(result), 1 + CHECKED_JOBS // (len(instance.jobs) + 10 * len(ranges))):
        other = replace(result, owners=owners)
        value = guaranteed(instance, result.objective, [agent.value for agent in other.agents], ranges)
        as_fair = result.value is not None and sign * value >= sign * result.value
        if as_fair and sorted_standings(other) > present and not violations(instance, owners):
            return owners
    return None


def _sample(jobs: Flags, most: int) -> Ints:
    found = np.flatnonzero(jobs)
    return found[:: 1 + len(found) // most]


def _exchanges(result: Result) -> Iterator[Ints]:
    """Those that seem, in floats, to leave both people above where the lower one stands now; the best first."""
    instance, owners = result.instance, result.owners
    assert owners is not None
    count, no_job = len(instance.agents), len(instance.jobs)
    sticks = yardsticks(instance, result.objective, [share.range for share in result.shares])
    standings = np.array([np.inf if standing is None else float(standing) for standing in result.standings])
    per_unit = np.array([1 / float(stick.stake * instance.scale) if stick else 0 for stick in sticks])
    movable = (owners < count) & np.array([not (job.done_by or job.pinned) for job in instance.jobs])
    movable &= (instance.kept_owners == NOBODY) & (instance.locked_owners == NOBODY)
    allowed = np.pad(instance.available, [(0, 0), (0, 1)], constant_values=True)
    for index, job in enumerate(instance.jobs):
        for name in job.excluded:
            allowed[instance.agent_index(name), index] = False

    def steps(agents: Ints | int, jobs: Ints) -> np.ndarray:
        return np.where(jobs == no_job, 0, instance.values[agents, jobs % no_job]) * per_unit[agents]

    for low in np.argsort(standings)[:MOST_PEOPLE].tolist():
        # A row is what `low` gives; a column is a partner and what the partner gives.
        given = np.append(_sample(movable & (owners == low), MOST_GIVEN), no_job)[:, None]
        theirs = _sample(movable & (owners != low), MOST_TAKEN)
        partners, taken = np.append(owners[theirs], np.arange(count)), np.append(theirs, [no_job] * count)
        lower = np.minimum(
            standings[low] + steps(low, taken) - steps(low, given),
            standings[partners] + steps(partners, given) - steps(partners, taken),
        )
        lower[:, (partners == low) | (standings[partners] < standings[low])] = -np.inf
        rows, columns = np.nonzero((lower > standings[low] + 1e-12) & allowed[low, taken] & allowed[partners, given])
        for best in np.argsort(-lower[rows, columns], kind="stable")[:MOST_TRIES_A_PERSON]:
            changed = np.append(owners, NOBODY)
            changed[given[rows[best], 0]], changed[taken[columns[best]]] = partners[columns[best]], low
            yield changed[:-1]
