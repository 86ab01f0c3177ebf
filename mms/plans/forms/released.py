"""Work that was kept before there were plans: a table, and the draft that may have made it."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.plans.compiling import days_touched, jobs_as_decided
from mms.plans.edits.table import with_table
from mms.plans.forms.drafts import with_team
from mms.plans.forms.roster import RosterDraft, new_roster_draft, new_shift, roster_draft, roster_plan
from mms.plans.plan import Person, Plan
from mms.plans.proposal import with_settings_read
from mms.plans.proposal.guesses import leave_of
from mms.plans.shifts import shift_jobs

# With more of its jobs changed by hand than this, a table was not made from the draft as it now stands.
MOST_CHANGED = 0.1


def with_new_keys(draft: dict[str, Any]) -> RosterDraft:
    shifts = [{**new_shift("", "", ""), **shift} for shift in draft["shifts"]]
    filled: Any = {**new_roster_draft(date.today()), **draft, "shifts": shifts}
    return filled


def plan_behind(draft: RosterDraft, instance: Instance) -> tuple[Plan, RosterDraft] | None:
    """The plan that gives this table, if the draft's shifts do; and the draft, with the leave and parts added since."""
    with suppress(InputError):
        plan = with_team(roster_plan(draft), instance.agents)
        made = shift_jobs(plan)
        if not {made.jobs[0].name, made.jobs[-1].name} <= instance.job_positions.keys():
            return None
        # A roster of one shift did not label its jobs.
        kinds = {job.name: job.kinds for job in made.jobs}
        table = replace(
            instance, jobs=tuple(replace(job, kinds=job.kinds | kinds.get(job.name, set())) for job in instance.jobs)
        )
        plan = with_settings_read(with_table(_as_the_table_bears_out(plan, table), table), instance)
        by_hand = [job for job, change in plan.changes.items() if change.dropped or change.values]
        by_hand += [job.name for job in plan.listed.jobs if job.name in kinds and job.done_by is None]
        if len(by_hand) > max(MOST_CHANGED * len(made.jobs), 1):
            return None
        if not any(person.away for person in plan.people):
            plan = replace(plan, less_for_leave=draft["scale"])
        shown = roster_draft(plan)
        marks = {
            name: shown["marks"].get(name, {}) | draft["marks"].get(name, {})
            for name in {**shown["marks"], **draft["marks"]}
        }
        return plan, draft | {"marks": marks, "parts": shown["parts"], "options": shown["options"]}
    return None


def _as_the_table_bears_out(plan: Plan, table: Instance) -> Plan:
    """Without marks that were typed after the table was made, and with leave that was entered elsewhere."""
    decided, guessed = jobs_as_decided(plan), leave_of(table)
    pairs = [
        (index, table.job_positions[name]) for name, index in decided.positions.items() if name in table.job_positions
    ]
    people: list[Person] = []
    for row, person in enumerate(plan.people):
        worked: set[int] = set()
        unwished: set[int] = set()
        newly_closed: set[int] = set()
        for index, there in pairs:
            job = decided.jobs[index]
            if table.available[row, there]:
                worked.update(days_touched(job, plan.times))
            elif person.name not in job.unavailable:
                newly_closed.update(days_touched(job, plan.times))
            if decided.value(row, index) != table.value(row, there):
                unwished.update(job.days_worked(plan.times))
        away = person.away.minus(worked).plus((guessed.get(person.name, frozenset()) & newly_closed) - worked)
        wishes = {name: getattr(person, name).minus(unwished) for name in ("rather_not", "would_like")}
        people.append(replace(person, away=away, **wishes))
    return replace(plan, people=tuple(people))
