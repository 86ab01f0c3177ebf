"""Which finder works on an allocation when. The two lists are at the end."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mms.solvers.auto.steps.step import is_tiny
from mms.solvers.core.prices import Prices
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import (
    ANNEALING,
    NEAR_RELAXATION,
    NEAR_START,
    POLISHING,
    WIDE,
    AnnealingParameters,
)
from mms.solvers.core.tuning.auto import FINDER_CHOICE, SAT
from mms.solvers.finders import beliefs, chains, recombine
from mms.solvers.finders.annealing import Annealing


class Finder(NamedTuple):
    name: str
    method: Callable[[Search, Prices | None, Effort], None]
    when: Callable[[Search], bool] = lambda search: True
    needs_prices: bool = False

    def suits(self, search: Search, prices: Prices | None) -> bool:
        return (prices is not None or not self.needs_prices) and self.when(search)


def needs_polishing(search: Search) -> bool:
    """Whether the main finder should share its core with the polishers, when CP-SAT has the other."""
    return not (chains.suits(search) or _is_full_timetable(search))


def _is_full_timetable(search: Search) -> bool:
    """A tiny one is left to the exact methods, and so need not wait for more kernels at a first start."""
    return beliefs.suits(search) and not is_tiny(search)


def _suits_stretches(search: Search) -> bool:
    return _is_full_timetable(search) and recombine.suits_stretches(search)


def _keeps_near_relaxation(search: Search, turn: int) -> bool:
    likelier = search.problem.jobs >= FINDER_CHOICE.many_jobs_a_bundle * search.problem.agents
    return not likelier if turn % FINDER_CHOICE.other_way_every == 1 else likelier


def _anneal_near_start(search: Search, prices: Prices | None, effort: Effort) -> None:
    search.offer(Annealing(search, prices).run(None, NEAR_START, effort))


def _anneal_afresh(search: Search, prices: Prices | None, effort: Effort) -> None:
    parameters = NEAR_RELAXATION if _keeps_near_relaxation(search, search.rounds) else WIDE
    search.offer(Annealing(search, prices).run(None, parameters, effort))


def _propagate_beliefs(search: Search, prices: Prices | None, effort: Effort) -> None:
    """Annealing stands in until a round can afford a run."""
    assert prices is not None
    if not beliefs.propagate_beliefs(search, prices, effort._replace(steps=FINDER_CHOICE.belief_factor * effort.steps)):
        _anneal_afresh(search, prices, effort)


def _recombine_stretches(search: Search, prices: Prices | None, effort: Effort) -> None:
    """Annealing stands in until a round can afford a pass."""
    assert prices is not None
    if passes := recombine.affordable_passes(search, FINDER_CHOICE.stretch_factor * effort.steps):
        recombine.recombine_stretches(search, prices, passes, effort)
    else:
        _anneal_from_best(search, prices, effort)


def _follow_chains(search: Search, prices: Prices | None, effort: Effort) -> None:
    assert prices is not None
    chains.follow_chains(search, prices, effort._replace(steps=FINDER_CHOICE.chain_factor * effort.steps))


def _follow_other_chains(search: Search, prices: Prices | None, effort: Effort) -> None:
    """With another seed than the main finder's, which runs beside it."""
    assert prices is not None
    chains.follow_chains(search, prices, effort._replace(seed=effort.seed + 1))


def _recombine(search: Search, prices: Prices | None, effort: Effort) -> None:
    assert prices is not None
    recombine.recombine_groups(search, prices, effort._replace(steps=FINDER_CHOICE.recombining_factor * effort.steps))


def _anneal_from_best(search: Search, prices: Prices | None, effort: Effort) -> None:
    """Where schedules are recombined, that has had half the work."""
    steps = effort.steps // 2 if _RECOMBINING.suits(search, prices) else effort.steps
    generator, runs = np.random.default_rng(effort.seed), ANNEALING.runs(steps, search.problem.jobs)
    for run in range(1, runs + 1):
        if search.closed or effort.clock.expired:
            return
        parameters = _drawn_parameters(generator, _keeps_near_relaxation(search, search.rounds + run))
        part = effort._replace(steps=steps // runs, seed=effort.seed + run)
        search.offer(Annealing(search, prices).run(search.owners, parameters, part))


def _drawn_parameters(generator: np.random.Generator, near_relaxation: bool) -> AnnealingParameters:
    start, end = generator.uniform(*POLISHING.start_temperature), generator.uniform(*POLISHING.end_temperature)
    target_level, max_loss = generator.uniform(*POLISHING.target_level), generator.uniform(*POLISHING.max_loss)
    if not near_relaxation:
        return WIDE._replace(start_temperature=start, end_temperature=end, target_level=target_level, max_loss=max_loss)
    return NEAR_RELAXATION._replace(
        start_temperature=start / POLISHING.start_divisor,
        end_temperature=end / POLISHING.end_divisor,
        max_loss=max_loss / POLISHING.loss_divisor,
    )


# The first that suits is the main finder.
MAIN_FINDERS = (
    Finder("anneal near the earlier allocation", _anneal_near_start, lambda search: search.goal.stays_near_start),
    Finder("propagate beliefs", _propagate_beliefs, _is_full_timetable, needs_prices=True),
    Finder(
        "follow ejection chains",
        _follow_chains,
        lambda search: chains.suits(search) and search.rounds >= FINDER_CHOICE.first_chain_round,
        needs_prices=True,
    ),
    Finder("anneal", _anneal_afresh),
)

_RECOMBINING = Finder(
    "recombine schedules",
    _recombine,
    lambda search: (
        search.rounds >= FINDER_CHOICE.first_recombining_round and not search.closed and recombine.suits_groups(search)
    ),
    needs_prices=True,
)
# All that suit work on the best assignment, in this order.
POLISHERS = (
    _RECOMBINING,
    Finder(
        "follow ejection chains",
        _follow_other_chains,
        lambda search: chains.suits(search) and search.rounds > SAT.last_hopeful_round,
        needs_prices=True,
    ),
    Finder("recombine stretches", _recombine_stretches, _suits_stretches, needs_prices=True),
    Finder("polish", _anneal_from_best, lambda search: not _suits_stretches(search)),
)
