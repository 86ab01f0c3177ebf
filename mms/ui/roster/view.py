"""The roster as people by days."""

from collections.abc import Callable, Sequence
from datetime import date

import streamlit as st

from mms.charts.wall import WALL_STYLE, wall_html
from mms.model.result import Result
from mms.model.rules import rule_sentences
from mms.rosters.grid import Roster, pages, roster
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal

MANY_PEOPLE = 15
MOST_RULES_IN_A_LINE = 5
MOST_DAYS_AT_ONCE = 100
Draw = Callable[[Roster, Sequence[date], Sequence[str]], None]  # these days, for these people or else for everyone


def _still_wall(table: Roster, days: Sequence[date], names: Sequence[str]) -> None:
    st.html(f"<style>{WALL_STYLE}</style>{wall_html(table, days, only=names)}")


def roster_card(work: Workspace, result: Result, key: str, draw: Draw = _still_wall) -> None:
    """Draws nothing for a table without dates, or with too many jobs a day."""
    table = work.memo(("roster", result), lambda: roster(result))
    if table is None:
        return
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader("The roster", anchor=False, width="stretch")
            days, names = table.days, []
            if len(table.people) > MANY_PEOPLE:
                names = st.multiselect(
                    "People",
                    result.instance.agents,
                    placeholder="Everyone",
                    key=f"roster-people-{key}",
                    label_visibility="collapsed",
                    width=220,
                )
            if len(days) > 7:
                by = st.segmented_control(
                    "Show a",
                    ["Week", "Month"],
                    default="Month",
                    required=True,
                    key=f"roster-by-{key}",
                    label_visibility="collapsed",
                )
                titles = pages(table, str(by).lower())
                if by == "Month" and len(titles) > 1 and len(days) <= MOST_DAYS_AT_ONCE:
                    titles["The whole period"] = days
                days = titles[
                    st.selectbox("Dates", titles, key=f"roster-{by}-{key}", label_visibility="collapsed", width=290)
                ]
        draw(table, days, names)
        if len(days) < len(table.days):
            st.caption("The figures on the right are for the whole period.")
        if rules := [f"{sentence}." for sentence in rule_sentences(result.instance)]:
            if len(rules) > MOST_RULES_IN_A_LINE:
                st.expander("The rules that it keeps").markdown(literal("\n".join(rules)))
            else:
                st.caption(literal(" ".join(rules)))
