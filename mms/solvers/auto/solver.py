"""The default solver. Each round follows a list of steps, with twice the work of the round before.

Work is counted in steps, never in seconds, so a run that ends by proof gives the same allocation under any load.
"""

import threading
from collections.abc import Sequence

from mms.model.result import Trace
from mms.solvers.auto.steps.allocation import ALLOCATION_STEPS
from mms.solvers.auto.steps.lines import CONDITION_STEPS, CONDITION_VERDICT_STEPS
from mms.solvers.auto.steps.opening import NO_SCHEDULE_STEPS, OPENING_STEPS, VERDICT_STEPS
from mms.solvers.auto.steps.shares import SHARE_BOUND_STEPS, SHARE_STEPS
from mms.solvers.auto.steps.step import Step
from mms.solvers.auto.steps.tallies import TALLY_STEPS
from mms.solvers.core.clock import Clock
from mms.solvers.core.recording import Recorder, Start
from mms.solvers.core.search import Search, doubled
from mms.solvers.core.solver import Effort, Solver


class Auto(Solver):
    name = "auto"
    works_in_rounds = True

    def __init__(self, seed: int = 0, second_opinion: bool = False) -> None:
        super().__init__(seed, second_opinion)
        self.spent = 0  # steps so far, by which callers divide the work among searches
        self.recorder = Recorder()
        self._lock = threading.Lock()

    def advance(self, search: Search, clock: Clock) -> None:
        if search.problem.conditions.bind:
            self._follow((*TALLY_STEPS, *CONDITION_STEPS), search, clock)
        else:
            self._follow(OPENING_STEPS, search, clock)
            with_schedule = SHARE_STEPS if search.goal.is_share else (*TALLY_STEPS, *ALLOCATION_STEPS)
            self._follow(NO_SCHEDULE_STEPS if search.lower is None else with_schedule, search, clock)
        search.rounds += 1

    def reach(self, search: Search, clock: Clock) -> None:
        """A quick try for the bound itself, with no attempt at a proof."""
        self._follow(CONDITION_VERDICT_STEPS if search.problem.conditions.bind else VERDICT_STEPS, search, clock)

    def bound_share(self, search: Search, clock: Clock) -> None:
        self._follow(SHARE_BOUND_STEPS, search, clock)

    def trace(self) -> Trace:
        return self.recorder.trace(self.second_opinion)

    def effort(self, work: int, rounds: int, clock: Clock) -> Effort:
        """For a method that may spend this work in its first round."""
        return Effort(doubled(work, rounds), self.seed_for(rounds), clock, self.second_opinion)

    def seed_for(self, rounds: int) -> int:
        return (self.seed * 1_000_003 + rounds * 1009) % 2**61

    def charge(self, work: int) -> None:
        with self._lock:
            self.spent += work

    def _follow(self, listed: Sequence[Step], search: Search, clock: Clock) -> None:
        for step in listed:
            # However short the time, there must be a schedule to show.
            if search.closed or (clock.expired and search.lower is not None):
                return
            if step.when(search):
                effort = self.effort(step.first_work(search), search.rounds, clock)
                start = Start.of(search, clock)
                chosen = step.method(search, effort)
                self.recorder.record(start, chosen or step.name, effort.steps)
                # A method that settles the search has mostly stopped early.
                self.charge(search.problem.jobs if search.closed else int(effort.steps * search.problem.rows.step_cost))
