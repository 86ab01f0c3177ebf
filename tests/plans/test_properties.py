"""What holds for every plan."""

import pickle
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import mms
from mms.model.rules import rule_sentences
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.plans.compiling import compiled
from mms.plans.edits.renaming import renamed
from mms.plans.edits.table import with_table
from mms.plans.file.writing import plan_bytes
from mms.plans.forms.division import division_draft, division_plan
from mms.plans.forms.roster import roster_draft, roster_plan
from mms.plans.proposal import propose
from tests.plans import random_plans

SEEDS = range(80)
random_plan = cache(random_plans.random_plan)
pytestmark = [pytest.mark.filterwarnings("ignore::mms.InputWarning"), pytest.mark.xdist_group("plans")]


def same(one, other):
    return one == other and one.jobs == other.jobs and one.presence == other.presence


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_survives_saving_and_reopening(seed):
    plan = random_plan(seed)
    instance = compiled(plan)
    from_file = mms.read(plan_bytes(plan))
    from_scenario = load_scenario(scenario_bytes(Scenario("name", instance))).instance
    for opened in (from_file, from_scenario, pickle.loads(pickle.dumps(instance))):
        assert opened.plan == plan
        assert same(opened, instance) and opened.leave == instance.leave


def test_any_edit_followed_by_its_undoing_gives_the_same_instance():
    undone = Counter()
    for seed in SEEDS:
        plan, draw = random_plan(seed), random.Random(seed)
        instance = compiled(plan)
        undoable = [(name, *pair) for name, pair in random_plans.edits(plan, draw).items() if pair[1]]
        for name, edit, undo in draw.sample(undoable, 6):
            try:
                changed = compiled(edit(plan))
            except mms.InputError:  # such as a second person called New
                continue
            assert same(compiled(undo(changed.plan)), instance), (seed, name)
            undone[name] += changed != instance
        assert same(compiled(plan), instance)
    assert len(undone) == 14 and min(undone.values()) >= 3, undone


@pytest.mark.parametrize("seed", SEEDS)
def test_a_proposed_plan_keeps_the_table_exactly(seed):
    table = random_plans.uploaded(random.Random(seed))
    assert table.plan is None and same(compiled(propose(table)), table)


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_cells_that_were_edited_come_out_as_typed_and_can_be_edited_back(seed):
    plan, draw = replace(random_plan(seed), spread=frozenset(), rules={}, kept=None), random.Random(seed)
    instance = compiled(plan)
    jobs, values, name = list(instance.jobs), instance.values.copy(), draw.choice(instance.agents)
    longer, barred = (draw.randrange(len(jobs)) for _ in range(2))
    jobs[longer] = replace(jobs[longer], penalty=7)
    jobs[barred] = replace(jobs[barred], unavailable=jobs[barred].unavailable ^ {name})
    values[0, draw.randrange(len(jobs))] += 1
    edited = replace(instance, jobs=tuple(jobs), values=values)
    changed = compiled(with_table(plan, edited))
    assert (changed.jobs, changed.values.tolist(), changed.scale) == (edited.jobs, edited.values.tolist(), edited.scale)
    assert same(compiled(with_table(changed.plan, instance)), instance)


def test_a_form_that_is_made_again_untouched_changes_nothing():
    plans = list(map(random_plan, SEEDS))
    rosters, divisions = [plan for plan in plans if plan.shifts], [plan for plan in plans if plan.chores is not None]
    assert len(rosters) > 15 and len(divisions) > 5
    for plan in rosters:
        assert roster_plan(roster_draft(plan), plan) == replace(plan, name=plan.name.strip())
    for plan in divisions:
        assert same(compiled(division_plan(division_draft(plan), plan)), compiled(plan))


@pytest.mark.parametrize("seed", SEEDS[:40])
def test_renaming_people_changes_nothing_else(seed):
    plan = random_plan(seed)
    new_names = {name: f"{name} Jr" for name in plan.names if "|" not in name}
    before, after = compiled(plan), compiled(new := renamed(plan, new_names))
    assert set(after.agents) >= set(new_names.values()) and renamed(new, {b: a for a, b in new_names.items()}) == plan
    assert (after.values == before.values).all() and (after.available == before.available).all()
    assert (after.columns.done_by == before.columns.done_by).all() and (after.kept_owners == before.kept_owners).all()
    assert [sentence.replace(" Jr", "") for sentence in rule_sentences(after)] == rule_sentences(before)
