"""The report, the workbook, calendars and scenario files, and the work that the server keeps."""

from functools import partial

import streamlit as st

from mms.model.result import Result
from mms.output.calendars import has_calendar, personal_calendar, personal_calendars, size_warning, team_calendar
from mms.output.report import html_report
from mms.output.scenario import Scenario, scenario_bytes
from mms.output.workbook import workbook
from mms.plans.file.writing import plan_bytes
from mms.ui.data.source import file_picker
from mms.ui.session.keeping_view import keeping_section
from mms.ui.session.tab import tab_keeper
from mms.ui.shell import start_page
from mms.ui.text import literal
from mms.ui.widgets import complaints, download, prepared, verdict_banner

work = start_page("Save", "Take the result to a meeting, or keep your work for later.")
result, name = work.result, work.case.name
compared = work.side_task("compare")
comparison = compared.latest if compared else None
state = result, comparison is None
if result:
    verdict_banner(result)


def calendars_card(result: Result) -> None:
    st.subheader("Calendars", anchor=False)
    st.markdown(
        "Files to import into a calendar app. A later issue of this roster updates the same events, but a shift "
        "that someone no longer has must be removed from their own calendar by hand."
    )
    everyone = ("team calendar", result), partial(team_calendar, result, name)
    if not (content := prepared(work, *everyone, "Make the calendars")):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        download("Team calendar", content, name, "ics")
        each = work.memo(("calendars", result), partial(personal_calendars, result, name))
        download("One for each person (zip)", each, f"{name} calendars", "zip")
        person = st.selectbox("Or just for", result.instance.agents, width=220)
        download("Their calendar", personal_calendar(result, name, person), f"{person} {name}", "ics")
    for label, file in (("Team calendar", content), ("One for each person", each)):
        if warning := size_warning(file):
            st.warning(f"**{label}.** {warning}", icon=":material/warning:")
    if not result.agents[result.instance.agent_index(person)].jobs:
        st.caption(f"{literal(person)} has no shifts, so their calendar has no events.")
    if zone := result.instance.times.zone:
        st.caption(f"The times are those of {literal(zone)}.")


if result and result.agents and has_calendar(result.instance):
    with st.container(border=True):
        calendars_card(result)
report, sheets, scenario = st.columns(3, border=True)
with report:
    st.subheader("Report", anchor=False)
    st.markdown(
        "One page that opens offline and prints well: the verdict, who does what, each person's case, and the method."
    )
    if result and (
        content := prepared(work, ("report", *state), partial(html_report, result, name, comparison), "Make the report")
    ):
        download("Report (HTML)", content, f"{name} report", "html", type="primary")
with sheets:
    st.subheader("Workbook", anchor=False)
    st.markdown("The same for a spreadsheet, with the times of every job and the data that they came from.")
    if result and (
        content := prepared(work, ("workbook", *state), partial(workbook, result, comparison), "Make the workbook")
    ):
        download("Workbook (Excel)", content, name, "xlsx")
with scenario:
    st.subheader("Scenario and plan", anchor=False)
    st.markdown(
        "A scenario has the data, settings and result; anyone can check it here, or with `mms verify`. A plan is "
        "only what you entered, as text to edit and upload again."
    )
    saved = Scenario(name, work.instance, result, work.settings.time_limit)
    with complaints():
        content = work.memo(("scenario", result), lambda: scenario_bytes(saved))
        download("Scenario (JSON)", content, f"{name} scenario", "json")
    if content := prepared(
        work, "plan", partial(plan_bytes, work.plan), "Make the plan's file", work.plan.listed.values.size
    ):
        download("Plan (TOML)", content, name, "toml")
if comparison is None:
    st.caption("Open the Compare page first to have its comparison in the report and the workbook.")

with complaints():
    file_picker(
        work, "Reopen a scenario. Its result is verified again, not trusted.", ["json"], "scenario", scenario_only=True
    )
keeping_section(tab_keeper())
