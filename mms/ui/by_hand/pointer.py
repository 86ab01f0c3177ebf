"""One tab's dialog: what it shows, and what the browser's requests do. It needs no Streamlit."""

from typing import Any

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.result import Result
from mms.rosters.days import days_covered
from mms.ui.by_hand.actions import Actions
from mms.ui.by_hand.day_dialogs import date_view, day_off_view, person_view
from mms.ui.by_hand.job_dialog import JobDialog
from mms.ui.by_hand.thing_dialog import thing_view
from mms.ui.by_hand.views import View
from mms.ui.session.workspace import Workspace


class Pointer:
    def __init__(self) -> None:
        self.view: View | None = None
        self._answered: object = None
        self._views = 0  # so that a press is never taken for one in a later view
        self._opened_on: tuple[Workspace, int, Result] | None = None

    def held_still(self, work: Workspace) -> Result | None:
        """While the dialog is open the page keeps to the allocation that it is about, whatever a solve finds."""
        if self._opened_on is None or self._opened_on[:2] != (work, work.version):
            self.close()
        return self._opened_on and self._opened_on[2]

    def close(self) -> None:
        self.view = self._opened_on = None

    def data(self) -> dict[str, Any]:
        return {"answers": self._answered, "view": self.view and self.view.data() | {"number": self._views}}

    def answer(self, work: Workspace, shown: Result, request: Any) -> None:
        """A request is answered once. One that makes no sense closes the dialog."""
        if not isinstance(request, dict) or request.get("id") == self._answered:
            return
        self._answered, view = request.get("id"), None
        if isinstance(request.get("at"), dict):
            self._opened_on = work, work.version, shown
            at = request["at"]
            view = _thing_at(work, shown, at) if shown.is_settlement else _view_at(Actions(work, shown), at)
        elif request.get("undo") and work.history:
            work.undo()
        elif self.held_still(work) and self.view and request.get("view") == self._views:
            view = _pressed(self.view, request.get("button"), request.get("until"))
        self.view, self._views = view, self._views + 1
        if view is None:
            self.close()


def _number(given: Any, allowed: range) -> int | None:
    return given if type(given) is int and given in allowed else None


def _jobs_at(at: dict[str, Any], instance: Instance) -> list[int]:
    listed = at["jobs"] if isinstance(at.get("jobs"), list) else []
    return [job for job in listed if _number(job, range(len(instance.jobs))) is not None]


def _thing_at(work: Workspace, shown: Result, at: dict[str, Any]) -> View | None:
    return thing_view(work, shown, jobs[0]) if (jobs := _jobs_at(at, shown.instance)) else None


def _view_at(actions: Actions, at: dict[str, Any]) -> View | None:
    instance, days = actions.instance, days_covered(actions.instance).tolist()
    agent = _number(at.get("person"), range(len(instance.agents)))
    day = _number(at.get("day"), range(days[0], days[-1] + 1) if days else range(0))
    if jobs := _jobs_at(at, instance):
        return JobDialog(actions, jobs[jobs.index(at["job"]) if at.get("job") in jobs else 0], day, jobs).view()
    if agent is not None:
        return person_view(actions, agent) if day is None else day_off_view(actions, agent, day)
    return None if day is None else date_view(actions, day)


def _pressed(view: View, number: Any, until: Any) -> View | None:
    buttons = view.all_buttons
    if (place := _number(number, range(len(buttons)))) is None:
        return None
    try:
        if view.span is None or buttons[place] not in view.span.buttons:
            return buttons[place].press()
        days = [day for day, _ in view.span.days]
        return buttons[place].press(days[days.index(until) if until in days else 0])
    except InputError as error:
        return view._replace(alert=["Nothing has changed.", str(error)])
