"""Random plans of every kind, and random edits to them."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

import mms
from mms.model.jobs import Job
from mms.model.times import DAY, TimeStyle, as_date, as_day
from mms.plans import in_use
from mms.plans.compiling import compiled
from mms.plans.days import EVERY_DAY, Days
from mms.plans.edits import jobs, people, rules
from mms.plans.edits.past import add_past_work
from mms.plans.forms.division import division_plan
from mms.plans.holidays import Holidays
from mms.plans.periods import next_period
from mms.plans.plan import ANYONE, USUALLY_SPREAD, Person, Plan, Shift, Variation
from mms.plans.proposal import propose
from mms.plans.shifts import plain_jobs
from mms.rosters.days import days_covered, kinds_on_offer
from tests.instances import AWKWARD_NAMES, DATES, random_instance, random_roster
from tests.teams import march


def roster(draw):
    """Around Easter, and the night on which Oslo's clocks go forward."""
    first = as_day(march(draw.randint(18, 26)))
    period = range(first, first + draw.randint(8, 12))

    def some_days(chance=0.5):
        if draw.random() > chance:
            return Days()
        weekly = Days(weekdays=frozenset(draw.sample(range(7), draw.randint(0, 1))))
        return weekly.plus(draw.sample(period, draw.randint(0, 3))).minus(draw.sample(period, 1))

    names = draw.sample(["Ann", "Bo", "Cy", "Di", *AWKWARD_NAMES], draw.randint(3, 5))
    team = [
        Person(
            name,
            draw.choice([1, 1, Fraction(1, 2), Fraction(2, 3)]),
            frozenset(["senior"] if index < 2 else []),
            *(some_days() for _ in range(3)),
            weight=draw.choice([1, 1, 2]),
        )
        for index, name in enumerate(names)
    ]
    exceptions = (Variation(some_days(1), True, {ANYONE: 2}, 2), Variation(Days(frozenset([first + 1])), needs={}))
    shifts = [
        Shift("Night", 22 * 60, 8 * 60, EVERY_DAY, {ANYONE: 1}, Fraction(3, 2), exceptions[: draw.randint(0, 2)]),
        Shift("Desk", 8 * 60, 510, Days(weekdays=frozenset(range(5))), {ANYONE: 1, "senior": 1}),
        Shift("On call", 17 * 60, 2 * DAY + 15 * 60, Days(weekdays=frozenset([4])), weight=3),
        Shift('Keys "A"', on=Days(frozenset([first]), frozenset([0, 6]))),
    ]
    plan = Plan(
        draw.choice(["Ward", 'a "b"\n\\']),
        tuple(team),
        period,
        tuple(draw.sample(shifts, draw.randint(1, 3))),
        draw.choice([None, Holidays("NO", like=6), Holidays("DE", "BY"), Holidays(also=frozenset([first + 2]))]),
        times=TimeStyle(zone=draw.choice([None, "Europe/Oslo"])),
        spread=draw.choice([USUALLY_SPREAD, frozenset()]),
        less_for_leave=draw.random() < 0.7,
    )
    plan = rules.set_rest(plan, draw.choice([None, 0, 660]))
    line_rules = {
        "rhythm": draw.choice(["auto", "runs"]),
        "budget": "least",
        "reserves": names[-1:],
        "patterns": [{"never": ["weekend", [], ["work", "not weekend"]], "from": "Sat", "agents": names[:2]}],
        "same_all_week": [{"soft": True}],
        "pairs": [{"apart": names[:2]}, {"agent": names[2], "with": names[:2], "soft": True}],
    }
    plan = rules.set_rules(plan, **{name: rule for name, rule in line_rules.items() if draw.random() < 0.3})
    sales = {plain_jobs(plan).jobs[0].name: draw.choice([0, "99.95"])}
    terms = {"money": draw.random() < 0.7, "pot": draw.choice([-2400, "0.1", "1/3"]), "sales": sales}
    return rules.set_rules(plan, **{name: term for name, term in terms.items() if draw.random() < 0.4})


def division(draw):
    names, things = ["Ann", "Bo", "Cy"], ["Bins", "Oven", "Bath", "=1+1"]
    ratings = {name: {thing: draw.choice([0, 1, 2.5, 0.1]) for thing in things} for name in names}
    draft = {"chores": draw.random() < 0.5, "people": "\n".join(names), "things": "\n".join(things), "ratings": ratings}
    return division_plan(draft)


def uploaded(draw):
    """A table without a plan."""
    return draw.choice(
        [
            lambda: random_instance(draw.randrange(10**6)),
            lambda: random_roster(draw.randrange(10**6)),
            lambda: replace(compiled(roster(draw)), leave=None),
            lambda: replace(compiled(roster(draw)), leave=None),
            lambda: mms.read(draw.choice(sorted(DATES.iterdir())), zone=draw.choice([None, "Europe/Oslo"])),
        ]
    )()


