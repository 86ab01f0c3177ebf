"""Zones, and changing a roster that is in use, in the dashboard."""

from datetime import date

import numpy as np
import pytest

from mms.comparing.difference import difference
from mms.output import calendars
from mms.plans.edits.people import give_leave
from mms.rosters.grid import dated_shifts
from mms.ui.data.upload import Upload
from tests.instances import DATES
from tests.ui.visitor import Visitor


@pytest.fixture
def on_call(visitor):
    """From the form, in a year whose days are not over."""
    visitor.app.context["timezone"] = "Europe/Oslo"
    visitor.press(":material/calendar_month:").widget("text_area", "Names").set_value("Ann\nBo\nCy\nDee")
    visitor.widget("date_input", "First day").set_value(date(2100, 3, 20))
    visitor.widget("date_input", "Last day").set_value(date(2100, 3, 31))
    return visitor.settle().press("Make the roster")


def make_heavy(visitor, job):
    """For whoever has this job, it becomes too heavy to have beside their others."""
    instance = visitor.work.instance
    visitor.visit("what_if").choose("Change", "Edit a value").choose("Job", instance.job_names[job])
    visitor.choose("Person", instance.agents[visitor.work.result.owners[job]])
    visitor.widget("text_input", "Value").set_value("-9")
    return visitor.settle()


def test_data_reopens_on_the_form_which_took_the_browsers_zone(on_call):
    assert [job.duration for job in on_call.work.instance.jobs].count(14 * 60) == 1
    for tab in (on_call.visit("data"), Visitor(on_call.key).visit("data")):
        assert tab.widget("text_area", "Names").value == "Ann\nBo\nCy\nDee"
        assert "Times are those of **Europe/Oslo**" in tab.text.replace("\u2060", "")
    on_call.choose("Time zone", "Asia/Tokyo").press("Use this zone")
    assert {job.duration for job in on_call.work.instance.jobs} == {15 * 60}
    assert on_call.press("Make the roster").work.instance.times.zone == "Asia/Tokyo"
    on_call.press("Keep this as done")
    assert on_call.visit("data").widget("date_input", "First day").value == date(2100, 4, 1)


def test_a_change_moves_nothing_before_it_and_later_solves_keep_that(on_call):
    posted = on_call.work.result
    assert make_heavy(on_call, 7).widget("date_input", "Keep everything before").value == date(2100, 3, 27)
    changed = on_call.press("Apply the change").work.result
    assert "Everything before Sat 27 Mar stays as it was" in on_call.text
    assert 0 < len(difference(posted, changed).moves) <= 3 and (posted.owners == changed.owners)[:7].all()
    for tab in (on_call, Visitor(on_call.key)):
        assert np.array_equal(tab.press("Solve again").work.result.owners, changed.owners) and tab.work.stays_put
    on_call.work.configure(objective="welfare", ties="total")
    assert (on_call.settle().work.result.owners == posted.owners)[:7].all()
    assert on_call.choose("Change", "Remove a rule").press("Apply the change").work.instance.kept is None


def test_a_day_that_keeps_too_much_says_what_must_give(on_call):
    posted = on_call.work.result
    day, name = date(2100, 3, 27), posted.instance.agents[posted.owners[7]]
    on_call.work.change("Leave", give_leave(on_call.work.plan, name, day, day), True, date(2100, 3, 31))
    on_call.visit("what_if")
    assert "In the days that are kept" in on_call.text and "Let the roster change from Sat 27 Mar" in on_call.text
    reloaded = Visitor(on_call.key).press("Apply")
    assert 0 < len(difference(posted, reloaded.work.result).moves) <= 3
    assert (reloaded.work.result.owners == posted.owners)[:7].all() and reloaded.work.instance.kept.slack < 2


@pytest.mark.parametrize(
    ("file", "browser", "zone"),
    [
        ("clock_change", "Asia/Tokyo", "Asia/Tokyo"),
        ("offsets", "Europe/Oslo", "Europe/Oslo"),
        ("offsets", "Asia/Tokyo", None),
    ],
)
def test_the_browsers_zone_is_taken_unless_it_would_move_a_time(file, browser, zone):
    instance = Upload(file, (DATES / f"{file}.csv").read_bytes(), proposed_zone=browser).read().instance
    assert instance.times.zone == zone and dated_shifts(instance)[1].start.hour == 8


def test_adding_a_job_and_saving_keep_the_offsets(visitor, monkeypatch):
    visitor.upload((DATES / "offsets.csv").read_text()).visit("what_if").choose("Change", "Add a job")
    instance = visitor.choose("Start from", "Night Tue").press("Apply the change").work.instance
    assert (instance.jobs[3].start, instance.jobs[3].offsets) == (instance.jobs[2].start, instance.jobs[2].offsets)
    assert visitor.visit("data").press("Apply the edits").work.instance.jobs == instance.jobs
    monkeypatch.setattr(calendars, "LARGEST_IMPORT", 100)
    assert "Google Calendar refuses" in visitor.visit("save").text
