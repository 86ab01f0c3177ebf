"""Settling on the pages, by pointing, and through people's links."""

from dataclasses import replace

import numpy as np

import mms
from mms.plans.edits.jobs import remove_jobs
from mms.plans.edits.money import sell
from mms.plans.edits.renaming import renamed
from mms.plans.edits.rules import set_rules
from mms.plans.forms.division import division_draft, division_plan, new_division_draft
from mms.store.teams import VALUES_POST
from mms.ui.session.keeper import Keeper
from mms.ui.shell import PAGES
from tests.by_hand.desk import Desk
from tests.instances import sample, table
from tests.links.people import Organiser
from tests.links.test_pages import posts_of
from tests.money.test_settling import HOUSE
from tests.ui.visitor import Visitor


def labels(visitor):
    return [button.label for button in visitor.app.button]


def test_the_question_is_asked_once_and_only_of_belongings(visitor):
    assert "money" not in visitor.text
    assert "money" not in visitor.upload("job,Ann,Bo\nBins,-9,-9\nDishes,-1,-1\n").visit("results").text
    assert "Are the numbers money?" in visitor.upload("job,Ann,Bo\nPen,2,1\nCup,1,2\n").visit("results").text
    assert "money" not in Visitor(visitor.press("No").key).text.replace("The numbers are not money", "")
    visitor.upload(HOUSE).visit("results").press("No")
    assert "“House” cannot be split" in visitor.text and "Are the numbers" not in visitor.text
    assert "Ann pays 50,000.00 to Bo" in visitor.press("Settle in money").text
    assert not visitor.app.sidebar.radio and "Settle in money" not in labels(visitor)
    assert not visitor.press("Undo").work.result.is_settlement


def test_both_ways_a_pot_an_exclusion_and_a_sale(visitor):
    visitor.upload(HOUSE).visit("results").press("Yes, settle")
    visitor.widget("selectbox", "There is also").set_value(-1)
    visitor.widget("number_input", "Amount").set_value(300.03)
    assert "The bill is 300.03" in visitor.press("Set the amount").text
    assert "Who would rather swap: Ann with Bo" in visitor.press("Anyone but Ann").text
    assert "No schedule fits" in visitor.press("Anyone but Bo").press("Anyone but Cy").text
    assert "Type the price" in visitor.press("Sell it").text
    visitor.widget("number_input", "Sale price").set_value(120_300.03)
    assert "Cy takes 40,000.00" in visitor.press("Sell it").text and "(sold)" in visitor.grids
    assert Visitor(visitor.key).work.result.payments == visitor.work.result.payments
    for page in PAGES:
        assert visitor.visit(page).app.title
    visitor.visit("results").press("Undo").press("Undo").press("Undo").press("Undo")
    visitor.visit("what_if").choose("Change", "Sell a thing").widget("number_input", "Sale price").set_value(90_000.0)
    assert "Worse off: Ann (−20,000)" in visitor.press("Apply the change").text

    visitor.visit("results").app.button_group(key="with-money").set_value(False)
    assert "Ann: House" in visitor.settle().grids and visitor.app.sidebar.radio and "Worse off" not in visitor.grids
    assert not Visitor(visitor.key).work.settles
    both = visitor.visit("compare").app.table[0].value
    assert [cell.replace("\\", "") for cell in both.iloc[0, 2:6]] == ["29,899.99", "29,899.99", "House", "149,899.99"]


def test_the_form_keeps_the_terms():
    draft = new_division_draft() | {"chores": False, "people": "Ann\nBo", "things": "Big\nSmall"}
    assert division_plan(draft).rules == {} and division_plan(draft | {"money": False, "pot": 5}).rules == {
        "money": False
    }
    plan = division_plan(draft | {"money": True, "pot": -900.1, "one_each": True})
    assert (str(plan.rules["pot"]), plan.rules["max_jobs"]) == ("-9001/10", 1)
    plan = sell(plan, "Small", 3)
    assert division_plan(division_draft(plan), plan) == plan == division_plan(draft, plan)
    freed = division_plan(division_draft(plan) | {"things": "Big", "pot": 0, "one_each": False}, plan)
    assert freed.rules == {"money": True} and "sales" not in remove_jobs(plan, ["Small"]).rules


def test_numbers_that_become_money_are_settled_whatever_was_shown_before():
    desk = Desk(sample("An estate with a house"))
    desk.work.configure(with_money=False)
    desk.wait().work.change("More cash", set_rules(desk.work.plan, pot=5))
    assert not desk.wait().result.is_settlement
    for is_money in (False, True):
        desk.work.change("Changed the form", set_rules(desk.work.plan, money=is_money))
    assert desk.wait().result.is_settlement


def test_pointing_at_a_thing():
    desk = Desk(sample("Rooms in a flat"))
    assert list(desk.point("Box room").entries("Who else")) == ["Bilal", "Dara", "Ada"]
    assert desk.press("Give to Ada").owners["Box room"] == "Ada" and len(set(desk.owners.values())) == 4
    assert desk.point("Box room").press("Anyone but Ada").owners["Box room"] != "Ada"
    assert desk.point("Box room").press("Lift").result.payments.amounts == (-760, -620, -460, -560)
    assert desk.point(person="Ada").view is None
    desk.work.change("Sold", sell(desk.work.plan, "Box room", 1))
    assert desk.wait().point("Box room").press("Do not sell").result.sold == {}


def test_links_and_versions_carry_the_payments(data_folder, links):
    estate = Organiser(data_folder, links, table(HOUSE + "Car,9,30,6\n")).ask(is_money=True).publish()
    own, wall = estate.phone("Cy").text, estate.phone().text
    assert "Receive 50,010.00 from Ann" in own and "You would not swap" in own and "49,980" not in own
    assert "Ann pays 49,980.00 to Bo" in wall and "150,000" not in wall and "fair share" not in wall
    estate.teams.set(shows_values=True)
    assert "150,000.00" in estate.phone().text

    first = estate.work.published
    estate.change(set_rules(estate.work.plan, pot=-3))
    assert estate.work.draft_changes(estate.work.result).jobs == 0 and estate.phone("Cy").text == own
    assert "The payments differ from version 1" in Visitor(estate.keeper.key).text
    assert (
        "Cy\n- No longer: Receive 50,010.00 from Ann\n- New: Receive 50,009.00"
        in estate.publish().work.published.message
    )
    assert "No longer: Receive 50,010.00" in estate.phone("Cy").text
    assert "Sold House" in estate.change(sell(estate.work.plan, "House", 9)).publish().phone("Ann").text
    assert Keeper(estate.store, estate.keeper.key, lambda: True).work.versions[0].transfers == first.transfers

    estate.work.configure(with_money=False)
    estate.saved().work.go_back(first)
    estate.work.rename(renamed(estate.work.plan, {"Ann": "Anne"}))
    assert estate.work.settles and estate.saved().work.result.payments == first.result.payments


def test_points_that_were_sent_are_not_taken_into_a_table_in_money(estate):
    estate.ask().phone("Ann").type(4, 3, 2, 1)
    estate.work.count_in_money(True)
    assert estate.saved().news == []


def test_beyond_the_payments_others_values_change_no_byte_of_a_link():
    result = mms.settle(sample("An estate with a house")).result
    other = replace(result.instance, values=result.instance.values + np.array([[0], [1], [2]]))
    posts, changed = posts_of(result), posts_of(replace(result, instance=other))
    assert {post for post in posts if posts[post] != changed[post]} == {VALUES_POST, "page 1", "page 2"}
