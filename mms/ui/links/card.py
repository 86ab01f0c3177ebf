"""The Save page's card for links: making them, and keeping them up to date."""

import streamlit as st

from mms.plans.plan import MOST_DAYS
from mms.sharing.questions import DAYS, MOST_THINGS, Question, ask, question_for
from mms.store.teams import FEED, PAGE, Team, TeamStore
from mms.ui.links.answers import answers_view
from mms.ui.links.listing import links_download, links_list, revoke_button
from mms.ui.links.updating import update_view
from mms.ui.money.question import money_question
from mms.ui.serving import HOW_TO_SERVE, ROUTES_SERVED, server_address
from mms.ui.session.keeper import Keeper
from mms.ui.session.workspace import Workspace
from mms.web.settings import is_local

_JUST_MADE = "links-just-made"


def links_card(keeper: Keeper) -> None:
    st.subheader("Links", anchor=False)
    if keeper.store is None:
        st.markdown("This server stores nothing, so it cannot keep links for your team.")
    elif keeper.behind or keeper.not_saved:
        st.markdown("Links belong to the saved work, so first see to the notice at the top of this page.")
    elif (teams := keeper.teams) and (team := teams.read()):
        _links_view(keeper.work, teams, team)
    else:
        _offer(keeper)


def _offer(keeper: Keeper) -> None:
    instance = keeper.work.instance
    entered = "leave and wishes" if question_for(instance).topic == DAYS else "values"
    st.markdown(
        f"One for each person, to enter their own {entered} on a phone and to see their own result, and one for a "
        "wall or a meeting. They show only what you have published."
    )
    money_question(keeper.work)
    if st.button("Make the links", icon=":material/link:"):
        keeper.keep()
        st.session_state[_JUST_MADE] = True
        if keeper.teams:
            ask(keeper.teams, instance)
        st.rerun()


def _links_view(work: Workspace, teams: TeamStore, team: Team) -> None:
    question, server = Question(**team.question), server_address()
    if not ROUTES_SERVED.is_set():
        st.warning(f"**This server cannot serve the links and feeds.** {HOW_TO_SERVE}", icon=":material/link_off:")
    elif is_local(server):
        st.warning(
            "**These links work only on this computer.** For others to use them, Fair Share must run on a server "
            "that they can reach: see “Serve a team” in the manual, `docs/deployment.md`.",
            icon=":material/computer:",
        )
    update_view(work, teams, team)
    if question.cells:
        answers_view(work, teams, team.is_open)
    else:
        st.markdown(f"The links ask nothing: a phone's form takes at most {MOST_DAYS} days or {MOST_THINGS} things.")
    _switches(teams, team)
    if question.is_money:
        st.caption("Each person sees their own payments, and the viewer all of them. They hint at others' prices.")
    kinds = (PAGE, FEED) if question.topic == DAYS else (PAGE,)
    with st.expander("The links", expanded=st.session_state.get(_JUST_MADE, False)):
        st.caption(
            "Send each person only their own. "
            + ("They show the last published version." if work.versions else "They show a result once you publish one.")
        )
        links_list(team, server, kinds)
        with st.container(horizontal=True):
            links_download(team, server, kinds)
            revoke_button(teams, team, kinds)


def _switches(teams: TeamStore, team: Team) -> None:
    question = Question(**team.question)

    def is_flipped(label: str, value: bool, explanation: str) -> bool:
        """The store is the truth, and its value is in the key, so another tab's flip is never taken back."""
        return st.toggle(label, value, f"{label}-{value}", explanation) != value

    with st.container(horizontal=True, gap="medium"):
        closing = f"The links ask for {question.text}. Switch this off to close the answers."
        if question.cells and is_flipped("People can answer", team.is_open, closing):
            teams.set(is_open=not team.is_open)
            st.rerun()
        showing = "Whoever has the viewer's link then sees everyone's numbers. People's own links never show them."
        if is_flipped("The viewer sees values", team.shows_values, showing):
            teams.set(shows_values=not team.shows_values)
            st.rerun()
