"""How much, and how often, a visitor may send."""

import math
import time
from collections import deque
from urllib.parse import parse_qsl

from starlette.requests import ClientDisconnect, Request

MOST_KILOBYTES = 64
MOST_ANSWERS, MOST_WRONG_PASSWORDS, WINDOW_MINUTES = 20, 10, 10


class Throttle:
    """Counts each sender's tries in a sliding window. It is used on the event loop alone, so it needs no lock."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._tries: dict[str, deque[float]] = {}

    def seconds_to_wait(self, sender: str) -> int:
        """0 if they may try now."""
        tries = self._tries.get(sender, deque())
        return max(0, math.ceil(tries[0] - _window_start())) if len(tries) == self._most else 0

    def count(self, sender: str) -> None:
        # The latest sender goes last, so those who can be forgotten are at the front.
        tries = self._tries.pop(sender, None) or deque(maxlen=self._most)
        tries.append(time.monotonic())
        self._tries[sender] = tries
        while self._tries[oldest := next(iter(self._tries))][-1] < _window_start():
            del self._tries[oldest]


def _window_start() -> float:
    return time.monotonic() - 60 * WINDOW_MINUTES


def wait_text(seconds: int) -> str:
    minutes = math.ceil(seconds / 60)
    return "a minute" if minutes == 1 else f"{minutes} minutes"


async def sent_form(request: Request) -> dict[str, str] | None:
    """None if it is too large, or cut off. The length that it claims is not trusted."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > 1024 * MOST_KILOBYTES:
                return None
    except ClientDisconnect:
        return None
    return dict(parse_qsl(body.decode("utf-8", "replace"), keep_blank_values=True))
