"""One round of work on an allocation, guided by prices: annealing on one core, CP-SAT on the other.

The two threads share nothing while they run, and their results are taken in a fixed order.
"""

import copy
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from mms.model.instance import Flags
from mms.solvers.core.prices import Prices
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.exact.attempt import Attempt
from mms.solvers.finders import chains, recombine, timetables
from mms.solvers.finders.annealing import Annealing, AnnealingParameters
from mms.solvers.finders.balancing import Balancing

# Roaming suits few jobs to a bundle, where the relaxation is far off; with many, keeping close to it wins.
ROAMING = AnnealingParameters(
    start_temperature=0.8, end_temperature=0.06, target_level=0.3, focus=0.68, max_loss=2.3, loss_weight=0.1
)
CLOSE = AnnealingParameters(
    start_temperature=0.12,
    end_temperature=0.02,
    target_level=0.55,
    focus=0.35,
    max_loss=0.5,
    loss_weight=1.0,
    single_moves=0.0,
)
MANY_JOBS_A_BUNDLE = 15
# The greedy start is the earlier allocation itself, which heat would only scatter.
CAREFUL = AnnealingParameters(
    start_temperature=0.1,
    end_temperature=0.05,
    target_level=0.0,
    focus=0.9,
    max_loss=4.0,
    loss_weight=0.1,
    single_moves=0.1,
)
# After an exact exchange of timetables, only the balance among the agents is left to mend.
BALANCING = AnnealingParameters(
    start_temperature=0.06,
    end_temperature=0.02,
    target_level=0.3,
    focus=0.6,
    max_loss=3.0,
    loss_weight=0.1,
    single_moves=0.0,
)
# Past this, several short runs from the best assignment beat one long run.
POLISH_STEPS, POLISH_STEPS_A_JOB = 100_000, 1000
FIRST_RECOMBINING_ROUND = 2
FIRST_CHAIN_ROUND, CHAIN_FACTOR = 2, 2
# Each exchange costs a pass over all jobs, so in a longer timetable annealing balances better.
FIRST_BALANCING_ROUND, MOST_JOBS_BALANCED_EXACTLY = 3, 1_000
FIRST_SAT_ROUND = 3
# Without rows, CP-SAT settles a large model in its first rounds or not in any time that one would wait.
LAST_HOPEFUL_SAT_ROUND, PROVABLE_ALTERNATIVES = 5, 400
PROBES = 3
SAT_STEPS = 50_000
# With so few jobs a proof is usually near, and annealing has little left to find.
FEW_JOBS, FEW_JOBS_FACTOR = 30, 4
# The largest model worth building: in the first round, and ever.
FIRST_SAT_CHOICES, SAT_CHOICES = 100, 40_000
SAT_ENTRIES = 3_000_000


def improve(search: Search, effort: Effort) -> None:
    improve_at(search, search.pricing.prices, effort)


def improve_at(search: Search, prices: Prices | None, effort: Effort) -> None:
    first, second = copy.copy(search), copy.copy(search)
    provable = _is_provable(search, prices)
    with ThreadPoolExecutor(1) as pool:
        other_thread = pool.submit(_prove if provable else _polish, second, prices, effort)
        _explore(first, prices, effort)
        if provable and not (chains.suits(search) or _balances_by_exchanges(search)):
            _polish(first, prices, effort)
        other_thread.result()
    search.offer(first.owners)
    search.offer(second.owners)
    search.cap(second.upper)
    if prices:
        search.tighten(prices.refutes)


def _is_provable(search: Search, prices: Prices | None) -> bool:
    """Whether the second core is better spent on CP-SAT than on finding."""
    if search.rounds < FIRST_SAT_ROUND:
        return False
    if prices is None:
        return worth_building(search, search.problem.allowed)
    if search.rounds > LAST_HOPEFUL_SAT_ROUND and chains.suits(search):
        options = prices.options(search.next_question())
        return bool(options.sum() - search.problem.jobs <= PROVABLE_ALTERNATIVES)
    return worth_building(search, prices.options(search.goal.at_least(search.upper)))


def _keeps_close(search: Search, turn: int) -> bool:
    """The likelier style gets two turns in three."""
    return (search.problem.jobs >= MANY_JOBS_A_BUNDLE * search.problem.agents) == (turn % 3 != 1)


