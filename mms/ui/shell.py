"""The frame around every page: navigation, the sidebar and the solve's progress."""

import streamlit as st

from mms.explaining.recheck import Recheck
from mms.model.result import Result
from mms.resources import DASHBOARD
from mms.ui.serving import stop_unless_guarded
from mms.ui.session.keeping_view import keeping_notices, keeping_status, wait_for_the_store
from mms.ui.session.tab import tab_keeper, work_kept
from mms.ui.session.uploads import keep_upload_replies
from mms.ui.session.workspace import Workspace
from mms.ui.sidebar import sidebar
from mms.ui.start.view import ways_in
from mms.ui.text import literal
from mms.ui.widgets import follow, verdict_banner

PAGES = {
    "results": "Results",
    "data": "Data",
    "parameters": "Parameters",
    "compare": "Compare",
    "explain": "Explain",
    "what_if": "What if",
    "targets": "Targets",
    "save": "Save",
}
# Streamlit's margins push the first chart off a projector's screen, and its grey captions and axis labels fade there.
PROJECTOR_STYLE = """<style>
[data-testid="stMainBlockContainer"] {padding: 3.5rem 2rem 3rem}
[data-testid="stCaptionContainer"] {opacity: 0.85}
.js-plotly-plot :is([class$="tick"], [class^="g-"][class$="title"], .annotation) text {fill: currentColor !important}
</style>"""
UNSEEN_STYLE = "<style>div:has(> .st-key-unseen) {display: none}</style>"
# A button at the foot of one page would open the next one scrolled past its verdict. This runs whenever it changes.
TO_THE_TOP = "<script>/* {page} */ document.querySelector('[data-testid=stMain]')?.scrollTo(0, 0)</script>"


def navigation() -> "st.navigation.page.StreamlitPage":  # type: ignore[name-defined]
    st.set_page_config(
        page_title="Fair Share", page_icon=":material/balance:", layout="wide", initial_sidebar_state=270
    )
    stop_unless_guarded()
    st.html(PROJECTOR_STYLE)
    keep_upload_replies()
    st.session_state.navigated = True
    pages = [
        st.Page(DASHBOARD / "pages" / f"{name}.py", title=title, default=name == "results")
        for name, title in PAGES.items()
    ]
    return st.navigation(pages, position="top")


def run() -> None:
    page = navigation()
    unseen = st.container(key="unseen")
    unseen.html(UNSEEN_STYLE + TO_THE_TOP.format(page=page.title), unsafe_allow_javascript=True)
    with work_kept(unseen):
        page.run()


def start_page(title: str | None = None, intro: str = "") -> Workspace:
    """Without a title, the page is headed by the data's name and story."""
    if "navigated" not in st.session_state:
        # On a fresh server Streamlit runs a page opened by URL on its own, until navigation has been set up once.
        navigation()
        st.rerun()
    keeper = tab_keeper()
    wait_for_the_store(keeper)
    work = keeper.work
    sidebar(work)
    keeping_status(keeper)
    st.title(title or literal(work.case.name), anchor=False)
    if intro := intro if title else literal(work.case.story):
        st.markdown(intro)
    if title is None and work.case.origin == "sample" and not work.case.change:
        ways_in(work)
    with st.container():
        keeping_notices(keeper)
        follow(work.task, "solve", "Improving and proving" if work.result else "Solving", work.settings.time_limit)
        if isinstance(checked := work.task.latest, Recheck) and not work.task.running:
            _findings_view(checked)
    return work


def _findings_view(checked: Recheck) -> None:
    if not checked.findings:
        st.caption(":material/verified: The saved result was verified again, and every claim holds.")
        return
    advice = (
        ["“Solve again” in the sidebar looks for a better one."] if checked.withdrawn and checked.result.agents else []
    )
    st.warning(literal("\n".join([*checked.findings, *advice])))


def allocation_or_stop(work: Workspace, settled: bool = False) -> Result:
    """End the page with the reason if there is no allocation (or, with `settled`, if it may still change)."""
    running, result = work.task.running, work.result
    if result is not None and result.owners is not None and not (settled and running):
        return result
    if running:
        st.info(
            "This page fills in when the solve ends. Press Stop to go on with the best found so far."
            if result
            else "Working on the first answer."
        )
    elif result is None:
        st.info("There is no result yet. Press Solve again in the sidebar.")
    else:
        verdict_banner(result)
        st.page_link(
            DASHBOARD / "pages" / "results.py", label="See why, and what would help", icon=":material/arrow_forward:"
        )
    st.stop()
