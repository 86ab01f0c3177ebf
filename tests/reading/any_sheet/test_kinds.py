"""Kinds of sheet that public ones showed, each with its answers and its whole reading. All are synthetic."""

import pytest

from tests.reading.helpers import answered, faults, picture, reading

SURVEY = (
    "StartDate,RecordedDate,RecipientLastName,Q1,Q2_1,Q2_2\n"
    "Start Date,Recorded Date,Recipient Last Name,Your name,"
    "When can you not? - 9:00-10:00,When can you not? - 10:00-11:00\n"
    + ",".join(
        f'"{{""ImportId"":""{code}""}}"' for code in ("startDate", "recordedDate", "last", "QID1", "QID2_1", "QID2_2")
    )
    + '\n2027-02-01,2027-02-01,,Ann,"Monday,Tuesday",\n2027-02-01,2027-02-02,,Bo,,"Monday,Tuesday"'
)
# The sheet, the answers in turn, the jobs, and each person's costs.
KINDS = {
    "ticks beside other columns": (
        "name,max_jobs,Bar,Gate,Till,shirt\nAnn,2,1,0,1,large\nBo,2,0,1,1,small",
        ["1 means free"],
        "Bar|Gate|Till",
        {"Ann": "1 x 1", "Bo": "x 1 1"},
    ),
    "initials under numbered jobs": (
        "id,name,0,1,2\n7,Ann,U,W,P\n8,Bo,P,U,W\n9,Cy,W,W,U",
        ["Read 'U' as away, 'W' as free and 'P' as would like"],
        "0|1|2",
        {"Ann": "x 1 0.75", "Bo": "0.75 x 1", "Cy": "1 1 x"},
    ),
    "ranks that count up in the first row": (
        "tutor,a,b,c,d,e,f,g\nHX,1,2,3,4,5,6,7\nJY,7,6,5,4,3,2,1\nKZ,2,1,3,4,5,6,7",
        ["Higher is worse"],
        "a|b|c|d|e|f|g",
        {"HX": "1 2 3 4 5 6 7", "JY": "7 6 5 4 3 2 1", "KZ": "2 1 3 4 5 6 7"},
    ),
    "people's names where the jobs would be": (
        "Name,Jazz,Folk\nAnn Vane,1,2\nPeter Moss,2,1\nQuin Hale,1,2",
        ["Higher is worse"],
        "Jazz|Folk",
        {"Ann Vane": "1 2", "Peter Moss": "2 1", "Quin Hale": "1 2"},
    ),
    "and those that are divided after all": (
        "Name,Jazz,Folk\nAnn Vane,1,2\nPeter Moss,2,1\nQuin Hale,1,2",
        ["Each row is a job"],
        "Ann Vane|Peter Moss|Quin Hale",
        {"Jazz": "-1 -2 -1", "Folk": "-2 -1 -2"},
    ),
    "duties of which some name a day": (
        ",reading,ushers,friday_reading,friday_ushers\nAnn,1,,1,\nBo,,1,1,1\nCy,1,1,,",
        ["The jobs are reading, ushers, friday_reading and 1 more", "1 means free"],
        "reading|ushers|friday_reading|friday_ushers",
        {"Ann": "1 x 1 x", "Bo": "x 1 1 1", "Cy": "1 1 x x"},
    ),
    "roles listed in a cell": (
        "id,name,roles\n1,Ann,Bar;Gate\n2,Bo,Gate\n3,Cy,Till;Bar",
        ["'listed' means free"],
        "Bar|Gate|Till",
        {"Ann": "1 1 x", "Bo": "x 1 x", "Cy": "1 x 1"},
    ),
    "numbers with spaces between": (
        "name,available_tasks\nAnn,4 10\nBo,10 7",
        ["That is right"],
        "4|10|7",
        {"Ann": "1 1 x", "Bo": "x 1 1"},
    ),
    "ranked choices": (
        "Timestamp,Name,First choice (do not select your own),Second choice\n"
        "2027-02-01,Ann,Bar,Gate\n2027-02-01,Bo,Till,Bar",
        ["A blank means as a last resort"],
        "Bar|Till|Gate",
        {"Ann": "0.75 2 1", "Bo": "1 0.75 2"},
    ),
    "weekdays run together, among numbers about the people": (
        'name,pay_rate,town,availability\nAnn,12.5,Lyon,Mon/Wed 10:00-12:00\nBo,11.5,Nice,"MF 10a-12p, 2p-3p"',
        [],
        "Monday 10:00–12:00|Monday 14:00–15:00|Wednesday 10:00–12:00|Friday 10:00–12:00|Friday 14:00–15:00",
        {"Ann": "1 x 1 x x", "Bo": "1 1 x 1 1"},
    ),
    "days and hours in brackets": (
        'Fname,Lname,Availability\nAnn,Vane,"[Monday, 2:00, 4:00]"\nBo,Moss,"[Tuesday, 2:00, 4:00]"',
        ["It is 14:00–16:00"],
        "Monday 14:00–16:00|Tuesday 14:00–16:00",
        {"Ann Vane": "1 x", "Bo Moss": "x 1"},
    ),
    "rows of any length, without a header": (
        "Ann,0.5,M 9a-10a,T 9a-10a,W 9a-10a\nBo,0.25,T 9a-10a\nCy,0.5,M 9a-10a,W 9a-10a",
        ["'listed' means away"],
        "Monday 09:00–10:00|Tuesday 09:00–10:00|Wednesday 09:00–10:00",
        {"Ann": "x x x", "Bo": "1 x 1", "Cy": "x 1 x"},
    ),
    "whole days, less some hours": (
        "Name,Available days,Unavailable slots\nAnn,Mon-Tue,Mon 14:00-17:00\nBo,Mon-Tue,Tue 9:00-14:00",
        [],
        "Monday 09:00–14:00|Monday 14:00–17:00|Tuesday 09:00–14:00|Tuesday 14:00–17:00",
        {"Ann": "1 x 1 1", "Bo": "1 1 x 1"},
    ),
    "all day, and hours with one end": (
        "Name,Monday,Tuesday\nAnn,Available all day,Available all day\n"
        "Bo,after 1pm,Unavailable all day\nCy,Available 9:00-17:00,",
        [],
        "Monday 09:00–13:00|Monday 13:00–17:00|Tuesday 09:00–17:00",
        {"Ann": "1 1 1", "Bo": "x 1 x", "Cy": "1 1 x"},
    ),
    "hours of absence": (
        "Name,Monday,Tuesday\nAnn,900:1200,\nBo,1200:1700,900:1200\nCy,,1200:1700",
        ["They list what each cannot do"],
        "Monday 09:00–12:00|Monday 12:00–17:00|Tuesday 09:00–12:00|Tuesday 12:00–17:00",
        {"Ann": "x 1 1 1", "Bo": "1 x x 1", "Cy": "1 1 1 x"},
    ),
    "weekdays under hours, with a weekly limit": (
        "Timestamp,Name,Max hours per week,Free? [9:00-10:00],Free? [10:00-11:00]\n"
        '2027-02-01,Ann,1,"Monday, Tuesday",Monday\n2027-02-01,Bo,2,Tuesday,"Monday, Tuesday"',
        [],
        "Monday 09:00–10:00|Monday 10:00–11:00|Tuesday 09:00–10:00|Tuesday 10:00–11:00",
        {"Ann": "1 1 1 x", "Bo": "x 1 1 1"},
    ),
    "a grid for each day, in phrases": (
        "Timestamp,What is your first and last name?,"
        "Monday [Cook [9:00-10:00]],Tuesday [Cook [9:00-10:00]],Tuesday [Wash [10:00-11:00]]\n"
        "2027-02-01,Ann,This day is great,Major conflict,Dislike\n"
        "2027-02-01,Bo,Dislike,This day is great,Major conflict",
        ["Read 'This day is great' as would like, 'Major conflict' as away and 'Dislike' as if need be"],
        "Monday 09:00–10:00 Cook|Tuesday 09:00–10:00 Cook|Tuesday 10:00–11:00 Wash",
        {"Ann": "0.75 x 1.5", "Bo": "1.5 0.75 x"},
    ),
    "a survey with three header rows": (
        SURVEY,
        [],
        "Monday 09:00–10:00|Monday 10:00–11:00|Tuesday 09:00–10:00|Tuesday 10:00–11:00",
        {"Ann": "x 1 x 1", "Bo": "1 x 1 x"},
    ),
    "shifts across, and a date at the far side": (
        "staff,available_am,available_pm,date\nAnn,True,False,2027-03-15\nBo,False,True,2027-03-15\n"
        "Ann,True,True,2027-03-16\nBo,True,False,2027-03-16",
        [],
        "2027-03-15 am|2027-03-15 pm|2027-03-16 am|2027-03-16 pm",
        {"Ann": "1 x 1 1", "Bo": "x 1 1 x"},
    ),
    "a poll in circles and crosses": (
        "Date,Ann,Bo\n2027-03-15 11:00～17:00,○,×\n17:00～22:00,△,○\n2027-03-16 11:00～17:00,×,○\n17:00～22:00,○,○",
        [],
        "2027-03-15 11:00～17:00|2027-03-15 17:00～22:00|2027-03-16 11:00～17:00|2027-03-16 17:00～22:00",
        {"Ann": "1 1.5 x 1", "Bo": "x 1 1 1"},
    ),
    "codes that begin like a weekday, and minutes since midnight": (
        "tutor_id,weekday,from,to\nTU-417,Mon,480,600\nTU-523,Tue,480,600\nTU-417,Tue,480,600",
        ["'listed' means free"],
        "Monday 08:00–10:00|Tuesday 08:00–10:00",
        {"TU-417": "1 1", "TU-523": "x 1"},
    ),
    "requests with numbers, and answers under another heading": (
        "request_id,clinician_id,start_date,end_date,type\nr1,ann,2027-03-15,2027-03-16,vacation\nr2,bo,2027-03-17,2027-03-17,sick",
        ["That is right"],
        "2027-03-15|2027-03-16|2027-03-17",
        {"ann": "x x 1", "bo": "1 1 x"},
    ),
    "requests whose type is in unknown words": (
        "staff_id,date,request_type\nAnn,2027-03-15,graag\nAnn,2027-03-16,NG\nBo,2027-03-15,NG\nBo,2027-03-16,graag",
        ["'graag' means free", "'NG' means away"],
        "2027-03-15|2027-03-16",
        {"Ann": "1 x", "Bo": "x 1"},
    ),
    "likes and dislikes, which rule nothing out": (
        "doctor_id,shift,preference\nAnn,Ward,like\nAnn,Clinic,dislike\nBo,Ward,dislike\nBo,Theatre,like",
        ["Read 'like' as would like and 'dislike' as if need be"],
        "Ward|Clinic|Theatre",
        {"Ann": "0.75 1.5 1", "Bo": "1.5 1 0.75"},
    ),
    "days of availability among other fields that name a day": (
        "name,avail_fri,avail_sat,age,town,sat_zone,sat_role,fee,sun_min\nAnn,S1;S2,S2,30,Lyon,Lawn,Bar,1,0\n"
        "Bo,S1,S1;S2,41,Nice,Gate,Till,2,0",
        ["Leave them out"],
        "fri S1|fri S2|sat S1|sat S2",
        {"Ann": "1 1 x 1", "Bo": "1 x 1 1"},
    ),
    "one slot each": (
        "name,availability,score_a,score_b\nAnn,Evening,1,2\nBo,Morning,3,1\nCy,Evening,2,2",
        ["That is right"],
        "Evening|Morning",
        {"Ann": "1 x", "Bo": "x 1", "Cy": "1 x"},
    ),
    "someone who answers twice": (
        "Name,2027-03-15,2027-03-16\nAnn,off,\nBo,,\nAnn,,off",
        ["Where someone answers twice, the later answer holds"],
        "2027-03-15|2027-03-16",
        {"Bo": "1 1", "Ann": "1 x"},
    ),
    "a team's own codes for leave": (
        "Name,2027-03-15,2027-03-16\nAnn,ZA,\nBo,,FB",
        ["Read 'ZA' and 'FB' as away"],
        "2027-03-15|2027-03-16",
        {"Ann": "x 1", "Bo": "1 x"},
    ),
    "questions after the last day's hours": (
        ",Mon,,Tue,,\nName,8 am,9 am,8 am,9 am,Do you drive?\nAnn,yes,no,yes,yes,no\nBo,no,yes,yes,no,yes",
        [],
        "Mon 8 am|Mon 9 am|Tue 8 am|Tue 9 am",
        {"Ann": "1 x 1 1", "Bo": "x 1 1 x"},
    ),
}


