"""How the inner loops are compiled. Numba's cache does not notice a change here: delete it after making one.

Loading, compiling and interpreting all happen off the clock, so a first run gives the same answer as a later one.
"""

import contextlib
import gc
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, typeof
from numba.core import event
from numba.core.types import unliteral
from numba.extending import typeof_impl

from mms.solvers.core.clock import off_the_clock
from mms.solvers.kernels.compiling.cache import check_files_of
from mms.solvers.kernels.compiling.interpreting import NotInterpreted, interpret

F = TypeVar("F", bound=Callable[..., Any])

# Without reference counting, passing tuples of arrays around costs nothing. Such code cannot allocate.
BARE = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
LOOK_AGAIN_AFTER = 1.0  # seconds between looks at the cache
LOCK_PATIENCE = 20.0


class NotCompiledError(Exception):
    """Within `cache_only`, a kernel is not in the cache."""


class _Gate(event.Listener, threading.local):
    """Numba tells its listeners when it has missed the cache and starts to compile, which lets this one refuse."""

    shut = False

    def on_start(self, _: object) -> None:
        if self.shut:
            raise NotCompiledError

    def on_end(self, _: object) -> None:
        pass


_gate = _Gate()
event.register("numba:compile", _gate)


@contextlib.contextmanager
def cache_only() -> Iterator[None]:
    was_shut, _gate.shut = _gate.shut, True
    try:
        yield
    finally:
        _gate.shut = was_shut


@contextlib.contextmanager
def _uncollected() -> Iterator[None]:
    """The compiler makes millions of objects, and would spend a tenth of its time on looking for cycles among them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Kernel:
    """A compiled function, which gets ready at its first call."""

    interpreting_allowance = 0.0  # the seconds of CPU that this process may still spend interpreting
    before_compiling: Callable[["Kernel"], object] | None = None  # told what this process is about to wait for

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        self.py_func = function
        self.bare = options.get("_nrt") is False
        self.ready = False
        self._next_look = 0.0
        self.folder: Path | None = None
        try:
            self.dispatcher = njit(cache=True, nogil=True, **options)(function)
            self.folder = Path(self.dispatcher.stats.cache_path)
            check_files_of(self.dispatcher)
        except RuntimeError:  # no folder for the cache, so every start compiles
            self.dispatcher = njit(nogil=True, **options)(function)

    def __call__(self, *arguments: Any) -> Any:
        if not self.ready:
            with off_the_clock():
                if self.bare and Kernel.interpreting_allowance > 0 and not self._found_in_cache(arguments):
                    with contextlib.suppress(NotInterpreted):
                        return self._interpreted(arguments)
                if not self._load(arguments):
                    self._compile(arguments)
        return self.dispatcher(*arguments)

    def _prepare(self, arguments: Sequence[Any]) -> None:
        self.dispatcher.compile(tuple(map(typeof, arguments)))
        self.ready = True

    def _load(self, arguments: Sequence[Any]) -> bool:
        with contextlib.suppress(NotCompiledError), cache_only():
            self._prepare(arguments)
        return self.ready

    def _found_in_cache(self, arguments: Sequence[Any]) -> bool:
        if self.ready or time.monotonic() < self._next_look:
            return self.ready
        self._next_look = time.monotonic() + LOOK_AGAIN_AFTER
        return self._load(arguments)

    def _compile(self, arguments: Sequence[Any]) -> None:
        """If another process is compiling this kernel, wait for it and take its work."""
        if _gate.shut:
            raise NotCompiledError
        if Kernel.before_compiling:
            Kernel.before_compiling(self)
        with lock_in(self.folder, f"{self.py_func.__module__}.{self.py_func.__name__}", LOCK_PATIENCE), _uncollected():
            self._prepare(arguments)

    def _interpreted(self, arguments: Sequence[Any]) -> Any:
        counted_to = time.thread_time()

        def give_up() -> bool:
            nonlocal counted_to
            now = time.thread_time()
            Kernel.interpreting_allowance -= now - counted_to
            counted_to = now
            return Kernel.interpreting_allowance <= 0 or self._found_in_cache(arguments)

        outcome = interpret(self.py_func, arguments, give_up)
        Kernel.interpreting_allowance -= time.thread_time() - counted_to
        return outcome


@typeof_impl.register(Kernel)
def _type_of_kernel(callee: Kernel, context: Any) -> Any:
    """Lets one kernel call another."""
    return typeof_impl(callee.dispatcher, context)


@contextlib.contextmanager
def lock_in(folder: Path | None, name: str, patience: float) -> Iterator[bool]:
    """Says whether this process got the lock. It only saves work, so nothing depends on getting it."""
    from filelock import FileLock  # slow to import, and needed only while compiling

    with contextlib.ExitStack() as held:
        try:
            locked = folder is not None and bool(held.enter_context(FileLock(folder / f"{name}.lock", patience)))
        except (OSError, NotImplementedError):  # a time-out, or a file system without locks
            locked = False
        yield locked


def kernel(**options: Any) -> Callable[[F], F]:
    """A loop that Python calls. It releases the GIL, and is kept on disk wherever a folder can be written.

    A `BARE` one that has a `stop` flag, and uses no more of its arrays than single items, `len` and `shape`, can be
    interpreted; see `interpreting`.
    """

    def compiled(function: F) -> F:
        return cast(F, Kernel(function, options))

    return compiled


def inner(function: F) -> F:
    """A part of a `BARE` kernel, inlined into it.

    Each call costs compiling time for every array in its arguments, so a small part should not take a whole tuple.
    """
    return cast(F, _compiled_once(njit(forceinline=True, no_cpython_wrapper=True, **BARE)(function)))


def part(function: F) -> F:
    """Like `inner`, for one that is large and called from several places: inlining would only slow compiling down."""
    return cast(F, _compiled_once(njit(no_cpython_wrapper=True, **BARE)(function)))


def _compiled_once(dispatcher: Any) -> Any:
    """Numba would compile it again for each constant that it is called with."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(unliteral, types)), named)
    return dispatcher
