"""One agent's cheapest bundle that keeps the deadlines and reaches a target, by branch and bound, in integers."""

from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, kernel

SKIP, TAKE, BACK = range(3)
# What is known of a node: its time used, value and cost, and which branch comes next.
TIME, VALUE, COST, BRANCH, NODE_FIELDS = range(5)


class Offer(NamedTuple):
    """The jobs in the order of their deadlines. One that the agent may not take is due before time 0."""

    value: np.ndarray
    price: np.ndarray
    size: np.ndarray
    due: np.ndarray
    rates: np.ndarray  # none is negative
    profit: np.ndarray  # [job, time used, rate]: the most that this and later jobs can add to rate · value − price


@kernel(**BARE)
def cheapest_reaching(
    offer: Offer, target: int, limit: int, nodes: int, path: np.ndarray, found: np.ndarray
) -> tuple[int, int]:
    """The least cost of such a bundle, or `limit` if that is less; and the nodes left, which are 0 if it gave up.

    The last bundles that lowered the cost are written to the lines of `found`, in turn.

    The bound: jobs that add the missing value m cost at least their price less rate · (their value − m), which is at
    least rate · m − `profit`.
    """
    job, jobs, finds = 0, len(offer.value), 0
    for field in range(path.shape[1]):
        path[0, field] = 0
    while job >= 0 and nodes > 0:
        time, value, cost, branch = path[job, TIME], path[job, VALUE], path[job, COST], path[job, BRANCH]
        if branch == SKIP:
            nodes -= 1
            for index in range(len(offer.rates)):
                if cost + offer.rates[index] * (target - value) - offer.profit[job, time, index] >= limit:
                    branch = BACK
        if job == jobs and branch != BACK and value >= target and cost < limit:
            for member in range(jobs):
                found[finds % len(found), member] = path[member, BRANCH] == BACK
            limit, finds = cost, finds + 1
        if job == jobs or branch == BACK or (branch == TAKE and time + offer.size[job] > offer.due[job]):
            job -= 1
            continue
        path[job, BRANCH], path[job + 1, BRANCH] = branch + 1, SKIP
        path[job + 1, TIME] = time + branch * offer.size[job]
        path[job + 1, VALUE] = value + branch * offer.value[job]
        path[job + 1, COST] = cost + branch * offer.price[job]
        job += 1
    return limit, nodes
