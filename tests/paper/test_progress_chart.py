"""The chart of what `auto` did."""

from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest

import mms
from mms.charts.paper.progress import progress_caption, progress_chart, progress_rows
from mms.explaining.recheck import recheck
from mms.model.result import ALLOCATION, SHARE, TIE_BREAK, Reading, StepRecord, StepTotal, Topic, Trace
from mms.solvers.core.recording import BETWEEN_STEPS
from tests.instances import plain, sample


def traced(topic, *steps, values=(1, 2)):
    """A result whose search went through these steps, a second each. Each is a name, a value and a bound."""
    readings = [Reading(None, None), *(Reading(value, bound) for _, value, bound in steps)]
    records = tuple(
        StepRecord(topic, name, 1, float(index), 1.0, *readings[index : index + 2])
        for index, (name, _, _) in enumerate(steps)
    )
    trace = Trace(records, (StepTotal(topic.stage, steps[0][0], len(steps), 1.0),), False)
    return replace(mms.solve(plain(values, values)), trace=trace, seconds=9.0)


def drawn(figure):
    return {trace.name: list(zip(trace.x, trace.y, strict=True)) for trace in figure.data}


def test_lines_follow_the_value_and_the_bound_and_marks_name_the_step_that_moved_them():
    steps = ("anneal", 5, 9), ("relax", 5, 8), (BETWEEN_STEPS, 6, 8), ("anneal", 7, 8)
    figure = progress_chart(traced(Topic(TIE_BREAK, "total"), *steps))
    assert drawn(figure) == {
        "Best found": [(1, 5), (3, 6), (4, 7), (9, 7)],
        "Bound": [(1, 9), (2, 8), (9, 8)],
        "anneal": [(1, 5), (4, 7), (1, 9)],
        "relax": [(2, 8)],
    }
    assert figure.layout.annotations[0].text.endswith("Total value: 7, at best 8")


def test_chores_are_drawn_as_loads_and_names_are_escaped():
    topic = Topic(SHARE, "share", agent="<b>$x$")
    figure = progress_chart(traced(topic, ("anneal", -9, -7), ("anneal", -7, -7), values=(-1, -2)))
    assert drawn(figure)["Best found"] == [(1, 9), (2, 7), (9, 7)]
    assert figure.layout.annotations[0].text.endswith("Fair load of &lt;b&gt;&#36;x&#36;: 7, proved")


def test_endless_levels_are_left_out_and_far_ones_do_not_flatten_the_rest():
    steps = ("start", -inf, inf), ("count", Fraction(9, 10), 500), ("relax", 1, Fraction(11, 10))
    figure = progress_chart(traced(Topic(ALLOCATION, "multiplicative"), *steps))
    assert set(drawn(figure)) == {"Best found", "Bound", "relax", "count"}
    assert figure.layout.yaxis.range == pytest.approx((0.88, 1.12))


def test_a_higher_standing_is_not_called_proved_while_those_below_may_change():
    result = traced(Topic(TIE_BREAK, "standing", rank=1), ("anneal", 0, 1), ("anneal", 1, 1))
    assert progress_chart(result).layout.annotations[0].text.endswith("proved if those below keep what they have")
    assert progress_chart(replace(result, evenest=True)).layout.annotations[0].text.endswith("proved")


def test_a_level_that_never_moved_gets_a_sentence_and_no_panel():
    result = traced(Topic(ALLOCATION, "additive"), (BETWEEN_STEPS, 0, 0))
    assert progress_chart(result) is None
    assert "The largest shortfall was 0 from the first answer on" in progress_caption(result)


def test_a_real_run_has_a_panel_for_each_stage_and_a_row_for_each_step():
    result = mms.solve(sample("A week of rides"), time_limit=60)
    titles = [annotation.text for annotation in progress_chart(result).layout.annotations]
    assert [title.split(".")[0] for title in titles] == ["<b>Allocation", "<b>Shares", "<b>Tie-break"]
    assert titles[0].endswith("Worst ratio: 120.7%, proved")
    assert f"took {sum(row[2] for row in progress_rows(result.trace)[1:])} steps" in progress_caption(result)


def test_without_a_run_of_auto_the_caption_says_why():
    result = mms.solve(sample("An estate"))
    reopened, named = replace(result, trace=None), mms.solve(sample("An estate"), solver="dp")
    assert progress_chart(reopened) is progress_chart(named) is None
    assert "reopened, and its steps were not kept" in progress_caption(reopened)
    assert "'dp' solver does not work in steps" in progress_caption(named)
    assert "this is its check, not the run that found it" in progress_caption(recheck(reopened, 60).result)
    assert progress_caption(replace(result, trace=Trace((), (), False))) == "No step was taken."
