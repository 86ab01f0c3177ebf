"""The words that a sheet uses in place of numbers, with what each was taken to mean."""

from fractions import Fraction

import streamlit as st

from mms.model.numbers import counted, exact_text
from mms.reading.cells.lists import LATER_CHOICE
from mms.reading.cells.marks import Sense
from mms.reading.options import UNAVAILABLE
from mms.reading.parts.meanings import Mark
from mms.ui.data.source import read_again
from mms.ui.data.upload import Upload
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal

MOST_WORDS = 24
_NAMES = {Sense.KEEN: "Would like it", Sense.FREE: "Can do it", Sense.RELUCTANT: "If need be"}


def marks_view(work: Workspace, upload: Upload) -> None:
    if not upload.marks:
        return
    chore = 1 if upload.options.costs else -1
    burdens = upload.options.burdens
    choices: dict[str, Fraction | str] = {
        f"{name} ({exact_text(chore * burdens[sense])})": chore * burdens[sense] for sense, name in _NAMES.items()
    }
    if upload.table and (upload.table.has_bids or LATER_CHOICE in upload.marks):
        choices[f"As a last resort ({exact_text(chore * burdens[Sense.LAST_RESORT])})"] = (
            chore * burdens[Sense.LAST_RESORT]
        )
    choices["Cannot do it"] = UNAVAILABLE
    open_first = sorted(upload.marks.items(), key=lambda item: item[1].meaning is not None)
    shown = dict(open_first[:MOST_WORDS]) if len(open_first) > MOST_WORDS else upload.marks
    with st.expander("What the words in the sheet mean", expanded=not upload.is_roster):
        with st.container(horizontal=True):
            for word, mark in shown.items():
                _meaning_box(work, word, mark, choices, f"mark-{word}-{upload.attempts}")
        st.caption(
            f"Choose a meaning, or type a number. A {'higher' if chore > 0 else 'lower'} number is less welcome."
        )


def _meaning_box(work: Workspace, word: str, mark: Mark, choices: dict[str, Fraction | str], key: str) -> None:
    def chosen() -> None:
        if (answer := st.session_state[key]) is not None:
            read_again(work, marks={word: choices.get(answer, answer)})

    if isinstance(mark.meaning, Fraction) and mark.meaning not in choices.values():
        choices = choices | {exact_text(mark.meaning): mark.meaning}
    name = f"“{literal(mark.word[:40])}”" if word else "A blank"
    st.selectbox(
        f"{name}, in {counted(mark.cells, 'cell')}" if mark.cells else name,
        list(choices),
        None if mark.meaning is None else list(choices.values()).index(mark.meaning),
        key=key,
        on_change=chosen,
        placeholder="Say what it means",
        accept_new_options=True,
        width=220,
    )
