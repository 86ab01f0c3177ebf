"""Small instances for the tests."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mms
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.times import TimeStyle
from mms.resources import SAMPLES

CASES = Path(__file__).parent / "cases"
DATES = CASES / "dates"
EXPECTED = json.loads((CASES / "expected.json").read_text())
RULES = ("deadlines", "fixed", "rejections", "pins", "cap", "weights", "entitlements")
ROSTER_CHANCES = {"place": 0.4, "unavailable": 0.4, "done": 0.3, "rest": 0.2, "all day": 0.3}
FRIDAY = 20882  # 5 March 2027
AWKWARD_NAMES = [
    "<b>x</b><img src=x onerror=alert(1)>",
    "**bold** _it_ [a](http://localhost)",
    "$x^2$ and $5",
    "=SUM(A1:A9)",
    "+1",
    "@me",
    ":red[hot] :smile:",
    "007",
    "1e3",
    "NA",
    'a,"b";c',
    "'=quoted",
    "Total",
    "day",
    "ID",
    "a|b",
    "%{x}",
    "</script>",
    "Zoë 李",
]


def table(text, **options):
    return mms.read(text.encode(), **options)


def sample(name):
    return mms.read(SAMPLES[name].path).replace(**SAMPLES[name].settings)


def case(name):
    return mms.read(CASES / name).replace(**EXPECTED[name]["settings"])


def plain(*rows, **settings):
    return Instance.build(
        [f"a{index}" for index in range(len(rows))],
        [Job(f"j{index}") for index in range(len(rows[0]))],
        rows,
        **settings,
    )


def random_instance(seed, rules=RULES, chance=0.4, size=None):
    """Each rule is on by chance. Values repeat and agents resemble each other, which is where pruning bites."""
    draw = random.Random(seed)
    on = {rule for rule in rules if draw.random() < chance}
    count, length = size or draw.choice([(1, 3), (2, 4), (2, 7), (2, 8), (3, 2), (3, 5), (3, 6), (4, 3), (4, 5)])
    agents = [f"a{index}" for index in range(count)]
    low, high = draw.choice([(0, 9), (-9, 0), (-9, 9), (1, 3), (-40, 60), (20, 40), (-40, -20)])
    base, spread = [draw.randint(low, high) for _ in range(length)], draw.choice([0, 1, 1, 6])
    unit = draw.choice([1, 1, 3, Fraction(1, 4)])
    rows = [[(value + draw.randint(-spread, spread)) * unit for value in base] for _ in agents]
    jobs = []
    for index in range(length):
        group, details = draw.choice(["", "", "B"]), {}
        if "fixed" in on and (group == "" or "deadlines" not in on):
            details = {"start": draw.randint(0, 2 + 4 * length // count), "duration": draw.randint(0, 4)}
        elif "deadlines" in on:
            details = {
                "duration": draw.randint(0, 4),
                "deadline": draw.choice([None, *range(3, 5 + 2 * length // count)]),
            }
        if "rejections" in on and draw.random() < 0.5:
            details["penalty"] = draw.choice([0, 1, 2, 4, Fraction(5, 2)])
        if "pins" in on and draw.random() < 0.45:
            agent = draw.choice(agents[:2])
            details |= {"pinned": agent} if draw.random() < 0.6 else {"excluded": frozenset([agent])}
        jobs.append(Job(f"j{index}", group, **details))
    settings = {
        "rejections": {"budget": draw.choice([0, 2, 3, 6, None])},
        "cap": {"max_jobs": -(-length // count) + draw.choice([-1, 0, 0, 0, 1])},
        "weights": {"weights": {agent: draw.choice(["0.5", 1, 2, 3]) for agent in agents}},
        "entitlements": {"entitlements": {agent: draw.choice(["0.5", 1, "0.8", 2]) for agent in agents}},
    }
    return Instance.build(agents, jobs, rows).replace(
        **{key: value for rule in sorted(on) for key, value in settings.get(rule, {}).items()}
    )


def random_roster(seed, size=None):
    """Dated jobs under the rules of rosters, mixed with deadlines, rejections, pins, a cap and entitlements."""
    draw = random.Random(f"roster {seed}")
    size = size or draw.choice([(2, 5), (2, 7), (3, 5), (3, 6), (4, 5)])
    rules = ("deadlines", "rejections", "pins", "weights", "entitlements")
    base = random_instance(seed, rules, 0.3, size)
    chances = {rule: draw.choice([0, chance]) for rule, chance in ROSTER_CHANCES.items()}
    jobs = []
    for job in base.jobs:
        on = {rule for rule, chance in chances.items() if draw.random() < chance}
        if "place" in on and jobs and sum(other.place_of == "post" for other in jobs) < len(base.agents) - 1:
            jobs[-1] = replace(jobs[-1], place_of="post")
            if sum(other.place_of == "post" for other in jobs) < len(base.agents):
                twin = replace(jobs[-1], name=job.name, done_by=None, pinned=None, penalty=job.penalty)
                jobs.append(
                    twin if draw.random() < 0.7 else replace(_dated(job, draw, on, base.agents), place_of="post")
                )
                continue
        jobs.append(_dated(job, draw, on, base.agents))
    jobs[0] = replace(jobs[0], kinds=frozenset(["night"]))
    instance = replace(base, jobs=tuple(jobs), times=TimeStyle("date"))
    limits = [
        {"kind": "night", "at_most": draw.randint(1, 2)},
        {"at_least": 1, "agents": base.agents[: draw.randint(1, 3)]},
        {"kind": "night", "at_least": 1, "agents": base.agents[-1:]},
        {"of": "time", "at_least": 300, "at_most": 1500, "agents": base.agents[:1]},
        {"per": "day", "at_most": 1},
        {"per": "week", "of": "time", "at_most": draw.choice([600, "1080.5"])},
        {"per": draw.randint(2, 4), "at_most": 2, "agents": base.agents[1:]},
    ]
    return instance.replace(
        limits=[limit for limit in limits if draw.random() < 0.2],
        rest=draw.choice([None, None, 0, 660, 960]),
        max_jobs=draw.choice([None, None, -(-size[1] // size[0]) + 1]),
    )


def _dated(job, draw, on, agents):
    day = FRIDAY + draw.randint(0, 5)
    details = {"kinds": frozenset(["night"] * (draw.random() < 0.3))}
    if job.deadline is not None or "all day" in on:
        details |= {"day": day, "group": job.group + " flexible"}
    else:
        start, duration = day * 1440 + 60 * draw.choice([7, 14, 22]), draw.choice([0, 360, 480, 480, 600])
        details |= {"start": start, "duration": duration, "rest": draw.choice([0, 2160]) if "rest" in on else None}
    if "unavailable" in on:
        details["unavailable"] = frozenset([draw.choice(agents)])
    if "done" in on:
        details["done_by"] = job.pinned or draw.choice(agents[:2])
    return replace(job, **details)


def awkward_instance():
    agents = AWKWARD_NAMES[:4] + AWKWARD_NAMES[6:7]
    jobs = [Job(name, AWKWARD_NAMES[index % 3], 1, 3) for index, name in enumerate(AWKWARD_NAMES)]
    return Instance.build(
        agents, jobs, [[(7 * job + 3 * agent) % 11 - 2 for job in range(len(jobs))] for agent in range(len(agents))]
    )


def random_lines(seed, size=None):
    """A random roster with patterns, pairs, soft rules and too few people on top of its own rules."""
    draw = random.Random(f"lines {seed}")
    base = random_roster(seed, size or draw.choice([(2, 5), (2, 7), (3, 5), (3, 6), (4, 5)]))
    agents, jobs = base.agents, list(base.jobs)
    if draw.random() < 0.2:
        for index in draw.sample(range(len(jobs)), 2):
            jobs[index] = replace(jobs[index], together="both") if jobs[index].place_of is None else jobs[index]
    if draw.random() < 0.2 and jobs[0].start is not None and jobs[0].place_of is None:
        jobs[0] = replace(jobs[0], duration=draw.choice([1440, 1500, 3000]))
    if is_short := draw.random() < 0.25:
        jobs = [job if job.done_by else replace(job, penalty=draw.choice([0, 1, 1, 3, None])) for job in jobs]

    def some(entries, chance, for_some=True):
        chosen = [entry | {"soft": draw.random() < 0.5} for entry in entries if draw.random() < chance]
        return [entry | ({"agents": agents[:1]} if for_some and draw.random() < 0.3 else {}) for entry in chosen]

    patterns = [
        {"never": ["off", "work", "off"]},
        {"never": ["work", "off", "work"]},
        {"never": ["work", "work"]},
        {"never": ["work", "off"], "from": "Sat"},
        {"never": ["night", "not night", "work"]},
        {"never": ["night", ["work", "not night"]]},
        {"never": ["off", [], "off", "off"]},
    ]
    limits = [{"of": "weekends", "at_most": 0, "agents": agents[-1:]}, {"of": "weekends", "at_least": 1}]
    soft_limits = [{"per": 3, "at_most": 1}, {"per": 9, "at_most": 2}, {"at_least": 2}, {"kind": "night", "at_most": 0}]
    soft_limits += [{"per": "week", "of": "time", "at_most": 500}]
    pairs = [{"apart": agents[: draw.randint(2, 3)]}, {"agent": agents[-1], "with": agents[:-1][:2]}]
    return replace(base, jobs=tuple(jobs)).replace(
        patterns=some(patterns, 0.2),
        same_all_week=some([{"kind": "night"}], 0.15),
        limits=[*base.limits, *some(limits, 0.12), *(limit | {"soft": True} for limit in some(soft_limits, 0.15))],
        pairs=some(pairs, 0.15, for_some=False),
        budget="least" if is_short else base.budget,
        reserves=agents[draw.randint(1, len(agents) - 1) :] if draw.random() < 0.2 else None,
    )
