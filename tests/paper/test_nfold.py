"""The n-fold algorithm against enumeration."""

import math
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from mms.solvers.core.clock import Clock
from mms.solvers.paper.nfold import narrowing, table
from mms.solvers.paper.nfold.draws import Block, Draws, halvings
from mms.solvers.paper.nfold.narrowing import Pass, choose
from mms.solvers.paper.nfold.relaxation import Stack, relax
from mms.solvers.paper.nfold.table import best_choice

# So narrow that on tiny blocks the exact table gives up, and the beam misses.
NARROW_PASSES = (Pass(0, 1, 1), Pass(2, 1, 2), Pass(math.inf))


def random_blocks(random, rows, most, size):
    return [
        Block(int(random.integers(1, most)), random.integers(-size, size + 1, (random.integers(1, 5), rows)) * step)
        for step in random.choice([1, 1, 2, 3], random.integers(1, 4))
    ]


def all_sums(blocks):
    sums = np.zeros((1, blocks[0].columns.shape[1]), dtype=np.int64)
    for count, columns in blocks:
        own = columns[list(combinations_with_replacement(range(len(columns)), count)), :].sum(axis=1)
        sums = np.unique((sums[:, None] + np.unique(own, axis=0)).reshape(-1, sums.shape[1]), axis=0)
    return sums


@pytest.mark.parametrize("columns", [1, 2, 3, 4])
def test_the_draws_make_every_split_of_a_count(columns):
    for count in range(1, 24):
        splits = {(0,) * columns}
        for weight in halvings(count, columns):
            splits = {(*one[:at], one[at] + weight, *one[at + 1 :]) for one in splits for at in range(columns)}
        assert splits == {split for split in product(range(count + 1), repeat=columns) if sum(split) == count}


@pytest.mark.parametrize("passes", [None, narrowing.PASSES, NARROW_PASSES])
@pytest.mark.parametrize("size", [3, 10**14])
def test_the_table_finds_the_best_choice_or_proves_that_none_exists(size, passes, monkeypatch):
    monkeypatch.setattr(narrowing, "SMALL_TABLE", 0 if passes else math.inf)
    monkeypatch.setattr(narrowing, "PASSES", passes)
    answers = set()
    for seed in range(150 if size == 3 or not passes else 25):
        random = np.random.default_rng(seed)
        rows = int(random.integers(2, 5))
        blocks = random_blocks(random, rows, 3 + 14 // rows if size == 3 else 5, size)
        sums = all_sums(blocks)
        demands = random.choice(sums) + random.integers(-2, 3, rows)
        enough = sums[(sums >= demands).all(axis=1)]
        counts, is_best = choose(blocks, demands, Clock(60))
        assert is_best, seed
        answers.add(counts is False)
        if not len(enough):
            assert counts is False, seed
            continue
        assert [(times.sum(), times.min() >= 0) for times in counts] == [(count, True) for count, _ in blocks]
        reached = sum(times @ block.columns for times, block in zip(counts, blocks, strict=True))
        assert (reached >= demands).all() and reached[-1] == enough[:, -1].max(), seed
    assert answers == {True, False}


def test_the_radius_does_not_depend_on_the_counts():
    for seed in range(50):
        blocks = random_blocks(np.random.default_rng(seed), 3, 10**9, 5)
        radius = 2 * sum(len(columns) * np.ptp(columns, axis=0) for _, columns in blocks) + 2
        draws = Draws.of(blocks)
        assert (draws.widths() <= radius).all()
        assert len(draws.weight) <= sum(len(columns) * count.bit_length() for count, columns in blocks)


def test_the_table_stays_within_the_documented_bound(monkeypatch):
    """Each of K·t·log n draws tries t columns of r numbers on (2KtΔ + 2)^(r − 1) states."""
    states = []
    monkeypatch.setattr(table, "_traced_back", lambda draws, origins, state: states.extend(n for n, _ in origins))
    for seed in range(30):
        random, rows = np.random.default_rng(seed), 2 + seed % 2
        blocks = random_blocks(random, rows, 1000, 2)
        draws = Draws.of(blocks)
        states.clear()
        best_choice(draws, sum(count * columns.mean(axis=0) for count, columns in blocks).astype(int) - 9, Clock(60))
        assert len(states) == len(draws.weight) and (states <= draws.widths()[:-1, :-1].prod(axis=1)).all()
        t, spread = max(len(block.columns) for block in blocks), max(np.ptp(c, axis=0).max() for _, c in blocks)
        numbers = sum(count * draws.moves[block].size for count, block in zip(states, draws.block, strict=True))
        assert numbers <= rows * len(blocks) * t**2 * 10 * (2 * len(blocks) * t * spread + 2) ** (rows - 1)


def test_the_relaxation_meets_the_demands_and_its_own_bound():
    for seed in range(60):
        random = np.random.default_rng(seed)
        blocks = random_blocks(random, 2 + seed % 4, 1000, 5)
        stack = Stack.of(blocks)
        demands = sum(random.multinomial(n, [1 / len(columns)] * len(columns)) @ columns for n, columns in blocks)
        prices, uses = relax(stack, demands, Clock(60))
        reached = uses @ stack.columns
        assert uses.min() >= 0 and np.allclose(np.bincount(stack.block, uses), stack.repeats)
        assert (reached >= demands - 1e-6).all()
        assert stack.regrets(prices)[1] == pytest.approx(prices @ [*demands[:-1], reached[-1]])


def test_a_beam_alone_proves_nothing(monkeypatch):
    monkeypatch.setattr(narrowing, "SMALL_TABLE", 0)
    monkeypatch.setattr(narrowing, "PASSES", NARROW_PASSES[:1])
    outcomes = set()
    for seed in range(100):
        random = np.random.default_rng(seed)
        blocks = random_blocks(random, 3, 7, 3)
        sums = all_sums(blocks)
        demands = random.choice(sums)
        counts, is_best = choose(blocks, demands, Clock(60))
        assert counts is not False, seed
        outcomes.add((counts is not None, is_best))
        if is_best:
            reached = sum(times @ block.columns for times, block in zip(counts, blocks, strict=True))
            assert reached[-1] == sums[(sums >= demands).all(axis=1), -1].max(), seed
    assert outcomes == {(True, True), (True, False), (False, False)}


def test_running_out_of_time_or_memory_proves_nothing(monkeypatch):
    draws, demands = Draws.of([Block(101, np.array([[2, 0], [0, 2]]))]), np.array([101, 101])
    assert best_choice(draws, demands, Clock(60)) is False
    assert best_choice(draws, demands, Clock(0)) is None
    monkeypatch.setattr(table, "MOST_CANDIDATES", 3)
    assert best_choice(draws, demands, Clock(60)) is None
