"""The heaviest paths that set envy-free payments.

Payments can end all envy exactly if no cycle of this graph has a positive weight: Halpern and Shah, "Fair Division
with Subsidy" (2019). Of those payments we take the best for the worst-off, as Gal, Mash, Procaccia and Zick do in
"Which Is the Fairest (Rent Division) of Them All?" (2017).
"""

from typing import NamedTuple

import numpy as np

from mms.model.instance import Ints


class Paths(NamedTuple):
    weights: Ints  # by person, of the heaviest path from them; without meaning if there is a cycle
    cycle: tuple[int, ...]  # one of positive weight, or empty


def bundle_worths(values: Ints, owners: Ints) -> Ints:
    """The matrix [who looks, who has the bundle]."""
    return np.column_stack([values[:, owners == holder].sum(axis=1) for holder in range(len(values))])


def heaviest_paths(worths: Ints) -> Paths:
    """By Bellman and Ford. The edge from i to k weighs what k's bundle is worth to i, less its worth to k."""
    people, edges = len(worths), worths - worths.diagonal()
    weights, successors, rounds = np.zeros(people, dtype=np.int64), np.full(people, -1), 0
    while True:
        extended = edges + weights
        best = extended.max(axis=1)
        if not (rises := best > weights).any():
            return Paths(weights, ())
        weights, rounds = best, rounds + 1
        successors[rises] = extended[rises].argmax(axis=1)
        # Only a positive cycle closes the successors into a ring, and by round `people` it has.
        if rounds.bit_count() == 1 and (cycle := _ring_in(successors.tolist())):
            return Paths(weights, cycle)


def _ring_in(successors: list[int]) -> tuple[int, ...]:
    reached_from: dict[int, int] = {}
    for start in range(len(successors)):
        walk, person = [], start
        while person >= 0 and person not in reached_from:
            reached_from[person] = start
            walk.append(person)
            person = successors[person]
        if person in walk:
            return tuple(walk[walk.index(person) :])
    return ()
