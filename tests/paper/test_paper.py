"""The reductions against their source problems, the complexity map and the regimes."""

import random
from itertools import combinations, product

import highspy
import pytest

import mms
from benchmarks.families import generate
from mms.comparing.envy import envy
from mms.paper import reductions
from mms.paper.complexity import FPT, HARD, PARAMETERS, SILENT, classify
from mms.solvers.runs.export import lp_file
from tests.instances import awkward_instance, case, sample
from tests.oracle import Oracle


def answer(reduction):
    return {"optimal": True, "infeasible": False}[mms.meet_targets(*reduction, time_limit=60).status]


def formula(seed):
    draw = random.Random(seed)
    literals = [sign * variable for variable in (1, 2, 3) for sign in (1, -1)] * 2
    draw.shuffle(literals)
    return [[literals.pop() for _ in range(draw.choice([1, 1, 2, 3]))] for _ in range(4)]


@pytest.mark.parametrize("name", reductions.SAT_REDUCTIONS)
def test_sat_reductions(name):
    truths = []
    for clauses in map(formula, range(30)):
        truths.append(
            any(
                all(any(bits[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)
                for bits in product((False, True), repeat=3)
            )
        )
        assert answer(reductions.SAT_REDUCTIONS[name](clauses)) == truths[-1], clauses
    assert set(truths) == {True, False}


@pytest.mark.parametrize("name", reductions.NUMBER_REDUCTIONS)
def test_partition_reductions(name):
    draw, truths = random.Random(0), []
    for _ in range(40):
        numbers = [draw.randint(1, 6) for _ in range(draw.randint(2, 5))]
        halves = [
            part
            for size in range(len(numbers))
            for part in combinations(numbers, size)
            if 2 * sum(part) == sum(numbers)
        ]
        truths.append(any("Cardinality" not in name or 2 * len(half) == len(numbers) for half in halves))
        assert answer(reductions.NUMBER_REDUCTIONS[name](numbers)) == truths[-1], numbers
    assert set(truths) == {True, False}


@pytest.mark.parametrize(
    ("name", "text", "constants"),
    [
        ("3-SAT' by deadlines", "1 2; -1 3 -2", {"#d": 1, "p_max": 2, "v_max": 1}),
        ("3-SAT' by values", "1 2; -1 3 -2", {"#d": 0, "p_max": 0, "v_max": 3, "g_max": 1}),
        ("Partition by values", "30 40 70", {"m": 2, "#d": 0, "p_max": 0}),
        ("Partition by batches", "30 40 70", {"m": 2, "p_max": 12, "v_max": 1}),
        ("Partition by layers", "30 40 70", {"m": 2, "#d": 1, "p_max": 1, "g_max": 2}),
        ("Equal-Cardinality Partition", "30 40 70 2", {"m": 2, "#d": 1, "v_max": 1}),
    ],
)
def test_reductions_hold_their_parameters_constant(name, text, constants):
    assert mms.regimes(reductions.reduction_from_text(name, text).instance).parameters.items() >= constants.items()


def test_no_allocation_is_envy_free_up_to_k_jobs():
    instance = sample("Envy cannot be avoided")
    assert instance == reductions.without_envy_freeness(6)
    assert {tuple(sorted(Oracle(instance).values(split))) for split in Oracle(instance).allocations()} == {(0, 5)}
    assert envy(instance, mms.solve(instance).owners).summary == "more than one job"


def test_the_complexity_map():
    statuses = {
        frozenset(chosen): classify(chosen).status for size in range(7) for chosen in combinations(PARAMETERS, size)
    }
    minimal = [
        chosen
        for chosen, status in statuses.items()
        if status == FPT and all(statuses[chosen - {name}] != FPT for name in chosen)
    ]
    assert minimal == [{"n"}, {"m", "g_max", "v_max"}, {"m", "#d", "p_max", "v_max"}]
    assert all(statuses[chosen - {name}] == HARD for chosen in minimal for name in chosen)
    assert statuses[frozenset({"m", "g_max", "#d"})] == SILENT
    assert "does not prove" in classify({"m", "p_max", "v_max"}).caveat


def test_regimes_name_the_obstacle():
    found = mms.regimes(sample("A week of rides"))
    assert found.parameters == {"n": 18, "m": 4, "#d": 5, "p_max": 150, "v_max": 7000, "g_max": 4}
    assert found.regimes[0].size.startswith("1,048,576 table cells")
    assert [regime.name for regime in mms.regimes(sample("An estate"), solver="matching").regimes] == ["Few jobs"]
    large = mms.regimes(generate("goods_10x2000", 0))
    assert [(regime.verdict, regime.obstacle) for regime in large.regimes] == [
        ("too large", "n"),
        ("too large", "g_max"),
        ("slow", "v_max"),
    ]
    assert any("Fixed start times" in note for note in mms.regimes(sample("Ward roster with nights")).guarantees)


@pytest.mark.parametrize("solver", ["layered", "deadline"])
def test_the_lp_file_solves_to_the_same_value(solver, tmp_path):
    (tmp_path / "model.lp").write_text(lp_file(mms.solve(case("pins_01.csv"), "welfare"), solver))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(12)


def test_names_stand_only_in_an_lp_file_s_comments():
    text = lp_file(mms.solve(awkward_instance(), "additive"), "deadline")
    assert "=SUM(A1:A9)" in text
    assert not any(
        mark in line for line in text.splitlines() if not line.startswith("\\") for mark in ("SUM", "$", "<b>")
    )
