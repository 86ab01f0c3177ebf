"""What the charts draw."""

import pytest

import mms
from benchmarks.families import generate
from mms.charts.bundles import bundles_chart
from mms.charts.difference import difference_chart
from mms.charts.envy import envy_chart
from mms.charts.gantt import MOST_BARS, gantt_chart, schedule_views
from mms.charts.partition import partition_chart
from mms.charts.shares import shares_chart
from mms.charts.standings import standings_chart
from mms.charts.style import colour
from mms.comparing.compare import as_entry, compare
from mms.comparing.difference import difference
from tests.instances import awkward_instance, plain, sample, table


@pytest.mark.parametrize(("name", "sign"), [("An estate", 1), ("Household chores", -1)])
def test_values_or_loads_stand_against_shares_in_each_persons_colour(name, sign):
    result = mms.solve(sample(name))
    bars, shares, _ = shares_chart(result).data
    assert list(bars.x) == [sign * agent.value for agent in result.agents]
    assert list(shares.x) == [sign * share.value for share in result.shares]
    assert (
        list(bars.marker.color)
        == [trace.marker.color for trace in bundles_chart(result).data]
        == [colour(agent) for agent in range(3)]
    )


def test_rejected_jobs_have_a_row():
    result = mms.solve(table("job,penalty,A\ngood,,1\nbad,2,-9").replace(budget=2))
    figure = bundles_chart(result)
    assert (figure.layout.yaxis.ticktext, figure.data[-1].hovertext) == (("A", "(left out)"), ("bad: penalty 2",))


def test_the_gantt_chart_runs_jobs_in_deadline_order_and_marks_deadlines():
    result = mms.solve(table("job,duration,deadline,A\nlate,3,9,1\nearly,2,4,1"))
    bars, marks = gantt_chart(result, schedule_views(result.instance)["All jobs"]).data
    assert (bars.text, bars.base, bars.x, marks.x) == (("early", "late"), (0, 2), (2, 3), (4, 9))


def test_the_gantt_chart_shows_real_times():
    result = mms.solve(table("job,start,end,A\nnight,2027-03-01 22:00,06:00,1"))
    figure = gantt_chart(result, schedule_views(result.instance)["All jobs"])
    assert (figure.layout.xaxis.type, figure.data[0].hovertext) == (
        "date",
        ("night: 2027-03-01 22:00 to 2027-03-02 06:00",),
    )


def test_large_results_are_aggregated():
    result = mms.solve(generate("classes_5x3000", 0), "additive", efficient=False, time_limit=60)
    assert bundles_chart(result).data[0].z.sum() == 3000
    assert len(gantt_chart(result, schedule_views(result.instance)["All jobs"]).data[0].x) <= MOST_BARS + 5
    assert len(partition_chart(result, 0).data[0].x) == 12


def test_standings_run_from_lowest_to_highest_under_each_method():
    result = mms.solve(plain([-10] * 6, [-10] * 6, [-10] * 6, [-11] * 6), "additive", ties="even")
    entries = compare(result).entries
    even, total, *_ = panels = standings_chart(entries).data
    assert len(panels) == len(entries)
    assert list(even.y) == pytest.approx([0, 0, 2 / 3, 2 / 3]) and list(total.y) == pytest.approx([0, 0, 0, 4 / 3])
    assert (total.marker.color[-1], total.meta) == (colour(3), "0% to 133.3%")


def test_a_crowd_fits_on_one_screen():
    instance = plain(*([-1 - (agent + job) % 3 for job in range(150)] for agent in range(120)))
    result = mms.solve(instance, "additive", efficient=False)
    figures = [
        shares_chart(result),
        partition_chart(result, 7),
        envy_chart(instance, result.owners),
        difference_chart(difference(result, result)),
        standings_chart([as_entry("Now", result, result.owners)]),
    ]
    assert max(figure.layout.height for figure in figures) <= 600
    assert sorted(figures[0].data[0].y) == sorted(-agent.value for agent in result.agents)


def test_names_carry_no_markup():
    result = mms.solve(awkward_instance(), "additive")
    jobs = next(iter(schedule_views(result.instance).values()))
    for figure in (shares_chart(result), bundles_chart(result), gantt_chart(result, jobs), partition_chart(result, 0)):
        text = str(figure.to_dict()["data"]) + str(figure.layout.yaxis) + str(figure.layout.xaxis)
        assert "&lt;b&gt;" in text
        assert not any(markup in text for markup in ("<img", "<b>x", "$", "%{x}"))
