"""The check of a settlement's payments. It shares no code with what finds them, and looks for no path or cycle."""

import math
from collections.abc import Iterator
from fractions import Fraction

from mms.model.instance import Instance, Ints
from mms.model.money.payments import CENT, ENTITLED_PARTS, NO_ENVY, Payments

Table = list[list[int]]  # what each person's bundle is worth, by who looks at it and then by who has it


def payment_faults(instance: Instance, owners: Ints, payments: Payments) -> Iterator[str]:
    agents, prices = instance.agents, {sale.thing: sale.price for sale in instance.sales}
    cash = sum(prices.values(), instance.pot or Fraction(0))
    if not len(payments.amounts) == len(payments.rounded) == len(agents):
        yield "There is not one payment for each person."
        return
    if sum(payments.amounts) != cash:
        yield f"The payments add up to {sum(payments.amounts)}, not {cash}."
    worth = [[0] * (len(agents) + 1) for _ in agents]
    holders = owners.tolist()
    for seen, values in zip(worth, instance.values.tolist(), strict=True):
        for holder, value in zip(holders, values, strict=True):
            seen[holder] += value
    entitlements = [0 if name in instance.reserves else instance.entitlements[name] for name in agents]
    is_equal = len(set(entitlements)) == 1
    if payments.rule == NO_ENVY and is_equal:
        yield from _envy_faults(instance, worth, payments)
    elif payments.rule == ENTITLED_PARTS and (not is_equal or _cycle_gains(worth, payments.envy_cycle)):
        sold = [instance.job_index(thing) for thing in prices]
        wholes = [Fraction(sum(seen), instance.scale) - instance.worth(row, sold) for row, seen in enumerate(worth)]
        parts = [Fraction(each) / sum(entitlements) for each in entitlements]
        yield from _part_faults(instance, worth, payments, [whole + cash for whole in wholes], parts)
    else:
        yield f"The rule '{payments.rule}' does not apply."
    yield from _transfer_faults(instance, payments, cash)


def _envy_faults(instance: Instance, worth: Table, payments: Payments) -> Iterator[str]:
    """To raise the lowest outcome, one must also pay more to all who would just as soon swap with a raised person.

    If that comes to everyone, no money is left for it, so the lowest outcome is the highest there is.
    """
    unit = math.lcm(instance.scale, *(amount.denominator for amount in payments.amounts))
    paid, factor = [int(amount * unit) for amount in payments.amounts], unit // instance.scale
    offers = [[value * factor + amount for value, amount in zip(seen, paid, strict=False)] for seen in worth]
    outcomes = [own[person] for person, own in enumerate(offers)]
    for name, own, outcome in zip(instance.agents, offers, outcomes, strict=True):
        if max(own) > outcome:
            yield f"{name} would swap with {instance.agents[own.index(max(own))]}."
    lowest = min(outcomes)
    raised = [person for person, outcome in enumerate(outcomes) if outcome == lowest]
    waiting = set(range(len(outcomes))) - set(raised)
    for other in raised:  # it grows on the way
        level = {person for person in waiting if offers[person][other] == outcomes[person]}
        raised += level
        waiting -= level
    if waiting:
        yield f"{instance.agents[min(waiting)]} could receive less, which would raise the lowest outcome."


def _cycle_gains(worth: Table, cycle: tuple[int, ...]) -> bool:
    """Payments cancel out round a cycle, so if passing the bundles on gains, someone in it would swap."""
    steps = zip(cycle, cycle[1:] + cycle[:1], strict=True)
    return sum(worth[person][other] - worth[person][person] for person, other in steps) > 0


def _part_faults(
    instance: Instance, worth: Table, payments: Payments, wholes: list[Fraction], parts: list[Fraction]
) -> Iterator[str]:
    outcomes = [Fraction(worth[row][row], instance.scale) + amount for row, amount in enumerate(payments.amounts)]
    extras = [outcome - part * whole for outcome, part, whole in zip(outcomes, parts, wholes, strict=True)]
    left_over = sum(extras)
    for name, extra, part in zip(instance.agents, extras, parts, strict=True):
        if extra != part * left_over:
            yield f"{name} does not get their entitled part of everything and of what is left over."


def _transfer_faults(instance: Instance, payments: Payments, cash: Fraction) -> Iterator[str]:
    balances: dict[int | None, Fraction] = dict.fromkeys([*range(len(instance.agents)), None], Fraction(0))
    for payer, receiver, amount in payments.transfers:
        if amount <= 0 or amount % CENT or payer == receiver:
            yield f"A transfer of {amount} is not of whole cents from one party to another."
        balances[payer] -= amount
        balances[receiver] += amount
    for person, (name, rounded) in enumerate(zip(instance.agents, payments.rounded, strict=True)):
        if abs(rounded - payments.amounts[person]) >= CENT:
            yield f"The rounded payment of {name} is a cent or more off."
        if balances[person] != rounded:
            yield f"The transfers of {name} come to {balances[person]}, not {rounded}."
    if abs(balances[None] + cash) > CENT / 2:
        yield f"The transfers take {-balances[None]} from a pot of {cash}."
