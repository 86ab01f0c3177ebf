"""Settlements against enumeration and a linear program."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import mms
from mms.model.errors import VerificationError
from mms.model.money.payments import CENT, ENTITLED_PARTS, NO_ENVY, Transfer
from mms.model.reshape import only_jobs
from mms.model.verify import verify
from mms.settling import assignment, settle, ties, transfers
from mms.settling.offers import Offers
from mms.settling.payments import payments_for
from mms.solvers.core.problem import build_problem
from mms.solvers.engines import flow
from tests.instances import plain, random_instance, random_lines, random_roster, table
from tests.line_oracle import LineOracle
from tests.oracle import Oracle

HOUSE = "job,Ann,Bo,Cy\nHouse,150000,140000,60000\n"
POTS = (0, 0, 30, -30, 500, -500, Fraction(1001, 100), Fraction(-7, 3))


def worths(oracle, split):
    return [[oracle.worth(viewer, bundle) for bundle in split[:-1]] for viewer in range(oracle.count)]


def by_the_definition(oracle, split, pot):
    """The rule and the payments, from every path and every way to pass the bundles round."""
    instance, seen, people = oracle.instance, worths(oracle, split), range(oracle.count)
    own = [seen[person][person] for person in people]
    parts = [0 if name in instance.reserves else part for name, part in instance.entitlements.items()]
    parts = [part / sum(parts) for part in parts]
    if len(set(parts)) == 1 and all(
        sum(map(list.__getitem__, seen, order)) <= sum(own) for order in permutations(people)
    ):
        rule, claims = NO_ENVY, [0] * len(own)
        for path in (path for length in people for path in permutations(people, length + 1)):
            claims[path[0]] = max(claims[path[0]], sum(seen[i][k] - own[k] for i, k in pairwise(path)))
    else:
        everything = tuple(range(len(instance.jobs)))
        rule, claims = ENTITLED_PARTS, [parts[person] * (oracle.worth(person, everything) + pot) for person in people]
    rest = sum(own) + pot - sum(claims)
    return rule, [claims[person] + parts[person] * rest - own[person] for person in people]


def by_a_linear_program(seen, pot):
    """The envy-free payments with the highest lowest outcome, or None. The last variable is that outcome."""
    count = len(seen)
    unit = np.eye(count + 1)
    rows = [(unit[k] - unit[i], seen[i][i] - seen[i][k]) for i, k in permutations(range(count), 2)]
    rows += [(unit[count] - unit[i], seen[i][i]) for i in range(count)]
    left, right = [row for row, _ in rows], [float(bound) for _, bound in rows]
    found = linprog(-unit[count], left, right, [[1] * count + [0]], [float(pot)], bounds=(None, None))
    assert found.status in (0, 2)
    return None if found.status else found.x[:count]


def agrees(oracle, settlement, pot):
    result, allocations = settlement.result, oracle.allocations()
    if not allocations:
        assert (result.status, settlement.payments, settlement.transfers) == ("infeasible", {}, [])
        return
    most = max(sum(oracle.values(split)) for split in allocations)
    richest = [split for split in allocations if sum(oracle.values(split)) == most]
    held = [*(agent.jobs for agent in result.agents), result.rejected]
    split = tuple(tuple(map(oracle.instance.job_index, jobs)) for jobs in held)
    assert split in richest and (result.status, result.total) == ("optimal", most)
    payments = list(settlement.payments.values())
    assert (settlement.rule, payments) == by_the_definition(oracle, split, pot) and sum(payments) == pot
    if len(set(oracle.entitlements)) == 1 and not oracle.instance.reserves:
        programmed = by_a_linear_program(worths(oracle, split), pot)
        assert (programmed is None) == (settlement.rule == ENTITLED_PARTS)
        assert programmed is None or programmed == pytest.approx(list(map(float, payments)), abs=1e-6)

    def rank(split):
        rule, payments = by_the_definition(oracle, split, pot)
        return oracle.penalty(split), rule != NO_ENVY, -sum(min(payment, 0) for payment in payments)

    assert len(richest) > 60 or rank(split) == min(map(rank, richest))


def test_goods_and_chores_with_rules_entitlements_and_a_pot():
    rules = set()
    for seed in range(160):
        instance, pot = random_instance(seed, chance=0.3), POTS[seed % len(POTS)]
        instance = instance if seed % 4 else random_instance(seed, ["pins"], chance=1)  # they often leave envy
        agrees(Oracle(instance), settlement := mms.settle(instance, pot, time_limit=60), pot)
        rules.add((settlement.rule, bool(settlement.result.payments and settlement.result.payments.envy_cycle)))
    assert rules == {(NO_ENVY, False), (ENTITLED_PARTS, False), (ENTITLED_PARTS, True), (None, False)}


@pytest.mark.parametrize(("make", "oracle"), [(random_roster, Oracle), (random_lines, LineOracle)])
def test_the_rules_of_rosters_hold(make, oracle):
    for seed in range(24):
        instance, pot = make(seed), POTS[seed % len(POTS)]
        agrees(oracle(instance), mms.settle(instance, pot, time_limit=60), pot)


def test_a_sale_is_the_table_without_the_thing_and_with_its_price():
    for seed in range(30):
        instance = random_instance(seed, chance=0.3)
        settlement = mms.settle(instance.replace(sales={"j0": "12.34"}), -5, time_limit=60)
        agrees(Oracle(only_jobs(instance, range(1, len(instance.jobs)))), settlement, Fraction(734, 100))


def test_the_house():
    settlement = mms.settle(table(HOUSE))
    assert settlement.payments == {"Ann": -100_000, "Bo": 50_000, "Cy": 50_000}
    assert settlement.transfers == [("Ann", "Bo", 50_000), ("Ann", "Cy", 50_000)]
    assert settlement.outcomes == dict.fromkeys(["Ann", "Bo", "Cy"], 50_000)
    sold = mms.settle(table(HOUSE).replace(sales={"House": 120_000}), "0.01")
    assert sorted(sold.transfers)[0] == (None, "Ann", Fraction("40000.01")) and sold.result.rejected == []


def test_the_instances_own_pot_counts_unless_another_is_given():
    rich = table(HOUSE).replace(pot=300)
    assert [sum(mms.settle(rich, *given).payments.values()) for given in ([], [0], ["-1.5"])] == [300, 0, -1.5]
    assert mms.solve(rich.replace(sales={"House": 1})).rejected == []


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"pot": "12,000"}, "The pot must be a number"),
        ({"pot": 10**14}, "at most"),
        ({"pot": float("nan")}, "The pot must be a number"),
        ({"sales": {"Hous": 1}}, "The nearest is 'House'"),
        ({"sales": {"House": None}}, "The price of 'House'"),
        ({"sales": ["House"]}, "a mapping"),
        ({"money": "yes"}, "true or false"),
    ],
)
def test_bad_terms(terms, cause):
    with pytest.raises(mms.InputError, match=cause):
        table(HOUSE).replace(**terms)


def test_nothing_is_left_out_for_the_sake_of_the_payments():
    instance = table("job,penalty,excluded,Ann,Bo\nShed,1,Bo,0,8\n").replace(budget=1)
    assert mms.settle(instance).result.rejected == []


def test_only_a_firm_limit_on_all_things_is_a_cap():
    instance = table("job,kind,Ann,Bo\nA,big,9,1\nB,big,8,1\nC,big,7,1\nD,,6,1\n")
    limits = [{"kind": "big", "at_most": 2}, {"at_most": 2, "soft": True}]
    assert mms.settle(instance.replace(limits=limits)).result.total == 24


def test_past_work_does_not_use_up_a_limit():
    instance = table("job,done_by,Ann,Bo\nOld,Ann,1,1\nA,,10,1\nB,,10,1\nC,,10,1\n")
    assert mms.settle(instance.replace(limits=[{"at_most": 2}])).result.total == 22


@pytest.mark.parametrize(
    ("durations", "limit"),
    [((5, 4, 3, 3, 3), {"at_least": 4, "agents": ["Bo"]}), ((3, 2, 0, 0, 0), {"at_most": 3, "agents": ["Ann"]})],
)
def test_a_limit_on_time_is_not_a_count(durations, limit):
    lines = [f"J{job},{duration},{2 if job == 1 else 9},1" for job, duration in enumerate(durations)]
    instance = table("\n".join(["job,duration,Ann,Bo", *lines])).replace(limits=[limit | {"of": "time"}])
    assert mms.settle(instance).result.total == 37


def with_counts(seed):
    """Caps and minimums for some people, beside past work, pins and exclusions."""
    draw, instance = random.Random(seed), random_instance(seed, ["pins"], size=(3, 6))
    jobs = [
        replace(job, done_by=draw.choice(instance.agents), pinned=None, excluded=frozenset())
        if draw.random() < 0.2
        else job
        for job in instance.jobs
    ]
    limits = [
        {end: draw.randint(1, most), "agents": draw.sample(instance.agents, draw.randint(1, 3))}
        for end, most in (("at_least", 2), ("at_most", 3))
        if draw.random() < 0.7
    ]
    return replace(instance, jobs=tuple(jobs)).replace(limits=limits, max_jobs=draw.choice([None, None, 3]))


def test_counts_alone_need_no_search(monkeypatch):
    searched, search = [], settle._largest_total
    monkeypatch.setattr(settle, "_largest_total", lambda *given: searched.append(given) or search(*given))
    for seed in range(60):
        searched.clear()
        instance = with_counts(seed)
        agrees(Oracle(instance), settlement := mms.settle(instance, time_limit=60), 0)
        assert bool(searched) == (settlement.result.status == "infeasible")


def test_the_local_search_finds_little_to_pay_in():
    every = np.array(list(product(range(3), repeat=10)))
    assert len(every) > ties.MOST_TRIED_IN_FULL
    for seed in range(6):
        prices = np.random.default_rng(seed).integers(1, 999, 10) * 3 * (-1) ** seed
        least = sum(np.maximum((every == heir) @ prices - prices.sum() // 3, 0) for heir in range(3)).min()
        assert mms.settle(plain(*[prices.tolist()] * 3)).result.payments.paid_in == least


def test_the_proof_for_counts_accepts_exactly_the_best():
    every = np.array(list(product(range(3), repeat=4)))
    held = (every[:, :, None] == np.arange(3)).sum(axis=1)
    for seed in range(20):
        draw = np.random.default_rng(seed)
        values, allowed = draw.integers(-5, 6, (3, 4)), draw.random((3, 4)) < 0.8
        counts = assignment.Counts(draw.integers(0, 2, 3), draw.integers(1, 4, 3))
        fitting = every[(counts.fewest <= held).all(1) & (held <= counts.most).all(1) & allowed[every, range(4)].all(1)]
        totals = values[fitting, range(4)].sum(axis=1)
        proved = [assignment._cannot_gain(values, allowed, counts, each) for each in fitting]
        assert proved == [total == max(totals) for total in totals]


def test_a_flow_that_is_not_the_cheapest_is_not_believed(monkeypatch):
    monkeypatch.setattr(flow, "cheapest_owners", lambda *_: np.array([1, 0]))
    assert mms.settle(plain([9, 2], [1, 1], max_jobs=1)).result.total == 10


def test_no_flow_is_sought_where_the_counts_are_already_kept(monkeypatch):
    monkeypatch.setattr(flow, "cheapest_owners", lambda *_: pytest.fail("a flow was sought"))
    instance = table("job,kind,Ann,Bo\nA,art,9,1\nB,art,9,1\nC,,1,9\nD,,1,9\n")
    assert mms.settle(instance.replace(limits=[{"kind": "art", "at_most": 1}])).result.total == 28


def test_counts_move_no_more_things_than_they_must():
    instance = plain(*[[5] * 12] * 3, limits=[{"at_least": 2}])
    near = np.array([2, 1] * 6)
    assert (assignment.best_within_counts(instance, build_problem(instance), near) != near).sum() == 2


def test_the_smallest_gain_outweighs_any_number_of_moves():
    instance = plain([5, 5, 0, 0], [0, 5, 5, 0], [0, 0, 5, 5], [0, 4, 0, 5], max_jobs=1)
    owners = assignment.best_within_counts(instance, build_problem(instance), np.array([0, 0, 1, 2]))
    assert owners.tolist() == [0, 1, 2, 3]


def test_counts_need_no_search_with_the_largest_amounts():
    instance = plain([10**15 - 300, *[2] * 99], [1] * 100, max_jobs=50)
    owners = assignment.best_within_counts(instance, build_problem(instance), np.zeros(100, dtype=int))
    assert owners[0] == 0 and owners.sum() == 50


def test_bundles_that_a_search_left_with_the_wrong_people_are_passed_round():
    instance = plain([1, 9, 1], [1, 1, 9], [9, 1, 1])
    search = ties.TieSearch(instance, build_problem(instance), 0, None, 0)
    assert settle._passed_round(instance, np.arange(3), search).tolist() == [2, 0, 1]


def test_a_cent_goes_where_it_makes_nobody_envious():
    """Whoever keeps the thing would just as soon swap, so the odd cent is theirs."""
    for prices in permutations([100, 80, 10]):
        result = mms.settle(plain(*([price] for price in prices))).result
        assert result.payments.rounded != result.payments.amounts and Offers(result).envious == []


@cache
def most_groups(balances):
    return max(
        (
            1 + most_groups(tuple(balances[place] for place in range(1, len(balances)) if place not in others))
            for size in range(len(balances))
            for others in combinations(range(1, len(balances)), size)
            if balances[0] + sum(balances[place] for place in others) == 0
        ),
        default=0,
    )


@pytest.mark.parametrize("most_exact", [transfers.MOST_FOR_ALL_SUBSETS, 0])
def test_the_transfers_add_up_and_are_fewest_if_they_say_so(monkeypatch, most_exact):
    monkeypatch.setattr(transfers, "MOST_FOR_ALL_SUBSETS", most_exact)
    for seed in range(150):
        draw = random.Random(seed)
        cents = [draw.randint(-9, 9) for _ in range(draw.randint(1, 8))]
        if seed % 5 == 0:  # two groups of four, which no pair or triple gives away
            cents = [draw.randint(-99, 99) for _ in range(6)]
            cents.append(-sum(cents[:3]))
        found, is_fewest = transfers.fewest_transfers(cents)
        for person, amount in enumerate(cents):
            assert sum(each.amount for each in found if each.receiver == person) == max(amount, 0) * CENT
            assert sum(each.amount for each in found if each.payer == person) == max(-amount, 0) * CENT
        balances = tuple(sorted(filter(None, [*cents, -sum(cents)])))
        assert len(found) == len(balances) - most_groups(balances) if is_fewest else not most_exact


def shifted(result, *shifts):
    """With other payments, whose cents and transfers are in order."""
    amounts = tuple(amount + shift for amount, shift in zip(result.payments.amounts, shifts, strict=True))
    carried, _ = transfers.fewest_transfers([int(amount / CENT) for amount in amounts])
    return replace(result, payments=result.payments._replace(amounts=amounts, rounded=amounts, transfers=carried))


def test_the_verifier_refuses_wrong_payments():
    house, unequal = (mms.settle(table(HOUSE).replace(entitlements={"Cy": part})).result for part in (1, 2))
    paid = house.payments

    def having(result, **fields):
        return replace(result, payments=result.payments._replace(**fields))

    wrong = {
        "add up to 1, not 0": shifted(house, 1, 0, 0),
        "Ann would swap with Bo": shifted(house, -CENT, CENT, 0),
        "Ann could receive less": shifted(house, 2 * CENT, -CENT, -CENT),
        "'entitled_parts' does not apply": having(house, rule=ENTITLED_PARTS, envy_cycle=(0, 1)),
        "'no_envy' does not apply": having(unequal, rule=NO_ENVY),
        "Bo does not get their entitled part": shifted(unequal, 0, CENT, -CENT),
        "a cent or more off": replace(
            house, payments=shifted(house, CENT, -CENT, 0).payments._replace(amounts=paid.amounts)
        ),
        "transfers of Ann come to": having(house, transfers=paid.transfers[1:]),
        "not of whole cents": having(
            house, transfers=(*paid.transfers, Transfer(0, 1, CENT / 2), Transfer(1, 0, CENT / 2))
        ),
        "not one payment for each": having(house, amounts=paid.amounts[1:]),
        "has no payments": replace(house, payments=None),
        "has a thing that is sold": replace(house, instance=house.instance.replace(sales={"House": 0})),
        "the cap is 0": replace(house, instance=house.instance.replace(max_jobs=0)),
    }
    for complaint, result in wrong.items():
        with pytest.raises(VerificationError, match=complaint):
            verify(result)
    thirds = mms.settle(plain([100], [0], [0])).result
    cents = tuple(amount // CENT * CENT for amount in thirds.payments.amounts)
    floored = having(
        thirds, rounded=cents, transfers=transfers.fewest_transfers([int(100 * each) for each in cents])[0]
    )
    with pytest.raises(VerificationError, match="from a pot of 0"):
        verify(floored)


def test_the_largest_amounts_do_not_overflow():
    instance = plain([10**15 - 9, 1], [1, 9], [5, 5])
    for owners in map(np.array, product(range(3), repeat=2)):
        split = (*(tuple(np.flatnonzero(owners == person).tolist()) for person in range(3)), ())
        payments = payments_for(instance.replace(pot=-(10**13)), owners)
        assert (payments.rule, list(payments.amounts)) == by_the_definition(Oracle(instance), split, -(10**13))
