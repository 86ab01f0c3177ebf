"""With a password set, whoever has not given it reaches the links and nothing else: no page, socket or file."""

import hashlib
import hmac

from itsdangerous import TimestampSigner
from starlette.requests import HTTPConnection, Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from mms.web.limits import MOST_WRONG_PASSWORDS, Throttle, sent_form, wait_text
from mms.web.rendering import PRIVATE, page
from mms.web.settings import FEEDS_PATH, PAGES_PATH

COOKIE = "fair_share_organiser"
SIGNED_IN_DAYS = 30
_SIGNED_IN_SECONDS = SIGNED_IN_DAYS * 24 * 60 * 60


class PasswordGate:
    def __init__(self, app: ASGIApp, password: str, base: str = "") -> None:
        self._app, self._base, self._password = app, base, _encoded(password)
        # From the password alone, so that a restart signs nobody out and a new password everybody. Deriving it slowly
        # makes a stolen cookie a poor aid to guessing.
        self._signer = TimestampSigner(hashlib.scrypt(self._password, salt=COOKIE.encode(), n=2**14, r=8, p=1))
        self._wrong = Throttle(MOST_WRONG_PASSWORDS)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._is_public(scope) or self._is_signed_in(HTTPConnection(scope)):
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose(1008)(scope, receive, send)
        else:
            response = await self._sign_in(Request(scope, receive))
            await response(scope, receive, send)

    def _is_public(self, scope: Scope) -> bool:
        """The health check says only "ok", and a monitor has no password."""
        path = scope["path"]
        is_a_link = path.startswith((f"{self._base}{PAGES_PATH}/", f"{self._base}{FEEDS_PATH}/"))
        return scope["type"] == "http" and (is_a_link or path == f"{self._base}/_stcore/health")

    def _is_signed_in(self, connection: HTTPConnection) -> bool:
        return self._signer.validate(_encoded(connection.cookies.get(COOKIE, "")), _SIGNED_IN_SECONDS)

    async def _sign_in(self, request: Request) -> Response:
        """The form stands at the address that was asked for, so the work's key is still there afterwards."""
        given = (await sent_form(request) or {}).get("password") if request.method == "POST" else None
        if given is None:
            return page("sign_in", 401, title="Fair Share")
        visitor = request.client.host if request.client else ""
        if wait := self._wrong.seconds_to_wait(visitor):
            refusal = f"There were {MOST_WRONG_PASSWORDS} wrong passwords. Try again in {wait_text(wait)}."
            return page("sign_in", 429, {"Retry-After": str(wait)}, title="Fair Share", refusal=refusal)
        if not hmac.compare_digest(_encoded(given), self._password):
            self._wrong.count(visitor)
            return page("sign_in", 401, title="Fair Share", refusal="That is not the password.")
        response = RedirectResponse(f"?{request.url.query}", 303, PRIVATE)
        response.set_cookie(
            COOKIE,
            self._signer.sign("organiser").decode(),
            _SIGNED_IN_SECONDS,
            path=self._base or "/",
            secure=request.url.scheme == "https",
            httponly=True,
        )
        return response


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "replace")
