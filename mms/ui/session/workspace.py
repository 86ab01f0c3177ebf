"""What one browser tab is working on. A result lives in the task for the current data, so none is stale."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime
from typing import Any, Literal, NamedTuple, TypeVar

import mms
from mms.by_hand.changes import under_new_names
from mms.by_hand.mending import mend
from mms.by_hand.standing import lacks_proofs, proved_again
from mms.explaining.infeasibility.giving_way import must_give_way, with_spreads_eased
from mms.explaining.recheck import Recheck, recheck
from mms.model.instance import Instance
from mms.model.numbers import listed
from mms.model.result import Result
from mms.model.times import as_date, as_day
from mms.output.scenario import Scenario
from mms.plans import in_use
from mms.plans.compiling import compiled
from mms.plans.edits.rules import set_rules
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.publishing.versions import Version, latest_of, with_published
from mms.resources import SAMPLES
from mms.rosters.holdings import Changes
from mms.settling.settle import settled_again
from mms.ui.data.upload import Upload
from mms.ui.session.case import Case, Settings, planned, sample_case
from mms.ui.session.drafts import follow_plan, forget_file_drafts
from mms.ui.session.tasks import Task

T = TypeVar("T")
# The last tie-break of a solve that is still running, or that only the proofs are sought and the allocation stays.
Unfinished = Literal["usual", "fewest_moves", "proofs"]

MOST_UNDO_STEPS = 20
MOST_SCENARIOS = 20
MOST_MEMOS = 24
# A page waits this long for a new task, which spares most answers a round of polling.
QUICK_ANSWER = 0.25
EASING_PATIENCE = 30.0  # for a solver to become free, and to find how far the spreading must give way to what is kept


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
        versions: tuple[Version, ...] = (),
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
        self.versions = versions  # those that were published, the oldest first
        self.version = 0  # widgets that depend on the data put this in their keys
        self._side: dict[str, tuple[Hashable, Task]] = {}
        self._memos: dict[Hashable, Any] = {}
        self._solving = unfinished
        self.case = planned(case or sample_case(next(iter(SAMPLES))))
        result = result and result.on(self.instance)
        if followed is not None:
            self._start(followed)
        elif result is not None and unfinished == "proofs":
            self._start(self._proving_task(result))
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
    def settles(self) -> bool:
        """Whether the result is a settlement in money."""
        return bool(self.instance.money and self.settings.with_money)

    @property
    def unfinished(self) -> Unfinished | None:
        return self._solving if self.task.running else None

    @property
    def stays_put(self) -> bool:
        """Once a roster in use was changed with the fewest moves, later solves move as little too."""
        return self.case.fewest_moves and self.instance.kept is not None

    @property
    def published(self) -> Version | None:
        """The last version of the roster in hand."""
        return self.memo(("published", self.versions), lambda: latest_of(self.versions, self.instance))

    def draft_changes(self, result: Result) -> Changes | None:
        """None if nothing is published."""
        version = self.published
        return None if version is None else self.memo(("draft", result, version), lambda: version.changes_in(result))

    @property
    def first_open_day(self) -> date | None:
        """Today, once a published roster has begun. The days before it are over, and no solve changes them."""
        return in_use.today_if_begun(self.instance) if self.published else None

    @property
    def allocation_may_change(self) -> bool:
        return self.task.running and self._solving != "proofs"

    def open(self, case: Case, previous: Result | None = None) -> None:
        """Data that is read anew for a published roster starts from that roster."""
        if previous is None and case.instance.has_dates and (version := latest_of(self.versions, case.instance)):
            with suppress(mms.InputError):  # it is too unlike that roster
                case, previous = self._close_to(version.result, planned(case)), version.result
        self._switch(case)
        self.settings = replace(self.settings, with_money=previous is None or previous.is_settlement)
        self._start(self._solve_task(previous, case.fewest_moves))

    def _close_to(self, posted: Result, case: Case) -> Case:
        plan, roster = plan_of(case.instance), posted.instance
        plan = replace(plan, worked={**roster.worked, **plan.worked})
        plan = in_use.staying_put(plan, posted, in_use.first_day_not_over(roster), True, in_use.today_if_begun(roster))
        return replace(case, instance=self._eased(compiled(plan)), fewest_moves=True)

    def open_scenario(self, scenario: Scenario) -> None:
        stored = scenario.result
        if stored is None:
            self.open(Case(scenario.name, scenario.instance))
            return
        time_limit = min(max(scenario.time_limit, 1.0), 600.0)
        self._switch(Case(scenario.name, scenario.instance, "Reopened from a scenario file."))
        self.settings = replace(self.settings.leading_to(stored), time_limit=time_limit)
        self._solving = None
        self._start(Task(recheck, stored.on(self.instance), time_limit, wanted=self._wanted))

    def change(
        self, description: str, plan: Plan, fewest_moves: bool | None = None, keep_before: date | None = None
    ) -> None:
        """A what-if step: shares and the allocation are reused where they still hold. What is kept stays kept."""
        self._change(description, plan, fewest_moves, keep_before, moves_first=False)

    def count_in_money(self, is_money: bool) -> None:
        self.change(f"The numbers are {'money' if is_money else 'not money'}", set_rules(self.plan, money=is_money))

    def mend(self, description: str, plan: Plan, keep_before: date | None) -> None:
        """A change that was pointed at. Nothing moves for the sake of the tie rule."""
        self._change(description, plan, True, keep_before, moves_first=True)

    def _change(
        self, description: str, plan: Plan, fewest_moves: bool | None, keep_before: date | None, moves_first: bool
    ) -> None:
        previous = self.result
        if fewest_moves is None:
            fewest_moves = self.published is not None or (self.stays_put and plan.kept is not None)
        day = keep_before or (as_date(plan.kept.before) if plan.kept else None)
        if self.published and self.instance.has_dates and plan.has_dates:
            day = max(day or date.min, in_use.first_day_not_over(self.instance))
        if day and previous:
            plan = in_use.staying_put(plan, previous, day, fewest_moves, self.first_open_day)
        instance = self._eased(compiled(plan))
        if not self.instance.money:  # numbers that become money are settled at once
            self.settings = replace(self.settings, with_money=True)
        before = previous if previous and previous.agents else self.case.before or previous
        case = replace(self.case, name=plan.name, instance=instance, change=description, before=before)
        self._switch(replace(case, fewest_moves=fewest_moves))
        in_use_now = instance.kept is not None and fewest_moves
        self._start(self._solve_task(before if in_use_now else previous, fewest_moves, moves_first or in_use_now))

    def hold(self, result: Result) -> None:
        """End the solve at this result of the present data, which is also what Undo then comes back to."""
        self.task.leave(self._wanted)
        self._start(Task.done(result))

    def adopt(self, description: str, result: Result) -> None:
        """A step whose result is known. At most its proofs are sought, and the page does not wait for them."""
        before, instance = self.result, result.instance.with_needs(None)
        name = plan_of(instance).name or self.case.name
        self._switch(replace(self.case, name=name, instance=instance, change=description, before=before))
        self.settings = self.settings.leading_to(result)
        seeks_proofs = not result.is_settlement and lacks_proofs(result, before or result)
        self._start(self._proving_task(result) if seeks_proofs else Task.done(result), 0)

    def go_back(self, version: Version) -> None:
        """Answers that the version lacks are new again."""
        self.adopt(f"Went back to version {version.number}", version.result)
        self.case = replace(self.case, answers_taken={})

    def rename(self, plan: Plan) -> None:
        """For a plan that differs only in people's names. Nothing moves."""
        new_names = dict(zip(self.plan.names, plan.names, strict=True))
        description = "Renamed " + listed([f"{old} to {new}" for old, new in new_names.items() if old != new])
        if (result := self.result) is None or not result.agents:
            self.change(description, plan)
        else:
            self.hold(result)
            self.adopt(description, under_new_names(result, plan))
        targets = self.case.targets and {new_names[name]: target for name, target in self.case.targets.items()}
        self.case = replace(self.case, before=None, targets=targets)

    def publish(self, now: datetime) -> None:
        if (result := self.result) is None:
            raise mms.InputError("There is no allocation to publish.")
        self.versions = with_published(self.versions, result, self.case.name, now)
        if not (self.task.running and self._solving == "proofs"):
            self.hold(result)
        self.case = replace(self.case, before=None)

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
        if result is None or not self._is_by_the_method(result) or (task.stopped and not result.by_hand):
            self._solve_again(result)
        else:
            self._start(Task.done(result) if task.stopped else task)

    def configure(self, **settings: Any) -> None:
        """Solve the same data again. Another solver starts from scratch, so that it shows its own work."""
        from_scratch = bool(settings.keys() & {"solver", "backend"})
        self.settings = replace(self.settings, **settings)
        if settings.keys() & {"objective", "ties"}:
            self.case = replace(self.case, fewest_moves=False)
        if "with_money" in settings:  # or the switch would pass for an effect of the last change
            self.case = replace(self.case, before=None)
        self._solve_again(self.result, from_scratch)

    def _solve_again(self, result: Result | None, from_scratch: bool = False) -> None:
        self.close()
        today, kept = self.first_open_day, self.plan.kept
        if result and today and (kept is None or kept.before < as_day(today)):
            plan = in_use.staying_put(self.plan, result, today, fewest_moves=True, today=today)
            self.case = replace(self.case, instance=compiled(plan))
            self.close()
        stays_put = self.stays_put or bool(self.published and result and self._is_by_the_method(result))
        self._start(self._solve_task(None if from_scratch else result, stays_put))

    def _is_by_the_method(self, result: Result) -> bool:
        if self.settles:
            return result.is_settlement
        return (result.objective, result.ties) == (self.settings.objective, self.settings.ties)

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
        case = planned(case)
        self.close()
        self.history = [*self.history[1 - MOST_UNDO_STEPS :], Step(self.case, self.task)]
        if not case.change:  # other data, and not a change to this
            self.drafts.pop("open", None)
            forget_file_drafts(self.drafts)
        self.case = case
        self.follow_plan()

    def _start(self, task: Task, patience: float = QUICK_ANSWER) -> None:
        self.task: Task = task
        task.join(self._wanted)
        task.finished.wait(patience)

    def _proving_task(self, result: Result) -> Task:
        self._solving = "proofs"
        return Task(proved_again, result, self.settings.time_limit, wanted=self._wanted, so_far=result)

    def _solve_task(
        self, previous: Result | None = None, fewest_moves: bool = False, moves_first: bool = False
    ) -> Task:
        previous = previous if previous and previous.is_settlement == self.settles else None
        if self.settles:
            self._solving = "usual"
            return Task(settled_again, self.instance, self.settings.time_limit, previous, wanted=self._wanted)
        if self.memo("regimes", lambda: mms.regimes(self.instance)).refusals[self.settings.solver]:
            self.settings = replace(self.settings, solver="auto")
        if previous is None and self.instance.kept is not None:  # it knows the roster to stay close to
            previous = Result(self.instance, self.settings.objective, self.settings.solver, "unknown")
        fewest_moves &= previous is not None
        settings, self._solving = self.settings, "fewest_moves" if fewest_moves else "usual"
        arguments = self.instance, settings.objective, settings.solver, settings.time_limit
        options: dict[str, Any] = {"ties": settings.ties, "backend": settings.backend, "previous": previous}
        if fewest_moves and (moves_first or self.published):
            return Task(mend, *arguments, wanted=self._wanted, **options)
        return Task(mms.solve, *arguments, fewest_moves=fewest_moves, wanted=self._wanted, **options)


def _result_of(task: Task) -> Result | None:
    return task.latest.result if isinstance(task.latest, Recheck) else task.latest
