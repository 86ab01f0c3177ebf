"""Subset sum by meeting in the middle."""

import numpy as np

from mms.solvers.kernels.compiling import kernel


@kernel()
def _sorted_sums(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All subset sums in order, with their subsets as bit masks. Each number doubles the list by one merge."""
    sums, masks = np.zeros(1 << len(numbers), np.int64), np.zeros(1 << len(numbers), np.int64)
    for bit in range(len(numbers)):
        without = with_it = (1 << bit) - 1
        old_sums, old_masks = sums[: 1 << bit].copy(), masks[: 1 << bit].copy()
        for place in range((2 << bit) - 1, -1, -1):
            if with_it < 0 or (without >= 0 and old_sums[without] > old_sums[with_it] + numbers[bit]):
                sums[place], masks[place] = old_sums[without], old_masks[without]
                without -= 1
            else:
                sums[place], masks[place] = old_sums[with_it] + numbers[bit], old_masks[with_it] | 1 << bit
                with_it -= 1
    return sums, masks


@kernel()
def closest_subset(
    numbers: np.ndarray, low: int, high: int, usage: np.ndarray, least: np.ndarray, most: np.ndarray
) -> tuple[int, int]:
    """The subset whose sum is nearest to [low, high] and whose `usage[number, row]` stays in [least, most].

    Returns its mask and distance. The empty subset counts as fitting.
    """
    half = len(numbers) // 2
    left_sums, left_masks = _sorted_sums(numbers[:half])
    right_sums, right_masks = _sorted_sums(numbers[half:])
    best, distance = 0, max(low, -high, 0)
    right = len(right_sums) - 1
    for left in range(len(left_sums)):
        while right > 0 and left_sums[left] + right_sums[right - 1] >= low:
            right -= 1
        for index in range(max(right - 1, 0), right + 1):
            total = left_sums[left] + right_sums[index]
            off = max(low - total, total - high, 0)
            if off >= distance:
                continue
            mask = left_masks[left] | right_masks[index] << half
            fits = True
            for row in range(len(least)):
                load = 0
                for bit in range(len(numbers)):
                    load += usage[bit, row] * (mask >> bit & 1)
                if load < least[row] or load > most[row]:
                    fits = False
                    break
            if fits:
                best, distance = mask, off
        if distance == 0:
            break
    return best, distance
