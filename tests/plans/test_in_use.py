"""Changing a roster that is in use."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import mms
from benchmarks.changing import after_leave, form_ward, lost_moved_and_early
from mms.comparing.habits import least_loaded, round_robin
from mms.explaining.explain import ruled_out
from mms.explaining.infeasibility import diagnose
from mms.explaining.infeasibility.giving_way import with_spreads_eased
from mms.model.jobs import Job
from mms.model.rules import rule_sentences
from mms.plans import changes, in_use
from mms.plans.compiling import compiled
from mms.plans.edits.rules import set_rules
from mms.plans.in_use import first_day_touched
from mms.plans.periods import next_period
from mms.plans.proposal import plan_of
from mms.words.verdict import verdict
from tests.breadth import case_of
from tests.instances import DATES, table
from tests.teams import march, spread_evenly, ward

LONG_BEFORE = date(2027, 1, 1)


def keep_before(instance, previous, day, fewest_moves):
    return compiled(in_use.keep_before(plan_of(instance), previous, day, fewest_moves))


def given(instance, owners):
    return mms.Result(instance, "given", "hand", "feasible", owners=np.array(owners))


@pytest.fixture(scope="module")
def week():
    """Days go to Ann and Bo in turn, and nights to Cy and Di."""
    return given(ward(7), [0, 2, 1, 3] * 3 + [0, 2])


@pytest.mark.parametrize(
    ("change", "day"),
    [
        (lambda table: changes.give_leave(table, "Ann", march(4), march(5)), 4),
        (lambda table: changes.give_leave(table, "Cy", march(4), march(5)), 4),  # who has the night before
        (lambda table: changes.pin(table, "Fri 05 Mar night", "Ann"), 5),
        (lambda table: changes.exclude(table, "Wed 03 Mar day", "Ann"), 3),
        (lambda table: changes.set_value(table, "Sat 06 Mar day", "Bo", "-8.5"), 6),
        (lambda table: changes.remove_jobs(table, ["Tue 02 Mar night"]), 2),
        (lambda table: changes.add_job(table, Job("Extra", "Desk", day=20882), {}), 5),
        (lambda table: changes.remove_agent(table, "Di"), 2),
        (lambda table: changes.add_agent(table, "Eli", "Ann"), 1),
        (lambda table: changes.add_limit(table, {"kind": "weekend", "at_most": 1}), 1),
    ],
)
def test_the_first_day_that_a_change_touches(week, change, day):
    assert first_day_touched(week, change(week.instance), LONG_BEFORE) == march(day)


def test_a_new_rule_spares_the_days_that_are_over_or_kept(week):
    capped = changes.set_cap(week.instance, 4)
    assert [first_day_touched(week, capped, march(today)).day for today in (3, 20)] == [3, 1]
    in_use = replace(week, instance=keep_before(week.instance, week, march(5), fewest_moves=True))
    assert first_day_touched(in_use, capped, march(3)) == march(5)


def test_leave_in_the_middle_of_a_week_on_call_touches_that_whole_week():
    weeks = given(mms.read(DATES / "week_on_call.csv"), [0, 1, 2])
    assert (
        first_day_touched(weeks, changes.give_leave(weeks.instance, "Bo", march(10), march(10)), LONG_BEFORE).day == 8
    )


def test_only_the_night_that_runs_into_the_leave_changes_before_it(week):
    kept = keep_before(changes.give_leave(week.instance, "Cy", march(4), march(4)), week, march(4), fewest_moves=True)
    result = mms.solve(kept, "additive", previous=week, fewest_moves=True)
    assert np.flatnonzero(result.owners[:6] != week.owners[:6]).tolist() == [5]
    assert "before Thu 4 Mar stays as it was, apart from Wed 03 Mar night," in " ".join(verdict(result).details)
    assert "stays as it was" in ruled_out(result, "Bo", "Mon 01 Mar day")
    assert all(habit(kept)[:5].tolist() == week.owners[:5].tolist() for habit in (round_robin, least_loaded))


@pytest.mark.parametrize(
    ("nurses", "day", "rhythm"), [(10, 17, "auto"), (14, 17, None), case_of(30, 22, None, usual=False)]
)
def test_a_weeks_leave_in_a_ward_from_the_form(nurses, day, rhythm):
    ward = compiled(set_rules(form_ward(nurses).plan, rhythm=rhythm))
    posted = mms.solve(ward, "additive", time_limit=60, efficient=False)
    changed = after_leave(posted, "Nurse 3", march(day), time_limit=60)
    lost, moved, early = lost_moved_and_early(posted, changed, march(day))
    assert early == 0 < lost <= moved <= 3 * lost
    assert changed.status == "optimal" and changed.instance.entitlements["Nurse 3"] == 0.75
    following = next_period(changed)
    assert following.kept is None and {limit.kind for limit in following.limits} == {
        "night",
        None if rhythm else "weekend",
    }


def nights(days, **settings):
    rows = [f"Night {day},2027-03-0{day} 20:00,06:00,night,-1,-1,-1" for day in range(1, days + 1)]
    return spread_evenly(table("\n".join(["job,start,end,kind,A,B,C", *rows])).replace(**settings), "night")


def test_the_spreading_is_made_anew_around_what_is_kept():
    posted = given(nights(6), [0, 0, 0, 0, 1, 2])
    assert mms.solve(posted.instance, previous=posted, keep_before=march(5)).status == "infeasible"
    kept = keep_before(posted.instance, posted, march(5), fewest_moves=False)
    assert rule_sentences(kept)[1:] == ["A does exactly 4 nights", "B and C each do exactly 1 night"]
    assert changes.lift_rule(kept, "kept") == posted.instance


def test_with_the_fewest_moves_nobody_swaps_for_the_spreading_unless_the_team_changes():
    posted = given(nights(6), [0, 1, 2, 0, 1, 2])
    on_leave = changes.give_leave(posted.instance, "C", march(3), march(3))
    assert "C does 1 or 2 nights" in rule_sentences(keep_before(on_leave, posted, march(2), fewest_moves=True))
    joined = keep_before(changes.add_agent(posted.instance, "D", "A"), posted, march(2), fewest_moves=True)
    assert rule_sentences(joined)[1:] == ["Everyone does 1 or 2 nights"]


def test_the_spreading_gives_way_where_the_rest_stands_against_it():
    """C is owed both last nights, but may not work two running."""
    posted = given(nights(6, limits=[{"per": 2, "at_most": 1}]), [0, 1, 0, 1, 2, 0])
    kept = keep_before(posted.instance, posted, march(5), fewest_moves=False)
    assert mms.solve(kept).status == "infeasible"
    eased = with_spreads_eased(kept, 60)
    assert eased.kept.slack == 1 and mms.solve(eased).owners[:4].tolist() == [0, 1, 0, 1]


def test_with_no_roster_the_diagnosis_says_what_else_must_give():
    posted = given(nights(6), [0, 1, 2, 0, 1, 2])
    on_leave = changes.give_leave(posted.instance, "C", march(3), march(3))
    stuck = with_spreads_eased(keep_before(on_leave, posted, march(6), fewest_moves=True), 60)
    causes, fixes = diagnose(stuck, 60)
    assert causes == ["In the days that are kept: C has 'Night 3' but is unavailable for it."]
    assert [fix.description for fix in fixes[:2]] == [
        "Let the roster change from Wed 3 Mar",
        "Ask C to take Night 3, although unavailable",
    ]


def test_a_clash_between_a_kept_job_and_a_later_one_names_both():
    posted = given(nights(4, rest=20 * 60), [0, 1, 2, 0])
    for name in "AB":
        posted = replace(posted, instance=changes.exclude(posted.instance, "Night 4", name))
    causes, _ = diagnose(with_spreads_eased(keep_before(posted.instance, posted, march(4), False), 60), 60)
    assert "Night 3 and Night 4 are too close" in causes[0] and causes[0].endswith("What is kept includes Night 3.")
