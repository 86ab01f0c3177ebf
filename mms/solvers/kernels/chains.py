"""Local search by ejection chains.

In a chain, a bin gives up a job, a second bin takes it and gives up another, and so on back to the first. One link may
be *nothing*, which lets a bin take without giving or give without taking. The cost is each job's price in its bin plus
weighted shortfalls, and a bin's weight rises while no chain helps it. Floats only steer: the caller checks the result.

A bin is in a chain only once, so the rows hold throughout if each bin's own exchange keeps them.
"""

import math
from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, inner, kernel, part

RANDOM, BEHIND, STAMP, TALLIES = range(4)
# What is known of a link: the job that it passes on, the bin that gave that up, and the link before.
JOB, BIN, BEFORE, LINK_FIELDS = range(4)
LOAD, LOW, HIGH = range(3)
HEAVIEST = 1e6  # times a bin's least weight, which keeps the floats in range


class Links(NamedTuple):
    """Matrices are [job, bin], with one more line for nothing, which is worth 0 and free everywhere."""

    values: np.ndarray
    price: np.ndarray
    wanted: np.ndarray
    choice_start: np.ndarray  # with the next: the wanted bins of each job
    choices: np.ndarray
    runs: np.ndarray  # [job, run]: its first row, its last and its size, padded with empty runs
    depth: int
    width: int  # the most links kept at one depth
    least_weight: np.ndarray
    weight_growth: float
    weight_decay: float
    temperature: float
    focus: float


class Chains(NamedTuple):
    owner: np.ndarray
    items: np.ndarray  # [bin]: nothing, then its jobs that have a choice
    held: np.ndarray
    surplus: np.ndarray  # by bin: its value less its target
    rows: np.ndarray  # [agent, row]: its load and its ends. Every array more is paid for in compiling
    weight: np.ndarray
    link: np.ndarray
    cost: np.ndarray  # by link: of the chain so far, if the first bin's shortfall vanished
    seen: np.ndarray  # by job: the stamp of the depth at which it last got a link, and that link
    tally: np.ndarray


