"""A settlement in plain words."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from mms.model.instance import Instance
from mms.model.money.payments import NO_ENVY, Payments, Transfer
from mms.model.money.terms import cash, entitled_amounts
from mms.model.numbers import counted, listed, money_text
from mms.model.result import Result
from mms.settling.offers import Offers

SOURCES = (
    "Settling in money goes beyond the paper. It rests on Halpern and Shah, “Fair Division with Subsidy” (2019), and "
    "on Gal, Mash, Procaccia and Zick, “Which Is the Fairest (Rent Division) of Them All?” (2017)."
)
MOST_NAMED = 4


def pot_name(instance: Instance) -> str:
    return "the cash" if cash(instance) > 0 else "the bill"


def part_name(instance: Instance) -> str:
    return "equal part" if len(set(instance.parts)) == 1 else "entitled part"


def payment_text(amount: Fraction) -> str:
    """To follow a name."""
    return f"{'receives' if amount > 0 else 'pays'} {money_text(abs(amount))}" if amount else "pays nothing"


def transfer_text(instance: Instance, transfer: Transfer) -> str:
    payer, receiver, amount = transfer
    if payer is None:
        assert receiver is not None
        return f"{instance.agents[receiver]} takes {money_text(amount)} from the cash"
    return f"{instance.agents[payer]} pays {_whom(instance, transfer)}"


def _whom(instance: Instance, transfer: Transfer) -> str:
    amount = money_text(transfer.amount)
    return f"{amount} of the bill" if transfer.receiver is None else f"{amount} to {instance.agents[transfer.receiver]}"


def transfers_by_person(result: Result) -> dict[str, list[str]]:
    """What each person has to do. Empty for a result without payments."""
    instance, own = result.instance, defaultdict(list)
    for transfer in result.payments.transfers if result.payments else ():
        payer, receiver, amount = transfer
        if payer is not None:
            own[instance.agents[payer]].append(f"Pay {_whom(instance, transfer)}")
        if receiver is not None:
            source = "the cash" if payer is None else instance.agents[payer]
            own[instance.agents[receiver]].append(f"Receive {money_text(amount)} from {source}")
    return dict(own)


def transfer_changes(before: Sequence[str], after: Sequence[str]) -> list[str]:
    """Between two of one person's lists."""
    gone = [f"No longer: {text}" for text in before if text not in after]
    return gone + [f"New: {text}" for text in after if text not in before]


def transfers_sentence(instance: Instance, payments: Payments) -> str:
    if not payments.transfers:
        return "No money changes hands."
    if len(payments.transfers) > MOST_NAMED:
        moved = money_text(sum(transfer.amount for transfer in payments.transfers))
        return f"{counted(len(payments.transfers), 'transfer')} settle it, of {moved} in all."
    names, transfers = dict[int | None, str](enumerate(instance.agents)), payments.transfers
    between = [each for each in transfers if each.payer is not None and each.receiver is not None]
    sentences = [
        f"{names[payer]} pays {listed([_whom(instance, transfer) for transfer in own])}."
        for payer, own in groupby(between, lambda transfer: transfer.payer)
    ]
    with_the_pot = [
        (names.get(each.payer) or names[each.receiver], each.amount) for each in transfers if each not in between
    ]
    if with_the_pot:
        opening, verb = ("From the cash", "takes") if cash(instance) > 0 else ("Of the bill", "pays")
        sentences.append(
            f"{opening}, {listed([f'{name} {verb} {money_text(amount)}' for name, amount in with_the_pot])}."
        )
    return " ".join(sentences)


def left_over(result: Result) -> Fraction:
    """After everyone's entitled part, by their own values."""
    return (result.total or 0) + cash(result.instance) - sum(entitled_amounts(result.instance))


def promise(result: Result) -> tuple[bool, str]:
    """Whether the settlement keeps its rule's promise, and what it does give. It names nobody and no amount."""
    assert result.payments is not None
    if result.payments.rule == NO_ENVY:
        return True, "Nobody would swap their things and money for anyone else's."
    part = part_name(result.instance)
    if left_over(result) < 0:
        return False, f"Everyone gets less than their {part}, by their own numbers."
    return not result.payments.envy_cycle, f"Everyone gets at least their {part}, by their own numbers."


def rule_meaning(payments: Payments) -> str:
    if payments.rule == NO_ENVY:
        return "Of all payments under which nobody would swap, these are the best for whoever ends up with the least."
    if payments.envy_cycle:
        return (
            "With things given out like this, no payments could stop everyone from wanting to swap. So each person "
            "gets an equal part of their own value of everything, and what is then over or short is split equally."
        )
    return (
        "Entitlements differ, so each person gets their entitled part of their own value of everything, and what is "
        "then over or short is split by entitlement."
    )


def terms_sentences(result: Result) -> Iterator[str]:
    instance = result.instance
    if pot := instance.pot:
        yield f"There is {money_text(pot)} in cash to share." if pot > 0 else f"The bill is {money_text(-pot)}."
    if sold := [f"{thing} for {money_text(price)}" for thing, price in result.sold.items()]:
        shared = cash(instance)
        balance = f"{money_text(shared)} in cash" if shared >= 0 else f"{money_text(-shared)} of the bill"
        yield f"Sold: {listed(sold, MOST_NAMED)}. That leaves {balance} to share."


def _pins_and_exclusions(result: Result) -> Iterator[str]:
    jobs = [job for job in result.instance.jobs if job.name not in result.sold and job.done_by is None]
    if pins := [f"{job.name} to {job.pinned}" for job in jobs if job.pinned]:
        yield f"Pinned: {listed(pins, MOST_NAMED)}."
    if bars := [f"{name} from {job.name}" for job in jobs if not job.pinned for name in sorted(job.excluded)]:
        yield f"Excluded: {listed(bars, MOST_NAMED)}."


def settlement_details(result: Result) -> Iterator[str]:
    payments, names, offers = result.payments, result.instance.agents, Offers(result)
    assert payments is not None
    if payments.rule == NO_ENVY:
        yield f"That is proved, by each person's own numbers{', but for a cent of rounding' * bool(offers.envious)}."
    yield from terms_sentences(result)
    yield from _pins_and_exclusions(result)
    yield rule_meaning(payments)
    if payments.envy_cycle:
        pairs = [f"{names[person]} with {names[offers.best_others(person)[0]]}" for person in offers.envious]
        yield from [f"Who would rather swap: {listed(pairs, MOST_NAMED)}."] * bool(pairs)
        if any(job.excluded for job in result.instance.jobs if job.name not in result.sold):
            yield "A sale, or a lower price from whoever is excluded, may end that."
    if result.status != "optimal":
        gap = Fraction(result.bound or 0) - (result.total or 0)
        yield f"Another allocation may be worth up to {money_text(gap)} more in all; a longer time limit may help."
    elif len(result.sold) < len(result.instance.jobs):
        yield "No allocation within the rules is worth more in all."


def transfers_remark(result: Result) -> str:
    payments = result.payments
    assert payments is not None
    fewest = "No fewer transfers will do." if payments.fewest_transfers else "These are the fewest transfers found."
    rounding = " The amounts are rounded to the cent, so that they add up." * (payments.rounded != payments.amounts)
    return (fewest * (len(payments.transfers) > 1) + rounding).strip()
