"""Every timetable of a few agents, by a dynamic program over time and a search that it bounds.

Call an agent's present jobs a *lane*. Jobs that run at once are in different lanes, so the state is which agent has
which lane: a permutation. When a job starts, its lane may swap agents with any lane that is idle. That reaches every
timetable of these jobs among these agents.
"""

from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, kernel

REFUTED, FOUND, UNDECIDED = 0, 1, 2
NEVER = -(2**61)


class Lanes(NamedTuple):
    holder: np.ndarray  # [lane, permutation]: the agent that has it
    swapped: np.ndarray  # [lane, lane, permutation]: the permutation with those two exchanged


class Tree(NamedTuple):
    """All jobs in time order, with what each adds to several sums. The last three are the rules beyond overlaps."""

    worth: np.ndarray  # [job, agent, sum]
    allowed: np.ndarray  # [job, agent]
    lane: np.ndarray
    idle: np.ndarray  # [job, lane], when the job starts
    usage: np.ndarray  # [job, row]
    low: np.ndarray  # [agent, row]
    high: np.ndarray


class Path(NamedTuple):
    """All zeros at first, but for the needs in `missing[0]`. A kernel that allocates nothing compiles far quicker."""

    takers: np.ndarray  # with the next two: by job
    state: np.ndarray
    tried: np.ndarray
    missing: np.ndarray  # [job, sum]
    load: np.ndarray  # [agent, row]


@kernel(**BARE)
def best_endings(tree: Tree, lanes: Lanes, best: np.ndarray) -> None:
    """Turn the zeros in `best[job, permutation, sum]` into the most that this job and later ones can add, or NEVER."""
    (jobs, agents, sums), states = tree.worth.shape, lanes.holder.shape[1]
    for job in range(jobs - 1, -1, -1):
        for state in range(states):
            for index in range(sums):
                best[job, state, index] = NEVER
            for other in range(agents):
                after, agent = lanes.swapped[tree.lane[job], other, state], lanes.holder[other, state]
                if tree.idle[job, other] and tree.allowed[job, agent] and best[job + 1, after, 0] != NEVER:
                    for index in range(sums):
                        ending = tree.worth[job, agent, index] + best[job + 1, after, index]
                        best[job, state, index] = max(best[job, state, index], ending)


@kernel(**BARE)
def hand_out(tree: Tree, lanes: Lanes, endings: np.ndarray, path: Path, nodes: int, halt: np.ndarray) -> int:
    """Depth first, for an assignment that keeps the rows and meets every sum's need. On FOUND it is the `path`'s.

    A flag named `stop` would have it interpreted at a first start, which takes longer than compiling it.
    """
    (jobs, agents, sums), rows = tree.worth.shape, tree.usage.shape[1]
    takers, state, tried, missing, load = path
    job = 0
    while nodes > 0 and not halt[0]:
        nodes -= 1
        if job == jobs:
            short = 0
            for agent in range(agents):
                for row in range(rows):
                    short += load[agent, row] < tree.low[agent, row]
            if not short:
                return FOUND
        if job == jobs or tried[job] == agents:
            if job == 0:
                return REFUTED
            job -= 1
            for row in range(rows):
                load[takers[job], row] -= tree.usage[job, row]
            continue
        other = tried[job]
        tried[job] += 1
        after, agent = lanes.swapped[tree.lane[job], other, state[job]], lanes.holder[other, state[job]]
        fits = tree.idle[job, other] and tree.allowed[job, agent]
        for index in range(sums if fits else 0):
            missing[job + 1, index] = missing[job, index] - tree.worth[job, agent, index]
            if missing[job + 1, index] > endings[job + 1, after, index]:
                fits = False
                break
        for row in range(rows if fits else 0):
            fits &= load[agent, row] + tree.usage[job, row] <= tree.high[agent, row]
        if fits:
            for row in range(rows):
                load[agent, row] += tree.usage[job, row]
            takers[job], state[job + 1], tried[job + 1] = agent, after, 0
            job += 1
    return UNDECIDED
