"""For a share, once there is a schedule."""

import numpy as np

from mms.solvers.auto import methods, sat
from mms.solvers.auto.steps.step import Step, is_tiny, suits_subset_search
from mms.solvers.auto.steps.tallies import TALLY_STEPS
from mms.solvers.core.search import Search
from mms.solvers.core.tuning.auto import SAT, Budget
from mms.solvers.core.tuning.shares import SHARE
from mms.solvers.exact import diving


def _has_few_jobs(search: Search) -> bool:
    return search.problem.jobs <= SHARE.few_jobs_a_bundle * search.problem.agents


def _has_rules(search: Search) -> bool:
    problem = search.problem
    return problem.rows.bind or problem.rejects or not problem.same_rules


def _has_fine_values(search: Search) -> bool:
    return not _has_few_jobs(search) and len(np.unique(search.problem.table[0])) >= SHARE.fine_values


def _configurations_are_due(search: Search) -> bool:
    """Under rules there are no dives, and the bound needs working out only once."""
    if _has_rules(search):
        return search.rounds == SHARE.configuration_round
    early = _has_few_jobs(search) and search.problem.jobs > SHARE.quick_to_cover
    return search.rounds >= (SHARE.early_configuration_round if early else SHARE.configuration_round)


def _share_subsets_are_due(search: Search) -> bool:
    return suits_subset_search(search) and search.rounds >= search.problem.jobs // SHARE.subset_jobs_a_round


def _share_sat_is_due(search: Search) -> bool:
    return search.rounds >= (SHARE.first_sat_round_under_rules if _has_rules(search) else SHARE.first_sat_round)


def _share_annealing_budget(search: Search) -> Budget:
    return SHARE.brief_annealing if _has_few_jobs(search) and not _has_rules(search) else SHARE.annealing


def _share_subsets_budget(search: Search) -> Budget:
    return SHARE.subsets if _has_few_jobs(search) else SHARE.brief_subsets


def _cover_budget(search: Search) -> Budget:
    if not _has_few_jobs(search):
        return SHARE.brief_covering
    return SHARE.long_covering if _has_rules(search) and search.rounds >= SHARE.configuration_round else SHARE.covering


# Where rules differ or limit the counts, they decide a share's bound more than the average does.
SHARE_BOUND_STEPS = (
    Step("count jobs", methods.bound_by_staffing, when=lambda search: not search.problem.same_rules),
    Step(
        "solve a small relaxation",
        methods.bound_by_cheap_relaxation,
        SHARE.cheap_relaxation,
        lambda search: not is_tiny(search),
    ),
)


SHARE_STEPS = (
    Step("start greedily", methods.start_greedily, when=lambda search: search.rounds == 0),
    Step("anneal", methods.anneal_share, _share_annealing_budget),
    *TALLY_STEPS,
    Step("re-split two bundles", methods.resplit_pairs, SHARE.resplitting, _has_fine_values),
    Step("solve the configuration LP", diving.bound_and_dive, SHARE.diving, _configurations_are_due),
    Step("search subsets", methods.search_subsets, _share_subsets_budget, _share_subsets_are_due),
    Step("find an exact cover", methods.cover, _cover_budget, lambda search: search.rounds >= SHARE.first_cover_round),
    Step(
        "solve the relaxation",
        methods.bound_by_full_relaxation,
        when=lambda search: search.rounds == SHARE.configuration_round and _has_rules(search),
    ),
    Step("CP-SAT", sat.solve_exactly, Budget(SAT.steps), _share_sat_is_due),
)
