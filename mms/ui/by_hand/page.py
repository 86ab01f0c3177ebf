"""The grids and the dialog on the Results page."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from pathlib import Path

import streamlit as st

from mms.charts.bundles import bundles_chart, is_tiled, row_names
from mms.charts.pointable import PointableWall, Signs, bundles_html
from mms.charts.wall import WALL_STYLE
from mms.comparing.difference import difference
from mms.model.result import Result
from mms.model.rules.wording import job_noun
from mms.rosters.grid import Roster
from mms.rosters.holdings import Changes, changes_between, holdings
from mms.ui.by_hand.pointer import Pointer
from mms.ui.result_view import tiles_meaning
from mms.ui.roster.view import roster_card
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import chart

MOST_TILES = 300
# Where a solve has moved more than both of these, marking the moves would only hide the allocation.
FEW_MOVES, FEW_MOVES_PART = 12, 1 / 4
DIALOG = "by-hand-dialog"
NO_CHANGES = Changes([], [])


@cache
def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def tab_pointer() -> Pointer:
    return st.session_state.setdefault("pointer", Pointer())


def dialog(work: Workspace, shown: Result) -> None:
    """A fragment, so that filling it draws nothing else."""
    pointer, version = tab_pointer(), work.version
    is_outdated = pointer.held_still(work) is not None and shown is not work.result

    @st.fragment
    def answer() -> None:
        if work.version == version:
            pointer.answer(work, shown, st.session_state.get(DIALOG, {}).get("request"))
        mount = st.components.v2.component("dialog", js=_source("dialog.js"), css=_source("dialog.css"))
        mount(key=DIALOG, data=pointer.data(), on_request_change=lambda: None)
        if work.version != version or (pointer.view is None and is_outdated):
            st.rerun()

    answer()


def _grid(work: Workspace, result: Result, key: str, html: str) -> None:
    mount = st.components.v2.component("grid", js=_source("grid.js"), css=WALL_STYLE + _source("grid.css"))
    mount(key=key, data={"key": key, "html": html, **_what_changed(work, result)})


def marked_changes(work: Workspace, result: Result) -> Changes:
    """Against the published version, or else against the step before."""
    if (draft := work.draft_changes(result)) is not None:
        return draft

    def find() -> Changes:
        if (before := work.case.before) is None or before.owners is None:
            return NO_CHANGES
        changes = changes_between(holdings(before), holdings(result))
        return changes if changes.jobs <= max(FEW_MOVES, FEW_MOVES_PART * len(result.instance.jobs)) else NO_CHANGES

    return work.memo(("changes", result), find)


def _what_changed(work: Workspace, result: Result) -> dict[str, str]:
    """The line above a grid."""
    if (before := work.case.before) is None or before.owners is None:
        if result.is_settlement:
            return {"change": "", "said": "Click a thing to give it to someone else."}
        noun = job_noun(result.instance)
        return {"change": "", "said": f"Click a {noun} to see who else could take it, or a name to lock that person."}
    summary = work.memo(("summary", result), lambda: difference(before.as_worked, result.as_worked).summary)
    return {"change": f"{work.case.change}. ", "said": summary}


def pointable_roster(work: Workspace, result: Result) -> None:
    def draw(table: Roster, days: Sequence[date], names: Sequence[str]) -> None:
        today = work.first_open_day

        def html() -> str:
            return PointableWall(table, days, Signs(result, marked_changes(work, result)), today).html(only=names)

        key = "wall", result, days[0], days[-1], *names, work.published, today
        _grid(work, result, "roster-grid", work.memo(key, html))

    roster_card(work, result, "main", draw)


def pointable_bundles(work: Workspace, result: Result) -> None:
    instance, only = result.instance, None
    with st.container(border=True):
        st.subheader(
            "Who gets what" if result.is_settlement else "Who gets which jobs", anchor=False, help=tiles_meaning(result)
        )
        if not is_tiled(result) and len(instance.jobs) > MOST_TILES:
            chart(work.memo(("bundles", result), lambda: bundles_chart(result)), "bundles-main")
            names = row_names(result)
            only = st.selectbox(
                "Too many jobs to name them all. Show those of",
                range(len(names)),
                index=None,
                format_func=names.__getitem__,
                key="bundle-of",
                width=340,
            )
            if only is None:
                if (line := _what_changed(work, result))["change"]:
                    st.caption(literal(line["change"] + line["said"]))
                return

        def html() -> str:
            return bundles_html(result, Signs(result, marked_changes(work, result)), only)

        _grid(work, result, "bundles-grid", work.memo(("tiles", result, only, work.published), html))
