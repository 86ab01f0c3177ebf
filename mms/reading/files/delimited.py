"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from mms.model.errors import Fault, InputError
from mms.model.size_limits import MAX_JOBS
from mms.reading.files.encoding import decode
from mms.reading.files.preflib import is_preflib, open_preflib
from mms.reading.files.rows import MOST_LINES, TOO_MUCH, Grid, filled_rows
from mms.reading.options import ReadOptions

DELIMITERS = "\t;,|"
MOST_COLUMNS = MAX_JOBS + 100


def open_text(data: bytes, options: ReadOptions, notices: list[str]) -> Grid:
    text = decode(data, options.encoding, notices)
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        raise InputError(TOO_MUCH)
    if is_preflib(text):
        return open_preflib(text, notices)
    hint = re.match(r'"?sep=([^\s"]|\t)"?\s*?(?=[\r\n])', text, re.IGNORECASE)
    text = text[hint.end() :] if hint else text
    delimiter = "\t" if options.delimiter == "tab" else options.delimiter or (hint[1] if hint else _delimiter(text))
    return Grid(filled_rows(_records(text, delimiter)), delimiter)


def _delimiter(text: str) -> str:
    """The one that splits the most of the first lines into the same number of cells."""
    lines = list(islice(filter(str.strip, text[:1_000_000].replace("\x00", "").splitlines()), 60))

    def evenness(delimiter: str) -> tuple[int, bool]:
        try:
            widths = Counter(
                len(cells) for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if len(cells) > 1
            )
        except csv.Error:
            return 0, False
        # Rows that end early are uneven, but still split.
        return max(widths.values(), default=0) + widths.total(), delimiter != "|"

    return max(DELIMITERS, key=evenness)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    def lines() -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), "utf-8", newline=""):
            if len(line) > MOST_COLUMNS and line.count(delimiter) > MOST_COLUMNS:
                raise InputError(f"A row has more than {MOST_COLUMNS:,} cells, which is past every limit.")
            fence = line.startswith("```") and delimiter not in line
            yield "\n" if fence else line

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    number = line = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > line + 1 and cells and cells[-1].endswith(("\n", "\r")) and delimiter in cells[-1]:
                raise InputError([Fault("a quotation mark opens here and never closes", number)])
            line = reader.line_num
            yield cells
    except csv.Error:
        raise InputError(
            [Fault("a cell here is too long to read. Look for a quotation mark that never closes", number + 1)]
        ) from None
