from datetime import datetime

import pytest

from mms.plans import in_use
from mms.ui.session.workspace import Workspace
from tests.by_hand.desk import Desk


@pytest.fixture(scope="session")
def on_call():
    return Desk().work


@pytest.fixture
def desk(on_call):
    """A workspace of its own, on the one solved roster."""
    return Desk(work=Workspace(lambda: True, on_call.case, on_call.settings, on_call.result))


@pytest.fixture
def it_is_now(monkeypatch):
    def set_today(today):
        class Clock(datetime):
            @classmethod
            def now(cls, zone=None):
                return datetime(today.year, today.month, today.day, 9, tzinfo=zone)

        monkeypatch.setattr(in_use, "datetime", Clock)

    return set_today
