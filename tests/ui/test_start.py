"""Starting without a file."""

from datetime import date
from fractions import Fraction

import pytest

import mms
from mms.plans import changes
from mms.plans.compiling import compiled
from mms.plans.forms.division import division_plan, new_division_draft
from mms.plans.forms.roster import new_roster_draft, new_shift, roster_draft, roster_plan
from mms.rosters.grid import roster
from tests.ui.visitor import Visitor


def roster_instance(draft, earlier=None):
    return compiled(roster_plan(draft, earlier and earlier.plan))


def division_instance(draft):
    return compiled(division_plan(draft))


def plan(**changed):
    return new_roster_draft(date(2027, 1, 31)) | {"people": "Ann, Bo, Cy, Dee"} | changed


def shift(name="On call", start="17:00", end="08:00", **changed):
    return new_shift(name, start, end) | changed


def away(first, last):
    return {f"2027-02-{day:02}": "Away" for day in range(first, last + 1)}


def test_shifts_become_dated_jobs():
    shifts = [
        shift("Desk", "09:00", "17:30", weekdays=["Mon"], people=2),
        shift("Cover", "08:00", "08:00", weekdays=["Sun"], weight=2.5),
    ]
    marks = {
        "Ann": away(8, 8),
        "Cy": away(2, 2),
        "Bo": {"2027-02-01": "Rather not", "2027-02-07": "Would like"},
        "Gone": away(1, 7),
    }
    instance = roster_instance(plan(last="2027-02-07", shifts=shifts, marks=marks))
    assert [(job.name, instance.times.start_text(job.start), job.duration, job.place_of) for job in instance.jobs] == [
        ("Desk 2027-02-01 #1", "2027-02-01 09:00", 510, "Desk 2027-02-01"),
        ("Desk 2027-02-01 #2", "2027-02-01 09:00", 510, "Desk 2027-02-01"),
        ("Cover 2027-02-07", "2027-02-07 08:00", 1440, None),
    ]
    assert [job.unavailable for job in instance.jobs] == [set(), set(), {"Ann"}]
    assert [instance.value(1, job) for job in range(3)] == [-1.5, -1.5, -2.25]
    assert [instance.value(2, job) for job in range(3)] == [-1, -1, -2.5]
    assert (instance.rest, instance.kinds) == (660, ("cover", "desk", "weekend"))


@pytest.mark.parametrize(("scale", "counts"), [(True, [4, 8, 8, 8]), (False, [7, 7, 7, 7])])
def test_leave_and_wishes_are_kept(scale, counts):
    marks = {"Ann": away(1, 14), "Bo": {"2027-02-10": "Would like"}, "Cy": {"2027-02-20": "Rather not"}}
    instance = roster_instance(plan(marks=marks, scale=scale, rest=8.0))
    result = mms.solve(instance, "additive", ties="even", time_limit=1)
    ann, bo, cy, _ = roster(result).people
    assert [len(agent.jobs) for agent in result.agents] == counts
    assert min(ann.shifts).day > 14 and date(2027, 2, 10) in bo.shifts and date(2027, 2, 20) not in cy.shifts


def test_making_a_roster_again_keeps_the_rules_added_since():
    first = roster_instance(plan(marks={"Ann": away(1, 14)}))
    first = changes.set_entitlements(changes.add_limit(first, {"per": "week", "at_most": 3}), {"Bo": "0.5"})
    again = roster_instance(roster_draft(first.plan) | {"people": "Ann, Bo, Cy, Dee, Eli", "marks": {}}, first)
    assert again.entitlements == {"Ann": 1, "Bo": Fraction(1, 2), "Cy": 1, "Dee": 1, "Eli": 1}
    fresh = changes.set_entitlements(roster_instance(plan(people="Ann, Bo, Cy, Dee, Eli")), {"Bo": "0.5"})
    assert set(again.limits) == {*fresh.limits, *(limit for limit in first.limits if limit.per == "week")}


@pytest.mark.parametrize(
    ("changed", "cause"),
    [
        ({"people": " \n"}, "Type the people first"),
        ({"people": "Ann\nBo\nann "}, "Two of the people are called 'Ann'"),
        ({"people": "Ann|Bo"}, "cannot hold"),
        ({"last": "2027-01-31"}, "comes before the first"),
        ({"last": "2037-02-28"}, "at most 366"),
        ({"shifts": [shift(" ")]}, "Shift 1 needs a name"),
        ({"shifts": [shift(weekdays=[])]}, "Choose the days"),
        ({"shifts": [shift(people=5)]}, "needs 5 people, but the team has 4"),
        ({"shifts": [shift(), shift(weekdays=["Sat"])]}, "Two of the shifts on Sat"),
        ({"shifts": [shift(weekdays=["Sat"])], "last": "2027-02-03"}, "No shift falls"),
    ],
)
def test_a_plan_that_makes_no_roster_says_why(changed, cause):
    with pytest.raises(mms.InputError, match=cause):
        roster_instance(plan(**changed))


def test_chores_are_burdens_and_belongings_are_not():
    typed = new_division_draft() | {"people": "Lee, Jo\nMo", "things": "Bins; Oven", "ratings": {"Mo": {"Oven": 0.1}}}
    chores, goods = division_instance(typed), division_instance(typed | {"chores": False})
    assert (chores.agents, chores.job_names) == (("Lee, Jo", "Mo"), ("Bins", "Oven"))
    assert (goods.scale, goods.values.tolist()) == (10, [[50, 50], [50, 1]]) == (10, (-chores.values).tolist())
    with pytest.raises(mms.InputError, match="Mo has no number for Bins"):
        division_instance(typed | {"ratings": {"Mo": {"Bins": None}}})


def test_from_the_first_screen_to_divided_chores_with_a_reload_on_the_way(visitor):
    ways = [button.label.partition(" ")[2] for button in visitor.app.main.button[:3]]
    assert ways == ["Make a roster", "Divide chores or belongings", "Upload a table"]
    visitor.press(":material/checklist:").widget("text_area", "Names").set_value("Ines\nKofi")
    visitor.widget("button", "Divide them").click()
    visitor.run()
    assert "Type the things to divide first" in visitor.app.error[0].value
    visitor = Visitor(visitor.key).visit("data")
    visitor.widget("text_area", "What to divide").set_value("Bins\nOven\nBath\nFloor")
    assert "Everyone gets at least their fair share" in visitor.press("Divide them").text
    assert [(agent.name, len(agent.jobs)) for agent in visitor.work.result.agents] == [("Ines", 2), ("Kofi", 2)]
    assert "In use: **Our chores**" in visitor.visit("data").text
