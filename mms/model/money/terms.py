"""What a settlement shares out."""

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


def own_total(instance: Instance, agent: int) -> Fraction:
    """All that is not sold, by the agent's own values, and the cash."""
    return instance.worth(agent, ~sold_jobs(instance)) + cash(instance)


def entitled_amounts(instance: Instance) -> list[Fraction]:
    return [part * own_total(instance, agent) for agent, part in enumerate(instance.parts)]
