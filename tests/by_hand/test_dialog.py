"""What the dialog shows, and what its buttons do to the work."""

import json
import re
from dataclasses import replace

import pytest

from mms.charts.pointable import PointableWall, Signs, bundles_html
from mms.model.times import as_day
from mms.plans.compiling import compiled
from mms.rosters.grid import roster
from mms.ui.by_hand.page import marked_changes
from mms.ui.session.tasks import Task
from mms.words.verdict import verdict
from tests.by_hand.desk import ON_CALL, Desk, march, night, plan_table
from tests.instances import awkward_instance, sample, table


def wall(desk):
    grid = roster(desk.result)
    return PointableWall(grid, grid.days, Signs(desk.result, marked_changes(desk.work, desk.result)), None).html()


def described(desk):
    return dict(re.findall(r'aria-label="([^"]*)"[^>]*aria-description="([^"]*)"', wall(desk)))


def test_a_swap_needs_no_solve_is_marked_outlasts_a_solve_and_is_undone(desk, monkeypatch):
    posted, before = desk.result, desk.owners
    desk.point(night(4))
    assert desk.entries("Who cannot")["Dee"][1:3] == ("is on leave on Thu 4 Mar.", [])
    assert len(desk.entries("Who can ")) + len(desk.entries("Who cannot")) == 3
    with monkeypatch.context() as patch:
        patch.setattr(Task, "_run", None)
        desk.press("Swap")
    swapped, (first, second) = desk.owners, desk.moved_from(before)
    assert desk.view is None and (swapped[first], swapped[second]) == (before[second], before[first])
    assert desk.work.instance == compiled(desk.work.plan) and desk.work.instance.needs is None
    assert "This was changed by hand, and checked again." in verdict(desk.result).details
    assert described(desk)[f"{swapped[night(4)]}, Thu 4 Mar: On call"].startswith("new; locked")
    assert described(desk)[f"{before[night(4)]}, Thu 4 Mar: off"] == "no longer On call"
    desk.work.configure(objective="multiplicative", ties="total")
    assert all(desk.wait().owners[job] == swapped[job] for job in (first, second))
    desk.work.configure(objective="additive", ties="even")
    assert desk.ask(undo=True).result is posted and not desk.work.instance.locks


def test_a_gift_that_costs_a_share_says_so_before_and_after_and_loses_the_claims():
    desk = Desk(sample("An estate"))
    assert desk.result.evenest and desk.owners["Car"] == "Noor"
    entries = desk.point("Car").press("Other ways with Oskar").view.lists[0][1]
    (gift,) = [entry for entry in entries if entry.text == "takes it."]
    assert gift.verdict == "Noor would be 110 short of a fair share."
    assert gift.effects[0] == ["Noor", "value 480 → 220 (fair share 330)", "standing +45% → −33%", ""]
    result = desk.press("Give to Oskar").result
    assert (result.status, result.everyone_gets_share, result.evenest, result.pareto_optimal) == (
        "feasible",
        False,
        None,
        None,
    )
    assert "Short of their share: Noor (by 110)." in verdict(result).details


def test_what_breaks_a_rule_is_refused_and_can_be_mended_around(desk):
    before, neighbour = desk.owners, desk.owners[night(9)]
    desk.point(night(8)).press(f"Other ways with {neighbour}").press("Try anyway to give")
    assert (
        desk.view.alert[1]
        == f"{neighbour} would rest only 9 h between On call on Mon 8 Mar and On call on Tue 9 Mar; the rest is 11 h."
    )
    assert desk.owners == before and not desk.work.history
    desk.press("Mend the rest")
    assert desk.owners[night(8)] == neighbour != desk.owners[night(9)] and len(desk.moved_from(before)) <= 3


def test_anyone_but_them_moves_the_fewest_even_where_more_would_be_more_even():
    desk = Desk(sample("An estate"))
    before = desk.owners
    desk.point("Books").press("Anyone but")
    assert desk.moved_from(before) == ["Books"] and desk.result.everyone_gets_share
    desk.point("Books").press("Lift its exclusions")
    assert desk.moved_from(before) == ["Books"] and not desk.work.instance.has_pins


def test_leave_and_wishes_are_kept_as_they_were_said(desk):
    before, name = desk.owners, desk.owners[night(8)]
    desk.point(night(8)).press("On leave", until=march(10))
    assert desk.work.plan.person(name).away.dates >= {as_day(march(day)) for day in (8, 9, 10)}
    assert 0 < len(moved := desk.moved_from(before)) <= 3 and min(moved) >= night(7)
    desk.point(person=name, day=march(9)).press("End the leave")
    assert as_day(march(9)) not in desk.work.plan.person(name).away
    for button, sign in (("Rather not", "would rather not"), ("Would like", "would like"), ("No wish", None)):
        desk.point(person="Dee", day=march(12)).press(button)
        said = [
            text for cell, text in described(desk).items() if cell.startswith("Dee, Fri 12 Mar") and "would" in text
        ]
        assert [sign in text for text in said] == [True] * bool(sign)


