"""A Lagrangian bound from the planner's prices. Floats propose them; all that follows is in whole numbers."""

from collections.abc import Sequence

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.lines import PLANNING
from mms.solvers.kernels.line_planner import COUNT, FIRM, HIGH, LOW, REACHED, TOTAL, Totals, cheapest_line
from mms.solvers.lines.lanes import in_full, scratch_for
from mms.solvers.lines.planner import Planner

NO_LINE = 2**38  # stands for any larger cost, which floats may have rounded


class LineBound:
    """Pay each slot's takers any reward. A place then costs its reward if it is filled and its penalty if not, so at
    least the lesser. The penalty is all those costs less all that the agents earn, and none earns more than on its best
    line. A toll on a total, paid back up to the total's end, can only add to what a feasible line earns.
    """

    def __init__(self, planner: Planner, effort: Effort) -> None:
        assert planner.slots.one_a_day, "a bundle that is no line could earn more"
        self.planner, self.clock = planner, effort.clock
        affordable = effort.steps * PLANNING.lanes_a_step // (PLANNING.bounds_a_round * int(planner.reach.arcs.sum()))
        self._lanes = min(affordable, PLANNING.most_bound_cells // planner.network.most_states)
        # Rewards and tolls each get half of what the shortest path can add up.
        self._dearest = (REACHED // planner.slots.days - 1) // 2
        self._rewards = planner.state.mean_price.clip(-self._dearest, self._dearest).astype(np.int64)
        self._known: dict[Sequence[int], int] = {}

    def refutes(self, targets: tuple[int, ...]) -> bool:
        if targets[:-1] not in self._known:
            self._known[targets[:-1]] = self.least_penalty(targets)
        return self._known[targets[:-1]] > -targets[-1]

    def least_penalty(self, targets: Sequence[int]) -> int:
        """Of any assignment in which every agent has its target."""
        planner = self.planner
        paid, penalties = self._rewards[planner.slots.of_place], planner.penalties.astype(object)
        places = np.where(planner.may_stay_open, np.minimum(paid, penalties * planner.unit // planner.dearest), paid)
        earned = self._most_earned(targets)
        cost = 0 if earned is None else max(int(places.sum()) - earned, 0)
        return -(-cost * planner.dearest // planner.unit) - int(planner.settled_values[-1])

    def _most_earned(self, targets: Sequence[int]) -> int | None:
        """None if time ran out."""
        planner, reach = self.planner, self.planner.reach
        totals = planner.totals(targets)
        totals = in_full(totals, reach, np.where(totals.weight == FIRM, planner.urgency(totals), 0), self._lanes)
        tolls = self._tolls(totals)
        ends = np.where(tolls > 0, totals.ends[..., HIGH], totals.ends[..., LOW]).clip(reach.least, reach.most)
        totals = totals._replace(toll=tolls.astype(float), step=np.ones_like(totals.step))
        graph = planner.graph._replace(breach_cost=np.zeros_like(planner.graph.breach_cost))
        scratch, no_lines = scratch_for(planner.network, totals), np.full_like(planner.state.moves, -1)
        scratch.reward[:-1], earned = self._rewards, int((tolls * ends).sum())
        for agent, count in enumerate(totals.shape[:, COUNT].tolist()):
            if self.clock.expired:
                return None
            earned -= int(min(cheapest_line(graph, totals, scratch, agent, no_lines, count), NO_LINE))
        return earned

    def _tolls(self, totals: Totals) -> Ints:
        """On each unit of the hard totals that are not tracked."""
        most = self._dearest // totals.toll.shape[1]
        tolls = (totals.toll.clip(-most, most) / totals.step).astype(np.int64) * (totals.weight == FIRM)
        for agent, count in enumerate(totals.shape[:, COUNT]):
            tolls[agent, totals.tracked[agent, :count, TOTAL]] = 0
        return np.asarray(tolls)
