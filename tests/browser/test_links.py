"""An organiser in the dashboard, and her team on their phones."""

import re

from playwright.sync_api import expect

from tests.browser.driver import choose, go, idle, new_profile, open_tab, solved, upload
from tests.browser.test_by_hand import cell, changed, dialog, differing, nights
from tests.by_hand.desk import ON_CALL, march
from tests.links.people import events_in

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


def made_links(page, count):
    page.get_by_role("button", name="Make the links").click()
    links = page.get_by_test_id("stCode").locator("code")
    expect(links).to_have_count(count)
    return links.all_inner_texts()


def on_a_phone(browser, address):
    return open_tab(new_profile(browser, "Europe/Oslo", **PHONE), address)


def send(phone):
    phone.get_by_role("button", name="Send").tap()
    expect(phone.get_by_role("status")).to_contain_text("Your answer is saved")


def fits(phone):
    return phone.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]


def take_in_and_publish(page, answered):
    page.get_by_text(answered).wait_for()
    idle(page)
    page.get_by_role("button", name="Take the answers in").click()
    page.get_by_role("button", name="Take the answers in").wait_for(state="detached")
    solved(page)
    page.get_by_role("button", name="Publish").click()
    page.get_by_text("Nothing has changed since").wait_for()


def test_three_people_answer_and_see_their_shifts_and_a_feed_follows_a_swap(browser, profile, address):
    page = open_tab(profile, f"{address}/data")
    page.get_by_text("In use:").wait_for()
    upload(page, "ward.toml", ON_CALL.encode())
    page.get_by_text("In use: Ward 3").wait_for()
    solved(page)
    go(page, "Save")
    links = made_links(page, 10)
    expect(page.get_by_text("These links work only on this computer")).to_be_visible()
    assert len(set(page.get_by_test_id("stTopNavLink").all_inner_texts())) == 8
    pages, feeds = (dict(zip(["Ann", "Bo", "Cy", "Dee", None], links[kind::2], strict=True)) for kind in (0, 1))
    marks = {"Ann": ("Mon 1 Mar", "Away"), "Bo": ("Sat 6 Mar", "Rather not"), "Cy": ("Wed 10 Mar", "Away")}
    phones = {name: on_a_phone(browser, pages[name]) for name in marks}
    for name, (day, mark) in marks.items():
        phones[name].get_by_role("radiogroup", name=day).get_by_label(mark).tap()
        assert fits(phones[name])
        send(phones[name])
    take_in_and_publish(page, "3 of 4 have answered")  # which the page finds by itself

    go(page, "Results")
    cell(page, 1).wait_for()
    posted = nights(page)
    assert posted[1] != "Ann" and posted[6] != "Bo" and "Cy" not in (posted[9], posted[10])

    def subscribed(name):
        return sorted(day.day for day in events_in(page.request.get(feeds[name]).text()))

    def own(name, roster):
        return [day for day in sorted(roster) if roster[day] == name]

    for name, phone in phones.items():
        phone.goto(pages[name])
        days = [int(day.split()[1]) for day in phone.locator(".own th").all_inner_texts()]
        assert days == subscribed(name) == own(name, posted) and fits(phone)
        expect(phone.get_by_text("You carry no more than your fair load.")).to_be_visible()
        assert phone.get_by_text("You would rather not work on 1 day").count() == (name == "Bo")

    first = own("Ann", posted)[0]
    cell(page, first).click()
    dialog(page).get_by_role("button", name="Swap with").first.click()
    changed(page, "2 jobs move")
    swapped = nights(page)
    assert len(differing(posted, swapped)) == 2 and subscribed("Ann") == own("Ann", posted)
    page.get_by_role("button", name="Publish version 2").click()
    page.get_by_text("What changes from version 1").wait_for()
    assert subscribed("Ann") == own("Ann", swapped)
    assert events_in(page.request.get(feeds[None]).text())[march(first)] == f"On call: {swapped[first]}"
    phones["Ann"].reload()
    expect(phones["Ann"].get_by_text(re.compile(rf"No longer: On call, \w+ {first} Mar"))).to_be_visible()


def test_three_heirs_value_an_estate(browser, profile, address):
    page = open_tab(profile, f"{address}/data")
    choose(page, "Or open a sample", "An estate")
    page.get_by_text("In use: An estate").wait_for()
    solved(page)
    go(page, "Save")
    *heirs, viewer = made_links(page, 4)
    phone, favourites = on_a_phone(browser, heirs[0]), []
    for number, link in enumerate(heirs):  # each in a unit of their own
        phone.goto(link)
        favourites.append(phone.locator(".thing span").nth(number).inner_text())
        for place, box in enumerate(phone.get_by_role("textbox").all()):
            box.fill(str((11 if place == number else 1) * 100**number))
        send(phone)
        expect(phone.get_by_text("counts as 550")).to_be_visible()
    page.get_by_text("People can answer").click()
    take_in_and_publish(page, "3 of 3 have answered")
    for link, favourite in zip(heirs, favourites, strict=True):
        phone.goto(link)
        expect(phone.get_by_role("row", name=f"{favourite} 550")).to_be_visible()
        expect(phone.get_by_text("You get at least your fair share.")).to_be_visible()
        assert fits(phone) and phone.get_by_text("The answers are closed").is_visible()

    wall = open_tab(profile, viewer)
    expect(wall.get_by_text("Everyone gets at least their fair share.")).to_be_visible()
    assert "550" not in wall.inner_text("main") and wall.locator("button, input, select, a").count() == 0
    page.get_by_text("The viewer sees values").click()
    page.locator(".st-key-The-viewer-sees-values-True").wait_for()
    wall.reload()
    expect(wall.locator(".js-plotly-plot .bartext").filter(has_text="550")).to_have_count(3)