def test_locks_hold_through_a_mend_and_change_no_share(desk):
    before, shares = desk.owners, [share.range for share in desk.result.shares]
    ill, resting = before[night(9)], before[night(12)]
    locked = next(name for name in ("Ann", "Bo", "Cy") if name not in (ill, resting))
    desk.point(day=march(1)).press("Lock these days", until=march(3)).point(person=locked).press("Lock")
    desk.point(person=resting, day=march(11)).press("Lock this day off")
    assert desk.owners == before and [share.range for share in desk.result.shares] == shares and desk.result.evenest
    assert desk.point(night(9)).entries("Who cannot")[locked].text == "is locked, and cannot have On call on Tue 9 Mar."
    moved = desk.press("Anyone but").moved_from(before)
    assert night(9) in moved and min(moved) > night(3) and desk.owners[night(11)] != resting
    assert locked not in {name for job in moved for name in (before[job], desk.owners[job])}
    desk.point(day=march(1)).press("Unlock these days", until=march(12)).point(person=locked).press("Unlock")
    assert not desk.work.instance.locks


def test_a_kept_day_that_is_not_over_can_still_be_changed_by_hand(desk):
    desk.point(night(11)).press("On leave")
    before, limits = desk.owners, desk.work.instance.limits
    desk.point(night(2)).press("Swap")
    assert night(2) in desk.moved_from(before) and desk.work.instance.limits == limits
    swapped = desk.owners
    desk.point(night(2)).press("Unlock this shift").work.configure()
    assert desk.wait().owners[night(2)] == swapped[night(2)]


def test_an_open_place_is_filled_the_same_way():
    text = "job,start,duration,penalty,Ann,Bo\n" + "\n".join(
        f"{name},2100-03-01 {hour}:00,480,{penalty},-1,-1"
        for name, hour, penalty in (("Desk", 10, 1), ("Ward", 11, 1), ("Phone", 12, 1), ("Extra", 22, 0))
    )
    desk = Desk(table(text).replace(rest=0, budget="least"))
    (open_place,) = desk.result.open_places
    assert desk.point(open_place).view.title == f"Open: {open_place} on Mon 1 Mar"
    assert all(re.fullmatch("takes it, and leaves .* open.", entry.text) for entry in desk.entries("Who can ").values())
    assert desk.press("Swap with Bo").owners[open_place] == "Bo" and len(desk.result.open_places) == 1
    assert (
        desk.point("Extra").press("Give to Ann").owners["Extra"] == "Ann" and desk.result.instance.needs.penalty_proved
    )


def test_a_reserve_comes_last_and_the_shares_are_then_proved_again():
    desk = Desk(plan_table(ON_CALL.replace('"Cy" }', '"Cy" }, { name = "Res", reserve = true }') + "spread = false"))
    last = list(desk.point(night(2)).entries("Who can ").values())[-1]
    assert (last.name, last.tone) == ("Res", "open")
    result = desk.press("Give to Res").result
    assert result.by_hand and desk.owners[night(2)] == "Res" and result.shares_proved
    assert "The reserve is needed for 1 shift; fewer may do." in verdict(result).details


def test_the_dialog_keeps_to_what_was_on_the_screen_while_a_solve_goes_on(desk):
    shown, before = desk.result, desk.owners
    other = desk.point(night(10)).press("Swap").result
    desk.ask(undo=True)
    desk.point(night(2)).work.task.latest = replace(shown, owners=other.owners)
    assert desk.pointer.held_still(desk.work) is shown
    assert len(desk.press("Swap").moved_from(before)) == 2 and desk.ask(undo=True).owners == before


@pytest.mark.parametrize(
    "nonsense",
    [
        {"at": {"jobs": [99, -1, "0", None], "person": 4, "day": 1.5}},
        {"at": []},
        {"button": 0, "view": -1},
        {"button": 999, "view": 1},
        {"button": "0", "view": 1},
    ],
)
def test_a_request_that_makes_no_sense_changes_nothing(desk, nonsense):
    assert desk.point(night(2)).ask(**nonsense).view is None and not desk.work.history


def test_names_stay_text_in_the_grid_and_reach_the_dialog_unchanged():
    desk = Desk(awkward_instance())
    html = bundles_html(desk.result, Signs(desk.result, marked_changes(desk.work, desk.result)))
    assert set(re.findall(r"<(\w+)", html)) == {"div", "span", "b"} and "<b>x" not in html
    job = desk.work.instance.job_names[0]
    assert json.loads(json.dumps(desk.point(job).pointer.data()))["view"]["title"].endswith(job)
    desk = Desk(plan_table(ON_CALL.replace("Ann", "<img src=x>'\\\"").replace("On call", '<s>\\"')))
    desk.point(desk.work.instance.job_names[1]).press("Swap")
    assert not re.search("<img|<s>|'\"", wall(desk))
