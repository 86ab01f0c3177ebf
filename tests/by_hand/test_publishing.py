"""Versions, their lists of changes and calendars, and the days that are over."""

import io
import zipfile
from datetime import UTC

import openpyxl
import pytest
import vobject

import mms
from mms.model.times import as_day
from mms.output.calendars import personal_calendar, personal_calendars, team_calendar
from mms.output.report import html_report
from mms.output.scenario import Scenario
from mms.output.workbook import workbook
from mms.plans.edits.jobs import remove_jobs
from mms.plans.edits.people import remove_agent, set_entitlements
from mms.plans.periods import next_period
from mms.publishing import versions
from mms.publishing.versions import unrecorded
from mms.store.database import StoreError
from mms.store.work import Packer, Work, unpack
from mms.ui.by_hand.actions import Actions
from mms.ui.publishing import state_label
from mms.ui.session.case import Case
from mms.words.verdict import verdict
from tests.by_hand.desk import ON_CALL, Desk, march, night, plan_table
from tests.instances import sample

NOTES = {"story": ""}


def events(version, person=None):
    """By identity, as another library reads them."""
    issue = version.published, version.cancelled
    content = (
        personal_calendar(version.result, "", person, *issue) if person else team_calendar(version.result, "", *issue)
    )
    return {event.uid.value: event for event in vobject.readOne(content.decode(), validate=True).vevent_list}


def cancelled_days(version, person=None):
    return sorted(event.dtstart.value.day for event in events(version, person).values() if "status" in event.contents)


def stored(work):
    return Packer().pack(
        Work(Scenario("", work.instance, work.result), {"kept": work.result}, NOTES, (), work.versions)
    )


def test_a_version_stays_as_it_was_and_the_next_lists_what_changes(desk):
    before, first = desk.owners, desk.publish()
    assert (first.label, first.message) == ("Version 1, published Sat 20 Feb 2027 at 09:30", "")
    assert state_label(desk.work, desk.result) == first.label
    (other,) = set(desk.point(night(2)).press("Swap").moved_from(before)) - {night(2)}
    assert state_label(desk.work, desk.result) == "Draft after version 1, not published"
    assert first.changes_in(desk.result).jobs == 2 and first.changes_in(first.result).jobs == 0
    second, giver, taker, day = desk.publish(), before[night(2)], before[other], int(other[-2:])
    one, two = (f"On call, {march(each):%a} {each} Mar, 17:00–08:00" for each in (2, day))
    assert set(second.message.split("\n\n")) == {
        "Ward 3. Version 2, published Sat 20 Feb 2027 at 09:30.",
        f"{giver}\n- No longer: {one}\n- New: {two}",
        f"{taker}\n- No longer: {two}\n- New: {one}",
        "Nothing changes for anyone else.",
    }
    assert (cancelled_days(second, giver), cancelled_days(second, taker), cancelled_days(second)) == ([2], [day], [])
    for identity, old in events(first, giver).items():
        new = events(second, giver)[identity]
        assert int(new.sequence.value) > int(old.sequence.value)
        assert new.dtstart.value.astimezone(UTC) == old.dtstart.value.astimezone(UTC)


def test_a_cancellation_lasts_until_the_shift_comes_back_and_reaches_whoever_has_left(desk):
    before, first = desk.owners, desk.publish()
    name = before[night(2)]
    desk.point(night(2)).press("Swap").publish()
    desk.work.change("", remove_jobs(desk.work.plan, [night(12)]))
    third = desk.wait().publish()
    assert 2 in cancelled_days(third, name) and cancelled_days(third) == [12]
    desk.work.adopt("", first.result)
    fourth = desk.wait().publish()
    assert desk.owners == before and 2 not in cancelled_days(fourth, name) and not cancelled_days(fourth)
    desk.work.change("", remove_agent(desk.work.plan, name))
    last = desk.wait().publish()
    archive = zipfile.ZipFile(io.BytesIO(personal_calendars(last.result, "", last.published, last.cancelled)))
    assert f"{name}.ics" in archive.namelist() and f"{name}\n- No longer" in last.message
    assert len(cancelled_days(last, name)) == len(events(last, name)) >= 3


