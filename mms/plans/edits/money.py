"""Changes to the terms of a settlement in money."""

from mms.model.numbers import NumberLike
from mms.plans.edits.rules import set_rules
from mms.plans.plan import Plan


def _prices(plan: Plan) -> dict[str, NumberLike]:
    return {sale.thing: sale.price for sale in plan.rules.get("sales", ())}


def sell(plan: Plan, thing: str, price: NumberLike) -> Plan:
    return set_rules(plan, sales=_prices(plan) | {thing: price})


def cancel_sale(plan: Plan, thing: str) -> Plan:
    return set_rules(plan, sales={other: price for other, price in _prices(plan).items() if other != thing})
