"""What the words in the agents' cells mean: as the user says, or as such words usually do."""

from collections import Counter
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from mms.model.errors import Remedy
from mms.model.numbers import exact_text, listed
from mms.reading.cells.lists import LATER_CHOICE
from mms.reading.cells.marks import BURDEN, CANNOT, LONGEST_CODE, Sense, burdened, likely_sense, sense_of
from mms.reading.cells.numbers import all_plain, is_number, looks_numeric
from mms.reading.options import UNAVAILABLE, ReadOptions
from mms.reading.records import Table
from mms.reading.words import folded, mark_key

BLANK = ""
MOST_OFFERED = 8  # meanings in one answer, all of which it must name
_SAID_AS = {Sense.KEEN: "would like", Sense.FREE: "free", Sense.RELUCTANT: "if need be", Sense.AWAY: "away"}


class Mark(NamedTuple):
    """`meaning` is a number as the table would write it, UNAVAILABLE, or None while the user has to say."""

    word: str
    cells: int
    meaning: Fraction | str | None
    sense: Sense | None


def value_columns(table: Table) -> list[int]:
    return table.columns("agent") or table.columns("value")


def quoted(word: str) -> str:
    return f"'{word[:60]}'" if word else "a blank"


class Meanings:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.given, self.chore = options.marks, Fraction(1 if options.costs else -1)
        self.burdens, self.usual = options.burdens, table.senses
        words, self.has_numbers = _words(table, options)
        self.counts: Counter[str] = Counter()
        self.spellings: dict[str, str] = {}
        for word in dict.fromkeys([*words, *([BLANK] if table.only_lists else [])]):
            self.counts[mark_key(word)] += words[word]
            self.spellings.setdefault(mark_key(word), word)
        # Outside a roster, n/a or a dash may only mean that a number is missing.
        of_shifts = "start" in table.roles or "shift" in map(folded, table.headers)
        self.is_roster = of_shifts or table.is_calendar or bool(table.limit_rows or table.clues.known)
        self.is_sparse = table.only_lists  # a blank is then a row that is missing, and no 0
        self._is_a_list = bool(table.blocks)  # where 'like' does not rule out the rest
        self.are_wishes = table.has_bids or LATER_CHOICE in self.counts  # so people might still take the rest
        self.senses = self._senses()
        self.marks = {
            key: Mark(self.spellings[key], count, self._meaning(key), self.senses[key])
            for key, count in self.counts.items()
        }
        if options.blanks_as_zero and BLANK not in self.given:
            self.marks.pop(BLANK, None)

    def _senses(self) -> dict[str, Sense | None]:
        senses = {key: self._own_sense(key) for key in self.counts}
        found = {sense for key, sense in senses.items() if key != BLANK}
        blank = self._own_sense(BLANK)
        for cross in ("x", "×") if Sense.FREE in found and not found & set(CANNOT) else ():
            if senses.get(cross) is Sense.TICK:
                senses[cross] = Sense.NO
        for key in (key for key, sense in senses.items() if sense is Sense.TICK and blank is not None):
            senses[key] = Sense.FREE if blank in CANNOT else Sense.NO
        if BLANK in senses and blank is None and not self.has_numbers and BLANK not in self.usual:
            senses[BLANK] = _sense_of_blank({key: sense for key, sense in senses.items() if key != BLANK})
        return senses

    def _own_sense(self, key: str) -> Sense | None:
        usual = self.usual.get(key, sense_of(key))
        if key not in self.given:
            missing = self.has_numbers and not self.is_roster and key in ("n/a", "na", "-", "–", "—")
            return None if missing or (self.has_numbers and usual not in CANNOT) else usual
        if self.given[key] == UNAVAILABLE:
            return Sense.NO
        hinted = likely_sense(key) if self._is_a_list else None
        if hinted in BURDEN and self.given[key] == self.chore * self.burdens[hinted]:
            return hinted
        return usual if usual in BURDEN else Sense.FREE

    def _meaning(self, key: str) -> Fraction | str | None:
        sense = self.senses[key]
        if key in self.given or sense in CANNOT:
            return self.given.get(key, UNAVAILABLE)
        if sense is None or sense not in BURDEN:
            return None
        free = [
            self.given[word]
            for word, its in self.senses.items()
            if its is Sense.FREE
            and word in self.given
            and (
                (word == BLANK and not self.are_wishes and word not in self.usual)
                or sense_of(word) in (Sense.FREE, Sense.TICK)
            )
        ]
        usual = free[0] if free else self.chore
        if not usual:  # nothing to scale
            return (self.burdens[sense] - 1) * self.chore
        return -self.chore * burdened(-self.chore * usual, self.burdens[sense])

    @cached_property
    def _all_at_once(self) -> list[Remedy]:
        """One answer for several words: as their own wording hints, or as a team's codes for leave."""
        unknown = [key for key, mark in self.marks.items() if mark.meaning is None and key]
        likely = {key: sense for key in unknown if (sense := likely_sense(key))}
        remedies = []
        if 1 < len(likely) <= MOST_OFFERED:
            said = [f"{quoted(self.spellings[key])} as {_SAID_AS[sense]}" for key, sense in likely.items()]
            marks = {
                key: exact_text(self.chore * self.burdens[sense]) if sense in BURDEN else UNAVAILABLE
                for key, sense in likely.items()
            }
            remedies.append(Remedy(f"Read {listed(said, MOST_OFFERED)}", {"marks": marks}))
        are_codes = all(len(key) <= LONGEST_CODE or self.senses[key] is Sense.TICK for key in unknown)
        if (
            1 < len(unknown) <= MOST_OFFERED
            and are_codes
            and set(likely.values()) <= {Sense.AWAY}
            and likely.keys() != {*unknown}
        ):
            words = listed([quoted(self.spellings[key]) for key in unknown], MOST_OFFERED)
            remedies.append(Remedy(f"Read {words} as away", {"marks": dict.fromkeys(unknown, UNAVAILABLE)}))
            if all(self.senses[key] is Sense.TICK for key in unknown):
                remedies.append(Remedy(f"Read {words} as free", {"marks": dict.fromkeys(unknown, int(self.chore))}))
        return remedies

    @cached_property
    def to_ask(self) -> list[str]:
        """The marks without a meaning. One answer often settles the blank or the 0 too, so those wait."""
        unknown = [key for key, mark in self.marks.items() if mark.meaning is None]
        return [key for key in unknown if not ((key == BLANK and len(unknown) > 1) or (key == "0" and "1" in unknown))]

    def remedies(self, key: str) -> list[Remedy]:
        """The likely answers to what this mark means."""
        word, free = quoted(self.spellings[key]) if key else "A blank", int(self.chore)
        if key in ("0", "1"):
            others = [other for other in ("0", BLANK) if other in self.counts][: 1 if self.is_sparse else None]
            return [
                Remedy("1 means free", {"marks": {"1": free} | dict.fromkeys(others, UNAVAILABLE)}),
                Remedy("1 means away", {"marks": {"1": UNAVAILABLE} | dict.fromkeys(others, free)}),
                Remedy("They are values", {"marks": {"1": 1} | dict.fromkeys(others, 0)}),
            ]
        away = Remedy(f"{word} means away", {"marks": {key: UNAVAILABLE}})
        if self.has_numbers:
            return [away]
        shades = {sense: _SAID_AS[sense] for sense in (Sense.KEEN, Sense.RELUCTANT)}
        if key == BLANK or self.senses[key] is Sense.TICK:
            shades = {Sense.LAST_RESORT: "as a last resort"} if key == BLANK and self.are_wishes else {}
        return [
            *self._all_at_once,
            away,
            Remedy(f"{word} means free", {"marks": {key: free}}),
            *(
                Remedy(f"{word} means {meaning}", {"marks": {key: exact_text(free * self.burdens[sense])}})
                for sense, meaning in shades.items()
            ),
        ]


