"""The ranking of takers and swaps, and the verdict after a move, against enumeration."""

import random
from dataclasses import replace
from functools import cache
from math import inf

import numpy as np
import pytest

import mms
from mms.by_hand import takers as ranking
from mms.by_hand.changes import broken_by, moved, unmoved_under
from mms.by_hand.standing import proved_again
from mms.by_hand.takers import Takers
from mms.by_hand.wording import Wording
from mms.model.objectives import MAXIMISED, OBJECTIVES, TIES
from mms.model.rules import breaches
from mms.plans.edits.locks import unlock_jobs
from mms.plans.proposal import plan_of, with_proposed_plan
from tests.instances import random_instance, random_lines
from tests.line_oracle import LineOracle
from tests.oracle import Oracle
from tests.teams import ward

SEEDS = range(60)


@cache
def solved(seed):
    """A result with its oracle, or None if there is no allocation."""
    instance = with_proposed_plan(random_lines(seed) if seed % 4 else random_instance(seed))
    draw = random.Random(seed)
    result = mms.solve(instance, draw.choice(OBJECTIVES), ties=draw.choice(TIES))
    return result.agents and (result, LineOracle(instance) if instance.has_dates else Oracle(instance))


def all_solved():
    return filter(None, map(solved, SEEDS))


def as_split(oracle, owners):
    return tuple(tuple(np.flatnonzero(owners == owner).tolist()) for owner in range(oracle.count + 1))


def neighbours(oracle, split, job):
    """Every allocation in which only the job's set and at most one set of its new holder have changed hands."""
    jobs = oracle.instance.jobs

    def with_set(one):
        same = (index for index, each in enumerate(jobs) if each.together and each.together == jobs[one].together)
        return {one, *(index for index in same if jobs[index].done_by is None)}

    (giver,) = [owner for owner, bundle in enumerate(split) if job in bundle]
    budget, is_line = oracle.instance.budget, isinstance(oracle, LineOracle)
    most = oracle.penalty(split) if budget == "least" else budget
    for other in oracle.splits:
        (taker,) = [owner for owner, bundle in enumerate(other) if job in bundle]
        changed = {owner for owner, bundle in enumerate(other) if bundle != split[owner]}
        back = set(other[giver]) - set(split[giver])
        is_move = changed == {giver, taker} and taker < oracle.count
        is_move = is_move and set(split[giver]) - set(other[giver]) == with_set(job)
        if not is_move or (back and back != with_set(min(back))):
            continue
        if any(jobs[each].place_of and jobs[each].place_of == jobs[job].place_of for each in back):
            continue
        allowed = (
            oracle._allowed(other) if is_line else all(map(oracle._honours, (*oracle.instance.agents, None), other))
        )
        if allowed and (not other[-1] or (most is not None and oracle.penalty(other) <= most)):
            yield taker, other


def rank(oracle, result, split):
    is_line = isinstance(oracle, LineOracle)
    score, penalty, total = oracle.score(result.objective, split), oracle.penalty(split), oracle._total(split)
    needs = -penalty * (oracle.instance.budget == "least"), -oracle.reserve_jobs(split) if is_line else 0
    fairness = score if result.objective in MAXIMISED else -score, -oracle.score("additive", split) * (score == -inf)
    spread = oracle.standings(result.objective, split) if result.ties == "even" else total
    return needs, fairness, -penalty, spread, [-count for count in oracle.breaches(split)] if is_line else 0, total


def movable(result):
    return [job for job, each in enumerate(result.instance.jobs) if each.done_by is None]


def test_the_ranking_is_that_of_enumeration():
    seen = dict.fromkeys(["takes", "swaps", "unable", "open places", "sets", "orders"], 0)
    for result, oracle in all_solved():
        now = as_split(oracle, result.owners)
        for job in movable(result):
            takers, expected = Takers(result, job), {}
            for taker, split in neighbours(oracle, now, job):
                expected.setdefault(taker, {})[split] = rank(oracle, result, split)
            others = set(range(oracle.count)) - {result.owners[job]}
            assert {way.move.taker for way in takers.unable()} == others - expected.keys()
            for taker in others:
                ways = [way for way in takers.ways_with(taker) if way.keeps_rules]
                splits = [as_split(oracle, way.move.applied(result.owners)) for way in ways]
                assert sorted(splits) == sorted(expected.get(taker, ()))
                assert [expected[taker][split] for split in splits] == sorted(expected.get(taker, {}).values())[::-1]
            best = takers.best()
            ranks = [rank(oracle, result, as_split(oracle, way.move.applied(result.owners))) for way in best]
            assert ranks == sorted((max(own.values()) for own in expected.values()), reverse=True)
            seen["unable"] += len(takers.unable())
            seen["orders"] += len(best) > 1 and ranks[0] != ranks[-1]
            for move in (way.move for way in best):
                seen["swaps" if move.in_return else "takes"] += 1
                seen["open places"] += move.giver == oracle.count
                seen["sets"] += len(move.jobs) > 1
    assert min(seen.values()) >= 3, seen


