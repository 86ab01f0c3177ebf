"""Dated tables in a browser that is in Oslo."""

import pytest

from tests.browser.driver import download, go, idle, open_tab, upload
from tests.instances import DATES


def use(page, name):
    go(page, "Data")
    upload(page, f"{name}.csv", (DATES / f"{name}.csv").read_bytes())
    page.get_by_text(f"In use: {name}").wait_for()
    idle(page)


def chips(page, name):
    use(page, name)
    go(page, "Results")
    page.get_by_role("heading", name=name).wait_for()
    page.locator(".wall").wait_for()
    idle(page)
    return page.locator(".wall td span")


@pytest.mark.thorough
def test_the_four_tables(profile, address):
    page = open_tab(profile, address)
    titles = [chip.get_attribute("title") for chip in chips(page, "offsets").all()]
    assert sorted(titles) == ["Day Mon 08:00–16:00", "Day Sat 08:00–16:00", "Night Tue 00:00–08:00"]
    assert page.locator(".wall thead th").all_inner_texts()[4] == "Tue 30 Mar"
    schedule = page.locator(".js-plotly-plot").last
    schedule.locator(".barlayer .point").first.wait_for(state="attached")
    first_bar = "plot => plot._fullLayout.xaxis.c2d(Math.min(...plot.calcdata[0].map(bar => bar.b)))"
    assert schedule.evaluate(first_bar) == "2027-03-27 08:00"
    go(page, "Save")
    assert b"DTSTART;TZID=Europe/Oslo:20270330T000000" in download(page, "Team calendar")

    assert chips(page, "week_on_call").count() == 21
    assert [text.strip() for text in page.locator(".wall td.tally").all_inner_texts()] == [
        "1",
        "168",
        "7",
        "1",
        "0",
    ] * 3
    assert set(chips(page, "shift_names").all_inner_texts()) == {"Late Sat+Sun", "Cover Sat-Sun", "Mon to Fri ward"}

    use(page, "clock_change")
    page.get_by_role("tab", name="People and rules").click()
    page.get_by_text("Set the rest").click()
    page.get_by_text("At least 11 hours between shifts").wait_for()
    page.get_by_role("button", name="Add the rule").click()
    page.get_by_text("No schedule keeps all of these rules").wait_for()
    go(page, "Results")
    page.get_by_text("leaves a rest of only 10 hours").wait_for()
