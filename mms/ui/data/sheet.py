"""The user's own sheet, with its parts coloured. Selecting cells in it says where a part is."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st

from mms.model.errors import InputError
from mms.reading.grid import FIRST_ROWS
from mms.reading.next_sheet import answers_in
from mms.reading.ranges import areas, letters
from mms.reading.records import Part
from mms.reading.showing import parts_of
from mms.ui.data.source import point, start_over
from mms.ui.data.upload import Upload
from mms.ui.session.workspace import Workspace

MOST_CELLS, MOST_COLUMNS, FEWEST_ROWS, LONGEST_CELL = 3000, 70, 40, 80
OPTION_OF = {Part.PEOPLE: "people_at", Part.JOBS: "jobs_at", Part.MARKS: "marks_at", Part.IGNORED: "ignore"}
_SCRIPT, _STYLE = (Path(__file__).with_suffix(ending).read_text(encoding="utf-8") for ending in (".js", ".css"))


def drawn(upload: Upload) -> dict[str, Any]:
    """What the browser gets. Before there is any reading, only what the user has pointed at has a part."""
    widest = max(len(row.cells) for row in upload.rows)
    width = min(widest, MOST_COLUMNS)
    rows = upload.rows[: max(FEWEST_ROWS, MOST_CELLS // width)]
    parts: list[list[Any]] = [[""] * width for _ in rows]
    if upload.table is not None:
        parts = list(parts_of(upload.table, rows, width))
    for part, name in OPTION_OF.items():
        for area in areas(getattr(upload.options, name)) if upload.table is None or part is Part.IGNORED else ():
            for own in (own for row, own in zip(rows, parts, strict=True) if row.number in area.rows):
                for column in range(width)[area.columns.start : area.columns.stop]:
                    own[column] = part
    return {
        "letters": list(map(letters, range(width))),
        "rows": [
            {
                "number": row.number,
                "cells": [row.at(at)[:LONGEST_CELL] for at in range(width)],
                "parts": list(map(str, own)),
            }
            for row, own in zip(rows, parts, strict=True)
        ],
        "moreRows": len(rows) < len(upload.rows) or len(rows) == FIRST_ROWS,
        "moreColumns": width < widest,
    }


def sheet_view(work: Workspace, upload: Upload) -> None:
    if not upload.rows or upload.onto is not None:
        return

    def pointed() -> None:
        said = st.session_state["sheet"].get("pointed")
        if isinstance(said, dict) and said.get("part") in OPTION_OF:
            with suppress(InputError):  # the page sends only ranges
                point(work, OPTION_OF[said["part"]], str(said.get("cells")))

    sheet = st.components.v2.component("sheet", js=_SCRIPT, css=_STYLE)
    sheet(key="sheet", data=drawn(upload), on_pointed_change=pointed)
    if answers_in(upload.options):
        st.button(
            "Forget my answers", on_click=start_over, args=(work,), icon=":material/restart_alt:", type="tertiary"
        )
