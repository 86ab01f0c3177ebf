"""One sweep of belief propagation between the jobs, which each want one bin, and the bins' timetables.

An *option* is a job in a bin. A bin's options come in the order of their ends, so that its timetables are the paths
from *place* 0 to its last place: option k is either skipped, from place k, or taken, from the place `after[k]` of the
last option that it does not overlap. A pass forwards and one backwards give each option's probability, among all
timetables weighted by their options and by how near their value comes to the target.

Values are counted in cells, and each place keeps a window of them around its mean. Floats only steer.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from mms.solvers.kernels.compiling import BARE, kernel, part

# These keep the floats in range.
HEAVIEST, LARGEST_MASS, TINY, LARGEST_EXPONENT = 1e12, 1e100, 1e-100, 150.0
LEAST_DOUBT = 1e-13  # a probability that is nearer to 1 is only rounding


class Options(NamedTuple):
    start: np.ndarray  # by bin: where its options begin
    job: np.ndarray
    after: np.ndarray
    cells: np.ndarray  # the job's value to the bin
    job_start: np.ndarray  # with the next: each job's options
    of_job: np.ndarray


class Beliefs(NamedTuple):
    claim: np.ndarray  # by option: how much its bin wants the job. A job goes to its bins in proportion to these
    bias: np.ndarray  # by option: the logarithm of a factor on its weight
    target: np.ndarray  # by bin
    steepness: np.ndarray  # by bin: each cell below the target costs a timetable so much of its weight's logarithm
    tilt: np.ndarray  # by bin: a weight on value that keeps the windows near the target, and is undone at the end
    mean: np.ndarray  # with the next, by bin: of the value under that tilt
    variance: np.ndarray


class Places(NamedTuple):
    """Room for one bin's passes, by place. The last two are [place, cell of the window]."""

    rivals: np.ndarray  # the other bins' claims on the option's job
    taken: np.ndarray  # the part of the paths to the next place that take the option
    mass: np.ndarray
    mean: np.ndarray
    square: np.ndarray
    window: np.ndarray  # the value of its first cell
    forward: np.ndarray
    backward: np.ndarray


@njit(no_cpython_wrapper=True, fastmath=True, **BARE)  # fastmath lets the sum be vectorised
def _add_shifted(total: np.ndarray, added: np.ndarray, shift: int, factor: float, weights: np.ndarray) -> float:
    """Add `factor` times `added[cell + shift]` to `total[cell]`, and return what that adds to its weighted sum."""
    first, more = max(0, -shift), 0.0
    for step in range(len(total) - abs(shift)):
        # Unsigned, or the test for a negative index would keep the loop from being vectorised.
        cell, amount = np.uint64(first + step), factor * added[np.uint64(first + step + shift)]
        total[cell] += amount
        more += amount * weights[cell]
    return more


@part
def _pass_forwards(options: Options, beliefs: Beliefs, places: Places, bin: int) -> None:
    first, width = options.start[bin], places.forward.shape[1]
    mass, mean, square, window, forward = places.mass, places.mean, places.square, places.window, places.forward
    mass[0], mean[0], square[0], window[0] = 1.0, 0.0, 0.0, -(width // 2)
    for cell in range(width):
        forward[0, cell], places.backward[0, cell] = cell == width // 2, 0.0
    for place in range(options.start[bin + 1] - first):
        option, onward, rivals = first + place, place + 1, TINY
        job, before, value = options.job[option], options.after[option], options.cells[option]
        for index in range(options.job_start[job], options.job_start[job + 1]):
            rivals += beliefs.claim[options.of_job[index]] * (options.of_job[index] != option)
        exponent = min(max(beliefs.bias[option] + beliefs.tilt[bin] * value, -LARGEST_EXPONENT), LARGEST_EXPONENT)
        weight = min(max(math.exp(exponent) / rivals, TINY), HEAVIEST)
        mass[onward] = mass[place] + weight * mass[before]
        taken = weight * mass[before] / mass[onward]
        places.rivals[place], places.taken[place] = math.exp(exponent) / weight, taken
        for earlier in range(onward + 1 if mass[onward] > LARGEST_MASS else 0):
            mass[earlier] /= LARGEST_MASS
        mean[onward] = (1 - taken) * mean[place] + taken * (mean[before] + value)
        square[onward] = (1 - taken) * square[place] + taken * (square[before] + (2 * mean[before] + value) * value)
        window[onward] = int(mean[onward]) - width // 2
        for cell in range(width):
            forward[onward, cell] = places.backward[onward, cell] = 0.0
        _add_shifted(forward[onward], forward[place], window[onward] - window[place], 1 - taken, forward[0])
        _add_shifted(forward[onward], forward[before], window[onward] - window[before] - value, taken, forward[0])


@part
def _pass_backwards(options: Options, beliefs: Beliefs, places: Places, bin: int, inertia: float) -> None:
    first, window, forward, backward = options.start[bin], places.window, places.forward, places.backward
    last, total = options.start[bin + 1] - first, TINY
    beliefs.mean[bin], beliefs.variance[bin] = places.mean[last], places.square[last] - places.mean[last] ** 2
    nearest = min(max(beliefs.target[bin] - window[last], 0), forward.shape[1] - 1)
    for cell in range(forward.shape[1]):
        slope = beliefs.steepness[bin] * (cell < nearest) - beliefs.tilt[bin]
        backward[last, cell] = math.exp(max(slope * (cell - nearest), -LARGEST_EXPONENT))
        total += backward[last, cell] * forward[last, cell]
    for place in range(last - 1, -1, -1):
        option, onward, taken = first + place, place + 1, places.taken[place]
        before = options.after[option]
        shift = window[before] + options.cells[option] - window[onward]
        _add_shifted(backward[place], backward[onward], window[place] - window[onward], 1 - taken, forward[0])
        likely = _add_shifted(backward[before], backward[onward], shift, taken, forward[before]) / total
        claim = max(likely / max(1 - likely, LEAST_DOUBT) * places.rivals[place], TINY)
        beliefs.claim[option] = claim * (beliefs.claim[option] / claim) ** inertia


@kernel(**BARE)
def revise_claims(options: Options, beliefs: Beliefs, places: Places, inertia: float) -> None:
    """Bin by bin. A claim keeps the part `inertia` of its logarithm."""
    for bin in range(len(beliefs.target)):
        _pass_forwards(options, beliefs, places, bin)
        _pass_backwards(options, beliefs, places, bin, inertia)
