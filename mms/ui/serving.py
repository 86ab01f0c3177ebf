"""What the server needs beside the dashboard's pages, and what a page can know of it."""

import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from threading import Event, Thread
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from starlette.middleware import Middleware

from mms.web.password import PasswordGate
from mms.web.routes import link_routes
from mms.web.settings import PASSWORD_VARIABLE, configured_password, public_address

# Clear where a host runs the pages without the server that `app.py` makes.
ROUTES_SERVED = Event()
HOW_TO_SERVE = "Start it with `mms app` or `streamlit run app.py`."


def server_parts() -> dict[str, Any]:
    """The arguments of `st.App`."""
    base, password = _base_path(), configured_password()
    gates = [Middleware(PasswordGate, password=password, base=base)] if password else []
    return {"routes": link_routes(base), "middleware": gates, "lifespan": _started}


def _base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _own_address() -> str:
    host, scheme = st.get_option("server.address"), "https" if st.get_option("server.sslCertFile") else "http"
    host = "localhost" if host in (None, "", "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"{scheme}://{host}:{st.get_option('server.port')}{_base_path()}"


@asynccontextmanager
async def _started(_: object) -> AsyncIterator[None]:
    ROUTES_SERVED.set()
    if not st.get_option("server.headless"):  # Streamlit opens no browser for an `st.App`
        Thread(target=webbrowser.open, args=(_own_address(),), daemon=True).start()
    yield


def server_address() -> str:
    """For links: the public address, or else the one at which the organiser reached this page."""
    seen = urlsplit(st.context.url or "")
    return public_address() or (f"{seen.scheme}://{seen.netloc}{_base_path()}" if seen.netloc else _own_address())


def stop_unless_guarded() -> None:
    """A password that nothing checks must not leave the dashboard open."""
    if configured_password() and not ROUTES_SERVED.is_set():
        st.error(f"{PASSWORD_VARIABLE} is set, but this server cannot ask for it. {HOW_TO_SERVE}")
        st.stop()
