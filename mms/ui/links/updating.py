"""Bringing the links up to date with the data: its days or things, and its people."""

from dataclasses import replace

import streamlit as st

from mms.model.numbers import listed
from mms.sharing.questions import Question, ask, question_for
from mms.store.members import Member
from mms.store.teams import Team, TeamStore
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal

MOST_ASKED_ABOUT = 10  # when more names go at once it is another team, and "Has left" is filled in


def update_view(work: Workspace, teams: TeamStore, team: Team) -> None:
    asked, names = Question(**team.question), work.plan.names
    now = work.memo(("question", repr(asked)), lambda: question_for(work.instance, asked))
    current = [member for member in team.members if member.marks is not None]
    known = {member.name_among(names) for member in current}
    gone = [member for member in current if not member.name_among(names)]
    new = [name for name in names if name not in known]
    back = [name for name in new if any(member.marks is None and name in member.names for member in team.members)]
    reasons = (
        (not now.asks_the_same_as(asked), f"An update asks everyone anew, for their {now.text}."),
        (now.title != asked.title, f"They are still headed “{asked.title}”."),
        (new, f"New among the names: {listed(new)}."),
        (back, f"Earlier links work again for {listed(back)}; first rename anyone who is not that person."),
        (gone, f"No longer among the names: {listed([member.name for member in gone])}."),
    )
    if not (text := " ".join(sentence for applies, sentence in reasons if applies)):
        return
    st.info(f"**The links are behind your data.** {literal(text)}", icon=":material/update:")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fates = [(member, _fate(member, new, len(gone))) for member in gone if new]
        is_unanswered = any(name is None for _, name in fates)
        if st.button("Update the links", disabled=is_unanswered, help="Every address stays as it is."):
            teams.rename({member.name: name for member, name in fates if name})
            ask(teams, work.instance)
            # To the data they are newcomers, so it has none of their answers.
            newcomers = {str(member.id) for member, name in fates if name}
            newcomers |= {str(member.id) for member in team.members if member.marks is None}
            taken = {member: count for member, count in work.case.answers_taken.items() if member not in newcomers}
            work.case = replace(work.case, answers_taken=taken)
            st.rerun()


def _fate(member: Member, new: list[str], gone: int) -> str | None:
    """Their new name, or "" if they have left. Only the organiser knows which."""
    return st.selectbox(
        f"What about {literal(member.name)}?",
        ["", *new],
        None if gone <= MOST_ASKED_ABOUT else 0,
        lambda name: f"Is now called {name}" if name else "Has left",
        f"called-{member.id}",
        placeholder="Left, or renamed?",
        width=260,
    )
