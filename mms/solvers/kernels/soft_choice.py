"""One evaluation of the smoothed Lagrangian dual."""

import math
from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, kernel

NEGLIGIBLE = 12.0


class DualArrays(NamedTuple):
    """One job of each type. The first three are [job, bin]."""

    values: np.ndarray
    gains: np.ndarray
    allowed: np.ndarray
    copies: np.ndarray
    run_start: np.ndarray
    run_end: np.ndarray
    runs: np.ndarray  # [run]: first, last, size


def soft_choice(
    arrays: DualArrays,
    value_price: np.ndarray,
    row_price: np.ndarray,
    softness: float,
    values: np.ndarray,
    loads: np.ndarray,
) -> float:
    """Sum each job's soft maximum over the bins. Fill in the `values` and `loads` that its soft choices give."""
    # A kernel that allocates nothing compiles far quicker.
    room = np.zeros((3, row_price.shape[1] + 1, len(value_price)))
    return _soft_choice(arrays, value_price, row_price, softness, values, loads, room)


@kernel(**BARE, fastmath=True)
def _soft_choice(
    arrays: DualArrays,
    value_price: np.ndarray,
    row_price: np.ndarray,
    softness: float,
    values: np.ndarray,
    loads: np.ndarray,
    room: np.ndarray,
) -> float:
    agents, rows = row_price.shape
    bins = agents + 1
    price_up_to, load_steps, worth = room[0], room[1], room[2, 0]
    for agent in range(agents):
        for row in range(rows):
            price_up_to[row + 1, agent] = price_up_to[row, agent] + row_price[agent, row]
    total = 0.0
    for job in range(len(arrays.values)):
        for bin in range(bins):
            offer = value_price[bin] * arrays.values[job, bin] + arrays.gains[job, bin]
            worth[bin] = offer if arrays.allowed[job, bin] else -1e200
        for run in range(arrays.run_start[job], arrays.run_end[job]):
            first, last, size = arrays.runs[run, 0], arrays.runs[run, 1], arrays.runs[run, 2]
            for bin in range(agents):
                worth[bin] -= size * (price_up_to[last, bin] - price_up_to[first, bin])
        best, mass = -1e300, 0.0
        for bin in range(bins):
            best = max(best, worth[bin])
        for bin in range(bins):
            behind = best - worth[bin]
            worth[bin] = math.exp(-behind / softness) if behind < NEGLIGIBLE * softness else 0.0
            mass += worth[bin]
        total += arrays.copies[job] * (best + softness * math.log(mass))
        for bin in range(bins):
            if worth[bin] > 0:
                part = arrays.copies[job] * worth[bin] / mass
                values[bin] += part * arrays.values[job, bin]
                for run in range(arrays.run_start[job], arrays.run_end[job]):
                    load_steps[arrays.runs[run, 0], bin] += part * arrays.runs[run, 2]
                    load_steps[arrays.runs[run, 1], bin] -= part * arrays.runs[run, 2]
    for agent in range(agents):
        running = 0.0
        for row in range(rows):
            running += load_steps[row, agent]
            loads[agent, row] = running
    return total
