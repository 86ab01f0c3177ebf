"""When an outside solver's "optimal" or "infeasible" is believed: by the size of the numbers that it was given.

Its solutions need no trust, since every one is checked. Its proofs have no witness, and MIP solvers and CP-SAT are both
known to give false ones on large numbers.
"""

from dataclasses import dataclass
from typing import NamedTuple


class Claim(NamedTuple):
    """What a solver says: it has a solution, the objective cannot pass `bound`, or there is no solution."""

    solved: bool = False
    bound: int | None = None
    refuted: bool = False


class Tolerance(NamedTuple):
    """The largest coefficient, and the largest end of a row, variable or objective, with which proofs are believed."""

    coefficient: int
    total: int


# MIP solvers work in floats with tolerances near 1e-6. Past these sizes a tolerance could decide a whole unit.
MIP = Tolerance(coefficient=100_000, total=10**8)
# CP-SAT 9.15 gives false optima from coefficients of about 10^9 (google/or-tools issue 5293). This keeps a hundred
# times below that, and the product of any two sums within 64 bits.
CP_SAT = Tolerance(coefficient=10**7, total=2**31)


@dataclass
class Magnitudes:
    """The largest numbers in a model so far."""

    tolerance: Tolerance
    coefficient: float = 0
    total: float = 0

    def note(self, coefficient: float = 0, total: float = 0) -> None:
        self.coefficient, self.total = max(self.coefficient, abs(coefficient)), max(self.total, abs(total))

    @property
    def small(self) -> bool:
        return self.coefficient <= self.tolerance.coefficient and self.total <= self.tolerance.total

    def believed(self, claim: Claim) -> Claim:
        """The claim, less what may not be believed."""
        if not self.small:
            return Claim(claim.solved)
        return claim if abs(claim.bound or 0) <= self.tolerance.total else claim._replace(bound=None)


class InvalidModelError(RuntimeError):
    """An outside solver refused the model. That is our mistake, and must not pass for a time-out."""