@inner
def _uniform(state: Chains) -> float:
    seed = np.uint64(np.uint64(state.tally[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407))
    state.tally[RANDOM] = np.int64(seed)
    return (np.int64(seed >> np.uint64(32)) + 0.5) / 2**32


@inner
def _in_chain(state: Chains, link: int, bin: int) -> bool:
    while link >= 0:
        if state.link[link, BIN] == bin:
            return True
        link = state.link[link, BEFORE]
    return False


@part
def _exchange(runs: np.ndarray, rows: np.ndarray, bin: int, taken: int, given: int) -> bool:
    """Change the bin's loads, and say whether that broke no row."""
    broken = 0
    for job, sign in ((taken, 1), (given, -1)):
        for run in range(runs.shape[1] if bin < len(rows) else 0):
            for row in range(runs[job, run, 0], runs[job, run, 1]):
                before, low, high = rows[bin, row, LOAD], rows[bin, row, LOW], rows[bin, row, HIGH]
                after = rows[bin, row, LOAD] = before + sign * runs[job, run, 2]
                broken += (after > high) + (after < low) - (before > high) - (before < low)
    return broken == 0


@inner
def _fits(runs: np.ndarray, rows: np.ndarray, bin: int, taken: int, given: int) -> bool:
    if runs.shape[1] == 0:
        return True
    fits = _exchange(runs, rows, bin, taken, given)
    _exchange(runs, rows, bin, given, taken)
    return fits


@inner
def _extend(links: Links, state: Chains, link: int, bin: int, start: int, end: int, limit: float) -> int:
    """Add the links in which the bin takes this link's job. Those from `start` to `end` are of the new depth."""
    job, weight = state.link[link, JOB], state.weight[bin]
    nothing = len(state.owner)
    before = state.cost[link] + links.price[job, bin] - weight * max(-state.surplus[bin], 0)
    surplus = state.surplus[bin] + links.values[job, bin]
    for index in range(1 if job == nothing else 0, state.held[bin]):
        out = state.items[bin, index]
        cost = before - links.price[out, bin] + weight * max(links.values[out, bin] - surplus, 0)
        if cost < limit:
            slot = state.seen[out, 1] if state.seen[out, 0] == state.tally[STAMP] else end
            has_slot = (slot == end and end - start < links.width) or (slot < end and cost < state.cost[slot])
            if has_slot and _fits(links.runs, state.rows, bin, job, out):
                state.link[slot, JOB], state.link[slot, BIN], state.link[slot, BEFORE] = out, bin, link
                state.cost[slot], state.seen[out, 0], state.seen[out, 1] = cost, state.tally[STAMP], slot
                end = max(end, slot + 1)
    return end


@inner
def _best_chain(links: Links, state: Chains, bin: int, job: int, limit: float) -> tuple[int, int]:
    """The last link of the cheapest chain under the limit in which the bin gives up the job, or -1; and the work done.

    Every part of a chain must stay under the limit. Some rotation of any chain that gains does so.
    """
    state.link[0, JOB], state.link[0, BIN], state.link[0, BEFORE] = job, bin, -1
    state.cost[0] = -links.price[job, bin] - state.weight[bin] * max(-state.surplus[bin], 0)
    surplus, best, best_cost = state.surplus[bin] - links.values[job, bin], -1, limit
    start, end, work = 0, 1, 8
    for _ in range(links.depth):
        state.tally[STAMP] += 1
        start, first, end = end, start, end
        for link in range(first, start):
            passed = state.link[link, JOB]
            count = links.choice_start[passed + 1] - links.choice_start[passed]
            offset = int(_uniform(state) * count)
            for index in range(count):
                taker = links.choices[links.choice_start[passed] + (index + offset) % count]
                if not _in_chain(state, link, taker):
                    end = _extend(links, state, link, taker, start, end, limit)
                    work += 4 + state.held[taker]
        for link in range(start, end):
            passed = state.link[link, JOB]
            if links.wanted[passed, bin]:
                short = max(-surplus - links.values[passed, bin], 0)
                cost = state.cost[link] + links.price[passed, bin] + state.weight[bin] * short
                if cost < best_cost and _fits(links.runs, state.rows, bin, passed, job):
                    best, best_cost = link, cost
        if best >= 0:
            break
    return best, work


@inner
def _shift(state: Chains, bin: int, amount: int) -> None:
    state.tally[BEHIND] += (state.surplus[bin] + amount < 0) - (state.surplus[bin] < 0)
    state.surplus[bin] += amount


@inner
def _apply(links: Links, state: Chains, link: int) -> None:
    taker = state.link[0, BIN]
    while link >= 0:
        job, giver = state.link[link, JOB], state.link[link, BIN]
        if job < len(state.owner):
            index = 1
            while state.items[giver, index] != job:
                index += 1
            state.held[giver] -= 1
            state.items[giver, index] = state.items[giver, state.held[giver]]
            state.items[taker, state.held[taker]] = job
            state.held[taker] += 1
            state.owner[job] = taker
            _exchange(links.runs, state.rows, giver, len(state.owner), job)
            _exchange(links.runs, state.rows, taker, job, len(state.owner))
            _shift(state, giver, -links.values[job, giver])
            _shift(state, taker, links.values[job, taker])
        taker, link = giver, state.link[link, BEFORE]


@kernel(**BARE)
def meet_targets(links: Links, state: Chains, work: int, stop: np.ndarray) -> int:
    """Go on until no bin is behind. Returns the work that is left."""
    bins = len(state.surplus)
    while work > 0 and state.tally[BEHIND] and not stop[0]:
        bin = int(_uniform(state) * bins)
        if _uniform(state) < links.focus:
            skip = int(_uniform(state) * state.tally[BEHIND])
            for other in range(bins):
                if state.surplus[other] < 0:
                    bin = other if skip == 0 else bin
                    skip -= 1
        job = state.items[bin, int(_uniform(state) * state.held[bin])]
        link, spent = _best_chain(links, state, bin, job, -links.temperature * math.log(_uniform(state)))
        work -= spent + bins
        if link >= 0:
            _apply(links, state, link)
        if state.surplus[bin] < 0:
            heavier = state.weight[bin] * (1 + links.weight_growth / state.held[bin])
            state.weight[bin] = min(heavier, HEAVIEST * links.least_weight[bin])
            other = int(_uniform(state) * bins)
            if state.surplus[other] >= 0:
                lighter = state.weight[other] / (1 + links.weight_decay / state.held[bin])
                state.weight[other] = max(links.least_weight[other], lighter)
    return work
