"""The small forms for the pot and for a sale."""

from collections.abc import Sequence

import numpy as np
import streamlit as st

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.numbers import exact, money_text
from mms.model.settings.money import LARGEST_AMOUNT
from mms.plans.edits.money import sell
from mms.plans.edits.rules import set_rules
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.ui.rules.sentences import Change

POT_KINDS = {1: "Cash to share", -1: "A rent or bill to split"}


def _amount_input(label: str, amount: float | None, key: str) -> float | None:
    typed = st.number_input(label, 0.0, float(LARGEST_AMOUNT), amount, 100.0, "%.2f", key, width=200)
    return None if typed is None else round(typed, 2)


def pot_input(pot: float, key: str) -> float:
    """Below 0 for a bill, so that nobody has to type a sign."""
    sign = st.selectbox("There is also", POT_KINDS, int(pot < 0), POT_KINDS.__getitem__, f"pot-kind-{key}", width=230)
    return sign * (_amount_input("Amount", abs(pot), f"pot-{key}") or 0.0)


def pot_form(instance: Instance) -> Change:
    pot = exact(pot_input(float(instance.pot or 0), str(instance.pot)), "The amount")
    description = f"Set the {'bill' if pot < 0 else 'cash'} to {money_text(abs(pot))}"
    return description if pot else "No cash and no bill", lambda: set_rules(plan_of(instance), pot=pot)


def sale_of(instance: Instance, thing: str) -> Change:
    """No price is filled in: what a thing would fetch is not what anyone here has said."""
    price = _amount_input("Sale price", None, f"price-{thing}")

    def make() -> Plan:
        if price is None:
            raise InputError(f"Type the price that “{thing}” would sell for.")
        return sell(plan_of(instance), thing, price)

    return f"Sold {thing} for {money_text(exact(price or 0, 'The price'))}", make


def things_in(instance: Instance) -> Sequence[str]:
    """The dearest first."""
    dearest = np.argsort(-instance.values.max(axis=0), kind="stable").tolist()
    return [instance.job_names[job] for job in dearest if instance.jobs[job].done_by is None]


def sale_form(instance: Instance) -> Change:
    return sale_of(instance, st.selectbox("Thing", things_in(instance) or instance.job_names))
