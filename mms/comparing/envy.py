"""Who would rather have someone else's bundle."""

from typing import NamedTuple

import numpy as np

from mms.model.instance import Flags, Instance, Ints


class Envy(NamedTuple):
    """`amounts[i, k]` is how much more agent i values k's bundle than its own, in units of 1/`instance.scale`."""

    amounts: Ints
    within_one_job: Flags  # EF1: removing one job, from either bundle, ends the envy

    @property
    def summary(self) -> str:
        return (
            "none"
            if (self.amounts <= 0).all()
            else "up to one job"
            if self.within_one_job.all()
            else "more than one job"
        )


def envy(instance: Instance, owners: Ints) -> Envy:
    bundles = [instance.values[:, owners == agent] for agent in range(len(instance.agents))]
    worth = np.column_stack([bundle.sum(axis=1) for bundle in bundles])
    best_good = np.column_stack([bundle.max(axis=1, initial=0) for bundle in bundles])
    worst_chore = np.array([-bundle[agent].min(initial=0) for agent, bundle in enumerate(bundles)])
    amounts = worth - worth.diagonal()[:, None]
    is_reserve = np.isin(instance.agents, instance.reserves)
    amounts[is_reserve], amounts[:, is_reserve] = 0, 0  # they stand outside the balance
    return Envy(amounts, amounts <= np.maximum(best_good, worst_chore[:, None]))
