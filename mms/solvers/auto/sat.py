"""CP-SAT on a search, when its model is small enough for the round."""

from mms.model.instance import Flags
from mms.solvers.bounds import bundle_prices
from mms.solvers.core.prices import Prices
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.exact.attempt import Attempt
from mms.solvers.finders import beliefs, chains


def is_provable(search: Search, prices: Prices | None) -> bool:
    """Whether the second core is better spent on CP-SAT than on finding."""
    if search.rounds < SAT.first_round:
        return False
    if prices is None:
        return _worth_building(search, search.problem.allowed)
    if _settles_only_small_models(search):
        options = prices.options(search.next_question())
        return bool(options.sum() - search.problem.jobs <= SAT.provable_alternatives)
    return _worth_building(search, prices.options(search.goal.at_least(search.upper)))


def _settles_only_small_models(search: Search) -> bool:
    if beliefs.suits(search) or bundle_prices.suits(search.problem):
        return search.goal.raises_targets
    return search.rounds > SAT.last_hopeful_round and chains.suits(search)


def prove(search: Search, prices: Prices | None, effort: Effort) -> None:
    effort = effort._replace(steps=search.scaled(SAT.steps))
    if prices and search.goal.raises_targets and search.enough is None:
        _probe_from_the_top(search, prices, effort)
    solve_exactly(search, effort, prices)


def _probe_from_the_top(search: Search, prices: Prices, effort: Effort) -> None:
    """A level near the bound leaves few choices, and is quickly settled."""
    for _ in range(SAT.probes):
        assert search.lower is not None
        middle = search.goal.between(search.lower, search.upper)
        level = search.goal.between(middle, search.upper) if middle < search.upper else middle
        probe = Search(search.goal, enough=level)
        probe.rounds = search.rounds
        solve_exactly(probe, effort, prices)
        search.offer(probe.owners)
        if probe.owners is None and probe.closed:
            search.refute(level)
        if search.closed or not probe.closed:
            return


def _worth_building(search: Search, options: Flags) -> bool:
    entries = options[:-1].sum(axis=0) @ search.problem.rows.entry_counts
    return bool(
        options.sum() <= min(SAT.most_choices, search.scaled(SAT.first_choices)) and entries <= SAT.most_entries
    )


def solve_exactly(search: Search, effort: Effort, prices: Prices | None = None) -> None:
    """CP-SAT on every choice that the prices leave, unless that is too many for this round."""
    if search.closed or effort.clock.expired:
        return
    attempt = Attempt(search)
    options = search.problem.allowed if prices is None else prices.options(attempt.question)
    if not options.any(axis=0).all():
        search.refute_next()
    elif _worth_building(search, options):
        from mms.solvers.exact.sat_search import solve_attempt  # slow to import, and most runs never need it

        steps = effort.steps * (SAT.few_jobs_factor if search.problem.jobs <= SAT.few_jobs else 1)
        solve_attempt(attempt, options, prices.cuts if prices else (), effort._replace(steps=steps))
