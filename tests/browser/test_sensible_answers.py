"""Tables on which the best total gives absurd answers, uploaded with no setting touched."""

import csv
from collections import Counter

from tests.browser.driver import download, go, open_tab, solved, upload


def rows(header, *lines):
    return "\n".join([header, *lines]).encode()


# The table, what the page must say, and how many jobs people get.
TABLES = {
    "heirs": (
        rows("job,Ann,Bo,Cy,Dee", "House,310,300,290,280", "Car,22,20,18,21", "Piano,9,5,8,6"),
        "too few wanted jobs for 4 people",
        [1, 1, 1],
    ),
    "chores": (
        rows("job,Ann,Bo,Cy,Dee", "Move house,-100,-100,-100,-100", *(f"Errand {n},-9,-10,-10,-10" for n in range(9))),
        "What everyone carries",
        [1, 3, 3, 3],
    ),
    "shifts": (
        rows("job,Ann,Bo,Cy,Dee,Eli,Flo,Gus", *(f"Shift {n},{'-100,' * 6}-101" for n in range(12))),
        "provably as even as it can be",
        [1, 1, 2, 2, 2, 2, 2],
    ),
    "away": (
        rows("job,excluded,Ann,Bo,Cy,Dee", *(f"Job {n},{'Dee' * (n > 1)},11,10,10,10" for n in range(24))),
        "Dee is excluded from 22 jobs",
        [2, 7, 7, 8],
    ),
}


def test_the_default_answers_are_sensible(profile, address):
    """One tab for all, since opening a tab takes longer than the rest."""
    page = open_tab(profile, f"{address}/data")
    page.get_by_text("In use:").wait_for()
    solved(page)
    for name, (content, words, sizes) in TABLES.items():
        upload(page, f"{name}.csv", content)
        page.get_by_text(f"In use: {name}").wait_for()
        go(page, "Results")
        page.get_by_text(words).wait_for()
        page.get_by_role("progressbar").first.wait_for(state="detached")
        allocation = csv.DictReader(download(page, "Download the allocation").decode("utf-8-sig").splitlines())
        assert sorted(Counter(row["agent"] for row in allocation).values()) == sizes, name
        assert "∞" not in page.get_by_test_id("stMain").inner_text()
        go(page, "Data")