def test_each_refusal_has_a_rule_and_each_effect_is_what_then_happens():
    refusals = moves = 0
    for result, _ in all_solved():
        words, job = Wording(result), random.Random(len(result.rejected)).choice(movable(result) or [None])
        takers = None if job is None else Takers(result, job)
        for way in (way for taker in range(len(result.agents)) for way in (takers.ways_with(taker) if takers else ())):
            assert bool(broken_by(result, way.move)) != way.keeps_rules
            if not way.keeps_rules:
                refusals += 1
                assert words.obstacle(takers.rules, way.move).endswith(".")
                with pytest.raises(mms.InputError):
                    moved(result, way.move)
                continue
            moves, after = moves + 1, moved(result, way.move)
            for agent, value, standing, count in way.effects:
                assert (after.agents[agent].value, after.breach_counts[agent]) == (value, count)
                assert way.changes_shares or after.standings[agent] == standing
            assert way.changes_shares or words.fairness(way)[0] == after.everyone_gets_share
    assert min(refusals, moves) > 50


def assert_true_claims(result):
    """For the table with its locks as pins, which is how the oracle knows them."""
    instance, names = result.instance, {job: lock.agent for lock in result.instance.locks for job in lock.jobs}
    jobs = tuple(replace(job, pinned=names.get(job.name, job.pinned)) for job in instance.jobs)
    pinned = replace(instance, jobs=jobs, locks=None)
    oracle = LineOracle(pinned) if instance.has_dates else Oracle(pinned)
    split, needs = as_split(oracle, result.owners), instance.needs
    if needs is not None:
        is_least = split in oracle.allocations()
        assert is_least or not (needs.penalty_proved and needs.reserve_jobs_proved)
        if not is_least:
            return  # its shares are those under the amounts that it has, which the oracle does not take
    for share, true in zip(result.shares, oracle.shares(), strict=True):
        assert true is None or share.value <= true <= share.bound
    best, _, total = oracle.best(result.objective)
    assert best <= result.bound if result.objective in MAXIMISED else best >= result.bound
    assert result.status != "optimal" or oracle.score(result.objective, split) == best
    assert not result.evenest or oracle.standings(result.objective, split) == oracle.evenest(result.objective)[2]
    assert not (result.pareto_optimal and result.ties == "total") or result.total == total
    if result.fewest_breaches and result.breaches:
        assert oracle.breaches(split) == oracle.fewest_breaches(result.objective, result.ties)[0]


def test_no_claim_outlives_its_proof():
    """Through two moves, a search for the proofs, a new solve, and unlocking."""
    kept, dropped, checked = 0, 0, 0
    for seed, (result, _) in enumerate(all_solved()):
        draw = random.Random(seed)
        for _ in range(2):
            ways = [
                way
                for job in draw.sample(movable(result), min(2, len(movable(result))))
                for way in Takers(result, job).best()
            ]
            if not ways:
                break
            before, result = result, moved(result, draw.choice(ways).move)
            assert result.by_hand and result.instance.locks
            assert_true_claims(result)
            kept += result.status == "optimal"
            dropped += bool(before.pareto_optimal and not result.pareto_optimal)
        if result.by_hand and seed % 2:
            checked, again = checked + 1, proved_again(result, 10)
            assert again.by_hand and again.shares_proved and np.array_equal(again.owners, result.owners)
            assert_true_claims(again)
            again = mms.solve(result.instance.with_needs(None), result.objective, ties=result.ties, previous=result)
            assert all(
                job in again.agents[again.instance.agent_index(lock.agent)].jobs
                for lock in result.instance.locks
                for job in lock.jobs
            )
            assert_true_claims(again)
            assert_true_claims(unmoved_under(again, unlock_jobs(plan_of(again.instance), again.instance.job_names)))
    assert min(kept, dropped, checked) > 15


@pytest.mark.parametrize("rhythm", ["runs", "spaced"])
def test_breaches_of_a_rhythm_are_counted_as_the_verifier_counts_them(rhythm):
    result = mms.solve(ward(rhythm=rhythm), "additive", efficient=False)
    ways = [way for job in (0, 13, 27) for taker in range(4) for way in Takers(result, job).ways_with(taker)]
    for way in ways:
        found = [breach.agent for breach in breaches(result.instance, way.move.applied(result.owners))]
        assert [effect.breaches for effect in way.effects] == [
            found.count(result.instance.agents[effect.agent]) for effect in way.effects
        ]
    assert len({effect.breaches for way in ways for effect in way.effects}) > 3


def test_nothing_is_given_in_return_from_days_that_are_over():
    result = mms.solve(ward(), "additive", efficient=False)
    days = result.instance.columns.day
    returned = [
        job for taker in range(4) for way in Takers(result, 20, days[10]).ways_with(taker) for job in way.move.in_return
    ]
    assert sorted(returned) == [job for job in range(10, 28) if result.owners[job] != result.owners[20]]


def test_a_large_table_tries_the_swaps_that_are_closest_in_value_and_says_so(monkeypatch):
    result = mms.solve(ward(), "additive", efficient=False)
    assert Takers(result, 0).tried_all
    monkeypatch.setattr(ranking, "MOST_MOVES", 6)
    takers = Takers(result, 0)
    returned = [job for taker in range(4) for way in takers.ways_with(taker) for job in way.move.in_return]
    assert not takers.tried_all and len(returned) == 6
    for taker in {0, 1, 2, 3} - {result.owners[0]}:
        values = result.instance.values[taker]
        tried = [values[job] for job in returned if result.owners[job] == taker]
        assert sorted(tried) == sorted(values[result.owners == taker])[-2:]
