"""What the dialog's buttons do to the work. Each acts on the allocation that was on the screen."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from mms.by_hand import changes
from mms.by_hand.moves import Move
from mms.by_hand.standing import as_it_stands
from mms.by_hand.wording import Wording
from mms.model.instance import NO_DAY, NOBODY, Flags
from mms.model.result import Result
from mms.model.times import as_date, as_day, days_text
from mms.plans.compiling import without_spreads
from mms.plans.edits import jobs, locks, people
from mms.plans.in_use import first_day_touched, today_for
from mms.plans.plan import Plan
from mms.ui.session.workspace import Workspace

WISHES = {True: "would like", False: "would rather not have", None: "has no wish for"}


class Actions:
    def __init__(self, work: Workspace, shown: Result) -> None:
        assert shown.owners is not None
        self.work, self.shown, self.instance, self.owners = work, shown, shown.instance, shown.owners
        self.plan = work.plan
        self.words: Wording = work.memo(("wording", shown), lambda: Wording(shown))

    def move(self, move: Move) -> None:
        self._adopt(self.words.done(move), lambda result: changes.moved(result, move))

    def mend_around(self, move: Move) -> None:
        day = min(self.instance.columns.day[job] for job, _, _ in move.transfers)
        self._mend(f"{self.words.done(move)}, and the rest is mended", changes.with_move_locked(self.shown, move), day)

    def anyone_but(self, job: int) -> None:
        name = self.instance.agents[self.owners[job]]
        plan = jobs.exclude(self.plan, self.instance.job_names[job], name)
        plan = locks.unlock_jobs(plan, [self.instance.job_names[job]])
        self._mend(f"Anyone but {name} for {self.words.job(job)}", plan, self.instance.columns.day[job])

    def free(self, job: int) -> None:
        self._relock(
            f"Freed {self.words.job(job)} of its pin and exclusions",
            jobs.release(self.plan, [self.instance.job_names[job]]),
        )

    def record(self, description: str, worked: Mapping[str, str | None]) -> None:
        today = as_day(today_for(self.instance))
        self._adopt(description, lambda result: changes.recorded(result, worked, today))

    def set_leave(self, name: str, away: bool, first: int, last: int) -> None:
        edit = people.give_leave if away else people.cancel_leave
        plan = edit(self.plan, name, as_date(first), as_date(last))
        description = f"{name} is {'on leave' if away else 'not on leave'}, {days_text(first, last)}"
        if not away:
            return self._mend(description, plan, first)
        touched = first_day_touched(self.shown, without_spreads(plan), today_for(self.instance))
        # Under a rule such as "at least two days running", a run cannot be cut short without its first days.
        reach = max((len(pattern.never) - 1 for pattern in self.instance.patterns if not pattern.soft), default=0)
        self._hold()
        self.work.mend(description, plan, min(touched, max(touched - timedelta(reach), self._first_free_day())))

    def set_wish(self, name: str, welcome: bool | None, first: int, last: int) -> None:
        plan = people.set_wish(self.plan, name, range(first, last + 1), welcome)
        self._mend(f"{name} {WISHES[welcome]} {days_text(first, last)}", plan, first)

    def lock_job(self, job: int, locked: bool) -> None:
        self._lock_jobs(self.words.job(job), np.arange(len(self.owners)) == job, locked)

    def lock_days(self, locked: bool, first: int, last: int) -> None:
        days = self.instance.columns.day
        plan = self.plan if locked else locks.unlock_days(self.plan, self.instance.agents, range(first, last + 1))
        self._lock_jobs(days_text(first, last), (first <= days) & (days <= last), locked, plan)

    def lock_day_off(self, name: str, day: int, locked: bool) -> None:
        plan = (locks.lock_days if locked else locks.unlock_days)(self.plan, [name], [day])
        self._relock(f"{_verb(locked)} the day off of {name}, {days_text(day, day)}", plan)

    def lock_person(self, agent: int, locked: bool) -> None:
        name = self.instance.agents[agent]
        own = self._holders(self.owners == agent)
        self._relock(
            f"{_verb(locked)} {name}",
            locks.lock_person(self.plan, name, own) if locked else locks.unlock_person(self.plan, name),
        )

    def _holders(self, chosen: Flags) -> dict[str, str]:
        instance = self.instance
        held = chosen & (self.owners < len(instance.agents)) & (instance.columns.done_by == NOBODY)
        return {instance.job_names[job]: instance.agents[self.owners[job]] for job in np.flatnonzero(held)}

    def _lock_jobs(self, what: str, chosen: Flags, locked: bool, plan: Plan | None = None) -> None:
        """Someone who is locked wholly stays so."""
        plan, holders = plan or self.plan, self._holders(chosen)
        staying = {lock.agent for lock in self.instance.locks if lock.wholly}
        freed = [job for job, name in holders.items() if name not in staying]
        self._relock(
            f"{_verb(locked)} {what}", locks.lock_jobs(plan, holders) if locked else locks.unlock_jobs(plan, freed)
        )

    def _relock(self, description: str, plan: Plan) -> None:
        self._adopt(description, lambda result: changes.unmoved_under(result, plan))

    def _adopt(self, description: str, change: Callable[[Result], Result]) -> None:
        changed = change(result := self._with_the_latest_proofs())
        self.work.hold(result)
        self.work.adopt(description, changed)

    def _mend(self, description: str, plan: Plan, day: int) -> None:
        """Days before this one may help too."""
        keep_before = self._first_free_day() if self.instance.has_dates else None
        if keep_before and day != NO_DAY:
            keep_before = min(keep_before, as_date(day))
        self._hold()
        self.work.mend(description, plan, keep_before)

    def _first_free_day(self) -> date:
        """The first that is neither past nor kept."""
        return first_day_touched(self.shown, self.instance, today_for(self.instance))

    def _hold(self) -> None:
        self.work.hold(self._with_the_latest_proofs())

    def _with_the_latest_proofs(self) -> Result:
        """A solve may have gone on behind the dialog."""
        latest = self.work.result
        if latest is None or latest is self.shown or latest.owners is None:
            return self.shown
        return replace(as_it_stands(latest, latest.instance, self.owners), solver=self.shown.solver)


def _verb(locked: bool) -> str:
    return "Locked" if locked else "Unlocked"
