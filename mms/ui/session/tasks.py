"""Work in the background, on a bounded pool of solver processes that all browser tabs share."""

import contextlib
import pickle
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from typing import Any

from mms.solvers.runs.processes import start_module
from mms.ui.session.worker import COMPILING, DONE, FAILED, PROGRESS, READY, STOP

MOST_WORKERS = 5
MOST_IDLE = 2
NICENESS = 15  # drawing the pages comes before solving
TICK = 0.05
STOP_PATIENCE = 0.7
ABANDONED_AFTER = 10.0
CRASHED = "The solver stopped unexpectedly; it may have run out of memory."
WAITING, PREPARING, RUNNING = "waiting", "preparing", "running"


class Worker:
    def __init__(self) -> None:
        self.process = start_module(
            "mms.ui.session.worker", niceness=NICENESS, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.ready = threading.Event()
        self.replies: queue.Queue[tuple[str, Any]] = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        assert self.process.stdout and self.process.stdin
        with contextlib.suppress(Exception), self.process.stdout as replies:
            while True:
                kind, content = pickle.load(replies)
                if kind == READY:
                    self.ready.set()
                else:
                    self.replies.put((kind, content))
        self.end()
        self.replies.put((FAILED, CRASHED))
        self.ready.set()

    def send(self, pickled: bytes) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError):  # a dead worker is reported by the reader
            self.process.stdin.write(pickled)
            self.process.stdin.flush()

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def end(self) -> None:
        self.process.kill()
        self.process.wait()


class Pool:
    def __init__(self, size: int = MOST_WORKERS) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self.busy: list[Worker] = []

    def take(self) -> Worker | None:
        """None if all are busy."""
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.alive]
            if len(self.busy) >= self._size:
                return None
            self.busy.append(self._idle.pop() if self._idle else Worker())
            return self.busy[-1]

    def give_back(self, worker: Worker) -> None:
        with self._lock:
            self.busy.remove(worker)
            if worker.alive and len(self._idle) < MOST_IDLE:
                self._idle.append(worker)
            else:
                worker.end()

    def keep_spare(self) -> None:
        """A warm worker lets the next click answer at once."""
        with self._lock:
            if not self._idle and len(self.busy) < self._size:
                self._idle.append(Worker())


POOL = Pool()


class Task:
    """One call. `latest` is its result, or the best that it has reported so far, and survives a failure."""

    def __init__(
        self,
        function: Callable[..., Any] | None,
        *arguments: Any,
        wanted: Callable[[], bool] = lambda: True,
        pool: Pool = POOL,
        so_far: Any = None,
        **keywords: Any,
    ) -> None:
        self.latest: Any = so_far
        self.error: str | None = None
        self.phase = WAITING
        self.finished = threading.Event()
        self.stopped = False
        self.abandoned = False  # stopped because nobody was waiting for it
        self.compiling = False  # whether the solvers were still being compiled when it began
        self._phase_began = self._last_wanted = time.monotonic()
        self._followers, self._pool = {wanted}, pool
        if function is not None:
            # Here and not in the thread, since the page goes on to fill the arguments' caches.
            call = pickle.dumps((function, arguments, keywords))
            threading.Thread(target=self._run, args=(call,), daemon=True).start()

    @classmethod
    def done(cls, result: Any) -> "Task":
        """For a result that is already known. A worker starts all the same, to be ready for the next click."""
        task = cls(None, so_far=result)
        task.finished.set()
        with contextlib.suppress(OSError):  # the next task will say so
            task._pool.keep_spare()
        return task

    @property
    def seconds(self) -> float:
        """Time in the current phase."""
        return time.monotonic() - self._phase_began

    @property
    def running(self) -> bool:
        return not self.finished.is_set()

    def stop(self) -> None:
        self.stopped = self.stopped or self.running

    def join(self, wanted: Callable[[], bool]) -> None:
        """Go on for as long as this follower wants it, too."""
        self._followers.add(wanted)

    def leave(self, wanted: Callable[[], bool]) -> None:
        """Stop, unless another follower is waiting."""
        self._followers.discard(wanted)
        if self.running and not self._is_wanted():
            self._abandon()

    def _is_wanted(self) -> bool:
        return any(wanted() for wanted in self._followers.copy())

    def _abandon(self) -> None:
        if not self.stopped:
            self.abandoned = self.stopped = True

    def _should_stop(self) -> bool:
        if self._is_wanted():
            self._last_wanted = time.monotonic()
        elif time.monotonic() - self._last_wanted > ABANDONED_AFTER:
            self._abandon()
        return self.stopped

    def _enter(self, phase: str) -> None:
        if phase != self.phase:
            self.phase, self._phase_began = phase, time.monotonic()

    def _run(self, call: bytes) -> None:
        worker = None
        try:
            while not self._should_stop() and (worker := self._pool.take()) is None:
                self._enter(WAITING)
                time.sleep(TICK)
            while worker and not self._should_stop() and not worker.ready.wait(TICK):
                self._enter(PREPARING)
            if worker and not self.stopped:
                self._enter(RUNNING)
                worker.send(call)
                self._pool.keep_spare()
                self._follow(worker)
        except (OSError, MemoryError) as error:
            self.error = f"The solver could not be started ({error})."
        finally:
            if worker:
                self._pool.give_back(worker)
            self.finished.set()

    def _follow(self, worker: Worker) -> None:
        give_up = None
        while give_up is None or time.monotonic() < give_up:
            if give_up is None and self._should_stop():
                give_up = time.monotonic() + STOP_PATIENCE
                worker.send(pickle.dumps(STOP))
            try:
                kind, content = worker.replies.get(timeout=TICK)
            except queue.Empty:
                continue
            if kind == COMPILING:
                self.compiling = True
            elif kind in (PROGRESS, DONE):
                self.latest = content
            else:
                self.error = content
            if kind in (DONE, FAILED):
                return
        worker.end()
