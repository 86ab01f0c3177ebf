"""Which zone a table's times are in, and changing it."""

import streamlit as st

from mms.model.instance import Instance
from mms.model.zones import zone_names
from mms.ui.data.source import set_zone
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import browser_zone, complaints


def _sentence(instance: Instance) -> str:
    if (zone := instance.times.zone) is not None:
        whose = ", your browser's zone" if zone == browser_zone() else ""
        return f"Times are those of **{literal(zone)}**{whose}. Rest and hours allow for its clock changes."
    if any(job.offsets for job in instance.jobs):
        return "Times are shown as the table writes them, each with its own offset. Choosing a zone moves them there."
    return "Times have no zone, so rest and hours take no account of clock changes."


def zone_line(work: Workspace) -> None:
    instance = work.instance
    if instance.times.starts != "date":
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f":material/schedule: {_sentence(instance)}", width="content")
        with st.popover("Change the zone", type="tertiary", key=f"zone-{work.version}"), complaints():
            zones, proposed = [None, *zone_names()], instance.times.zone or browser_zone()
            zone = st.selectbox(
                "Time zone", zones, zones.index(proposed), lambda zone: zone or "No zone", f"zones-{work.version}"
            )
            if st.button("Use this zone", type="primary", disabled=zone == instance.times.zone):
                set_zone(work, zone)
                st.rerun()
