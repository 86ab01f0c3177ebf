"""Runs the benchmark and prints its tables as Markdown."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import (
    by_hand,
    changing,
    cross_check,
    feel,
    kinds,
    line_check,
    lines,
    links,
    measures,
    money,
    on_call,
    teams,
    tight,
    wards,
)
from benchmarks.inputs import Inputs
from mms.solvers.runs.warmup import warm_up

SECTIONS = {
    "shares": measures.shares,
    "makespan": measures.makespan,
    "verdict": measures.verdict,
    "quality": measures.quality,
    "fixed": measures.fixed,
    "growth": measures.growth,
    "solvers": measures.solvers,
    "hard": measures.hard,
    "wards": teams.wards,
    "posted": lines.posted,
    "patterns": wards.patterns,
    "runs": wards.runs,
    "on-call": on_call.on_call,
    "spare-places": tight.spare_places,
    "full-days": tight.full_days,
    "seeds": tight.seeds,
    "leave": changing.leave,
    "bids": teams.bids,
    "machines": teams.machines,
    "kinds": kinds.kinds,
    "even": teams.even,
    "cross-check": cross_check.cross_check,
    "line-check": line_check.line_check,
    "first-start": feel.first_start,
    "feel": feel.feel,
    "by-hand": by_hand.by_hand,
    "mending": by_hand.mending,
    "links": links.links,
    "money": money.money,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
parser.add_argument("--seed", type=int, default=1, help="of the generated instances")
parser.add_argument(
    "--files",
    type=Path,
    help="a folder whose bench/*.csv replace generated instances of the same name, and whose data/ adds real ones",
)
arguments = parser.parse_args()

print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, seed {arguments.seed}")
warm_up()
for name in arguments.only:
    print(f"\n## {name}\n")
    for line in SECTIONS[name](Inputs(arguments.seed, arguments.files)):
        print(line, flush=True)
