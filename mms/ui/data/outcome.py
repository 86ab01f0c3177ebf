"""What came of an upload: the data in use, or what is missing or wrong and the ways on from there."""

import re
from dataclasses import replace
from typing import Literal

import streamlit as st

from mms.model.errors import Remedy
from mms.model.numbers import Rows, counted, listed
from mms.plans.edits.past import add_past_work
from mms.reading.allocation import read_past_work
from mms.reading.options import ReadOptions
from mms.reading.questions import HOW_TO_POINT, OR_POINT
from mms.reading.showing import sentence
from mms.resources import DASHBOARD
from mms.ui.data.source import SHEET_ENDINGS, add_availability, pick_file, read_again
from mms.ui.data.upload import Upload
from mms.ui.data.zone import zone_line
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import complaints, table, wrapping_table

DRAG = "Drag over the days or jobs below, and over the names if it has any."
OR_DRAG = "If the colours below are wrong, drag over the right cells."
MOST_REMEDIES = 8
MOST_NOTICES = 30
HANDED_OVER = "own-allocation"  # where the Compare page looks for a finished roster


def in_use_view(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        reading = work.memo("reading", lambda: sentence(work.instance))
        st.success(f"In use: **{literal(work.case.name)}**, with {literal(reading)}.")
        st.page_link(DASHBOARD / "pages" / "results.py", label="See the results", icon=":material/arrow_forward:")


def notices_view(work: Workspace, upload: Upload | None) -> None:
    zone_line(work)
    if work.case.notices:
        st.info("\n".join(f"- {literal(notice)}" for notice in work.case.notices[:MOST_NOTICES]))
    if upload and upload.table and upload.table.has_hidden and upload.options.hidden is None:
        st.button("Leave out what is hidden", on_click=read_again, args=(work,), kwargs={"hidden": "skip"})


def unread_view(work: Workspace, upload: Upload) -> None:
    assert upload.error is not None
    name, faults, remedies = f"“{literal(upload.name)}”", upload.error.faults, upload.error.remedies
    if upload.is_roster:
        _roster_view(work, upload)
        return
    if upload.lacks_jobs:
        st.info(
            f"**{name} says when people cannot work, but not which jobs there are.** Upload the days or shifts too."
        )
    elif upload.lacks_people and len(faults) == 1:
        st.info(f"**{name} has jobs, but no people.** Type their names, or add a sheet that says who is available.")
        _names_form(work)
        remedies = []
    elif upload.only_asks_about_marks:
        st.warning(f"**{_about_marks(upload)}** {name} can be read once you say.")
        remedies = list(faults[0].remedies)
    elif upload.is_a_question:
        asked = str(faults[0]).replace(HOW_TO_POINT, DRAG).replace(OR_POINT, OR_DRAG)
        asked = re.sub(r" \(\w+=, --[\w-]+\)", "", asked)
        st.warning(f"**{literal(asked[:1].upper() + asked[1:])}**  \n{name} can be read once you say.")
    else:
        st.error(
            f"**{name} could not be read: {counted(len(faults), 'problem')}.** The data from before is still in use."
        )
        rows: Rows = [
            ["Row", "Column", "Problem"],
            *([str(fault.row or ""), fault.column, fault.cause] for fault in faults),
        ]
        (wrapping_table if len(faults) <= 10 else table)(rows)
    with st.container(horizontal=True):
        if upload.lacks_jobs:
            label = f"Use it as the availability for “{literal(work.case.name)}”"
            st.button(label, on_click=add_availability, args=(work, upload.name, upload.data))
        _remedy_buttons(work, remedies, "primary")
        _discard_button(work)


def _about_marks(upload: Upload) -> str:
    found, blank = upload.table, "a blank"
    if found and (found.has_bids or found.only_lists):
        blank = "a missing bid" if found.has_bids else "a blank (a day or job that someone has not listed)"
    words = [
        f"“{literal(mark.word[:60])}”" if mark.word else blank for mark in upload.marks.values() if mark.meaning is None
    ]
    return f"What {'does' if len(words) == 1 else 'do'} {listed(words)} mean?"


def _names_form(work: Workspace) -> None:
    with st.form("names", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        names = st.text_input("Who shares the jobs?", placeholder="Ann, Bo, Cy", width=480)
        if st.form_submit_button("Divide among them", type="primary"):
            with complaints():
                read_again(work, names=ReadOptions(names=names).names)
                st.rerun()


def _remedy_buttons(work: Workspace, remedies: list[Remedy], looks: Literal["primary", "secondary"]) -> None:
    for number, remedy in enumerate(remedies[:MOST_REMEDIES]):
        label, key = literal(remedy.label), f"remedy-{number}"
        st.button(label, key=key, type=looks, on_click=read_again, args=(work,), kwargs=remedy.options)


def _discard_button(work: Workspace) -> None:
    st.button("Discard this file", on_click=setattr, args=(work, "upload", None))


def _roster_view(work: Workspace, upload: Upload) -> None:
    st.info(
        f"**“{literal(upload.name)}” looks like a finished roster or a log.** It says who has each job. You can set it "
        f"beside a fair division of “{literal(work.case.name)}”, or count it as past work there, so that whoever did "
        "more gets less now."
    )
    with st.container(horizontal=True):
        compare, past = st.button("Compare it", type="primary"), st.button("Count it as past work", type="primary")
        _remedy_buttons(work, upload.error.remedies if upload.error else [], "secondary")
        _discard_button(work)
    if compare:
        st.session_state[HANDED_OVER], work.upload = upload.data, None
        st.switch_page(DASHBOARD / "pages" / "compare.py")
    if past:
        with complaints():
            done, strangers = read_past_work(work.instance, upload.data, upload.options)
            work.change(f"Added past work from {upload.name}", add_past_work(work.plan, done))
            notices = [f"Counted as past work: {counted(len(done), 'job')} from {upload.name}."]
            if strangers:
                notices.append(f"These names in it match nobody here: {listed(strangers, 200)}.")
            work.case, work.upload = replace(work.case, notices=tuple(notices)), None
            st.rerun()


def availability_view(work: Workspace, upload: Upload | None) -> None:
    """`upload` is the file that the page is about, if there is one."""
    if (
        upload
        and upload.error
        and (upload.is_roster or upload.table is None or upload.is_a_question or upload.only_asks_about_marks)
        and upload.options.availability is None
    ):
        return
    added = upload is not None and upload.options.availability is not None
    title = (
        f"Availability: {literal(upload.availability_name)}" if upload and added else "Add a sheet of who is available"
    )
    with st.expander(
        title, expanded=upload is not None and (upload.lacks_people or (added and upload.error is not None))
    ):
        label = "A grid of people and days, a poll's export, a form's answers or a list of leave"
        pick_file(label, SHEET_ENDINGS, "availability", lambda name, data: add_availability(work, name, data))
        if added:
            st.button("Remove this sheet", on_click=add_availability, args=(work, "", None))
