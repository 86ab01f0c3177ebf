"""One plan behind every way in, and behind every page that changes it."""

import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import time as clock
from fractions import Fraction

import pytest

import mms
from mms.model.rules import rule_sentences
from mms.model.times import as_date, as_day
from mms.output.scenario import load_scenario
from mms.plans.compiling import compiled
from mms.plans.edits import jobs, people, rules
from mms.plans.file.writing import plan_bytes
from tests.output.scenarios import RELEASED
from tests.teams import march
from tests.ui.visitor import Visitor

TEAM = """
name = "Our roster"
first = 2027-03-04
last = 2027-03-07
rest = "11h"
people = [
    { name = "Ann", part = 0.5, skills = ["senior"] },
    { name = "Bo", skills = ["senior"], away = ["2027-03-06"] },
    { name = "Cy", rather_not = ["2027-03-06"] },
    { name = "Di", would_like = ["2027-03-07"] },
]
shifts = [
    { name = "Desk", start = "08:00", length = "9h", on = ["Thu", "Fri"], needs = { senior = 1 } },
    { name = "Night", start = "22:00", length = "8h", weight = 1.5 },
]
"""
DUTIES = "job,start,end,kind,unavailable,cost\n" + "\n".join(
    f"{name} 2027-03-0{day},2027-03-0{day} {start},{end},{name.lower()},{barred},{cost}"
    for day in range(4, 8)
    for name, start, end, barred, cost in (("Desk", "08:00", "17:00", "Cy|Di", 1), ("Night", "22:00", "06:00", "", 1.5))
    if name == "Night" or day < 6
)
WISHES = "Name,2027-03-04,2027-03-05,2027-03-06,2027-03-07\nAnn,,,,\nBo,,,away,\nCy,,,rather not,\nDi,,,,would like"


def send(visitor, name, text, box=0):
    visitor.app.file_uploader[box].upload(name, text.encode())
    return visitor.settle()


def fill(visitor, kind, label, value, number=0):
    [widget for widget in getattr(visitor.app, kind) if widget.label.startswith(label)][number].set_value(value)
    visitor.run()


def mark(visitor, who, what, day):
    for label, value in (("Who", who), ("What", what), ("From", march(day)), ("Until", march(day))):
        visitor.widget("selectbox", label).set_value(value)
    visitor.press("Mark these days")


def form(visitor, names="Ann\nBo\nCy\nDi"):
    visitor.press(":material/calendar_month:").widget("text_area", "Names").set_value(names)
    visitor.widget("date_input", "First day").set_value(march(4))
    fill(visitor, "date_input", "Last day", march(7))
    return visitor


def test_the_same_team_by_form_by_file_and_by_sheets(visitor):
    expected = mms.read(TEAM.encode())
    assert [job.unavailable for job in expected.jobs[3:5]] == [{"Bo"}, {"Bo"}] and len(expected.limits) > 2
    assert send(visitor.visit("data"), "team.toml", TEAM).work.instance == expected

    typed = form(Visitor()).press("Add a shift")
    fill(typed, "multiselect", "More options", ["Part-time", "Skills"])
    typed.widget("multiselect", "Who works part-time").set_value(["Ann"])
    fill(typed, "text_input", "Skills", "Senior")
    typed.widget("multiselect", "Who is senior").set_value(["Ann", "Bo"])
    for shift, name, start, end in ((0, "Desk", 8, 17), (1, "Night", 22, 6)):
        [each for each in typed.app.text_input if each.label == "Shift"][shift].set_value(name)
        typed.app.time_input[2 * shift].set_value(clock(start))
        typed.app.time_input[2 * shift + 1].set_value(clock(end))
    typed.widget("button_group", "On").set_value(["Thu", "Fri"])
    typed.widget("number_input", "of them senior").set_value(1)
    fill(typed, "number_input", "How heavy", 1.5, number=1)
    for said in (("Bo", "Away", 6), ("Cy", "Rather not", 6), ("Di", "Would like", 7)):
        mark(typed, *said)
    assert typed.press("Make the roster").work.plan == expected.plan
    assert typed.work.instance == expected

    sheets = send(send(Visitor().visit("data"), "duties.csv", DUTIES), "wishes.csv", WISHES, box=1)
    # The rules that no sheet states.
    sheets.work.change("Half time", rules.set_rest(people.set_entitlements(sheets.work.plan, {"Ann": "0.5"}), 660))
    sheets.visit("data", "People and rules").press("Spread nights").press("Spread weekend").press("Scale entitlements")
    assert sheets.work.instance == expected
    assert [replace(person, skills=frozenset()) for person in expected.plan.people] == list(sheets.work.plan.people)


