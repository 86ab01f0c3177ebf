"""Whole lines as shortest paths, against enumeration and an independent model."""

import random
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from itertools import product
from math import inf

import numpy as np
import pytest

import mms
from benchmarks import baseline
from benchmarks.line_check import disagreements
from benchmarks.lines import faults, lines_of
from benchmarks.wards import runs_ward, short_ward
from mms.model.objectives import OBJECTIVES
from mms.solvers.auto import lines
from mms.solvers.auto.solver import Auto
from mms.solvers.auto.steps import lines as line_steps
from mms.solvers.core.clock import Clock
from mms.solvers.core.conditions.rules import build_conditions
from mms.solvers.core.problem import build_problem
from mms.solvers.core.question import Question
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.lines import PLANNING
from mms.solvers.kernels.line_planner import COUNT, cheapest_line
from mms.solvers.lines import sums
from mms.solvers.lines.bound import LineBound
from mms.solvers.lines.lanes import in_full, scratch_for
from mms.solvers.lines.network import network_of
from mms.solvers.lines.planner import Planner
from mms.solvers.runs.needs import with_needs
from mms.solvers.soft.breaches import FewestBreaches
from tests.line_oracle import LineOracle
from tests.solvers.lines.test_patterns import agrees_with_enumeration

THURSDAY = date(2027, 3, 4)
PATTERNS = (
    {"never": ["off", "work", "off"]},
    {"never": ["work", "off", "work"]},
    {"never": ["work"] * 3},
    {"never": ["work", "off"], "from": "Sat"},
    {"never": ["night", "not night", "work"]},
    {"never": ["off", [], "off", "off"]},
)
LIMITS = (
    {"of": "weekends", "at_most": 0},
    {"of": "weekends", "at_least": 1},
    {"at_least": 2, "at_most": 3},
    {"kind": "night", "at_most": 1},
    {"of": "time", "at_least": 900, "at_most": 1600},
    {"per": 3, "at_most": 2},
    {"per": "week", "of": "time", "at_most": 1000},
)


def effort(steps=20_000):
    return Effort(steps, 0, Clock(inf))


def small_ward(seed, days, places):
    """Two people, with past work, leave, long shifts, spare places and jobs that go together."""
    draw = random.Random(seed)
    rows, shifts = ["job,start,duration,kind,penalty,unavailable,done_by,together,A,B"], {"day": 8, "night": 20}
    chosen = sorted(draw.sample(list(product(range(days), shifts)), places))
    if draw.random() < 0.4:
        rows.append(f"past,{THURSDAY - timedelta(1)} 20:00,{draw.choice([480, 1500])},night,,,A,,-1,-1")
    together = draw.sample(chosen, 2) if draw.random() < 0.2 else []
    for day, kind in chosen:
        minutes = 480 if seed % 4 == 1 else draw.choice([480, 480, 600, 725] + [1500] * (seed % 5 == 0))
        penalty, away = draw.choice([1, 1, 1, 3, 0, ""]), draw.choice([""] * 8 + ["A", "B"])
        values = [draw.choice([-2, -2, -3, -40, 1]) for _ in "AB"]
        cells = f"{kind} {day}", f"{THURSDAY + timedelta(day)} {shifts[kind]}:00", minutes, kind, penalty, away, ""
        rows.append(",".join(map(str, (*cells, "set" * ((day, kind) in together), *values))))

    def some(rules):
        return [
            rule | {"soft": draw.random() < 0.3, "agents": draw.choice([["A"], ["A", "B"], ["A", "B"]])}
            for rule in draw.sample(rules, draw.randint(1, 2))
        ]

    instance = mms.read("\n".join(rows).encode())
    return instance.replace(rest=720, budget="least", patterns=some(PATTERNS), limits=some(LIMITS))


@pytest.fixture(params=[2, sums.LONGEST_WINDOW], ids=["totals", "windows"])
def either_form(request, monkeypatch):
    """So few days have no totals otherwise."""
    monkeypatch.setattr(sums, "LONGEST_WINDOW", request.param)


class BundleOracle(LineOracle):
    def _splits(self):
        return []


