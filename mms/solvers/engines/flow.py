"""Assignments with a range of counts for each person, as a flow of least cost."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from mms.model.instance import Flags, Ints


def cheapest_owners(costs: Ints, allowed: Flags, fewest: Ints, most: Ints) -> Ints | None:
    """The matrices are [person, job], and every job is given. None if OR-Tools finds no way, or the costs too large."""
    people, jobs = costs.shape
    person, job = np.nonzero(allowed)
    # The nodes are the jobs, the people, and a sink for what people take beyond their fewest.
    flow, sink = SimpleMinCostFlow(), jobs + people
    offers = flow.add_arcs_with_capacity_and_unit_cost(job, jobs + person, np.ones_like(job), costs[person, job])
    flow.add_arcs_with_capacity_and_unit_cost(
        np.arange(jobs, sink), np.full(people, sink), most - fewest, np.zeros_like(most)
    )
    flow.set_nodes_supplies(np.arange(sink + 1), np.r_[np.ones(jobs, dtype=np.int64), -fewest, fewest.sum() - jobs])
    if flow.solve() != flow.OPTIMAL:
        return None
    taken, owners = flow.flows(offers) > 0, np.empty(jobs, dtype=np.int64)
    owners[job[taken]] = person[taken]
    return owners
