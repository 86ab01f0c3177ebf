"""Who has answered, what is new, and taking it in."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from mms.model.numbers import listed
from mms.resources import DASHBOARD
from mms.sharing.news import News, news_for, with_answers
from mms.sharing.questions import Question
from mms.store.database import StoreError
from mms.store.teams import Team, TeamStore
from mms.ui.session.keeper import Keeper
from mms.ui.session.workspace import Workspace
from mms.ui.text import literal
from mms.ui.widgets import SCROLLED_HEIGHT, complaints

LOOK_EVERY = 5.0  # seconds
MOST_NAMED, LONGEST_LIST = 12, 12
_SHOWN = "answers-shown"


def _news(work: Workspace, team: Team) -> list[News]:
    counts, taken = tuple((each.answers, each.names) for each in team.members), work.case.answers_taken
    key = "news", counts, repr(team.question), repr(taken)
    return work.memo(key, lambda: news_for(work.instance, team, taken))


def answers_notice(keeper: Keeper) -> None:
    """For Results."""
    with suppress(StoreError):  # Save says so
        if keeper.teams and (team := keeper.teams.read()) and (news := _news(keeper.work, team)):
            label = f"New answers from {literal(listed([each.name for each in news], 4))}. See them on Save"
            st.page_link(DASHBOARD / "pages" / "save.py", label=label, icon=":material/mark_email_unread:")


def answers_view(work: Workspace, teams: TeamStore, is_open: bool) -> None:
    @st.fragment(run_every=LOOK_EVERY if is_open else None)
    def look() -> None:
        with complaints():
            if team := teams.read():
                _who_has_answered(team)
                _what_is_new(work, team)

    look()


def _who_has_answered(team: Team) -> None:
    asked = [member for member in team.members if member.marks is not None]
    waiting = [member.name for member in asked if not member.has_answered]
    count = f"**{len(asked) - len(waiting)} of {len(asked)} have answered.**"
    st.markdown(f"{count} Not yet: {literal(listed(waiting, MOST_NAMED))}." if waiting else count)


def _what_is_new(work: Workspace, team: Team) -> None:
    """A click takes in what was on the screen, and not what has come since."""
    question, news = Question(**team.question), _news(work, team)
    shown = st.session_state.get(_SHOWN, (None, []))
    st.session_state[_SHOWN] = work.version, news
    if not news:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Take the answers in", type="primary", icon=":material/move_to_inbox:")
        scaled = f"Everyone's numbers are scaled to {question.points:,} points. " if question.points else ""
        st.caption(f"{scaled}The result is a draft until you publish it, and Undo makes the answers new again.")
    with st.container(height=SCROLLED_HEIGHT if len(news) > LONGEST_LIST else "content", border=False):
        st.markdown("\n".join(f"- **{literal(each.name)}:** {literal(' '.join(each.text.split()))}." for each in news))
    if pressed and shown[0] == work.version and shown[1]:
        _take_in(work, question, shown[1])
        st.rerun()


def _take_in(work: Workspace, question: Question, news: list[News]) -> None:
    names = listed([each.name for each in news], 4)
    work.change(f"Took in the answers of {names}", with_answers(work.plan, question, news))
    taken = {str(each.member.id): each.member.answers for each in news}
    work.case = replace(work.case, answers_taken=work.case.answers_taken | taken)
