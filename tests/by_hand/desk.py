"""Points at a workspace as the browser would."""

from datetime import UTC, date, datetime
from itertools import count

import mms
from mms.model.times import as_day
from mms.ui.by_hand.pointer import Pointer
from mms.ui.session.case import Case, Settings
from mms.ui.session.workspace import Workspace

ON_CALL = """
name = "Ward 3"
first = 2100-03-01
last = 2100-03-12
zone = "Europe/Oslo"
rest = "11h"
people = [{ name = "Ann" }, { name = "Bo" }, { name = "Cy" }, { name = "Dee", away = ["2100-03-04"] }]
shifts = [{ name = "On call", start = "17:00", end = "08:00" }]
"""


def march(day):
    """1 March 2100 is a Monday."""
    return date(2100, 3, day)


def night(day):
    return f"On call {march(day)}"


def plan_table(text):
    return mms.read(text.encode())


class Desk:
    def __init__(self, instance=None, work=None):
        self.work = work or Workspace(
            lambda: True, Case("Ward 3", instance or plan_table(ON_CALL)), Settings(time_limit=5)
        )
        self.pointer, self._requests = Pointer(), count()
        self.wait()

    def wait(self):
        assert self.work.task.finished.wait(120) and not self.work.task.error
        return self

    @property
    def result(self):
        return self.work.result

    @property
    def view(self):
        return self.pointer.view

    @property
    def owners(self):
        """By job, as the page shows them."""
        instance, names = self.work.instance, (*self.work.instance.agents, None)
        return {job: names[owner] for job, owner in zip(instance.job_names, self.result.as_worked.owners, strict=True)}

    def moved_from(self, owners):
        return [job for job, name in self.owners.items() if owners[job] != name]

    def ask(self, **request):
        shown = self.pointer.held_still(self.work) or self.result
        self.pointer.answer(self.work, shown, request | {"id": next(self._requests)})
        return self.wait()

    def point(self, job=None, person=None, day=None):
        instance = self.work.instance
        jobs, agent = [instance.job_index(job)] if job else [], person and instance.agent_index(person)
        return self.ask(at={"jobs": jobs, "person": agent, "day": day and as_day(day)})

    def press(self, start, until=None):
        """The first button whose name starts so."""
        numbers = (
            n for n, button in enumerate(self.view.all_buttons) if (button.name or button.label).startswith(start)
        )
        return self.ask(button=next(numbers), view=self.pointer.data()["view"]["number"], until=until and as_day(until))

    def entries(self, heading):
        (entries,) = [entries for title, entries in self.view.lists if title.startswith(heading)]
        return {entry.name: entry for entry in entries}

    def publish(self):
        self.work.publish(datetime(2027, 2, 20, 9, 30, tzinfo=UTC))
        return self.work.published
