"""Sheets of no taught layout are read rightly or asked about, from Python and from the command."""

import csv
import io
import shlex

import pytest

import mms
from mms.cli import main
from mms.model.limits import Limit
from mms.model.times import as_date
from mms.reading.allocation import read_past_work
from mms.reading.showing import sentence
from tests.reading.any_sheet.unusual import FINISHED, RIGHT, UNUSUAL
from tests.reading.helpers import STYLES, answered, faults, picture, reading, resaved


def check(content, right):
    instance, _ = answered(content, *right.answers, names=right.names)
    assert (picture(instance), sentence(instance)) == (right.picture, right.sentence)
    assert not right.first_day or as_date(int(instance.columns.day[0])) == right.first_day
    return instance


@pytest.mark.parametrize("name", RIGHT)
def test_from_python(name):
    check(UNUSUAL / name, RIGHT[name])


@pytest.mark.parametrize("name", RIGHT)
def test_from_the_command_with_the_flags_that_it_offers(name, capsys):
    right = RIGHT[name]
    words = ["inspect", str(UNUSUAL / name), *(["--names", right.names] if right.names else [])]
    for label in right.answers:
        assert main(words) == 2
        words += shlex.split(capsys.readouterr().err.partition(f"  {label}: ")[2].splitlines()[0])
    assert main(words) == 0
    assert f"read: {right.sentence}\n" in capsys.readouterr().err


def saved_again(name, spelling, delimiter, encoding):
    forms = {r"\d{4}-\d\d-\d\d": "%Y-%m-%d", r"\d+/\d+/\d{4}": "%m/%d/%Y", r"\d+/\d+/\d\d": "%m/%d/%y"}
    text = (UNUSUAL / name).read_text(encoding="utf-8")
    rows = csv.reader(io.StringIO(text), delimiter=max("\t;,", key=text.splitlines()[0].count))
    return resaved(rows, forms, spelling, delimiter).encode(encoding)


@pytest.mark.parametrize("name", [name for name in RIGHT if not name.endswith(".cat")])
def test_in_other_encodings_separators_and_date_spellings(name):
    for style in STYLES:
        check(saved_again(name, *style), RIGHT[name])


def test_slots_of_one_day_share_a_clock():
    instance = check(UNUSUAL / "overlapping_slots.csv", RIGHT["overlapping_slots.csv"])
    assert instance.groups == ("Mon", "Tue")
    for agent in mms.solve(instance).to_dict()["agents"]:
        assert sorted(job[:3] for job in agent["jobs"]) == ["Mon", "Tue"]


def test_hours_and_limits():
    def read(name):
        return check(UNUSUAL / name, RIGHT[name])

    assert {job.duration for job in read("unix_times.csv").jobs} == {15}
    assert [(job.start % 1440 // 60, job.duration // 60, *job.kinds) for job in read("shift_letters.csv").jobs[:2]] == [
        (7, 5, "m"),
        (12, 6, "a"),
    ]
    assert read("weekdays_and_skills.csv").limits == (Limit(3, agents=("Orla", "Quin")), Limit(2, agents=("Piet",)))
    assert read("setting_rows.csv").limits == (Limit(3, at_least=1, agents=("Orla",)), Limit(2, agents=("Piet",)))


@pytest.mark.parametrize(
    ("name", "options"),
    [("unix_times.csv", {"roles": {"Time": "job"}}), ("extra_columns.csv", {"roles": {"Arrives": "ignore"}})],
)
def test_a_role_for_a_column_that_the_sheet_has_is_accepted(name, options):
    assert picture(reading(UNUSUAL / name, **options)[0]) == RIGHT[name].picture


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("difficulty.csv", "who shares"),
        ("no_header.csv", "no header"),
        ("side_by_side.csv", "several tables side by side"),
    ],
)
def test_what_is_said_first(name, words):
    assert words in str(faults(UNUSUAL / name))


def test_a_finished_roster_among_balances():
    assert "finished roster or a log of 5 people, Mon 1 Mar to Sun 14 Mar" in str(faults(FINISHED))
    team = mms.read({name: {"2027-03-15": -1} for name in ("Vane, Orla", "Lund, Rhea")})
    done, _ = read_past_work(team, FINISHED)
    assert [job.name for job in done if job.done_by == "Lund, Rhea"] == [
        f"2027-03-0{day} {shift}" for day, shift in enumerate(("F1", "N1", "N1", "N1", "S1"), 2)
    ]
