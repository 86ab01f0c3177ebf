"""What the report says of a settlement, so that each person can check it with a pencil."""

from fractions import Fraction
from typing import Any

from mms.charts.money.offers import offers_meaning
from mms.model.instance import Instance
from mms.model.money.payments import NO_ENVY, Payments
from mms.model.money.terms import cash, entitled_amounts, own_total
from mms.model.numbers import money_text
from mms.model.result import Result
from mms.output.money_tables import MOST_NAMED, as_money, check_rows, payment_rows, transfer_rows
from mms.settling.offers import Offers
from mms.words.money import SOURCES, left_over, part_name, pot_name, rule_meaning, transfers_remark


def settlement_content(result: Result) -> dict[str, Any]:
    assert result.payments is not None
    offers = Offers(result)
    people = [
        {
            "name": agent.name,
            "rows": as_money(check_rows(result, offers, person)),
            "sums": sums,
            "all_things": agent.jobs if len(agent.jobs) > MOST_NAMED else [],
        }
        for person, (agent, sums) in enumerate(zip(result.agents, _own_sums(result), strict=True))
    ]
    return {
        "payment_rows": as_money(payment_rows(result)),
        "transfer_rows": as_money(transfer_rows(result)),
        "balance": _balance(result.instance, result.payments),
        "transfers_remark": transfers_remark(result),
        "offers_meaning": offers_meaning(result),
        "check_meaning": _check_meaning(result, offers),
        "people": people,
        "rule_meaning": rule_meaning(result.payments),
        "sources": SOURCES,
    }


def _balance(instance: Instance, payments: Payments) -> str:
    paid, difference = payments.paid_in, sum(payments.rounded, Fraction(0))
    rest = f" The difference of {money_text(abs(difference))} is {pot_name(instance)}." * bool(difference)
    return f"People pay {money_text(paid)} and receive {money_text(paid + difference)}.{rest}"


def _check_meaning(result: Result, offers: Offers) -> str:
    assert result.payments is not None
    cut = f" The {MOST_NAMED} best of the others are shown." * (len(result.agents) > MOST_NAMED + 1)
    if result.payments.rule == NO_ENVY:
        return f"No line comes to more than your own{', but for a cent of rounding' * bool(offers.envious)}.{cut}"
    claims = sum(entitled_amounts(result.instance))
    return (
        f"What everyone gets, by their own numbers and with all payments, comes to "
        f"{money_text(claims + left_over(result))}. Their {part_name(result.instance)}s come to {money_text(claims)}. "
        f"The difference of {money_text(left_over(result))} is split in the same parts.{cut}"
    )


def _own_sums(result: Result) -> list[str]:
    instance, over = result.instance, left_over(result)
    assert result.payments is not None
    whole = f"Everything, with {pot_name(instance)}," if cash(instance) else "Everything"
    sums = []
    for person, part in enumerate(instance.parts):
        total = own_total(instance, person)
        text = f"{whole} comes to {money_text(total)}, and {part} of that is {money_text(part * total)}."
        if result.payments.rule != NO_ENVY:
            text += f" With {part} of the difference, {money_text(part * over)}, it is "
            text += f"{money_text(part * (total + over))}."
        sums.append(text)
    return sums
