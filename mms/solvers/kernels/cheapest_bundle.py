"""The cheapest bundles behind the configuration bounds: by a table for a share, else by branch and bound."""

from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, kernel

NEVER = 2**62
SKIP, TAKE, BACK = range(3)
# What is known of a node: its time used, value and cost, and which branch comes next.
TIME, VALUE, COST, BRANCH, NODE_FIELDS = range(5)


@kernel()
def cheapest_bundle(values: np.ndarray, costs: np.ndarray, target: int, ceiling: int) -> tuple[np.ndarray, np.ndarray]:
    """For each job, the cheapest bundle worth `target` to `ceiling` whose last job it is: the costs, and [job, member].

    The cost is NEVER if there is none. `values` must list goods before chores. The table has a cell for each value
    that such a bundle can pass through.
    """
    jobs, chores = len(values), 0
    for value in values:
        chores += min(value, 0)
    low, high = min(0, target), max(0, ceiling - chores if values[0] > 0 else 0)
    table, least = np.full(high - low + 1, NEVER), np.full(jobs, NEVER)
    took, bundles = np.zeros((jobs, len(table)), np.bool_), np.zeros((jobs, jobs), np.bool_)
    table[-low] = 0
    for job in range(jobs):
        value, before = values[job], -1
        for cell in range(max(0, target - low - value), min(len(table), ceiling - low - value + 1)):
            if table[cell] != NEVER and table[cell] + costs[job] < least[job]:
                least[job], before = table[cell] + costs[job], cell
        bundles[job, job] = before >= 0
        for earlier in range(job - 1 if before >= 0 else -1, -1, -1):
            if took[earlier, before]:
                bundles[job, earlier] = True
                before -= values[earlier]
        cells = range(len(table) - 1, value - 1, -1) if value >= 0 else range(len(table) + value)
        for cell in cells:
            if table[cell - value] != NEVER and table[cell - value] + costs[job] < table[cell]:
                table[cell] = table[cell - value] + costs[job]
                took[job, cell] = True
    return least, bundles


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
    """The least cost of a bundle that keeps the deadlines and reaches the target, or `limit` if that is less.

    Also returns the nodes left, which are 0 if it gave up. The last bundles that lowered the cost are written to
    the lines of `found`, in turn.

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
