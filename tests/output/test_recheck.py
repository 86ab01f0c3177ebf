"""A reopened result is proved again, and its false claims are withdrawn."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import mms
from mms.cli import main
from mms.explaining.recheck import recheck
from mms.model.instance import Needs
from mms.output.scenario import load_scenario
from tests.instances import table
from tests.output.scenarios import RELEASED, forged, saved

TWO_JOBS = "job,A,B\nx,6,4\ny,4,5"


def rechecked(text, edit, **options):
    stored = load_scenario(forged(saved(table(text), **options), edit)).result
    checked = recheck(stored)
    if stored.agents:
        assert checked.result.owners.tolist() == stored.owners.tolist()
    assert checked.unconfirmed == []
    return checked


def swap(file):
    first, second = file["result"]["agents"]
    first.update(jobs=["y"], value="4")
    second.update(jobs=["x"], value="4")


def test_a_consistent_lie_about_a_share_is_found_by_solving_again():
    def understate(file):
        file["result"]["agents"][0].update(share="0", share_bound="0", share_partition=[["x", "y"], []])
        file["result"].update(value="5/4", bound="5/4")

    checked = rechecked(TWO_JOBS, understate)
    assert checked.withdrawn == ["that the fair share of A is 0 at best. A split reaches 4"]
    assert checked.result.shares[0].range == (4, 4)


def test_a_false_claim_of_optimality_is_found_by_solving_again():
    def overclaim(file):
        swap(file)
        file["result"].update(value="1", bound="1", pareto_optimal=None)

    checked = rechecked(TWO_JOBS, overclaim)
    assert checked.withdrawn == ["that 100% is the best possible. A fairer allocation reaches 125%"]
    assert (checked.result.status, checked.result.value, checked.result.bound) == ("feasible", 1, 1.25)


def test_a_false_claim_of_efficiency_leaves_the_proof_of_fairness():
    checked = rechecked(TWO_JOBS, swap, objective="additive")
    (claim,) = checked.withdrawn
    assert claim.endswith("has a total value of 11, not 8")
    assert (checked.result.status, checked.result.pareto_optimal) == ("optimal", None)


def test_a_false_claim_of_evenness():
    def give_all_to_a(file):
        for agent in file["result"]["agents"]:
            agent.update(jobs=["x", "y"] * (agent["name"] == "A"), value="9" if agent["name"] == "A" else "0")

    checked = rechecked("job,A,B,C\nx,5,4,1\ny,4,3,1", give_all_to_a, objective="additive", ties="even")
    assert checked.withdrawn[0] == "that no equally fair allocation is more even. One is"
    assert (checked.result.status, checked.result.ties, checked.result.evenest) == ("optimal", "even", None)


def test_a_false_bound_on_equal_amounts():
    def overclaim(file):
        swap(file)
        file["result"].update(value="4", bound="4", pareto_optimal=None)

    checked = rechecked(TWO_JOBS, overclaim, objective="egalitarian")
    assert checked.withdrawn == ["that 4 is the best possible. A fairer allocation reaches 5"]


@pytest.mark.parametrize("shares", [{}, {"share": None, "share_bound": None, "share_partition": None}])
def test_a_false_claim_that_no_schedule_exists(shares):
    def deny(file):
        nothing = dict.fromkeys(["value", "bound", "everyone_gets_share", "pareto_optimal", "penalty"])
        file["result"].update(nothing, status="infeasible")
        for agent in file["result"]["agents"]:
            agent.update(shares, jobs=[], value=None)

    checked = rechecked(TWO_JOBS, deny)
    (claim,) = checked.withdrawn
    assert claim.startswith("that no schedule") and checked.result.agents


def test_without_time_nothing_is_confirmed_and_the_allocation_stays():
    stored = load_scenario(RELEASED / "false_ratio.json").result
    checked = recheck(stored, 0)
    assert "the bound on the objective" in checked.unconfirmed
    assert (checked.result.status, checked.result.pareto_optimal) == ("feasible", None)
    assert checked.result.owners.tolist() == stored.owners.tolist()


@pytest.mark.parametrize(
    ("file", "claim"), [("false_ratio.json", "117.7% is the best possible"), ("false_total.json", "nobody can gain")]
)
def test_false_proofs_that_the_first_release_saved_are_withdrawn(file, claim, capsys):
    assert main(["verify", str(RELEASED / file)]) == 2
    said = capsys.readouterr().out
    assert f"Withdrawn: the saved claim that {claim}" in said
    assert "Nobody can gain" not in said
    assert f"A0: {load_scenario(RELEASED / file).result.agents[0].jobs[0]}\n" in said


def test_even_ties_with_the_fewest_moves_claim_nothing_about_the_total():
    """Either way the standings are 0 and 2, but the job is worth more to B."""
    instance = table("job,A,B\nx,1,5")
    earlier = replace(mms.solve(instance, "additive", ties="even"), owners=np.array([0]))
    kept = mms.solve(instance, "additive", ties="even", previous=earlier, fewest_moves=True)
    assert (kept.total, kept.pareto_optimal) == (1, True)
    assert recheck(kept).findings == []


def short_handed():
    rows = [f"Duty {day},2027-03-0{day},1,-1,-1,-1" for day in range(1, 7)]
    limits = [
        {"at_most": 2, "agents": ["A", "B"]},
        {"at_most": 1, "agents": ["R"]},
        {"per": 4, "at_most": 0, "soft": True},
    ]
    return table("\n".join(["job,date,penalty,A,B,R", *rows])).replace(limits=limits, budget="least", reserves=["R"])


def test_the_least_budget_the_reserves_jobs_and_the_breaches_are_proved_again():
    stored = load_scenario(saved(short_handed(), ties="even")).result
    checked = recheck(stored, 60)
    assert checked.findings == [] and checked.result.to_dict() == stored.to_dict()
    assert stored.instance.needs == (1, True, 1, True) and stored.fewest_breaches


def test_false_claims_on_the_least_budget_and_the_breaches_are_withdrawn():
    generous = short_handed().with_needs(Needs(Fraction(2), True, 0, True))
    assert "that no roster leaves less open. One does" in recheck(mms.solve(generous), 60).withdrawn
    best = mms.solve(short_handed())
    worse = replace(best, owners=np.array([2, 3, 0, 0, 1, 1]))
    assert "has fewer breaches. One has" in recheck(worse, 60).withdrawn[0]
