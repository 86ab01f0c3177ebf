"""A survey as Qualtrics exports it: its questions stand between two rows of codes, behind many columns of its own."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from mms.reading.files.rows import Row

_CODE = '{"ImportId"'
_STAMP = '"recordedDate"'


def with_one_header(rows: Iterator[Row]) -> Iterator[Row]:
    """Any other sheet stays as it is."""
    first = list(islice(rows, 3))
    if len(first) < 3 or not first[2].cells[0].startswith(_CODE):
        return chain(first, rows)
    _, questions, codes = first
    kept = [_STAMP in code or '"QID' in code for code in codes.cells]
    headings = [
        "Timestamp" if _STAMP in code else re.sub(r"(?s)(.*?) - ([^\n]+)$", r"\1 [\2]", heading)
        for heading, code in zip(questions.cells, codes.cells, strict=False)
    ]
    return (
        Row(row.number, [cell * is_kept for cell, is_kept in zip(row.cells, kept, strict=False)])
        for row in chain([Row(questions.number, headings)], rows)
    )
