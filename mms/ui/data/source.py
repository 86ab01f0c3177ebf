"""Bringing data in: a table, a scenario, or a second sheet that says who is available."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np
import streamlit as st

from mms.model.instance import Instance
from mms.output.scenario import is_scenario, load_scenario
from mms.output.writer import csv_bytes, instance_rows, options_for
from mms.plans import changes
from mms.plans.changes import with_default_rest, with_settings_of
from mms.reading.parts.meanings import Meanings
from mms.ui.data.upload import Upload
from mms.ui.session.workspace import Case, Workspace
from mms.ui.widgets import browser_zone

SHEET_ENDINGS = ["csv", "tsv", "txt", "xlsx", "xlsm"]


def receive(work: Workspace, name: str, data: bytes, scenario_only: bool = False) -> None:
    """The data in use is replaced only if the new file can be read. Days without people and leave go together."""
    if scenario_only or is_scenario(data):
        work.open_scenario(load_scenario(data))
        work.upload = None
        return
    earlier, upload = work.upload, Upload(PurePath(name).stem, data, proposed_zone=browser_zone())
    work.upload = upload
    read_again(work)
    if earlier and earlier.lacks_people and upload.lacks_jobs:
        work.upload = earlier
        add_availability(work, name, data)
    elif earlier and earlier.lacks_jobs and upload.lacks_people:
        add_availability(work, earlier.name, earlier.data)


def read_again(work: Workspace, **options: Any) -> None:
    """Rules that the user has added since the last reading stay."""
    upload = work.upload
    assert upload is not None
    before = upload.last_read if upload.name == work.case.name else None
    if reading := upload.read(**options):
        instance = reading.instance
        if before is not None:
            kept = with_settings_of(instance, work.instance)
            added = [limit for limit in kept.limits if limit not in (*before.limits, *instance.limits)]
            instance = kept.replace(limits=[*instance.limits, *added])
        work.open(Case(upload.name, with_default_rest(instance), notices=tuple(reading.notices)))


def add_availability(work: Workspace, name: str, data: bytes | None) -> None:
    """To the file being read, or else to the table in use as it is now. None takes the sheet away again."""
    upload, instance = work.upload, work.instance
    if upload is None or (data is not None and not _is_current(upload, work)):
        rows = instance_rows(instance)
        upload = work.upload = Upload(work.case.name, csv_bytes(rows), options_for(instance, rows[0]))
        upload.last_read = instance.replace(limits=None)
    own = Meanings(upload.table, upload.options).marks if upload.table else {}
    marks = {word: meaning for word, meaning in upload.options.marks.items() if word in own}
    upload.options = replace(upload.options, marks=marks, availability=data, availability_options={})
    upload.availability_name = PurePath(name).stem
    read_again(work)


def set_zone(work: Workspace, zone: str | None) -> None:
    """Whatever made the table learns it too, so that reading or making it again keeps the zone."""
    if work.upload and work.upload.name == work.case.name:
        work.upload.options, work.upload.proposed_zone = replace(work.upload.options, zone=zone), None
    if plan := work.drafts.get("roster"):
        plan["zone"] = zone
    work.change(f"Set the time zone to {zone or 'none'}", changes.set_zone(work.instance, zone), fewest_moves=True)


def _is_current(upload: Upload, work: Workspace) -> bool:
    if upload.error is not None:
        return upload.table is not None and not upload.is_roster
    return (
        upload.name == work.case.name and upload.last_read is not None and _same_table(upload.last_read, work.instance)
    )


def _same_table(one: Instance, other: Instance) -> bool:
    same_values = one.scale == other.scale and np.array_equal(one.values, other.values)
    return one.agents == other.agents and one.jobs == other.jobs and same_values


def pick_file(label: str, endings: list[str], key: str, use: Callable[[str, bytes], None]) -> None:
    """A new file is used once; the picker then empties, so that the same file can be chosen again."""
    turn = st.session_state.setdefault(f"{key}-turn", 0)
    if file := st.file_uploader(label, endings, key=f"{key}-{turn}"):
        use(file.name, file.getvalue())
        st.session_state[f"{key}-turn"] += 1
        st.rerun()


def file_picker(work: Workspace, label: str, endings: list[str], key: str, scenario_only: bool = False) -> None:
    pick_file(label, endings, key, lambda name, data: receive(work, name, data, scenario_only))
