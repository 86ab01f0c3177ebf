"""A settlement on Results, Explain and Compare."""

import streamlit as st

import mms
from mms.charts.money.both_ways import both_ways_chart
from mms.charts.money.offers import offers_chart, offers_meaning
from mms.explaining.money_story import money_story
from mms.model.numbers import Rows
from mms.model.result import Result
from mms.output.money_tables import (
    as_money,
    both_ways_rows,
    check_rows,
    outcomes_without_money,
    payment_rows,
    transfer_rows,
)
from mms.settling.offers import Offers
from mms.ui.by_hand.page import pointable_bundles
from mms.ui.money.terms import terms_view
from mms.ui.result_view import schedule_card
from mms.ui.roster.view import roster_card
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import chart, follow, table, wrapping_table
from mms.words.money import SOURCES, transfers_remark

MOST_WRAPPED_ROWS = 12


def money_table(rows: Rows) -> None:
    (wrapping_table if len(rows) <= MOST_WRAPPED_ROWS + 1 else table)(as_money(rows))


def settlement_view(work: Workspace, result: Result) -> None:
    things, money = st.columns([3, 2])
    with things:
        pointable_bundles(work, result)
    with money.container(border=True):
        st.subheader("Who pays whom", anchor=False)
        if result.payments and result.payments.transfers:
            money_table(transfer_rows(result))
            st.caption(transfers_remark(result))
        else:
            st.markdown("No money changes hands.")
    terms_view(work, result)
    with st.container(border=True):
        st.subheader("How each person sees it", anchor=False)
        st.caption(offers_meaning(result))
        chart(work.memo(("offers", result), lambda: offers_chart(result)), "offers")
    money_table(payment_rows(result))
    roster_card(work, result, "main")
    schedule_card(work, result, "main")
    st.caption(SOURCES)


def own_view(result: Result, person: int) -> None:
    st.info(f"**For {literal(result.agents[person].name)}:** {literal(' '.join(money_story(result, person)))}")
    chart(offers_chart(result, person), "own-offers")
    wrapping_table(as_money(check_rows(result, Offers(result), person)))


def result_without_money(work: Workspace) -> Result | None:
    """For the pages that are about shares. Beside a settlement it is solved on the side, and None until then."""
    if not work.settles:
        return work.result
    settings = work.settings
    task = work.side_task("without money") or work.start_side_task(
        "without money",
        None,
        mms.solve,
        work.instance,
        settings.objective,
        "auto",
        settings.time_limit,
        ties=settings.ties,
    )
    follow(task, "without-money", "Dividing without money", settings.time_limit)
    return None if task.running else task.latest


def both_ways_card(work: Workspace, division: Result) -> None:
    settlement, time_limit = work.result, work.settings.time_limit
    if not work.settles:
        task = work.side_task("settle") or work.start_side_task(
            "settle", None, mms.settle, work.instance, None, time_limit
        )
        follow(task, "settle", "Settling in money", time_limit)
        settlement = task.latest and task.latest.result
    if settlement is None or not settlement.agents:
        return
    with st.container(border=True):
        st.subheader("With money and without", anchor=False)
        aside = ["What each person ends up with."]
        aside += ["Without money, the cash or bill is simply split by entitlement."] * bool(work.instance.pot)
        aside += ["Without money, nothing is sold."] * bool(work.instance.sales)
        st.caption(" ".join(aside))
        chart(both_ways_chart(settlement, outcomes_without_money(division)), "both-ways")
        money_table(both_ways_rows(settlement, division))
    st.markdown("The methods below all divide without money.")
