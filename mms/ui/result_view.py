"""The charts and tables of one result."""

import streamlit as st

import mms
from mms.charts.bundles import bundles_chart, is_tiled, tile_measure
from mms.charts.difference import difference_chart
from mms.charts.gantt import gantt_chart, schedule_views
from mms.charts.shares import shares_chart
from mms.comparing.difference import difference
from mms.explaining.firming import breached_rules, made_firm
from mms.explaining.infeasibility import diagnose, plain_causes
from mms.model.numbers import listed
from mms.model.result import Result
from mms.model.times import as_day
from mms.output import tables
from mms.output.writer import csv_bytes
from mms.plans.compiling import compiled
from mms.plans.edits.jobs import release
from mms.plans.proposal import plan_of
from mms.ui.roster.view import roster_card
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import chart, download, follow, table
from mms.words.obstacles import shares_out_of_reach


def tiles_meaning(result: Result) -> str:
    amount = tile_measure(result)
    welcome = " A welcome job counts as a negative load." if amount.as_load and result.instance.values.max() > 0 else ""
    return f"Each tile is a job, with its {amount.noun} to the person who gets it.{welcome}"


def bundles_card(work: Workspace, result: Result, key: str) -> None:
    with st.container(border=True):
        st.subheader("Who gets which jobs", anchor=False)
        st.caption(
            tiles_meaning(result) if is_tiled(result) else "Too many jobs to name here; the download lists each one."
        )
        chart(work.memo(("bundles", result), lambda: bundles_chart(result)), f"bundles-{key}")


def jobs_card(work: Workspace, result: Result, key: str) -> None:
    """The roster where there is one, and the bundles unless the roster shows all that is to do."""
    roster_card(work, result, key)
    if not tables.fits_a_roster(result.instance):
        bundles_card(work, result, key)


def schedule_card(work: Workspace, result: Result, key: str) -> None:
    views = schedule_views(result.instance)
    if not views:
        return
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.subheader("Schedule", anchor=False)
            view = next(iter(views))
            if len(views) > 1:
                view = st.selectbox("Day or group", views, key=f"view-{key}-{work.version}", width=260)
        chart(work.memo(("gantt", result, view), lambda: gantt_chart(result, views[view])), f"gantt-{key}")


def allocation_download(work: Workspace, result: Result, key: str) -> None:
    download(
        "Download the allocation (CSV)",
        work.memo(("csv", result), lambda: csv_bytes(tables.allocation_rows(result))),
        f"{work.case.name} allocation",
        "csv",
        key=f"csv-{key}",
    )


def allocation_view(work: Workspace, result: Result, key: str) -> None:
    """An allocation other than the main one."""
    chart(shares_chart(result), f"shares-{key}")
    jobs_card(work, result, key)
    schedule_card(work, result, key)
    allocation_download(work, result, key)


def difference_view(before: Result, after: Result, key: str) -> None:
    change = difference(before, after)
    left, right = st.columns([3, 2])
    with left:
        chart(difference_chart(change), f"difference-{key}")
    with right:
        if change.moves:
            table([[f"{change.noun.capitalize()} that moves", "From", "To"], *change.moves], most_rows=7)


def cost_of_pins(work: Workspace, result: Result) -> None:
    """If someone must fall short, try whether pins and exclusions are to blame."""
    if work.task.running or not (result.instance.has_pins and shares_out_of_reach(result)):
        return
    free = work.memo("unpinned", lambda: compiled(release(work.plan)))
    task = work.side_task("unpinned") or work.start_side_task(
        "unpinned",
        None,
        mms.solve,
        free,
        "additive",
        "auto",
        work.settings.time_limit,
        efficient=False,
        previous=result,
    )
    follow(task, "unpinned", "Trying without pins and exclusions", work.settings.time_limit)
    if task.latest and task.latest.everyone_gets_share:
        words, button = st.columns([4, 1], vertical_alignment="center")
        words.markdown(
            "Without pins and exclusions, everyone gets their share; that was tried. "
            "For leave or a missing skill, mark people *unavailable* instead: shares allow for that."
        )
        button.button("Lift them all", on_click=work.change, args=("Lifted all pins and exclusions", plan_of(free)))


def offer_to_make_firm(work: Workspace, result: Result) -> None:
    """Rules that hold if possible give way to fairness. Try whether they could hold at its cost.

    Not for a roster that someone has begun to settle, since it would all be made anew.
    """
    if work.task.running or work.published or result.instance.locks or result.by_hand:
        return
    if not work.memo(("breached", result), lambda: breached_rules(result)):
        return
    time_limit, planned = work.settings.time_limit, result.on(work.instance)
    task = work.side_task("firm") or work.start_side_task("firm", None, made_firm, planned, time_limit)
    follow(task, "firm", "Trying whether the breached rules could all hold", time_limit)
    if task.latest:
        rules = listed([f"“{sentence}”" for sentence in task.latest.sentences])
        words, button = st.columns([4, 1], vertical_alignment="center")
        words.markdown(literal(f"A roster exists that keeps {rules} without a breach. It may be less fair."))
        button.button("Make it “must”", on_click=work.change, args=(f"Made {rules} a must", task.latest.plan))


def diagnosis_view(work: Workspace) -> None:
    """Why the current data has no schedule, with a button for each fix."""
    instance, time_limit = work.instance, work.settings.time_limit
    if work.settles and instance.sales:  # a fix for the rest would be a table without what is sold
        st.markdown("The things that are not sold cannot be given out within the rules. Sell less, or lift a rule.")
        return
    task = work.side_task("diagnosis") or work.start_side_task("diagnosis", None, diagnose, instance, time_limit)
    st.subheader("Why", anchor=False)
    follow(task, "diagnosis", "Looking for the cause and for fixes", time_limit)
    for cause in task.latest.causes if task.latest else plain_causes(instance):
        st.markdown(f"- {literal(cause)}")
    if task.latest:
        st.subheader("What would help", anchor=False)
        today = work.first_open_day
        fixes = [
            fix
            for fix in task.latest.fixes
            if not today or (fix.instance.kept and fix.instance.kept.before >= as_day(today))
        ]
        st.caption(
            "Each of these was tried, and gives a schedule."
            if fixes
            else "No single change that was tried gave a schedule in the time."
        )
        for number, fix in enumerate(fixes):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    "Apply", key=f"fix-{number}", on_click=work.change, args=(fix.description, plan_of(fix.instance))
                )
                st.markdown(literal(fix.description), width="stretch")
