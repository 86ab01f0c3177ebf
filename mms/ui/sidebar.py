"""What is being divided, and how to solve it."""

from functools import partial
from typing import Any

import streamlit as st

import mms
from mms.model.numbers import counted, people_text
from mms.solvers.runs.registry import PROGRAMS, backends
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.words.verdict import OBJECTIVE_LABELS, TIE_LABELS

OBJECTIVE_HELP = """
- **Everyone's share first** (the paper's additive objective): give everyone their fair share or, if that cannot be,
  keep the worst shortfall as small as possible.
- **Equal amounts** (egalitarian): for teams that count in one unit, such as hours or money. Make the smallest amount
  as large, or the largest load as small, as it can be. Shares and weights play no part; entitlements do.
- **Best for the worst-off** (the paper's multiplicative): raise the lowest ratio of value to share as far as it goes.
- **Smallest total shortfall** (the paper's welfare): keep the sum of all shortfalls small.
"""
TIES_HELP = """
Usually many allocations are equally fair, so this decides most of what people get.

- **Spread the rest evenly**: lift whoever stands lowest, then the next, and so on (leximin).
- **Go for the best total**: the most value, or the least load, for all together, however lopsided.

Either way, the least penalty comes first. Compare shows what evenness costs.
"""
BACKEND_HELP = "A MIP solver, or nfold: the paper's kind of algorithm, for two or three people and small numbers."
SOLVER_HELP = {
    "auto": "Local search and bounds first, exact methods for the rest. The quickest.",
    "dp": "The paper's dynamic program over sets of jobs.",
    "matching": "The paper's enumeration of partitions, with bipartite matching.",
    "layered": "The paper's n-fold program over each group's schedules.",
    "deadline": "The paper's n-fold program over jobs and deadlines.",
}


def _bound_to(work: Workspace, name: str, value: object) -> dict[str, Any]:
    """The settings are the truth: opening a scenario changes them too."""
    st.session_state[name] = value
    return {"key": name, "on_change": lambda: work.configure(**{name: st.session_state[name]})}


def _method(work: Workspace) -> None:
    settings, instance, bound_to = work.settings, work.instance, partial(_bound_to, work)
    st.radio(
        "Objective",
        OBJECTIVE_LABELS,
        format_func=OBJECTIVE_LABELS.__getitem__,
        help=OBJECTIVE_HELP,
        **bound_to("objective", settings.objective),
    )
    st.radio("Then", TIE_LABELS, format_func=TIE_LABELS.__getitem__, help=TIES_HELP, **bound_to("ties", settings.ties))
    st.markdown(
        ":small[Solver]",
        help="'auto' is the one to use. The others are the paper's algorithms; a grey one cannot take this table.",
    )
    with st.container(horizontal=True, gap="xsmall"):
        for name, refusal in work.memo("regimes", lambda: mms.regimes(instance)).refusals.items():
            st.button(
                name,
                type="primary" if name == settings.solver else "secondary",
                disabled=bool(refusal),
                help=f"Not for this table: {refusal}." if refusal else SOLVER_HELP[name],
                on_click=work.configure,
                kwargs={"solver": name},
            )
    if settings.solver in PROGRAMS:
        backend = settings.backend or backends()[0]
        st.selectbox("Back end", backends(), help=BACKEND_HELP, **bound_to("backend", backend))


def sidebar(work: Workspace) -> None:
    settings, instance, bound_to = work.settings, work.instance, partial(_bound_to, work)
    with st.sidebar:
        st.header(":material/balance: Fair Share", anchor=False)
        size = f"{counted(len(instance.jobs), 'thing' if work.settles else 'job')}, {people_text(len(instance.agents))}"
        st.caption(f"{literal(work.case.name[:60])}  \n{size}")
        if not work.settles:  # a settlement has one objective, and one solver
            _method(work)
        st.number_input(
            "Time limit (seconds)", 1.0, 600.0, step=5.0, format="%.0f", **bound_to("time_limit", settings.time_limit)
        )
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Solve again", on_click=work.configure, help="Goes on from the best result so far.")
            st.button(
                "Undo",
                icon=":material/undo:",
                disabled=not work.history,
                on_click=work.undo,
                help="Back to the data before the last change.",
            )
