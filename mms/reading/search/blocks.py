"""Proposes a block of like marks beside a column of names, where the jobs above it are no days."""

import re
from collections.abc import Container, Iterator

from mms.reading.cells.headings import asks_for_a_name, has_other_use, is_property
from mms.reading.cells.marks import LONGEST_CODE, likely_sense, sense_of
from mms.reading.cells.numbers import is_number
from mms.reading.pointing.view import View
from mms.reading.search.axes import FIRST_LINES, SAMPLE, name_places, people_lines
from mms.reading.search.candidate import NO_DAYS, Pointing
from mms.reading.words import limit_label

FEW_WORDS = 8
USUAL = 0.7  # if this share of a block's columns are alike, those at its ends that are not are something else


def blocks(view: View) -> Iterator[Pointing]:
    header = next((line for line in view.lines[:FIRST_LINES] if any(map(asks_for_a_name, view.cells[line]))), None)
    if header is None:
        return
    body = list(view.lines[header + 1 :])
    for names in name_places(view, [header], body, list(view.places)):
        named = [line for line in body if (name := view.cells[line][names[0]]) and not has_other_use(name)]
        for run in runs_of_marks(view, header, named, names):
            if len(lines := people_lines(view, body, names, run)) > 1:
                people, jobs = view.areas(lines, names), view.areas([header], run)
                yield Pointing(people, jobs, [], len(lines) * len(run), NO_DAYS)


def runs_of_marks(view: View, header: int, lines: list[int], names: Container[int] = ()) -> list[list[int]]:
    """Neighbouring places that hold numbers, or the same few words."""
    headings = view.cells[header]
    words = {place: set(view.at(place, lines[:SAMPLE])) - {""} for place in view.places}
    runs: list[list[int]] = [[]]
    seen: set[str] = set()
    for place, own in words.items():
        sorts = {"number" if is_number(word) else "mark" if sense_of(word) else word for word in own}
        is_other = (
            place in names
            or not headings[place]
            or len(sorts) > FEW_WORDS
            or any(re.search("[@;]", word) for word in own)
        )
        if is_other or (sorts and seen and seen.isdisjoint(sorts)):
            runs.append([])
            seen = set()
        if not is_other:
            runs[-1].append(place)
            seen |= sorts
    trimmed = (_trimmed(run, list(headings), words) for run in runs if run)
    return [
        run
        for run in trimmed
        if len(run) > 1 and any(map(_could_be_a_mark, (word for place in run for word in words[place])))
    ]


def _could_be_a_mark(word: str) -> bool:
    return len(word) <= LONGEST_CODE or is_number(word) or bool(sense_of(word) or likely_sense(word))


def _trimmed(run: list[int], headings: list[str], words: dict[int, set[str]]) -> list[int]:
    """Without the columns at either end that describe the people."""
    tests = (
        lambda place: any(map(str.isdigit, headings[place])),
        lambda place: words[place] <= {"0", "1"},
    )
    fitting = ([place for place in run if test(place)] for test in tests)
    usual = [own for own in fitting if len(own) >= USUAL * len(run) and len(own) == own[-1] - own[0] + 1]

    def is_a_job(place: int) -> bool:
        heading = headings[place]
        is_own = has_other_use(heading) or limit_label(heading) or is_property(heading)
        return all(place in own for own in usual) and not is_own

    jobs = [place for place in run if is_a_job(place)]
    return list(range(jobs[0], jobs[-1] + 1)) if jobs else []
