"""What the verdict, the tables and the explanations say."""

from dataclasses import replace
from fractions import Fraction

import pytest

import mms
from mms.comparing.compare import compare, race
from mms.comparing.difference import difference
from mms.comparing.evenness import more_even, sorted_standings
from mms.comparing.frontier import value_curve
from mms.explaining.explain import burdens, ruled_out, story, why_not, why_not_text, why_them, wished_for
from mms.model.objectives import OBJECTIVES
from mms.output import tables
from mms.words.figures import Figures, counts_loads
from mms.words.verdict import verdict
from tests.instances import plain, random_instance, sample, table

HEIRS = "job,Ann,Bo,Cy,Dee\nhouse,71,70,70,70\ncar,21,20,20,20\npiano,11,10,10,10"


def said(result):
    words = verdict(result)
    return " ".join([words.headline, *words.details])


def even(instance, objective="additive", **options):
    return mms.solve(instance, objective, ties="even", **options)


def test_a_share_of_zero_is_explained():
    result = even(table(HEIRS), "multiplicative")
    assert "For everyone the fair share is 0: by their own values, there are too few wanted jobs for 4" in said(result)
    assert verdict(result).tone == "mixed" and verdict(result).headline.endswith("who gets nothing.")
    assert "It is 0 because" in story(result, 0)
    assert tables.agent_rows(result)[1][4] == "fair share is 0"


@pytest.mark.parametrize("seed", range(24))
def test_no_words_show_infinity_and_loads_never_have_a_share_above_zero(seed):
    instance = random_instance(seed)
    result = mms.solve(instance, OBJECTIVES[seed % 4], ties=("total", "even")[seed // 4 % 2])
    rows = [*tables.summary_rows(result), *tables.scenario_rows({"Now": result})]
    if result.agents:
        rows += [*tables.agent_rows(result), [story(result, 0)]]
        assert not counts_loads(instance) or all(share.value <= 0 for share in result.shares)
    assert "∞" not in " ".join(tables.shown(cell) for row in rows for cell in row)


def test_chores_are_one_story():
    result = mms.solve(plain([-4, -2], [-1, -5]))
    assert "nobody carries more than 50% of a fair load" in said(result)
    assert Figures(result.instance).of("multiplicative").text(result.value) == "50%"
    assert tables.agent_rows(result)[:2] == [
        ["Person", "Jobs", "Load", "Fair load", "Part of a fair load", "Overload"],
        ["a0", 1, 2, 4, "50%", 0],
    ]
    assert "with a load of 2, which is 2 less than your fair load" in story(result, 0)
    assert "Worse off: a1 (load +4) and a0 (load +2)" in difference(result, why_not(result, "a0", "j0")).summary


def test_one_outsized_chore_is_named():
    assert "a0 carries the most, but has just one job: j0." in said(
        even(table("job,pinned,a0,a1\nj0,a0,-9,-9\nj1,,-1,-1"))
    )


def test_a_load_is_rounded_up_and_its_bound_down():
    ratio = Figures(plain([-1])).ratio
    assert (ratio.text(Fraction(3)), ratio.bound_text(Fraction(2), Fraction(3))) == ("33.4%", "33.3%")


def test_what_holds_someone_back_and_how_the_others_fare():
    rows = "".join(f"j{job},{'Cy' * (job > 0)},1,1,1\n" for job in range(9))
    words = said(even(table("job,excluded,Ann,Bo,Cy\n" + rows)))
    assert "Short of their share: Cy (by 2)." in words and "Cy is excluded from 8 jobs" in words
    assert "The other 2 get at least their fair share, with a value of 4." in words
    clash = mms.solve(sample("No fair allocation exists"))
    assert "People's wishes clash" in said(clash)
    assert "not proved that anyone must fall short" in said(replace(clash, status="feasible", bound=1))


def test_the_verdict_says_whether_evenness_is_proved_and_by_whom():
    result = even(table(HEIRS))
    assert "The spread is provably as even as it can be." in said(result)
    assert "A more even spread may exist." in said(replace(result, evenest=None))
    assert "The 'dp' solver handed the even spread to 'auto'." in said(replace(result, solver="dp", tie_solver="auto"))
    assert {run.result.ties for run in race(table(HEIRS), "additive", ties="even")} == {"even"}


def test_what_evenness_costs():
    comparison = compare(even(table("job,A,B,C\nhouse,9,8,0\ncar,4,1,0")))
    assert [(entry.view.total, entry.in_use) for entry in comparison.entries[:2]] == [(12, True), (13, False)]
    assert comparison.remarks[0] == (
        "Spreading the rest evenly costs 1 (7.7%) in total value, against going for the best total. "
        "In return, B gets 8 instead of 0."
    )


def test_equal_amounts_trade_against_the_total():
    result = even(table("job,count,Fast,Slow\nessay,6,-10,-20"), "egalitarian")
    assert [(point.alpha, point.amount) for point in value_curve(result, 60)] == [(-60, -60), (-50, -70), (-40, -80)]


def test_why_not_under_even_ties():
    result = even(table("job,A,B,C\nhouse,9,8,0\ncar,4,1,0"))
    assert why_not_text(result, why_not(result, "A", "house"), "A", "house").startswith("It would be as fair, but less")


def test_explanations_know_the_rules():
    instance = table("job,people,unavailable,done_by,A,B,C\nold,,,B,-5,-5,-5\nx,2,,,-1,-1,-1\ny,,A,,-2,-2,-2")
    result = even(instance.replace(limits=[{"at_most": 2}]))
    assert wished_for(result, 0) == ["y"]
    assert ruled_out(result, "A", "y").startswith("A is unavailable for it.")
    assert [instance.jobs[instance.job_index(name)].place_of for name in wished_for(result, 1)] == ["x", None]
    assert "That includes 1 job already done, with a load of 5." in story(result, 1)
    assert [row[2] for row in tables.agent_rows(result)] == ["Of them done before", 0, 1, 0]
    assert [row[0] for row in tables.allocation_rows(result) if row[-1] == "yes"] == ["old"]
    assert [text for item, text in tables.summary_rows(result) if item == "Rule" and "at most 2" in text]


def test_sparing_someone_a_job_spares_them_its_other_places():
    result = even(table("job,people,A,B,C\nx,2,-1,-2,-9"))
    spared = why_them(result, "A", job := burdens(result, 0)[0])
    assert [agent.value for agent in spared.agents] == [0, -2, -9]
    assert why_not_text(result, spared, "A", job).endswith("Better off: A (load −1). Worse off: C (load +9).")


def test_a_more_even_allocation_is_claimed_only_where_there_is_one():
    found = missed = 0
    for seed in range(40):
        instance, objective = random_instance(seed), OBJECTIVES[seed % 4]
        total, evenest = mms.solve(instance, objective), even(instance, objective)
        exists = sorted_standings(evenest) > sorted_standings(total)
        assert more_even(evenest) is None
        assert exists or more_even(total) is None
        found += more_even(total) is not None
        missed += exists and more_even(total) is None
    assert found > missed
