"""The errors that users can meet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

LISTED_FAULTS = 20


@dataclass(frozen=True)
class Remedy:
    """Reading options that would settle a fault: a button in the page, a flag on the command line."""

    label: str
    options: dict[str, Any] = field(hash=False)


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. Rows count from 1, as in a spreadsheet."""

    cause: str
    row: int | None = None
    column: str | None = None
    remedies: tuple[Remedy, ...] = ()

    def __str__(self) -> str:
        place = [f"row {self.row}"] if self.row is not None else []
        if self.column is not None:
            place.append(f"column '{self.column}'")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class InputError(ValueError):
    """Bad input. `faults` holds every problem found; `row`, `column` and `cause` describe the first."""

    def __init__(self, faults: str | Sequence[Fault]) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        self.row, self.column, self.cause = self.faults[0].row, self.faults[0].column, self.faults[0].cause
        super().__init__(self.faults)

    @property
    def remedies(self) -> list[Remedy]:
        return list({remedy.label: remedy for fault in self.faults for remedy in fault.remedies}.values())

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:LISTED_FAULTS]]
        if len(self.faults) > LISTED_FAULTS:
            lines.append(f"and {len(self.faults) - LISTED_FAULTS} more")
        return "\n".join(lines)


class InputWarning(UserWarning):
    """The reader guessed, skipped or rounded something."""


class UnsupportedError(ValueError):
    """A named solver cannot take this instance. The message says why, and which solvers can."""


class VerificationError(RuntimeError):
    """A result failed the independent check."""
