from datetime import datetime

import pytest

from mms.plans import in_use
from tests.by_hand.desk import Desk


@pytest.fixture
def desk():
    return Desk()


@pytest.fixture
def it_is_now(monkeypatch):
    def set_today(today):
        class Clock(datetime):
            @classmethod
            def now(cls, zone=None):
                return datetime(today.year, today.month, today.day, 9, tzinfo=zone)

        monkeypatch.setattr(in_use, "datetime", Clock)

    return set_today