def _explore(search: Search, prices: Prices | None, effort: Effort) -> None:
    """The strongest finder for this problem, or else annealing from a fresh start."""
    if search.goal.stays_near_start:
        search.offer(Annealing(search, prices).run(None, CAREFUL, effort))
    elif prices and timetables.suits(search.problem):
        _exchange_timetables(search, prices, effort)
    elif prices and chains.suits(search) and search.rounds >= FIRST_CHAIN_ROUND:
        chains.follow_chains(search, prices, effort._replace(steps=CHAIN_FACTOR * effort.steps))
    else:
        search.offer(
            Annealing(search, prices).run(None, CLOSE if _keeps_close(search, search.rounds) else ROAMING, effort)
        )


def _balances_by_exchanges(search: Search) -> bool:
    short = search.problem.jobs <= MOST_JOBS_BALANCED_EXACTLY and not search.goal.stays_near_start
    return short and search.rounds >= FIRST_BALANCING_ROUND and timetables.suits(search.problem)


def _exchange_timetables(search: Search, prices: Prices, effort: Effort) -> None:
    assert search.owners is not None
    richest = timetables.most_valuable_timetable(search.problem, search.owners, prices, effort)
    search.offer(richest)
    if _balances_by_exchanges(search):
        Balancing(search, prices, effort).run(richest)
    elif not search.closed:
        search.offer(Annealing(search, prices).run(richest, BALANCING, effort._replace(steps=effort.steps // 2)))


def _polish(search: Search, prices: Prices | None, effort: Effort) -> None:
    generator, steps = np.random.default_rng(effort.seed), effort.steps
    if prices and search.rounds >= FIRST_RECOMBINING_ROUND and not search.closed and recombine.suits(search):
        recombine.recombine(search, prices, 4 * steps, effort.seed, effort.clock)
        steps //= 2
    if prices and chains.suits(search) and search.rounds > LAST_HOPEFUL_SAT_ROUND:
        chains.follow_chains(search, prices, effort._replace(seed=effort.seed + 1))
    runs = max(1, steps // (POLISH_STEPS + POLISH_STEPS_A_JOB * search.problem.jobs))
    for run in range(1, runs + 1):
        if search.closed or effort.clock.expired:
            return
        start_temperature, end_temperature, target_level, max_loss = generator.uniform(
            (0.12, 0.03, 0.0, 1.5), (0.4, 0.1, 0.3, 4.5)
        ).tolist()
        parameters = ROAMING._replace(
            start_temperature=start_temperature,
            end_temperature=end_temperature,
            target_level=target_level,
            max_loss=max_loss,
        )
        if _keeps_close(search, search.rounds + run):
            parameters = CLOSE._replace(
                start_temperature=start_temperature / 3, end_temperature=end_temperature / 4, max_loss=max_loss / 5
            )
        part = effort._replace(steps=steps // runs, seed=effort.seed + run)
        search.offer(Annealing(search, prices).run(search.owners, parameters, part))


def _prove(search: Search, prices: Prices | None, effort: Effort) -> None:
    effort = effort._replace(steps=search.scaled(SAT_STEPS))
    if prices and search.goal.raises_targets and search.enough is None:
        _probe_from_the_top(search, prices, effort)
    solve_exactly(search, effort, prices)


def _probe_from_the_top(search: Search, prices: Prices, effort: Effort) -> None:
    """A level near the bound leaves few choices, and is quickly settled."""
    for _ in range(PROBES):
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


def worth_building(search: Search, options: Flags) -> bool:
    entries = options[:-1].sum(axis=0) @ search.problem.rows.entry_counts
    return bool(options.sum() <= min(SAT_CHOICES, search.scaled(FIRST_SAT_CHOICES)) and entries <= SAT_ENTRIES)


def solve_exactly(search: Search, effort: Effort, prices: Prices | None = None) -> None:
    """CP-SAT on every choice that the prices leave, unless that is too many for this round."""
    if search.closed or effort.clock.expired:
        return
    attempt = Attempt(search)
    options = search.problem.allowed if prices is None else prices.options(attempt.question)
    if not options.any(axis=0).all():
        search.refute_next()
    elif worth_building(search, options):
        from mms.solvers.exact.sat_search import solve_attempt  # slow to import, and most runs never need it

        steps = effort.steps * (FEW_JOBS_FACTOR if search.problem.jobs <= FEW_JOBS else 1)
        solve_attempt(attempt, options, prices.cuts if prices else (), effort._replace(steps=steps))
