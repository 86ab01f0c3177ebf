"""Zones and offsets, against the standard library's arithmetic in UTC."""

import io
import os
import random
import subprocess
import sys
from datetime import UTC, date, datetime, time, timedelta
from itertools import combinations
from zoneinfo import ZoneInfo

import pytest
from dateutil import tz

import mms
from mms.model.reshape import in_zone
from mms.output.calendars import team_calendar
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.output.tables import allocation_rows
from mms.output.writer import csv_bytes, instance_rows
from mms.plans import changes
from mms.plans.periods import next_period
from mms.reading.allocation import read_past_work
from mms.resources import DASHBOARD
from mms.rosters.grid import dated_shifts, roster
from tests.instances import DATES, table
from tests.reading.helpers import faults, reading

# Both changes of 2027, on either side of Greenwich and of the equator. Santiago's are at midnight, Lord Howe's are half
# an hour, and Dublin counts its winter as the exception.
CHANGES = [
    (zone, date(2027, *day))
    for zone, days in {
        "Europe/Oslo": [(3, 28), (10, 31)],
        "Europe/Dublin": [(3, 28), (10, 31)],
        "America/New_York": [(3, 14), (11, 7)],
        "America/Santiago": [(4, 4), (9, 5)],
        "Australia/Sydney": [(4, 4), (10, 3)],
        "Australia/Lord_Howe": [(4, 4), (10, 3)],
    }.items()
    for day in days
]
MINUTE = timedelta(minutes=1)


def shifts_around(zone, day, draw):
    """Instants in UTC. The first shift spans the change, and the second starts within hours of it."""
    midnight = datetime.combine(day, time(), ZoneInfo(zone)).astimezone(UTC)
    starts = [-240, 30 * draw.randint(-2, 7), *(30 * draw.randint(-60, 60) for _ in range(2))]
    lengths = [600, *(30 * draw.randint(1, 18) for _ in starts[1:])]
    return [
        (midnight + start * MINUTE, midnight + (start + length) * MINUTE)
        for start, length in zip(starts, lengths, strict=True)
    ]


def written(instant, zone, style):
    local = instant.astimezone(ZoneInfo(zone))
    if style == "wall" and not local.fold:
        return f"{local:%Y-%m-%d %H:%M}"
    return (instant if style == "utc" else local).isoformat(" ", "minutes")


def calendar_instants(content):
    """By the calendar's own definition of its zone, and not by its name."""
    text = content.decode()
    rules = tz.tzical(io.StringIO(text)).get() if "BEGIN:VTIMEZONE" in text else None
    events = [dict(line.split(":", 1) for line in part.strip().splitlines()) for part in text.split("BEGIN:VEVENT")[1:]]
    return {
        event["SUMMARY"].partition(":")[0]: tuple(
            datetime.fromisoformat(value).replace(tzinfo=UTC if value.endswith("Z") else rules).astimezone(UTC)
            for key, value in event.items()
            if key.startswith(("DTSTART", "DTEND"))
        )
        for event in events
    }


