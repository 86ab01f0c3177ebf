"""The guide's walk-through: a month of on-call from an empty start to everyone's calendar."""

import io
import zipfile
from datetime import date, timedelta
from urllib.parse import parse_qs, urlsplit

import vobject

from mms.model.times import as_date
from mms.plans.forms.roster import draft_days, new_roster_draft
from tests.browser.driver import choose, download, go, idle, new_profile, open_tab

PEOPLE = ["Ann", "Bo", "Cy", "Dee", "Eli", "Fay"]


def mark_away(page, person, first, last):
    choose(page, "Who", person)
    for label, day in (("From", first), ("Until", last)):
        choose(page, label, f"{day:%a} {day.day} {day:%b}")
    page.get_by_role("button", name="Mark these days").click()
    page.get_by_text(f"{person}, {first:%a} {first.day}").wait_for()
    idle(page)


def mark_first_cell_away(page):
    """The grid is drawn on a canvas, so its cells are found by their place."""
    grid = page.get_by_test_id("stDataFrame").locator(".dvn-scroller")
    grid.scroll_into_view_if_needed()
    grid.click(position={"x": 30, "y": 52})
    page.keyboard.press("ArrowRight", delay=100)
    page.keyboard.press("Enter")
    page.get_by_role("option", name="Away").click()
    page.wait_for_timeout(500)
    idle(page)


def wall(page):
    page.get_by_role("heading", name="Our roster").wait_for()
    page.locator(".wall").wait_for()
    page.get_by_role("progressbar").wait_for(state="detached")
    idle(page)
    return page.locator(".wall").inner_text()


def events(content):
    return {event.uid.value: event for event in vobject.readOne(content.decode(), validate=True).vevent_list}


def test_a_month_of_on_call_outlives_a_reload_and_a_restart(browser, profile, server):
    days = list(map(as_date, draft_days(new_roster_draft(date.today()))))
    leave = {"Ann": days[:1], "Bo": days[9:16], "Eli": days[19:23]}
    page = open_tab(new_profile(browser, "UTC"), server.address)  # where no change of clocks alters a night
    limit = page.get_by_label("Time limit (seconds)")
    limit.fill("2")
    limit.press("Enter")
    page.get_by_text("Saved. Bookmark this page").wait_for()
    page.get_by_role("button", name="Make a roster").click()
    page.get_by_label("Names, one on each line").fill("\n".join(PEOPLE))
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Mark these days").wait_for()
    idle(page)
    mark_first_cell_away(page)
    mark_away(page, "Bo", leave["Bo"][0], leave["Bo"][-1])
    page.reload()
    mark_away(page, "Eli", leave["Eli"][0], leave["Eli"][-1])
    page.get_by_role("button", name="Make the roster").click()
    posted = wall(page)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    assert page.locator(".wall td.away").count() == sum(map(len, leave.values()))
    key = parse_qs(urlsplit(page.url).query)["key"]

    page.reload()
    assert wall(page) == posted
    go(page, "Save")
    first_issue = events(download(page, "Team calendar"))

    server.restart()
    # The tab that stayed open has only its address to go by, and must not lose the key by changing page.
    page.locator("[data-test-connection-state=CONNECTED]").wait_for()
    go(page, "Results")
    assert wall(page) == posted
    assert wall(open_tab(profile, page.url)) == posted
    open_tab(profile, server.address).get_by_text("This is a sample").wait_for()
    go(page, "Save")
    assert parse_qs(urlsplit(page.url).query)["key"] == key
    team = events(download(page, "Team calendar"))
    archive = zipfile.ZipFile(io.BytesIO(download(page, "One for each person")))

    assert list(team) == list(first_issue)
    assert [event.dtstart.value.date() for event in team.values()] == days
    assert {event.dtend.value - event.dtstart.value for event in team.values()} == {timedelta(hours=15)}
    counts = {}
    for person in PEOPLE:
        nights = [event.dtstart.value for event in events(archive.read(f"{person}.ics")).values()]
        assert nights == [event.dtstart.value for event in team.values() if event.summary.value == f"On call: {person}"]
        assert not {(night + timedelta(more)).date() for night in nights for more in (0, 1)} & {*leave.get(person, ())}
        assert not {night + timedelta(1) for night in nights} & {*nights}
        counts[person] = len(nights)
    assert sum(counts.values()) == len(days)
    assert 3 <= counts["Bo"] == min(counts.values()) and max(counts.values()) <= 6
