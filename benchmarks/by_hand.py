"""Pointing at a roster: how long the dialog takes to fill and a swap to show, and how much a mend moves."""

import random
import statistics
from collections.abc import Iterator
from typing import Any

from benchmarks.changing import form_ward
from benchmarks.inputs import Inputs, header, row, with_settings
from mms.model.instance import Instance
from mms.model.reshape import with_default_rhythm
from mms.output.scenario import Scenario, scenario_bytes
from mms.resources import DASHBOARD
from mms.ui.session.case import Case
from mms.ui.session.workspace import Workspace
from tests.browser import driver as browser
from tests.by_hand.desk import Desk

CLICKS, MENDS = 10, 4
TIGHT_WARDS = ("ward03", "ward05", "ward11", "ward15", "ward19")
# From the click until what it leads to has been painted.
_TIMED = """(element, awaited) => new Promise((done, fail) => {
    const inside = (key, part) => [...document.querySelectorAll(`.st-key-${key} *`)]
        .map((each) => each.shadowRoot?.querySelector(part)).find(Boolean);
    const grid = inside("roster-grid", ".pointable"), began = performance.now();
    const isThere = {
        dialog: () => inside("by-hand-dialog", "dialog[open][aria-busy=false] li"),
        roster: () => inside("roster-grid", ".pointable") != grid && inside("roster-grid", "td del"),
    }[awaited];
    element.click();
    setTimeout(() => fail(new Error(`the ${awaited} never came`)), 30000);
    const painted = () => requestAnimationFrame(() => setTimeout(() => done((performance.now() - began) / 1000)));
    const look = () => isThere() ? painted() : setTimeout(look, 5);
    look();
})"""


def pointed_wards(inputs: Inputs) -> Iterator[tuple[str, Instance]]:
    yield "Synthetic, 30 by 4", form_ward(30)
    yield "Synthetic, 120 by 8", form_ward(120, weeks=8, places=(32, 28, 16))
    for name in ("n030w4", "n120w8"):
        yield from ((name, with_default_rhythm(with_settings(path))) for path in inputs.data(f"teams/{name}.csv"))


def _open(chromium: Any, address: str, name: str, ward: Instance) -> Any:
    page = browser.open_tab(chromium, f"{address}/data", viewport={"width": 1440, "height": 1000})
    page.get_by_text("In use:").wait_for()
    browser.upload(page, "ward.json", scenario_bytes(Scenario(name, ward)))
    page.get_by_text(f"In use: {name}").wait_for()
    browser.go(page, "Results")
    page.get_by_role("grid").wait_for()
    browser.solved(page)
    if ward.calendar.length > 35:
        browser.choose(page, "Dates", "The whole period")
    return page


def spread(seconds: list[float]) -> str:
    return f"{statistics.median(seconds):.2f} (at most {max(seconds):.2f})"


def by_hand(inputs: Inputs) -> Iterator[str]:
    yield header("Ward", "Places", "Seconds to fill the dialog", "Seconds to show a swap")
    if not browser.CHROMIUM:
        yield row("Not measured: Chromium is missing", "", "", "")
        return
    draw = random.Random(inputs.seed)
    with browser.served(folder=DASHBOARD) as address, browser.chromium() as chromium:
        for name, ward in pointed_wards(inputs):
            page, fills, swaps = _open(chromium, address, name, ward), [], []
            for _ in range(CLICKS):
                page.wait_for_timeout(1000)
                browser.idle(page)
                cells = page.locator("td[data-jobs]")
                cell = cells.nth(draw.randrange(cells.count()))
                cell.scroll_into_view_if_needed()
                fills.append(cell.evaluate(_TIMED, "dialog"))
                if (best := page.locator("dialog li .primary")).count():
                    swaps.append(best.evaluate(_TIMED, "roster"))
                else:
                    page.keyboard.press("Escape")
            page.close()
            yield row(name, len(ward.jobs), spread(fills), spread(swaps))


def mending(inputs: Inputs) -> Iterator[str]:
    """For shifts drawn at random, under the dashboard's settings."""
    yield header("Ward", "Change", "Moves", "More places open", "No roster found")
    wards = [("Synthetic, 30 by 4", form_ward(30))]
    wards += [(path.stem, with_default_rhythm(with_settings(path))) for path in inputs.data("teams/n030w4.csv")]
    wards += [(name, with_settings(path)) for name in TIGHT_WARDS for path in inputs.data(f"shift_wards/{name}.csv")]
    draw = random.Random(inputs.seed)
    for name, ward in wards:
        desk = Desk(work=Workspace(lambda: True, Case(name, ward)))
        posted, open_places = desk.owners, len(desk.result.open_places)
        for button in ("Anyone but", "On leave"):
            outcomes = []
            for job in draw.sample([job for job, holder in posted.items() if holder], MENDS):
                if desk.point(job).press(button).result.agents:
                    outcomes.append((len(desk.moved_from(posted)), len(desk.result.open_places) - open_places))
                desk.ask(undo=True)
            moves, opened = (" ".join(str(outcome[part]) for outcome in outcomes) for part in (0, 1))
            yield row(name, button, moves, opened, MENDS - len(outcomes))