@pytest.mark.parametrize(("style", "zoned"), [("wall", True), ("offset", True), ("utc", True), ("offset", False)])
@pytest.mark.parametrize(("zone", "day"), CHANGES)
def test_times_around_a_clock_change(zone, day, style, zoned):
    draw, named = random.Random(f"{zone} {day} {style} {zoned}"), zone if zoned else None
    shifts = dict(zip("PQRS", shifts_around(zone, day, draw), strict=True))
    walls = {
        name: [end.astimezone(ZoneInfo(zone)).replace(tzinfo=None) for end in ends] for name, ends in shifts.items()
    }
    assert walls["P"][1] - walls["P"][0] != 600 * MINUTE
    rows = {name: ",".join([name, *(written(end, zone, style) for end in ends)]) for name, ends in shifts.items()}

    def read(names, people="A"):
        return table(
            "\n".join([f"job,start,end,{people}", *(rows[name] + ",-1" * len(people[::2]) for name in names)]),
            zone=named,
        )

    instance = read(shifts, "A,B,C,D")
    assert [job.duration * MINUTE for job in instance.jobs] == [end - start for start, end in shifts.values()]
    shown = {shift.name: [shift.day, shift.start, shift.end] for shift in dated_shifts(instance)}
    assert shown == {name: [start.date(), start, end] for name, (start, end) in walls.items()}
    result = mms.solve(instance, "additive")
    assert calendar_instants(team_calendar(result, "Team")) == shifts
    assert {row[0]: row[-2:] for row in allocation_rows(result)[1:]} == {
        name: [f"{end:%Y-%m-%d %H:%M}" for end in ends] for name, ends in walls.items()
    }
    frame = result.to_dataframe()
    assert [start.isoformat()[:16] for start in frame.start] == [start.isoformat()[:16] for start, _ in walls.values()]
    assert load_scenario(scenario_bytes(Scenario("Team", instance, result))).instance.jobs == instance.jobs
    assert dated_shifts(mms.read(csv_bytes(instance_rows(instance)), zone=named)) == dated_shifts(instance)

    for first, second in combinations(sorted(shifts, key=shifts.get), 2):
        pair, pause = read([first, second]), (shifts[second][0] - shifts[first][1]) // MINUTE
        one_a_day = mms.meet_targets(pair.replace(limits=[{"per": "day", "at_most": 1}]), {})
        assert (one_a_day.status == "optimal") == (pause >= 0 and walls[first][0].date() != walls[second][0].date())
        if pause >= 0:
            statuses = [mms.meet_targets(pair.replace(rest=rest), {}).status for rest in (pause, pause + 1)]
            assert statuses == ["optimal", "infeasible"]


@pytest.mark.parametrize(("zone", "day"), CHANGES)
def test_the_next_period_keeps_the_hours_on_the_clock(zone, day):
    first = day - timedelta(11)
    rows = [f"{first + timedelta(later)},20:00-06:00,yes,yes" for later in range(7)]
    nights = table("\n".join(["Date,Hours,Ann,Bo", *rows]), zone=zone)
    following = next_period(mms.solve(nights, "additive"))
    shifts = [shift for shift in dated_shifts(following) if not shift.done]
    assert {shift.hours for shift in shifts} == {"20:00–06:00"}
    for shift in shifts:
        start, end = (wall.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC) for wall in (shift.start, shift.end))
        assert following.jobs[shift.job].duration * MINUTE == end - start
    assert sum(following.jobs[shift.job].duration != 600 for shift in shifts) == 1


def test_without_a_zone_the_next_period_takes_each_shifts_latest_offset():
    following = next_period(mms.solve(mms.read(DATES / "offsets.csv")))
    new = [(job.name, job.offsets[:2]) for job in following.jobs if job.done_by is None]
    assert new == [(f"{name} 2027-04-0{day}", (120, 120)) for name, day in (("Day", 3), ("Day", 5), ("Night", 6))]


def test_offsets_keep_their_own_day_and_clock():
    days = roster(mms.solve(mms.read(DATES / "offsets.csv")))
    starts = [shift.start for person in days.people for shifts in person.shifts.values() for shift in shifts]
    assert sorted(starts) == [datetime(2027, 3, 27, 8), datetime(2027, 3, 29, 8), datetime(2027, 3, 30)]


def test_a_rest_is_an_hour_shorter_when_the_clocks_go_forward():
    plain, zoned = (mms.read(DATES / "clock_change.csv", zone=zone) for zone in (None, "Europe/Oslo"))
    assert [mms.solve(each.replace(rest=660)).status for each in (plain, zoned)] == ["optimal", "infeasible"]
    assert in_zone(plain, "europe/oslo") == zoned != plain == in_zone(zoned, None)


