"""The roster as a table to put on a wall. Plain HTML, which prints, and serves both the page and the report."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from html import escape
from itertools import cycle

from mms.charts.style import GREY, colour
from mms.model.lines.days import Breach
from mms.model.numbers import counted
from mms.model.times import SATURDAY
from mms.rosters.grid import LEAVE, OPEN, Person, Roster, Shift
from mms.rosters.tallies import Tally

# Pale, so that they print, and unlike the people's colours. The text says the shift too.
TINTS = ("#FFF1B8", "#CFE8FF", "#D5F0D0", "#FFD9C7", "#F5D5EC", "#C9F0EC", "#E6E2C8", "#E0DAFF")
INK = "#10151C"
NIGHT_COLOURS = ("#2F3B63", "#FFFFFF")
MOST_DAYS_IN_WORDS = 10
MOST_IN_A_CELL = 4
MOST_IN_KEY = 40
SHORT_ENOUGH = 3
DAYS_PERCENT = 75  # of the width, in equal parts

WALL_STYLE = """
.wall {overflow: auto; max-height: 82vh}
.wall table {border-collapse: separate; border-spacing: 0; width: 100%; font-size: 14px; line-height: 1.2;
  background: #fff; color: #10151C; print-color-adjust: exact}
.wall th, .wall td {border: solid #D5DAE1; border-width: 0 1px 1px 0; padding: 2px 3px; text-align: center}
.wall thead th {position: sticky; top: 0; z-index: 3; background: #F1F3F6; font-weight: 600}
.wall tbody th {position: sticky; left: 0; z-index: 2; background: #fff; text-align: left; font-weight: 600;
  padding: 3px 8px; white-space: nowrap; max-width: 13em; overflow: hidden; text-overflow: ellipsis}
.wall thead th:first-child {left: 0; z-index: 4}
.wall .weekend {background: #E7EAEF}
.wall .monday {border-left: 1px solid #8A94A0}
.wall .away {background: repeating-linear-gradient(135deg, #fff 0 4px, #DDE1E7 4px 6px); font-style: italic}
.wall .tally {white-space: nowrap; font-variant-numeric: tabular-nums; padding: 2px 5px}
.wall thead .tally {white-space: normal; font-size: 12px}
.wall .tally small {color: #566170; font-size: 12px}
.wall td span, .wall-key span {display: block; border-radius: 3px; padding: 2px; color: #10151C}
.wall .done {opacity: 0.55}
.wall td:has(sup) {position: relative; box-shadow: inset 0 0 0 2px #B3261E}
.wall sup, .wall-key sup {background: #B3261E; color: #fff; font-size: 10px; font-weight: 700; line-height: 12px;
  border-radius: 6px; padding: 0 3px; white-space: nowrap}
.wall sup {position: absolute; top: -2px; right: -2px; z-index: 1}
.wall-key sup {position: static; vertical-align: 1px; font-size: 11px; padding: 1px 4px}
.wall .open th {color: #B3261E}
.wall .open span {outline: 2px dashed #B3261E; outline-offset: -2px}
.wall.month table {font-size: 12px}
.wall.month td:not(.tally), .wall.month thead th:not(.tally) {padding: 1px; min-width: 20px}
.wall.month td span {padding: 3px 0; font-weight: 600; white-space: nowrap}
.wall-key {display: flex; flex-wrap: wrap; gap: 4px 6px; font-size: 13px; margin-top: 8px; print-color-adjust: exact}
.wall-key span {padding: 2px 7px}
@media print {.wall {overflow: visible; max-height: none} .wall tr {break-inside: avoid}}
"""


def codes(labels: Iterable[str]) -> dict[str, str]:
    """A short code for each shift, all different: its initials, with more letters or a number where they clash."""
    found: dict[str, str] = {}
    taken = {"–"}
    for label in labels:
        words = re.findall(r"[^\W\d_]+|\d+", label) or [label]
        initials = "".join(word if word.isdigit() else word[0].upper() for word in words[:2])[:SHORT_ENOUGH]
        initials = words[0][:2] if label[0].isdigit() else initials
        choices = [initials, words[0][:2].title(), words[0][:SHORT_ENOUGH].title()]
        if len(label) <= 2:
            choices.insert(0, label)
        found[label] = next((code for code in choices if code not in taken), f"{initials}·{len(found) + 1}")
        taken.add(found[label])
    return found


def _all_shifts(table: Roster) -> list[Shift]:
    held = [table.unfilled, *(person.shifts for person in table.people)]
    shifts = (shift for by_day in held for day in table.days for shift in by_day.get(day, ()))
    return sorted(shifts, key=lambda shift: (shift.hours, shift.label))


def shift_colours(table: Roster) -> Callable[[Shift], tuple[str, str]]:
    """A shift's background and ink. Shifts with the same hours share a tint, and one that runs overnight is dark."""
    looks = dict.fromkeys(shift.hours or shift.label for shift in _all_shifts(table))
    tints = dict(zip(looks, cycle(TINTS), strict=False))

    def colours(shift: Shift) -> tuple[str, str]:
        if shift.days == 1 and shift.start and shift.end and 0 < shift.end.hour < shift.start.hour:
            return NIGHT_COLOURS
        return tints.get(shift.hours or shift.label, TINTS[0]), INK

    return colours


class Wall:
    """Up to ten days have the shifts in words. More have short codes, and a key. Needs `WALL_STYLE`.

    The methods that return nothing here are for a wall that can be pointed at.
    """

    table_attributes = ""

    def __init__(self, table: Roster, days: Sequence[date]) -> None:
        shifts = _all_shifts(table)
        self.table, self.days = table, days
        self.brief, self.colours = len(days) > MOST_DAYS_IN_WORDS, shift_colours(table)
        self.examples = {(shift.label, shift.hours): shift for shift in shifts}
        self.breached, self.marks = table.breached, table.marks
        self.codes = codes(dict.fromkeys(label for label, _ in self.examples))
        if len(self.examples) > MOST_IN_KEY:  # then a tint goes unexplained, but the codes must not
            self.examples = {(shift.label, ""): shift for shift in shifts}

    def html(self, tallies: bool = True, only: Collection[str] = ()) -> str:
        """`only` names the people to show, if not everyone."""
        headings = self.table.headings if tallies else []
        head = "".join(map(self._day_heading, self.days))
        head += "".join(f'<th scope="col" class="tally">{escape(heading)}</th>' for heading in headings)
        rows = "".join(
            self._row(row, person, headings)
            for row, person in enumerate(self.table.rows(self.days))
            if not only or person.name in only or row == len(self.table.people)
        )
        return (
            f'<div class="wall{" month" if self.brief else ""}"><table{self.table_attributes}>'
            f"<thead><tr><th></th>{head}</tr></thead><tbody>{rows}</tbody></table></div>{self._key()}"
        )

    def day_attributes(self, day: date) -> str:
        return ""

    def name_attributes(self, row: int) -> str:
        return ""

    def cell_attributes(self, row: int, person: Person, day: date) -> str:
        return ""

    def cell_signs(self, row: int, person: Person, day: date) -> str:
        return ""

    def shift_attributes(self, shift: Shift) -> str:
        return ""

    def key_of_signs(self) -> list[str]:
        return []

    def _day_heading(self, day: date) -> str:
        title = f"{day:%a}"[:2] + f"<br>{day.day}" if self.brief else f"{day:%a} {day.day} {day:%b}"
        width = f"width:{DAYS_PERCENT / len(self.days):.1f}%"
        return f'<th scope="col" class="{_day_class(day)}" style="{width}"{self.day_attributes(day)}>{title}</th>'

    def _row(self, row: int, person: Person, headings: Sequence[str]) -> str:
        is_left_out, name = row == len(self.table.people), escape(person.name)
        look = ' class="open"' if is_left_out and self.table.unfilled_title == OPEN else ""
        stripe = f"border-left:5px solid {GREY if is_left_out else colour(row)}"
        return (
            f'<tr{look}><th scope="row" style="{stripe}" title="{name}"{self.name_attributes(row)}>{name}</th>'
            f"{''.join(self._cell(row, person, day) for day in self.days)}"
            f"{''.join(map(_tally, person.tallies[: len(headings)]))}</tr>"
        )

    def _tint(self, shift: Shift) -> str:
        return "background:{};color:{}".format(*self.colours(shift))

    def _chip(self, shift: Shift) -> str:
        text = self.codes[shift.label] if self.brief else shift.label
        title = escape(f"{shift.name} {shift.hours}".strip())
        look = f'class="{"done" if shift.done else ""}" style="{self._tint(shift)}"'
        return f'<span {look} title="{title}"{self.shift_attributes(shift)}>{escape(text)}</span>'

    def _cell(self, row: int, person: Person, day: date) -> str:
        shifts, attributes = person.shifts.get(day, []), self.cell_attributes(row, person, day)
        signs = self.cell_signs(row, person, day) + self._mark(person.breaches_on(day))
        if not shifts and day in person.away:
            return f'<td class="away" title="{LEAVE}"{attributes}>{"–" if self.brief else LEAVE}{signs}</td>'
        chips = "".join(map(self._chip, shifts[:MOST_IN_A_CELL]))
        more = f"+{len(shifts) - MOST_IN_A_CELL}" if len(shifts) > MOST_IN_A_CELL else ""
        return f'<td class="{_day_class(day)}"{attributes}>{chips}{more}{signs}</td>'

    def _mark(self, breaches: list[Breach]) -> str:
        """A cell has room for one number: that of the rarest rule. Its title names them all."""
        if not breaches:
            return ""
        number = max(self.marks[breach.rule] for breach in breaches)
        title = escape("\n".join(dict.fromkeys(f"{breach.rule}: breached{breach.when}" for breach in breaches)))
        return f'<sup title="{title}">{number}</sup>'

    def _key(self) -> str:
        """Where there are too many different jobs for a key, each cell names its job on hover."""
        entries = []
        for (label, hours), shift in self.examples.items() if len(self.examples) <= MOST_IN_KEY else ():
            hours = "" if hours == label else hours
            code = f"<b>{escape(self.codes[label])}</b> " if self.brief else ""
            entries.append(f'<span style="{self._tint(shift)}">{code}{escape(label)} {hours}</span>')
        if self.brief and any(person.away for person in self.table.people):
            entries.append(f'<span style="background:#E7EAEF"><b>–</b> {LEAVE}</span>')
        breached = [
            f"<span><sup>{self.marks[rule]}</sup> {escape(rule)}: {counted(count, 'breach')}</span>"
            for rule, count in self.breached.items()
        ]
        lines = [*entries, *self.key_of_signs()], breached
        return "".join(f'<div class="wall-key">{"".join(line)}</div>' for line in lines if line)


def _day_class(day: date) -> str:
    return "weekend" if day.weekday() >= SATURDAY else ("monday" if day.weekday() == 0 else "")


def _tally(tally: Tally) -> str:
    amount, _, limit = tally.text.partition(" ")
    return f'<td class="tally"><b>{amount}</b> <small>{limit}</small></td>'


def wall_html(table: Roster, days: Sequence[date], tallies: bool = True, only: Collection[str] = ()) -> str:
    return Wall(table, days).html(tallies, only)
