"""A person's page and the viewer's, from what was posted for that link."""

import json
from collections.abc import Mapping
from datetime import date
from typing import Any

from starlette.responses import HTMLResponse

from mms.charts.style import PALETTE
from mms.charts.wall import WALL_STYLE
from mms.model.times import as_day
from mms.plans.forms.roster import MARKS
from mms.sharing.questions import Question
from mms.store.visits import Visit
from mms.web.forms import fields
from mms.web.rendering import page
from mms.words.verdict import SHARE_MEANING

WALL_REFRESH = 300  # seconds


def is_asked(visit: Visit) -> bool:
    return visit.member is not None and visit.member.marks is not None and bool(visit.question["cells"])


def person_page(
    visit: Visit,
    status: int = 200,
    refusal: str = "",
    sent: Mapping[str, str] | None = None,
    has_just_answered: bool = False,
    headers: Mapping[str, str] | None = None,
) -> HTMLResponse:
    """They see the team's part only of the periods that they are in."""
    assert visit.member is not None
    question, member = Question(**visit.question), visit.member
    both = zip(_periods(visit.team_post), _periods(visit.post), strict=False)
    periods = _not_over([team | {"own": own} for team, own in both if own])
    return page(
        "person",
        status,
        headers,
        title=periods[-1]["title"] if periods and not is_asked(visit) else question.title,
        member=member,
        question=question,
        is_closed=is_asked(visit) and not visit.is_open,
        fields=fields(question, member, sent or {}) if is_asked(visit) and visit.is_open else [],
        marks=MARKS,
        refusal=refusal,
        has_just_answered=has_just_answered and member.has_answered,
        periods=periods,
        today=_today(),
        palette=PALETTE,
    )


def viewer_page(visit: Visit) -> HTMLResponse:
    periods = _not_over(_periods(visit.post))
    title = periods[-1]["title"] if periods else visit.question["title"]
    return page(
        "viewer",
        title=title,
        periods=periods,
        wall_style=WALL_STYLE,
        refresh=WALL_REFRESH,
        share_meaning=SHARE_MEANING,
        palette=PALETTE,
    )


def _periods(post: bytes | None) -> list[Any]:
    return list(json.loads(post or b"[]"))


def _today() -> int:
    return as_day(date.today())


def _not_over(periods: list[Any]) -> list[Any]:
    """Or else the last. A day's grace covers a night shift, and a team in another zone than the server."""
    return [each for each in periods[:-1] if each["last"] >= _today() - 1] + periods[-1:]