@pytest.mark.parametrize(
    ("columns", "cells", "end", "minutes"),
    [
        ("start,duration", "2027-03-27 22:00,8h", "07:00", 480),
        ("start,end", "2027-03-27 22:00,06:00", "06:00", 420),
        ("start,end", "2027-03-27 22:00+01:00,06:00", "06:00", 420),
        ("start,end,duration", "2027-03-27 22:00,06:00,8h", "06:00", 420),
        ("start,end,duration", "2027-03-27 08:00,08:00,24h", "08:00", 1380),
        ("date,start,end", "2027-10-30,22:00,06:00", "06:00", 540),
        ("start,end", "2027-03-27 21:00 GMT,23:00", "00:00", 120),
    ],
)
def test_an_end_is_on_the_clock_and_a_duration_is_elapsed(columns, cells, end, minutes):
    instance = table(f"job,{columns},A\nx,{cells},-1", zone="Europe/Oslo")
    assert (f"{dated_shifts(instance)[0].end:%H:%M}", instance.jobs[0].duration) == (end, minutes)


def test_hours_in_a_calendar_sheet_and_in_a_log_are_on_the_clock():
    nights = table("Date,Hours,Ann\n2027-03-27,22:00-06:00,yes\n2027-03-28,22:00-06:00,yes", zone="Europe/Oslo")
    done, _ = read_past_work(nights, b"Date,Ann\n2026-10-24,22:00-06:00\n2026-10-25,22:00-06:00")
    both = changes.add_past_work(nights, done)
    assert [job.duration for job in both.jobs] == [420, 480, 540, 480]
    assert {shift.hours for shift in dated_shifts(both)} == {"22:00–06:00"}


def test_leave_and_availability_go_by_the_day_on_the_clock():
    away = mms.read(DATES / "offsets.csv", availability=b"Name,From,To\nAnn,30 March,30 March\nBo,29 March,29 March")
    assert [job.unavailable for job in away.jobs] == [set(), {"Bo"}, {"Ann"}]
    on_leave = changes.give_leave(mms.read(DATES / "offsets.csv"), "Bo", date(2027, 3, 29), date(2027, 3, 29))
    assert [job.unavailable for job in on_leave.jobs] == [set(), {"Bo"}, set()]


@pytest.mark.parametrize(
    ("start", "what", "shown"), [("03-28 02:30", "skip", "03:30"), ("10-31 02:30", "repeat", "02:30")]
)
def test_a_time_that_the_clocks_skip_or_repeat_comes_with_a_notice(start, what, shown):
    instance, notices = reading(f"job,start,duration,A\nx,2027-{start},60,-1", zone="Europe/Oslo")
    assert f"{what} 2027-{start}" in notices and f"{dated_shifts(instance)[0].start:%H:%M}" == shown


def test_the_teams_zone_settles_a_name_that_several_countries_use():
    sheet = "job,start,duration,A\nx,2027-07-01 08:00 {},60,-1"
    for name, zone in (("IST", "Asia/Kolkata"), ("IST", "Europe/Dublin"), ("CST", "Asia/Shanghai")):
        assert dated_shifts(table(sheet.format(name), zone=zone))[0].hours == "08:00–09:00"
    assert "'IST' is not a known time zone" in str(faults(sheet.format("IST"), zone="Europe/Oslo"))


@pytest.mark.parametrize(("zone", "hint"), [("Oslo", "mean Europe/Oslo"), ("../x", "like Europe/Oslo"), (1, "like")])
def test_an_unknown_zone_is_refused(zone, hint):
    with pytest.raises(mms.InputError, match=hint):
        mms.read(DATES / "offsets.csv", zone=zone)


def test_zones_need_no_data_from_the_system():
    """Windows has none."""
    script = "import sys, mms; print(mms.read(sys.argv[1], zone='Europe/Oslo').times.zone)"
    command, environment = [sys.executable, "-c", script, DATES / "offsets.csv"], os.environ | {"PYTHONTZPATH": ""}
    assert subprocess.check_output(command, env=environment, text=True).strip() == "Europe/Oslo"
    assert "tzdata" in (DASHBOARD / "requirements.txt").read_text().split()
