"""What a settlement shares out, and in which parts."""

from fractions import Fraction

import numpy as np

from mms.model.instance import Flags, Instance
from mms.model.reshape import only_jobs


def sold_jobs(instance: Instance) -> Flags:
    sold = np.zeros(len(instance.jobs), dtype=bool)
    sold[[instance.job_index(sale.thing) for sale in instance.sales]] = True
    return sold


def unsold(instance: Instance) -> Instance | None:
    """The table that the rules apply to. None if everything is sold."""
    if not instance.sales:
        return instance
    kept = np.flatnonzero(~sold_jobs(instance))
    return only_jobs(instance, kept).with_needs(instance.needs) if len(kept) else None


def cash(instance: Instance) -> Fraction:
    """The pot and what the sales bring in."""
    return sum((sale.price for sale in instance.sales), instance.pot or Fraction(0))


def parts(instance: Instance) -> list[Fraction]:
    """The entitlements, summing to 1. A reserve is entitled to nothing."""
    own = [part * (name not in instance.reserves) for name, part in instance.entitlements.items()]
    whole = sum(own)
    return [part / whole for part in own]


def own_totals(instance: Instance) -> list[Fraction]:
    """By agent: all that is not sold, by their own values, and the cash."""
    totals, shared = instance.values[:, ~sold_jobs(instance)].sum(axis=1).tolist(), cash(instance)
    return [Fraction(total, instance.scale) + shared for total in totals]


def entitled_amounts(instance: Instance) -> list[Fraction]:
    return [part * total for part, total in zip(parts(instance), own_totals(instance), strict=True)]
