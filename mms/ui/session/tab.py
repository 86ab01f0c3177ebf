"""Ties a browser tab to its work: through the session while it lasts, and through the key in the address after that."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit import runtime
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mms.store.database import configured_store
from mms.ui.session.keeper import Keeper

KEY_PARAMETER = "key"


def _tab_is_open() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    server, session = runtime.get_instance(), context.session_id
    return lambda: bool(server.is_active_session(session))


def tab_keeper() -> Keeper:
    if "keeper" not in st.session_state:
        st.session_state.keeper = Keeper(configured_store(), st.query_params.get(KEY_PARAMETER), _tab_is_open())
    return st.session_state.keeper


@contextmanager
def work_kept(unseen: DeltaGenerator) -> Iterator[None]:
    """Saves before and after a page is drawn, and holds the key in the address. `unseen` is the main script's."""
    keeper = tab_keeper()
    keeper.sync()
    # At a change of page the browser drops every parameter but those bound to a widget. Putting the key back from here
    # would not do: after a restart, the server no longer knows it.
    st.session_state[KEY_PARAMETER] = keeper.key or ""
    in_address = unseen.text_input("Key of this work", key=KEY_PARAMETER, bind="query-params")
    # On loading and after Back the address has its way, for one run.
    if not st.session_state.pop("key-put-back", False) and in_address != (keeper.key or ""):
        st.session_state["key-put-back"] = True
        st.rerun()
    shown = keeper.key, keeper.stored, keeper.not_saved, keeper.not_posted
    try:
        yield
    finally:  # also for a page that stops early
        keeper.sync()
    if (keeper.key, keeper.stored, keeper.not_saved, keeper.not_posted) != shown:
        st.rerun()
