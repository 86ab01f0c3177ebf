"""Editing in place: the table of jobs, or a file that could not be read."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from mms.model.errors import InputError
from mms.output.writer import COLUMNS, Guarded, cell_text, csv_bytes, instance_rows, options_for
from mms.plans.edits.rules import with_limits
from mms.plans.edits.table import with_table
from mms.reading.options import POINTERS
from mms.reading.reader import read_table
from mms.reading.table import find_table
from mms.ui.data.source import read_again
from mms.ui.data.upload import Upload
from mms.ui.session.workspace import Workspace
from mms.ui.widgets import complaints, download, prepared

OPTIONAL = [name for name in COLUMNS if name != "place_of"]
FIRST_ROW = 2  # row 1 is the header, as in a spreadsheet and in error messages


def _edited_csv(
    header: list[str], rows: list[list[str]], numbers: list[int], key: str, delimiter: str = ","
) -> bytes | None:
    """The grid as a CSV file, once the user applies it. All cells are text, so nothing is rounded on the way."""
    frame = pd.DataFrame(rows, columns=[f"c{index}" for index in range(len(header))], dtype="string")
    frame.insert(0, "row", pd.array(numbers, dtype="Int64"))
    labels: dict[str, Any] = {
        f"c{index}": st.column_config.TextColumn(name or " ") for index, name in enumerate(header)
    }
    labels["row"] = st.column_config.NumberColumn("Row", disabled=True, width=50)
    with st.form(key, border=False):
        edited = st.data_editor(
            frame,
            column_config=labels,
            num_rows="dynamic",
            hide_index=True,
            height=min(420, 35 * len(rows) + 75),
            placeholder="",
        )
        if not st.form_submit_button("Apply the edits", type="primary"):
            return None
    cells = edited.drop(columns="row").fillna("").to_numpy().tolist()
    return csv_bytes([[Guarded(cell) for cell in row] for row in (header, *cells)], delimiter)


def table_editor(work: Workspace) -> None:
    instance = work.instance
    everything = st.toggle("Show the optional columns too")
    header, *rows = work.memo(
        ("grid", everything),
        lambda: [list(map(cell_text, row)) for row in instance_rows(instance, OPTIONAL if everything else ())],
    )
    data = _edited_csv(
        header, rows, list(range(FIRST_ROW, FIRST_ROW + len(rows))), f"table-{work.version}-{everything}"
    )
    if data is not None:
        with complaints():
            options = options_for(instance, header)
            edited, notices, _ = read_table(find_table(data, options), options, rest_is_set=True)
            if edited.agents != instance.agents:
                raise InputError("Each person's column must keep its values. To remove someone, use What if.")
            plan = with_table(work.plan, edited)
            plan = with_limits(plan, [*plan.rules.get("limits", ()), *edited.limits])  # from rows such as 'Max shifts'
            if plan.times.starts == "date" and instance.times.starts != "date":
                plan = replace(plan, rules={"rest": 0, **plan.rules})
            work.change("Edited the table", plan)
            work.case = replace(work.case, notices=tuple(notices))
            st.rerun()
    if content := prepared(work, "table", lambda: csv_bytes(instance_rows(instance)), "Export this table"):
        download("Download this table (CSV)", content, work.case.name, "csv")


def repair_editor(work: Workspace, upload: Upload) -> None:
    """The cells of a file that could not be read, to mend without leaving the page."""
    found = upload.table
    assert found is not None
    delimiter = found.delimiter or "\t"
    records, width = [*found.limit_rows, *found.records], found.own_columns
    rows, numbers = [record.cells[:width] for record in records], [record.number for record in records]
    data = _edited_csv(found.headers[:width], rows, numbers, f"repair-{upload.attempts}", delimiter)
    if data is not None:
        # The mended file keeps its delimiter, which bears on how its numbers are read.
        shape = "long" if found.shape == "long" else "jobs"
        unpointed: dict[str, Any] = dict.fromkeys(POINTERS)
        upload.data, upload.rows = data, []
        upload.options = replace(
            upload.options, sheet=None, encoding=None, header_row=1, shape=shape, delimiter=delimiter, **unpointed
        )
        read_again(work)
        st.rerun()
