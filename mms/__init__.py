"""Fair Share: divide jobs among people fairly, and prove it.

The names below are the public interface. They load on first use, so that reading a file or printing help does not
wait for the compiled solvers.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mms.api import least_penalty, meet_targets, settle, shares, solve
    from mms.model.errors import InputError, InputWarning, UnsupportedError
    from mms.model.instance import Instance
    from mms.model.result import Result, Share
    from mms.paper.regimes import regimes
    from mms.reading.reader import read

_HOMES = {
    "api": ("least_penalty", "meet_targets", "settle", "shares", "solve"),
    "reading.reader": ("read",),
    "model.errors": ("InputError", "InputWarning", "UnsupportedError"),
    "model.instance": ("Instance",),
    "model.result": ("Result", "Share"),
    "paper.regimes": ("regimes",),
}
__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Result",
    "Share",
    "UnsupportedError",
    "least_penalty",
    "meet_targets",
    "read",
    "regimes",
    "settle",
    "shares",
    "solve",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"mms.{module}"), name)
    raise AttributeError(f"module 'mms' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
