"""A settlement in words, in files and on the command line."""

import io
import json
import re
from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

import mms
from mms.charts.bundles import bundles_chart
from mms.charts.money.both_ways import both_ways_chart
from mms.charts.money.offers import offers_chart
from mms.explaining.own_story import own_story
from mms.explaining.recheck import recheck
from mms.model.numbers import money_text
from mms.output.report import html_report
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.output.workbook import workbook
from mms.resources import SAMPLES
from mms.sharing.public import discreet_verdict
from mms.words.indivisible import left_behind
from mms.words.verdict import verdict
from tests.instances import awkward_instance, plain, random_instance, random_lines, sample, table
from tests.money.test_settling import HOUSE
from tests.output.scenarios import forged

ESTATE, FLAT = (SAMPLES[name].path for name in ("An estate with a house", "Rooms in a flat"))


def said(result):
    tone, headline, details = verdict(result)
    return " ".join([tone, headline, *details])


def saved(result):
    return scenario_bytes(Scenario("name", result.instance, result))


@pytest.mark.parametrize(
    ("text", "terms", "expected"),
    [
        (HOUSE, {}, "good Ann pays 50,000.00 to Bo and 50,000.00 to Cy. Nobody would swap"),
        (HOUSE, {"entitlements": {"Cy": 2}}, "good .* at least their entitled part.* Entitlements differ"),
        ("job,pinned,Ann,Bo\nHouse,Bo,10,6\n", {}, "mixed Bo pays 4.00 to Ann. Everyone gets less than their equal"),
        (
            "job,excluded,Ann,Bo,Cy\nHouse,Ann,15,14,6\n",
            {},
            "mixed .*Excluded: Ann from House.*swap: Ann with Bo.*A sale, or",
        ),
        ("job,Ann,Bo\nRoom,9,9\nBox,5,5\n", {"pot": -14}, r"Of the bill, Ann pays \d.00 and Bo pays \d.00. Nobody"),
        (HOUSE, {"pot": -10, "sales": {"House": 40}}, "Cy takes 10.00.*The bill is 10.00. Sold: House for 40.00"),
        ("job,Ann,Bo,Cy\nHouse,1,1,1\n", {}, "proved, by each person's own numbers, but for a cent of rounding"),
        ("job,Ann,Bo\nPen,1,0\nCup,0,1\n", {}, "good No money changes hands. Nobody would swap"),
    ],
)
def test_the_verdict_says_who_pays_and_by_which_rule(text, terms, expected):
    assert re.search(expected, said(mms.settle(table(text).replace(**terms)).result))


def test_an_unproved_total_says_how_far_off_it_may_be():
    result = replace(mms.settle(table(HOUSE)).result, status="feasible", bound=150_007)
    assert re.match("mixed.*up to 7.00 more in all", said(result)) and "No allocation" not in said(result)


def test_amounts_show_their_cents_and_hide_nothing():
    amounts = [-1234, Fraction(5, 2), Fraction(1, 8), Fraction(200, 3)]
    assert list(map(money_text, amounts)) == ["−1,234.00", "2.50", "≈0.12", "≈66.67"]


def test_whoever_gets_less_than_half_of_an_equal_part_is_named_with_the_thing():
    result = mms.solve(mms.read(ESTATE))
    hint = "Noor and Oskar get less than half of an equal part by their own values, and “House” cannot be split."
    assert said(result).startswith("mixed") and hint in said(result)
    assert "“House” cannot be split" in own_story(result, 1)[-1] and "split." not in own_story(result, 0)[-1]
    assert "someone gets less than half" in discreet_verdict(result).headline
    assert [list(left_behind(mms.solve(plain([30, cup], [30, cup]))).values()) for cup in (9, 10)] == [["j0"], []]
    assert left_behind(mms.solve(plain([30, 9], [30, 9]).replace(entitlements={"a0": 3}))) == {}
    assert left_behind(mms.solve(plain([-30, -1], [-30, -1]))) == left_behind(mms.solve(sample("An estate"))) == {}


def test_every_settlement_survives_saving_and_its_claims_are_proved_again():
    for seed in range(24):
        instance = (random_instance if seed % 3 else random_lines)(seed).replace(sales={"j1": 5} if seed % 2 else None)
        result = mms.settle(instance, seed - 9, time_limit=60).result
        opened = load_scenario(saved(result)).result
        checked = recheck(opened, 60)
        assert opened.to_dict() == result.to_dict() == checked.result.to_dict()
        assert opened.payments == result.payments and checked.findings == []
        assert workbook(opened)[:2] == b"PK" and said(opened)