@pytest.mark.usefixtures("either_form")
def test_the_shortest_path_is_the_best_bundle():
    compared = 0
    for seed in range(60):
        instance = small_ward(seed, days=6, places=9)
        oracle, problem = BundleOracle(instance), build_problem(instance)
        problem = replace(problem, conditions=build_conditions(instance, soft=True))
        if (network := network_of(problem, Clock(inf))) is None:
            continue
        planner, slots = Planner(network, problem, 0), network.slots
        assert slots.one_a_day
        totals = planner.totals([*problem.least[:-1], 0])
        totals = in_full(totals, planner.reach, planner.urgency(totals), 20_000)
        totals = totals._replace(step=np.ones_like(totals.step))
        scratch = scratch_for(network, totals)
        scratch.reward[:-1] = np.random.default_rng(seed).integers(-2 * planner.unit, 3 * planner.unit, len(slots))
        reward = dict(zip(slots.example.tolist(), scratch.reward, strict=False))
        for agent, name in enumerate(instance.agents):
            count, own = totals.shape[agent, COUNT], np.flatnonzero(slots.settled == agent).tolist()
            has_soft_time = any(limit.soft and limit.of == "time" for limit in instance.limits)
            if count < (planner.urgency(totals)[agent] > 0).sum() or (has_soft_time and sums.LONGEST_WINDOW == 2):
                continue  # a total that counts once, or has no lanes, is only estimated
            choices = product(*([None, *slots.example[slots.day == day].tolist()] for day in range(slots.days)))
            bundles = (tuple(sorted({*own, *choice} - {None})) for choice in choices)
            costs = [
                planner.unit * oracle._misses(name, bundle, True) - sum(reward.get(job, 0) for job in bundle)
                for bundle in bundles
                if oracle.fits(name, bundle)
            ]
            if costs:  # a rule that no choice affects is not the line's concern
                least = cheapest_line(planner.graph, totals, scratch, agent, planner.state.moves, count)
                fixed = least - min(costs)
                assert fixed == 0 or (
                    fixed < 0 and fixed % planner.unit == 0 and _has_fixed_breaches(problem, agent)
                ), seed
                compared += fixed == 0
    assert compared > 60


def _has_fixed_breaches(problem, agent):
    """Those that the agent has with no job that it could choose, and with all of them."""
    owners = [np.where(problem.choices.counts > 1, problem.agents, problem.allowed.argmax(axis=0))]
    owners.append(np.where(problem.allowed[agent], agent, owners[0]))
    without, with_all = (problem.conditions.excess(each) > 0 for each in owners)
    return (without & with_all & (problem.conditions.blame == agent)).any()


@pytest.mark.usefixtures("either_form")
def test_no_prices_bound_the_penalty_too_high():
    tight = 0
    for seed in range(50):
        instance, draw = small_ward(seed, days=5, places=7), np.random.default_rng(seed)
        oracle, problem = LineOracle(instance), build_problem(instance)
        if not oracle.splits or (network := network_of(problem, Clock(inf))) is None:
            continue
        model = oracle.splits[draw.integers(len(oracle.splits))]
        floors = oracle.values(model)
        least = min(
            oracle.penalty(split) for split in oracle.splits if all(map(np.greater_equal, oracle.values(split), floors))
        )
        targets = [*(int(floor / unit) for floor, unit in zip(floors, problem.units, strict=False)), -problem.budget]
        planner = Planner(network, problem, seed)
        found = planner.fill(targets, -1, PLANNING.pricing, effort(2000))
        assert found is None or (
            problem.admits(found) and Question(tuple(targets)).accepts(found, problem.bin_values(found))
        )
        bounds = [LineBound(planner, effort()).least_penalty(targets)]
        for steps in (0, 20, 20_000):  # with less work, more totals get tolls in place of lanes
            planner.state.mean_price[:] += draw.normal(0, planner.unit / 5, len(network.slots))
            planner.tolls[:] = draw.normal(0, planner.unit / 5, planner.tolls.shape)
            bounds.append(LineBound(planner, effort(steps)).least_penalty(targets))
        assert max(bounds) * problem.units[-1] <= least, seed
        tight += bounds[0] * problem.units[-1] == least > 0
    assert tight >= 10


@pytest.fixture
def planner_alone(monkeypatch):
    """On tables of any size, and without annealing, which mostly finds the best roster before a false proof shows."""
    monkeypatch.setattr(line_steps, "is_tiny", lambda search: False)
    monkeypatch.setattr(lines, "anneal_lines", lambda *_: None)


@pytest.mark.usefixtures("planner_alone", "either_form")
@pytest.mark.parametrize("seed", range(100, 112))
def test_whole_runs_agree_with_enumeration(seed):
    agrees_with_enumeration(small_ward(seed, days=5, places=7), "auto", OBJECTIVES[seed % 4])


@pytest.mark.usefixtures("planner_alone")
@pytest.mark.parametrize("seed", range(20, 26))
def test_mid_size_rosters_agree_with_an_independent_model(seed):
    found, result = disagreements(seed)
    assert found == [] and result.status in ("optimal", "infeasible")


def test_two_jobs_on_a_day_are_no_line_and_get_no_bound():
    rows = [
        f"{kind} {day},{THURSDAY + timedelta(day)} {hour}:00,60,1,-1"
        for day in range(15)
        for kind, hour in (("am", 9), ("pm", 15))
    ]
    instance = mms.read("\n".join(["job,start,duration,penalty,A", *rows]).encode())
    instance = instance.replace(budget="least", patterns=[{"never": ["work"] * 3}])
    assert not network_of(build_problem(instance), Clock(inf)).slots.one_a_day
    result = mms.solve(instance, "egalitarian", time_limit=60)
    assert len(result.open_places) == 10 and result.instance.needs.penalty_proved


