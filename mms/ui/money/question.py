"""Whether the numbers are money, and the switch between a settlement and the division without money."""

import streamlit as st

from mms.model.instance import Instance
from mms.model.result import Result
from mms.ui.session.workspace import Workspace
from mms.words.indivisible import left_behind

QUESTION = "Are the numbers money?"
MEANING = "If so, things go to whoever values them most, and payments even it out."
WAYS = {True: "Settled in money", False: "Without money"}


def _holds_belongings(instance: Instance) -> bool:
    columns = instance.columns
    takes_time = instance.has_dates or columns.duration.any() or columns.fixed.any()
    return bool(not takes_time and instance.values.min() >= 0 and instance.values.any())


def money_question(work: Workspace, result: Result | None = None) -> None:
    """Asked until it is answered. After a no, settling is only offered where someone is left far behind."""
    instance = work.instance
    if instance.money:
        return
    is_open = instance.money is None and work.case.origin != "sample" and _holds_belongings(instance)
    if not (is_open or (result and left_behind(result))):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if is_open:
            st.markdown(f"**{QUESTION}** {MEANING}", width="content")
            st.button("Yes, settle in money", type="primary", on_click=work.count_in_money, args=(True,))
            st.button("No", on_click=work.count_in_money, args=(False,))
        else:
            st.button("Settle in money", on_click=work.count_in_money, args=(True,))
            st.caption("This takes everyone's numbers as money. If they are points, first change them on Data.")


def money_switch(work: Workspace) -> None:
    if not work.instance.money:
        return
    st.session_state["with-money"] = work.settings.with_money
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Divide",
            WAYS,
            format_func=WAYS.__getitem__,
            required=True,
            key="with-money",
            on_change=lambda: work.configure(with_money=st.session_state["with-money"]),
            label_visibility="collapsed",
        )
        if not work.settles and (work.instance.pot or work.instance.sales):
            st.caption("Without money nothing is sold, and no cash or bill is counted.")


def money_toggle(work: Workspace) -> None:
    """For changing one's mind, and for chores with a price."""
    if not work.instance.has_dates or work.instance.money:
        is_money = bool(work.instance.money)
        if st.toggle("The numbers are money", is_money, f"money-{work.version}", MEANING) != is_money:
            work.count_in_money(not is_money)
            st.rerun()