def test_versions_come_back_whole_from_the_store(desk, monkeypatch):
    desk.publish()
    desk.point(night(2)).press("Swap").publish()
    files = stored(desk.work)
    opened = unpack(files)
    assert list(opened.named) == ["kept"]
    for old, new in zip(desk.work.versions, opened.versions, strict=True):
        assert (new.label, new.holdings, new.message, new.cancelled) == (
            old.label,
            old.holdings,
            old.message,
            old.cancelled,
        )
        assert new.result.to_dict() == old.result.to_dict() and new.result.instance == old.result.instance
    with pytest.raises(StoreError, match="damaged"):
        unpack({name: content for name, content in files.items() if name != "version-1.json.gz"})
    with pytest.raises(mms.InputError, match="damaged"):
        _ = unpack(files | {"version-2-scenario.json.gz": b"x"}).versions[1].result
    monkeypatch.setattr(versions, "MOST_WHOLE_BYTES", 1)
    desk.publish()
    kept = unpack(stored(desk.work)).versions
    assert [bool(version.scenario) for version in kept] == [False, False, True] and kept[1].message == opened.versions[
        1
    ].message


def test_reports_and_workbooks_name_their_version(desk):
    label = desk.publish().label
    assert html_report(desk.result, "", version=label).count(label.encode()) == 2
    book = openpyxl.load_workbook(io.BytesIO(workbook(desk.result, version=label)))
    assert book["Roster"]["A1"].value.endswith(label) and book["Summary"]["B2"].value == label


def test_a_new_period_begins_at_version_1_and_a_division_can_be_published(desk):
    desk.point(night(2)).press("Lock this shift").publish()
    desk.work.open(Case("Ward 3", next_period(desk.result), change="Next"))
    assert desk.wait().work.published is None and not desk.work.instance.locks
    assert (desk.publish().number, desk.work.published.cancelled, len(desk.work.versions)) == (1, (), 2)
    estate = Desk(sample("An estate"))
    estate.publish()
    assert "Marta\n- No longer: Piano\n- New: Ring" in estate.point("Piano").press("Swap").publish().message


def test_no_solve_changes_a_day_that_is_over(desk, it_is_now):
    before = desk.owners
    desk.publish()
    it_is_now(march(7))
    steps = (
        lambda: desk.work.configure(objective="multiplicative", ties="total", solver="deadline"),
        lambda: desk.work.change("", set_entitlements(desk.work.plan, {"Ann": "0.25"}), False, march(1)),
        lambda: desk.work.open(
            Case("Read again", plan_table(ON_CALL.replace('"Bo" }', '"Bo", away = ["Mon", "Tue"] }')))
        ),
        lambda: desk.point(person=before[night(6)], day=march(7)).press("On leave"),
    )
    for step in steps:
        step()
        assert desk.wait().work.instance.kept.before == as_day(march(7))
        assert min(desk.moved_from(before), default=night(7)) >= night(7)
        desk.work.configure(solver="auto")
        desk.wait()
    assert all(entry.text == "worked it." for entry in desk.point(night(6)).entries("Who really worked").values())
    assert not desk.point(person="Dee", day=march(4)).view.all_buttons


@pytest.mark.parametrize("breaks_a_rule", [False, True])
def test_who_really_worked_is_what_the_next_period_counts(desk, it_is_now, breaks_a_rule):
    before = desk.owners
    desk.publish()
    it_is_now(march(7))
    busy = {before[night(day)] for day in (2, 3, 4)}
    (name,) = {before[night(2)]} if breaks_a_rule else set(before.values()) - busy
    desk.point(night(3)).press(f"Record {name}")
    assert desk.moved_from(before) == [night(3)] and desk.owners[night(3)] == name
    assert verdict(desk.result).headline.startswith("As it was planned") == breaks_a_rule
    assert unrecorded(desk.work.published, desk.result, as_day(march(7))) == ({}, {})
    desk.point(night(5)).press("Record nobody").point(night(10)).press("Anyone but")
    following = next_period(unpack(stored(desk.work)).current.result)
    assert following.jobs[following.job_index(night(3))].done_by == name and night(5) not in following.job_names
    assert mms.solve(following, efficient=False).owners is not None
    assert "Wed 3 Mar, 17:00–08:00 (as it was worked)" in desk.publish().message


@pytest.mark.parametrize("answer", [0, 1])
def test_a_draft_that_time_has_overtaken_is_asked_about(desk, it_is_now, answer):
    before, version = desk.owners, desk.publish()
    draft = desk.point(night(2)).press("Swap").owners
    it_is_now(march(13))
    choices = unrecorded(version, desk.result, as_day(march(13)))
    assert [len(choice) for choice in choices] == [2, 2]
    Actions(desk.work, desk.result).record("", choices[answer])
    assert desk.wait().owners == (before, draft)[answer] and desk.result.as_worked is desk.result
    assert unrecorded(version, desk.result, as_day(march(13))) == ({}, {})
