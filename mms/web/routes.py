"""The addresses of the links. No request here opens the work, or starts a solve."""

import hashlib
import logging
import time
from collections.abc import Awaitable, Callable
from functools import cache, partial
from importlib.resources import files

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import BaseRoute, Mount, Route

from mms.model.errors import InputError
from mms.sharing.questions import Question
from mms.store.database import StoreError, configured_store
from mms.store.teams import FEED, PAGE
from mms.store.visits import Visit, keep_answer, visit
from mms.web.forms import CHANGED, entries_in
from mms.web.limits import MOST_ANSWERS, MOST_KILOBYTES, WINDOW_MINUTES, Throttle, sent_form, wait_text
from mms.web.rendering import PRIVATE, notice
from mms.web.settings import FEEDS_PATH, PAGES_PATH
from mms.web.views import is_asked, person_page, viewer_page

Endpoint = Callable[[Request], Awaitable[Response]]
THANKS_SECONDS = 120  # the address may be bookmarked, and the thanks would then stand above every later result
_RETRY = {"Retry-After": "60"}


def link_routes(base: str = "") -> list[BaseRoute]:
    """Mounts, so that nothing under these paths falls through to the dashboard."""
    elsewhere = Route("/{rest:path}", _unknown, methods=["GET", "POST"])
    pages = [
        Route("/assets/{name}", _asset),
        Route("/{token}", _guarded(_page)),
        Route("/{token}", _guarded(partial(_answer, Throttle(MOST_ANSWERS))), methods=["POST"]),
    ]
    feeds = [Route("/{token}.ics", _guarded(_feed))]
    return [Mount(base + PAGES_PATH, routes=[*pages, elsewhere]), Mount(base + FEEDS_PATH, routes=[*feeds, elsewhere])]


def link_address(server: str, kind: str, token: str) -> str:
    return f"{server}{PAGES_PATH}/{token}" if kind == PAGE else f"{server}{FEEDS_PATH}/{token}.ics"


def _guarded(endpoint: Endpoint) -> Endpoint:
    async def guarded(request: Request) -> Response:
        try:
            return await endpoint(request)
        except StoreError as error:
            return notice(503, "Try again in a minute", str(error), _RETRY)
        except Exception:
            logging.getLogger(__name__).exception("A link could not be served")
            return notice(500, "This page cannot be shown", "The fault is the server's. Tell the organiser.")

    return guarded


def _unknown(_: Request) -> Response:
    """The same for a link that never was and one that has ended."""
    return notice(
        404, "This link does not work", "It is incomplete, or has been ended. Ask the organiser for a new one."
    )


async def _visit(request: Request, kind: str) -> Visit | None:
    store = configured_store()
    return await run_in_threadpool(visit, store, kind, request.path_params["token"]) if store else None


async def _page(request: Request) -> Response:
    if (found := await _visit(request, PAGE)) is None:
        return _unknown(request)
    if found.member is None:
        return await run_in_threadpool(viewer_page, found)
    sent_at = request.query_params.get("sent", "")[:12]
    has_just_answered = sent_at.isdecimal() and time.time() - int(sent_at) < THANKS_SECONDS
    return await run_in_threadpool(person_page, found, has_just_answered=has_just_answered)


async def _answer(throttle: Throttle, request: Request) -> Response:
    store, token = configured_store(), request.path_params["token"]
    if store is None or (found := await _visit(request, PAGE)) is None:
        return _unknown(request)
    if not is_asked(found):
        return notice(403, "Nothing was saved", "This link is only for looking.")
    if (sent := await sent_form(request)) is None:
        return notice(413, "Nothing was saved", f"An answer can have at most {MOST_KILOBYTES} kB.")
    refuse = partial(_refused, found, sent)
    if not found.is_open:
        return await refuse(409, "The organiser has closed the answers.")
    if wait := throttle.seconds_to_wait(token):
        limit = f"A link can send {MOST_ANSWERS} answers in {WINDOW_MINUTES} minutes."
        return await refuse(429, f"{limit} Send it again in {wait_text(wait)}.", headers={"Retry-After": str(wait)})
    throttle.count(token)
    question = Question(**found.question)
    try:
        is_kept = await run_in_threadpool(
            keep_answer, store, token, found, question.subject, entries_in(question, sent)
        )
    except InputError as error:
        return await refuse(422, str(error))
    except StoreError as error:
        return await refuse(503, f"{error} Send it again in a minute.", headers=_RETRY)
    return RedirectResponse(f"?sent={time.time():.0f}", 303, PRIVATE) if is_kept else await refuse(409, CHANGED)


async def _refused(
    found: Visit, sent: dict[str, str], status: int, why: str, headers: dict[str, str] | None = None
) -> Response:
    return await run_in_threadpool(person_page, found, status, why, sent, headers=headers)


async def _feed(request: Request) -> Response:
    if (found := await _visit(request, FEED)) is None:
        return _unknown(request)
    if found.post is None:  # an empty calendar would wipe the subscriber's
        raise StoreError("This calendar is being made.")
    return _unless_unchanged(request, found.post, "text/calendar")


def _asset(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in ("plotly.js", "charts.js"):
        return _unknown(request)
    return _unless_unchanged(request, _script(name), "text/javascript")


@cache
def _script(name: str) -> bytes:
    from plotly.offline import get_plotlyjs  # slow to import

    return str(get_plotlyjs()).encode() if name == "plotly.js" else (files("mms.web") / "assets" / name).read_bytes()


def _unless_unchanged(request: Request, content: bytes, media_type: str) -> Response:
    """Tags are compared weakly (RFC 9110, 13.1.2), since a proxy that compresses marks them as weak."""
    tag = f'"{hashlib.sha256(content).hexdigest()[:32]}"'
    headers = PRIVATE | {"ETag": tag, "Cache-Control": "private, no-cache"}
    known = {each.strip().removeprefix("W/") for each in request.headers.get("If-None-Match", "").split(",")}
    return Response(None, 304, headers) if known & {tag, "*"} else Response(content, 200, headers, media_type)
