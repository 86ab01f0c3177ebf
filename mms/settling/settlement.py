"""What `mms.settle` returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mms.model.result import Result


@dataclass(frozen=True, eq=False)
class Settlement:
    """Without an allocation, `result.status` says why, and the rest is empty."""

    result: Result

    @property
    def payments(self) -> dict[str, Fraction]:
        """By agent, exact, and positive if received. They sum to the pot and the prices of what is sold."""
        paid = self.result.payments
        return dict(zip(self.result.instance.agents, paid.amounts, strict=True)) if paid else {}

    @property
    def outcomes(self) -> dict[str, Fraction]:
        payments = self.payments
        return {agent.name: agent.value + payments[agent.name] for agent in self.result.agents}

    @property
    def rule(self) -> str | None:
        """Either "no_envy" or "entitled_parts"."""
        return self.result.payments.rule if self.result.payments else None

    @property
    def transfers(self) -> list[tuple[str | None, str | None, Fraction]]:
        """Who pays whom how much, to the cent. None is the pot."""
        names = dict[int | None, str](enumerate(self.result.instance.agents))
        transfers = self.result.payments.transfers if self.result.payments else ()
        return [(names.get(payer), names.get(receiver), amount) for payer, receiver, amount in transfers]

    def to_dict(self) -> dict[str, Any]:
        return self.result.to_dict()
