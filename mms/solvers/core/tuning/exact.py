"""The methods that both find and refute."""

from typing import NamedTuple


class SubsetTuning(NamedTuple):
    most_jobs: int = 240  # `auto` does not try it on more, since it would not get through
    nodes_a_step: int = 4  # a node is this much cheaper than an annealing move
    largest_table: int = 2**23  # failed sets that are remembered; past this, new ones replace old
    smallest_table: int = 64  # so few cost nothing
    nodes_a_slot: int = 64  # a short search gets a small table, which is quick to clear


class CoverTuning(NamedTuple):
    work_a_step: int = 25  # looking at a bundle is this much cheaper than an annealing move
    most_bundles: int = 2_000_000  # for memory
    work_a_bundle: int = 100  # no more are listed than the work left could search
    sweeps: int = 20  # of the scaling that puts the likely bundles first; a rough order is enough


class DivingTuning(NamedTuple):
    discrepancies: int = 2  # how often a dive may pass over the LP's favourite (limited discrepancy search)
    noise: float = 0.2  # on the LP's amounts, which sends each round down another path


class TimetableSearchTuning(NamedTuple):
    most_agents: int = 7  # the states are their permutations
    most_cells: int = 8_000_000  # of the bound's table, which is filled anew in every round
    nodes_a_step: int = 4  # a node is this much cheaper than an annealing move
    quarters: tuple[int, ...] = (0, 2, 7)  # of an agent's price: further weights, which prune what one set cannot


class TypeCountingTuning(NamedTuple):
    """The paper's programs as a step of `auto`."""

    least_copies: int = 4  # counting pays when a type has so many on average
    least_jobs: int = 25  # with fewer, the subset search is instant
    most_columns: int = 400  # with the next: a larger program is no quick try
    most_entries: int = 40_000
    nfold_agents: int = 3  # the n-fold algorithm's table is exponential in their number
    candidates_a_step: int = 20  # one of its states is this much cheaper than an annealing move
    candidates_a_draw: int = 3_000  # what a draw costs however few states there are
    slow_to_anneal: int = 2_000  # with fewer jobs, a round of annealing is quicker than importing CP-SAT
    most_solves: int = 5  # a ratio takes a few, each of which narrows it a good hundred times


SUBSETS = SubsetTuning()
COVER = CoverTuning()
DIVING = DivingTuning()
TIMETABLE_SEARCH = TimetableSearchTuning()
TYPE_COUNTING = TypeCountingTuning()
