"""One round of work on an allocation, guided by prices: the main finder on one core, CP-SAT or polishing on the other.

The two threads share nothing while they run, and their results are taken in a fixed order.
"""

import copy
from concurrent.futures import ThreadPoolExecutor

from mms.solvers.auto import sat
from mms.solvers.auto.finders import MAIN_FINDERS, POLISHERS, needs_polishing
from mms.solvers.bounds.prices import uniform_prices
from mms.solvers.core.prices import Prices
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort


def at_relaxed_prices(search: Search, effort: Effort) -> str:
    return _improve(search, search.pricing.prices, effort)


def at_uniform_prices(search: Search, effort: Effort) -> str:
    """Where the relaxation takes seconds, first get most of the way without it."""
    prices = uniform_prices(search.problem)
    search.tighten(prices.refutes)
    return _improve(search, prices, effort)


def _improve(search: Search, prices: Prices | None, effort: Effort) -> str:
    """Returns the names of what ran."""
    first, second = copy.copy(search), copy.copy(search)
    provable = sat.is_provable(search, prices)
    main = next(finder for finder in MAIN_FINDERS if finder.suits(search, prices))
    with ThreadPoolExecutor(1) as pool:
        other_thread = pool.submit(_prove if provable else _polish, second, prices, effort)
        main.method(first, prices, effort)
        names = [main.name]
        if provable and needs_polishing(search):
            names += _polish(first, prices, effort)
        names += other_thread.result()
    search.offer(first.owners)
    search.offer(second.owners)
    search.cap(second.upper)
    if prices:
        search.tighten(prices.refutes)
    return " + ".join(dict.fromkeys(names))


def _polish(search: Search, prices: Prices | None, effort: Effort) -> list[str]:
    names = []
    for finder in POLISHERS:
        if finder.suits(search, prices):
            finder.method(search, prices, effort)
            names.append(finder.name)
    return names


def _prove(search: Search, prices: Prices | None, effort: Effort) -> list[str]:
    sat.prove(search, prices, effort)
    return ["CP-SAT"]
