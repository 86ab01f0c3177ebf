"""However a team is laid out, it is read rightly or asked about, and rightly once pointed at."""

import pytest

import mms
from mms.model.times import as_date
from tests.reading.any_sheet.random_sheets import laid_out
from tests.reading.helpers import picture, reading

SHEETS_EACH = 60


def is_right(instance, laid):
    days = laid.days and [as_date(day) for day in instance.columns.day.tolist() if day > 0]
    return (picture(instance), days) == (laid.picture, laid.days)


def outcome(laid, **options):
    try:
        instance, _ = reading(laid.content, **options)
    except mms.InputError:
        return "asked"
    return "right" if is_right(instance, laid) else "wrong"


@pytest.mark.parametrize("batch", range(2))
def test_never_wrongly(batch):
    unaided = 0
    for seed in range(batch * SHEETS_EACH, (batch + 1) * SHEETS_EACH):
        laid = laid_out(seed)
        with_marks = outcome(laid, marks=laid.marks)
        assert "wrong" not in (outcome(laid), with_marks), seed
        assert outcome(laid, marks=laid.marks, **laid.pointing) == "right", seed
        unaided += with_marks == "right"
    assert unaided > SHEETS_EACH / 2  # or asking about everything would pass