def _words(table: Table, options: ReadOptions) -> tuple[Counter[str], bool]:
    """The cells that are not read as numbers, and whether there are others."""
    # In a calendar, 1 and 0 are more often yes and no than values.
    may_be_ticks = table.is_calendar or table.clues.known or table.blocks
    ticks = may_be_ticks and "agent" in table.roles and not options.costs
    cells: Counter[str] = Counter()
    has_numbers = "agent" not in table.roles
    for column in value_columns(table):
        own = [record.cells[column] for record in table.records]
        if not (ticks or options.marks) and all_plain(own):
            has_numbers = True
        else:
            cells.update(own)
    only_ones = set(cells) == {"1"} and not (table.blocks or table.senses)  # in a plain table, those are equal values
    if ticks and "1" in cells and set(cells) <= {"0", "1", BLANK} and not only_ones:
        return cells, False
    words = Counter(
        {
            cell: count
            for cell, count in cells.items()
            if not is_number(cell) or (options.marks and mark_key(cell) in options.marks)
        }
    )
    return words, has_numbers or any(is_number(cell) or _has_a_unit(cell) for cell in cells)


def _has_a_unit(cell: str) -> bool:
    """Such as 12%, which is a number gone wrong and not a mark."""
    return looks_numeric([cell])


def _sense_of_blank(others: dict[str, Sense | None]) -> Sense | None:
    """People mark either the days on which they can, or those on which they cannot."""
    found = set(others.values())
    if Sense.FREE in found:
        return None if found & set(CANNOT) or LATER_CHOICE in others else Sense.NO
    if Sense.TICK in found or (found and found <= {None, Sense.RELUCTANT} and "prefer not" not in others):
        return None
    return Sense.FREE
