"""How people divide jobs without a solver."""

import re

import numpy as np
import pytest

import mms
from benchmarks.changing import form_ward
from mms.comparing.compare import compare
from mms.comparing.habits import board, least_loaded, round_robin
from mms.explaining.infeasibility import plain_causes
from mms.model.rules import violations
from mms.output.tables import comparison_rows
from mms.plans.compiling import compiled
from mms.plans.edits.rules import set_rules
from tests.instances import random_instance, random_roster, sample, table
from tests.oracle import Oracle
from tests.teams import spread_evenly


def test_habits():
    instance = table("job,duration,A,B\nx,5,9,8\ny,1,7,1\nz,1,2,3")
    assert round_robin(instance).tolist() == [0, 0, 1]
    assert least_loaded(instance).tolist() == [0, 1, 1]
    assert round_robin(sample("Envy cannot be avoided")) is None


@pytest.fixture
def faults(monkeypatch):
    """The rules that a habit broke with the jobs that it placed. It would drop such an allocation without a word."""
    found = []

    def recorded(instance, owners):
        broken = violations(instance, owners)
        found.extend(text for text in broken if not re.search("nobody has it|the budget is|the least is", text))
        return broken

    monkeypatch.setattr(board, "violations", recorded)
    return found


def test_habits_keep_the_rules(faults):
    possible = [instance for instance in map(random_instance, range(150)) if not plain_causes(instance)]
    found = [habit(instance) for instance in possible for habit in (round_robin, least_loaded)]
    assert sum(owners is not None for owners in found) > 150
    assert faults == []


def test_habits_find_most_rosters_that_exist(faults):
    possible = [team for team in map(random_roster, range(60)) if Oracle(team).allocations()]
    for habit in (round_robin, least_loaded):
        assert sum(habit(team) is not None for team in possible) > 0.8 * len(possible)
    assert faults == []


def test_the_least_loaded_counts_past_work_and_serves_minimums_first():
    instance = table("job,done_by,A,B\nold,A,-5,-5\nx,,-2,-2\ny,,-2,-2")
    assert least_loaded(instance).tolist() == [0, 1, 1]
    assert least_loaded(instance.replace(limits=[{"at_least": 1}])).tolist() == [0, 1, 0]


def turns(instance):
    return "".join(instance.agents[owner] for owner in round_robin(instance))


def duties(days, away=(), **settings):
    """The latest day comes first in the table, and everyone would pick it first."""
    rows = [f"{day},2027-03-{day:02},{'B' * (day in away)}" + f",{day - 40}" * 3 for day in range(days, 0, -1)]
    return table("\n".join(["job,date,unavailable,A,B,C", *rows])).replace(**settings)


def test_with_dates_round_robin_is_a_rotation():
    assert turns(duties(8))[::-1] == "ABCABCAB"
    assert turns(duties(12, away=range(2, 7)))[::-1] == "ACACACBACBAC"
    assert turns(duties(10, entitlements={"B": "0.5"}))[::-1] == "ABCACBACAC"


def test_a_rotation_swaps_two_turns_to_reach_a_least():
    instance = spread_evenly(duties(14), "weekend")
    assert turns(duties(14))[::-1] == "ABCABCABCABCAB" == turns(instance)[::-1]
    two_for_b = instance.replace(limits=[{"kind": "weekend", "at_least": 2, "agents": ["B"]}])
    assert turns(two_for_b)[::-1] == "ABCABCBACABCAB"


@pytest.mark.parametrize("nurses", [10, 14, 20, 25, 30])
def test_a_rotation_fills_a_ward_from_the_form_evenly(nurses):
    owners = round_robin(compiled(set_rules(form_ward(nurses).plan, rhythm=None)))
    assert owners is not None and np.ptp(np.bincount(owners)) <= 2


def test_a_rotation_keeps_a_pattern_and_spares_the_reserve():
    never_b_twice = [{"never": ["work", [], "work"], "agents": ["B"]}]
    assert turns(duties(6, patterns=never_b_twice, reserves=["C"]))[::-1] == "ABAABA"


def test_a_habit_that_a_pattern_defeats_is_compared_and_says_what_it_breaks():
    result = mms.solve(duties(6, patterns=[{"never": ["off", "work", "off"]}, {"never": ["work"] * 2, "soft": True}]))
    rows = comparison_rows(compare(result, 60))
    assert [rows[line][-2] for line in (0, 1, -2)] == ["Breaches", len(result.breaches), 0]
    assert rows[-2][-1].startswith("breaks the rules: A breaks the rule “Runs of work last")
