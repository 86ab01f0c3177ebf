"""Before and after: who gains, who loses, and which jobs move."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mms.model.numbers import counted, listed, signed_text
from mms.model.result import Result
from mms.settling.offers import outcomes
from mms.words.figures import Figures, Measure

LEFT_OUT, SOLD = "(left out)", "(sold)"
OUTCOME = Measure("Things and payment")


class Shift(NamedTuple):
    """None where the agent is not there."""

    agent: str
    before: Fraction | None
    after: Fraction | None

    @property
    def change(self) -> Fraction:
        return Fraction(0) if self.before is None or self.after is None else self.after - self.before


class Move(NamedTuple):
    job: str
    before: str
    after: str


class Difference(NamedTuple):
    shifts: list[Shift]
    moves: list[Move]  # of the jobs that exist on both sides
    amount: Measure

    @property
    def noun(self) -> str:
        return "thing" if self.amount == OUTCOME else "job"

    def change_text(self, shift: Shift) -> str:
        change = self.amount.shown(shift.change) or 0
        return signed_text(change)

    @property
    def summary(self) -> str:
        def named(sign: int) -> str:
            shifts = sorted(
                (shift for shift in self.shifts if sign * shift.change > 0), key=lambda shift: -abs(shift.change)
            )
            load = "load " if self.amount.as_load else ""
            return listed([f"{shift.agent} ({load}{self.change_text(shift)})" for shift in shifts], 4) or "nobody"

        moved = (
            f"{counted(len(self.moves), self.noun)} {'moves' if len(self.moves) == 1 else 'move'}"
            if self.moves
            else f"No {self.noun} moves"
        )
        if not any(shift.change for shift in self.shifts):
            return f"{moved}, and nobody is better or worse off."
        return f"{moved}. Better off: {named(1)}. Worse off: {named(-1)}."


def same_allocation(first: Result, second: Result) -> bool:
    """For two results of one table."""
    return first.owners is not None and second.owners is not None and np.array_equal(first.owners, second.owners)


def owner_names(result: Result) -> dict[str, str]:
    names = (*result.instance.agents, LEFT_OUT)
    owners = [] if result.owners is None else result.owners.tolist()
    held = {job: names[owner] for job, owner in zip(result.instance.job_names, owners, strict=False)}
    return held | dict.fromkeys(held.keys() & result.sold, SOLD)


def nobodys_name(result: Result) -> str:
    """For the row of the jobs that nobody has."""
    return LEFT_OUT if not result.sold else "(sold or left out)" if result.rejected else SOLD


def difference(before: Result, after: Result) -> Difference:
    old, new = outcomes(before), outcomes(after)
    was, now = owner_names(before), owner_names(after)
    return Difference(
        [Shift(name, old.get(name), new.get(name)) for name in new | old],
        [Move(job, was[job], owner) for job, owner in now.items() if was.get(job, owner) != owner],
        OUTCOME if after.is_settlement else Figures(after.instance).amount,
    )
