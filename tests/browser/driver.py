"""A real server and a real browser, for the browser tests and the benchmark."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")  # the lightest first
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
NO_MOTION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("*, ::before, ::after {animation: none !important; transition: none !important}");
    document.adoptedStyleSheets = [sheet];
}"""


class Server:
    """The dashboard on a free loopback port. It keeps its work in `data`, never in the user's own folder."""

    def __init__(
        self, data: Path | str, python: str = sys.executable, folder: Path | None = None, **variables: str
    ) -> None:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self.address = f"http://127.0.0.1:{self._port}"
        flags = ["--port", str(self._port), "--host", "127.0.0.1", "--data-dir", str(data)]
        self._command, self._folder = [python, "-m", "mms", "app", *flags], folder
        self._variables = {"MMS_NO_STORE": "", "MMS_PASSWORD": "", "MMS_PUBLIC_URL": ""} | variables

    def __enter__(self) -> "Server":
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def restart(self) -> None:
        """Without warning, as after a crash."""
        self.kill()
        self._start()

    def _start(self) -> None:
        environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | self._variables
        self._process = subprocess.Popen(self._command, cwd=self._folder, env=environment, stdout=subprocess.DEVNULL)
        for _ in range(600):
            with socket.socket() as attempt:
                if attempt.connect_ex(("127.0.0.1", self._port)) == 0:
                    break
            time.sleep(0.1)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()


@contextmanager
def served(python: str = sys.executable, folder: Path | None = None) -> Iterator[str]:
    """The address of a dashboard with an empty store."""
    with TemporaryDirectory() as data, Server(data, python, folder) as server:
        yield server.address


@contextmanager
def chromium(*flags: str) -> Iterator[Any]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*QUIET, *flags])


def new_profile(browser: Any, zone: str, **options: Any) -> Any:
    """One person's browser. Without a graphics card, drawing spinners and fades takes a quarter of its time."""
    profile = browser.new_context(timezone_id=zone, **options)
    profile.add_init_script(NO_MOTION)
    return profile


def open_tab(browser: Any, address: str, **options: Any) -> Any:
    """In a browser, the tab gets a profile of its own, with these options. A profile can stand in for the browser."""
    page = browser.new_page(**options)
    page.set_default_timeout(60_000)
    page.goto(address)
    return page


def idle(page: Any) -> None:
    page.wait_for_timeout(150)
    page.locator("[data-testid=stApp][data-test-script-state=notRunning]").wait_for()


def solved(page: Any) -> None:
    """Until the page has stopped polling."""
    page.locator(".st-key-stop-solve").wait_for(state="detached")  # the progress bar's script may still be loading
    idle(page)


def go(page: Any, title: str) -> None:
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    page.wait_for_url(lambda url: urlsplit(url).path == "/" + title.lower().replace(" ", "_").replace("results", ""))
    idle(page)


def choose(page: Any, label: str, option: str) -> None:
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    idle(page)


def upload(page: Any, name: str, content: bytes) -> None:
    """To the page's main picker. One further down may be drawn before it."""
    page.locator(":is([class*=st-key-table-], [class*=st-key-scenario-]) input[type=file]").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )


def download(page: Any, label: str) -> bytes:
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()
