"""How the line annealer runs, and how long the search for the fewest breaches goes on."""

import random
from typing import NamedTuple

import numpy as np

from mms.solvers.core.tuning.auto import Budget


class Cooling(NamedTuple):
    """Geometric, between two temperatures. A breach, or a typical job's gain, costs 1."""

    start: float
    end: float
    stiffness: float = 1.0  # a factor on the cost of every violation


class LineTuning(NamedTuple):
    work: Budget = Budget(10_000, a_job=100)
    brief_work: Budget = Budget(a_job=300)  # on a tiny table, which CP-SAT settles
    sat_choices: int = 100  # the largest model for CP-SAT in round 0, with the places of a shift as one
    most_sat_choices: int = 20_000
    hot: Cooling = Cooling(0.4, 0.1)  # forgets its start
    warm: Cooling = Cooling(0.22, 0.08)  # keeps most of it
    stiff: Cooling = Cooling(0.22, 0.08, 100.0)  # hardly leaves what is feasible, so it finds less, but for certain
    cold: Cooling = Cooling(0.05, 0.01)
    hard_weight: float = 1.5  # the least that a violation costs, as a multiple of the dearest breach
    aim_weight: float = 0.5
    rank_weights: tuple[float, ...] = (0.0, 3.0, 2.0, 1.0, 0.3)
    spread_weight: float = 0.5

    def weights_of(self, ranks: np.ndarray) -> np.ndarray:
        """By rank, with 0 for those that are not among these. The lightest whose breaches are shown costs 1."""
        weights = np.isin(np.arange(len(self.rank_weights)), ranks) * np.array(self.rank_weights)
        return np.asarray(weights / min(weights[weights >= 1], default=1.0))

    def drawn(self, seed: int) -> Cooling:
        return random.Random(seed).choice((self.hot, self.warm, self.cold))


class Steepening(NamedTuple):
    """Geometric, between two slopes: by how much a slot's reward falls with each taker. An open place costs up to 1."""

    first_slope: float
    last_slope: float
    pace: float = 0.3  # after each sweep, a price goes this part of the way to its slot's marginal reward
    noise: float = 0.3  # on each reward, as a part of the slope


class PlanningTuning(NamedTuple):
    finding: Steepening = Steepening(0.03, 0.5)
    pricing: Steepening = Steepening(0.06, 0.002, pace=0.6)  # ever flatter, so that the prices settle
    for_breaches: Steepening = Steepening(0.15, 2.0, noise=0.2)  # cover must hold even at the cost of a breach
    fewest_sweeps: int = 28  # with fewer, the totals have not found their ends
    stages: int = 4
    most_climbs: int = 3  # levels, in one round
    first_price: float = 0.3
    value_price: float = 15.0  # the first price of the weightiest job, where values have targets
    toll_step: float = 0.3  # as a part of the slope
    dearest_move: int = 128  # the most that a day may cost or earn
    # What is worth planning.
    most_slots_a_day: int = 100
    most_states: int = 600  # on one day
    most_layer_cells: int = 5_000_000  # a day's states, times its options, times its sums
    most_totals: int = 32
    # The lanes.
    finest_step: int = 6  # a total to which a day can add more is tracked in coarser units
    finest_value_step: int = 16
    first_corridor_steps: int = 2  # to either side, for the most urgent total. The others get one
    most_lanes: int = 160
    most_lanes_with_values: int = 700
    most_bound_cells: int = 20_000_000  # lanes times states, at four bytes each
    pressure_weight: float = 0.1  # being at an end ten times makes a total as urgent as the tightest
    # What counts as one step of work.
    lanes_a_step: int = 2000
    steps_a_line: int = 5
    bounds_a_round: int = 2  # the lanes of a bound are as many as the round affords so many times


class BreachTuning(NamedTuple):
    longest_run_a_job: int = 12_000  # past this, several runs beat a long one
    first_sat_choices: int = 150  # the largest model for round 0; each round doubles it
    most_choices_for_rhythm: int = 600  # on larger ones CP-SAT proves nothing in the time that one would wait
    sat_steps: int = 100_000
    sat_tries_for_rhythm: int = 5
    # A rhythm is only a default, so its search ends once it has done this many times the work that found its best.
    patience: int = 5
    patience_without_breaches: int = 3
    patience_with_many: int = 40  # while someone has this many:
    many_for_one: int = 4
    time_before: float = 0.6  # of the time, what an unfinished proof of fairness may use before it must leave the rest


class NeedsTuning(NamedTuple):
    time: float = 0.6  # of a run's time, for the least penalty and the reserves' fewest jobs: they come before fairness


LINES = LineTuning()
PLANNING = PlanningTuning()
BREACHES = BreachTuning()
NEEDS = NeedsTuning()
