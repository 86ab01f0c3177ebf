"""The verdict, the charts and the allocation."""

import streamlit as st

from mms.charts.shares import shares_chart
from mms.model.numbers import amount_text
from mms.model.result import Result
from mms.model.rules.owners import LEAST
from mms.output import tables
from mms.ui.by_hand.page import dialog, pointable_bundles, pointable_roster, tab_pointer
from mms.ui.links.answers import answers_notice
from mms.ui.money.question import money_question, money_switch
from mms.ui.money.terms import terms_view
from mms.ui.money.view import settlement_view
from mms.ui.publishing import draft_notice
from mms.ui.result_view import (
    allocation_download,
    cost_of_pins,
    diagnosis_view,
    offer_to_make_firm,
    schedule_card,
)
from mms.ui.roster.next_period import next_period_button
from mms.ui.session.tab import tab_keeper
from mms.ui.shell import allocation_or_stop, start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, table, verdict_banner, wrapping_table
from mms.words.figures import Figures, worst_ratio
from mms.words.verdict import SHARE_MEANING

LOAD_HELP = (
    "A chore's load is its value with the sign turned, so a welcome job lightens the load. A fair load is the "
    "heaviest that a person would risk by splitting the jobs into one bundle each and choosing last."
)
RATIO_HELP = {
    False: "What a person gets, as a part of their fair share: the lowest of anyone. It is α in the paper.",
    True: "What a person carries, as a part of their fair load: the highest of anyone. It is 1/α in the paper.",
}


def headline_figures(result: Result, figures: Figures) -> None:
    """The objective's own figure or, where that is a shortfall of nothing, the ratio that the verdict speaks of."""
    measure, level = figures.of(result.objective), result.value
    proof = "proved best" if result.status == "optimal" else f"at best {measure.bound_text(level, result.bound)}"
    if result.objective in ("additive", "welfare") and level == 0:
        measure, level, proof = figures.ratio, worst_ratio(result), ""
    if measure.shown(level) is not None:
        st.metric(measure.label, measure.text(level), help=RATIO_HELP[figures.loads] if measure.is_ratio else None)
        if measure.is_ratio:
            some = any(share.range == (0, 0) for share in result.regular_shares)
            of_what = f"of a {figures.share.noun}, where that is not 0" if some else f"of a {figures.share.noun}"
            st.caption(f"{of_what}; {proof}" if proof else of_what)
        else:
            st.caption(proof)
    st.metric(figures.total.label, figures.total.text(result.total))
    if result.instance.budget == LEAST:
        st.metric("Open places", len(result.open_places))
    elif result.rejected:
        st.metric("Penalty paid", amount_text(result.penalty))
    st.caption("Changed by hand" if result.by_hand else f"{result.seconds:.2f} s with '{literal(result.solver)}'")


def next_steps(result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        allocation_download(work, result, "main")
        if not is_unsure_who_worked:
            next_period_button(work, result)


work = start_page()
held = tab_pointer().held_still(work)
if work.case.change and not (work.case.before and work.case.before.agents and work.result and work.result.agents):
    st.caption(f"Last change: {literal(work.case.change)}.")
if work.result is not None and work.result.owners is None:
    verdict_banner(work.result)
    if work.result.status == "infeasible":
        diagnosis_view(work)
    money_switch(work)
    if work.settles:
        terms_view(work, work.result)
    st.stop()

result = held or allocation_or_stop(work)
verdict_banner(result)
with st.container():
    money_question(work, result)
    money_switch(work)
    if not result.is_settlement:
        cost_of_pins(work, result)
        offer_to_make_firm(work, result)
    is_unsure_who_worked = draft_notice(work, result)
    answers_notice(tab_keeper())
if result.is_settlement:
    settlement_view(work, result)
    allocation_download(work, result, "main")
    dialog(work, result)
    st.stop()

figures, is_roster = Figures(result.instance), tables.fits_a_roster(result.instance)
pointable_roster(work, result)
if is_roster:
    next_steps(result)
left, right = st.columns([4, 1])
with left.container(border=True):
    st.subheader(
        "What everyone carries" if figures.loads else "What everyone gets",
        anchor=False,
        help=f"{LOAD_HELP if figures.loads else SHARE_MEANING} The paper calls it the maximin share (MMS).",
    )
    chart(work.memo(("shares", result), lambda: shares_chart(result)), "shares")
with right.container(border=True):
    headline_figures(result, figures)

if not is_roster:
    pointable_bundles(work, result)
schedule_card(work, result, "main")
(wrapping_table if len(result.agents) <= 12 else table)(tables.agent_rows(result))
if not is_roster:
    next_steps(result)
if (listing := st.expander("Every job", on_change="rerun")).open:
    with listing:
        table(work.memo(("allocation", result), lambda: tables.allocation_rows(result)))
dialog(work, result)
