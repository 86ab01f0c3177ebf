"""What-if changes."""

from fractions import Fraction

import pytest

import mms
from mms.model.jobs import Job
from mms.model.times import as_day
from mms.plans import changes
from tests.instances import table
from tests.teams import march, ward


def test_changes():
    instance = table("job,duration,deadline,pinned,A,B\nx,3,5,B,1,2\ny,3,7,,4,8").replace(weights={"B": 2})
    assert changes.set_value(instance, "y", "A", "0.25").values.tolist() == [[100, 25], [200, 800]]
    assert changes.add_job(instance, Job("z"), {"B": 3}).values.tolist() == [[1, 4, 0], [2, 8, 3]]
    assert changes.remove_agent(instance, "B") == table("job,duration,deadline,A\nx,3,5,1\ny,3,7,4")
    assert changes.with_agent_count(instance, 4).weights == {"A": 1, "B": 2, "Extra 1": 1, "Extra 2": 2}
    assert [job.deadline for job in changes.scale_deadlines(instance, "1.5").jobs] == [7, 10]
    assert changes.exclude(instance, "x", "B").jobs[0] == Job("x", "", 3, 5, excluded=frozenset("B"))
    assert changes.equal_points(instance) == {"A": Fraction(3, 2), "B": Fraction(3, 4)}
    with pytest.raises(mms.InputError, match="Two agents"):
        changes.add_agent(instance, "A", "B")


TEAM = """job,kind,people,unavailable,done_by,A,B,C
old,,,,A,-6,-4,-5
x,night,2,C,,-1,-2,-3
y,,,A,,-1,-1,-1"""
LIMITS = [{"kind": "night", "at_most": 1}, {"agents": ["A"], "at_most": 2}]


def test_people_come_and_go_with_their_rules_and_past_work():
    instance = table(TEAM).replace(limits=LIMITS)
    joined = changes.add_agent(instance, "D", "A")
    assert joined.limits[1].agents == ("A", "D")
    assert joined.available[3].tolist() == [True, True, True, False, True]
    assert (joined.jobs[-1].done_by, joined.values[:, -1].tolist()) == ("D", [-6, -4, -5, -6])
    assert changes.remove_agent(joined, "D") == instance
    assert changes.remove_agent(instance, "A") == table(
        "job,kind,people,unavailable,B,C\nx,night,2,C,-2,-3\ny,,,,-1,-1"
    ).replace(limits=LIMITS[:1])
    with pytest.raises(mms.InputError, match="needs 2 different people"):
        changes.with_agent_count(instance, 1)


def test_a_change_to_a_job_reaches_all_its_places():
    instance = table(TEAM).replace(limits=LIMITS)
    assert changes.set_value(instance, "x #2", "B", 7).values[1].tolist() == [-4, 7, 7, -1]
    assert [bool(job.excluded) for job in changes.exclude(instance, "x #1", "B").jobs] == [False, True, True, False]
    assert changes.remove_jobs(instance, ["x #1", "x #2"]).limits == instance.limits[1:]


def test_leave_lifts_a_pin_and_bad_rules_are_refused():
    away = changes.give_leave(changes.pin(ward(4), "Tue 02 Mar day", "Bo"), "Bo", march(2), march(2))
    assert away.available[1].tolist() == [True] + [False] * 3 + [True] * 4
    longer = changes.give_leave(away, "Bo", march(3), march(3))
    assert changes.cancel_leave(longer, "Bo", march(3), march(3)) == away
    assert (
        changes.cancel_leave(longer, "Bo", march(2), march(2)).available[1].tolist()
        == [True] * 3 + [False] * 3 + [True] * 2
    )
    assert not away.has_pins
    for change, message in (
        (lambda: changes.give_leave(away, "Bo", march(9), march(10)), "no job to be done"),
        (lambda: changes.give_leave(away, "Bo", march(2), march(1)), "comes before"),
        (lambda: changes.add_limit(away, {"at_least": 3, "at_most": 2}), "added: at least 3 is more than at most 2"),
        (lambda: changes.add_limit(away, {"kind": "late", "at_most": 2}), "no job is of the kind 'late'"),
    ):
        with pytest.raises(mms.InputError, match=message):
            change()


def test_a_log_becomes_past_work():
    log = [
        Job("Night", done_by="Ann", day=as_day(march(7))),
        Job("Mon 08 Mar day", done_by="Bo", day=as_day(march(8))),
        Job("Audit", done_by="Cy"),
    ]
    instance = changes.add_past_work(ward(2, first=8), log)
    assert instance.columns.done_by.tolist() == [1, -1, -1, -1, 0, 2]
    assert instance.times.start_text(instance.jobs[4].start) == "2027-03-07 22:00"
    assert instance.values[0, 4] == -12
    assert changes.add_past_work(instance, log[:2]) == instance
