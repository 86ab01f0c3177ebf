"""For full timetables: belief propagation, in which every bin weighs all its timetables at once.

Moving a few jobs gets nowhere when nobody is free to take them. Here each job is shared among its bins, and the shares
are *reinforced*, more with every sweep, until they have settled on one bin each.
"""

from collections.abc import Iterator

import numpy as np

from mms.model.instance import Flags, Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search, doubled
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.finders import BELIEFS, BeliefParameters
from mms.solvers.kernels.beliefs import LARGEST_EXPONENT, Beliefs, Options, Places, revise_claims


def suits(search: Search) -> bool:
    """With room to spare, annealing balances better, though it still finds less in total."""
    rows, agents = search.problem.rows, search.problem.agents
    return rows.are_only_overlaps and bool(
        search.goal.gain is not None or rows.total_loads.mean() >= BELIEFS.least_busy * agents
    )


def untangled(problem: Problem, rounds: int, effort: Effort) -> Ints | None:
    """The assignment with the fewest overlaps that turns up. It ignores the values and the other rules."""
    propagation = _Propagation(problem, problem.allowed, np.zeros_like(problem.values), width=1)
    sweeps = min(effort.steps // propagation.sweep_cost, doubled(BELIEFS.first_sweeps, rounds), BELIEFS.most_sweeps)
    if sweeps < BELIEFS.fewest_sweeps:
        return None
    noise = np.random.default_rng(effort.seed).normal(0, BELIEFS.noise, problem.allowed.shape)
    noise[-1] -= BELIEFS.rejection_cost
    nothing = np.zeros(problem.agents + 1)
    beliefs = propagation.first_beliefs(noise, noise, nothing.astype(np.int64), nothing, nothing)
    best, fewest = None, problem.jobs
    for owners, overlaps in propagation.settle(beliefs, sweeps, 0.0, effort.clock):
        if overlaps < fewest:
            best, fewest = owners, overlaps
        if not overlaps:
            break
    return best


def propagate_beliefs(search: Search, prices: Prices, effort: Effort) -> bool:
    """Several runs, each from scratch. Say whether the steps sufficed for one."""
    generator, spent = np.random.default_rng(effort.seed), 0
    first_run = BELIEFS.dearest_first_run if search.goal.raises_targets else 0
    while not (search.closed or effort.clock.expired or prices.refutes(search.next_question())):
        parameters = BeliefParameters(*np.exp(generator.uniform(np.log(BELIEFS.least), np.log(BELIEFS.most))).tolist())
        propagation, beliefs = _aimed(search, prices, parameters, generator)
        left = effort.steps - spent if spent else max(effort.steps, first_run)
        sweeps = min(left // propagation.sweep_cost, int(parameters.sweeps))
        if sweeps < BELIEFS.fewest_sweeps:
            return spent > 0
        for owners, overlaps in propagation.settle(beliefs, sweeps, parameters.inertia, effort.clock):
            spent += propagation.sweep_cost
            if not overlaps:
                search.offer(owners)
    return True


def _aimed(
    search: Search, prices: Prices, parameters: BeliefParameters, generator: np.random.Generator
) -> tuple["_Propagation", Beliefs]:
    """Worth counts in temperatures: a choice that loses one is e times less likely."""
    problem, question = search.problem, search.next_question()
    rate = np.array(prices.rate, dtype=float)
    gain = np.zeros(problem.allowed.shape) if prices.gain is None else float(prices.gain_rate) * prices.gain
    job_worth = max(float(np.abs(gain + rate[:, None] * problem.values)[problem.allowed].mean()), 1.0)
    temperature = job_worth / parameters.sharpness
    wanted = prices.options(question) & (prices.regret <= BELIEFS.max_loss * temperature)
    wanted[search.owners, np.arange(problem.jobs)] = True
    cell = np.maximum(problem.typical // parameters.cells_a_job, 1)
    width = max(int(parameters.window * (problem.typical / cell).max()), BELIEFS.narrowest)
    propagation = _Propagation(problem, wanted, np.rint(problem.values / cell[:, None]).astype(np.int64), width)
    tilt = rate / temperature
    steepness = tilt + parameters.steepness / problem.typical
    bias = (gain - gain.max(axis=0)) / temperature + generator.normal(0, BELIEFS.noise, gain.shape)
    targets = np.ceil(_targets(search, question, parameters.gap_left) / cell).astype(np.int64)
    claim = bias + tilt[:, None] * problem.values
    return propagation, propagation.first_beliefs(claim, bias, targets, steepness * cell, tilt * cell)


def _targets(search: Search, question: Question, gap_left: float) -> Floats:
    """Between the next question's and the bound's. Under shortfalls, those at which they would not grow."""
    targets = np.array(question.targets, dtype=float)
    if (costs := question.shortfalls) is not None:
        assert search.owners is not None
        owed = np.append(np.divide(costs.owed, costs.rate), -np.inf)
        targets = np.maximum(targets, costs.floors(search.problem.bin_values(search.owners)))
        return targets + (1 - gap_left) * (owed - targets).clip(0) * (search.goal.costs is not None)
    top = np.array(search.goal.at_least(search.upper).targets)
    gap = top - targets
    widest = max(float((gap / search.problem.typical).max()), BELIEFS.widest_gap)
    return np.asarray(top - np.ceil(gap_left * gap * BELIEFS.widest_gap / widest))


class _Propagation:
    def __init__(self, problem: Problem, wanted: Flags, cells: Ints, width: int) -> None:
        """`cells` is the matrix [bin, job] of values, and `width` that of a window, both in cells."""
        timetable = problem.rows.timetable
        first, last = timetable.first * timetable.timed, timetable.last * timetable.timed
        by_end = np.argsort(last, kind="stable")
        self._bin, position = np.nonzero(wanted[:, by_end])
        job, start = by_end[position], np.searchsorted(self._bin, np.arange(len(wanted) + 1))
        # Each bin has a stretch of one long timeline. Rejected jobs overlap nothing.
        offset, timed = self._bin * (len(timetable.capacity) + 1), self._bin < problem.agents
        clear = np.searchsorted(offset + last[job] * timed, offset + first[job] * timed, "right")
        self._first_clash = np.minimum(clear, np.arange(len(job)))
        of_job = np.argsort(job, kind="stable")
        job_start = np.searchsorted(job[of_job], np.arange(problem.jobs + 1))
        after = self._first_clash - start[self._bin]
        self._options = Options(start, job, after, cells[self._bin, job], job_start, of_job)
        places = int(np.diff(start).max()) + 1
        (rivals, taken, mass, mean, square), (forward, backward) = np.zeros((5, places)), np.zeros((2, places, width))
        self._places = Places(rivals, taken, mass, mean, square, np.zeros(places, dtype=np.int64), forward, backward)
        self._least_variance = (BELIEFS.least_deviation * width) ** 2
        cells_visited = len(job) * (width + BELIEFS.cells_an_option) + int((np.diff(job_start) ** 2).sum())
        self.sweep_cost = BELIEFS.steps_a_sweep + cells_visited // BELIEFS.cells_a_step

    def first_beliefs(self, claim: Floats, bias: Floats, targets: Ints, steepness: Floats, tilt: Floats) -> Beliefs:
        """The first two are logarithms, as matrices [bin, job]."""
        options = self._bin, self._options.job
        claim = np.exp(claim[options].clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))
        return Beliefs(claim, bias[options], targets, steepness, tilt.copy(), *np.zeros((2, len(targets))))

    def settle(self, beliefs: Beliefs, sweeps: int, inertia: float, clock: Clock) -> Iterator[tuple[Ints, int]]:
        """After each sweep, the likeliest assignment and its overlaps; until that no longer changes."""
        job, first_bias, before, unchanged = self._options.job, beliefs.bias.copy(), self._bin[:0], 0
        for reinforcement in np.linspace(0, BELIEFS.last_reinforcement, sweeps):
            revise_claims(self._options, beliefs, self._places, inertia)
            share = beliefs.claim / np.bincount(job, beliefs.claim)[job]
            beliefs.bias[:] = first_bias + reinforcement * np.log(np.maximum(share, BELIEFS.least_share))
            # A Newton step, since the mean rises with the tilt at the rate of the variance.
            step = (beliefs.target - beliefs.mean) / (beliefs.variance.clip(0) + self._least_variance)
            beliefs.tilt[:] = np.clip(beliefs.tilt + BELIEFS.tilt_step * step, 0, beliefs.steepness)
            chosen = self._likeliest(beliefs.claim)
            in_order = np.sort(chosen)
            overlaps = int((self._first_clash[in_order[1:]] <= in_order[:-1]).sum())
            yield self._bin[chosen], overlaps
            unchanged = unchanged + 1 if not overlaps and np.array_equal(before, chosen) else 0
            before = chosen
            if unchanged == BELIEFS.patience or clock.expired:
                return

    def _likeliest(self, claim: Floats) -> Ints:
        """Each job's option with the largest claim."""
        of_job, job_start = self._options.of_job, self._options.job_start
        largest = np.maximum.reduceat(claim[of_job], job_start[:-1]).repeat(np.diff(job_start))
        return np.asarray(np.maximum.reduceat(of_job * (claim[of_job] == largest), job_start[:-1]))