def dealt(instance, draw):
    """Some allocation, whatever the rules say."""
    owners = [draw.randrange(len(instance.agents)) if done < 0 else done for done in instance.columns.done_by]
    return mms.Result(instance, "given", "hand", "feasible", owners=np.array(owners))


def edits(plan, draw):
    """By name: an edit, and the edit that undoes it if there is one."""
    instance = compiled(plan)
    person, to_do = draw.choice(plan.people), [job for job in instance.jobs if job.done_by is None]
    name, job = person.name, draw.choice(to_do or instance.jobs)
    value = instance.value(plan.index_of(name), instance.job_index(job.name))
    places = [each for each in instance.jobs if each is job or (job.place_of and each.place_of == job.place_of)]
    is_free = not any(each.pinned or each.excluded for each in places)
    same_value = all(instance.value(plan.index_of(name), instance.job_index(each.name)) == value for each in places)
    kinds = [None, *kinds_on_offer(instance)]
    limit = {"at_most": draw.randint(50, 99), "kind": draw.choice(kinds), "agents": [name]}
    extra = replace(job, name="Extra", place_of=None, pinned=None, kinds=frozenset())

    def free(plan):
        return jobs.release(plan, [job.name])

    def by(edit, *arguments):
        return lambda plan: edit(plan, *arguments)

    found = {
        "pin": (by(jobs.pin, job.name, name), is_free and free),
        "exclude": (by(jobs.exclude, job.name, name), is_free and free),
        "value": (
            by(jobs.set_value, job.name, name, "-7.25"),
            same_value and by(jobs.set_value, job.name, name, value),
        ),
        "add a job": (by(jobs.add_job, extra, {name: "0.001"}), by(jobs.remove_jobs, ["Extra"])),
        "remove a job": (by(jobs.remove_jobs, [job.name]), None),
        "open": (by(jobs.open_to, name, [job.name]), None),
        "zone": (
            by(jobs.set_zone, "Asia/Tokyo"),
            not any(each.offsets for each in plan.listed.jobs) and by(jobs.set_zone, plan.times.zone),
        ),
        "join": (by(people.add_agent, "New", name), by(people.remove_agent, "New")),
        "go": (by(people.remove_agent, name), None),
        "part": (by(people.set_entitlements, {name: "0.3"}), by(people.set_entitlements, {name: person.part})),
        "weight": (by(people.set_weights, {name: 3}), by(people.set_weights, {name: person.weight})),
        "limit": (by(rules.add_limit, limit), lambda plan: rules.lift_rule(plan, plan.rules["limits"][-1])),
        "cap": (by(rules.set_cap, 40), by(rules.set_cap, plan.rules.get("max_jobs"))),
        "rest": (by(rules.set_rest, "90.5"), by(rules.set_rest, plan.rules.get("rest"))),
        "past": (by(add_past_work, [Job("Night", done_by=name, day=as_day(march(1)))]), None),
        "next": (lambda plan: next_period(dealt(instance, draw)).plan, None),
    }
    if all(each.presence is None for each in plan.people):
        scaled = plan.less_for_leave
        found["scale"] = by(people.scale_to_presence, not scaled), by(people.scale_to_presence, scaled)
    if len(days := days_covered(instance).tolist()):
        day = draw.choice(days)
        span = name, as_date(day), as_date(day)
        # Leave lifts the person's pins and exceptions, and cancelling it does not bring them back.
        is_plain = person.presence is None and not any(
            name in (each.pinned, *each.available) for each in plan.changes.values()
        )
        there, back = by(people.give_leave, *span), by(people.cancel_leave, *span)
        found["leave"] = (back, is_plain and there) if day in person.away else (there, is_plain and back)
        found["keep"] = (
            by(in_use.keep_before, dealt(instance, draw), as_date(day), True),
            plan.kept is None and by(rules.lift_rule, "kept"),
        )
    if kinds[1:]:
        found["spread"] = by(rules.spread_evenly, draw.choice(kinds[1:])), None
    return found


def random_plan(seed):
    """After up to four edits."""
    draw = random.Random(seed)
    plan = draw.choice([roster, roster, division, *[lambda draw: propose(uploaded(draw), "Table")] * 3])(draw)
    for _ in range(draw.randint(0, 4)):
        with suppress(mms.InputError):  # such as removing the last senior
            edit, _ = draw.choice(list(edits(plan, draw).values()))
            plan = compiled(edit(plan)).plan
    return plan
