"""The answers given for one sheet, carried over to the next that is laid out like it.

A sheet's outline has a label for each row and each column. Next month has other dates and perhaps other people, so
those count by their sort, however many there are. Every other label must be the same.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from itertools import groupby
from typing import Any, NamedTuple

from mms.model.numbers import exact_text
from mms.reading.cells.days import parse_when
from mms.reading.cells.headings import has_other_use, is_time, question
from mms.reading.cells.numbers import is_number
from mms.reading.files.rows import Row
from mms.reading.grid import FIRST_COLUMNS, FIRST_ROWS
from mms.reading.options import POINTERS, UNAVAILABLE, ReadOptions
from mms.reading.ranges import END, Area, areas, ranges_text
from mms.reading.records import Part, Table
from mms.reading.showing import parts_of
from mms.reading.words import folded

Answers = dict[str, Any]  # reading options, as JSON data
Memory = dict[str, Any]  # JSON data: an outline and its answers
_NOT_ANSWERS = ("availability", "zone")


class _Run(NamedTuple):
    """Neighbouring rows or columns with one label."""

    label: str
    first: int
    last: int


def answers_in(options: ReadOptions) -> Answers:
    usual = ReadOptions()
    names = (field.name for field in fields(options) if field.name not in _NOT_ANSWERS)
    answers = {name: getattr(options, name) for name in names if getattr(options, name) != getattr(usual, name)}
    if options.marks:
        answers["marks"] = {word: own if own == UNAVAILABLE else exact_text(own) for word, own in options.marks.items()}
    return dict(json.loads(json.dumps(answers)))


def remembered(rows: Sequence[Row], table: Table, options: ReadOptions) -> Memory:
    """`rows` are the sheet's first, as it has them."""
    top, words = table.first_row, set()
    for row, parts in zip(rows, parts_of(table, rows, FIRST_COLUMNS), strict=True):
        is_heading = row.number == top
        own = [(cell, part) for cell, part in zip(row.cells, parts, strict=False) if cell]
        is_nobody = not any(part in (Part.PEOPLE, Part.MARKS) for _, part in own)
        words |= {folded(cell) for cell, _ in (own if is_heading else own[:is_nobody])}
    words -= {folded(table.labels[column]) for column in table.columns("agent")}
    return {"top": top, "words": sorted(words), "outline": _outline(rows, top, words), "answers": answers_in(options)}


def recalled(memory: Memory, rows: Sequence[Row]) -> Answers | None:
    """With the ranges stretched to fit. None if the sheet has another layout."""
    old = [[_Run(*run) for run in runs] for runs in memory["outline"]]
    new = _outline(rows, memory["top"], set(memory["words"]))
    if _labels(old) != _labels(new):
        return None
    answers = dict(memory["answers"])
    for name in answers.keys() & POINTERS:
        moved = (Area(*map(_moved, area, old, new)) for area in areas(answers[name]))
        answers[name] = ranges_text(area for area in moved if all(area))
    return answers


def is_same_layout(one: Memory, other: Memory) -> bool:
    return _labels(one["outline"]) == _labels(other["outline"])


def _labels(outline: Sequence[Sequence[Sequence[Any]]]) -> list[list[str]]:
    return [[run[0] for run in runs] for runs in outline]


def _label(cell: str, words: Collection[str]) -> str:
    if is_time(cell) or is_number(cell) or (parse_when(question(cell)).month and any(map(str.isdigit, cell))):
        return "<time or number>"
    return folded(cell) if not cell or folded(cell) in words or has_other_use(cell) else "<text>"


def _outline(rows: Sequence[Row], top: int, words: Collection[str]) -> list[list[_Run]]:
    body = [row for row in rows if row.number >= top]
    down = [(row.number, "<title>") for row in rows if row.number < top]
    down += [(row.number, _label(next(filter(None, row.cells)), words)) for row in body]
    width = max((len(row.cells) for row in body), default=0)
    firsts = (next(filter(None, (row.at(column) for row in body)), "") for column in range(width))
    across = [(column, _label(cell, words)) for column, cell in enumerate(firsts)]
    return [_runs(down, len(rows) == FIRST_ROWS), _runs(across, width == FIRST_COLUMNS)]


def _runs(labels: Iterable[tuple[int, str]], goes_on: bool) -> list[_Run]:
    groups = ((label, [index for index, _ in group]) for label, group in groupby(labels, lambda pair: pair[1]))
    runs = [_Run(label, indices[0], indices[-1]) for label, indices in groups]
    return [*runs[:-1], runs[-1]._replace(last=END - 1)] if goes_on and runs else runs


def _moved(span: range, old: list[_Run], new: list[_Run]) -> range:
    """An end at a run's end stays there. Any other keeps its distance from the run's start."""

    def moved(index: int, is_end: bool) -> int:
        before = [(was, now) for was, now in zip(old, new, strict=True) if was.first <= index]
        if not before:
            return index
        was, now = before[-1]
        return (
            now.last + index - was.last
            if index > was.last or (is_end and index == was.last)
            else now.first + index - was.first
        )

    if span.stop == END:
        return range(span.start if span.start <= 1 else moved(span.start, False), END)
    return range(moved(span.start, False), min(END, moved(span[-1], True) + 1))
