"""Which lines of marks are unlike the rest: a tally among words, or large numbers among ones and zeros."""

from collections.abc import Mapping, Sequence

from mms.reading.cells.marks import CANNOT, sense_of
from mms.reading.cells.numbers import is_number

_TICKS = {"0", "1", "2"}  # the last for a wish
_GRADES = {*_TICKS, "3", "4", "5"}


def of_other_numbers(lines: Mapping[int, Sequence[str]], may_be_ticks: bool) -> list[int]:
    """People's own numbers may stand beside words for away, so those words alone show nothing."""
    cells = {index: set(own) - {""} for index, own in lines.items()}
    numeric = [index for index, own in cells.items() if own and all(map(is_number, own))]
    in_words = [own for own in cells.values() if own and not any(map(is_number, own))]
    is_mixed = len(numeric) + len(in_words) < sum(map(bool, cells.values()))
    says_more = any(sense_of(cell) not in CANNOT for own in in_words for cell in own)
    if in_words and not is_mixed and (says_more or (len(in_words) > 1 and any("" in own for own in lines.values()))):
        return numeric
    are_grades = sum("2" in cells[index] and cells[index] <= _TICKS for index in numeric) > 1
    larger = [index for index in numeric if not cells[index] <= (_GRADES if are_grades else _TICKS)]
    ticked = len(numeric) - len(larger)
    return larger if may_be_ticks and ticked > 1 and ticked >= len(larger) else []
