"""Drives the pages through Streamlit's AppTest."""

import os
from unittest import mock

from streamlit.testing.v1 import AppTest, app_test, local_script_runner

from mms.resources import DASHBOARD
from mms.store.database import FOLDER_VARIABLE

TABS = {
    "data": ("data-tab", ["People and rules"]),
    "parameters": ("parameters-tab", ["Block structure"]),
    "compare": ("compare-tab", ["Trade-offs", "Solvers"]),
    "what_if": ("what-if-tab", ["Scenarios", "Sweeps"]),
}


class _ServersPages(app_test.PagesManager):
    """AppTest forgets before each run that the app has its own navigation, and would then run a page without app.py.
    It forgets on this class instead, so the real one remembers, as in a server."""


# A server compiles each page once. AppTest would for each run.
_SCRIPTS = local_script_runner.ScriptCache()


def _wait_for(runner, timeout):
    """AppTest polls a thousand times a second, and each time takes the interpreter from the page."""
    runner._script_thread.join(timeout)
    if not runner.script_stopped():
        runner.request_stop()
        raise TimeoutError(f"The page was not drawn in {timeout} s.")


class Visitor:
    def __init__(self, key=None):
        assert os.environ.get(FOLDER_VARIABLE), "a visitor must not store work in the real data folder"
        self.app = AppTest.from_file(str(DASHBOARD / "app.py"), default_timeout=120)
        # AppTest would search every installed package for components, and the app needs none of theirs.
        self.app._bidi_component_manager = app_test.BidiComponentManager()
        if key:
            self.app.query_params["key"] = key
        self.tabs = {}
        self.settle()

    @property
    def work(self):
        return self.app.session_state["keeper"].work

    @property
    def key(self):
        """The key in the address."""
        return self.app.query_params.get("key")

    def run(self):
        for key, label in self.tabs.items():
            self.app.session_state[key] = label
        with (
            mock.patch.multiple(app_test, PagesManager=_ServersPages, ScriptCache=lambda: _SCRIPTS),
            mock.patch.multiple(local_script_runner, ScriptCache=lambda: _SCRIPTS, require_widgets_deltas=_wait_for),
        ):
            self.app.run()
        assert not self.app.exception

    def settle(self):
        """Draw the page until all the work that it started is done."""
        for _ in range(3):
            self.run()
            tasks = [self.work.task, *(task for _, task in self.work._side.values())]
            drawn_too_soon = any(button.label == "Stop" for button in self.app.button)
            if not (drawn_too_soon or any(task.running for task in tasks)):
                return self
            assert all(task.finished.wait(120) for task in tasks)
        self.run()
        return self

    def visit(self, page, tab=None):
        self.app.switch_page(f"pages/{page}.py")
        self.tabs = {TABS.get(page, (f"{page}-tab",))[0]: tab} if tab else {}
        return self.settle()

    def widget(self, kind, label):
        return next(widget for widget in getattr(self.app, kind) if widget.label.startswith(label))

    def press(self, label):
        self.widget("button", label).click()
        return self.settle()

    def choose(self, label, value):
        self.widget("selectbox", label).set_value(value)
        return self.settle()

    def open_sample(self, name):
        return self.visit("data").choose("Or open a sample", name)

    def upload(self, text):
        self.visit("data").app.file_uploader[0].upload("mine.csv", text.encode())
        return self.settle()

    @property
    def grids(self):
        """What the components on the page are given to draw."""
        return " ".join(element.proto.json for element in self.app.get("bidi_component"))

    @property
    def text(self):
        kinds = ("success", "warning", "error", "info", "markdown", "caption", "subheader")
        return " ".join(element.value for kind in kinds for element in getattr(self.app, kind)).replace("\\", "")