def test_false_claims_in_a_file_are_refused_or_withdrawn():
    content = saved(mms.settle(table(HOUSE)).result)

    def paying(**fields):
        return forged(content, lambda file: file["result"]["settlement"].update(fields))

    with pytest.raises(mms.InputError, match="Cy would swap with"):
        load_scenario(paying(payments={"Ann": "-99999", "Bo": "50000", "Cy": "49999"}))
    for damage in ({"pot": "5"}, {"transfers": [{"from": "Nobody"}]}, {"payments": {}}, {"envy_cycle": 3}):
        with pytest.raises(mms.InputError):
            load_scenario(paying(**damage))
    detour = [("Ann", "Bo", "100000"), ("Bo", "Cy", "20000"), ("Bo", "Cy", "30000")]
    transfers = [dict(zip(("from", "to", "amount"), each, strict=True)) for each in detour]
    checked = recheck(load_scenario(paying(transfers=transfers)).result)
    assert checked.withdrawn == ["that no fewer transfers will do. 2 will"]
    assert not checked.result.payments.fewest_transfers

    pinned = mms.settle(table("job,pinned,Ann,Bo\nHouse,Bo,10,6\n")).result
    checked = recheck(
        load_scenario(forged(saved(pinned), lambda file: file["table"]["jobs"][0].update(pinned=None))).result
    )
    assert checked.withdrawn == ["that no allocation is worth more than 6. One is worth 10"]
    assert (checked.result.status, checked.result.payments) == ("feasible", pinned.payments)


def test_the_workbook_has_the_payments_as_numbers():
    result = mms.settle(sample("An estate with a house").replace(sales={"Boat": 3000})).result
    book = openpyxl.load_workbook(io.BytesIO(workbook(result)))
    assert list(book["Payments"].values)[1][:6] == ("Marta", "House, Piano and Paintings", 166000, 101600, None, 64400)
    assert sum(row[2] for row in list(book["Transfers"].values)[1:]) == 101600 + 15000
    assert list(book["Swaps"].values)[1] == ("Marta", 64400, 61200, 64400)
    assert ("Boat", None, None, 3000) in book["Allocation"].values and ("Price of Boat", 3000) in book["Summary"].values


def test_names_stay_text_and_charts_take_any_number_of_people():
    instance = awkward_instance()
    result = mms.settle(instance.replace(sales={instance.job_names[0]: 1})).result
    page = html_report(result, "Ours").decode()
    assert "<img src=x" not in page and "&lt;img src=x" in page and "Halpern and Shah" in page
    assert "<img" not in offers_chart(result).to_json() and "(sold)" in bundles_chart(result).layout.yaxis.ticktext
    for people, bars in ((1, 1), (4, 16), (5, 10), (31, 31)):
        result = mms.settle(plain(*([person, 7] for person in range(people)))).result
        assert len(offers_chart(result).data[0].y) == bars
        assert len(both_ways_chart(result, [0] * people).data[1].y) == people


def test_the_command(run, tmp_path):
    status, out, _ = run("settle", FLAT)
    assert status == 0 and "Ada pays 760.00" in out and "Ada: Large room" in out
    assert (
        json.loads(run("settle", FLAT, "--pot", "-2000.40", "--json")[1])["settlement"]["payments"]["Ada"] == "-660.1"
    )
    scenario, plan = tmp_path / "a.json", tmp_path / "a.toml"
    flags = "--pot", 12000, "--sell", "Boat=3000", "--output", scenario, "--output", plan
    assert "Marta pays" in (out := run("settle", ESTATE, *flags)[1]) and "Sold: Boat for 3,000.00" in out
    assert run("settle", plan)[1] == run("settle", scenario)[1] == out
    assert run("verify", scenario)[1] == f"Verified: every claim in the file was checked or proved again.\n\n{out}"
    assert "Boat" in run("solve", scenario)[1]
    status, out, _ = run("settle", FLAT, "--sell", "Box room=1", "--limit", "at_least=1")
    assert status == 1 and "No schedule fits" in out
    for flags in (["--pot", "lots"], ["--sell", "Hut=1"], ["--output", tmp_path / "a.lp"]):
        assert run("settle", ESTATE, *flags)[:2] == (2, "")


def test_the_command_hints_at_settling(run):
    out, (_, data, beside) = run("solve", ESTATE)[1], run("solve", ESTATE, "--json")
    assert all("“House” cannot be split" in text and "mms settle " in text for text in (out, beside))
    assert "settlement" not in json.loads(data) and "settle" not in run("solve", SAMPLES["An estate"].path)[1]
