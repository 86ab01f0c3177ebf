"""One server and one Chromium. Set MMS_TEST_PYTHON to serve an installed copy instead of the checkout."""

import os
import sys
from pathlib import Path

import pytest

from mms.resources import DASHBOARD
from tests.browser.driver import CHROMIUM, Server, chromium, new_profile, open_tab

# Most of what a tab costs is compiling Streamlit's and Plotly's scripts. Tabs in one process share that work.
THRIFTY = ["--process-per-site", "--js-flags=--no-flush-bytecode"]


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.xdist_group("browser"))
            if not CHROMIUM and not os.environ.get("CI"):
                item.add_marker(pytest.mark.skip(reason="the browser tests need Chromium on the PATH"))


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    installed = os.environ.get("MMS_TEST_PYTHON")
    folder = tmp_path_factory.mktemp("elsewhere") if installed else DASHBOARD
    with Server(tmp_path_factory.mktemp("data"), installed or sys.executable, folder) as server:
        yield server


@pytest.fixture
def address(server):
    return server.address


@pytest.fixture(scope="package")
def browser():
    assert CHROMIUM, "CI must install Chromium"
    with chromium(*THRIFTY) as browser:
        yield browser


@pytest.fixture(scope="package")
def profile(browser, server):
    """All tests share it, but each of its tabs is a session of its own."""
    profile = new_profile(browser, "Europe/Oslo")
    open_tab(profile, f"{server.address}/_stcore/health")  # starts no session, and keeps the process alive
    return profile


@pytest.fixture(autouse=True)
def close_tabs(browser, profile):
    yield
    for page in profile.pages[1:]:
        page.close()
    for context in browser.contexts:
        if context != profile:
            context.close()