@pytest.mark.parametrize("name", KINDS)
def test_the_answers_and_the_reading(name):
    content, answers, jobs, costs = KINDS[name]
    instance, _ = answered(content, *answers)
    assert ("|".join(instance.job_names), picture(instance)) == (jobs, costs)


def test_a_question_about_marks_says_which_layout_it_supposes():
    message = str(faults(KINDS["ticks beside other columns"][0]))
    assert "If the people are Ann and Bo (A2:A3) and the jobs are Bar, Gate and Till (C1:E1), what does '1'" in message
    assert "--people-at" in message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Name,Town,pay_rate,years_here\nAnn,Lyon,12,x3\nBo,Nice,11,y4", "Are the people under 'Name'?"),
        ("Vane,0.5,Lyon\nMoss,0.25,Nice Nord\nHale,0.5,", "may have no header"),
        ("Nurse ID,Mon,Tue,Wed,Swap on\nAnn,1,0,1,2027-03-15\nBo,0,1,1,2027-03-16", "'Swap on' would not be used"),
        ("a;Mon, Tue;9/31/27;Ann\nb;Tue, Wed;9/30/27;Bo\nc;Mon, Wed;9/29/27;Cy", "'9/31/27' is not a date"),
        ("Holiday rota\nName,Mon,Tue\nAnn,Early,Late\nBo,Late,Early", "finished roster"),
    ],
)
def test_what_is_not_taken_for_a_table(content, words):
    assert words in str(faults(content))


