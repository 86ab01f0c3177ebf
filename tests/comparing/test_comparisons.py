"""Comparisons, explanations and what-if changes."""

from fractions import Fraction

import numpy as np
import pytest

import mms
from mms.comparing.compare import as_entry, compare, race
from mms.comparing.difference import difference
from mms.comparing.envy import envy
from mms.comparing.frontier import penalty_curve, value_curve
from mms.explaining.explain import story, why_not, why_not_text
from mms.model.objectives import PAPER_OBJECTIVES
from mms.plans import changes
from mms.reading.allocation import read_allocation
from mms.words.verdict import method_label, verdict
from tests.instances import case, plain, random_instance, sample, table
from tests.oracle import Oracle


@pytest.mark.parametrize(
    ("instance", "headline"),
    [
        (
            plain([-4, -2], [9, 1], max_jobs=1),
            "Everyone gets at least their fair share; the worst-off gets 200% of it.",
        ),
        (plain([6, 4], [4, 5]), "Everyone gets at least their fair share; the worst-off gets 125% of it."),
        (
            plain([-4, -2], [-1, -5]),
            "Everyone gets at least their fair share; nobody carries more than 50% of a fair load.",
        ),
        (
            sample("No fair allocation exists"),
            "No allocation gives everyone their fair share; here the worst-off gets 97.5% of it.",
        ),
        (table("job,duration,deadline,A\nx,2,1,1"), "No schedule fits all the jobs. This is proved."),
    ],
)
def test_verdicts(instance, headline):
    assert verdict(mms.solve(instance)).headline == headline


def test_without_a_multiplicative_guarantee_the_verdict_says_so():
    assert "No multiplicative guarantee exists" in verdict(mms.solve(case("pins_00.csv"))).details[0]


def test_envy_up_to_one_job_counts_goods_and_chores():
    amounts, within_one = envy(plain([5, 4, -6], [1, 1, -3]), np.array([1, 1, 0]))
    assert (amounts.tolist(), within_one.tolist()) == ([[0, 15], [-5, 0]], [[True, False], [True, True]])
    assert envy(plain([1, -6], [1, 0]), np.array([0, 0])).summary == "up to one job"


def test_comparison():
    instance = sample("Objectives that disagree")
    comparison, oracle = compare(mms.solve(instance)), Oracle(instance)
    entries = {entry.label: entry for entry in comparison.entries}
    fairest, additive, welfare = (entries[method_label(objective, "total")] for objective in PAPER_OBJECTIVES)
    assert comparison.remarks[1:] == ["The paper's three objectives give three different allocations."]
    assert (fairest.worst_ratio, max(additive.shortfalls), sum(welfare.shortfalls)) == (Fraction(7, 8), 8, 10)
    assert comparison.best_total == max(sum(oracle.values(split)) for split in oracle.allocations())
    assert comparison.price_of_fairness(fairest) == comparison.best_total - 217
    assert "same allocation: nobody need fall short" in compare(mms.solve(sample("An estate"))).remarks[1]


def test_the_users_own_allocation():
    instance = table("job,duration,deadline,Ann,Bob\nx,3,3,1,1\ny,3,4,2,1")
    owners = read_allocation(instance, b"Who;Task\nann;x\nAnn;y")
    assert (
        as_entry("Mine", mms.solve(instance), owners).note
        == "breaks the rules: Ann would finish 'y' at 6, after its deadline 4."
    )
    with pytest.raises(mms.InputError, match=r"(?s)row 1, column 'agent'.*No row says who has y"):
        read_allocation(instance, b"x,Cy")


def test_the_solvers_race():
    runs = race(sample("Ward roster with nights").replace(max_jobs=1), "additive")
    assert [run.result.status if run.result else "refused" for run in runs] == [
        "infeasible",
        "infeasible",
        "refused",
        "refused",
        "infeasible",
    ]


@pytest.mark.parametrize("seed", range(25))
def test_every_point_of_a_curve_is_on_the_true_front(seed):
    instance = random_instance(seed, ("rejections",), 0.7, (3, 5))
    result, oracle = mms.solve(instance, "additive"), Oracle(instance)
    points = value_curve(result, 60)
    assert points[-1].alpha == oracle.best("multiplicative")[0]
    for point in points:
        fair = [split for split in oracle.allocations() if oracle.score("multiplicative", split) >= point.alpha]
        most = max(sum(oracle.values(split)) for split in fair)
        # The fairest point may be the solve's own answer, in which the least penalty comes before the total.
        least = oracle.best("multiplicative")[2] if point is points[-1] else most
        assert least <= point.amount <= most
    points = penalty_curve(result, 60)
    assert points
    for point in points:
        cheap = [split for split in oracle.allocations(lift_budget=True) if oracle.penalty(split) <= point.amount]
        assert point.alpha == max(oracle.score("multiplicative", split) for split in cheap)


def test_explanations():
    result = mms.solve(table("job,Ann,Bob\nx,6,4\ny,4,5"))
    assert "worth 4 to you: that is your fair share. You get 1 job worth 6, which is 2 better" in story(result, 0)
    assert why_not_text(result, why_not(result, "Ann", "y"), "Ann", "y") == (
        "The worst ratio would go from 125% to 100%. 2 jobs move. Better off: nobody. Worse off: Ann (−2) and Bob (−1)."
    )


@pytest.mark.parametrize("seed", range(40))
def test_fewest_moves_among_equally_fair_allocations(seed):
    instance = random_instance(seed, ("weights", "entitlements"), size=(3, 6))
    before = mms.solve(instance, "additive")
    pinned = changes.pin(instance, "j0", instance.agents[(before.owners[0] + 1) % 3])
    objective, oracle = ("additive", "welfare", "multiplicative")[seed % 3], Oracle(pinned)
    best = oracle.best(objective)[0]
    if best == -float("inf"):
        objective, best = "additive", oracle.best("additive")[0]
    fewest = min(
        sum(before.owners[job] != owner for owner, jobs in enumerate(split) for job in jobs)
        for split in oracle.allocations()
        if oracle.score(objective, split) == best
    )
    after = mms.solve(
        pinned,
        objective,
        ("auto", "dp", "matching", "layered", "deadline")[seed % 5],
        60,
        previous=before,
        fewest_moves=True,
    )
    assert (after.value, len(difference(before, after).moves)) == (best, fewest)
