"""The dialog for a thing in a settlement. Whatever is chosen, the rest is settled anew around it."""

from functools import partial

from mms.model.numbers import money_text
from mms.model.result import Result
from mms.plans.edits import jobs, locks
from mms.plans.edits.money import cancel_sale
from mms.plans.plan import Plan
from mms.ui.by_hand.views import Button, Entry, View
from mms.ui.rules.sentences import Change
from mms.ui.session.workspace import Workspace


def anyone_but(plan: Plan, thing: str, name: str) -> Change:
    return f"Anyone but {name} for {thing}", lambda: locks.unlock_jobs(jobs.exclude(plan, thing, name), [thing])


def not_sold(plan: Plan, thing: str) -> Change:
    return f"{thing} is not sold", partial(cancel_sale, plan, thing)


def _given_to(plan: Plan, thing: str, name: str) -> Change:
    return f"{thing} goes to {name}", lambda: jobs.pin(jobs.open_to(plan, name, [thing]), thing, name)


def thing_view(work: Workspace, shown: Result, index: int) -> View:
    assert shown.owners is not None
    instance, plan, holder = shown.instance, work.plan, int(shown.owners[index])
    job, thing = instance.jobs[index], instance.job_names[index]

    def button(label: str, change: Change, name: str = "") -> Button:
        return Button(label, lambda: work.change(change[0], change[1]()), name=name)

    def worth(person: int) -> str:
        return f"values it at {money_text(instance.value(person, index))}"

    if job.done_by is not None:
        return View(thing, "This is past work, and stays as it was.")
    if thing in shown.sold:
        keep = button("Do not sell it", not_sold(plan, thing))
        return View(thing, f"It is sold for {money_text(shown.sold[thing])}.", [keep])
    buttons, note = [], "It is left out."
    if holder < len(instance.agents):
        name = instance.agents[holder]
        buttons, note = [button(f"Anyone but {name}", anyone_but(plan, thing, name))], f"{name} {worth(holder)}."
    if job.pinned or job.excluded:
        freeing = f"Freed {thing} of its pin and exclusions", partial(jobs.release, plan, [thing])
        buttons.append(button("Lift its pin" if job.pinned else "Lift its exclusions", freeing))
    takers = [
        person for person in range(len(instance.agents)) if person != holder and instance.available[person, index]
    ]
    entries = [
        Entry(
            (name := instance.agents[person]),
            worth(person) + (", and is excluded from it." if name in job.excluded else "."),
            [button("Give", _given_to(plan, thing, name), f"Give to {name}")],
        )
        for person in sorted(takers, key=lambda person: -instance.values[person, index])
    ]
    footnote = (
        "The payments are then worked out again. Someone who values a thing more than its holder may want to swap."
    )
    return View(thing, note, buttons, lists=[("Who else could have it", entries)], footnote=footnote)
