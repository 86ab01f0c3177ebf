"""Pointing at a sheet, by mouse and by keyboard."""

from tests.browser.driver import open_tab, upload

SHEET = b"Stall rota\nBase,Helper,Set-up,Cakes,Tidy,Paid\nN,<b>Ann</b>,in,out,in,3\nS,Bo,out,in,in,4\n"


def test_a_sheet_is_pointed_at_and_kept(profile, address):
    page = open_tab(profile, f"{address}/data")

    def cell(name):
        return page.locator(f'td[data-cell="{name}"]')

    upload(page, "stall.csv", SHEET)
    cell("B3").hover()
    page.mouse.down()
    cell("B4").hover()
    page.mouse.up()
    page.get_by_role("button", name="The people", exact=True).click()
    page.get_by_text("and the jobs are Set-up, Cakes and Tidy").wait_for()
    page.locator('td.people[data-cell="B4"]').wait_for()

    cell("C2").focus()
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    page.get_by_text("What does “in” mean?").wait_for()
    page.get_by_role("button", name="'in' means free").click()
    page.get_by_text("with 2 people (<b>Ann</b>, Bo), 3 jobs, 2 marked as unavailable").wait_for()

    page.get_by_text("Saved. Bookmark this page").wait_for()
    page.wait_for_url("**key=*")
    page.reload()
    page.locator('td.marks[data-cell="E4"]').wait_for()
    assert page.locator("td.people").all_inner_texts() == ["<b>Ann</b>", "Bo"]