def test_sheets_mean_what_they_did_in_python():
    with pytest.warns(mms.InputWarning):
        instance = mms.read(DUTIES.encode(), availability=WISHES.encode())
    assert (instance.jobs[3].unavailable, instance.value(3, 5)) == (set(), Fraction("-1.125"))


def test_a_no_in_a_poll_leaves_the_yes_for_the_night_before(visitor):
    poll = WISHES.split("\n")[0] + "\nAnn,yes,yes,yes,yes\nBo,yes,yes,no,yes\nCy,yes,yes,yes,yes\nDi,yes,yes,yes,yes"
    send(send(visitor.visit("data"), "duties.csv", DUTIES), "poll.csv", poll, box=1)
    assert [job.unavailable for job in visitor.work.instance.jobs[3:5]] == [set(), {"Bo"}]
    assert "Taken as leave, since they can take no job on those days: Bo (Sat 6 Mar)" in visitor.text
    assert "although it runs into their leave: Bo (Night 2027-03-05)" in visitor.text


def test_nothing_is_lost_by_going_back_to_the_form(visitor):
    work = form(visitor).press("Make the roster").work
    visitor.visit("data").widget("text_input", "Name of the roster").set_value("Typed, not made")
    visitor.run()
    plan = jobs.set_value(jobs.pin(work.plan, "On call 2027-03-04", "Cy"), "On call 2027-03-05", "Di", -3)
    plan = people.give_leave(people.add_agent(plan, "Eli", "Ann"), "Bo", march(7), march(7))
    work.change("Many", rules.add_limit(people.set_entitlements(plan, {"Di": "1/3"}), {"per": 3, "at_most": 1}))
    changed = work.instance
    tab = Visitor(visitor.settle().key).visit("data")
    assert tab.widget("text_area", "Names").value == "Ann\nBo\nCy\nDi\nEli"
    assert tab.work.drafts["roster"]["marks"] == {"Bo": {"2027-03-07": "Away"}}
    assert (tab.press("Make the roster").work.instance, tab.work.case.name) == (changed, "Typed, not made")
    fill(tab.visit("data"), "number_input", "People", 2)
    first, second = tab.press("Make the roster").work.instance.jobs[:2]
    assert (first.name, first.pinned, second.pinned) == ("On call 2027-03-04 #1", "Cy", None)
    assert tab.press("Undo").work.instance == changed and tab.visit("data").widget("number_input", "People").value == 1


def test_a_sheet_of_leave_is_laid_over_the_forms_plan_and_can_be_taken_off(visitor):
    made = form(visitor).press("Make the roster").work.plan
    send(visitor.visit("data"), "wishes.csv", WISHES)
    assert visitor.work.plan.shifts == made.shifts and as_day(march(6)) in visitor.work.plan.person("Bo").away
    assert visitor.work.drafts["roster"]["marks"]["Di"] == {"2027-03-07": "Would like"}
    assert visitor.press("Remove this sheet").work.plan == made


def test_a_plans_file_opens_in_the_form_without_touching_what_was_typed(visitor):
    form(visitor, "Typed\nEarlier").widget("button_group", "Start from").set_value("file")
    send(visitor.settle(), "team.toml", TEAM.replace("weight", "wieght"))
    assert "The nearest is 'weight'" in visitor.text and visitor.work.case.origin == "sample"
    plan = send(visitor, "team.toml", TEAM).work.plan
    visitor.widget("button_group", "Start from").set_value("roster")
    assert visitor.settle().widget("multiselect", "Who is senior").value == ["Ann", "Bo"]
    assert visitor.press("Make the roster").work.plan == plan == mms.read(plan_bytes(plan)).plan
    assert visitor.work.drafts["roster"]["people"] == "Typed\nEarlier"


