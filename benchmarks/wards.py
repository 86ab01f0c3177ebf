"""Wards under patterns, beside CP-SAT: short-staffed ones under hard rules, and fully staffed ones under soft rules."""

import math
import random
import resource
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import date, timedelta
from multiprocessing import get_context
from pathlib import Path

import mms
from benchmarks import baseline
from benchmarks.inputs import Inputs, header, row, with_settings
from benchmarks.teams import LIMIT, LONGER, first_roster
from mms.model.instance import Instance
from mms.model.rules import breaches

MONDAY = date(2027, 3, 1)
LONG_LIMIT, LONG_WARD_DAYS = 60, 100
BASELINE_FACTOR = 6
SEEDS = 3
# People, weeks and shifts a day.
SHORT_WARDS = ((12, 2, 2), (30, 4, 4), (60, 6, 8), (25, 12, 3))
# People, weeks, and how many work early, late and at night.
RUNS_WARDS = ((10, 4, (2, 2, 1)), (14, 4, (4, 3, 2)), (30, 6, (7, 6, 4)), (60, 8, (14, 12, 8)))
NO_LONE_DAYS: list[dict[str, object]] = [{"never": ["off", "work", "off"]}, {"never": ["work", "off", "work"]}]
RUNS_PATTERNS: list[dict[str, object]] = [
    *NO_LONE_DAYS,
    {"never": ["work", "off"], "from": "Sat"},
    {"never": ["off", "work"], "from": "Sat"},
    {"never": ["night", "not night", "work"]},
    {"never": ["work"] * 6},
]


def _table(columns: str, names: list[str], rows: list[tuple[object, ...]]) -> Instance:
    lines = [f"{columns},{','.join(names)}", *(",".join(map(str, cells)) for cells in rows)]
    return mms.read("\n".join(lines).encode())


