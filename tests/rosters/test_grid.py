"""The roster as people by days, and its rules in words."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import mms
from mms.charts.wall import codes, wall_html
from mms.model.rules import rule_sentences
from mms.model.times import as_day
from mms.plans import changes
from mms.plans.periods import next_period
from mms.plans.proposal import with_guessed_leave
from mms.rosters.days import kinds_on_offer
from mms.rosters.grid import pages, roster, roster_rows
from mms.rosters.names import shift_names, without_date
from tests.instances import DATES, table
from tests.teams import by_habit, march, ward

WEEKEND = """job,start,end,people,unavailable,done_by,penalty,Ann,Bo,Cy
Thu night,2027-03-04 22:00,06:00,,,Ann,,-1,-1,-1
Fri early,2027-03-05 06:00,13:30,2,,,,-1,-1,-1
Sat night,2027-03-06 22:00,06:00,,Cy,,,-1,-1,-1
Mon <b>desk</b>,2027-03-08 09:00,17:00,,,,1,-1,-1,-1"""


def weekend_roster():
    limits = [{"at_most": 3, "at_least": 1, "agents": ["Ann"]}, {"of": "time", "per": "week", "at_most": 2400}]
    instance = with_guessed_leave(table(WEEKEND).replace(limits=limits, budget=1))
    return roster(mms.Result(instance, "given", "hand", "feasible", owners=np.array([0, 1, 2, 0, 3])))


def test_people_by_days_with_leave_and_limits():
    assert ["|".join(row) for row in roster_rows(weekend_roster())] == [
        "Person|Fri 5 Mar|Sat 6 Mar|Sun 7 Mar|Mon 8 Mar|Shifts|Hours|Nights|Weekend shifts|Most hours in a week",
        "Ann||Night|||1 of 1–3|8|1|1|16 of 40",
        "Bo|Early||||1|7.5|0|0|7.5 of 40",
        "Cy|Early|leave|||1|7.5|0|0|7.5 of 40",
        "(left out)||||<b>desk</b>|||||",
    ]
    assert list(pages(weekend_roster(), "week")) == ["Fri 5 Mar to Sun 7 Mar 2027", "Mon 8 Mar 2027"]
    assert list(pages(weekend_roster(), "month")) == ["March 2027"]
    assert list(pages(roster(by_habit(ward(28, first=29))), "month")) == ["Mon 29 Mar to Sun 25 Apr 2027"]
    assert list(pages(roster(by_habit(ward(56))), "month")) == ["March 2027", "April 2027"]


def test_the_wall_keeps_names_as_text_and_its_codes_apart():
    html = wall_html(weekend_roster(), weekend_roster().days)
    assert "&lt;b&gt;desk" in html
    assert "<b>desk" not in html
    labels = ["Early", "Evening", "Event", "Events", "E", "Early Nurse", "08:00–16:00", "08:00–12:00", "?!?"]
    assert len(set(codes(labels).values())) == len(labels)


def test_a_table_without_dates_has_no_roster():
    assert roster(by_habit(table("job,A\nx,1"))) is None


def test_a_missing_skill_is_not_leave():
    days = [
        f"{name},2027-03-0{day} 08:00,60,{'Bo' * (name == 'Surgery')},-1,-1"
        for day, name in enumerate(["Surgery", "Desk"] * 3, 1)
    ]
    days = [row.replace(",", f" 2027-03-0{day},", 1) for day, row in enumerate(days, 1)]
    instance = changes.give_leave(
        table("\n".join(["job,start,duration,unavailable,Ann,Bo", *days])), "Bo", march(2), march(2)
    )
    assert [person.away for person in roster(by_habit(instance)).people] == [set(), {march(2)}]


@pytest.mark.parametrize(
    ("name", "shift"),
    [
        ("Week 1 Tue Early Nurse", "Early Nurse"),
        ("Tuesday 2nd March 2027: night", "night"),
        ("Night 2027-03-02", "Night"),
        ("Tues 2 Mar - ward 2", "ward 2"),
        ("On call (02/03/2027)", "On call"),
        ("Mar 2, 2027", ""),
        ("Day 2027-03-02", "Day"),
        ("Day 2 Mar", "Day"),
        ("Day 2/3", "Day"),
        ("Day 12 late", "late"),
        ("Sun deck", "Sun deck"),
        ("Tue day", "day"),
        ("Tue 2 late", "late"),
        ("Market stall 12", "Market stall 12"),
    ],
)
def test_a_shift_is_a_name_without_its_date(name, shift):
    assert without_date(name, as_day(date(2027, 3, 2))) == shift


@pytest.mark.parametrize(
    ("limit", "sentence"),
    [
        ({"of": "time", "per": "week", "at_most": 2400}, "Everyone works at most 40 hours a week"),
        ({"kind": "night", "at_most": 2, "agents": ["Ann"]}, "Ann does at most 2 nights"),
        ({"per": 6, "at_most": 5}, "Everyone does at most 5 shifts in any 6 days"),
        ({"per": "day", "at_most": 1}, "Everyone does at most 1 shift a day"),
        (
            {"kind": "weekend", "at_least": 1, "at_most": 2, "agents": ["Bo", "Cy"]},
            "Bo and Cy each do 1 or 2 weekend shifts",
        ),
        ({"kind": "night", "at_most": 0, "agents": ["Di"]}, "Di does no nights"),
        ({"of": "time", "at_least": 450, "agents": ["Bo", "Di"]}, "Bo and Di each work at least 7.5 hours"),
    ],
)
def test_rules_as_sentences(limit, sentence):
    assert rule_sentences(changes.add_limit(ward(), limit)) == ["At least 11 hours between shifts", sentence]


@pytest.mark.parametrize(
    ("name", "shift"),
    [
        ("Late Sat+Sun", "Late Sat+Sun"),
        ("Fri/Sat cover 2027-03-06", "Fri/Sat cover"),
        ("Saturday to Monday", "Saturday to Monday"),
        ("Saturday school", "Saturday school"),
        ("Saturday night 2027-03-06", "Saturday night"),
        ("Sat nav desk Sat 6 Mar", "Sat nav desk"),
        ("iPad desk 6 Mar", "iPad desk"),
        ("Sat night", "Night"),
        ("On call 6-12 Mar", "On call"),
        ("On call Sat 6 Mar – Fri 12 Mar", "On call"),
        ("On call Mar 6-12, 2027", "On call"),
        ("On call 2027-03-06 to 2027-03-13", "On call"),
        ("Desk 6 Mar - 08:00", "Desk - 08:00"),
    ],
)
def test_a_weekday_that_is_part_of_a_name_stays(name, shift):
    assert shift_names(table(f'job,start,duration,A\n"{name}",2027-03-06 08:00,60,-1')) == [shift]


def test_a_weekday_goes_where_the_table_uses_it_as_the_date():
    rows = "Desk Mon,2027-03-01\nDesk Tue,2027-03-02\nSunday school,2027-03-07\nSunday school 14 Mar,2027-03-14"
    instance = table("job,date,A\n" + rows.replace("\n", ",-1\n") + ",-1")
    assert shift_names(instance) == ["Desk", "Desk", "Sunday school", "Sunday school"]
    assert {"Desk 2027-03-15", "Sunday school 2027-03-21"} < set(next_period(by_habit(instance)).job_names)


def test_a_job_of_several_days_shows_on_each_and_counts_its_weekend():
    weeks = mms.read(DATES / "week_on_call.csv")
    days = roster(by_habit(changes.give_leave(weeks, "Ada", march(19), march(19))))
    assert days.days == [march(day) for day in range(1, 22)]
    assert [sorted(person.shifts) for person in days.people] == [days.days[:7], days.days[7:14], days.days[14:]]
    assert days.people[0].away == {march(19)}
    assert roster_rows(days, [])[:2] == [
        ["Person", "Shifts", "Hours", "Days", "Weekends"],
        ["Ada", "1", "168", "7", "1"],
    ]
    assert "On call Mon 09:00–Mon 09:00, 7 days" in wall_html(days, days.days)


@pytest.mark.parametrize(
    ("start", "end", "days", "is_weekend"),
    [
        ("2027-03-05 22:00", "2027-03-06 06:00", 1, False),
        ("2027-03-05 08:00", "2027-03-06 08:00", 1, False),
        ("2027-03-05 17:00", "2027-03-08 08:00", 3, True),
        ("2027-03-01 08:00", "2027-03-05 16:00", 5, False),
        ("2027-10-25 09:00", "2027-11-01 09:00", 7, True),  # 169 hours
        ("2027-10-30 08:00", "2027-10-31 08:00", 1, True),  # 25 hours
    ],
)
def test_the_days_of_a_job(start, end, days, is_weekend):
    others = "Tue,2027-03-09 08:00,09:00,-1\nSun,2027-03-14 08:00,09:00,-1\nMax weekends,,,5"
    instance = table(f"job,start,end,A\nx,{start},{end},-1\n{others}", zone="Europe/Oslo")
    assert len(roster(by_habit(instance)).people[0].shifts) == days + 2
    unlabelled = replace(instance, limits=(), jobs=tuple(replace(job, kinds=frozenset()) for job in instance.jobs))
    assert [kinds_on_offer(each)["weekend"][0] for each in (instance, unlabelled)] == [is_weekend] * 2


def test_a_mistyped_year_in_an_end_makes_at_most_a_year_of_columns():
    assert len(roster(by_habit(table("job,start,end,A\nx,2027-03-01 08:00,2127-03-01 16:00,-1"))).days) == 366
    endless = table("job,start,duration,A\nx,2027-03-01 08:00,99999999999,-1", zone="Europe/Oslo")
    assert len(roster(by_habit(endless)).days) == 366


def test_the_key_explains_each_tint_of_a_shift_whose_hours_vary():
    days = roster(
        by_habit(table("job,start,end,A\nFri open,2027-03-05 06:00,14:00,-1\nSun open,2027-03-07 07:00,14:00,-1"))
    )
    key = wall_html(days, days.days).partition("wall-key")[2]
    assert "Open 06:00–14:00" in key and "Open 07:00–14:00" in key