def nights(people, days, unavailable=lambda day: "", value=-1):
    rows = [
        f"night {day},{THURSDAY + timedelta(day)} 20:00,600,1,{unavailable(day)}" + f",{value}" * len(people)
        for day in range(days)
    ]
    return mms.read("\n".join(["job,start,duration,penalty,unavailable," + ",".join(people), *rows]).encode())


def test_people_with_the_same_patterns_keep_their_own_limits():
    """A and B are there for a few days only, over which a limit on the whole table looks like a window."""
    instance = nights("ABC", 30, lambda day: "A|B" if day > 7 else "").replace(
        budget="least",
        limits=[{"at_most": 1, "agents": ["A"]}, {"at_most": 4, "agents": ["B"]}, {"at_most": 2, "agents": ["C"]}],
        patterns=[{"never": ["work", "work"], "agents": ["A", "B"]}],
    )
    result = mms.solve(instance, "egalitarian", time_limit=60, efficient=False)
    assert len(result.open_places) == 30 - 1 - 4 - 2 and result.instance.needs.penalty_proved


def test_a_large_value_beside_a_small_target_needs_no_vast_table():
    problem = build_problem(nights("AB", 30, value=-1).replace(budget="least"))
    table = problem.table.copy()
    table[:-1, 0] = -(10**11)
    problem = replace(problem, table=table)
    planner = Planner(network_of(problem, Clock(inf)), problem, 0)
    assert LineBound(planner, effort()).least_penalty([-3, -3, -30]) <= 24


def test_no_network_is_remembered_as_missing_because_time_ran_out():
    problem = build_problem(nights("AB", 30))
    assert network_of(problem, Clock(0)) is None and network_of(problem, Clock(inf)) is not None


@pytest.mark.parametrize("pair", [{"apart": ["A", "B", "C"]}, {"agent": "A", "with": ["B"]}])
def test_the_planner_keeps_pairs(pair):
    rows = [f"night {day},{THURSDAY + timedelta(day)} 20:00,600,2,1,-1,-1,-1,-1" for day in range(21)]
    instance = mms.read("\n".join(["job,start,duration,people,penalty,A,B,C,D", *rows]).encode())
    instance = instance.replace(budget="least", limits=[{"at_least": 5, "at_most": 10}], pairs=[pair])
    problem = build_problem(instance).with_pins(instance)
    planner = Planner(network_of(problem, Clock(inf)), problem, 0)
    owners = planner.fill([*problem.least[:-1], -42], 0, PLANNING.finding, effort())
    assert problem.admits(owners) and (owners == 4).sum() == (11 if "apart" in pair else 2)


def least_open(instance):
    solver = Auto()
    with Clock(120) as clock:
        needs = with_needs(instance, solver, clock)[0].needs
    return needs.penalty, needs.penalty_proved, {total.step for total in solver.trace().totals if total.proofs}


def test_the_least_penalty_is_the_assignment_programs():
    instance = short_ward(8, 2, 2, seed=1)
    theirs = baseline.least_penalty(instance, 120)
    left_open = ((theirs.owners == 8) & (instance.columns.penalty != 0)).sum()
    assert theirs.proved and least_open(instance)[:2] == (left_open, True)


def test_prices_prove_the_least_penalty_under_totals_that_only_a_corridor_can_track():
    assert least_open(short_ward(14, 8, 3, seed=6))[1:] == (True, {"plan lines"})


def test_a_ward_that_can_keep_its_soft_patterns_does(monkeypatch):
    monkeypatch.setattr(FewestBreaches, "_anneal", lambda *_: None)
    result = mms.solve(runs_ward(14, 4, (4, 3, 2), seed=1), "additive", time_limit=20, ties="even")
    found = sum(map(faults, lines_of(result)), Counter())
    assert not result.breaches and set(+found) <= {"changes of shift"}  # which this ward allows
    assert set(Counter(result.owners.tolist()).values()) == {18}


def test_a_shares_slots_do_not_depend_on_which_share_came_first():
    """Shares run on several threads, and a run that ends by proof must repeat."""
    rows = [
        f"{ward} {day},{THURSDAY + timedelta(day)} 08:00,600,{value},-1"
        for day in range(3)
        for ward, value in (("east", -1), ("west", -2))
    ]
    problem = build_problem(mms.read("\n".join(["job,start,duration,A,B", *rows]).encode()))
    assert [len(network_of(problem.copied_from(agent), Clock(inf)).slots) for agent in (0, 1)] == [6, 3]
