"""How simulated annealing runs. These numbers were tuned together on the benchmark's families."""

from typing import NamedTuple


class AnnealingParameters(NamedTuple):
    """One run. It cools geometrically. Temperatures and `max_loss` are in units of a typical move's cost."""

    start_temperature: float
    end_temperature: float
    target_level: float  # what the cost aims at: from 0, just past the best value, to 1, the bound
    focus: float  # how often a move starts from a missed target or a broken row
    max_loss: float = 0.0  # with prices, choices that lose more than this are not tried
    loss_weight: float = 0.0  # how much of that loss is added to a choice's price, to keep near the relaxation
    single_moves: float = (
        0.5  # how often a fixed job may move into an overlap; in a long timetable they never all clear
    )


# Nearly no uphill moves: the quickest way to a bound that is easy to reach.
DESCENT = AnnealingParameters(1e-4, 1e-5, target_level=1.0, focus=0.9)
# Warm enough to leave a start whose broken rows a descent cannot mend.
REPAIR = AnnealingParameters(0.3, 0.02, target_level=0.0, focus=0.8)
# A share takes these in turn. The last aims low, for a bound that cannot be reached.
SHARE_CYCLE = (
    DESCENT,
    AnnealingParameters(0.04, 0.002, target_level=1.0, focus=0.7),
    DESCENT,
    AnnealingParameters(0.1, 0.01, target_level=0.0, focus=0.6),
)
# With few jobs to a bundle, the relaxation is far off.
WIDE = AnnealingParameters(0.8, 0.06, target_level=0.3, focus=0.68, max_loss=2.3, loss_weight=0.1)
# With many, keeping close to it wins.
NEAR_RELAXATION = AnnealingParameters(
    0.12, 0.02, target_level=0.55, focus=0.35, max_loss=0.5, loss_weight=1.0, single_moves=0.0
)
# The greedy start is the earlier allocation itself, which heat would only scatter.
NEAR_START = AnnealingParameters(
    0.1, 0.05, target_level=0.0, focus=0.9, max_loss=4.0, loss_weight=0.1, single_moves=0.1
)


class PolishingTuning(NamedTuple):
    """Runs from the best assignment. No one setting suits all tables, so each run draws from these ranges."""

    start_temperature: tuple[float, float] = (0.12, 0.4)
    end_temperature: tuple[float, float] = (0.03, 0.1)
    target_level: tuple[float, float] = (0.0, 0.3)
    max_loss: tuple[float, float] = (1.5, 4.5)
    # Near the relaxation all is on a smaller scale, so the temperatures and `max_loss` are divided by these.
    start_divisor: int = 3
    end_divisor: int = 4
    loss_divisor: int = 5


class ViolationWeights(NamedTuple):
    shortfall: float  # what a typical job too few costs at least
    priced_shortfall: float  # on top, in units of the bin's price
    overload: float  # what a typical job too many costs at least
    row_weight_growth: float  # how fast a broken row's cost rises


UNPRICED = ViolationWeights(shortfall=1.0, priced_shortfall=0.0, overload=3.0, row_weight_growth=0.3)
# Lighter, since the prices already steer towards the targets and away from full rows.
PRICED = ViolationWeights(shortfall=0.45, priced_shortfall=0.2, overload=1.5, row_weight_growth=0.12)


class AnnealingTuning(NamedTuple):
    """What all runs share."""

    longest_run: int = 100_000  # with the next: past this, several short runs from the best assignment beat a long one
    longest_run_a_job: int = 1_000
    first_row_weight: int = 4  # times the least, so that a run starts out keeping the rules
    first_priced_bin_weight: int = 2  # times the least, so that the prices do not at once draw it off its targets
    summed_shortfall_weight: int = 30  # where the shortfalls are the objective, they must outweigh the prices
    largest_loss: int = 20  # in typical moves: a loss counts up to here, so that any choice stays possible
    least_move_cost: float = 0.03  # of an average worth, for tables where most jobs have two equally good bins
    disagreement_weight: float = 0.4  # `max_loss` counts in at least this part of the deviation among the agents
    priced_greedy_weight: float = 1e-3  # with prices, shortfalls only break the greedy start's ties

    def runs(self, steps: int, jobs: int) -> int:
        return max(1, steps // (self.longest_run + self.longest_run_a_job * jobs))


class LeximinParameters(NamedTuple):
    """One run on all standings. One costs e times more for each `width` that it is lower. All are in typical jobs."""

    width: float
    start_temperature: float
    end_temperature: float


class LeximinTuning(NamedTuple):
    # No one setting suits all tables, so each run draws its own from between these.
    least: LeximinParameters = LeximinParameters(width=0.3, start_temperature=0.01, end_temperature=0.001)
    most: LeximinParameters = LeximinParameters(width=1.5, start_temperature=0.15, end_temperature=0.01)
    focus: float = 0.6  # how often a move starts from a low standing
    single_moves: float = 0.1  # rare, since a run starts from a schedule that keeps the rules
    floor_weight: float = 3.0  # falling a typical job below the floor costs as much as overfilling a row by one


POLISHING = PolishingTuning()
ANNEALING = AnnealingTuning()
LEXIMIN = LeximinTuning()
