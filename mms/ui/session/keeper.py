"""Keeps one tab's workspace in the store, and brings it back."""

import contextlib
import json
import logging
import threading
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import NamedTuple

from mms.model.errors import InputError
from mms.model.numbers import exact, exact_text, simplest
from mms.model.result import Result
from mms.output.scenario import Scenario
from mms.plans.plan import Plan
from mms.publishing.versions import Version
from mms.sharing.posting import post_if_due
from mms.store.database import MOST_DAYS, Store, StoreError, StoreOutOfReachError, Ticket
from mms.store.teams import TeamStore
from mms.store.work import Packer, Work, unpack
from mms.ui.session.case import Case, Settings
from mms.ui.session.kept_upload import KeptUpload, kept_upload, restored_upload
from mms.ui.session.running import Run, lock_of, register, run_behind
from mms.ui.session.tasks import Task
from mms.ui.session.workspace import Unfinished, Workspace


class _Edits(NamedTuple):
    """What the user did, as against what the solver found."""

    case: Case
    plan: Plan  # equal tables may come from different ones
    settings: Settings
    scenarios: dict[str, Result]
    drafts: str
    upload: KeptUpload
    versions: tuple[Version, ...]


class _State(NamedTuple):
    edits: _Edits
    unfinished: Unfinished | None
    result: Result | None


class Keeper:
    """Nothing is stored, and there is no key, until the user changes something."""

    def __init__(self, store: Store | None, key: str | None, wanted: Callable[[], bool]) -> None:
        self.store, self._wanted = store, wanted
        # A page's next run may begin while the last one is still saving, and must not take that for another tab.
        self._lock = threading.RLock()
        self._begin(key)

    def _begin(self, key: str | None) -> None:
        self.key = key if self.store else None
        self.not_opened: str | None = None  # why the work under the key did not come back
        self.out_of_reach = False  # but it may at any moment, so the tab should wait for it
        self.not_saved: str | None = None  # why the last change was not saved
        self.not_posted: str | None = None  # why the links do not show the last version
        self.behind = False  # another tab has changed or deleted the work since this one saw it
        self.left: str | None = None  # the key that this tab gave up to another
        self.deleted = False
        self._run: Run | None = None
        self._packer = Packer()
        self._needs_a_key = False
        with lock_of(self.key):
            found = self._open()
            self.work = self._take_up(*found) if found else Workspace(self._wanted)
        self._saved = _state(self.work)
        # A solve that was taken up again may have ended already, and is then still to be saved.
        self._tried: _State | None = None if found and _is_unsolved(found[1]) else self._saved

    @property
    def stored(self) -> bool:
        return self._run is not None and not (self.not_saved or self.behind)

    def sync(self) -> None:
        """Save what has changed. A save that failed is tried again at the next change."""
        if self.store is None:
            return
        with self._lock, lock_of(self.key):
            if (state := _state(self.work)) != self._tried:
                self._tried = state
                try:
                    self._save(self.store, state)
                    self.not_saved = None
                except StoreError as error:
                    self.not_saved = str(error)
            elif self._run:
                with contextlib.suppress(StoreError):
                    self.behind = self.store.revision(self._run.ticket.key) != self._run.ticket.revision
            self._post()

    @property
    def teams(self) -> TeamStore | None:
        """The links of this work, if it is in the store as this tab has it."""
        return TeamStore(self.store, self.key) if self.store and self.key and self.stored else None

    def keep(self) -> None:
        """Save the work even if nothing has been changed."""
        self._needs_a_key, self._tried = self._run is None, None
        self.sync()

    def _post(self) -> None:
        """After the save, so that no link shows a version that the work could lose."""
        if (teams := self.teams) and not self.not_posted:
            try:
                post_if_due(teams, self._saved.edits.versions)
            except StoreOutOfReachError:
                pass  # the next click tries again
            except (StoreError, InputError) as error:
                self.not_posted = str(error)
            except Exception:  # this runs before every page, and must not shut the organiser out
                logging.getLogger(__name__).exception("A version could not be posted")
                self.not_posted = "The fault is Fair Share's, and the server's log has it."

    def try_again(self) -> None:
        self._tried = self.not_posted = None

    def can_open(self) -> bool:
        try:
            if self.store and self.key:
                self.store.load(self.key)
        except StoreError as error:
            return not isinstance(error, StoreOutOfReachError)
        return True

    def reopen(self) -> None:
        """Give up this tab's view for what the store has now."""
        self._start_over(self.key)

    def start_afresh(self) -> None:
        """Give up the address. The work under it stays as it is."""
        self._start_over(None)

    def delete(self) -> None:
        with self._lock:
            if self.store and self.key:
                self.store.delete(self.key)
            self.start_afresh()
            self.deleted = True

    def _start_over(self, key: str | None) -> None:
        with self._lock:
            old = self.work
            old.close()
            self._begin(key)
            self.work.version += old.version  # so that no widget keeps what it showed of the old data

    def _open(self) -> tuple[Ticket, Work] | None:
        if self.store is None:
            return None
        try:
            found = self.store.load(self.key) if self.key else None
            opened = found and (found[0], unpack(found[1]))
        except StoreError as error:
            self.not_opened = f"The work kept under this address could not be opened. {error}"
            self.out_of_reach = isinstance(error, StoreOutOfReachError)
            return None
        if self.key and not found:
            self.key = None
            self.not_opened = f"No work is kept under this address. It was deleted, or not opened for {MOST_DAYS} days."
        with contextlib.suppress(StoreError):
            self.store.tidy(used=self.key)
        return opened

    def _take_up(self, ticket: Ticket, kept: Work) -> Workspace:
        """A solve that another tab has begun is followed, not begun again."""
        run = run_behind(ticket) if _is_unsolved(kept) else None
        work = _restored(kept, self._wanted, run.task if run else None)
        self._run = run or register(ticket, work.task)
        return work

    def _save(self, store: Store, state: _State) -> None:
        edited, run = self._needs_a_key or state.edits != self._saved.edits, self._run
        if not edited and (run is None or self.behind):
            return
        files = self._packer.pack(_kept(state))
        ticket = store.update(run.ticket, files) if run else None
        self.behind = run is not None and ticket is None
        if ticket is None and not edited:
            return
        if ticket is None:
            # Each tab's version is kept, under a key of its own.
            ticket = store.add(files)
            self.left = self.key if self.behind else None
        if run is None or edited or run.task is not self.work.task:
            self._run = register(ticket, self.work.task)
        else:
            run.ticket = ticket
        self.key, self._saved, self._needs_a_key = ticket.key, state, False
        self.behind, self.deleted, self.not_opened = False, False, None


