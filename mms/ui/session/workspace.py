"""What one browser tab is working on. A result lives in the task for the current data, so none is stale."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, Literal, NamedTuple, TypeVar

import mms
from mms.explaining.infeasibility.giving_way import must_give_way, with_spreads_eased
from mms.explaining.recheck import Recheck, recheck
from mms.model.instance import Instance
from mms.model.keeping import roster_in_use
from mms.model.numbers import Exact
from mms.model.reshape import with_default_rhythm
from mms.model.result import Result
from mms.model.times import as_date
from mms.output.scenario import Scenario
from mms.plans import in_use
from mms.plans.compiling import compiled, with_plan
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.plans.proposal.assumptions import assumptions
from mms.plans.shifts import plain_jobs
from mms.resources import SAMPLES
from mms.ui.data.upload import Upload
from mms.ui.session.drafts import Origin, follow_plan, forget_file_drafts
from mms.ui.session.tasks import Task

T = TypeVar("T")
# The last tie-break of a solve that is still running.
Unfinished = Literal["usual", "fewest_moves"]

MOST_UNDO_STEPS = 20
MOST_SCENARIOS = 20
MOST_MEMOS = 24
# A page waits this long for a new task, which spares most answers a round of polling.
QUICK_ANSWER = 0.25
EASING_PATIENCE = 30.0  # for a solver to become free, and to find how far the spreading must give way to what is kept


@dataclass(frozen=True)
class Settings:
    objective: str = "additive"
    ties: str = "even"
    solver: str = "auto"
    backend: str | None = None
    time_limit: float = 10.0


@dataclass(frozen=True)
class Case:
    """The data, where it came from, and the change that led to it."""

    name: str
    instance: Instance
    story: str = ""
    notices: tuple[str, ...] = ()
    change: str = ""
    before: Result | None = None
    targets: dict[str, Exact] | None = None  # what a reduction asks
    fewest_moves: bool = field(default=False, compare=False)  # as the change asked
    origin: Origin = "file"


def _planned(case: Case) -> Case:
    """The door for data that comes without a plan: one is proposed, and the Data page says what it assumes."""
    instance, plan = case.instance, plan_of(case.instance)
    if plan is instance.plan and plan.name == case.name:
        return case
    assumed = () if instance.plan else tuple(assumptions(plan, instance))
    return replace(case, instance=with_plan(instance, replace(plan, name=case.name)), notices=case.notices + assumed)


class Step(NamedTuple):
    case: Case
    task: Task


class Workspace:
    def __init__(
        self,
        wanted: Callable[[], bool],
        case: Case | None = None,
        settings: Settings | None = None,
        result: Result | None = None,
        unfinished: Unfinished | None = None,
        followed: Task | None = None,
    ) -> None:
        """The first sample, or earlier work. Its result stays as it is, unless its solve was cut off.

        `followed` is another tab's solve of the same work.
        """
        self._wanted = wanted
        self.settings = settings or Settings()
        self.history: list[Step] = []
        self.scenarios: dict[str, Result] = {}
        self.drafts: dict[str, Any] = {}  # what was typed into forms, as JSON data; kept with the work
        self.upload: Upload | None = None
        self.version = 0  # widgets that depend on the data put this in their keys
        self._side: dict[str, tuple[Hashable, Task]] = {}
        self._memos: dict[Hashable, Any] = {}
        self._solving = unfinished
        self.case = _planned(case or sample_case(next(iter(SAMPLES))))
        result = result and result.on(self.instance)
        if followed is not None:
            self._start(followed)
        elif result is None or unfinished:
            self._start(self._solve_task(result, unfinished == "fewest_moves"))
        else:
            self._start(Task.done(result))

    @property
    def instance(self) -> Instance:
        return self.case.instance

    @property
    def plan(self) -> Plan:
        return plan_of(self.instance)

    @property
    def result(self) -> Result | None:
        return _result_of(self.task)

    @property
    def unfinished(self) -> Unfinished | None:
        return self._solving if self.task.running else None

    @property
    def stays_put(self) -> bool:
        """Once a roster in use was changed with the fewest moves, later solves move as little too."""
        return self.case.fewest_moves and self.instance.kept is not None

    def open(self, case: Case, previous: Result | None = None) -> None:
        self._switch(case)
        self._start(self._solve_task(previous, case.fewest_moves))

    def open_scenario(self, scenario: Scenario) -> None:
        stored = scenario.result
        if stored is None:
            self.open(Case(scenario.name, scenario.instance))
            return
        time_limit = min(max(scenario.time_limit, 1.0), 600.0)
        self._switch(Case(scenario.name, scenario.instance, "Reopened from a scenario file."))
        self.settings = replace(self.settings, objective=stored.objective, ties=stored.ties, time_limit=time_limit)
        self._solving = None
        self._start(Task(recheck, stored.on(self.instance), time_limit, wanted=self._wanted))

    def change(
        self, description: str, plan: Plan, fewest_moves: bool | None = None, keep_before: date | None = None
    ) -> None:
        """A what-if step: shares and the allocation are reused where they still hold. What is kept stays kept."""
        previous = self.result
        if fewest_moves is None:
            fewest_moves = self.stays_put and plan.kept is not None
        day = keep_before or (plan.kept and as_date(plan.kept.before))
        if day and previous and (roster := roster_in_use(previous)):
            is_other_period = roster.keys().isdisjoint(plain_jobs(plan).positions)
            plan = (
                replace(plan, kept=None) if is_other_period else in_use.keep_before(plan, previous, day, fewest_moves)
            )
        instance = self._eased(compiled(plan))
        before = previous if previous and previous.agents else self.case.before or previous
        case = replace(self.case, name=plan.name, instance=instance, change=description, before=before)
        self.open(replace(case, fewest_moves=fewest_moves), previous)

    def _eased(self, instance: Instance) -> Instance:
        if not must_give_way(instance):
            return instance
        task = Task(with_spreads_eased, instance, wanted=self._wanted)
        task.finished.wait(EASING_PATIENCE)
        task.stop()
        return task.latest or instance

    def undo(self) -> None:
        case, task = self.history.pop()
        self.close()
        self.case, result = case, _result_of(task)
        self.follow_plan()
        method = self.settings.objective, self.settings.ties
        intact = result is not None and not task.stopped and (result.objective, result.ties) == method
        self._start(task if intact else self._solve_task(result, self.stays_put))

    def configure(self, **settings: Any) -> None:
        """Solve the same data again. Another solver starts from scratch, so that it shows its own work."""
        previous = None if settings.keys() & {"solver", "backend"} else self.result
        self.settings = replace(self.settings, **settings)
        if settings.keys() & {"objective", "ties"}:
            self.case = replace(self.case, fewest_moves=False)
        self.close()
        self._start(self._solve_task(previous, self.stays_put))

    def keep_scenario(self, name: str, result: Result) -> None:
        if name not in self.scenarios and len(self.scenarios) >= MOST_SCENARIOS:
            raise mms.InputError(f"At most {MOST_SCENARIOS} scenarios can be kept. Remove one first.")
        self.scenarios[name] = result

    def side_task(self, name: str, key: Hashable = None) -> Task | None:
        """The page's own task of this name, if it was started for the same key."""
        started_for, task = self._side.get(name, (None, None))
        return task if started_for == key else None

    def start_side_task(
        self, name: str, key: Hashable, function: Callable[..., Any], *arguments: Any, **keywords: Any
    ) -> Task:
        if name in self._side:
            self._side[name][1].stop()
        task = Task(function, *arguments, wanted=self._wanted, **keywords)
        self._side[name] = key, task
        task.finished.wait(QUICK_ANSWER)
        return task

    def remembers(self, key: Hashable) -> bool:
        return key in self._memos

    def memo(self, key: Hashable, make: Callable[[], T]) -> T:
        """Remembered until the data or the settings change."""
        if key not in self._memos:
            if len(self._memos) >= MOST_MEMOS:
                del self._memos[next(iter(self._memos))]
            self._memos[key] = make()
        return self._memos[key]

    def close(self) -> None:
        """Stop and forget all that was being worked out for the present data and settings."""
        self.task.leave(self._wanted)
        for _, task in self._side.values():
            task.stop()
        self._side, self._memos = {}, {}
        self.version += 1

    def follow_plan(self) -> None:
        follow_plan(self.drafts, self.plan, self.case.origin)

    def _switch(self, case: Case) -> None:
        case = _planned(case)
        self.close()
        self.history = [*self.history[1 - MOST_UNDO_STEPS :], Step(self.case, self.task)]
        if not case.change:  # other data, and not a change to this
            self.drafts.pop("open", None)
            forget_file_drafts(self.drafts)
        self.case = case
        self.follow_plan()

    def _start(self, task: Task) -> None:
        self.task: Task = task
        task.join(self._wanted)
        task.finished.wait(QUICK_ANSWER)

    def _solve_task(self, previous: Result | None = None, fewest_moves: bool = False) -> Task:
        if self.memo("regimes", lambda: mms.regimes(self.instance)).refusals[self.settings.solver]:
            self.settings = replace(self.settings, solver="auto")
        if previous is None and self.instance.kept is not None:  # it knows the roster to stay close to
            previous = Result(self.instance, self.settings.objective, self.settings.solver, "unknown")
        fewest_moves &= previous is not None
        settings, self._solving = self.settings, "fewest_moves" if fewest_moves else "usual"
        return Task(
            mms.solve,
            self.instance,
            settings.objective,
            settings.solver,
            settings.time_limit,
            ties=settings.ties,
            backend=settings.backend,
            previous=previous,
            fewest_moves=fewest_moves,
            wanted=self._wanted,
        )


def _result_of(task: Task) -> Result | None:
    return task.latest.result if isinstance(task.latest, Recheck) else task.latest


def sample_case(name: str) -> Case:
    sample = SAMPLES[name]
    instance = mms.read(sample.path)
    if not instance.plan:
        instance = with_default_rhythm(instance.replace(**sample.settings))
    return Case(name, instance, sample.story, origin="sample")