@pytest.mark.parametrize("names", ["ann,bo", "agent_1,agent_2", "Zsofi,Tadhg", "Zsofi's score,Tadhg's score"])
def test_things_under_name_with_a_description_are_not_doubted(names):
    assert reading(f"Name,Sort,{names}\npiano,wood,3,1\ncar,steel,5,9\nlamp,glass,1,2")[0].agents == (
        *names.split(","),
    )


def test_in_a_second_sheet_a_whole_day_away_covers_more_than_the_others_hours():
    jobs = "job,start,end\nEarly,2027-03-15 06:00,08:00\nLate,2027-03-15 14:00,16:00"
    away = "clinician_id,when\nAnn,2027-03-15\nBo,2027-03-15 14:00-16:00"
    instance, _ = reading(jobs, availability=away, marks={"listed": "unavailable"})
    assert picture(instance) == {"Ann": "x x", "Bo": "120 x"}


@pytest.mark.parametrize("heading", ["Busy days", "First choice"])
def test_a_meaning_for_listed_days_is_all_that_a_form_needs(heading):
    form = f"Timestamp,Name,{heading}\n2027-02-01,Ann,2027-03-15\n2027-02-01,Bo,2027-03-16"
    assert picture(reading(form, marks={"listed": "unavailable"})[0]) == {"Ann": "x 1", "Bo": "1 x"}


def test_a_question_that_points_names_the_columns_that_it_would_leave_out():
    content = "warden,date,zone\nAnn,2027-03-15,A\nAnn,2027-03-16,B\nBo,2027-03-15,C\nBo,2027-03-16,A"
    assert "'zone' would not be used" in str(faults(content))


def test_a_zero_under_a_day_is_said_to_rule_nothing_out():
    assert "A 0 was read as a value" in reading("Date,Ann,Bo\n2027-03-15,0,3\n2027-03-16,4,1")[1]
    assert "A 0" not in reading("Date,Ann,Bo\n2027-03-15,2,3\n2027-03-16,4,1")[1]


def test_a_tally_is_asked_about_before_an_answer_makes_it_a_person():
    content = "Volunteer,Bar,Gate,Till\nAnn,1,0,1\nBo,1,1,1\nCy,1,1,0\nSumma,3,2,2"
    assert "Is 'Summa' a person" in str(faults(content))
    (free,) = (each for each in faults(content, roles={"Summa": "ignore"}).remedies if each.label == "1 means free")
    assert reading(content, **free.options)[0].agents == ("Ann", "Bo", "Cy")  # the page forgets roles on pointing
