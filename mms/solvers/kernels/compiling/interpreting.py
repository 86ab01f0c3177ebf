"""Runs a `BARE` kernel as plain Python, with the same outcome as compiled, while the compiler is still at work.

Arrays are handed over as memory views. Their items are Python's own numbers, which are several times quicker than
NumPy's scalars, and whose truth values add up as Numba's do.
"""

import inspect
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

MOST_BYTES = 16 * 2**20  # of arguments: past this, the copy and the work are both too dear
_WORD, _SIGN = 2**64 - 1, 2**63
# Numba's casts wrap around. Python's arithmetic does not, so a kernel must cast whatever it means to overflow.
_CASTS = SimpleNamespace(uint64=_WORD.__and__, int64=lambda number: (number + _SIGN & _WORD) - _SIGN)


class NotInterpreted(Exception):
    """The call was given up, and its arguments are as they were."""


class _Stop:
    """A kernel reads its stop flag every few steps, which is the chance to give up."""

    def __init__(self, flag: memoryview, give_up: Callable[[], bool]) -> None:
        self._flag, self._give_up = flag, give_up

    def __getitem__(self, index: int) -> int:
        if self._give_up():
            raise NotInterpreted
        return self._flag[index]


def interpret(function: Any, arguments: Sequence[Any], give_up: Callable[[], bool]) -> Any:
    """Raises NotInterpreted once `give_up` says so, or if the kernel does what a memory view cannot."""
    named = inspect.signature(function).bind(*arguments).arguments
    written = [array for name in named if name != "stop" for array in _arrays(named[name]) if array.flags.writeable]
    if "stop" not in named or sum(array.nbytes for array in written) > MOST_BYTES:
        raise NotInterpreted
    copies = [array.copy() for array in written]
    views = {name: _viewed(argument) for name, argument in named.items()}
    try:
        return _plain(function)(**views | {"stop": _Stop(views["stop"], give_up)})
    except Exception as error:
        for array, copy in zip(written, copies, strict=True):
            # Another thread may be reading the arrays that the kernel only reads, so leave those alone.
            if not np.array_equal(array, copy):
                array[...] = copy
        raise NotInterpreted from error


def _arrays(argument: Any) -> Iterator[np.ndarray]:
    if isinstance(argument, np.ndarray):
        yield argument
    elif isinstance(argument, tuple):
        for part in argument:
            yield from _arrays(part)


def _viewed(argument: Any) -> Any:
    if isinstance(argument, np.ndarray):
        return argument.data
    if isinstance(argument, tuple):
        return tuple.__new__(type(argument), map(_viewed, argument))
    return argument.item() if isinstance(argument, np.generic) else argument


@cache
def _plain(function: FunctionType) -> FunctionType:
    """A copy that calls plain copies of the compiled functions that it names."""
    names = dict(function.__globals__, np=_CASTS)
    for name in function.__code__.co_names:
        if hasattr(names.get(name), "py_func"):
            names[name] = _plain(names[name].py_func)
    return FunctionType(function.__code__, names, argdefs=function.__defaults__)
