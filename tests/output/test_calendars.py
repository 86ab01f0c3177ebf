"""Calendars, read back by a parser that shares no code with their writer."""

import io
import zipfile
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
import vobject

import mms
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.output import calendars
from mms.output.calendars import personal_calendar, personal_calendars, size_warning, team_calendar
from tests.instances import AWKWARD_NAMES, DATES, sample, table
from tests.output.rosters import WARD, ward


def events(content):
    calendar = vobject.readOne(content.decode(), validate=True)
    return {event.uid.value: event for event in calendar.contents.get("vevent", [])}


def summaries(content):
    return [event.summary.value.replace("\u2060", "") for event in events(content).values()]


def test_the_teams_calendar_and_each_persons():
    result = mms.solve(ward())
    assert [
        (e.summary.value, e.dtstart.value, e.dtend.value) for e in events(team_calendar(result, "Ward")).values()
    ] == [
        ("Desk: Ann", datetime(2027, 3, 1, 8), datetime(2027, 3, 1, 16)),
        ("Night: Bo, Cy", datetime(2027, 3, 1, 22), datetime(2027, 3, 2, 6)),
        ("Desk: Cy", datetime(2027, 3, 8, 8), datetime(2027, 3, 8, 16)),
    ]
    archive = zipfile.ZipFile(io.BytesIO(personal_calendars(result, "Ward")))
    assert {name: summaries(archive.read(name)) for name in archive.namelist()} == {
        "Ann.ics": ["Desk"],
        "Bo.ics": ["Night (with Cy)"],
        "Cy.ics": ["Night (with Bo)", "Desk"],
    }
    identities = [uid for name in archive.namelist() for uid in events(archive.read(name))]
    assert len({*identities, *events(team_calendar(result, "Ward"))}) == 7


def test_events_keep_their_identity_when_the_roster_is_reissued():
    first = mms.solve(ward())
    header, *rows = WARD.replace("22:00,2027-03-02", "22:30,2027-03-02").replace("Ann|Bo", "Bo|Cy").splitlines()
    second = mms.solve(ward("\n".join([header, *reversed(rows)])))
    places = [second.instance.job_index(f"Night 1 Mar #{place}") for place in (1, 2)]
    monday, tuesday = (datetime(2027, 2, day, tzinfo=UTC) for day in (15, 16))
    old = events(team_calendar(first, "Ward", monday))
    for order in (places, places[::-1]):
        owners = second.owners.copy()
        owners[order] = 1, 2
        reissued = replace(second, owners=owners)
        new = events(team_calendar(reissued, "Ward, second issue", tuesday))
        assert list(new) == list(old)
        assert [event.summary.value for event in new.values()] == ["Desk: Ann", "Night: Bo, Cy", "Desk: Ann"]
        assert all(int(new[uid].sequence.value) > int(old[uid].sequence.value) for uid in old)
        assert list(events(personal_calendar(reissued, "x", "Bo"))) == list(events(personal_calendar(first, "y", "Bo")))


def test_dates_without_hours_and_places_left_out():
    instance = table("job,date,people,penalty,Ann\nDesk,2027-03-01,2,1,-1").replace(budget=1)
    (event,) = events(team_calendar(mms.solve(instance), "Desk")).values()
    assert (event.dtstart.value, event.dtend.value) == (date(2027, 3, 1), date(2027, 3, 2))
    assert event.summary.value == "Desk: Ann, 1 place unfilled"


def test_names_stay_text():
    names = [*AWKWARD_NAMES, "x\r\nEND:VEVENT\r\nBEGIN:VEVENT", "C:\\New, \\n;", "../Ann", "ann", "李" * 40]
    jobs = [Job(f"Z{name}Z", day=20878 + index, pinned=name) for index, name in enumerate(names)]
    result = mms.solve(Instance.build(names, jobs, [[-1] * len(names)] * len(names)), "additive")
    content = team_calendar(result, names[-5])
    assert summaries(content) == [f"Z{name}Z: {name}".replace("\r\n", " ") for name in names]
    assert max(map(len, content.split(b"\r\n"))) <= 75
    files = zipfile.ZipFile(io.BytesIO(personal_calendars(result, "x"))).namelist()
    assert len({file.casefold() for file in files}) == len(names) and not any("/" in file for file in files)


def test_no_calendar_without_dates_or_an_allocation():
    with pytest.raises(mms.InputError, match="needs jobs with dates"):
        team_calendar(mms.solve(sample("An estate")), "Estate")
    with pytest.raises(mms.InputError, match="no allocation"):
        team_calendar(mms.solve(ward().replace(max_jobs=1)), "Ward")


@pytest.mark.parametrize("zone", [None, "Europe/Oslo", "America/Los_Angeles", "Pacific/Auckland"])
def test_offsets_give_instants_and_keep_the_released_identities(zone):
    """The identities are those that release 1469e91 wrote."""
    found = events(team_calendar(mms.solve(mms.read(DATES / "offsets.csv", zone=zone)), "Ward"))
    assert {uid: event.dtstart.value for uid, event in found.items()} == {
        "17571e3d-6f0f-50a7-bed0-413e01470ae6": datetime(2027, 3, 27, 7, tzinfo=UTC),
        "cb06f548-14dd-5e07-b306-d014bde7d8f6": datetime(2027, 3, 29, 6, tzinfo=UTC),
        "054be0ea-c63e-5671-960c-103e959262be": datetime(2027, 3, 29, 22, tzinfo=UTC),
    }


@pytest.mark.parametrize("zone", [None, "Pacific/Auckland"])
def test_a_week_is_one_event_with_its_released_identity(zone):
    content = team_calendar(mms.solve(mms.read(DATES / "week_on_call.csv", zone=zone)), "Ward")
    assert [uid[:8] for uid in events(content)] == ["2106ba7b", "f6920710", "c17a71e8"]
    assert f"DTEND{f';TZID={zone}' if zone else ''}:20270308T090000\r".encode() in content


@pytest.mark.parametrize("zone", [None, "Europe/Oslo"])
def test_someone_without_shifts_gets_a_calendar_with_a_component_but_no_event(zone):
    result = mms.solve(table("job,start,end,pinned,Ann,Bo\nDesk,2027-03-01 08:00,16:00,Ann,-1,-1", zone=zone))
    calendar = vobject.readOne(personal_calendar(result, "Ward", "Bo").decode(), validate=True)
    assert [component.name for component in calendar.components()] == ["VTIMEZONE"]


def test_file_names_keep_names_of_any_script():
    names = ["राम", "रीमा", "ป่าน", "ป้าน", "李娜", "Zoe\u0308", "🐱", "🐶", "Con", "?", "!"]
    jobs = [Job("Desk", day=20878)]
    result = mms.solve(Instance.build(names, jobs, [[-1]] * len(names)), "additive")
    files = zipfile.ZipFile(io.BytesIO(personal_calendars(result, "x"))).namelist()
    assert files == [f"{stem}.ics" for stem in (*names[:5], "Zoë", "🐱", "🐶", "Con_", "person", "person (2)")]


def test_a_calendar_too_large_to_import_comes_with_a_warning(monkeypatch):
    assert size_warning(bytes(1_000_000)) is None and "Google Calendar" in size_warning(bytes(1_000_001))
    everyones = personal_calendars(mms.solve(ward()), "Ward")
    assert size_warning(everyones) is None
    monkeypatch.setattr(calendars, "LARGEST_IMPORT", 400)
    assert size_warning(everyones).startswith("The largest calendar")