def _is_unsolved(kept: Work) -> bool:
    return bool(kept.notes["unfinished"]) or kept.current.result is None


def _state(work: Workspace) -> _State:
    drafts, scenarios = json.dumps(work.drafts), dict(work.scenarios)
    edits = _Edits(work.case, work.plan, work.settings, scenarios, drafts, kept_upload(work), work.versions)
    # In this order: a solve that ends in between is then only taken up again, not taken for finished too early.
    unfinished, result = work.unfinished, work.result
    return _State(edits, unfinished, result if result and result.instance == edits.case.instance else None)


def _kept(state: _State) -> Work:
    case, _, settings, scenarios, drafts, upload, versions = state.edits
    targets = {agent: exact_text(target) for agent, target in (case.targets or {}).items()}
    notes = {
        "settings": asdict(settings),
        "story": case.story,
        "origin": case.origin,
        "notices": case.notices,
        "change": case.change,
        "fewest_moves": case.fewest_moves,
        "targets": targets,
        "answers_taken": case.answers_taken,
        "drafts": json.loads(drafts),
        "upload": upload.note,
        "unfinished": state.unfinished,
        "seconds": state.result.seconds if state.result else 0,
    }
    current = Scenario(case.name, case.instance, state.result, settings.time_limit)
    return Work(current, scenarios, notes, upload.files, versions)


def _restored(kept: Work, wanted: Callable[[], bool], followed: Task | None) -> Workspace:
    (name, instance, result, _), notes = kept.current, kept.notes
    targets = {agent: simplest(exact(target, "A target")) for agent, target in notes["targets"].items()} or None
    case = Case(name, instance, notes["story"], tuple(notes["notices"]), notes["change"], targets=targets)
    case = replace(
        case, fewest_moves=notes["fewest_moves"], origin=notes["origin"], answers_taken=notes["answers_taken"]
    )
    result = result and replace(result, seconds=notes["seconds"])
    work = Workspace(wanted, case, Settings(**notes["settings"]), result, notes["unfinished"], followed, kept.versions)
    work.scenarios, work.drafts = kept.named, notes["drafts"]
    work.upload = restored_upload(notes["upload"], kept.uploaded)
    work.follow_plan()
    return work
