"""Sets up the line planner. It keeps its lines and prices from one question to the next."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mms.model.instance import NOBODY, Flags, Ints
from mms.solvers.core.conditions.form import HARD, OPEN_PLACES
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.lines import LINES, PLANNING, Steepening
from mms.solvers.kernels import line_planner
from mms.solvers.kernels.line_planner import FIRM, LANES, MISSES, RANDOM, RECORDS, Market, Schedule, State, Totals
from mms.solvers.lines.lanes import AT_ONCE, Reach, in_corridors, scratch_for
from mms.solvers.lines.links import links_of
from mms.solvers.lines.network import Network
from mms.solvers.lines.sums import NO_END


class Planner:
    """Costs are in a `unit` that suits 32 bits: it is what the dearest open place, or the lightest breach, costs."""

    def __init__(self, network: Network, problem: Problem, seed: int) -> None:
        self.network, self.problem, self.slots = network, problem, network.slots
        self.unit = line_planner.REACHED // (self.slots.days * PLANNING.dearest_move)
        ranks = problem.conditions.rank
        weights = LINES.weights_of(ranks[ranks != OPEN_PLACES]) * self.unit
        self.graph = network.with_values(problem)._replace(breach_cost=network.breaches @ weights)
        self.reach = Reach(self.graph, self.slots.days)
        rank = np.pad(network.rank, ((0, 0), (0, 1)), constant_values=HARD)
        self._weight = np.where(rank == HARD, FIRM, weights[rank])
        self.tolls = np.zeros(self._weight.shape)
        self.penalties = -problem.table[-1, self.slots.jobs]
        self.may_stay_open = problem.allowed[-1, self.slots.jobs]
        self.dearest = int(self.penalties[self.may_stay_open].max(initial=1))
        self.penalty_unit = self.unit / self.dearest
        settled = np.flatnonzero(self.slots.settled != NOBODY)
        bins = self.slots.settled[settled]
        self.settled_values = np.zeros(problem.agents + 1, dtype=np.int64)
        np.add.at(self.settled_values, bins, problem.table[problem.valuation[bins], settled])
        self._links = links_of(self.slots, weights)
        self.state = self._first_state(seed)

    def _first_state(self, seed: int) -> State:
        agents, slots = self.problem.agents, self.slots
        tally = np.zeros(line_planner.TALLIES, dtype=np.int64)
        tally[RANDOM], tally[MISSES] = seed, agents
        return State(
            moves=np.full((agents, slots.days), -1),
            best=np.zeros((agents, slots.days), dtype=np.int64),
            record=np.zeros(1),
            takers=np.zeros(len(slots) + 1, dtype=np.int64),
            price=np.full(len(slots), PLANNING.first_price * self.unit),
            mean_price=np.zeros(len(slots)),
            soft_cost=np.zeros(agents),
            misses=np.ones(agents, dtype=bool),
            pressure=np.zeros(self.tolls.shape, dtype=np.int64),
            order=np.arange(agents),
            tally=tally,
        )

    def totals(self, targets: Sequence[int]) -> Totals:
        """With each agent's value as the last, and as yet without lanes."""
        floors = np.array(targets[:-1]) - self.settled_values[:-1]
        value_ends = np.column_stack([floors, np.full_like(floors, NO_END)])
        ends, no_lanes = np.hstack([self.network.ends, value_ends[:, None]]), np.zeros(0)
        return Totals(ends, self.reach.step, self._weight, self.tolls, no_lanes, no_lanes)

    def urgency(self, totals: Totals) -> Floats:
        """To be tracked. A value with a target comes first, then what has often been at an end, then the tightest."""
        tightness = self.reach.tightness(totals.ends)
        urgency = tightness + PLANNING.pressure_weight * self.state.pressure
        urgency[:, -1] = math.inf
        return np.where(tightness > 0, urgency, 0)

    def _pay_for_value(self, slots: Flags) -> None:
        """Where targets leave little to spare, nobody can be let off with less than their part of these slots.

        Prices would find that out only slowly, since all must move together. So they begin far out in that direction.
        """
        values = self.graph.value[:, :-1] * np.array(self.problem.units[:-1], dtype=float)[:, None]
        usual = np.ma.median(np.ma.array(values, mask=~self.slots.allowed), axis=0).filled(0)
        if usual.any():
            self.state.price[slots] = (-PLANNING.value_price * self.unit * usual / np.abs(usual).max())[slots]

    def fill(self, targets: Sequence[int], enough: int, steepening: Steepening, effort: Effort) -> Ints | None:
        """The least penalty on the way at which every bin has its target. It stops at one that is `enough`."""
        if self.state.moves.max() < 0 and self.urgency(self.totals(targets))[:, -1].all():
            self._pay_for_value(~self.may_stay_open[self.slots.start[1:] - 1])
        costs = np.where(self.may_stay_open, self.penalties * self.penalty_unit, math.inf)
        budget, enough_cost = (
            (most + self.settled_values[-1] + 0.5) * self.penalty_unit for most in (-targets[-1], enough)
        )
        return self._run(targets, Market(*self._tiers(costs), budget, enough_cost), steepening, effort)

    def refill(self, owners: Ints, effort: Effort) -> Ints | None:
        """The fewest breaches on the way, with as many people in each slot as now, and nobody worse off."""
        taken = owners[self.slots.jobs] < self.problem.agents
        takers = np.bincount(self.slots.of_place[taken], minlength=len(self.slots))[:, None]
        self._pay_for_value(np.ones(len(self.slots), dtype=bool))
        market = Market(takers, np.full(takers.shape, math.inf), 0.0, 0.0)
        return self._run(self.problem.bin_values(owners), market, PLANNING.for_breaches, effort)

    def _tiers(self, costs: Floats) -> tuple[Ints, Floats]:
        """A slot with fewer tiers than others repeats its last."""
        slot, start = self.slots.of_place, self.slots.start
        ends = np.flatnonzero(np.append((np.diff(slot) != 0) | (costs[1:] != costs[:-1]), True))
        first = np.searchsorted(slot[ends], np.arange(len(self.slots) + 1))
        last_places = ends[np.minimum(first[:-1, None] + np.arange(np.diff(first).max()), first[1:, None] - 1)]
        return last_places + 1 - start[:-1, None], costs[last_places]

    def affords(self, targets: Sequence[int], effort: Effort) -> bool:
        """Whether the work does for a run that is long enough to be of use. A shorter one is stretched to that."""
        return self._sweeps(self._in_corridors(targets), effort) >= PLANNING.fewest_sweeps

    def _in_corridors(self, targets: Sequence[int]) -> Totals:
        totals = self.totals(targets)
        return in_corridors(totals, self.reach, self.urgency(totals))

    def _sweeps(self, totals: Totals, effort: Effort) -> int:
        lanes = int(self.reach.arcs @ (totals.shape[:, LANES] + AT_ONCE))
        return effort.steps // (lanes // PLANNING.lanes_a_step + PLANNING.steps_a_line * self.problem.agents)

    def _run(self, targets: Sequence[int], market: Market, steepening: Steepening, effort: Effort) -> Ints | None:
        """In stages, each of which chooses anew the totals to track. The mean prices are those of the last."""
        state, stages = self.state, PLANNING.stages
        state.record[0], state.tally[RECORDS] = math.inf, 0
        state.misses[:], state.tally[MISSES] = True, len(state.misses)
        slopes = np.geomspace(steepening.first_slope, steepening.last_slope, stages + 1) * self.unit
        for first, last in pairwise(slopes.tolist()):
            totals = self._in_corridors(targets)
            sweeps = max(self._sweeps(totals, effort), PLANNING.fewest_sweeps) // stages
            schedule = Schedule(
                sweeps, effort.clock.flag, first, last, steepening.pace, steepening.noise, PLANNING.toll_step
            )
            state.mean_price[:] = 0
            scratch = scratch_for(self.network, totals)
            line_planner.plan_lines(self.graph, totals, scratch, market, self._links, schedule, state)
            if state.record[0] <= market.enough or effort.clock.expired:
                break
        return self.slots.owners_of(state.best) if state.tally[RECORDS] else None
