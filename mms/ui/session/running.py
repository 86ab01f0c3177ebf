"""The solve that belongs to each piece of kept work, so that tabs on one address follow one solve."""

import threading
from dataclasses import dataclass
from weakref import WeakValueDictionary

from mms.store.database import Ticket
from mms.ui.session.tasks import Task


@dataclass(eq=False)
class Run:
    """Its tabs share the ticket, so that one's saving of a better result is no change behind the other's back."""

    ticket: Ticket
    task: Task


# By key. An entry lasts as long as a tab holds it.
_runs: WeakValueDictionary[str, Run] = WeakValueDictionary()
_locks: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
_guard = threading.Lock()


def lock_of(key: str | None) -> threading.RLock:
    """To hold while opening or saving the work."""
    with _guard:
        return threading.RLock() if key is None else _locks.setdefault(key, threading.RLock())


def register(ticket: Ticket, task: Task) -> Run:
    run = _runs[ticket.key] = Run(ticket, task)
    return run


def run_behind(ticket: Ticket) -> Run | None:
    """The run that saved this revision, unless it was given up for want of a tab, or failed."""
    run = _runs.get(ticket.key)
    return run if run and run.ticket == ticket and not (run.task.abandoned or run.task.error) else None
