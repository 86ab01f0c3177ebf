"""Which tables are searched by tallies, and what that may spend."""

from typing import NamedTuple

from mms.solvers.core.tuning.auto import Budget


class TallyTuning(NamedTuple):
    least_jobs: int = 15  # that have a choice; with fewer, the subset search is instant
    most_jobs: int = 130  # with more, the lists of tallies grow long, and the average is seldom far off
    most_agents: int = 24  # every share pays for a menu for each
    most_row_cells: int = 20_000  # the long rows are written out for all jobs, also those without a choice
    least_jobs_a_class: int = 2  # on average; with fewer, the subset search does the same for less
    few_tallies: int = 2**18  # each is a bit in every set, so with more, jobs of one value share a class
    most_tallies: int = 2**23
    weight_units: int = 10_000  # of the heaviest class
    remembered_menus: int = 128  # bisection and the cases of a proof come back to the same targets
    cells_a_step: int = 100  # what it costs to work out a menu
    steps_a_tally: int = 6  # with the next: what it costs to add one tally to a set
    bits_a_step: int = 3_000
    bounding: Budget = Budget(60_000)  # for each question; those near the bound leave few tallies, and are cheap
    filling: Budget = Budget(1_000_000)
    brief_filling: Budget = Budget(400_000)  # under conditions, which the tallies do not see, it fails more often
    first_filling_round: int = 1  # annealing mostly reaches the bound sooner than CP-SAT is imported
    most_cases: int = 300  # of even ties, that are listed to be tried by their tallies
    steps_for_all_cases: int = 1_000_000


TALLIES = TallyTuning()
