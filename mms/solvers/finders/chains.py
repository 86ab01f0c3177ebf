"""Sets up the search by ejection chains, which finds the last few units where annealing stalls.

Near the bound each job has one or two bins worth trying, so nearly every useful move is a cycle through several bins.
"""

import numpy as np

from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Choices, Floats
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.finders import CHAINS, ChainParameters
from mms.solvers.finders.annealer_arrays import by_job
from mms.solvers.kernels import chains


def suits(search: Search) -> bool:
    goal, problem = search.goal, search.problem
    many_small_bundles = CHAINS.fewest_jobs_in_rows <= problem.jobs <= CHAINS.most_jobs_a_bundle * problem.agents
    suitable_rows = not problem.rows.bind or (many_small_bundles and not problem.rows.timetable.timed.any())
    return goal.raises_targets and goal.base.shortfalls is None and suitable_rows


def follow_chains(search: Search, prices: Prices, effort: Effort) -> None:
    generator, work = np.random.default_rng(effort.seed), effort.steps * CHAINS.work_a_step
    runs = -(-work // CHAINS.longest_run)
    for _ in range(runs):
        if search.closed or effort.clock.expired or prices.refutes(search.next_question()):
            return
        parameters = ChainParameters(*np.exp(generator.uniform(np.log(CHAINS.least), np.log(CHAINS.most))).tolist())
        links = _links(search, prices, parameters)
        state, left = _state(search, links, int(generator.integers(2**62))), work // runs
        while left > 0 and not search.closed:
            state.surplus[:] = np.subtract(search.problem.bin_values(state.owner), search.next_question().targets)
            state.tally[chains.BEHIND] = (state.surplus < 0).sum()
            left = chains.meet_targets(links, state, left, effort.clock.flag)
            if not search.offer(state.owner.copy()):
                break


def _natural_loss(regret: Floats, slack: float) -> float:
    """The T at which choices taken with odds exp(−regret / T), and a surplus of T in each bin, use up the slack."""
    bins, regret = len(regret), np.sort(regret, axis=0)[: CHAINS.choices_weighed]
    low, high = max(slack, 1.0) * 1e-6, max(slack, 1.0)
    while high > 1.05 * low:
        middle = (low * high) ** 0.5
        odds = np.exp(-regret / middle)
        used = ((odds * regret).sum(axis=0) / odds.sum(axis=0)).sum() + bins * middle
        low, high = (middle, high) if used < slack else (low, middle)
    return float(low)


def _links(search: Search, prices: Prices, parameters: ChainParameters) -> chains.Links:
    problem, question = search.problem, search.next_question()
    unit = min(parameters.unit_scale, 1) * _natural_loss(prices.regret.astype(float), prices.slack(question))
    wanted = prices.options(question) & (prices.regret <= parameters.max_loss * unit)
    wanted[search.owners, np.arange(problem.jobs)] = True
    choices = Choices(np.column_stack([wanted, wanted.any(axis=1)]))
    rate = np.array(prices.rate, dtype=float)
    rate = np.maximum(rate, CHAINS.least_rate * max((rate * problem.typical).mean(), 1) / problem.typical)
    with_nothing = ((0, 0), (0, 1))
    return chains.Links(
        values=by_job(np.pad(problem.values, with_nothing)),
        price=by_job(np.pad(prices.regret * (parameters.loss_weight / unit), with_nothing)),
        wanted=choices.by_job,
        choice_start=choices.lists[0],
        choices=choices.lists[1],
        runs=np.pad(problem.rows.runs_by_job, ((0, 1), (0, 0), (0, 0))),
        depth=CHAINS.depth,
        width=CHAINS.width,
        least_weight=parameters.shortfall_weight * rate / unit,
        weight_growth=parameters.weight_growth,
        weight_decay=parameters.weight_growth * parameters.weight_decay,
        temperature=parameters.temperature,
        focus=parameters.focus,
    )


def _state(search: Search, links: chains.Links, seed: int) -> chains.Chains:
    assert search.owners is not None
    jobs, bins, slots = search.problem.jobs, search.problem.agents + 1, CHAINS.depth * CHAINS.width + 1
    movable = np.diff(links.choice_start)[:-1] > 1
    items, held = np.full((bins, jobs + 1), jobs), np.ones(bins, dtype=np.int64)
    for bin in range(bins):
        mine = np.flatnonzero(movable & (search.owners == bin))
        items[bin, 1 : len(mine) + 1], held[bin] = mine, len(mine) + 1
    tally, rows = np.zeros(chains.TALLIES, dtype=np.int64), search.problem.rows
    tally[chains.RANDOM] = seed
    return chains.Chains(
        owner=search.owners.copy(),
        items=items,
        held=held,
        surplus=np.zeros(bins, dtype=np.int64),
        rows=np.array(np.dstack([rows.runs.loads(search.owners, bins)[:-1], rows.low, rows.high]), order="C"),
        weight=links.least_weight.copy(),
        link=np.zeros((slots, chains.LINK_FIELDS), dtype=np.int64),
        cost=np.zeros(slots),
        seen=np.zeros((jobs + 1, 2), dtype=np.int64),
        tally=tally,
    )
