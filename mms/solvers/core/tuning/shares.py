"""When each of `auto`'s steps for a share is due, and what it may spend."""

from typing import NamedTuple

from mms.solvers.core.tuning.auto import Budget


class ShareTuning(NamedTuple):
    few_jobs_a_bundle: int = 5  # with more, a share nearly always equals its first bound, and only needs finding
    cheap_relaxation: Budget = Budget(150_000)  # every share pays this before any has a turn
    annealing: Budget = Budget(a_job=300)  # with many jobs, or under rules, it is the main finder
    brief_annealing: Budget = Budget(a_job=20)  # with few jobs and no rules, the exact methods find more
    fine_values: int = 12  # with fewer different values, single swaps are as fine as any re-split
    resplitting: Budget = Budget(an_agent=2_000)  # two pairs of bundles for each agent
    diving: Budget = Budget(300_000)  # a dive solves the LP once for each bundle that it fixes
    configuration_round: int = 4  # the LPs wait until the cheap methods have had their chance
    early_configuration_round: int = 1  # but not with few jobs to a bundle and more than `quick_to_cover`
    quick_to_cover: int = 40  # with more jobs, the configuration LP is quicker than listing the bundles
    subset_jobs_a_round: int = 64  # the subset search is dear to set up, so it waits a round for each so many jobs
    subsets: Budget = Budget(5_000)  # with few jobs to a bundle
    brief_subsets: Budget = Budget(750)  # with many, it seldom gets through
    first_cover_round: int = 1  # all shares want a first answer before any lists its bundles
    covering: Budget = Budget(40_000)  # with few jobs to a bundle
    brief_covering: Budget = Budget(4_000)  # with many, there are mostly too many bundles to list
    long_covering: Budget = Budget(200_000)  # under rules it settles nearly all that the first rounds leave open
    first_sat_round_under_rules: int = 6  # the methods above ignore some rules, which CP-SAT does not
    first_sat_round: int = 9  # without rules it is the last resort


SHARE = ShareTuning()
