"""No false proof: large numbers, outside solvers, and bounds that a witness beats."""

import json
import threading
from dataclasses import replace

import highspy
import numpy as np
import pytest

import mms
from benchmarks.cross_check import beaten_claims, false_claims
from benchmarks.families import generate
from mms.solvers.bounds.relaxation import relaxed_prices
from mms.solvers.core.clock import Clock
from mms.solvers.core.goals import MostValue
from mms.solvers.core.problem import build_problem
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.engines.cpsat import SatModel
from mms.solvers.engines.trust import CP_SAT, Claim, InvalidModelError
from mms.solvers.kernels.compiling import kernel
from tests.instances import CASES, plain

FAULTS = CASES / "faults"
EFFORT = Effort(10**7, 0, Clock(float("inf")))


@pytest.mark.parametrize(
    ("name", "objective"),
    [("false_ratio.csv", "multiplicative"), ("false_total.csv", "additive"), ("beats_own_bound.csv", "additive")],
)
def test_large_values_that_once_gave_false_proofs(name, objective):
    witness = np.array(json.loads((FAULTS / "witnesses.json").read_text())[name])
    result = mms.solve(mms.read(FAULTS / name), objective, time_limit=2)
    assert list(beaten_claims(result, witness)) == []


@pytest.mark.parametrize("seed", range(10))
def test_no_allocation_beats_a_bound_on_mid_size_tables(seed):
    claims, result = false_claims(seed)
    assert result.owners is not None  # or there would be no claim to beat
    assert claims == []


def test_the_cross_check_sees_each_sort_of_false_claim():
    result = mms.solve(plain([6, 4], [4, 5]), ties="even")
    understated = tuple(replace(share, value=share.value - 1, bound=share.bound - 1) for share in result.shares)
    worse = replace(result, owners=np.array([1, 0]), value=1, bound=1, total_bound=8, shares=understated)
    assert len(set(beaten_claims(worse, result.owners))) == 6


@pytest.mark.parametrize(("size", "believed"), [(CP_SAT.coefficient, True), (CP_SAT.coefficient + 1, False)])
def test_cp_sat_is_believed_only_on_small_numbers(size, believed):
    def claim(least):
        model = SatModel()
        total = model.weighted_sum([model.integer("x", 0, 1), model.integer("y", 0, 1)], [size, 1])
        model.require("enough", total, low=least)
        model.maximise(total)
        return model.solve(EFFORT)

    assert claim(0) == Claim(True, size + 1 if believed else None)
    assert claim(size + 2) == Claim(refuted=believed)


def test_small_coefficients_on_a_wide_variable_count_as_large():
    model = SatModel()
    model.maximise(1000 * model.integer("x", 0, CP_SAT.total // 999))
    assert model.solve(EFFORT) == Claim(solved=True)


def test_an_invalid_model_is_an_error():
    model = SatModel()
    model.integer("empty", 1, 0)
    with pytest.raises(InvalidModelError, match="refused the model"):
        model.solve(EFFORT)


def test_a_witness_withdraws_a_bound_and_a_claim_of_infeasibility():
    search = Search(MostValue(build_problem(plain([6, 4], [4, 5]))))
    search.refute(None)
    assert search.offer(np.array([1, 0])) and not search.infeasible
    search.cap(7)
    assert (search.lower, search.upper) == (8, 11)
    search.cap(9)
    assert search.offer(np.array([0, 0])) and (search.lower, search.upper, search.closed) == (10, 11, False)


@pytest.mark.parametrize("objective", ["multiplicative", "additive"])
def test_false_bounds_never_crash_a_run(objective, monkeypatch):
    """Every bound that the relaxation is asked for is replaced by the claim that nothing better exists."""
    monkeypatch.setattr(Search, "tighten", lambda search, refutes: search.cap(search.lower))
    result = mms.solve(generate("goods_4x30", 0), objective, time_limit=60)
    assert result.total <= result.total_bound
    assert result.value == result.bound


def test_the_allocation_withdraws_a_share_s_false_bound():
    instance = plain([5, 5, 1], [5, 5, 2])
    honest = mms.solve(instance)
    lopsided = np.array([0, 0, 1])
    lies = tuple(
        replace(share, value=low, bound=low, owners=lopsided) for share, low in zip(honest.shares, (1, 2), strict=True)
    )
    result = mms.solve(instance, previous=replace(honest, shares=lies))
    assert [share.range for share in result.shares] == [(5, 5), (5, 5)]


@pytest.mark.parametrize("name", ["goods_3x12", "goods_10x100"])
def test_highs_gives_up_its_scheduler_in_the_thread_that_ran_it(name, monkeypatch):
    events, run = [], highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: (events.append(threading.get_ident()), run(highs))[1])
    monkeypatch.setattr(highspy.Highs, "resetGlobalScheduler", lambda wait: events.append(threading.get_ident()))
    assert relaxed_prices(Search(MostValue(build_problem(generate(name, 0)))), EFFORT.clock)
    assert len(events) == 2 and events[0] == events[1]


def test_a_kernel_compiles_where_no_cache_can_be_kept():
    """Numba can find no folder for a function that has no file."""
    twice = kernel()(eval("lambda number: 2 * number"))
    assert (twice.folder, twice(21)) == (None, 42)
