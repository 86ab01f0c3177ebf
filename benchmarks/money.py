"""Settling in money: the whole call, with the transfers and the verifier."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import mms
from benchmarks.inputs import Inputs, gap, header, row, with_settings
from mms.model.instance import Ints
from mms.model.jobs import Job

PEOPLE, THINGS, POT, RUNS = 200, 1_000, 12_000, 3


def _table(cents: Ints) -> mms.Instance:
    people, things = cents.shape
    names = tuple(f"Person {number}" for number in range(people))
    return mms.Instance(names, tuple(Job(f"Thing {number}") for number in range(things)), cents, 100)


def _cases(inputs: Inputs) -> Iterator[tuple[str, mms.Instance]]:
    """Prices run from 10 to 10,000, and a person's own are within half of them."""
    draw = np.random.default_rng(inputs.seed)
    prices = draw.integers(1_000, 1_000_000, THINGS)
    cents = (prices * draw.uniform(0.5, 1.5, (PEOPLE, THINGS))).astype(np.int64)
    own = _table(cents)
    yield "own prices", own
    yield "chores", _table(-cents)
    yield "one price list", _table(np.tile(prices, (PEOPLE, 1)))
    yield "nine prices", _table(1_000 * draw.integers(1, 10, (PEOPLE, THINGS)))
    yield "entitlements", own.replace(entitlements=dict.fromkeys(own.agents[::2], 2))
    yield "at most 5 each", own.replace(max_jobs=5)
    yield "one room each", _table(cents[:, :PEOPLE]).replace(max_jobs=1)
    yield "at least 3 each", own.replace(limits=[{"at_least": 3}])
    marked = (replace(job, kinds=frozenset(["art"])) if place % 3 else job for place, job in enumerate(own.jobs))
    yield "at most 4 of a kind each", replace(own, jobs=tuple(marked)).replace(limits=[{"kind": "art", "at_most": 4}])
    yield from ((path.stem, mms.read(path)) for path in inputs.data("taxi_week.csv"))
    yield from ((path.stem, with_settings(path)) for path in inputs.data("teams/conference.csv"))


def money(inputs: Inputs) -> Iterator[str]:
    yield header("Table", "People × things", f"Seconds, slowest of {RUNS}", "Total's gap", "Rule", "Transfers")
    for name, instance in _cases(inputs):
        seconds = []
        for _ in range(RUNS):
            began = time.perf_counter()
            settlement = mms.settle(instance, POT)
            seconds.append(time.perf_counter() - began)
        result, size = settlement.result, f"{len(instance.agents)} × {len(instance.jobs):,}"
        figures = (
            gap(result.value, result.bound).replace("0.00%", "under 0.01%"),
            settlement.rule,
            len(settlement.transfers),
        )
        yield row(name, size, f"{max(seconds):.2f}", *figures)
