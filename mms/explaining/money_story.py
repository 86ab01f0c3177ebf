"""Whether a settlement is fair to one person. It reads their own values and their own payment, and nobody else's."""

from mms.model.money.payments import NO_ENVY
from mms.model.money.terms import cash, own_total
from mms.model.numbers import money_text
from mms.model.result import Result
from mms.words.money import part_name, pot_name, rule_meaning


def money_story(result: Result, index: int) -> list[str]:
    instance, payments = result.instance, result.payments
    assert payments is not None
    value, paid = result.agents[index].value, payments.rounded[index]
    part, entitled = part_name(instance), instance.parts[index] * own_total(instance, index)
    if payments.rule == NO_ENVY:
        opening = "You would not swap your things and money for anyone else's."
    else:
        opening = f"You get {'at least' if value + payments.amounts[index] >= entitled else 'less than'} your {part}."
    things = f"what you get is worth {money_text(value)}" if result.agents[index].jobs else "you get no things"
    money = f"{'receive' if paid > 0 else 'pay'} {money_text(abs(paid))}" if paid else "pay nothing"
    whole = f"Everything, with {pot_name(instance)}," if cash(instance) else "Everything"
    return [
        opening,
        f"By your own numbers, {things} and you {money}, which comes to {money_text(value + paid)}.",
        f"{whole} comes to {money_text(own_total(instance, index))} for you, and your {part} is "
        f"{money_text(entitled)}.",
        rule_meaning(payments),
    ]
