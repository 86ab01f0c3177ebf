"""One agent's share in words and a picture, and why they did not get a job."""

import streamlit as st

from mms.analysis.explain import story, why_not, why_not_text, wished_for
from mms.analysis.verdict import SHARE_MEANING
from mms.charts.partition import partition_chart
from mms.model.numbers import listed
from mms.ui.result_view import difference_view
from mms.ui.shell import allocation_or_stop, start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, follow

work = start_page("Explain", SHARE_MEANING)
result = allocation_or_stop(work)
left, right = st.columns([1, 3], vertical_alignment="center")
name = left.selectbox("Agent", work.instance.agents)
index = work.instance.agent_index(name)
right.info(literal(story(result, index)))
chart(partition_chart(result, index), "partition")
st.markdown(f"**{literal(name)} gets:** {literal(listed(result.agents[index].jobs, 15)) or 'nothing'}.")

if others := wished_for(result, index):
    with st.container(border=True):
        st.subheader(f"Why didn't {literal(name)} get that job?", anchor=False)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            job = st.selectbox("Job, most wanted first", others, width=360)
            if st.button("Try giving it to them", type="primary", disabled=work.task.running):
                work.start_side_task("why", (name, job), why_not, result, name, job, work.settings.time_limit)
        if task := work.side_task("why", (name, job)):
            follow(task, "why", "Solving with the job pinned", work.settings.time_limit)
            if task.latest:
                st.info(literal(why_not_text(result, task.latest, name, job)))
            if task.latest and task.latest.agents:
                difference_view(result, task.latest, "why")
