"""Why no schedule exists."""

import pytest

from mms.explaining.infeasibility import diagnose, plain_causes
from mms.explaining.infeasibility.conflict import smallest_clash
from mms.model.lines.shapes import runs_of
from mms.model.settings.patterns import WORK
from mms.plans import changes
from mms.solvers.core.clock import Clock
from tests.instances import random_lines, random_roster, table
from tests.line_oracle import LineOracle
from tests.oracle import Oracle
from tests.teams import march, tight_team, ward


@pytest.mark.parametrize(
    ("text", "cause", "fix"),
    [
        (
            "job,group,duration,deadline,A\nx,Mon,3,4,1\ny,Mon,3,4,1",
            "In Mon, the jobs due by 4 take 6 in all, but 1 person can do 4 by then: overbooked by 2.",
            "Make all deadlines 50% later",
        ),
        (
            "job,start,end,A\nx,08:00,10:00,1\ny,09:30,11:00,5",
            "At 09:30, 2 jobs run at once, with only 1 person: x and y.",
            "Drop x",
        ),
        (
            "job,duration,deadline,A,B\nx,4,6,1,1\nw,1,90,1,1\ny,4,6,1,1\nz,4,6,1,1",
            "cannot all be placed with 2 people: x, y and z.",
            "Add 1 person",
        ),
        (
            "job,duration,deadline,pinned,A,B\nx,3,4,A,1,1\ny,3,4,A,1,1",
            "The pins clash: A would finish 'y'",
            "Lift all pins and exclusions",
        ),
        (
            "job,duration,deadline,penalty,A\nx,3,4,7,1\ny,3,4,2,1",
            "overbooked by 2",
            "Set the budget to 2, enough to leave out y",
        ),
    ],
)
def test_diagnosis(text, cause, fix):
    causes, fixes = diagnose(table(text), 60)
    assert cause in causes[0]
    assert fix in [found.description for found in fixes]
    assert all(Oracle(found.instance).allocations() for found in fixes)


LEAVE = """job,start,end,excluded,Ana,Bo,Cy
Mon desk,2027-03-01 08:00,16:00,,-1,-1,-1
Tue desk,2027-03-02 08:00,16:00,Bo|Cy,-1,-1,-1
Tue ward,2027-03-02 09:00,17:00,Bo|Cy,-1,-1,-1"""


def two_away():
    instance = changes.give_leave(ward(3, people=2, rest=960), "Ann", march(2), march(2))
    return changes.give_leave(instance, "Bo", march(2), march(2))


@pytest.mark.parametrize(
    ("instance", "cause", "fix"),
    [
        (
            table(LEAVE),
            "On Tue 2 Mar, Tue desk and Tue ward overlap, so they need 2 different people, but only Ana may take them.",
            "Ask Bo to take Tue ",
        ),
        (two_away(), "3 different people, but only Cy and Di may take them. Ann and Bo are on leave.", "Add 1 person"),
        (
            ward(7, limits=[{"at_most": 4, "agents": ["Ann", "Bo"]}, {"at_most": 2, "agents": ["Cy", "Di"]}]),
            "The limits allow 12 shifts for 14 places: 4 each for Ann and Bo; 2 each for Cy and Di.",
            "Raise a limit by 1 shift: Cy and Di each do at most 3 shifts",
        ),
        (
            ward(3, limits=[{"at_least": 2}]),
            "The minimums add up to 8 shifts, but the table has only 6 shifts.",
            "Lower a limit by 1 shift: Everyone does at least 1 shift",
        ),
        (
            ward(7, limits=[{"at_least": 3, "agents": ["Bo"]}, {"at_most": 2, "per": "week", "agents": ["Bo"]}]),
            "Bo must do at least 3 shifts, but another rule allows only 2 shifts. Bo does at most 2 shifts a week.",
            "Raise a limit by 1 shift: Bo does at most 3 shifts a week",
        ),
        (ward(1, limits=[{"at_least": 1}]), "add up to 4 shifts", "Remove the rule: Everyone does at least 1 shift"),
        (ward(3, people=3, rest=17 * 60), "too close together for a rest", "Shorten the rest to 16 hours"),
        (
            changes.with_agent_count(ward(2, rest=600), 2).replace(
                limits=[{"at_least": 3, "agents": ["Ann"]}, {"per": "week", "at_most": 9}]
            ),
            "Whichever jobs are done, not everyone can reach their minimum. The rules that stand in the way: "
            "At least 10 hours between shifts; Ann does at least 3 shifts.",
            "Shorten the rest to 6 hours",
        ),
    ],
)
def test_a_roster_that_cannot_exist_is_explained(instance, cause, fix):
    causes, fixes = diagnose(instance, 60)
    assert cause in causes[0]
    assert any(found.description.startswith(fix) for found in fixes), fixes


def test_counting_never_blames_a_table_that_has_a_roster():
    blamed = [team for team in [*map(tight_team, range(120)), *map(random_roster, range(40))] if plain_causes(team)]
    assert len(blamed) > 50
    assert not any(Oracle(team).allocations() for team in blamed)


def test_a_clash_that_counting_misses_is_real_and_has_no_limit_to_spare():
    subtle = [team for team in map(tight_team, range(200)) if not plain_causes(team) and not Oracle(team).allocations()]
    assert len(subtle) >= 5
    limits = 0
    for team in subtle:
        with Clock(60) as clock:
            clash, _ = smallest_clash(team, clock)
        assert not Oracle(clash).allocations()
        assert all(Oracle(changes.lift_rule(clash, limit)).allocations() for limit in clash.limits)
        limits += len(clash.limits)
    assert limits


def test_every_fix_gives_a_roster():
    impossible = [team for team in map(tight_team, range(30)) if not Oracle(team).allocations()]
    offered = [diagnose(team, 60).fixes for team in impossible]
    assert len(offered) > 10
    assert all(offered)
    fixes = [fix for fixes in offered for fix in fixes]
    assert [fix.description for fix in fixes if not LineOracle(fix.instance).allocations()] == []


def test_under_rules_that_a_job_can_mend_a_clash_is_real_and_each_fix_works():
    teams = (random_lines(seed, size=(2, 5)) for seed in range(400, 425))
    impossible = [team for team in teams if not LineOracle(team).allocations()]
    assert len(impossible) > 6
    for team in impossible:
        with Clock(60) as clock:
            assert not LineOracle(smallest_clash(team, clock)[0]).allocations()
    assert all(LineOracle(fix.instance).allocations() for team in impossible[:3] for fix in diagnose(team, 60).fixes)


def test_a_clash_of_patterns_names_only_those_that_clash():
    rules = [
        *runs_of(WORK, least=3),
        {"never": ["work"] * 6},
        {"never": ["off"] * 8},
        {"never": ["night", "day"], "soft": True},
    ]
    days = [
        f"{day},2027-03-0{day},{'day' if day % 2 else 'night'},{'A|B' if day == 3 else ''},-1,-1,-1"
        for day in range(1, 8)
    ]
    team = table("\n".join(["job,date,kind,unavailable,A,B,C", *days]))
    causes, fixes = diagnose(changes.exclude(changes.exclude(team, "2", "C"), "4", "C").replace(patterns=rules), 60)
    assert causes[0].endswith("The rule that stands in the way: Runs of work last 3 to 5 days.")
    assert fixes[0].description == "Make the fullest roster there is, with 1 of 7 places marked as open"
    assert "Keep “Runs of work last 3 to 5 days” only if possible" in [fix.description for fix in fixes]
