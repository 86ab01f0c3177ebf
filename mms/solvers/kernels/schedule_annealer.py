"""Annealing over one schedule for each block."""

import math

import numpy as np

from mms.solvers.kernels.compiling import kernel


@kernel(fastmath=True)
def pick_schedules(
    vectors: np.ndarray,
    loss: np.ndarray,
    starts: np.ndarray,
    picked: np.ndarray,
    missing: np.ndarray,
    weight: np.ndarray,
    temperature: float,
    steps: int,
    seed: int,
    stop: np.ndarray,
) -> int:
    """Change `picked` until no bin is `missing` anything. Returns the steps left, or -1 if they ran out.

    Block b's schedules are the rows from `starts[b]`, cheapest first.
    """
    np.random.seed(seed)
    for step in range(steps):
        if step & 1023 == 0 and stop[0]:
            break
        block = int(np.random.random() * len(picked))
        old, new = picked[block], starts[block] + int(np.random.random() ** 3 * (starts[block + 1] - starts[block]))
        change = loss[new] - loss[old]
        unmet = 0
        for bin in range(len(missing)):
            after = missing[bin] + vectors[old, bin] - vectors[new, bin]
            change += weight[bin] * (max(after, 0) - max(missing[bin], 0))
            unmet += after > 0
        if (
            unmet == 0
            or change <= 0
            or (change < 12 * temperature and np.random.random() < math.exp(-change / temperature))
        ):
            for bin in range(len(missing)):
                missing[bin] += vectors[old, bin] - vectors[new, bin]
            picked[block] = new
            if unmet == 0:
                return steps - step - 1
    return -1
