"""How a file was read, and the controls that change it."""

from collections import Counter
from typing import Any

import streamlit as st

from mms.model.size_limits import MAX_AGENTS
from mms.reading.files.encoding import CODE_PAGES
from mms.reading.options import CHOICES, ROLES
from mms.ui.data.source import read_again
from mms.ui.data.upload import Upload
from mms.ui.session.workspace import Workspace
from mms.ui.widgets import table

OPTION_WORDS = {
    None: "automatic",
    "jobs": "a job",
    "agents": "a person",
    "long": "a person and a job",
    "dmy": "day first",
    "mdy": "month first",
    "drop": "leave out",
    "keep": "keep",
    "skip": "leave out",
    "fill": "every day",
    "weekdays": "Monday to Friday",
    "12": "12 hours",
    "24": "as written",
}
ANSWERED = {"gaps": "Days that nobody listed", "clock": "Clock", "cells": "The cells hold"}  # shown once they are set
POINTER_WORDS = {"people_at": "People in", "jobs_at": "Days or jobs in", "marks_at": "Answers in", "ignore": "Ignore"}
ROLE_WORDS = {
    "agent": "person",
    "person": "who the row is about",
    "people": "people needed",
    "name": "part of the name",
    "together": "jobs that go together",
}


def columns_view(work: Workspace, upload: Upload) -> None:
    found = upload.table
    if found is None or upload.is_roster or (found.blocks and found.shape == "agents"):
        return
    roles = [ROLE_WORDS.get(role, role) for role in found.roles[: found.own_columns]]
    labels = found.labels[: found.own_columns]
    tally = ", ".join(f"{count} × {role}" if count > 1 else role for role, count in Counter(roles).items())
    with st.expander(f"How the columns were understood: {tally}", expanded=_needs_settling(upload)):
        left, right = st.columns([3, 2])
        with left:
            firsts = (
                ", ".join(filter(None, (row.cells[index] for row in found.records[:3]))) for index in range(len(labels))
            )
            table([["Column", "Read as", "First cells"], *zip(labels, roles, firsts, strict=True)], most_rows=7)
        with right:
            column = st.selectbox("Column", dict.fromkeys(labels), key="role-column")
            current = found.roles[labels.index(column)]
            key = f"role-{column}-{upload.attempts}"
            role = st.selectbox(
                "Read it as", ROLES, ROLES.index(current), lambda role: ROLE_WORDS.get(role, role), key=key
            )
            changes = {"roles": {column: role}}
            st.button("Change the column", disabled=role == current, on_click=read_again, args=(work,), kwargs=changes)


def _needs_settling(upload: Upload) -> bool:
    """Unless the page already has a plainer question to ask."""
    asked = upload.is_a_question or upload.lacks_people or upload.lacks_jobs or upload.only_asks_about_marks
    return upload.error is not None and not asked


def options_view(work: Workspace, upload: Upload) -> None:
    options, has_hidden = upload.options, upload.table is not None and upload.table.has_hidden
    remedies = upload.error.remedies if upload.error else []

    def choice(name: str, label: str, choices: Any) -> tuple[str, Any]:
        listed = list(dict.fromkeys([None, *choices, getattr(options, name)]))
        words = {None: "automatic"} if name == "sheet" else OPTION_WORDS
        return name, st.selectbox(
            label, listed, listed.index(getattr(options, name)), lambda value: words.get(value, value), width=200
        )

    with (
        st.expander("Reading options", expanded=_needs_settling(upload)),
        st.form(f"options-{upload.attempts}", border=False),
    ):
        with st.container(horizontal=True):
            changes = dict(
                [
                    *([choice("sheet", "Sheet", upload.sheets)] if upload.sheets else []),
                    choice("shape", "Each row is", CHOICES["shape"]),
                    choice("decimal", "Decimal mark", CHOICES["decimal"]),
                    choice("delimiter", "Delimiter", (",", ";", "tab", "|")),
                    choice("encoding", "Encoding", ("utf-8", "utf-16", *CODE_PAGES)),
                    choice("dates", "Dates", CHOICES["dates"]),
                    choice("totals", "Rows called Total", CHOICES["totals"]),
                    *([choice("hidden", "Hidden rows and columns", CHOICES["hidden"])] if has_hidden else []),
                    *(choice(name, label, CHOICES[name]) for name, label in ANSWERED.items() if getattr(options, name)),
                ]
            )
            changes["header_row"] = st.number_input(
                "Header row", 1, 1000, options.header_row, placeholder="automatic", width=200
            )
            if options.names:
                changes["names"] = st.text_input("Who shares the jobs", ", ".join(options.names), width=410)
                changes["agents"] = None
            else:
                about = "For a table with one value column."
                changes["agents"] = st.number_input(
                    "Number of people", 1, MAX_AGENTS, options.agents, help=about, width=200
                )
            if options.needed or "needed" in (name for remedy in remedies for name in remedy.options):
                changes["needed"] = st.number_input("People for each job", 1, MAX_AGENTS, options.needed, width=200)
            for name, label in POINTER_WORDS.items() if options.is_pointed or options.ignore else ():
                changes[name] = st.text_input(label, getattr(options, name) or "", placeholder="A2:A9", width=200)
            day_start = st.text_input(
                "The day starts at",
                options.day_start or "",
                placeholder="08:00",
                help="For deadlines that are clock times.",
                width=200,
            )
        with st.container(horizontal=True, vertical_alignment="center"):
            changes["costs"] = st.checkbox("These numbers are costs", options.costs, help="A higher number is worse.")
            changes["blanks_as_zero"] = st.checkbox("Blank values count as 0", options.blanks_as_zero)
            if st.form_submit_button("Read again"):
                read_again(work, day_start=day_start.strip() or None, **changes)
                st.rerun()
