"""Everyone's share, as a set of searches. Agents whose values are in proportion share one."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from functools import partial
from os import cpu_count

import numpy as np

from mms.model.instance import Instance, Ints
from mms.model.numbers import Level
from mms.model.objectives import ShareRange
from mms.model.result import SHARE, Share, Topic
from mms.solvers.bounds.counting import share_bound
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MostGain, WorstBundle
from mms.solvers.core.problem import build_problem
from mms.solvers.core.recording import Recorder
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Solver
from mms.solvers.core.tuning.runs import TURNS

THREADS = min(cpu_count() or 1, 4)


def _times(unit: Fraction, value: Level, bound: Level) -> tuple[Level, Level]:
    return value * unit, bound * unit


class ShareSearches:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.problem = build_problem(instance)
        entitlements = [part if instance.has_entitlements else Fraction(1) for part in instance.entitlements.values()]
        distinct: dict[bytes, Search] = {}
        self._searches: dict[int, Search] = {}  # by agent; a reserve has none
        for agent in instance.regulars:
            if (key := self.problem.values[agent].tobytes()) not in distinct:
                goal = WorstBundle(self.problem.copied_from(agent), entitlements)
                distinct[key] = Search(goal)
                distinct[key].cap(share_bound(goal))
            self._searches[agent] = distinct[key]
        self._distinct = list(distinct.values())
        # What one level of an agent's search is worth in the user's units.
        self._units = [unit * part for unit, part in zip(self.problem.units, entitlements, strict=False)]
        # Of agents who have one search between them, the first lends it their name and units.
        for agent, search in reversed(self._searches.items()):
            search.label(Topic(SHARE, "share", agent=instance.agents[agent]), partial(_times, self._units[agent]))
        self._impossible = self.problem.plainly_infeasible()
        self._unbounded = bool(self.problem.rows.others) or not self.problem.same_rules

    @property
    def infeasible(self) -> bool:
        return self._impossible or any(search.infeasible for search in self._distinct)

    @property
    def open(self) -> list[Search]:
        return [] if self.infeasible else [search for search in self._distinct if not search.closed]

    @property
    def schedule(self) -> Ints | None:
        """Any feasible partition found so far."""
        return next((search.owners for search in self._distinct if search.owners is not None), None)

    @property
    def common(self) -> Search | None:
        """The one search, if the values of all who have a share are in proportion."""
        return self._distinct[0] if len(self._distinct) == 1 else None

    def reuse(self, shares: Iterable[Share], bounds: bool = True) -> None:
        """Start from earlier shares. Partitions are checked again; a bound stays only if its basis is unchanged."""
        for share in shares:
            if share.agent not in self.instance.agents or share.owners is None or share.bound is None:
                continue
            agent, earlier = self.instance.agents.index(share.agent), share.instance
            if (search := self._searches.get(agent)) is None:
                continue
            if earlier.values.shape == self.instance.values.shape:
                search.offer(share.owners)
            if bounds and earlier.share_key(earlier.agents.index(share.agent)) == self.instance.share_key(agent):
                level = share.bound / self._units[agent]
                search.cap(int(level) if search.goal.symmetric else level)
        self.fill(self.schedule)  # some partitions may have held, and others not

    def fill(self, schedule: Ints | None) -> None:
        """Give every share that has no partition yet this one."""
        without = [search for search in self._distinct if search.owners is None]
        if without and schedule is not None and self.problem.admits(schedule):
            for search in without:
                search.offer(schedule, admitted=True)

    def witness(self, partition: Ints | None) -> None:
        """Offer it to every share. With values much alike one good partition serves all, and it may beat a bound."""
        if partition is not None and self.problem.admits(partition):
            for search in self._distinct:
                search.offer(partition, admitted=True)

    def bound(self, solver: Solver, clock: Clock) -> None:
        """Once there is a schedule, and only once."""
        if self._unbounded and self.schedule is not None:
            self._unbounded = False
            self._in_parallel(solver.bound_share, self.open, clock)

    def _in_parallel(self, work: Callable[[Search, Clock], object], searches: list[Search], clock: Clock) -> None:
        with ThreadPoolExecutor(THREADS) as pool:
            each = pool.map if len(searches) > 1 and self.problem.jobs > TURNS.most_jobs_without_threads else map
            list(each(lambda search: clock.expired or work(search, clock), searches))

    def advance(self, solver: Solver, clock: Clock, most: int | None = None) -> None:
        """One turn for each open share, or for the `most` that have had the fewest."""
        self.bound(solver, clock)
        searches = sorted(self.open, key=lambda search: search.rounds)[:most]
        if not solver.works_in_rounds:
            for index, search in enumerate(searches):
                if self.infeasible or clock.expired:
                    break
                # Twice an even split: most searches finish early.
                with clock.part(min(1, 2 / (len(searches) - index + 1))) as part:
                    solver.advance(search, part)
        elif searches and self.schedule is None and (self._distinct[0].rounds or self._unbounded):
            solver.advance(self._distinct[0], clock)  # whether a schedule exists is the same question for all
        else:
            self._in_parallel(solver.advance, searches, clock)
        self.fill(self.schedule)

    def find_schedule(self, solver: Solver, clock: Clock) -> None:
        """Nothing can be reported without a schedule, so a solver that works in one go may spend all its time on it."""
        if solver.works_in_rounds or self.infeasible or self.schedule is not None:
            return
        # With one valuation for all, the agents are interchangeable, which the solvers exploit.
        search = Search(MostGain(self.problem.copied_from(0), np.zeros_like(self.problem.table)))
        solver.advance(search, clock)
        self._impossible |= search.infeasible
        self.fill(search.owners)

    def run(self, solver: Solver, clock: Clock) -> tuple[Share, ...]:
        self.find_schedule(solver, clock)
        self.advance(solver, clock)
        while self.open and solver.goes_on(clock):
            self.advance(solver, clock)
        return self.shares()

    def note(self, recorder: Recorder, clock: Clock) -> None:
        for search in self._distinct:
            recorder.note(search, clock)

    def bounds(self) -> list[Fraction | None]:
        """None for a reserve."""
        return [
            Fraction(self._searches[agent].upper) * unit if agent in self._searches else None
            for agent, unit in enumerate(self._units)
        ]

    def ranges(self) -> list[ShareRange] | None:
        return None if self.schedule is None else [share.range for share in self.shares()]

    def shares(self) -> tuple[Share, ...]:
        shares = [Share(name, None, None, self.instance, None) for name in self.instance.agents]
        bounds = self.bounds()
        for agent, search in self._searches.items():
            value = None if search.lower is None else Fraction(search.lower) * self._units[agent]
            bound = None if self.infeasible else bounds[agent]
            shares[agent] = replace(shares[agent], value=value, bound=bound, owners=search.owners)
        return tuple(shares)
