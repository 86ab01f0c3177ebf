"""How much work each bound may take. A bound that is skipped or cut short is weaker, and still holds."""

from typing import NamedTuple


class CountingTuning(NamedTuple):
    jobs_a_bundle: int = 16  # counting arguments only bite on the few largest jobs of each bundle
    most_cases: int = 10_000  # every share pays for these, so a large table tries only some
    most_set_aside: int = 8  # largest goods that are tried in bundles of their own; each costs all cases again
    most_knapsack_cells: int = 2_000_000  # past this, the best rejections are bounded by splitting a chore


class StaffingTuning(NamedTuple):
    most_agent_sets: int = 256  # each costs a pass over all jobs
    most_edges: int = 2_000_000  # a larger flow would hold up the first schedule


class RelaxationTuning(NamedTuple):
    simplex_choices: int = 3_000  # with more, the interior-point method is quicker
    highs_choices: int = 15_000  # with more, the smoothed dual gets as close in less time
    highs_bounded_choices: int = 60_000  # but it is slow with many rows, and those of one job type cost HiGHS nothing
    highs_entries: int = 150_000  # the same limit, for the rules' rows
    iterations: int = 50_000  # a limit in work, not seconds, so that runs repeat
    # Measured costs, by which a round decides whether it can afford the relaxation.
    highs_steps: int = 10_000
    highs_steps_an_entry: int = 40
    smoothed_steps_a_choice: int = 12
    smoothed_steps_a_row: int = 300


class SmoothedDualTuning(NamedTuple):
    softness: tuple[float, ...] = (
        0.1,
        0.025,
        0.006,
        0.0015,
    )  # in average jobs: soft converges fast, and sharp is tight
    iterations: int = 40  # at each softness, starting from where the one before ended


class KnapsackPriceTuning(NamedTuple):
    sweeps: int = 300  # of the subgradient method
    most_cells: int = 300_000  # every sweep fills them for every agent
    first_step: float = 0.1  # of an average worth: small, since the relaxation's prices are a good start
    price_range: int = 4  # in average worths: how far a job's price may fall below its best worth


class BundlePriceTuning(NamedTuple):
    most_jobs_a_bundle: int = 10  # with more, knapsack prices are nearly as good, and the search is slow
    most_jobs: int = 150  # with the next: past these, no round that one waits for affords it
    most_cells: int = 1_000_000
    reach: float = 0.15  # in average jobs: how far one question may move a price. Free prices swing for many solves
    first_halvings: int = 2  # of the gap, for the step by which the bound comes down
    rate_factors: tuple[float, ...] = (1.0, 0.5, 2.0)  # of an agent's price: each prunes what the others cannot
    bundles_a_search: int = 8  # the last few that it finds are all worth adding
    most_nodes: int = 1_000_000  # in one search
    # Measured costs.
    nodes_a_step: int = 25
    steps_a_row: int = 100
    cells_a_step: int = 200


class ConfigurationTuning(NamedTuple):
    most_jobs: int = 400  # with the next: past these, the knapsack that proposes bundles is too slow
    most_cells: int = 4_000_000
    most_solves: int = 200  # the last bundles of a column generation add little
    steps_a_row: int = 100  # with the next: what a solve costs
    cells_a_step: int = 200


COUNTING = CountingTuning()
STAFFING = StaffingTuning()
RELAXATION = RelaxationTuning()
SMOOTHED_DUAL = SmoothedDualTuning()
KNAPSACK_PRICES = KnapsackPriceTuning()
BUNDLE_PRICES = BundlePriceTuning()
CONFIGURATIONS = ConfigurationTuning()
