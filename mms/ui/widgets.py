"""Small pieces that several pages show."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from mms.model.errors import InputError, UnsupportedError
from mms.model.numbers import Rows
from mms.model.result import Result
from mms.model.zones import zone_names
from mms.output.file_names import file_stem
from mms.output.tables import shown
from mms.store.database import StoreError
from mms.ui.session.tasks import PREPARING, RUNNING, WAITING, Task
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.words.verdict import verdict

# Polls are quick at first, when the answer is likely, and then slow, because each costs the browser a render.
QUICK_POLL, SLOW_POLL, QUICK_FOR = 0.3, 1.0, 2.0
REDRAW_EVERY = 3.0
ROW_HEIGHT = 35
TALLEST_CHART, SCROLLED_HEIGHT = 900, 520  # a taller chart scrolls in its card, so that the page stays short
MADE_UNASKED = 2_000  # values
STILL_COMPILING = ". The solvers are being compiled, once per installation, so this may take up to a minute longer."
MIMES = {
    "csv": "text/csv",
    "html": "text/html",
    "ics": "text/calendar",
    "json": "application/json",
    "lp": "text/plain",
    "toml": "application/toml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


@contextmanager
def complaints() -> Iterator[None]:
    """Show bad input, or a failing store, as a message and carry on with the page."""
    try:
        yield
    except (InputError, UnsupportedError, StoreError) as error:
        st.error(literal(str(error)))


def browser_zone() -> str | None:
    """None for UTC, which is what a browser says when it hides where it is."""
    zone = st.context.timezone
    return zone if zone in zone_names() and zone not in ("UTC", "Etc/UTC") else None


def chart(figure: go.Figure, key: str, **options: Any) -> Any:
    config = {"displaylogo": False, "modeBarButtons": [["toImage", "resetScale2d"]]}
    place = st.container(height=SCROLLED_HEIGHT, border=False) if figure.layout.height > TALLEST_CHART else st
    return place.plotly_chart(figure, key=key, config=config, height=figure.layout.height, **options)


def table(rows: Rows, most_rows: int = 12) -> None:
    frame = pd.DataFrame([list(map(shown, row)) for row in rows[1:]], columns=list(map(shown, rows[0])))
    st.dataframe(frame, hide_index=True, height=ROW_HEIGHT * (min(len(frame), most_rows) + 1) + 3)


def wrapping_table(rows: Rows) -> None:
    """For a few rows with long notes, which a data grid would cut off."""
    frame = pd.DataFrame(
        [[literal(shown(cell)) for cell in row] for row in rows[1:]], columns=[literal(shown(cell)) for cell in rows[0]]
    )
    st.table(frame, hide_index=True, border="horizontal")


def download(label: str, content: bytes, name: str, ending: str, **options: Any) -> None:
    """Takes the content, not a function: Streamlit deletes a file made on demand while other tabs are polling."""
    file_name = f"{file_stem(name, 'fair-share')}.{ending}"
    st.download_button(
        label, content, file_name, MIMES[ending], on_click="ignore", icon=":material/download:", **options
    )


def prepared(
    work: Workspace, key: Hashable, make: Callable[[], bytes], label: str, values: int | None = None
) -> bytes | None:
    """A file that is slow to make for so many values, by default the table's, is only made when asked for."""
    if (
        (work.instance.values.size if values is None else values) <= MADE_UNASKED
        or work.remembers(key)
        or st.button(label)
    ):
        return work.memo(key, make)
    return None


def verdict_banner(result: Result) -> None:
    said = verdict(result)
    show, icon = {"good": (st.success, "check_circle"), "mixed": (st.warning, "balance"), "bad": (st.error, "block")}[
        said.tone
    ]
    show(f"**{literal(said.headline)}**  \n{literal(' '.join(said.details))}", icon=f":material/{icon}:")


def follow(task: Task, key: str, doing: str, time_limit: float, fraction: Callable[[Any], float] | None = None) -> None:
    """Progress and Stop while the task runs, and its error if it fails. The page is redrawn when there is news."""
    drawn, drawn_at, was_running = task.latest, task.seconds, task.running
    if task.error:
        st.error(f"{literal(task.error)} Your data{' and the best result so far are' if drawn else ' is'} still here.")
    if not was_running:
        return

    quick, is_poll = drawn_at < QUICK_FOR, False

    @st.fragment(run_every=QUICK_POLL if quick else SLOW_POLL)
    def progress() -> None:
        news = task.latest is not drawn and (drawn is None or task.seconds > drawn_at + REDRAW_EVERY)
        # Starting over in the middle of a page would forget a click or an upload further down it.
        if is_poll and (news or not task.running or (quick and task.seconds > QUICK_FOR + SLOW_POLL)):
            st.rerun()
        texts = {
            WAITING: "Waiting for a free solver…",
            PREPARING: "Starting the solver…",
            RUNNING: f"{doing}… {task.seconds:.0f} s" + (STILL_COMPILING if task.compiling else ""),
        }
        done = fraction(task.latest) if fraction else task.seconds / time_limit
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.progress(min(done, 1.0) if task.phase == RUNNING else 0.0, texts[task.phase])
            # A callback, because news may redraw the page before this line sees the click.
            looks: dict[str, Any] = {"icon": ":material/stop_circle:", "help": "Keeps the best found so far."}
            if st.button("Stop", key=f"stop-{key}", on_click=task.stop, **looks):
                task.finished.wait(1)
                st.rerun()

    progress()
    is_poll = True
