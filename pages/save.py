"""Publishing, links, the report, the workbook, calendars and scenario files, and the work that the server keeps."""

from functools import partial

import streamlit as st

from mms.model.result import Result
from mms.output.calendars import (
    calendar_owners,
    has_calendar,
    personal_calendar,
    personal_calendars,
    size_warning,
    team_calendar,
)
from mms.output.report import html_report
from mms.output.scenario import Scenario, scenario_bytes
from mms.output.workbook import workbook
from mms.plans.file.writing import plan_bytes
from mms.plans.proposal import plan_of
from mms.publishing.versions import Version
from mms.ui.data.source import file_picker
from mms.ui.links.card import links_card
from mms.ui.publishing import publish_card, state_label, version_title
from mms.ui.session.keeping_view import keeping_section
from mms.ui.session.tab import tab_keeper
from mms.ui.shell import start_page
from mms.ui.text import literal
from mms.ui.widgets import complaints, download, prepared, verdict_banner

work = start_page(
    "Save", "Publish the result, share it with your team, take it to a meeting, or keep your work for later."
)
if work.result:
    verdict_banner(work.result)


def calendars_card(result: Result, name: str, version: Version | None) -> None:
    st.subheader("Calendars", anchor=False)
    if version is None:
        st.markdown(
            "Files to import into a calendar app. A later issue updates the same events. If you publish first, it "
            "also cancels the shifts that someone has lost."
        )
    else:
        st.markdown(
            f"Files of **version {version.number}** to import into a calendar app. They update the events of earlier "
            "versions, and cancel the shifts that someone has lost."
        )
    issued, cancelled = (version.published, version.cancelled) if version else (None, ())
    everyone = ("team calendar", result, version), partial(team_calendar, result, name, issued, cancelled)
    if not (content := prepared(work, *everyone, "Make the calendars")):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        download("Team calendar", content, name, "ics")
        each = work.memo(("calendars", result, version), partial(personal_calendars, result, name, issued, cancelled))
        download("One for each person (zip)", each, f"{name} calendars", "zip")
        person = st.selectbox("Or just for", calendar_owners(result, cancelled), width=220)
        own = personal_calendar(result, name, person, issued, cancelled)
        download("Their calendar", own, f"{person} {name}", "ics")
    for label, file in (("Team calendar", content), ("One for each person", each)):
        if warning := size_warning(file):
            st.warning(f"**{label}.** {warning}", icon=":material/warning:")
    if not any(agent.jobs for agent in result.agents if agent.name == person):
        st.caption(f"{literal(person)} has no shifts, so their calendar adds no events.")
    if zone := result.instance.times.zone:
        st.caption(f"The times are those of {literal(zone)}.")


def chosen_version() -> Version | None:
    """None for the work as it stands."""
    whole = {place: version for place, version in enumerate(work.versions) if version.scenario}
    if not whole:
        return None
    titles = {-1: "The work as it stands"} | {place: version_title(whole[place]) for place in reversed(whole)}
    return whole.get(st.selectbox("The files below are of", titles, format_func=titles.__getitem__, width=640))


with st.container(border=True):
    publish_card(work, work.result)
with st.container(border=True), complaints():
    links_card(tab_keeper())
with complaints():
    # Calendars go out to people, so once there is a version they never show a draft.
    posted, title = (work.published.result, work.published.name) if work.published else (work.result, work.case.name)
    if posted and posted.agents and has_calendar(posted.instance):
        with st.container(border=True):
            calendars_card(posted, title, work.published)

result, instance, name = work.result, work.instance, work.case.name
label, compared = state_label(work, result) if result else "", work.side_task("compare")
comparison = compared.latest if compared else None
version = chosen_version()
with complaints():
    if version:
        result, name, label, comparison = version.result, version.name, version.label, None
        instance = version.result.instance.with_needs(None)
state, plan = (result, comparison is None, label), plan_of(instance)
report, sheets, scenario = st.columns(3, border=True)
with report:
    st.subheader("Report", anchor=False)
    st.markdown(
        "One page that opens offline and prints well: the verdict, who does what, each person's case, and the method."
    )
    if result and (
        content := prepared(
            work, ("report", *state), partial(html_report, result, name, comparison, label), "Make the report"
        )
    ):
        download("Report (HTML)", content, f"{name} report", "html", type="primary")
with sheets:
    st.subheader("Workbook", anchor=False)
    st.markdown("The same for a spreadsheet, with the times of every job and the data that they came from.")
    if result and (
        content := prepared(
            work, ("workbook", *state), partial(workbook, result, comparison, label), "Make the workbook"
        )
    ):
        download("Workbook (Excel)", content, name, "xlsx")
with scenario:
    st.subheader("Scenario and plan", anchor=False)
    st.markdown(
        "A scenario has the data, settings and result; anyone can check it here, or with `mms verify`. A plan is "
        "only what you entered, as text to edit and upload again."
    )
    saved = Scenario(name, instance, result, work.settings.time_limit)
    with complaints():
        content = work.memo(("scenario", result), lambda: scenario_bytes(saved))
        download("Scenario (JSON)", content, f"{name} scenario", "json")
    if content := prepared(
        work, ("plan", version), partial(plan_bytes, plan), "Make the plan's file", plan.listed.values.size
    ):
        download("Plan (TOML)", content, name, "toml")
if comparison is None and version is None and not work.settles:
    st.caption("Open the Compare page first to have its comparison in the report and the workbook.")

with complaints():
    file_picker(
        work, "Reopen a scenario. Its result is verified again, not trusted.", ["json"], "scenario", scenario_only=True
    )
keeping_section(tab_keeper())
