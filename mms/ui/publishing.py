"""Publishing on the pages: the draft against its version, and the list of versions."""

from contextlib import suppress
from datetime import datetime
from zoneinfo import ZoneInfo

import streamlit as st

from mms.model.errors import InputError
from mms.model.numbers import counted, listed
from mms.model.result import Result
from mms.model.rules.wording import job_noun
from mms.model.times import as_day
from mms.publishing.messages import message
from mms.publishing.versions import Version, unrecorded
from mms.resources import DASHBOARD
from mms.rosters.holdings import Changes
from mms.ui.by_hand.actions import Actions
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import browser_zone, complaints

LONGEST_MESSAGE, SCROLLED_HEIGHT = 16, 380  # lines, and pixels


def _is_as_published(work: Workspace, result: Result) -> bool:
    """Leave, a rule or a lock can change the work without moving a job."""
    version, changes = work.published, work.draft_changes(result) if result.agents else None
    if version is None or changes is None or changes.jobs or version.name != work.case.name:
        return False
    with suppress(InputError):  # its file is damaged
        posted = version.result
        return posted.instance == result.instance and posted.payments == result.payments
    return False


def state_label(work: Workspace, result: Result) -> str:
    """For files of the work as it stands."""
    if (version := work.published) is None:
        return "Draft, not published"
    return version.label if _is_as_published(work, result) else f"Draft after version {version.number}, not published"


def ask_who_worked(work: Workspace, result: Result) -> bool:
    """Say whether there is a question: a draft can differ on days that have passed since it was made."""
    version, today = work.published, work.first_open_day
    if version is None or today is None:
        return False
    published, draft = work.memo(
        ("unrecorded", result, version, today), lambda: unrecorded(version, result, as_day(today))
    )
    if not published:
        return False
    actions = Actions(work, result)
    jobs = [
        f"{actions.words.job(result.instance.job_index(job))} "
        f"({name or 'nobody'} in the version, {draft[job] or 'nobody'} in the draft)"
        for job, name in published.items()
    ]
    st.warning(
        f"**Who really worked?** The draft differs from version {version.number} on days that are over: "
        f"{literal(listed(jobs, 4))}.",
        icon=":material/history:",
    )
    with st.container(horizontal=True), complaints():
        for label, worked in ((f"As in version {version.number}", published), ("As in the draft", draft)):
            if st.button(label):
                actions.record(f"Recorded who worked, {label.lower()}", worked)
                st.rerun()
    return True


def _publish_button(work: Workspace, result: Result, has_question: bool) -> bool:
    """Say whether it has published."""
    number, is_solving = work.published.number + 1 if work.published else 1, work.allocation_may_change
    waits = (
        "Wait for the solve, or press Stop." if is_solving else "First say who really worked." if has_question else None
    )
    label = "Publish" if number == 1 else f"Publish version {number}"
    if not st.button(label, type="primary", icon=":material/publish:", disabled=bool(waits), help=waits):
        return False
    zone = result.instance.times.zone or browser_zone()
    work.publish(datetime.now(ZoneInfo(zone or "UTC")))
    return True


def _go_back(work: Workspace, version: Version, label: str, key: str = "discard") -> None:
    if st.button(label, key=f"back-{key}", help="Undo brings back what you have now."):
        work.go_back(version)
        st.rerun()


def _draft_sentence(version: Version, changes: Changes, result: Result) -> str:
    if not changes.jobs:
        return f"**Draft.** The payments differ from version {version.number}"
    differ = f"{counted(changes.jobs, job_noun(result.instance))} {'differs' if changes.jobs == 1 else 'differ'}"
    return f"**Draft.** {differ} from version {version.number}"


def draft_notice(work: Workspace, result: Result) -> bool:
    """For Results. Say whether it is still open who worked on days that are over."""
    version, changes = work.published, work.draft_changes(result)
    if version is None or changes is None:
        return False
    has_question = ask_who_worked(work, result)
    with st.container(horizontal=True, vertical_alignment="center"), complaints():
        if not changes.jobs and version.has_payments_of(result):
            st.markdown(f":material/verified: **{version.label}.** No {job_noun(result.instance)} has moved since.")
            return has_question
        marked = ", as marked below" * bool(changes.jobs)
        st.markdown(f":material/edit_note: {_draft_sentence(version, changes, result)}{marked}.", width="stretch")
        _go_back(work, version, "Discard the draft")
        if _publish_button(work, result, has_question):
            st.switch_page(DASHBOARD / "pages" / "save.py")
    return has_question


def _message_view(text: str) -> None:
    is_long = text.count("\n") > LONGEST_MESSAGE
    st.code(text, language=None, wrap_lines=True, height=SCROLLED_HEIGHT if is_long else "content")


def publish_card(work: Workspace, result: Result | None) -> None:
    version = work.published
    changes = work.draft_changes(result) if result and result.agents else None
    is_current = result is not None and _is_as_published(work, result)
    st.subheader("Publish", anchor=False)
    with complaints():
        if result is None or not result.agents:
            st.markdown("There is no allocation to publish.")
        elif version is None or changes is None:
            st.markdown(
                "Freezes this as version 1. Later changes are a draft until you publish again, and you then get a "
                "list of what changes for each person."
            )
            if _publish_button(work, result, has_question=False):
                st.rerun()
        elif not is_current:
            if changes.jobs or not version.has_payments_of(result):
                st.markdown(f"{_draft_sentence(version, changes, result)}:")
                _message_view(message(f"{work.case.name}. Draft, not published.", changes, result, version.transfers))
            else:
                st.markdown(
                    f"**Draft.** Everyone has what they have in version {version.number}, but the data differs."
                )
            has_question = ask_who_worked(work, result)
            with st.container(horizontal=True):
                if _publish_button(work, result, has_question):
                    st.rerun()
                _go_back(work, version, "Discard the draft")
        else:
            st.markdown(f":material/verified: **{version.label}.** Nothing has changed since.")
    for place, each in reversed(list(enumerate(work.versions))):
        _version_view(work, place, each, is_news=each is version and is_current)


def version_title(version: Version) -> str:
    return f"{version.label}: {version.name}" + (f", {version.dates}" if version.dates else "")


def _version_view(work: Workspace, place: int, version: Version, is_news: bool) -> None:
    key = f"version-{place}-of-{len(work.versions)}"
    with st.expander(literal(version_title(version)), expanded=is_news and bool(version.message), key=key):
        if version.message:
            st.caption(f"What changes from version {version.number - 1}, to paste into a message:")
            _message_view(version.message)
        else:
            st.caption("This is the first version, so there is no list of changes.")
        if version.scenario is not None and not is_news:
            with complaints():
                _go_back(work, version, f"Go back to version {version.number}", key)