def short_ward(people: int, weeks: int, shifts: int, seed: int) -> Instance:
    """Contracts in a narrow band of hours, half the weekends, shifts that rotate forwards, and too many places."""
    draw, names = random.Random(seed), [f"Nurse {number + 1}" for number in range(people)]
    minutes = [draw.choice([480, 480, 600, 720]) if shift else 480 for shift in range(shifts)]
    unskilled = [{name for name in names if shift and draw.random() < 0.3} for shift in range(shifts)]
    usual, rows = 0.6 * 480 * people / sum(minutes), list[tuple[object, ...]]()
    for day in range(7 * weeks):
        away = {name for name in names if draw.random() < 0.06}
        for shift, length in enumerate(minutes):
            start, unable = f"{MONDAY + timedelta(day)} 08:00", "|".join(sorted(away | unskilled[shift]))
            values = [-length // 60 + (draw.random() < 0.05) for _ in names]
            for label, places, penalty in (("", max(round(draw.gauss(usual, usual / 4)), 1), 1), (" spare", 2, 0)):
                rows.append((f"{day}/{shift}{label}", f"s{shift}", start, length, places, penalty, unable, *values))
    full, part = names[: 3 * people // 4], names[3 * people // 4 :]
    limits = [
        {"of": "time", "at_least": 2160 * weeks - 960, "at_most": 2160 * weeks, "agents": full},
        {"of": "time", "at_least": 1080 * weeks - 960, "at_most": 1080 * weeks, "agents": part},
        {"per": 6, "at_most": 5},
        {"of": "weekends", "at_most": weeks // 2},
        {"kind": f"s{shifts - 1}", "at_most": 2 * weeks},
    ]
    rotation = [{"never": [f"s{later}", f"s{shift}"]} for later in range(shifts) for shift in range(later)]
    return _table("job,kind,start,duration,people,penalty,unavailable", names, rows).replace(
        rest=0,
        budget="least",
        limits=limits,
        patterns=[*NO_LONE_DAYS, *rotation],
        entitlements={name: 2 if name in full else 1 for name in names},
    )


def runs_ward(people: int, weeks: int, cover: tuple[int, ...], seed: int) -> Instance:
    """Six soft patterns. One in five is away for a few days of each four weeks."""
    draw, names = random.Random(seed), [f"Nurse {number + 1}" for number in range(people)]
    away, rows = [set[str]() for _ in range(7 * weeks)], list[tuple[object, ...]]()
    for month in range(weeks // 4):
        for name in draw.sample(names, people // 5):
            first = 28 * month + draw.randrange(25)
            for day in range(first, first + draw.randint(2, 4)):
                away[day].add(name)
    for day, absent in enumerate(away):
        for kind, hour, places in zip(("early", "late", "night"), (6, 14, 22), cover, strict=True):
            start = f"{MONDAY + timedelta(day)} {hour}:00"
            rows.append((f"{kind.title()} {day}", kind, start, 480, places, "|".join(sorted(absent)), *[-1] * people))
    patterns = [pattern | {"soft": True} for pattern in RUNS_PATTERNS]
    return _table("job,kind,start,duration,people,unavailable", names, rows).replace(rest=660, patterns=patterns)


def _short_staffed(source: Path | tuple[int, ...]) -> Instance:
    return with_settings(source) if isinstance(source, Path) else short_ward(*source)


def _fill(source: Path | tuple[int, ...], limit: float) -> tuple[str, str, str]:
    """The open places, the seconds, and the peak memory of this process."""
    result = mms.solve(_short_staffed(source), "additive", time_limit=limit, ties="even")
    is_proved = result.instance.needs is not None and result.instance.needs.penalty_proved
    left_open = "no roster" if result.owners is None else f"{len(result.open_places)}{', proved' if is_proved else ''}"
    return left_open, f"{result.seconds:.1f}", f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB"


def patterns(inputs: Inputs) -> Iterator[str]:
    """Ours runs in a child of a small server process, because a child inherits its parent's peak memory."""
    yield header("Ward", "People", "Places", "Open", "Seconds", "Memory", f"CP-SAT, {BASELINE_FACTOR} times as long")
    sources: list[Path | tuple[int, ...]] = [*inputs.data("shift_wards/*.csv")]
    for source in sources or [(*size, inputs.seed) for size in SHORT_WARDS]:
        instance = _short_staffed(source)
        limit = LONG_LIMIT if instance.calendar.length > LONG_WARD_DAYS else LIMIT
        with ProcessPoolExecutor(1, get_context("forkserver")) as process:
            ours = process.submit(_fill, source, limit).result()
        theirs = baseline.least_penalty(instance, BASELINE_FACTOR * limit)
        needed = instance.columns.penalty != 0
        left_open = "no roster" if theirs.owners is None else (needed & (theirs.owners == len(instance.agents))).sum()
        name = source.stem if isinstance(source, Path) else "short_{}x{}x{}".format(*source)
        yield row(name, len(instance.agents), f"{len(instance.jobs):,}", *ours, left_open)


def _runs_wards(inputs: Inputs) -> Iterator[tuple[str, Instance]]:
    for people, weeks, cover in RUNS_WARDS:
        name = f"ward_{people}x{weeks}"
        path = inputs.files and inputs.files / "bench" / "runs" / f"{name}.csv"
        yield name, with_settings(path) if path and path.exists() else runs_ward(people, weeks, cover, inputs.seed)


def _fewest_breaches(instance: Instance, seed: int) -> tuple[float, int, int]:
    """The seconds of the whole solve, its breaches, and how far apart the counts of shifts are."""
    began = time.perf_counter()
    result = mms.solve(instance, "additive", time_limit=LIMIT, ties="even", seed=seed)
    assert result.owners is not None
    counts = Counter(result.owners.tolist()).values()
    return time.perf_counter() - began, len(result.breaches), max(counts) - min(counts)


def runs(inputs: Inputs) -> Iterator[str]:
    """Times are medians over the seeds, and the other figures the worst. CP-SAT stops at the first without a breach."""
    yield header("Ward", "Breaches", "Counts apart", "Seconds", "CP-SAT's breaches", "Its seconds", "Times sooner")
    for name, instance in _runs_wards(inputs):
        seconds, found, apart = zip(*(_fewest_breaches(instance, seed) for seed in range(SEEDS)), strict=True)
        theirs = [baseline.fewest_breaches(instance, LIMIT, seed) for seed in range(SEEDS)]
        left = max(math.inf if run.owners is None else len(breaches(instance, run.owners)) for run in theirs)
        ours, others = statistics.median(seconds), statistics.median(run.seconds for run in theirs)
        yield row(name, max(found), max(apart), f"{ours:.2f}", left, f"{others:.1f}", f"{others / ours:.0f}")
    people, weeks, cover = RUNS_WARDS[1]
    for kind, make in (
        ("soft", lambda times: runs_ward(people, weeks * times, cover, inputs.seed)),
        ("hard", lambda times: short_ward(people, weeks * times, len(cover), inputs.seed).replace(budget=10**6)),
    ):
        short, long = (statistics.median(first_roster(make(times)) for _ in range(SEEDS)) for times in (1, LONGER))
        growth = f"{LONGER} times the days take {long / short:.1f} times as long"
        yield f"\nUnder {kind} patterns the first roster takes {short:.3f} s, and {growth}."
