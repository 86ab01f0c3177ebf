"""What-if changes to a table. Each returns a new instance and leaves the old one as it was.

They edit the table's plan, in `mms.plans.edits`. A table without one gets a proposal for that one change.
"""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec

from mms.model.instance import Instance
from mms.model.reshape import with_settings_of
from mms.plans.compiling import compiled
from mms.plans.edits import jobs, past, people, rules
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of

P = ParamSpec("P")


def _on_a_table(
    edit: Callable[Concatenate[Plan, P], Plan], rebalances: bool = True
) -> Callable[Concatenate[Instance, P], Instance]:
    """With `rebalances`, what looks like a spread or like scaling for leave in a table without a plan follows suit."""

    @functools.wraps(edit)
    def change(*arguments: Any, **keywords: Any) -> Instance:
        instance, *rest = arguments or [keywords.pop("instance")]
        changed = compiled(edit(plan_of(instance), *rest, **keywords))
        if instance.plan:
            return changed
        return replace(changed) if rebalances else with_settings_of(replace(changed), instance)

    return change


equal_points = people.equal_points
pin = _on_a_table(jobs.pin, rebalances=False)
exclude = _on_a_table(jobs.exclude, rebalances=False)
release = _on_a_table(jobs.release, rebalances=False)
set_value = _on_a_table(jobs.set_value, rebalances=False)
scale_deadlines = _on_a_table(jobs.scale_deadlines, rebalances=False)
add_job = _on_a_table(jobs.add_job)
remove_jobs = _on_a_table(jobs.remove_jobs)
set_zone = _on_a_table(jobs.set_zone)
add_past_work = _on_a_table(past.add_past_work)
add_agent = _on_a_table(people.add_agent)
remove_agent = _on_a_table(people.remove_agent)
with_agent_count = _on_a_table(people.with_agent_count)
give_leave = _on_a_table(people.give_leave)
cancel_leave = _on_a_table(people.cancel_leave)
set_entitlements = _on_a_table(people.set_entitlements)
scale_to_presence = _on_a_table(people.scale_to_presence)
add_limit = _on_a_table(rules.add_limit)
lift_rule = _on_a_table(rules.lift_rule)
set_rest = _on_a_table(rules.set_rest)
set_cap = _on_a_table(rules.set_cap)
