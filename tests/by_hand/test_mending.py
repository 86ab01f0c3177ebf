"""Mending a tight ward near the change."""

from dataclasses import replace

import numpy as np
import pytest

import mms
from mms.by_hand import mending
from mms.model.reshape import without_soft_rules
from mms.plans.edits.people import set_entitlements
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import build_problem
from mms.solvers.core.solver import Effort
from mms.solvers.exact.nearest import nearest
from mms.solvers.runs.shares import ShareSearches
from tests.by_hand.desk import ON_CALL, Desk, night, plan_table
from tests.instances import plain, random_lines
from tests.line_oracle import LineOracle
from tests.teams import by_habit, ward

SHORT_STAFFED = ON_CALL.replace('end = "08:00"', 'end = "23:00", needs = 3') + (
    'budget = "least"\nspread = false\nrhythm = "none"\nlimits = [{ at_most = 8 }]\n'
    'patterns = [{ never = ["off", "work", "off"] }, { never = ["work", "off", "work"] }]'
)


def test_the_nearest_allocation_has_the_fewest_moves_of_enumeration():
    counts = []
    for seed in range(70):
        instance = without_soft_rules(random_lines(seed)).replace(reserves=None)
        instance = instance.replace(budget=instance.most_penalty)
        every = [
            [next(bin for bin, bundle in enumerate(split) if job in bundle) for job in range(len(instance.jobs))]
            for split in LineOracle(instance).allocations()
        ]
        if not every:
            continue
        earlier, problem = np.array(every[seed % len(every)]), build_problem(instance).with_pins(instance)
        options = problem.allowed.copy()
        options[earlier[0], 0] = False
        options[:, -1] &= np.arange(len(options)) == earlier[-1]
        moves = [(earlier != owners).sum() for owners in every if owners[0] != earlier[0] and owners[-1] == earlier[-1]]
        with Clock(60) as clock:
            found = nearest(problem, earlier, options, [None] * len(options), Effort(10**8, 0, clock))
        counts.append(found and int((found.owners != earlier).sum()))
        assert counts[-1] == min(moves, default=None) and (found is None or found.owners.tolist() in every)
    assert set(counts) >= {None, 1, 2, 3}


def test_jobs_that_are_alike_stay_where_they_were():
    problem, earlier = build_problem(plain(*[[-1] * 6] * 3)), np.array([2, 1, 0, 0, 2, 0])
    with Clock(60) as clock:
        found = nearest(problem, earlier, problem.allowed, [-2, -2, -2, None], Effort(10**8, 0, clock))
    assert (found.owners != earlier).sum() == 1 and np.bincount(found.owners).tolist() == [2, 2, 2]


@pytest.fixture(scope="module")
def short_staffed():
    return Desk(plan_table(SHORT_STAFFED)).result


def test_a_short_staffed_ward_is_mended_nearby_without_a_whole_solve(short_staffed, monkeypatch):
    monkeypatch.setattr(mending, "solve", None)
    instance, moves = short_staffed.instance, []
    for job in np.flatnonzero(short_staffed.owners < 4)[5::9].tolist():
        duty, name = instance.jobs[job].place_of, instance.agents[short_staffed.owners[job]]
        jobs = (replace(each, excluded=frozenset([name])) if each.place_of == duty else each for each in instance.jobs)
        result = mending.mend(replace(instance, jobs=tuple(jobs)), "additive", "auto", 60, "even", short_staffed)
        assert result.owners[job] != short_staffed.owners[job] and not result.by_hand
        assert result.everyone_gets_share and len(result.open_places) == len(short_staffed.open_places)
        moves.append((result.owners != short_staffed.owners).sum())
    assert len(moves) == 3 and max(moves) <= 8


def test_whoever_is_on_the_shift_already_is_offered_nothing():
    desk = Desk(plan_table(SHORT_STAFFED))
    places = {job: name for job, name in desk.owners.items() if name and job.startswith(night(6))}
    job, colleague = min(places), places[max(places)]
    assert desk.point(job).entries("Who cannot")[colleague][1:3] == ("has On call on Sat 6 Mar already.", [])


def test_a_change_to_the_team_gets_a_whole_solve():
    desk = Desk(plan_table(SHORT_STAFFED.replace("at_most = 8", "at_most = 12")))
    before = len(desk.result.agents[0].jobs)
    desk.publish()
    desk.work.change("", set_entitlements(desk.work.plan, {"Ann": "0.5"}))
    assert desk.wait().result.everyone_gets_share and len(desk.result.agents[0].jobs) < before


def test_where_only_some_partitions_still_hold_every_share_gets_one():
    instance = replace(ward(4), values=ward(4).values - np.eye(4, 8, dtype=int))
    holding = by_habit(instance).owners
    shares = [mms.Share(name, 0, 0, instance, holding * (name == "Ann")) for name in instance.agents]
    searches = ShareSearches(instance)
    searches.reuse(shares, bounds=False)
    assert len(searches.ranges()) == 4
