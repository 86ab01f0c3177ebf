"""The time limit and the Stop button, in a form that compiled code can read."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

T = TypeVar("T")

TICK = 0.02
PATIENCE = 0.3
LONGEST = 1e8  # libraries want a finite limit


class _WorkingTime:
    """Seconds that stand still while any thread is off the clock."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._away = 0
        self._stood_at = self._lost = 0.0

    def now(self) -> float:
        with self._lock:
            return self._stood_at if self._away else time.monotonic() - self._lost

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self._away:
                self._stood_at = time.monotonic() - self._lost
            self._away += 1
        try:
            yield
        finally:
            with self._lock:
                self._away -= 1
                self._lost = time.monotonic() - self._stood_at


_time = _WorkingTime()
off_the_clock = _time.paused  # for one-off compilation, which no time limit pays for


class Clock:
    """`flag[0]` turns 1 when time is up or `stop` is set. Use as a context manager, which runs the watcher."""

    def __init__(self, seconds: float, stop: threading.Event | None = None) -> None:
        self.flag = np.zeros(1, dtype=np.int64)
        self.stop = stop
        self.cut_short = False  # whether a part of this clock has run out
        self.started = _time.now()
        self._run_started = self.started
        self._deadline = self.started + seconds
        self._finished = threading.Event()

    def __enter__(self) -> "Clock":
        threading.Thread(target=self._watch, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        # Also ends work on other threads when the caller leaves by an exception.
        self.flag[0] = 1
        self._finished.set()

    def _watch(self) -> None:
        while not self._finished.wait(min(TICK, self.remaining)) and not self.expired:
            pass
        self.flag[0] = 1

    @property
    def elapsed(self) -> float:
        return _time.now() - self.started

    @property
    def run_time(self) -> float:
        """Like `elapsed`, but a part counts from the start of the whole."""
        return _time.now() - self._run_started

    @property
    def remaining(self) -> float:
        return min(max(0.0, self._deadline - _time.now()), LONGEST)

    @property
    def expired(self) -> bool:
        return bool(self.flag[0]) or not self.remaining or (self.stop is not None and self.stop.is_set())

    @contextmanager
    def part(self, fraction: float) -> Iterator["Clock"]:
        """A clock for this fraction of the time that is left."""
        with Clock(self.remaining * fraction, self.stop) as clock:
            clock._run_started = self._run_started
            yield clock
            self.cut_short |= clock.expired or clock.cut_short

    def supervise(self, work: Callable[[], T], interrupt: Callable[[], object] = lambda: None) -> T | None:
        """Run a library's solver, which may overrun. Once time is up, interrupt it and soon stop waiting."""
        pool = ThreadPoolExecutor(1)
        future = pool.submit(work)
        pool.shutdown(wait=False)
        try:
            while not self.expired and not wait([future], TICK).done:
                pass
        finally:
            give_up = time.monotonic() + PATIENCE
            while not future.done() and time.monotonic() < give_up:
                interrupt()
                wait([future], TICK)
        return future.result() if future.done() else None
