"""Which tables are searched by tallies, and what that may spend."""

from typing import NamedTuple

from mms.solvers.core.tuning.auto import Budget


class TallyTuning(NamedTuple):
    most_jobs: int = 130  # that have a choice; with more, a bundle's value is fine enough for the average to bound it
    most_tallies: int = 2**18  # each is a bit in every set, and a cell in every agent's list
    least_jobs_a_class: float = 2.0  # on average; with fewer, the subset search does the same for less
    weight_units: int = 10_000  # of the heaviest class
    steps_a_tally: int = 6  # with the next: what it costs to add one tally to a set
    bits_a_step: int = 1_500
    bounding: Budget = Budget(60_000)  # for each question; those near the bound leave few tallies, and are cheap
    filling: Budget = Budget(500_000)
    first_filling_round: int = 1  # annealing mostly reaches the bound sooner than CP-SAT is imported
    most_cases: int = 300  # of a proof of even ties, that are listed to be refuted by their tallies


TALLIES = TallyTuning()
