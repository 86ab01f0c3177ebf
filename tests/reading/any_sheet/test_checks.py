"""What the check asks about, what it lets pass, and the kinds of sheet that the search finds. All are synthetic."""

from itertools import product

import pytest

from mms.reading.showing import sentence
from tests.reading.helpers import answered, faults, picture, reading

VALUES = "\nMop,3,1,2\nDust,5,9,4\nBins,1,1,7"
DAYS = "\n2027-03-15,3,1,2\n2027-03-16,5,9,4\n2027-03-17,1,1,7"


@pytest.mark.parametrize(
    "names",
    [
        "A,B,C",
        "Driver 1,Driver 2,Driver 3",
        "April,May,June",
        "Thu,Sam,Domingo",
        "Maja,Mac,Mai",
        "Mr Day,Ms Price,Night team",
    ],
)
def test_people_with_such_names_are_not_doubted(names):
    for corner, body in ("Task", VALUES), ("", VALUES), ("Date", DAYS):
        assert reading(f"{corner},{names}{body}")[0].agents == tuple(names.split(","))


QUESTIONS = {
    "a property": (
        f"Task,Ann,Bo,Priority{VALUES}",
        "Is 'Priority' a person",
        ["Leave it out"],
        "2 people (Ann, Bo), 3 jobs",
    ),
    "a person after all": (
        f"Task,Ann,Bo,Price{VALUES}",
        "Is 'Price'",
        ["It is a person"],
        "3 people (Ann, Bo, Price), 3 jobs",
    ),
    "a sum": ("Task,Ann,Bo,Suma\na,1,2,3\nb,4,1,5\nc,2,2,4", "adds up", ["Leave it out"], "2 people (Ann, Bo), 3 jobs"),
    "people as jobs": (
        f"Volunteer,Bar,Gate,Till{VALUES}",
        "If the people are Mop, Dust and Bins (A2:A4) and the jobs are Bar, Gate and Till (B1:D1)",
        ["Higher is better"],
        "3 people (Mop, Dust, Bins), 3 jobs",
    ),
    "ranks under weekdays": (
        ",Mon,Tue,Wed\nAnn,3,1,2\nBo,1,2,3",
        "better or worse",
        ["Higher is worse"],
        "2 people (Ann, Bo), 3 days",
    ),
    "ones and zeros": (
        ",Ann,Bo\ns1,1,0\ns2,0,1\ns3,1,1",
        "Does 1 mean",
        ["1 means free"],
        "2 people (Ann, Bo), 3 jobs, 2 marked as unavailable",
    ),
    "grades": (
        "Date,Ann,Bo\n2027-03-15,0,2\n2027-03-16,1,1",
        "0, 1 and 2",
        ["Away, free and would like"],
        "2 people (Ann, Bo), 2 days from 15 March, 1 day away",
    ),
    "another job among days": (
        "Day,Ann,Bo\nMon,yes,no\nTue,no,yes\nStocktake,yes,yes",
        "'Stocktake' would be jobs",
        ["They are jobs too"],
        "2 people (Ann, Bo), 3 jobs, 2 marked as unavailable",
    ),
    "a slip in a date": (
        "Date,Ann,Bo\n2027-03-15,off,\n2026-03-16,,\n2027-03-17,,\n2027-03-18,,",
        "another date",
        ["The dates are as written"],
        "2 people (Ann, Bo), 4 days from 16 March, 1 day away",
    ),
    "two columns of names": (
        ",,Mon,Tue,Wed\nAnn,Lyon,1,0,1\nBo,Nice,0,1,1",
        "Who are the people",
        ["The people are Lyon and Nice", "1 means free"],
        "2 people (Lyon, Nice), 3 days, 2 days away",
    ),
    "leave alone": (
        "Name,From,To\nAnn,2027-03-19,2027-03-19\nBo,2027-03-23,2027-03-23",
        "not which jobs",
        ["Only Monday to Friday"],
        "2 people (Ann, Bo), 3 days from 19 March, 2 days away",
    ),
    "a column that varies": (
        "staff_id,day,available,cap\na,Mon,yes,4\na,Tue,no,8\nb,Mon,yes,4\nb,Tue,yes,4",
        "'cap' would not be used",
        ["Go on without 'cap'"],
        "2 people (a, b), 2 days, 1 day away",
    ),
    "a limit that cannot hold": (
        "Date,Ann,Bo\nMax hours,8,8\n2027-03-15,off,",
        "needs jobs with hours",
        ["Go on without 'Max hours'"],
        "2 people (Ann, Bo), 1 day from 15 March, 1 day away",
    ),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_what_is_asked_and_what_the_answer_gives(name):
    content, question, answers, said = QUESTIONS[name]
    assert question in str(faults(content))
    assert sentence(answered(content, *answers)[0]) == said


def hours(instance):
    return [(job.group, job.start / 60, job.duration / 60) for job in instance.jobs]


@pytest.mark.parametrize(
    ("slots", "written"),
    [
        (["11:00-12:00", "12:00-1:00", "1:00-2:00"], [(11, 1), (12, 13), (1, 1)]),
        (["11am-12pm", "12am-1am", "1pm-2pm"], [(11, 1), (0, 1), (13, 1)]),
    ],
)
def test_a_slot_that_disagrees_with_its_neighbours(slots, written):
    content = f"Name,{','.join(f'Mon {slot}' for slot in slots)}\nAnn,yes,no,yes\nBo,no,yes,yes"
    assert hours(answered(content, "It is 12:00–13:00")[0]) == [("Mon", start, 1) for start in (11, 12, 13)]
    assert hours(answered(content, "The times are as written")[0]) == [("Mon", *times) for times in written]


OWN_HOURS = {
    "in a list": ("staff_id,day,from_hour,until_hour\nAnn,Monday,9,14\nBo,Monday,1200,1700", ["'listed' means free"]),
    "in pairs of columns": (
        "name,Monday_start,Monday_end\nAnn,9,14\nBo,12,17",
        ["The cells list what each person could do"],
    ),
    "in cells": ("Availability\nName,Monday,Tuesday\nAnn,9-2pm,off\nBo,1200-1700,off", []),
}


@pytest.mark.parametrize("name", OWN_HOURS)
def test_days_are_cut_where_peoples_own_hours_end(name):
    content, answers = OWN_HOURS[name]
    instance, _ = answered(content, *answers)
    assert hours(instance) == [("Monday", 9, 3), ("Monday", 12, 2), ("Monday", 14, 3)]
    assert picture(instance) == {"Ann": "1 1 x", "Bo": "x 1 1"}


def test_times_past_midnight_are_on_the_next_day():
    instance, _ = reading('Runner,Friday,Saturday\nAnn,"22:30, 24:00, 1:30",9:00\nBo,"22:30, 24:00",9:00')
    assert instance.job_names == ("Friday 22:30", "Saturday 00:00", "Saturday 01:30", "Saturday 09:00")


def test_numbered_days_with_hours():
    content = ",Day 1 - 8am-4pm,Day 1 - 4pm-8am,Day 2 - 8am-4pm\nAnn,1,0,1\nBo,0,1,1"
    assert hours(answered(content, "1 means free")[0]) == [("Day 1", 8, 8), ("Day 1", 16, 16), ("Day 2", 8, 8)]


def test_two_people_with_one_first_name_stay_two():
    content = "Timestamp,First name,Last name,Mon,Tue,Wed\n2027-02-01,Ann,Lee,yes,no,yes\n2027-02-02,Ann,Roy,no,yes,yes"
    assert picture(reading(content)[0]) == {"Ann Lee": "1 x 1", "Ann Roy": "x 1 1"}


def test_a_yes_after_a_jobs_number_is_no_tally():
    assert reading("Week,Ann,Bo\n1,yes,no\n2,no,yes\n3,yes,yes")[0].job_names == ("1", "2", "3")


def test_a_sheet_that_fits_nothing_is_not_blamed_for_a_guess():
    message = str(faults("alpha,beta,gamma\nred,red,up\nred,blue,down"))
    assert "The people could not be found" in message
    assert "--people-at" in message


@pytest.mark.parametrize(
    ("content", "costs"),
    [
        ("member #,member name,submission #,bid\n7,Ann,10,yes\n7,Ann,9,conflict\n8,Bo,9,no\n8,Bo,10,maybe", "2 1.5"),
        ("Paper ID,Reviewer Email,Bid\n9,Ann,Conflict\n10,Ann,Willing\n9,Bo,Eager\n10,Bo,In a pinch", "0.75 1.5"),
        ("paper,title,email,preference,conflict\n9,P,Ann,,conflict\n10,Q,Ann,-1,\n9,P,Bo,-20,\n10,Q,Bo,5,", "20 -5"),
    ],
)
def test_bids_as_conference_tools_export_them(content, costs):
    assert picture(answered(content, "1 for each paper")[0]) == {"Ann": "x 1", "Bo": costs}
    assert reading(content, needed=2)[0].job_names == ("9 #1", "9 #2", "10 #1", "10 #2")


def test_a_list_of_chores_under_unknown_headings_asks_who_shares_them():
    content = "What,Yuck\nMop,3\nDust,1\nBins,2"
    (heavy,) = (remedy for remedy in faults(content).remedies if "heavy" in remedy.label)
    assert "who shares" in str(faults(content, **heavy.options))
    assert picture(reading(content, names="Ann,Bo", **heavy.options)[0]) == {"Ann": "3 1 2", "Bo": "3 1 2"}


def test_a_cell_that_lists_three_starts_lists_slots():
    instance, _ = reading('Name,Monday,Tuesday\nAnn,"14h, 18h, 19h30",14h\nBo,"18h, 19h30","14h, 18h, 19h30"')
    assert instance.job_names[:3] == ("Monday 14:00", "Monday 18:00", "Monday 19:30")
    assert picture(instance) == {"Ann": "1 1 1 1 x x", "Bo": "x 1 1 1 1 1"}


def test_the_numbers_of_records_are_neither_people_nor_answers():
    records = product(("S-01", "S-02"), ("2027-03-15", "2027-03-16"), ("09:00", "13:00"))
    lines = [f"R-{number},{','.join(record)},{number % 3 > 0}" for number, record in enumerate(records, 1)]
    instance, _ = answered("\n".join(["availability_id,warden_id,date,slot_start,available", *lines]), "That is right")
    assert picture(instance) == {"S-01": "1 1 x 1", "S-02": "1 x 1 1"}


def test_a_word_among_listed_days_joins_none_of_them():
    content = "Who,Day\nAnn,Monday\nBo,Tuesday\nCy,Standby\nBo,Monday"
    instance, _ = reading(content, people_at="A2:A5", jobs_at="B2:B5", marks={"listed": -1})
    assert set(instance.job_names) == {"Monday", "Tuesday", "Standby"}


def test_weekdays_may_be_counted_from_zero():
    content = "Employee,dayOfWeek,start,end\nAnn,0,09:00,14:00\nBo,0,12:00,14:00\nAnn,1,09:00,14:00\nBo,2,09:00,14:00"
    instance, _ = answered(content, "It lists when each can")
    assert instance.job_names == ("0 09:00–12:00", "0 12:00–14:00", "1 09:00–14:00", "2 09:00–14:00")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Date,x,y\n2027-03-15,x,y\n2027-03-16,y,x\n2027-03-17,x,x", "could not be told from their marks"),
        ("Day,Ann,Bo\nMon,1,0\nTue,1,1\nWed,1,1\nThu,0,1\nSat 7,3,3", "Under 'Sat 7' stand numbers"),
        ("Ann,Bo,Cy\n1,0,1\n0,1,1\n1,1,0", "names no days or jobs"),
        (
            "Slot,Kan,Wil,Ann,Bo,Cy\nBar,2,1,yes,no,yes\nGate,1,0,no,no,yes\nTill,3,2,yes,yes,yes",
            "Which are the people",
        ),
        ("Month,Day,Ann,Bo\nMarch 2027,15,yes,no\n,16,no,yes\n,17,yes,yes", "'March 2027' stands with the days"),
        ("Employee,Bar,Gate,Till,Home\nAnn,3,1,2,Lyon Nord\nBo,1,2,3,Nice", "the jobs are Bar, Gate and Till"),
        (",Mon,Tue,Wed\nDesk,Ann,Bo,Cy\nPhone,Bo,Cy,Ann", "finished roster"),
        (
            "Nurse ID,Age,Mon,Tue,Wed\nCore,,,,\nAnn,30,1,0,1\nBo,41,0,0,1\nCy,52,1,1,0",
            "like a heading among the names",
        ),
    ],
)
def test_what_would_be_misread_unasked(content, words):
    assert words in str(faults(content))


def test_names_under_their_wards():
    assert reading("Date,Ward A,Ward B\n,Ann,Bo\n2027-03-15,yes,no\n2027-03-16,no,yes")[0].agents == ("Ann", "Bo")


def test_someone_without_a_single_tick_is_not_dropped():
    content = "Slot,Ann,Bo,Cy\n9:00-10:00,1,,1\n10:00-11:00,,,1\n11:00-12:00,1,,"
    marks = {"1": -1, "": "unavailable"}
    assert reading(content, marks=marks)[0].agents == ("Ann", "Bo", "Cy")
