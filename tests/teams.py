"""Small dated tables, and rosters for them that need no solver."""

import random
from dataclasses import replace
from datetime import date, timedelta

import mms
from mms.comparing.habits import least_loaded
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.times import DAY, TimeStyle, as_day
from mms.plans.compiling import compiled
from mms.plans.edits import rules
from mms.plans.proposal import plan_of
from tests.instances import table

PEOPLE = ("Ann", "Bo", "Cy", "Di")


def march(day):
    """1 March 2027 is a Monday."""
    return date(2027, 3, day)


def ward(days=14, people=1, first=1, **settings):
    """A day shift and a night shift every day."""
    rows = [f"job,start,duration,people,{','.join(PEOPLE)}"]
    for day in (march(first) + timedelta(offset) for offset in range(days)):
        rows.append(f"{day:%a %d %b} day,{day} 08:00,480,{people},-8,-8,-8,-8")
        rows.append(f"{day:%a %d %b} night,{day} 22:00,480,1,-12,-12,-12,-12")
    return table("\n".join(rows)).replace(**{"rest": 660} | settings)


def by_habit(instance):
    owners = least_loaded(instance)
    assert owners is not None
    return mms.Result(instance, "given", "habit", "feasible", owners=owners)


def tight_team(seed):
    """So many rules on so few days that about half of these have no roster."""
    draw = random.Random(seed)
    people, dated = PEOPLE[: draw.choice([2, 3, 3])], draw.random() < 0.8
    jobs = []
    while len(jobs) < 5:
        name, places, day = f"j{len(jobs)}", draw.choice([1, 1, 1, 2]), as_day(march(draw.randint(5, 9)))
        job = Job(
            name,
            duration=draw.choice([240, 480, 480]),
            start=day * DAY + draw.choice([360, 840, 1320]) if dated else None,
            day=None if dated else day,
            kinds=frozenset(["night"] * (not jobs or draw.random() < 0.4)),
            unavailable=frozenset(person for person in people if draw.random() < 0.12),
            penalty=draw.choice([None] * 5 + [1, 3]),
        )
        if places > 1:
            jobs += [replace(job, name=f"{name} #{number}", place_of=name) for number in (1, 2)]
        else:
            extra = draw.choice(["done_by", "pinned", *[None] * 6]) if jobs else None
            jobs.append(replace(job, **{extra: draw.choice(people)}) if extra else job)
    choices = [
        {"at_most": draw.randint(2, 3)},
        {"at_least": draw.randint(1, 2)},
        {"kind": "night", "at_least": draw.randint(0, 1), "at_most": draw.randint(1, 2)},
        {"per": draw.choice(["day", 2, 3]), "at_most": 1},
        {"per": "week", "of": "time", "at_most": draw.choice([480, 720, 960])},
        {"of": "time", "at_least": draw.choice([240, 720])},
    ]
    limits = [
        limit | {"agents": draw.choice([None, None, people[:1]])} for limit in draw.sample(choices, draw.randint(0, 3))
    ]
    return Instance.build(
        people,
        jobs,
        [[-draw.randint(1, 5) for _ in jobs] for _ in people],
        times=TimeStyle("date" if dated else "number"),
        rest=draw.choice([None, 0, 660, 960]),
        limits=limits,
        budget=draw.choice([None, None, 2]),
        max_jobs=draw.choice([None] * 5 + [2]),
    )


def spread_evenly(instance, kind):
    """As a table without a plan, like one that a released scenario holds."""
    return replace(compiled(rules.spread_evenly(plan_of(instance), kind)))
