"""Starting the next period from a roster."""

from datetime import timedelta

import streamlit as st

from mms.model.result import Result
from mms.model.times import as_day, day_text
from mms.plans.periods import LONGEST_PERIOD, next_dates, next_period
from mms.ui.session.case import Case
from mms.ui.session.workspace import Workspace
from mms.ui.widgets import complaints


def next_period_button(work: Workspace, result: Result) -> None:
    # A new key closes the popover once it has been used.
    with st.popover("Start the next period", icon=":material/skip_next:", key=f"next-{work.version}"), complaints():
        until, dates = None, next_dates(result.instance)
        if dates is None:
            st.markdown("The same jobs come again. This division is kept as done, so whoever got more gets less.")
        else:
            first, last = dates
            st.markdown(
                f"The same shifts, from **{day_text(as_day(first))}**. This roster is kept as done, so the rest and "
                "the limits hold across the turn, and whoever did more gets less. Pins, and leave and wishes for "
                "single days, are not repeated."
            )
            until = st.date_input("Last day", last, first, first + timedelta(LONGEST_PERIOD - 1), width=160)
            if until != last and any(limit.per is None for limit in work.plan.rules.get("limits", ())):
                st.caption("Limits on the whole period stay as they are. Check that they suit its new length.")
        if st.button("Keep this as done and go on", type="primary"):
            following = next_period(result, until)
            work.open(Case(work.case.name, following, change="Started the next period", origin=work.case.origin))
            st.rerun()
