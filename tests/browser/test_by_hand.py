"""Changing the answer by pointing at it, and publishing it."""

import io
import re
import zipfile

import pytest
import vobject
from playwright.sync_api import expect

from tests.browser.driver import choose, download, go, idle, open_tab, solved, upload
from tests.by_hand.desk import ON_CALL

expect.set_options(timeout=60_000)
ANN = "<img src=x>Ann"


def nights(page):
    """Who has each day of the month, from the cells' names."""
    names = page.get_by_role("grid").get_by_role("gridcell").evaluate_all("cells => cells.map(cell => cell.ariaLabel)")
    found = (re.fullmatch(r"(.*), \w+ (\d+) Mar: On call", name or "") for name in names)
    return {int(each[2]): each[1] for each in found if each}


def differing(before, after):
    return sorted(day for day in before if before[day] != after[day])


def dialog(page):
    expect(page.get_by_role("dialog")).to_have_attribute("aria-busy", "false")
    return page.get_by_role("dialog")


def changed(page, words):
    page.get_by_role("status").filter(has_text=words).wait_for()
    page.get_by_role("dialog").wait_for(state="hidden")
    solved(page)


def cell(page, day):
    return page.get_by_role("gridcell", name=re.compile(f" {day} Mar: On call"))


def walk_to(page, people, name, day):
    for key in ["Control+Home", *["ArrowDown"] * (people.index(name) + 1), *["ArrowRight"] * day]:
        page.keyboard.press(key)
    expect(cell(page, day)).to_be_focused()


def tab_to(page, button, key="Tab"):
    for _ in range(30):
        if button.evaluate("button => button.matches(':focus')"):
            return
        page.keyboard.press(key)
    raise AssertionError("The keyboard does not reach it.")


def expected_changes(before, after):
    lines = {}
    for word, owners in (("No longer", before), ("New", after)):
        for day in differing(before, after):
            lines.setdefault(owners[day], []).append((word, str(day)))
    return lines


def listed_changes(text):
    blocks = (block.split("\n", 1) for block in text.split("\n\n") if "\n-" in block)
    return {name: re.findall(r"- (.*): On call, \w+ (\d+) Mar, 17:00–08:00", lines) for name, lines in blocks}


def test_a_roster_is_changed_by_mouse_and_keyboard_and_published_twice(profile, address):
    people, page = [ANN, "Bo", "Cy", "Dee"], open_tab(profile, f"{address}/data")
    page.get_by_text("In use:").wait_for()
    upload(page, "ward.toml", ON_CALL.replace("Ann", ANN).encode())
    page.get_by_text("In use: Ward 3").wait_for()
    solved(page)
    go(page, "Save")
    page.get_by_role("button", name="Publish").click()
    page.get_by_text("Nothing has changed since").wait_for()
    go(page, "Results")
    cell(page, 1).wait_for()
    posted = nights(page)

    cell(page, 2).click()
    expect(dialog(page)).to_contain_text("Everyone keeps their fair share. That is proved.")
    assert page.locator("dialog img, .wall img").count() == 0
    dialog(page).get_by_role("button", name="Swap with").first.click()
    changed(page, "2 jobs move")
    first_swap = nights(page)
    assert len(differing(posted, first_swap)) == 2 and page.locator(".wall td del").count() == 2

    day = next(day for day in (6, 7, 8) if posted[day] == first_swap[day] and posted[day + 1] == first_swap[day + 1])
    walk_to(page, people, first_swap[day], day)  # the focus came back to the grid
    page.keyboard.press("Enter")
    tab_to(page, dialog(page).get_by_role("button", name=f"Other ways with {first_swap[day + 1]}"))
    page.keyboard.press("Enter")
    anyway = page.get_by_role("button", name="Try anyway to give")
    tab_to(page, anyway)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text(
        f"{first_swap[day + 1]} would rest only 9 h"
    )
    expect(page.get_by_role("button", name="Mend the rest around it")).to_be_focused()
    page.keyboard.press("Escape")
    expect(cell(page, day)).to_be_focused()
    assert nights(page) == first_swap
    page.keyboard.press("Enter")
    expect(dialog(page).get_by_role("button", name="Swap with").first).to_be_focused()
    page.keyboard.press("Enter")
    changed(page, re.compile(rf"swaps On call on \w+ {day} Mar"))
    swapped = nights(page)
    assert len(differing(first_swap, swapped)) == 2

    walk_to(page, people, swapped[11], 11)
    page.keyboard.press("Enter")
    tab_to(page, dialog(page).get_by_role("button", name="On leave"), "Shift+Tab")
    page.keyboard.press("Enter")
    changed(page, "is on leave, Thu 11 Mar")
    expect(page.get_by_role("gridcell", name=f"{swapped[11]}, Thu 11 Mar: leave")).to_be_focused()
    page.keyboard.press("Control+z")
    changed(page, "swaps")
    assert nights(page) == swapped

    # Someone falls ill, in the guide's three clicks.
    cell(page, 12).click()
    dialog(page).get_by_role("button", name="On leave").click()
    changed(page, "is on leave, Fri 12 Mar")
    mended = nights(page)
    assert differing(swapped, mended)[0] >= 11 and mended[12] != swapped[12]
    page.get_by_role("button", name="Publish version 2").click()
    page.get_by_text("What changes from version 1").wait_for()

    page.reload()
    page.get_by_text("Nothing has changed since").wait_for()
    idle(page)
    assert [title[:9] for title in page.get_by_test_id("stExpander").locator("summary p").all_inner_texts()] == [
        "Version 2",
        "Version 1",
    ]
    assert listed_changes(page.get_by_test_id("stCode").inner_text()) == expected_changes(posted, mended)
    archive = zipfile.ZipFile(io.BytesIO(download(page, "One for each person")))
    for name, file in zip(people, archive.namelist(), strict=True):
        events = vobject.readOne(archive.read(file).decode()).vevent_list
        lost = sorted(event.dtstart.value.day for event in events if "status" in event.contents)
        assert lost == [day for day in differing(posted, mended) if posted[day] == name]
    assert b"<b>Version 2, published" in download(page, "Report (HTML)")


@pytest.mark.thorough
def test_a_belonging_moves_in_the_estate(profile, address):
    page = open_tab(profile, f"{address}/data")
    choose(page, "Or open a sample", "An estate")
    page.get_by_text("In use: An estate").wait_for()
    solved(page)
    go(page, "Results")
    page.get_by_role("gridcell", name="Noor: Car").click()
    dialog(page).get_by_role("button", name="Other ways with Oskar").click()
    page.get_by_text("Noor would be 110 short of a fair share.").wait_for()
    dialog(page).get_by_role("button", name="Give to Oskar").click()
    changed(page, "Oskar takes Car from Noor. 1 job moves. Better off: Oskar (+210). Worse off: Noor (−260).")
    expect(page.get_by_role("gridcell", name="Oskar: Car")).to_have_attribute("aria-description", "210; new; locked")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Short of their share: Noor (by 110)")
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("gridcell", name="Noor: Car").wait_for()
    expect(page.get_by_test_id("stAlert")).to_contain_text("provably as even as it can be")
