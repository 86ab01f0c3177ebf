"""The panel on Results for the pot, and for a thing that someone cannot pay for."""

from functools import partial

import streamlit as st

from mms.comparing.difference import owner_names
from mms.model.numbers import money_text
from mms.model.result import Result
from mms.ui.by_hand.thing_dialog import anyone_but, not_sold
from mms.ui.money.forms import pot_form, sale_of, things_in
from mms.ui.rules.sentences import Change
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import complaints


def terms_view(work: Workspace, result: Result) -> None:
    instance, holders, pressed = work.instance, owner_names(result), []
    row = partial(st.container, horizontal=True, vertical_alignment="bottom")

    def offer(label: str, change: Change) -> None:
        if st.button(literal(label)):
            pressed.append(change)

    with st.expander("Cash, a bill, or someone who cannot pay", expanded=not result.agents):
        with row():
            offer("Set the amount", pot_form(instance))
        if things := [thing for thing in things_in(instance) if thing not in result.sold]:
            st.markdown("If someone cannot raise what they would have to pay, keep the thing from them, or sell it.")
            with row():
                thing = st.selectbox("Thing", things, width=230)
                if (holder := holders.get(thing)) in instance.agents:
                    offer(f"Anyone but {holder}", anyone_but(work.plan, thing, holder))
                offer("Sell it", sale_of(instance, thing))
        for thing, price in result.sold.items():
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(f"{literal(thing)} is sold for {money_text(price)}.", width="content")
                offer(f"Do not sell {thing}", not_sold(work.plan, thing))
        for description, make in pressed:
            with complaints():
                work.change(description, make())
                st.rerun()