def test_weeks_on_call_and_holidays_from_the_form(visitor):
    form(visitor).widget("date_input", "Last day").set_value(march(28))
    assert not visitor.app.multiselect[0].value and len(visitor.app.multiselect) == 1
    fill(visitor, "multiselect", "More options", ["Whole or several days", "Public holidays"])
    visitor.widget("number_input", "Days").set_value(7)
    visitor.widget("checkbox", "Whole days").check()
    visitor.widget("button_group", "On").set_value(["Mon"])
    assert "Good Friday (Fri 26 Mar)" in visitor.choose("Public holidays of", "NO").text
    instance = visitor.press("Make the roster").work.instance
    assert [(job.name[-2:], job.duration // 1440, "holiday" in job.kinds) for job in instance.jobs] == [
        ("08", 7, False), ("15", 7, False), ("22", 7, True)
    ]  # fmt: skip


# In the released store: a roster with later changes, one with its shift renamed since, one never made, and chores.
CHANGED, RENAMED = "fde8750d2a0e35f3014352903ac30199", "5d3fff9b5978f3358df31dfdad7dd93a"
UNMADE, DIVISION = "e56fc54db9b574b23cc63b96e3a02606", "41c2df73d837feac74c0a6acfec22421"


@pytest.fixture
def released_store(data_folder):
    data_folder.mkdir()
    path = shutil.copy(RELEASED / "store_1.sqlite3", data_folder / "work.sqlite3")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE works SET used = ?", (time.time(),))


def test_a_released_roster_opens_whole_with_its_plan_and_its_draft(released_store):
    stored, tab = load_scenario(RELEASED / "form_roster_2.json"), Visitor(CHANGED).visit("data")
    work = tab.work
    assert (work.instance, work.result.to_dict()) == (stored.instance, stored.result.to_dict())
    assert (list(work.scenarios), work.settings.time_limit, tab.key) == (["As posted"], 2, CHANGED)
    away = {person.name: sorted(as_date(day).day for day in person.away.dates) for person in work.plan.people}
    assert away == {"Ann": [4, 5], "Bo": [], "Cy": [], "Dee": [11, 12]}
    assert work.drafts["roster"]["marks"]["Bo"] == {"2027-03-07": "Would like", "2027-03-14": "Away"}
    again = tab.press("Make the roster").work.instance
    assert again.values.tolist() == stored.instance.values.tolist() and again.jobs[1].pinned == "Cy"
    assert (again.available != stored.instance.available).nonzero()[1].tolist() == [12, 13]  # Bo's leave, now made
    assert "Everyone does at most 3 shifts a week" in rule_sentences(again) and work.plan.person("Bo").part == Fraction(
        "0.8"
    )
    assert Visitor(CHANGED).work.plan == work.plan


def test_released_drafts_open_as_they_were_typed(released_store):
    renamed = Visitor(RENAMED).visit("data")
    assert renamed.work.instance.job_names[0] == "On call 2027-03-01"
    assert renamed.press("Make the roster").work.instance.job_names[0] == "Cover 2027-03-01"
    unmade = Visitor(UNMADE).visit("data")
    assert (unmade.work.case.origin, unmade.widget("text_area", "Names").value) == ("sample", "Ann\nBo\nCy\nDee")
    division = Visitor(DIVISION)
    instance = division.work.instance
    division.visit("data").widget("button_group", "Start from").set_value("division")
    assert division.settle().press("Divide them").work.instance == instance and instance.jobs[1].pinned == "Kofi"


def test_a_released_scenario_gets_a_proposal_that_is_shown_and_keeps_its_table(visitor):
    stored = load_scenario(RELEASED / "form_roster_2.json")
    send(visitor.visit("data"), "old.json", (RELEASED / "form_roster_2.json").read_text())
    assert visitor.work.result.to_dict() == stored.result.to_dict()
    assert compiled(visitor.work.plan) == visitor.work.instance == stored.instance
    assert all(words in visitor.text for words in ("Taken as leave", "2 values unlike", "weekend shifts are taken as"))
