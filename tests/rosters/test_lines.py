"""Rosters that people would post: what the rhythm, the pairs and the least budget make of whole tables."""

import io
import threading
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import openpyxl
import pytest

import mms
from benchmarks.changing import form_ward
from benchmarks.lines import faults, form_on_call, least_gap, lines_of, with_leave_and_wishes
from mms.charts.wall import wall_html
from mms.explaining.firming import breached_rules, made_firm
from mms.model.lines import shapes
from mms.model.lines.rhythm import suited_rhythm
from mms.model.rules import rule_sentences, rules_to_lift
from mms.model.settings.patterns import OFF, WORK
from mms.output.report import html_report
from mms.output.workbook import workbook
from mms.plans import changes
from mms.plans.compiling import compiled
from mms.plans.edits.people import away_on, with_agent_count
from mms.plans.edits.rules import set_rules
from mms.plans.periods import next_period
from mms.rosters.grid import roster, roster_rows
from mms.words.breaches import TOO_FINE
from mms.words.verdict import verdict
from tests.instances import CASES, table
from tests.teams import march


def solved(instance, **settings):
    instance = mms.read(CASES / "lines" / instance) if isinstance(instance, str) else instance
    return mms.solve(instance.replace(**settings) if settings else instance, "additive", time_limit=60, ties="even")


def duties(days, people="AB", more="", cells=lambda day: ""):
    rows = [f"Duty {day},{march(day)},{cells(day)}{','.join(['-1'] * len(people))}" for day in range(1, days + 1)]
    return table("\n".join([f"job,date,{more}{','.join(people)}", *rows]))


def given(instance, letters):
    owners = np.array([(*instance.agents, "-").index(letter) for letter in letters])
    return mms.Result(instance, "given", "hand", "feasible", owners=owners)


def test_children_take_the_rooms_in_turn():
    for line in lines_of(solved("rooms.csv", rhythm="auto")):
        rooms = line.replace(".", "")
        assert sorted(Counter(rooms).values()) == [2] * 4 and all(one != other for one, other in pairwise(rooms))


def test_no_surgeon_has_two_duties_running():
    result = solved("surgeons.csv", rhythm="auto")
    assert {agent.value for agent in result.agents} == {-14}
    days, last = result.instance.columns.day, result.instance.calendar.last_worked
    for agent in range(6):
        own = np.flatnonzero(result.owners == agent)
        assert not np.isin(last[own] + 1, days[own]).any()


def test_couples_share_no_sunday():
    couples = [{"apart": ["Ada", "Bo"]}, {"apart": ["Cy", "Dee"]}]
    result = solved("couples.csv", limits=[{"per": 8, "at_most": 1}], pairs=couples)
    days = [set(result.instance.columns.day[result.owners == agent]) for agent in range(8)]
    assert set(map(len, days)) == {6} and not days[0] & days[1] and not days[2] & days[3]


def test_a_short_staffed_ward_gets_the_fullest_roster_with_its_gaps_spread_and_marked():
    result = solved("short_staffed.csv", rest=660, limits=[{"per": "week", "at_most": 4}], budget="least")
    assert verdict(result).headline.startswith("10 places stay open.")
    title, *cells = roster_rows(roster(result), tallies=False)[-1]
    gaps = Counter(filter(None, cells))
    assert title == "(open)" and sorted(gaps.values()) == [3, 3, 4]


def test_runs_do_not_leave_all_nights_and_weekends_to_the_same_people():
    rules = {"rest": 660, "limits": [{"per": "week", "at_most": 4}], "budget": "least", "rhythm": "runs"}
    lines = lines_of(solved("short_staffed.csv", **rules))
    assert all(2 <= line.count("N") <= 4 and line[5:7] + line[12:] != "...." for line in lines)


def test_a_reserve_gets_only_the_day_that_nobody_else_can_do():
    result = solved("reserve.csv", reserves=["Res"])
    assert [(agent.value, agent.share.value) for agent in result.regulars] == [(-5, -5)] * 4
    assert (
        lines_of(result)[-1].index("D") == 9
        and "The reserve is needed for 1 shift; no fewer will do." in verdict(result).details
    )
    assert b"You are a reserve" in html_report(result, "Title")


def test_on_call_from_the_form_is_spaced():
    assert min(map(least_gap, lines_of(solved(form_on_call())))) >= 4


def test_the_wards_breaches_are_those_that_a_reader_would_count():
    instance = form_ward(14)
    result = mms.solve(instance, "additive", efficient=False)
    assert len(result.breaches) == sum(map(faults, lines_of(result)), Counter()).total() > 100


def test_wishes_do_not_keep_the_rhythm_from_a_ward():
    stop, counts = threading.Event(), []

    def note(result):
        counts.append(len(result.breaches))
        if counts[-1] < 45:
            stop.set()

    mms.solve(with_leave_and_wishes(form_ward(14), 2), "additive", time_limit=60, ties="even", progress=note, stop=stop)
    assert stop.is_set(), counts


def test_under_runs_whole_weekends_are_spread():
    plan = form_ward(14).plan
    assert "Everyone works 2 or 3 weekends" in rule_sentences(compiled(plan))
    for rules in ({"rhythm": None}, {"limits": [{"per": 2, "at_most": 1}]}):
        assert "Everyone does 5 or 6 weekend shifts" in rule_sentences(compiled(set_rules(plan, **rules)))


