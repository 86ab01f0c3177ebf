"""The dashboard in Chromium."""

import re

import pytest

import mms
from benchmarks.families import generate
from mms.output.scenario import load_scenario
from mms.output.writer import csv_bytes, instance_rows
from mms.reading.allocation import read_allocation
from tests.breadth import case_of
from tests.browser.driver import choose, download, go, idle, open_tab, solved, upload
from tests.instances import AWKWARD_NAMES, awkward_instance

FAIR = "Everyone gets at least their fair share"
# Each poll redraws a page. Five tabs that poll at full speed leave the browser no time for a click.
SLOW_TIMERS = """() => {
    const every = window.setInterval;
    window.setInterval = (call, milliseconds) => every(call, Math.max(milliseconds, 4000));
}"""


def on_data(profile, address):
    page = open_tab(profile, f"{address}/data")
    page.get_by_text("In use:").wait_for()
    solved(page)
    return page


def with_table(profile, address, name, content):
    page = on_data(profile, address)
    upload(page, f"{name}.csv", content)
    page.get_by_text(f"In use: {name}").wait_for()
    return page


def test_upload_solve_download(profile, address):
    """First in the file, so that it also opens a page by URL on a fresh server."""
    content = b"job,duration,deadline,Ann,Bob\nx,2,4,6,4\ny,2,4,4,5\nz,1,9,-1,-3\n"
    page = with_table(profile, address, "mine", content)
    go(page, "Results")
    page.get_by_text(FAIR).wait_for()
    page.locator(".js-plotly-plot").nth(1).wait_for()
    page.get_by_role("gridcell", name="Ann: x").wait_for()
    assert (
        page.get_by_role("button", name="auto").first.evaluate("button => getComputedStyle(button).backgroundColor")
        == "rgb(11, 99, 168)"
    )
    instance = mms.read(content)
    assert (
        read_allocation(instance, download(page, "Download the allocation")).tolist()
        == mms.solve(instance).owners.tolist()
    )


def test_compare_change_save_reopen_report(browser, profile, address, tmp_path):
    page = open_tab(profile, f"{address}/data")
    choose(page, "Or open a sample", "An estate")
    page.get_by_text("In use: An estate").wait_for()
    go(page, "Compare")
    page.get_by_role("cell", name="Round robin").wait_for()
    go(page, "What if")
    choose(page, "Person", "Noor")
    page.get_by_label("Value").fill("600")
    page.keyboard.press("Enter")
    idle(page)
    page.get_by_role("button", name="Apply the change").click()
    page.get_by_text("After: Noor values Piano at 600").wait_for()
    page.get_by_text("Worse off:").wait_for()
    go(page, "Save")
    content = download(page, "Scenario (JSON)")
    assert "Piano" in load_scenario(content).result.agents[1].jobs

    other = open_tab(profile, f"{address}/save")
    other.get_by_role("button", name="Scenario (JSON)").wait_for()
    solved(other)
    upload(other, "saved.json", content)
    other.get_by_text("verified again, and every claim holds").wait_for()
    idle(other)
    (path := tmp_path / "report.html").write_bytes(download(other, "Report (HTML)"))
    report = open_tab(browser, path.as_uri(), offline=True)
    report.locator(".js-plotly-plot .barlayer").nth(4).wait_for(state="attached")
    assert "Piano" in report.locator("p:has-text('Jobs:')").nth(1).inner_text()


def test_names_stay_text(profile, address):
    page = with_table(profile, address, "awkward", csv_bytes(instance_rows(awkward_instance())))
    go(page, "Explain")
    for name in awkward_instance().agents:
        choose(page, "Person", name)
        heading = page.get_by_role("heading").filter(has_text="get that job?")
        # Invisible joiners may stand between the letters.
        heading.filter(has_text=re.compile("\u2060?".join(map(re.escape, f"didn't {name} get")))).wait_for()
        assert heading.locator("a, img, b, strong, em, .katex").count() == 0
    go(page, "Results")
    page.locator(".ytick text").filter(has_text=AWKWARD_NAMES[2]).first.wait_for()
    assert page.locator(".ytick text").first.text_content().startswith("<b>x</b>")


def solving(profile, address, count):
    """Tabs whose solves have a result, and will not end by themselves. All load first, while the cores are free."""
    pages = [on_data(profile, address) for _ in range(count)]
    for page in pages:
        limit = page.get_by_label("Time limit (seconds)")
        limit.fill("600")
        limit.press("Enter")
        page.get_by_text("Saved. Bookmark this page").wait_for()
        solved(page)
    for number, page in enumerate(pages):
        if count > 1:
            page.evaluate(SLOW_TIMERS)
        table = generate(f"goods_{12 + number}x{60 + number}", number)
        upload(page, f"team{number}.csv", csv_bytes(instance_rows(table)))
    for number, page in enumerate(pages):
        page.get_by_text(f"In use: team{number}").wait_for()
        page.get_by_text("Improving and proving").wait_for()
    return pages


def stop(page):
    page.locator(".st-key-stop-solve").get_by_role("button", name="Stop").click()
    page.get_by_text("Improving and proving").wait_for(state="detached")


@pytest.mark.thorough
def test_a_second_tab_follows_the_running_solve(profile, address):
    (first,) = solving(profile, address, 1)
    second = open_tab(profile, first.url)
    stop(second)
    for page in (first, second):
        page.get_by_text("Improving and proving").wait_for(state="detached")
        go(page, "Results")
    assert download(first, "Download the allocation") == download(second, "Download the allocation")
    assert first.url == second.url
    assert [page.get_by_text("Another tab").count() for page in (first, second)] == [0, 0]


@pytest.mark.parametrize("count", [3, case_of(5, usual=False)])
def test_tabs_solve_apart_and_stop_keeps_the_best(profile, address, count):
    pages = solving(profile, address, count)
    for page in pages:  # all first, so that the charts below need not compete with the solvers
        stop(page)
    for number, page in enumerate(pages):
        go(page, "Results")
        page.get_by_role("heading", name=f"team{number}").wait_for()
        assert len(download(page, "Download the allocation").splitlines()) == 61 + number
