"""One person's share in words and a picture, and why they did or did not get a job."""

from collections.abc import Callable

import streamlit as st

from mms.charts.partition import partition_chart
from mms.explaining.explain import burdens, ruled_out, story, why_not, why_not_text, why_them, wished_for
from mms.model.numbers import listed
from mms.model.result import Result
from mms.ui.money.view import own_view
from mms.ui.result_view import difference_view
from mms.ui.shell import allocation_or_stop, start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, follow
from mms.words.verdict import SHARE_MEANING

work = start_page("Explain")
result = allocation_or_stop(work)
if result.is_settlement:
    own_view(result, work.instance.agent_index(st.selectbox("Person", work.instance.agents, width=300)))
    st.stop()

st.markdown(SHARE_MEANING)
left, right = st.columns([1, 3], vertical_alignment="center")
name = left.selectbox("Person", work.instance.agents)
index = work.instance.agent_index(name)
right.info(literal(story(result, index)))
if name not in work.instance.reserves:
    chart(partition_chart(result, index), "partition")
st.markdown(f"**{literal(name)} gets:** {literal(listed(result.agents[index].jobs, 15)) or 'nothing'}.")


def question(heading: str, label: str, jobs: list[str], action: str, attempt: Callable[..., Result]) -> None:
    key, time_limit = attempt.__name__, work.settings.time_limit
    with st.container(border=True):
        st.subheader(heading, anchor=False)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            job = st.selectbox(label, jobs, width=360)
            reason = ruled_out(result, name, job)
            if st.button(action, type="primary", disabled=work.task.running or bool(reason)):
                work.start_side_task(key, (name, job), attempt, result, name, job, time_limit)
        if reason:
            st.info(literal(reason))
        elif task := work.side_task(key, (name, job)):
            follow(task, key, "Solving it that way", time_limit)
            if task.latest:
                st.info(literal(why_not_text(result, task.latest, name, job)))
            if task.latest and task.latest.agents:
                difference_view(result, task.latest, key)


if chores := burdens(result, index):
    question(
        f"Why does {literal(name)} have this chore?", "Chore, heaviest first", chores, "Try sparing them", why_them
    )
if others := wished_for(result, index):
    heading = f"Why didn't {literal(name)} get that job?"
    question(heading, "Job, most wanted first", others, "Try giving it to them", why_not)
