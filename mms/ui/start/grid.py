"""A grid with a column for each person, whose cells live in a draft."""

import uuid
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from mms.ui.widgets import ROW_HEIGHT

MOST_ROWS = 12


def people_grid(
    version: Hashable,
    corner: str,
    rows: Mapping[str, str],
    people: Sequence[str],
    cell: Callable[[str, str], Any],
    column: Callable[[str], Any],
    dtype: str,
) -> dict[str, dict[str, Any]]:
    """The cells as edited, by person and row; None where blank. `rows` has each row's label by its name.

    The editor lays its edits over the cells that it was first given, so those are read again only when it is made anew:
    after another page, or when `version`, the rows or the people change.
    """
    shape = version, tuple(rows), tuple(people)
    made_for, key, frame = st.session_state.get("people-grid", (None, None, None))
    if made_for != shape or key not in st.session_state:
        cells = {f"p{index}": pd.array([cell(name, row) for row in rows], dtype) for index, name in enumerate(people)}
        key, frame = f"people-grid-{uuid.uuid4().hex}", pd.DataFrame({"row": list(rows.values()), **cells})
        st.session_state["people-grid"] = shape, key, frame
    columns = {f"p{index}": column(name) for index, name in enumerate(people)}
    edited = st.data_editor(
        frame,
        key=key,
        column_config={"row": st.column_config.TextColumn(corner, disabled=True, pinned=True), **columns},
        hide_index=True,
        height=ROW_HEIGHT * (min(len(rows), MOST_ROWS) + 1) + 3,
        placeholder="",
    )
    return {
        name: {row: None if pd.isna(value) else value for row, value in zip(rows, edited[key].tolist(), strict=True)}
        for name, key in zip(people, columns, strict=True)
    }
