"""Reviewers' bids as conference tools export them: a row for each reviewer and paper."""

import re

from mms.model.errors import Fault, InputError, Remedy
from mms.model.size_limits import MAX_VALUES
from mms.reading.cells.marks import Sense, sense_of
from mms.reading.layouts import people
from mms.reading.layouts.sheet import WIDE, Sheet
from mms.reading.pointing.entries import Entry, Found
from mms.reading.pointing.tabulating import tabulated
from mms.reading.pointing.view import View
from mms.reading.records import Table
from mms.reading.words import folded, role_of

# For each part, the headings that could be its own, the best first.
_REVIEWER = (
    r"(bidder|reviewer|referee|(pc )?member)( name)?|name",
    r"(\w+ )?e-?mail",
    r"(bidder|reviewer|member|user|profile) ?(id|#)",
)
_PAPER = (r"(paper|submission|proposal|abstract|note) ?(id|#|no|number)?|pid", r"(\w+ )?title")
_BID = (r"bid( \w+)?|preference|pref",)
# The words of EasyChair, CMT and OpenReview. A no is no conflict: someone must review the paper.
_WORDS = {
    Sense.KEEN: ("eager", "very high"),
    Sense.FREE: ("willing", "high"),
    Sense.RELUCTANT: ("in a pinch", "neutral", "no response", "no answer", "not entered"),
    Sense.LAST_RESORT: ("no", "not willing", "low", "very low"),
    None: ("",),
}
USUAL_REVIEWS = (1, 2, 3, 4)


def _column(headings: list[str], patterns: tuple[str, ...]) -> int | None:
    found = (index for pattern in patterns for index, cell in enumerate(headings) if re.fullmatch(pattern, cell))
    return next(found, None)


def bids(sheet: Sheet) -> Table | None:
    header = sheet.header
    headings = list(map(folded, header.cells[:WIDE]))
    reviewer, paper, bid = (_column(headings, patterns) for patterns in (_REVIEWER, _PAPER, _BID))
    if sheet.is_described or reviewer is None or paper is None or bid is None or "job" in map(role_of, headings):
        return None
    conflict = _column(headings, ("conflict(ed)?",))
    found = Found(View.of(sheet.rows_below(sheet.header_place, MAX_VALUES, f"{MAX_VALUES:,} values") or [header]))
    for line, cells in enumerate(found.view.cells):
        if not (cells[reviewer] and cells[paper]):
            place = paper if cells[reviewer] else reviewer
            raise InputError([Fault("this is blank", found.view.row_numbers[line], header.cells[place])])
        has_conflict = (
            conflict is not None and cells[conflict] not in ("", "0") and sense_of(cells[conflict]) is not Sense.NO
        )
        found.people.setdefault(cells[reviewer], line)
        found.entries.append(
            Entry(cells[reviewer], (cells[paper],), "conflict" if has_conflict else cells[bid], line, bid)
        )
    if all(entry.job[0].isdecimal() for entry in found.entries):
        found.entries.sort(key=lambda entry: (len(entry.job[0]), entry.job[0]))
    found.senses = {word: sense for sense, words in _WORDS.items() for word in words} | {"conflict": Sense.AWAY}
    found.blocks = people.list_blocks(header, [reviewer], [paper], [bid] if conflict is None else [bid, conflict])
    found.names_jobs = True
    table = tabulated(found, sheet)
    table.first_row = header.number
    if sheet.options.needed is None and sheet.days is None:
        counts = [count for count in USUAL_REVIEWS if count <= len(found.people)]
        remedies = tuple(Remedy(f"{count} for each paper", {"needed": count}) for count in counts)
        table.doubts.append(Fault("How many reviewers does a paper need?", remedies=remedies))
    return table
