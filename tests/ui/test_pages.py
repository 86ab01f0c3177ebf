"""The pages, through Streamlit's AppTest."""

from dataclasses import replace

import pytest

from mms.plans.edits.rules import set_cap
from mms.ui.shell import PAGES
from tests.breadth import SAMPLE_CASES
from tests.ui.visitor import TABS


def test_the_first_screen_shows_a_solved_sample(visitor):
    assert "Everyone gets at least their fair share" in visitor.text
    assert len(visitor.app.get("plotly_chart")) == 2 and "Amara: Airport run" in visitor.grids
    assert visitor.widget("button", "matching").disabled


@pytest.mark.parametrize("name", SAMPLE_CASES)
def test_every_page_shows_every_sample(visitor, name):
    visitor.work.settings = replace(visitor.work.settings, time_limit=1.0)  # the pages are at issue, not the proofs
    visitor.open_sample(name)
    for page in PAGES:
        for tab in (None, *TABS.get(page, (None, []))[1]):
            assert visitor.visit(page, tab).app.title
            assert not [error.value for error in visitor.app.error if "NP-hard" not in error.value]


def test_objective_and_solver(visitor):
    visitor.open_sample("Objectives that disagree").visit("results")
    visitor.widget("radio", "Objective").set_value("welfare")
    result = visitor.settle().press("deadline").work.result
    assert (result.objective, result.solver, result.value) == ("welfare", "deadline", 10)
    assert visitor.widget("selectbox", "Back end").value == "HiGHS"


def test_even_ties_are_the_default_and_the_best_total_is_a_click_away(visitor):
    visitor.upload("job,A,B,C\nhouse,9,8,0\ncar,4,1,0").visit("results")
    assert (visitor.work.result.objective, visitor.work.result.total) == ("additive", 12)
    assert "Spreading the rest evenly costs 1" in visitor.visit("compare").text
    visitor.widget("radio", "Then").set_value("total")
    assert visitor.settle().work.result.total == 13


def test_equal_amounts_and_loads_reach_every_question(visitor):
    visitor.upload("job,Fast,Slow\n" + "".join(f"essay {number},-10,-20\n" for number in range(6)))
    visitor.widget("radio", "Objective").set_value("egalitarian")
    assert "Everyone carries the same: 40." in visitor.settle().visit("results").text
    assert "Click a point" in visitor.visit("compare", "Trade-offs").text
    assert "this was a tie" in visitor.visit("explain").press("Try sparing").text
    assert visitor.visit("targets").press("Find a schedule").work.side_task(
        "targets", (("Fast", "30"), ("Slow", "60"))
    ).latest.targets == (-30, -60)


def test_pins_that_cost_someone_their_share_can_be_lifted(visitor):
    visitor.open_sample("Objectives that disagree").visit("results").press("Lift them all")
    assert visitor.work.result.everyone_gets_share


def test_the_questions(visitor):
    visitor.open_sample("Festival crew")
    assert "meets every target" in visitor.visit("targets").press("Find a schedule").text
    assert "for a penalty of" in visitor.visit("targets", "Least penalty").press("Find the least penalty").text
    assert "Worse off" in visitor.visit("explain").press("Try giving").text
    assert len(visitor.visit("what_if", "Sweeps").press("Run the sweep").work.side_task("sweep", "agents").latest) == 5
    assert list(visitor.visit("what_if", "Scenarios").press("Keep this scenario").work.scenarios) == ["Festival crew"]
    assert (
        len(
            visitor.open_sample("Objectives that disagree")
            .visit("compare", "Solvers")
            .press("Run all solvers")
            .app.table[0]
            .value
        )
        == 5
    )


@pytest.mark.parametrize(("trips", "heading"), [(8, "The roster"), (9, "Who gets which jobs")])
def test_many_jobs_a_day_are_not_squeezed_into_a_roster(visitor, trips, heading):
    visitor.upload("job,group,Ann,Bo\n" + "".join(f"trip {trip},2027-03-01,{trip},2\n" for trip in range(trips)))
    headings = {element.value for element in visitor.visit("results").app.subheader}
    assert headings & {"The roster", "Who gets which jobs"} == {heading}


def test_a_large_table_shows_one_persons_jobs_and_still_says_what_changed(visitor):
    visitor.upload("job,Ann,Bo\n" + "".join(f"job {number},1,1\n" for number in range(302)))
    visitor.work.change("Capped", set_cap(visitor.work.plan, 200), fewest_moves=True)
    assert "Capped. No job moves" in visitor.visit("results").text and "gridcell" not in visitor.grids
    assert visitor.choose("Too many jobs", 1).grids.count("Bo: job") == 151 and "Ann: job" not in visitor.grids
