"""From one period to the next."""

from datetime import date

import numpy as np
import pytest

import mms
from mms.model.rules import rule_sentences, violations
from mms.output.writer import csv_bytes, instance_rows
from mms.plans import changes
from mms.plans.periods import next_dates, next_period
from mms.rosters.days import to_do
from mms.rosters.grid import roster
from tests.instances import table
from tests.teams import by_habit, march, spread_evenly, ward


def past_values(instance):
    return [instance.worth(agent, instance.columns.done_by == agent) for agent in range(len(instance.agents))]


@pytest.mark.parametrize(
    ("first", "days", "dates"),
    [
        (1, 14, (march(15), march(28))),
        (1, 31, (date(2027, 4, 1), date(2027, 4, 30))),
        (3, 5, (march(8), march(14))),
        (1, 28, (march(29), date(2027, 4, 25))),
    ],
)
def test_months_follow_months_and_weeks_follow_weeks(first, days, dates):
    assert next_dates(ward(days, first=first)) == dates


def test_the_rest_holds_across_the_turn():
    before = by_habit(ward(7, people=2))
    after = next_period(before)
    assert after.job_names[:3] == ("day 2027-03-08 #1", "day 2027-03-08 #2", "night 2027-03-08")
    assert past_values(after) == [agent.value for agent in before.agents]
    owners = by_habit(after).owners
    owners[0] = before.owners[-1]  # who has just worked Sunday night
    assert any("rests only 2 h between 'Sun 07 Mar night'" in broken for broken in violations(after, owners))
    assert mms.read(csv_bytes(instance_rows(after))).replace(rest=660) == after


def test_leave_and_wishes_pass_and_standing_arrangements_stay():
    instance = changes.give_leave(ward(28), "Ann", march(1), march(24))
    for monday in (1, 8, 15, 22):
        instance = changes.give_leave(instance, "Bo", march(monday), march(monday))
        instance = changes.set_value(instance, f"Mon {monday:02} Mar night", "Cy", -20)
    instance = changes.pin(changes.set_value(instance, "Tue 09 Mar day", "Di", -99), "Wed 10 Mar day", "Di")
    after = next_period(by_habit(instance))
    ann, bo, *_ = roster(by_habit(after)).people
    assert not ann.away
    assert [day.weekday() for day in bo.away] == [0] * 4
    assert not after.has_pins
    assert after.values[3, to_do(after)].min() == -12
    assert after.values[2, to_do(after)].tolist().count(-20) == 4


def test_leave_that_was_allowed_for_is_not_made_up_later():
    instance = changes.scale_to_presence(changes.give_leave(spread_evenly(ward(), "night"), "Bo", march(1), march(7)))
    owners = np.array([{0: 0, 1: 2, 2: 3}[day % 3] if day < 12 else 1 for day in range(14) for _ in "dn"])
    after = next_period(mms.Result(instance, "given", "hand", "feasible", owners=owners))
    assert set(after.entitlements.values()) == {1}
    assert past_values(after) == [-80] * 4
    assert rule_sentences(after)[1:] == ["Everyone does 3 or 4 nights"]


def test_a_year_of_weeks_keeps_every_total_in_a_table_that_does_not_grow():
    instance, sizes = ward(7, limits=[{"per": 10, "at_most": 8}]), []
    for _ in range(52):
        result = by_habit(instance)
        instance = next_period(result)
        sizes.append(len(instance.jobs))
        assert past_values(instance) == [agent.value for agent in result.agents]
    assert sum(past_values(instance)) == 52 * 7 * -20
    assert len(set(sizes[1:])) == 1
    assert len(set(instance.columns.day[~to_do(instance) & instance.columns.fixed])) >= 9


def test_jobs_without_dates_come_again():
    after = next_period(by_habit(table("job,pinned,A,B\nbins,A,-5,-4\ndishes,,-1,-2")))
    assert after == table(
        "job,done_by,A,B\nbins,,-5,-4\ndishes,,-1,-2\nEarlier work of A,A,-5,-4\nEarlier work of B,B,-1,-2"
    )


def test_a_period_without_days_is_refused():
    with pytest.raises(mms.InputError, match="later last day"):
        next_period(by_habit(ward(7)), march(7))
