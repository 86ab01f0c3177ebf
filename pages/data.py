"""Bring data in, see how it was read, and edit it."""

import streamlit as st

from mms.resources import DASHBOARD, SAMPLES
from mms.ui.data.controls import columns_view, options_view
from mms.ui.data.editor import repair_editor, table_editor
from mms.ui.data.marks import marks_view
from mms.ui.data.outcome import availability_view, in_use_view, notices_view, unread_view
from mms.ui.data.sheet import sheet_view
from mms.ui.data.source import SHEET_ENDINGS, file_picker, receive
from mms.ui.rules.editor import rules_editor
from mms.ui.session.case import sample_case
from mms.ui.shell import start_page
from mms.ui.start.view import start_or_go_on
from mms.ui.text import literal
from mms.ui.widgets import complaints, download

work = start_page("Data")
if work.upload and not work.upload.attempts:  # it came back from the store
    work.upload.read()


def sources() -> None:
    st.markdown(
        "Bring the sheet that you have: jobs or days by people, with numbers (chores are negative), words or ticks."
    )

    own, samples = st.columns([3, 2], border=True)
    with own:
        with complaints():
            file_picker(work, "Upload a table, a plan or a saved scenario", [*SHEET_ENDINGS, "toml", "json"], "table")
        with st.container(horizontal=True):
            download("Template", (DASHBOARD / "sample_data" / "template.csv").read_bytes(), "template", "csv")
            with st.popover("Paste cells", icon=":material/content_paste:"), st.form("paste", border=False):
                pasted = st.text_area("Cells copied from a spreadsheet, with their header", height=200, width=480)
                if st.form_submit_button("Read the cells"):
                    with complaints():
                        receive(work, "Pasted cells", pasted.encode("utf-8", "replace"))
                        st.rerun()
    with samples:
        name = st.selectbox(
            "Or open a sample", SAMPLES, None, key=f"sample-{work.version}", placeholder="Choose a sample"
        )
        if name:
            work.upload = None
            work.open(sample_case(name))
            st.rerun()
        st.caption(literal(work.case.story))


if not start_or_go_on(work):
    sources()
upload = work.upload if work.upload and (work.upload.error or work.upload.name == work.case.name) else None
with st.container():
    if upload and upload.error:
        unread_view(work, upload)
    else:
        in_use_view(work)
with st.container():  # in one place whatever stands above, so that it keeps its scrolling
    if upload:
        sheet_view(work, upload)
if not (upload and upload.error):
    notices_view(work, upload)
if upload:
    marks_view(work, upload)
availability_view(work, upload)
if upload:
    columns_view(work, upload)
    options_view(work, upload)

if upload and upload.error:
    if upload.table and not (upload.is_a_question or upload.lacks_people or upload.only_asks_about_marks):
        st.subheader("Mend the cells here", anchor=False)
        repair_editor(work, upload)
else:
    jobs, rules = st.tabs(["Jobs", "People and rules"], key="data-tab", on_change="rerun")
    with jobs if jobs.open else rules:
        (table_editor if jobs.open else rules_editor)(work)
