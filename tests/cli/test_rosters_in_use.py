"""Zones, and changing a roster that is in use, from the command line."""

import json

import pytest

from mms.output import calendars
from tests.instances import DATES


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_offsets_keep_their_day_and_their_instant(run, tmp_path):
    run("solve", DATES / "offsets.csv", "--output", tmp_path / "team.ics", "--output", tmp_path / "all.csv")
    assert all(f"DTSTART:20270329T{hour}0000Z" in (tmp_path / "team.ics").read_text() for hour in ("06", "22"))
    assert all(start in (tmp_path / "all.csv").read_text() for start in ("03-29 08:00,", "03-30 00:00,"))


def test_a_clock_change_is_named_as_the_cause_for_a_table_and_for_a_scenario(run, tmp_path):
    saved = tmp_path / "saved.json"
    assert run("solve", DATES / "clock_change.csv", "--rest", "11h", "--output", saved)[0] == 0
    for file in (DATES / "clock_change.csv", saved):
        status, out, _ = run("solve", file, "--rest", "11h", "--zone", "Europe/Oslo")
        assert status == 1 and "The clocks go forward in between, which leaves a rest of only 10 hours." in out
        assert run("solve", file, "--zone", "Europe/Olso")[::2] == (
            2,
            "error: There is no time zone called 'Europe/Olso'. Did you mean Europe/Oslo?\n",
        )


def test_jobs_of_several_days_under_their_own_names(run):
    weeks = lines(run("solve", DATES / "week_on_call.csv", "--objective", "additive", "--ties", "even")[1])
    assert (
        sum(line.endswith(" On call" * 7) for line in weeks) == sum(line.endswith(" 1 168 7 1") for line in weeks) == 3
    )
    out = run("solve", DATES / "shift_names.csv")[1]
    assert [out.count(name) for name in ("Late Sat+Sun", "Cover Sat-Sun", "Mon to Fri ward")] == [2, 2, 5]


def test_a_large_calendar_is_written_with_a_note(run, tmp_path, monkeypatch):
    monkeypatch.setattr(calendars, "LARGEST_IMPORT", 100)
    status, _, err = run("solve", DATES / "offsets.csv", "--output", tmp_path / "team.ics")
    assert status == 0 and "Google Calendar refuses" in err and (tmp_path / "team.ics").exists()


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_keep_before(run, tmp_path, ending):
    def days(name, values, away=""):
        rows = (f"d{day},2027-03-0{day},{away * (day == 4)},{values(day)}" for day in range(1, 7))
        (tmp_path / name).write_text("\n".join(["job,date,unavailable,A,B", *rows]))
        return tmp_path / name

    posted, changed = tmp_path / f"posted.{ending}", tmp_path / "changed.json"
    run("solve", days("old.csv", lambda day: "-1,-2" if day % 2 else "-2,-1"), "--output", posted)
    new = days("new.csv", lambda day: "-2,-1" if day % 2 else "-1,-2", away="B")
    flags = "--previous", posted, "--keep-before", "2027-03-03", "--json"
    free, kept = (json.loads(run("solve", new, *more)[1]) for more in (["--json"], [*flags, "--output", changed]))
    assert [answer["agents"][0]["jobs"] for answer in (free, kept)] == [["d2", "d4", "d6"], ["d1", "d4", "d6"]]
    assert run("verify", changed)[0] == 0
    capped = json.loads(run("solve", changed, "--limit", "agents=A,at_most=2", "--fewest-moves", "--json")[1])
    assert (capped["agents"][0]["jobs"], capped["keep_before"]) == (["d1", "d4"], "2027-03-03")
    assert "Name one with --previous" in run("solve", new, "--keep-before", "2027-03-03")[2]
