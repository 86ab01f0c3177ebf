"""Layers as an integer program: a variable for how often each layer uses each of its schedules."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.engines.program import Model
from mms.solvers.exact.attempt import Attempt
from mms.solvers.paper.layers import Layers


class Program(NamedTuple):
    variables: Sequence[Any]
    owners: Callable[[Sequence[int]], Ints | None]


def layer_program(model: Model, layers: Layers, attempt: Attempt, clock: Clock) -> Program | None:
    """None if time ran out while building."""
    layers, bins = layers.within_reach(attempt.question.targets), len(attempt.question.targets)
    variables = []
    terms: list[tuple[list[Any], list[int]]] = [([], []) for _ in range(bins + 1 + len(layers.ends.least))]
    for block, layer in enumerate(layers.each, 1):
        repeats = layer.repeats
        times = [model.integer(f"x_{block}_{number + 1}", 0, repeats) for number in range(len(layer.vectors))]
        model.require(f"all_{block}", model.weighted_sum(times, [1] * len(times)), repeats, repeats)
        variables += times
        for coordinate, column in zip(layer.coordinates(bins).tolist(), layer.vectors.T.tolist(), strict=True):
            terms[coordinate][0].extend(times)
            terms[coordinate][1].extend(column)
        if clock.expired:
            return None
    sums = []
    for summed, coefficients in terms:
        sums.append(model.weighted_sum(summed, coefficients))
        if clock.expired:
            return None
    for number, (load, least) in enumerate(zip(sums[bins + 1 :], layers.ends.least.tolist(), strict=True), 1):
        model.require(f"fits_{number}", load, low=least)
    attempt.state(model, sums[:bins], sums[bins])
    cuts = np.cumsum([len(layer.vectors) for layer in layers.each])[:-1]
    return Program(variables, lambda solution: layers.owners(np.split(np.array(solution), cuts)))
