"""Locks as a rule: in every solver, in files, and through other edits."""

import random
from dataclasses import replace

import pytest

import mms
from mms.comparing.habits import least_loaded, round_robin
from mms.explaining.infeasibility import diagnose
from mms.model.rules import rule_sentences
from mms.model.times import as_date
from mms.plans.compiling import compiled
from mms.plans.edits.jobs import pin
from mms.plans.edits.locks import lock_days, lock_jobs, lock_person
from mms.plans.edits.people import cancel_leave, give_leave, remove_agent
from mms.plans.file.writing import plan_bytes
from mms.plans.forms.roster import roster_draft, roster_plan
from mms.plans.proposal import plan_of
from tests.by_hand.desk import ON_CALL, march, night, plan_table
from tests.instances import random_roster
from tests.oracle import Oracle


def with_locks_and_as_pins(seed):
    instance, draw = random_roster(seed), random.Random(seed)
    (first, second), day = draw.sample(instance.agents, 2), int(draw.choice(instance.columns.day))
    own, wholly = draw.sample(instance.job_names, 2), draw.random() < 0.5
    locks = [{"agent": first, "jobs": own, "wholly": wholly}, {"agent": second, "days": [as_date(day)]}]

    def as_pins(job, starts):
        if job.done_by or job.pinned:
            return job
        if job.name in own and first not in job.excluded | job.unavailable:
            return replace(job, pinned=first)
        return replace(job, excluded=job.excluded.union([first] * wholly, [second] * (starts == day)))

    return instance.replace(locks=locks), replace(
        instance, jobs=tuple(map(as_pins, instance.jobs, instance.columns.day.tolist()))
    )


@pytest.mark.parametrize("solver", ["auto", "dp"])
def test_locks_bind_like_pins_and_exclusions(solver):
    outcomes = []
    for locked, pinned in map(with_locks_and_as_pins, range(40)):
        result, expected = mms.solve(locked, "additive", solver), Oracle(pinned).best("additive")
        assert ((result.value, result.penalty, result.total) if result.agents else None) == expected
        for owners in (habit(locked) for habit in (round_robin, least_loaded)):
            assert owners is None or locked.locks_allow[owners, range(len(owners))].all()
        outcomes.append(expected is None)
    assert 8 < sum(outcomes) < 32


@pytest.fixture
def plan():
    plan = lock_jobs(plan_of(plan_table(ON_CALL)), {night(2): "Ann", night(6): "Bo"})
    return lock_days(lock_person(plan, "Cy", [night(1)]), ["Dee"], [plan.days[-1]])


def test_locks_and_records_are_in_the_plans_file_and_among_the_rules(plan):
    plan = replace(plan, worked={night(1): "Bo", night(3): None})
    opened = plan_table(plan_bytes(plan).decode())
    assert (opened, opened.worked) == (compiled(plan), plan.worked) and opened != plan_table(ON_CALL)
    assert "Cy, 2 shifts and 1 day off are locked" in rule_sentences(opened)
    assert opened.share_key(0) == plan_table(ON_CALL).share_key(0)


def test_what_is_said_later_overrules_a_lock(plan):
    def keepers(plan):
        table = compiled(plan)
        return {
            job: table.agents[agent]
            for job, agent in zip(table.job_names, table.locked_owners, strict=True)
            if agent >= 0
        }

    on_leave = give_leave(plan, "Ann", march(3), march(3))
    for changed in (
        pin(plan, night(2), "Bo"),
        on_leave,
        cancel_leave(on_leave, "Ann", march(3), march(3)),
        remove_agent(plan, "Ann"),
    ):
        assert keepers(changed) == {night(1): "Cy", night(6): "Bo"}
    draft = roster_draft(plan)
    draft["shifts"][0]["people"] = 2
    assert keepers(roster_plan(draft, plan)) == {f"{job} #1": name for job, name in keepers(plan).items()}


def test_locks_that_leave_no_roster_are_named_and_can_be_lifted(plan):
    diagnosis = diagnose(compiled(lock_jobs(plan, {night(3): "Ann"})), 5)
    assert diagnosis.causes[0].startswith("The locks clash: Ann rests only 9 h")
    assert any(fix.description.startswith("Unlock everything") for fix in diagnosis.fixes)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('locks = [{ agent = "Zed" }]', "Lock 1: there is no agent called 'Zed'"),
        ('locks = [{ agent = "Ann", jobs = "x" }]', "'jobs' must be a list"),
        ('locks = [{ agent = "Ann", days = ["Monday"] }]', "'days' must be a list of dates"),
        ('locks = [{ agent = "Ann", jobs = ["x"] }, { agent = "Bo", jobs = ["x"] }]', "locked both to Ann and to Bo"),
        ('worked = [{ job = "x", by = "Zed" }]', "worked 1 .* nobody is called 'Zed'"),
    ],
)
def test_a_bad_entry_is_named(line, cause):
    with pytest.raises(mms.InputError, match=cause):
        plan_table(ON_CALL + line)
