"""The day before which a change leaves the roster as it is."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta

import streamlit as st

from mms.model.errors import InputError
from mms.model.keeping import roster_in_use
from mms.model.times import as_date
from mms.plans.compiling import without_spreads
from mms.plans.in_use import first_day_touched, today_for
from mms.plans.plan import Plan
from mms.rosters.days import days_covered
from mms.ui.session.workspace import Workspace

HELP = (
    "Shifts that start before this day stay with whoever has them. It opens on the first day that the change touches. "
    "Choose the earliest day to let the most move."
)


def keep_before_input(work: Workspace, description: str, make: Callable[[], Plan]) -> date | None:
    """None, and no control, unless there is a roster with dates."""
    result, days = work.result, days_covered(work.instance)
    if result is None or not len(days) or not roster_in_use(result):
        return None
    changed = work.instance
    with suppress(InputError):  # applying the change will say what is wrong with it
        changed = without_spreads(make())
    if work.instance.kept is not None and changed.kept is None:  # the change is to keep nothing any more
        return None
    first, last = as_date(days[0]), as_date(days[-1]) + timedelta(1)
    first = min(max(first, work.first_open_day or first), last)
    proposed = min(max(first_day_touched(result, changed, today_for(work.instance)), first), last)
    # The key leaves the proposal out, so that a better roster from a running solve does not undo the user's choice.
    key, chosen = f"keep-before-{work.version}-{description}", "keep-before-chosen"
    if st.session_state.get(chosen) != key or key not in st.session_state:
        st.session_state[key] = proposed
    return st.date_input(
        "Keep everything before",
        min_value=first,
        max_value=last,
        key=key,
        help=HELP,
        on_change=st.session_state.__setitem__,
        args=(chosen, key),
        width=190,
    )
