"""The words that the rules' sentences share."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from mms.model.lines.days import NIGHT_NAMES
from mms.model.numbers import (
    Exact,
    counted,
    listed,
)

if TYPE_CHECKING:
    from mms.model.instance import Instance


def on_the_clock(instance: Instance) -> bool:
    """Whether times are minutes, and can be shown as hours."""
    return instance.times.starts != "number" or instance.times.day_start is not None or instance.has_dates


def job_noun(instance: Instance, kind: str | None = None) -> str:
    noun = "shift" if instance.has_dates else "job"
    if kind is not None and kind.casefold() in NIGHT_NAMES:
        return "night"
    return noun if kind is None else f"{kind} {noun}"


def time_text(instance: Instance, time: Exact) -> str:
    if not on_the_clock(instance):
        return counted(time, "time unit")
    amount, unit = (Fraction(time, 60), "hour") if time % 15 == 0 and not 0 < time < 60 else (time, "minute")
    return counted(amount, unit)


def amount_of(instance: Instance, amount: Exact, of: str = "jobs", kind: str | None = None) -> str:
    if of == "weekends":
        return counted(amount, "weekend") + (f" with {job_noun(instance, kind)}s" if kind else "")
    if of == "jobs":
        return counted(amount, job_noun(instance, kind))
    return time_text(instance, amount) + (f" of {job_noun(instance, kind)}s" if kind else "")


def qualified(instance: Instance, text: str, names: Sequence[str] | None, soft: bool) -> str:
    """A rule's sentence, with whom it binds and how firmly."""
    others = [name for name in instance.agents if names is not None and name not in names]
    if names is not None and others:
        most_are_bound = len(names) > max(3, 2 * len(others))
        text += f" for everyone but {listed(others)}" if most_are_bound else f" for {listed(list(names), len(names))}"
    return f"{text}, if possible" if soft else text
