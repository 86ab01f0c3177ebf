"""Bringing data in: a table, a plan, a scenario, or a second sheet that says who is available."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np
import streamlit as st

from mms.model.instance import Instance
from mms.output.scenario import is_scenario, load_scenario
from mms.output.writer import csv_bytes, instance_rows, options_for
from mms.plans.compiling import compiled
from mms.plans.edits import jobs
from mms.plans.edits.carrying import with_edits
from mms.plans.file.reading import is_plan
from mms.plans.proposal import plan_of
from mms.reading.next_sheet import answers_in, is_same_layout, remembered
from mms.reading.options import ReadOptions
from mms.reading.parts.meanings import Meanings
from mms.reading.ranges import areas, ranges_text
from mms.reading.reader import read_plan_file
from mms.reading.to_plan import PlanOptions
from mms.ui.data.upload import Upload
from mms.ui.session.case import Case
from mms.ui.session.workspace import Workspace
from mms.ui.widgets import browser_zone

SHEET_ENDINGS = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "cat"]
LAYOUTS, MOST_LAYOUTS = "answers by layout", 8  # among the drafts, the latest first


def receive(work: Workspace, name: str, data: bytes, scenario_only: bool = False) -> None:
    """The data in use is replaced only if the new file can be read. Days without people and leave go together."""
    if not scenario_only and is_plan(data, name):
        instance, notices, _ = read_plan_file(data, name, ReadOptions())
        work.open(Case(plan_of(instance).name or PurePath(name).stem, instance, notices=tuple(notices)))
        work.upload = None
        return
    if scenario_only or is_scenario(data):
        work.open_scenario(load_scenario(data))
        work.upload = None
        return
    earlier, upload = work.upload, Upload(PurePath(name).stem, data, proposed_zone=browser_zone())
    work.upload = upload
    upload.recall(work.drafts.get(LAYOUTS, []))
    read_again(work)
    if upload.is_recalled and upload.error and not upload.error.remedies:
        start_over(work)
    if earlier and earlier.lacks_people and upload.lacks_jobs:
        work.upload = earlier
        add_availability(work, name, data)
    elif earlier and earlier.lacks_jobs and upload.lacks_people:
        add_availability(work, earlier.name, earlier.data)


def read_again(work: Workspace, **options: Any) -> None:
    """Rules, leave and pins that the user has added since the last reading stay."""
    upload = work.upload
    assert upload is not None
    before = upload.last_read if upload.name == work.case.name else None
    if not (reading := upload.read(**options)):
        return
    _remember(work, upload)
    recalled = ["It is laid out like an earlier sheet, so your answers for that one were used."] * upload.is_recalled
    case = Case(upload.name, reading.instance, notices=(*recalled, *reading.notices))
    if before is not None and before.plan != work.plan:
        case = replace(case, instance=compiled(with_edits(plan_of(case.instance), plan_of(before), work.plan)))
    if upload.onto is not None:
        case = replace(case, origin=work.case.origin, change="Changed the sheet of who is available")
    work.open(case)


def _remember(work: Workspace, upload: Upload) -> None:
    if upload.table is None or upload.onto is not None or not upload.rows:
        return
    has_answers, earlier = bool(answers_in(upload.options)), work.drafts.get(LAYOUTS, [])
    if has_answers or earlier:
        memory = remembered(upload.rows, upload.table, upload.options)
        others = [other for other in earlier if not is_same_layout(other, memory)]
        work.drafts[LAYOUTS] = ([memory] * has_answers + others)[:MOST_LAYOUTS]


def start_over(work: Workspace) -> None:
    """Without any answer or pointing."""
    upload = work.upload
    assert upload is not None
    upload.options = PlanOptions(zone=upload.options.zone, availability=upload.options.availability)
    upload.is_recalled, upload.rows = False, []
    read_again(work)


def point(work: Workspace, name: str, cells: str) -> None:
    """What is ignored adds up. Any other part is where the user pointed last, and is no longer ignored."""
    assert work.upload is not None
    ignored, chosen = areas(work.upload.options.ignore), areas(cells)
    if name == "ignore":
        read_again(work, ignore=ranges_text([*ignored, *chosen]))
        return
    ignored = [area for area in ignored if not any(area.holds(own) for own in chosen)]
    people: dict[str, Any] = {"names": (), "agents": None} if name == "people_at" else {}
    read_again(work, **{name: cells}, **people, ignore=ranges_text(ignored))


def add_availability(work: Workspace, name: str, data: bytes | None) -> None:
    """To the file being read, or else to the table in use as it is now. None takes the sheet away again."""
    upload, instance = work.upload, work.instance
    if upload is None or (data is not None and not _is_current(upload, work)):
        rows = instance_rows(instance)
        upload = work.upload = Upload(
            work.case.name,
            csv_bytes(rows),
            PlanOptions(**vars(options_for(instance, rows[0]))),
            last_read=instance,
            onto=work.plan,
        )
    own = Meanings(upload.table, upload.options).marks if upload.table else {}
    marks = {word: meaning for word, meaning in upload.options.marks.items() if word in own}
    upload.options = replace(upload.options, marks=marks, availability=data, availability_options={})
    upload.availability_name = PurePath(name).stem
    read_again(work)


def set_zone(work: Workspace, zone: str | None) -> None:
    """The upload learns it too, so that reading it again keeps the zone."""
    if work.upload and work.upload.name == work.case.name:
        work.upload.options, work.upload.proposed_zone = replace(work.upload.options, zone=zone), None
    work.change(f"Set the time zone to {zone or 'none'}", jobs.set_zone(work.plan, zone), fewest_moves=True)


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
