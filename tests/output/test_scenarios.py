"""Scenario files."""

from dataclasses import fields, replace
from fractions import Fraction

import pytest

import mms
from mms.explaining.recheck import recheck
from mms.model.instance import SETTINGS, Instance
from mms.model.jobs import Job
from mms.model.objectives import OBJECTIVES, TIES
from mms.model.reshape import in_zone
from mms.model.times import DAY, TimeStyle
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.plans import changes
from mms.plans.compiling import compiled
from mms.plans.proposal import with_proposed_plan
from tests.instances import random_instance, sample
from tests.output.scenarios import RELEASED, forged, saved
from tests.teams import march, ward


@pytest.mark.parametrize("seed", range(50))
def test_saving_and_reopening_changes_nothing(seed):
    instance = random_instance(seed)
    result = mms.solve(instance, OBJECTIVES[seed % 4], ties=TIES[seed // 4 % 2])
    scenario = load_scenario(scenario_bytes(Scenario("name", instance, result, 7)))
    assert (scenario.name, scenario.instance, scenario.time_limit) == ("name", instance, 7)
    checked, unconfirmed, withdrawn = recheck(scenario.result, 60)
    assert unconfirmed == withdrawn == []
    assert scenario.result.to_dict() == result.to_dict()
    if result.agents:
        assert checked.to_dict() == result.to_dict()


def test_a_format_1_file_still_opens():
    scenario = load_scenario(RELEASED / "format_1.json")
    instance = scenario.instance
    assert (instance.budget, instance.max_jobs, instance.weights["Ann"], str(instance.entitlements["Bob"])) == (
        5,
        2,
        2,
        "1/2",
    )
    assert (instance.times.start_text(instance.jobs[0].start), instance.jobs[1].pinned) == ("2027-03-01 22:00", "Bob")
    assert recheck(scenario.result).findings == []


def test_format_1_has_no_rest_so_groups_may_still_overlap():
    def overlap(file):
        file["table"]["jobs"][1].update(group="Desk", start=file["table"]["jobs"][0]["start"])
        file["result"] = None

    instance = load_scenario(forged((RELEASED / "format_1.json").read_bytes(), overlap)).instance
    assert (instance.rest, instance.limits) == (None, ())
    assert instance.columns.timeline[0] != instance.columns.timeline[1]
    assert load_scenario(scenario_bytes(Scenario("again", instance))).instance == instance


def with_every_rule():
    monday = 20878
    night = Job("Night #1", "Ward", 510, start=monday * DAY + 1320, kinds=frozenset(["night"]), place_of="Night")
    jobs = [
        Job("Last night", "Ward", 480, start=monday * DAY - 120, done_by="Cy", rest=Fraction(1441, 2)),
        night,
        replace(night, name="Night #2"),
        Job("Day", "Ward", 480, start=monday * DAY + 420, unavailable=frozenset(["Ann"]), pinned="Bob"),
        Job("Notes", "Office", 30, 60, penalty=Fraction(5, 2), excluded=frozenset(["Bob"]), day=monday),
    ]
    return Instance.build(
        ["Ann", "Bob", "Cy"],
        jobs,
        [[-9, -9, -9, -4, -3], [-7, -7, -7, Fraction(-17, 4), -6], [-8, -8, -8, -5, -1]],
        times=TimeStyle("date"),
    ).replace(
        budget=5,
        max_jobs=2,
        weights={"Ann": 2},
        entitlements={"Bob": "0.5"},
        presence={"Cy": "2/3"},
        rest=420,
        limits=[{"kind": "night", "at_least": 1, "agents": ["Ann"]}, {"per": "week", "of": "time", "at_most": 2400}],
    )


def test_a_format_2_file_still_opens():
    scenario = load_scenario(RELEASED / "format_2.json")
    instance, result = with_every_rule(), scenario.result
    assert (scenario.instance, scenario.instance.jobs) == (instance, instance.jobs)
    assert (scenario.instance.limits, scenario.instance.presence) == (instance.limits, instance.presence)
    assert (result.objective, result.ties, result.evenest, result.value) == ("egalitarian", "even", True, -16)
    assert recheck(result).findings == []


def test_a_format_3_file_still_says_that_leave_means_less_work():
    instance = load_scenario(RELEASED / "format_3.json").instance
    assert (instance.times.zone, instance.rest, len(instance.jobs)) == ("Europe/Oslo", 660, 4)
    assert changes.give_leave(instance, "Bo", march(4), march(4)).entitlements["Bo"] == Fraction(3, 4)


def test_a_plan_that_was_saved_without_a_rhythm_gets_none():
    content = scenario_bytes(Scenario("name", with_proposed_plan(ward())))
    opened = load_scenario(forged(content, lambda file: file["plan"]["file"].pop("rhythm"))).instance
    assert compiled(opened.plan).rhythm is None


def test_every_field_of_the_model_is_saved():
    instance = in_zone(with_every_rule(), "Europe/Oslo").replace(
        patterns=[{"never": ["night", [], ["work", "not night"]], "from": "Mon", "agents": ["Ann"], "soft": True}],
        same_all_week=[{"kind": "night"}],
        pairs=[{"apart": ["Ann", "Bob"]}, {"agent": "Cy", "with": ["Ann"]}],
        rhythm="runs",
        reserves=["Cy"],
        locks=[{"agent": "Ann", "jobs": ["Paperwork"], "days": ["2027-03-05"], "wholly": True}],
        money=True,
        pot="-12.5",
        sales={"Day": 3},
    )
    instance = replace(instance, jobs=(*instance.jobs[:-1], replace(instance.jobs[-1], together="Paperwork")))
    assert all(any(getattr(job, field.name) != field.default for job in instance.jobs) for field in fields(Job))
    opened = load_scenario(scenario_bytes(Scenario("name", instance))).instance
    assert (opened, opened.jobs) == (instance, instance.jobs)
    assert all(getattr(opened, setting) == getattr(instance, setting) not in (None, ()) for setting in SETTINGS)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda content: content[:-40], "cut short"),
        (lambda content: content.replace(b"Piano", b"Organ"), "edited"),
        (lambda content: content.replace(b'{"format":4,"kind"', b'{"format":5,"kind"'), "newer format 5"),
        (lambda content: forged(content, lambda file: file["settings"].update(moods=[1])), "the rule 'moods'"),
        (lambda content: forged(content, lambda file: file.update(plan={"jobs": [99]})), "damaged"),
        (lambda content: b'{"a": 1}', "not a Fair Share scenario"),
        (lambda content: b"[" * 100_000, "nested too deeply"),
        (lambda content: b"[" + b"[]," * 4_000_000 + b"[]]", "more than any table"),
        (lambda content: forged(content, lambda file: file["table"].pop("jobs")), "damaged"),
        (lambda content: forged(content, lambda file: file["table"].update(values=[[1.5]])), "damaged"),
        (lambda content: forged(content, lambda file: file.update(format=0)), "edited"),
        (lambda content: forged(content, lambda file: file["table"]["jobs"][0].update(kinds="night")), "damaged"),
        (lambda content: forged(content, lambda file: file["table"]["jobs"][0].update(day=10**9)), "damaged"),
        (lambda content: forged(content, lambda file: file["settings"].update(limits=[{"per": 2}])), "Limit 1"),
        (lambda content: forged(content, lambda file: file["result"].update(ties="odd")), "damaged"),
        (lambda content: forged(content, lambda file: file["result"].update(value="9", bound="9")), "does not hold"),
        (
            lambda content: forged(content, lambda file: file["result"]["agents"][0].update(value="9999")),
            "does not hold",
        ),
        (lambda content: forged(content, lambda file: file["result"]["agents"][0]["jobs"].pop()), "must be done"),
    ],
)
def test_spoilt_files_are_refused_with_the_reason(spoil, reason):
    with pytest.raises(mms.InputError, match=reason):
        load_scenario(spoil(saved(sample("An estate"))))
