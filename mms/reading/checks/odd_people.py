"""Which of the people may be something else, such as a property of the jobs or a tally, in a table that is sound."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from mms.model.errors import Fault, Remedy
from mms.reading.cells.headings import (
    SURNAMES,
    is_property,
    is_time,
    property_words,
)
from mms.reading.cells.numbers import is_number
from mms.reading.checks.doubts import Checked, Doubt
from mms.reading.questions import HOW_TO_POINT
from mms.reading.words import FORMULA_STARTS, folded, is_note, rule_of

_NO_NAME = "does not sound like a name"
_NUMBERED = re.compile(r".*\d|[A-Z]")
# In the manual's own format, these are taken for the names of people or of teams.
_MAY_BE_NAMES = SURNAMES | {"night", "weekend", "weekday", "staff", "cover", "zone", "room", "floor", "class"}


def odd_ones_out(checked: Checked) -> Iterator[Doubt]:
    """Columns that may be something else, in a table that is otherwise sound."""
    reasons = {column: reason for column in checked.guessed if (reason := _why_no_person(checked, column))}
    if not reasons:
        return
    odd, several = list(reasons), len(reasons) > 1
    names, them = checked.quoted(odd), "them" if several else "it"
    remedies = [
        checked.confirming(odd, "ignore", f"Leave {them} out"),
        checked.confirming(odd, "agent", "They are people" if several else "It is a person"),
    ]
    for column in odd[:3] if len(odd) == len(checked.people) and not checked.words and not checked.is_second else ():
        roles = {checked.table.labels[other]: "value" if other == column else "ignore" for other in odd}
        label = checked.table.labels[column][:40]
        remedies.insert(0, Remedy(f"'{label}' is how heavy a job is", {"roles": roles, "costs": True}))
        remedies.insert(1, Remedy(f"'{label}' is what a job is worth", {"roles": roles, "costs": False}))
    cause = f"Are {names} people? The first" if several else f"Is {names} a person? It"
    are_all = len(odd) == len(checked.people)
    advice = f" The people may be elsewhere. {HOW_TO_POINT}" * are_all
    yield Doubt(Fault(f"{cause} {reasons[odd[0]]}.{advice}", remedies=tuple(remedies)), are_all)


def _why_no_person(checked: Checked, column: int) -> str:
    table, label = checked.table, checked.table.labels[column]
    if rule_of(label) or label.startswith(FORMULA_STARTS):  # a rule's word is a name where its cells fit no rule
        return ""
    if table.is_own_format:
        return _NO_NAME if is_property(label) and not (label.istitle() and folded(label) in _MAY_BE_NAMES) else ""
    others = " ".join(folded(table.labels[other]) for other in checked.people if other != column)
    is_numbered = _NUMBERED.fullmatch(label)
    has_odd_word = any(word not in others for word in property_words(label))
    if is_property(label) or is_note(label) or (has_odd_word and not is_numbered):
        return _NO_NAME
    is_headed = table.shape == "jobs" and "job" in map(folded, table.headers[: table.own_columns])
    if not (others or is_numbered or is_headed or checked.is_second or table.agents) and len(table.records) > 2:
        return "would be the only one"
    return "adds up the others' cells" if _is_tally(checked, column) else _unlike_the_others(checked, column)


def _is_tally(checked: Checked, column: int) -> bool:
    """Only at either end, and only if chance is unlikely."""
    columns = [other for other in checked.people if other not in checked.numbers_among_marks]
    own = checked.people[column]
    if len(columns) < 3 or column not in (columns[0], columns[-1]) or len(own) < 2:
        return False
    rows = list(zip(*(checked.people[other] for other in columns if other != column), strict=True))
    are_ticks = {cell for row in rows for cell in row} <= {"0", "1", ""}
    contributing = sum(any(cell not in ("", "0") for cell in cells) for cells in zip(*rows, strict=True))
    if contributing < 2 or (set(own) <= {"0", "1", ""} and not checked.are_times) or (len(own) < 3 and not are_ticks):
        return False
    with suppress(ValueError):
        sums = (sum(float(cell or 0) for cell in row) for row in rows)
        return all(math.isclose(float(cell or 0), total) for cell, total in zip(own, sums, strict=True))
    return False


def _unlike_the_others(checked: Checked, column: int) -> str:
    if column in checked.numbers_among_marks:
        return "has numbers where the others have marks"
    empty = [checked.table.labels[other] for other, own in checked.people.items() if not any(own)]
    if checked.table.labels[column].islower() and 2 * sum(name.istitle() for name in empty) > len(checked.people):
        return "is written unlike the names, which have no marks"
    full = [all(own) for own in checked.people.values() if any(own)]
    is_grid = checked.table.blocks and not checked.table.only_lists and len(checked.job_names) > 2
    if is_grid and len(full) > 2 and all(full) and not any(checked.people[column]):
        return "has no marks, like a heading among the names"
    if not checked.words or len(checked.people) < 3:
        return ""
    cells = set(checked.people[column]) - {""}
    others = {cell for other, own in checked.people.items() if other != column for cell in own if cell}
    is_prose = len(cells) > 2 or any(len(cell.split()) > 2 or is_time(cell) for cell in cells)
    if is_prose and cells.isdisjoint(others) and not any(is_number(cell) or checked.is_known(cell) for cell in cells):
        return "has none of the marks that the others use"
    return ""


CHECKS = (odd_ones_out,)
