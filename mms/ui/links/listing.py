"""The links, ready to copy, and revoking them."""

import streamlit as st

from mms.output.writer import csv_bytes
from mms.store.members import Member
from mms.store.teams import FEED, PAGE, Slot, Team, TeamStore
from mms.ui.text import literal
from mms.ui.widgets import complaints, download
from mms.web.routes import link_address

PEOPLE_A_PAGE = 10
EVERY_LINK = "Every link"


def _label(member: Member) -> str:
    return member.name if member.marks is not None else f"{member.name} (has left)"


def links_list(team: Team, server: str, kinds: tuple[str, ...]) -> None:
    def row(label: str, member: int | None) -> None:
        name, *places = st.columns([1, *[6 / len(kinds)] * len(kinds)], vertical_alignment="center")
        name.markdown(label)
        for place, kind in zip(places, kinds, strict=True):
            if token := team.tokens.get(Slot(kind, member)):
                place.code(link_address(server, kind, token), language=None, wrap_lines=True)
            else:
                place.caption("Revoked")

    members = sorted(team.members, key=lambda member: member.marks is None)
    pages = [members[first : first + PEOPLE_A_PAGE] for first in range(0, len(members), PEOPLE_A_PAGE)]
    titles = [f"{page[0].name} to {page[-1].name}" for page in pages]
    shown = st.selectbox("People", range(len(pages)), 0, titles.__getitem__, width=360) if len(pages) > 1 else 0
    if FEED in kinds:
        _, page_title, feed_title = st.columns([1, 3, 3])
        page_title.caption("Their page")
        feed_title.caption("Their calendar feed, to subscribe to")
    for member in pages[shown]:
        row(literal(_label(member)) + ("  \n:small[:green[has answered]]" if member.has_answered else ""), member.id)
    row("**A viewer, and the team's feed**" if FEED in kinds else "**A viewer**", None)


def links_download(team: Team, server: str, kinds: tuple[str, ...]) -> None:
    def addresses(member: int | None) -> list[str]:
        tokens = ((kind, team.tokens.get(Slot(kind, member))) for kind in kinds)
        return [link_address(server, kind, token) if token else "" for kind, token in tokens]

    asked = (member for member in team.members if member.marks is not None)
    people = [[each.name, *addresses(each.id), "yes" if each.has_answered else "no"] for each in asked]
    rows = [["person", *kinds, "answered"], *people, ["(viewer)", *addresses(None), ""]]
    download("All links (CSV)", csv_bytes(rows), f"{team.question['title']} links", "csv")


def revoke_button(teams: TeamStore, team: Team, kinds: tuple[str, ...]) -> None:
    owners = {None: "The viewer's page"} | {member.id: f"The page of {_label(member)}" for member in team.members}
    feeds = {None: "The team's feed"} | {member.id: f"The feed of {_label(member)}" for member in team.members}
    titles = {Slot(PAGE, member): title for member, title in owners.items()}
    every = [*titles, *(Slot(FEED, member) for member in feeds)]
    titles |= {Slot(FEED, member): title for member, title in feeds.items() if FEED in kinds}
    with st.popover("Revoke a link", icon=":material/link_off:"), complaints():
        chosen = st.selectbox("Link", [*titles, EVERY_LINK], None, lambda slot: titles.get(slot, EVERY_LINK), width=360)
        st.caption("The old address stops working at once. Answers that were sent with it stay.")
        slots = [chosen] if isinstance(chosen, Slot) else every
        with st.container(horizontal=True):
            for label, make_anew in (("Make it anew", True), ("Revoke it", False)):
                if st.button(label, disabled=chosen is None):
                    teams.revoke(slots, make_anew)
                    st.rerun()
