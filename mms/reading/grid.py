"""Any source as a grid of text cells."""

import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import IO, TYPE_CHECKING, Any, Union

from mms.model.errors import InputError
from mms.model.size_limits import MAX_BYTES
from mms.reading.files.delimited import open_text
from mms.reading.files.objects import is_frame, open_frame, open_mapping
from mms.reading.files.rows import Grid, Row
from mms.reading.options import ReadOptions

if TYPE_CHECKING:
    from pandas import DataFrame

Source = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
TableSource = Union[Source, "DataFrame", Mapping[Any, Mapping[Any, Any]]]
FIRST_ROWS, FIRST_COLUMNS = 500, 400
_ZIP, _COMPOUND_FILE, _OPEN_DOCUMENT = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"META-INF/manifest.xml"


def load_bytes(source: Source) -> bytes:
    """A path, an open file or the content itself."""
    try:
        if isinstance(source, (str, os.PathLike)):
            _check_bytes(os.path.getsize(source))
            with open(source, "rb") as file:
                content: bytes | str = file.read(MAX_BYTES + 1)
        else:
            content = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open '{error.filename or 'the file'}': {error.strerror or error}.") from None
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    _check_bytes(len(data))
    return data


def _check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"The file is larger than the limit of {MAX_BYTES // 2**20} MB.")


def first_rows(data: bytes, options: ReadOptions) -> list[Row]:
    """As the sheet has them, as far as it can be read."""
    rows: list[Row] = []
    with suppress(InputError):
        for number, cells in islice(open_grid(data, options, []).rows, FIRST_ROWS):
            rows.append(Row(number, cells[:FIRST_COLUMNS]))
    return [row for row in rows if row.filled]


def open_grid(source: TableSource, options: ReadOptions, notices: list[str]) -> Grid:
    if isinstance(source, Mapping):
        return open_mapping(source)
    if is_frame(source):
        return open_frame(source)
    if not isinstance(source, str | os.PathLike | bytes) and not hasattr(source, "read"):
        raise InputError(
            f"Cannot read a {type(source).__name__}. Give a path, bytes, an open file, a pandas DataFrame or "
            "{agent: {job: value}}."
        )
    data = load_bytes(source)
    # The workbooks' libraries are slow to import.
    if data.startswith(_ZIP) and _OPEN_DOCUMENT in data:
        from mms.reading.files.open_document import open_document

        return open_document(data, options, notices)
    if data.startswith(_ZIP):
        from mms.reading.files.workbook import open_workbook

        return open_workbook(data, options, notices)
    if data.startswith(_COMPOUND_FILE):
        from mms.reading.files.old_workbook import open_old_workbook

        return open_old_workbook(data, options, notices)
    return open_text(data, options, notices)
