"""The payments for an allocation: exact, and rounded to the cent."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mms.model.instance import Flags, Instance, Ints
from mms.model.money.payments import CENT, ENTITLED_PARTS, NO_ENVY, Payments
from mms.model.money.terms import cash, entitled_amounts
from mms.settling.envy_graph import bundle_worths, heaviest_paths
from mms.settling.transfers import fewest_transfers


def payments_for(instance: Instance, owners: Ints) -> Payments:
    """Under either rule everyone has a claim, and what is left after the claims is split by entitlement."""
    worths, own_parts = bundle_worths(instance.values, owners), instance.parts
    paths = heaviest_paths(worths) if len(set(own_parts)) == 1 else None
    if paths is not None and not paths.cycle:
        rule, claims = NO_ENVY, [Fraction(weight, instance.scale) for weight in paths.weights.tolist()]
        indifferent = worths - worths.diagonal() + paths.weights == paths.weights[:, None]
    else:
        rule, claims = ENTITLED_PARTS, entitled_amounts(instance)
        indifferent = np.zeros(worths.shape, dtype=bool)
    values = [Fraction(value, instance.scale) for value in worths.diagonal().tolist()]
    left_over = sum(values, cash(instance)) - sum(claims)
    amounts = [claim + part * left_over - value for claim, part, value in zip(claims, own_parts, values, strict=True)]
    cents = in_cents(amounts, indifferent)
    transfers, is_fewest = fewest_transfers(cents)
    rounded = tuple(count * CENT for count in cents)
    return Payments(rule, tuple(amounts), rounded, transfers, is_fewest, paths.cycle if paths else ())


def in_cents(amounts: Sequence[Fraction], indifferent: Flags) -> list[int]:
    """By largest remainders, so that they add up.

    `indifferent[i, k]` says that i would just as soon swap with k. A cent to k alone would tip that, so among equal
    remainders i comes first.
    """
    cents = [math.floor(amount / CENT) for amount in amounts]
    remainders = [amount / CENT - count for amount, count in zip(amounts, cents, strict=True)]
    ranks = {remainder: rank for rank, remainder in enumerate(sorted(set(remainders), reverse=True))}
    order, waiting = np.array([ranks[remainder] for remainder in remainders]), np.ones(len(cents), dtype=bool)
    for _ in range(round(sum(remainders))):
        person = np.lexsort((indifferent[waiting].sum(axis=0), order, ~waiting))[0]
        cents[person] += 1
        waiting[person] = False
    return cents
