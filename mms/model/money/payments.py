"""Who pays and who receives. People are given by their place in the table."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from mms.model.numbers import exact_text

NO_ENVY, ENTITLED_PARTS = "no_envy", "entitled_parts"  # the two rules for payments
CENT = Fraction(1, 100)


class Transfer(NamedTuple):
    """None is the pot: the cash that is shared, or whoever is owed the bill."""

    payer: int | None
    receiver: int | None
    amount: Fraction


class Payments(NamedTuple):
    rule: str
    amounts: tuple[Fraction, ...]  # exact, and positive if received
    rounded: tuple[Fraction, ...]  # to the cent, so that they still add up
    transfers: tuple[Transfer, ...]  # which carry out the rounded amounts
    fewest_transfers: bool  # True where that is proved
    # Why no payments end all envy: if each of these people took the next one's bundle, the total would rise.
    envy_cycle: tuple[int, ...] = ()

    @property
    def paid_in(self) -> Fraction:
        return -sum((amount for amount in self.rounded if amount < 0), Fraction(0))

    def to_dict(self, agents: Sequence[str]) -> dict[str, Any]:
        def name(place: int | None) -> str | None:
            return None if place is None else agents[place]

        return {
            "rule": self.rule,
            "payments": dict(zip(agents, map(exact_text, self.amounts), strict=True)),
            "rounded": dict(zip(agents, map(exact_text, self.rounded), strict=True)),
            "transfers": [
                {"from": name(payer), "to": name(receiver), "amount": exact_text(amount)}
                for payer, receiver, amount in self.transfers
            ],
            "fewest_transfers": self.fewest_transfers or None,
            "envy_cycle": list(map(name, self.envy_cycle)),
        }
