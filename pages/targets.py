"""The paper's other questions: can these targets be met, and what is the least that must be rejected?"""

from fractions import Fraction

import pandas as pd
import streamlit as st

import mms
from mms.model.numbers import exact, exact_text
from mms.ui.money.view import result_without_money
from mms.ui.result_view import allocation_view
from mms.ui.session.tasks import Task
from mms.ui.shell import start_page
from mms.ui.widgets import complaints, follow, verdict_banner
from mms.words.figures import Figures

work = start_page("Targets", "Say what the outcome must be, and get a schedule or a proof that there is none.")
instance, settings = work.instance, work.settings
search = {"solver": settings.solver, "time_limit": settings.time_limit, "backend": settings.backend}
targets_tab, penalty_tab = st.tabs(["Meet targets", "Least penalty"], key="targets-tab", on_change="rerun")


def answer(task: Task | None, key: str) -> None:
    if task:
        follow(task, key, "Searching", settings.time_limit)
    if task and task.latest:
        verdict_banner(task.latest)
        if task.latest.agents:
            allocation_view(work, task.latest, key)


with targets_tab:
    division = result_without_money(work)
    shares = {share.agent: share.value for share in division.shares} if division else {}
    start = work.case.targets or shares
    figures = Figures(instance)
    heading = "Most load" if figures.loads else "Target"
    levels = [figures.amount.shown(start.get(name)) for name in instance.agents]
    frame = pd.DataFrame({"Person": instance.agents, heading: ["" if at is None else exact_text(at) for at in levels]})
    left, right = st.columns([2, 3])
    edited = left.data_editor(
        frame,
        disabled=["Person"],
        hide_index=True,
        key=f"targets-{work.version}",
        height=min(318, 35 * len(frame) + 38),
    ).fillna("")
    typed = tuple((name, text) for name, text in zip(instance.agents, edited[heading], strict=True) if text.strip())
    source = "the reduction's targets" if work.case.targets else f"the {figures.share.noun}s"
    asked = "most load that each person may carry" if figures.loads else "least value that each person must get"
    right.markdown(f"Type the {asked}, or leave it blank. The table starts from {source}.")
    if right.button("Find a schedule", type="primary"):
        with complaints():
            sign = -1 if figures.loads else 1
            targets = {name: sign * exact(text, f"The {heading.lower()} of '{name}'") for name, text in typed}
            work.start_side_task("targets", typed, mms.meet_targets, instance, targets, **search)
    answer(work.side_task("targets", typed), "targets")

with penalty_tab, complaints():
    if instance.has_penalties:
        st.markdown(
            "The fair shares stay as they are, the budget is lifted, and the cheapest set of jobs to "
            "leave out is found."
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            aim = st.selectbox(
                "So that",
                ["everyone gets a part of their share", "nobody falls far short", "any schedule exists"],
                width=340,
            )
            target: dict[str, Fraction] = {}
            if aim.startswith("everyone"):
                target["alpha"] = (
                    exact(
                        st.number_input("Percent of the share (α)", value=100.0, step=5.0, format="%g", width=200), "α"
                    )
                    / 100
                )
            elif aim.startswith("nobody"):
                target["delta"] = exact(
                    st.number_input("Largest shortfall (δ)", 0.0, step=1.0, format="%g", width=200), "δ"
                )
            if st.button("Find the least penalty", type="primary"):
                work.start_side_task("penalty", tuple(target.items()), mms.least_penalty, instance, **target, **search)
        answer(work.side_task("penalty", tuple(target.items())), "penalty")
    else:
        st.info(
            "No job has a penalty, so none may be left out. Add a 'penalty' column on the Data page, or "
            "open the sample “Festival crew”."
        )
