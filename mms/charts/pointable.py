"""The roster and the bundles as grids that can be pointed at, with what is changed, locked or wished for.

A cell names its person, day and jobs by their numbers, so that no user's text comes back from the browser.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from html import escape

import numpy as np

from mms.charts.bundles import tile_amounts
from mms.charts.style import GREY, PALE, colour, ink_on
from mms.charts.wall import Wall
from mms.comparing.difference import nobodys_name
from mms.model.instance import NOBODY
from mms.model.result import Result
from mms.model.times import as_date, as_day, day_text
from mms.plans.proposal import plan_of
from mms.rosters.grid import LEAVE, Person, Roster, Shift
from mms.rosters.holdings import Changes, Holding

MOST_TILES_A_PERSON = 2000
SIGNS = {
    "new": "new",
    "locked": "locked",
    "recorded": "as it was worked",
    "rather-not": "would rather not",
    "would-like": "would like",
}


class Signs:
    """What there is to say about a job or a cell, besides who has it. It remembers which signs were used."""

    def __init__(self, result: Result, changes: Changes) -> None:
        self.instance = instance = result.instance
        self._people, self._locks = plan_of(instance).people, {lock.agent: lock for lock in instance.locks}
        self._rows = {name: row for row, name in enumerate((*instance.agents, None))}
        self._gained = {each.job for each in changes.gained}
        self.lost: dict[int, list[Holding]] = defaultdict(list)  # by row
        for each in (each for each in changes.lost if each.person in self._rows):
            self.lost[self._rows[each.person]].append(each)
        self._used: set[str] = set()

    def of_job(self, index: int) -> list[str]:
        job = self.instance.jobs[index]
        is_locked = job.pinned is not None or self.instance.locked_owners[index] != NOBODY
        return self._of(
            {"new": job.name in self._gained, "locked": is_locked, "recorded": job.name in self.instance.worked}
        )

    def of_day(self, row: int, day: int) -> list[str]:
        if row == len(self._people):
            return []
        person = self._people[row]
        lock, wish = self._locks.get(person.name), person.wish_on(day)
        is_locked = lock is not None and day in lock.days
        return self._of({"locked": is_locked, "rather-not": wish is False, "would-like": wish is True})

    def name_attributes(self, row: int) -> str:
        if row == len(self._people):
            return ""
        lock = self._locks.get(self._people[row].name)
        signs = self._of({"locked": lock is not None and lock.wholly})
        return f' data-person="{row}"{_described([SIGNS[sign] for sign in signs])}{_shown(signs)}'

    def key(self) -> list[str]:
        entries = [
            f'<span><i data-sign="{sign}"></i> {text}</span>' for sign, text in SIGNS.items() if sign in self._used
        ]
        return entries + ["<span><del>struck out</del> no longer theirs</span>"] * bool(self.lost)

    def _of(self, holds: dict[str, bool]) -> list[str]:
        signs = [sign for sign, is_so in holds.items() if is_so]
        self._used.update(signs)
        return signs


def _described(remarks: Sequence[str]) -> str:
    return f' aria-description="{escape("; ".join(dict.fromkeys(remarks)))}"' if remarks else ""


def _shown(signs: Sequence[str]) -> str:
    return f' data-signs="{" ".join(signs)}"' if signs else ""


def _icons(signs: Sequence[str]) -> str:
    return "".join(f'<i data-sign="{sign}" title="{SIGNS[sign]}"></i>' for sign in dict.fromkeys(signs))


class PointableWall(Wall):
    table_attributes = ' role="grid" aria-label="The roster"'

    def __init__(self, table: Roster, days: Sequence[date], signs: Signs, first_open_day: date | None) -> None:
        super().__init__(table, days)
        self._signs, self._first_open_day = signs, first_open_day or date.min
        self._titles = {day: day_text(as_day(day)) for day in days}
        self._lost: dict[tuple[int, date], list[Holding]] = defaultdict(list)
        for row, lost in signs.lost.items():
            for each in lost:
                for later in range(0 if each.day is None else each.days):
                    self._lost[row, as_date(each.day or 0) + timedelta(later)].append(each)

    def day_attributes(self, day: date) -> str:
        over = ' data-over aria-description="over"' if day < self._first_open_day else ""
        return f' data-day="{as_day(day)}" aria-label="{self._titles[day]}" title="{self._titles[day]}"{over}'

    def name_attributes(self, row: int) -> str:
        return self._signs.name_attributes(row)

    def cell_attributes(self, row: int, person: Person, day: date) -> str:
        shifts, number = person.shifts.get(day, []), as_day(day)
        held = ", ".join(shift.label for shift in shifts) or (
            LEAVE if day in person.away else "off" if person.tallies else "none"
        )
        remarks = [SIGNS[sign] for sign in self._cell_signs(row, person, day)]
        remarks += [f"no longer {each.label}" for each in self._lost.get((row, day), ())]
        remarks += [f"breaches “{breach.rule}”" for breach in person.breaches_on(day)]
        who = f' data-person="{row}"' if row < len(self.table.people) else ""
        jobs = f' data-jobs="{" ".join(str(shift.job) for shift in shifts)}"' if shifts else ""
        label = escape(f"{person.name}, {self._titles[day]}: {held}")
        return f' role="gridcell" aria-label="{label}"{who} data-day="{number}"{jobs}{_described(remarks)}'

    def cell_signs(self, row: int, person: Person, day: date) -> str:
        lost = (
            self.codes.get(each.label, each.label[:1]) if self.brief else each.label
            for each in self._lost.get((row, day), ())
        )
        return "".join(f"<del>{escape(text)}</del>" for text in lost) + _icons(self._cell_signs(row, person, day))

    def shift_attributes(self, shift: Shift) -> str:
        return f' data-job="{shift.job}"{_shown(self._signs.of_job(shift.job))}'

    def key_of_signs(self) -> list[str]:
        return self._signs.key()

    def _cell_signs(self, row: int, person: Person, day: date) -> list[str]:
        of_jobs = [sign for shift in person.shifts.get(day, ()) for sign in self._signs.of_job(shift.job)]
        return of_jobs + self._signs.of_day(row, as_day(day))


def bundles_html(result: Result, signs: Signs, only: int | None = None) -> str:
    """One tile a job, for everyone or `only` for one row. The last row holds what is left out."""
    instance, owners = result.instance, result.as_worked.owners
    assert owners is not None
    amount_on, nobody = tile_amounts(result), len(instance.agents)
    names = (*instance.agents, nobodys_name(result))

    def tile(row: int, index: int) -> str:
        job, own = instance.jobs[index], signs.of_job(index)
        fill = GREY if row == nobody else PALE if job.done_by else colour(row)
        worth = amount_on(row, index)
        name, described = escape(job.name), _described([worth, *(SIGNS[sign] for sign in own)])
        return (
            f'<div role="gridcell" aria-label="{escape(names[row])}: {name}" title="{name}" data-jobs="{index}" '
            f'style="background:{fill};color:{ink_on(fill)}"{_shown(own)}{described}>'
            f"<span>{name}</span><b>{worth}</b>{_icons(own)}</div>"
        )

    def bundle(row: int) -> str:
        jobs = np.flatnonzero(owners == row).tolist()
        tiles = "".join(tile(row, index) for index in jobs[:MOST_TILES_A_PERSON])
        tiles += "".join(f'<del aria-hidden="true">{escape(each.duty)}</del>' for each in signs.lost.get(row, ()))
        if (more := len(jobs) - MOST_TILES_A_PERSON) > 0:
            tiles += f"<small>and {more:,} more</small>"
        name = escape(names[row])
        heading = f'<div role="rowheader" title="{name}"{signs.name_attributes(row)}>{name}</div>'
        return f'<div role="row">{heading}<div class="tiles">{tiles}</div></div>'

    rows = range(nobody + bool((owners == nobody).any())) if only is None else [only]
    grid = f'<div class="bundles" role="grid" aria-label="Who gets which jobs">{"".join(map(bundle, rows))}</div>'
    return grid + (f'<div class="wall-key">{"".join(key)}</div>' if (key := signs.key()) else "")