def test_weekends_that_leave_must_split_get_room():
    plan = changes.remove_agent(changes.remove_agent(form_ward(14), "Nurse 1"), "Nurse 2").plan
    assert "Everyone works exactly 3 weekends" in rule_sentences(compiled(plan))
    saturday = plan.days[5]
    assert "Everyone but Nurse 3 works 3 or 4 weekends" in rule_sentences(
        compiled(away_on(plan, "Nurse 3", [saturday]))
    )


def test_a_rhythm_undoes_no_wish():
    instance = changes.set_value(changes.set_value(duties(4), "Duty 1", "A", "-0.9"), "Duty 2", "A", "-0.9")
    assert solved(instance, rhythm="spaced").agents[0].jobs == ["Duty 1", "Duty 2"]


@pytest.mark.parametrize(
    ("patterns", "sentence"),
    [
        (shapes.runs_of(WORK, 2, 5), "Runs of work last 2 to 5 days"),
        (shapes.runs_of(OFF, 2), "Days off come at least 2 together"),
        (shapes.whole_weekends(), "Weekends are whole: both days or neither"),
        (shapes.days_off_after("night", 2), "2 days off after nights"),
        (shapes.not_after("late", "night"), "No night on the day after a late shift"),
        (
            [{"never": ["work", [], "off"], "soft": True}],
            "Never a working day, then any day, then a day off, if possible",
        ),
    ],
)
def test_patterns_are_read_and_removed_as_sentences(patterns, sentence):
    instance = duties(8, more="kind,", cells=lambda day: f"{'late' if day % 2 else 'night'},").replace(
        patterns=patterns
    )
    assert rule_sentences(instance) == [sentence]
    assert changes.lift_rule(instance, rules_to_lift(instance)[sentence]).patterns == ()


def test_a_breach_is_marked_where_it_is_and_counted_in_every_output():
    result = given(duties(5).replace(patterns=[replace(shapes.runs_of(WORK, 2)[0], soft=True)]), "AABAA")
    sentence, grid = "Runs of work last at least 2 days, if possible", roster(result)
    assert [(each.agent, each.rule, each.day) for each in result.breaches] == [("B", sentence, march(3))]
    assert [row[-1] for row in roster_rows(grid)] == ["Breaches", "0", "1"]
    cells = wall_html(grid, grid.days).split("<tr>")[3].split("<td")[1:6]
    assert [f'<sup title="{sentence}: breached from Tue 2 Mar to Thu 4 Mar">1' in cell for cell in cells] == [
        0,
        0,
        1,
        0,
        0,
    ]
    best = solved(duties(3, "A").replace(limits=[{"per": 3, "at_most": 2, "soft": True}]))
    book = openpyxl.load_workbook(io.BytesIO(workbook(best)))
    assert book["Roster"]["D3"].value == "Duty 3 (1)" and book["Breaches"]["A2"].value == "A"
    assert b"<h2>Breaches</h2>" in html_report(best, "Title")


def test_rules_hold_across_the_turn_into_the_next_period():
    instance = duties(7, more="together,", cells=lambda day: "weekend," if day > 5 else ",")
    instance = instance.replace(patterns=shapes.runs_of(WORK, most=2), rhythm="auto")
    following = next_period(given(instance, "AABBABB"), march(21))
    assert len({job.together for job in following.jobs if job.together}) == 2
    assert mms.solve(changes.pin(following, following.job_names[0], "B")).status == "infeasible"
    assert mms.solve(changes.pin(following, following.job_names[0], "A")).status == "optimal"


def test_fine_values_are_named_and_the_rhythm_can_become_a_must():
    rows = [f"Duty {day},{march(day)},{-10 - day},{-20 + day}" for day in range(1, 9)]
    result = solved(table("\n".join(["job,date,A,B", *rows])), rhythm="spaced")
    assert TOO_FINE in verdict(result).details
    sentences, plan = made_firm(result, 60)
    assert sentences == ["No duty two days running"] and not solved(compiled(plan)).breaches
    assert breached_rules(given(duties(4).replace(rhythm="spaced"), "AABB")) == []


@pytest.mark.parametrize(
    ("nurses", "hours", "rhythm"), [(14, 8, "runs"), (30, 8, "runs"), (30, 16, "spaced"), (60, 8, "spaced")]
)
def test_the_rhythm_that_suits_nine_places_a_day(nurses, hours, rhythm):
    plan = with_agent_count(form_ward(14).plan, nurses)
    shifts = tuple(replace(shift, length=60 * hours) for shift in plan.shifts)
    assert suited_rhythm(compiled(replace(plan, shifts=shifts))) == rhythm


def test_a_gap_that_a_wider_one_implies_is_not_offered_too():
    rows = [
        f"Duty {day},{march(day)}," + ",".join(str(-10 - abs(day - 3 * each)) for each in range(4))
        for day in range(1, 17)
    ]
    result = solved(table("\n".join(["job,date,A,B,C,D", *rows])), rhythm="spaced")
    assert len(breached_rules(result)) == 2 and made_firm(result, 60).sentences == ["Duties at least 3 days apart"]
