"""What the pages say about kept work: notices at the top, a line in the sidebar, and the Save page's section."""

import streamlit as st

from mms.store.database import MOST_DAYS, MOST_WORK_MB, StoreError
from mms.store.teams import TeamStore
from mms.ui.session.keeper import Keeper
from mms.ui.session.tab import KEY_PARAMETER
from mms.ui.text import literal
from mms.ui.widgets import complaints

RETRY_EVERY = 2.0  # seconds


def wait_for_the_store(keeper: Keeper) -> None:
    """Ends the page while the work is out of reach. A sample in its place would take the address at one click."""
    if not keeper.out_of_reach:
        return
    st.warning(
        f"**{literal(keeper.not_opened or '')}** Keep this address: the page tries again by itself.",
        icon=":material/hourglass_top:",
    )
    with st.container(horizontal=True):
        st.button("Try again", type="primary", on_click=keeper.reopen)
        st.button("Start afresh", on_click=keeper.start_afresh, help="Under a new address. Nothing is deleted.")

    @st.fragment(run_every=RETRY_EVERY)
    def look_again() -> None:
        if keeper.can_open():
            keeper.reopen()
            st.rerun()

    look_again()
    st.stop()


def keeping_notices(keeper: Keeper) -> None:
    if keeper.not_opened:
        st.warning(f"{literal(keeper.not_opened)} This is a fresh start.", icon=":material/link_off:")
    if keeper.not_saved:
        st.warning(
            f"**Your work is not being saved.** {literal(keeper.not_saved)} You can go on, but a reload loses the "
            "latest changes. The Save page writes them to a file.",
            icon=":material/sync_problem:",
        )
        st.button("Try again", on_click=keeper.try_again)
    elif keeper.behind:
        st.info(
            "**Another tab has changed or deleted this work.** If you go on here, this version gets a new address.",
            icon=":material/tab:",
        )
        st.button("Show the latest", on_click=keeper.reopen)
    elif keeper.left:
        st.info(
            "**Another tab had changed or deleted this work, so your version now has a new address.** Bookmark "
            f"this page again. The [earlier address](?{KEY_PARAMETER}={keeper.left}) is as that tab left it.",
            icon=":material/tab:",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Got it", on_click=setattr, args=(keeper, "left", None))
            _offer_the_links(keeper)
    if keeper.not_posted:
        st.warning(
            f"**The links do not show the last version.** {literal(keeper.not_posted)}", icon=":material/link_off:"
        )
        st.button("Try again", key="post-again", on_click=keeper.try_again)


def _offer_the_links(keeper: Keeper) -> None:
    if not (keeper.store and keeper.left and keeper.key and keeper.teams):
        return
    earlier = TeamStore(keeper.store, keeper.left)
    with complaints():
        if earlier.read() and not keeper.teams.read():
            if st.button("Move the links here"):
                earlier.move_to(keeper.key)
                st.rerun()
            st.caption("Your team's links and answers are still with the earlier address.")


def keeping_status(keeper: Keeper) -> None:
    if keeper.stored:
        st.sidebar.caption(":material/bookmark: Saved. Bookmark this page to come back to it.")


def keeping_section(keeper: Keeper) -> None:
    st.subheader("Kept on this server", anchor=False)
    if keeper.store is None:
        st.markdown("This server stores nothing. Your work lasts until you reload, so download a scenario to keep it.")
        return
    st.markdown(
        "From your first change, the table, rules, result, versions and named scenarios are saved under the key in "
        "this page's address. Anyone who has that address can see, change and delete them; without it nobody finds "
        f"them. They are deleted {MOST_DAYS} days after they or a link were last opened, and may take up to "
        f"{MOST_WORK_MB} MB."
    )
    if keeper.deleted:
        st.success("The work was deleted.")
    if keeper.key is None:
        return
    with st.popover("Delete this work", icon=":material/delete:"):
        st.markdown("This deletes the table, rules, result, versions, scenarios and links. It cannot be undone.")
        if st.button("Delete for good", type="primary"):
            try:
                keeper.delete()
            except StoreError as error:
                st.error(f"Nothing was deleted. {literal(str(error))}")
            else:
                st.rerun()
