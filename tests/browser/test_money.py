"""An estate, from the empty form to a report that each heir checks with nothing but their own numbers."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from tests.browser.driver import download, go, idle, open_tab

HEIRS, CASH = ["Ann", "Bo", "Cy"], 1000
PRICES = {"House": [150000, 140000, 60000], "Car": [7000, 9000, 8000]}


def amount(text):
    return Decimal(text.replace(",", "").replace("−", "-") or 0)


def type_the_prices(page):
    """The grid is drawn on a canvas, so its cells are reached by keys."""
    page.get_by_test_id("stDataFrame").locator(".dvn-scroller").click(position={"x": 20, "y": 52})
    editor = page.locator("#portal input")
    for column in zip(*PRICES.values(), strict=True):
        for key in ("ArrowRight", "ArrowUp"):
            page.keyboard.press(key, delay=50)
        for price in column:
            page.keyboard.press("Enter")
            editor.fill(str(price))
            editor.press("Enter")
            editor.wait_for(state="detached")
            idle(page)


def rows_under(report, heading):
    table = report.locator(f"xpath=//*[self::h2 or self::h3][.='{heading}']/following::table[1]")
    return [row.split("\t") for row in table.locator("tbody tr").all_inner_texts()]


def test_an_estate_from_the_empty_form_to_a_report_to_check_by_hand(browser, profile, address, tmp_path):
    page = open_tab(profile, f"{address}/data")
    page.get_by_text("Divide chores or belongings").click()
    page.get_by_text("Belongings, which people want").click()
    page.get_by_text("Yes, prices").click()
    page.get_by_role("spinbutton", name="Amount").fill(str(CASH))
    for label, names in (("Names", HEIRS), ("What to divide", PRICES)):
        page.get_by_role("textbox", name=label).fill("\n".join(names))
        page.keyboard.press("Control+Enter")
        idle(page)
    type_the_prices(page)
    page.get_by_role("button", name="Divide them").click()
    expect(page.get_by_text(re.compile("Ann pays .* Nobody would swap"))).to_be_visible(timeout=60_000)
    page.get_by_role("gridcell", name="Ann: House").wait_for()
    page.locator(".ytick").filter(has_text="As Cy sees it").wait_for()
    assert page.get_by_text("Are the numbers money?").count() == 0
    go(page, "Save")
    (path := tmp_path / "report.html").write_bytes(download(page, "Report (HTML)"))

    report = open_tab(browser, path.as_uri(), offline=True, java_script_enabled=False)
    things = {row[0]: [thing for thing in PRICES if thing in row[1]] for row in rows_under(report, "Who gets what")}
    assert things == {"Ann": ["House"], "Bo": ["Car"], "Cy": []}
    balances, transfers = dict.fromkeys([*HEIRS, "(the cash)"], 0), rows_under(report, "Who pays whom")
    for payer, receiver, text in transfers:
        balances[payer] -= amount(text)
        balances[receiver] += amount(text)
    assert balances["(the cash)"] == -CASH and len(transfers) == 3
    for place, heir in enumerate(HEIRS):
        own = {name: sum(PRICES[thing][place] for thing in things[name]) for name in HEIRS}
        lines = {
            row[0].split()[0]: list(map(amount, row[2:])) for row in rows_under(report, f"By the numbers of {heir}")
        }
        assert lines == {name: [own[name], balances[name], own[name] + balances[name]] for name in HEIRS}
        assert lines[heir][-1] == max(line[-1] for line in lines.values()) > (sum(own.values()) + CASH) // 3
