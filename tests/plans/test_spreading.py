"""Spreading a kind, and scaling entitlements to the days present."""

import random
from fractions import Fraction
from itertools import product

import numpy as np

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.reshape import with_jobs
from mms.model.rules import rule_sentences, violations
from mms.plans import changes
from tests.teams import PEOPLE, march, spread_evenly, ward


def test_a_spread_follows_entitlements_limits_and_later_changes():
    spread = spread_evenly(ward(), "night")
    assert rule_sentences(spread)[1:] == ["Everyone does 3 or 4 nights"]
    assert spread_evenly(spread, "night") == spread
    assert rule_sentences(changes.remove_agent(spread, "Di"))[1:] == ["Everyone does 4 or 5 nights"]
    assert rule_sentences(changes.set_entitlements(spread, {"Di": "0.5"}))[1:] == [
        "Ann, Bo and Cy each do exactly 4 nights",
        "Di does exactly 2 nights",
    ]
    capped = changes.add_limit(spread, {"kind": "night", "at_most": 1, "agents": ["Ann"]})
    assert rule_sentences(capped)[2:] == ["Bo, Cy and Di each do 4 or 5 nights", "Ann does exactly 1 night"]
    assert changes.lift_rule(capped, capped.limits[0]) == spread
    away = changes.give_leave(spread, "Bo", march(4), march(14))
    assert rule_sentences(away)[1:] == ["Ann, Cy and Di each do exactly 4 nights", "Bo does exactly 2 nights"]


def test_a_range_that_the_user_chose_is_left_alone():
    own = changes.add_limit(ward(), {"kind": "night", "at_least": 1, "at_most": 6})
    assert changes.remove_agent(own, "Di").limits == own.limits


def test_availability_never_makes_a_spread_impossible():
    for seed in range(40):
        draw = random.Random(seed)
        jobs = [
            Job(f"j{index}", kinds=frozenset("k"), unavailable=frozenset(draw.sample("ABC", draw.choice([0, 1, 2, 2]))))
            for index in range(5)
        ]
        entitlements = {name: draw.choice([1, 1, 2, 3]) for name in "ABC"}
        spread = spread_evenly(Instance.build("ABC", jobs, [[1] * 5] * 3, entitlements=entitlements), "k")
        assert all(limit.at_most - limit.at_least <= 1 for limit in spread.limits)
        assert any(not violations(spread, np.array(owners)) for owners in product(range(3), repeat=5)), seed


def test_scaling_to_days_present_can_be_repeated_and_undone():
    away = changes.give_leave(ward(10, entitlements={"Bo": "0.5"}), "Bo", march(1), march(4))
    scaled = changes.scale_to_presence(away)
    assert scaled.entitlements == {"Ann": 1, "Bo": Fraction("0.3"), "Cy": 1, "Di": 1}
    assert changes.scale_to_presence(scaled) == scaled
    assert changes.scale_to_presence(scaled, False) == away
    assert changes.give_leave(scaled, "Bo", march(5), march(5)).entitlements["Bo"] == Fraction("0.25")
    assert changes.cancel_leave(scaled, "Bo", march(1), march(10)) == ward(10, entitlements={"Bo": "0.5"})


def test_leave_still_counts_after_years_of_past_work():
    old = [Job(f"old {name}", done_by=name) for name in PEOPLE]
    week = changes.give_leave(ward(7), "Bo", march(1), march(3))
    instance = with_jobs(week, [*week.jobs, *old], np.hstack([week.values, np.full((4, 4), -35 * 199)]))
    assert changes.scale_to_presence(instance).entitlements["Bo"] == round(1 - Fraction(3, 7) / 200, 5)
