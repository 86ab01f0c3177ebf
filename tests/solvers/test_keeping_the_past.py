"""`keep_before` against enumeration. The oracle sees the table without it, and the past is filtered out here."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from math import inf

import numpy as np
import pytest

import mms
from mms.explaining.recheck import recheck
from mms.model.errors import VerificationError
from mms.model.objectives import OBJECTIVES, TIES
from mms.model.verify import verify
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.plans import changes
from tests.instances import FRIDAY, random_roster, sample
from tests.oracle import Oracle
from tests.teams import march, ward


def owners_of(split):
    return [owner for _, owner in sorted((job, owner) for owner, jobs in enumerate(split) for job in jobs)]


def case(seed):
    """Any roster of a random table, then the table with someone away from a job of theirs, and the day."""
    draw = random.Random(f"kept {seed}")
    while not (rosters := Oracle(instance := random_roster(draw.randrange(10**6))).allocations()):
        pass
    owners = owners_of(draw.choice(rosters))
    previous = mms.Result(instance, "given", "hand", "feasible", owners=np.array(owners))
    jobs = list(instance.jobs)
    for index in sorted(range(len(jobs)), key=lambda job: instance.columns.day[job] + 2 * draw.random())[-2:]:
        jobs[index] = replace(jobs[index], unavailable=frozenset(instance.agents[owners[index] :][:1]))
    return previous, replace(instance, jobs=tuple(jobs)), FRIDAY + draw.randint(0, 4)


def ranking(oracle, objective, ties, previous, fewest_moves):
    """Smaller is better."""

    def rank(split):
        score = oracle.score(objective, split)
        fairness = -score if objective in ("multiplicative", "egalitarian") else score
        moves = sum(owners_of(split) != previous.owners) if fewest_moves else 0
        standings = [-standing for standing in oracle.standings(objective, split)] if ties == "even" else []
        rescue = oracle.score("additive", split) if score == -inf else 0
        return fairness, rescue, oracle.penalty(split), moves, standings, -sum(oracle.values(split))

    return rank


@pytest.mark.parametrize("seed", range(128))
def test_keep_before_agrees_with_enumeration(seed):
    previous, instance, day = case(seed)
    objective, ties, fewest_moves = OBJECTIVES[seed % 4], TIES[seed // 4 % 2], seed % 32 < 24
    solver = ("auto", "dp", "auto", "matching", "auto", "deadline", "auto")[seed % 7]
    solver = "auto" if mms.regimes(instance).refusals[solver] else solver
    options = {"previous": previous, "keep_before": date(1970, 1, 1) + timedelta(day), "fewest_moves": fewest_moves}
    result = mms.solve(instance, objective, solver, 60, ties=ties, **options)

    oracle, past = Oracle(instance), [job for job, own in enumerate(instance.columns.day) if own < day]
    keeping = [split for split in oracle.allocations() if all(job in split[previous.owners[job]] for job in past)]
    assert result.status == ("optimal" if keeping else "infeasible")
    if keeping:
        assert [share.value for share in result.shares] == oracle.shares()
        (found,) = (split for split in keeping if owners_of(split) == result.owners.tolist())
        rank = ranking(oracle, objective, ties, previous, fewest_moves)
        assert rank(found) == min(map(rank, keeping))
        assert not (fewest_moves and (result.evenest or result.pareto_optimal or result.total_bound))
    if seed % 4 == seed // 4 % 4:
        reopened = load_scenario(scenario_bytes(Scenario("Kept", result.instance, result)))
        assert reopened.instance == result.instance and recheck(reopened.result, 60).findings == []


@pytest.fixture(scope="module")
def posted():
    return mms.solve(ward(4), "additive")


@pytest.mark.parametrize("day", [march(3), "2027-03-03", datetime(2027, 3, 3)])
def test_the_result_says_what_it_keeps_and_the_verifier_holds_it_to_that(posted, day):
    result = mms.solve(posted.instance, "additive", previous=posted, keep_before=day)
    assert result.to_dict()["keep_before"] == "2027-03-03" and posted.instance.kept is None
    with pytest.raises(VerificationError, match="'Mon 01 Mar day' is kept with"):
        verify(replace(result, owners=(result.owners + 1) % 4))


def test_what_cannot_be_kept_is_refused(posted):
    instance, estate = posted.instance, mms.solve(sample("An estate"))
    first_holder = instance.agents[posted.owners[0]]
    for table, previous, day, cause in [
        (instance, None, march(3), "needs a previous result"),
        (instance, posted, "3 March", "must be a date such as"),
        (instance, posted, datetime(2027, 3, 3, 12), "must be a date such as"),
        (instance, replace(posted, owners=None), march(3), "has no allocation"),
        (instance, estate, march(3), "none of this table's jobs"),
        (estate.instance, estate, march(3), "needs jobs with dates"),
        (changes.remove_agent(instance, first_holder), posted, march(3), f"must stay with {first_holder}"),
    ]:
        with pytest.raises(mms.InputError, match=cause):
            mms.solve(table, previous=previous, keep_before=day)
