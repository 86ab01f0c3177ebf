"""Python's own tables, and the values in a workbook's cells, as text."""

import sys
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from numbers import Integral, Real
from typing import Any

from mms.model.errors import InputError
from mms.model.size_limits import check_size
from mms.model.times import clock_text
from mms.reading.cells.days import parse_when
from mms.reading.cells.numbers import Native
from mms.reading.files.rows import Grid, filled_rows
from mms.reading.words import guard, guard_heading, role_of, tidy


def cell_of(value: object) -> str:
    if value is None or isinstance(value, str):
        return str(value or "")
    if isinstance(value, datetime):
        value += timedelta(milliseconds=500)  # Excel keeps times as floats
        text = value.isoformat(" ", "seconds")
        return text if value.tzinfo else text.removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, time):
        value = datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.min
    if isinstance(value, timedelta):
        return ("-" if value.days < 0 else "") + clock_text(Fraction(round(abs(value.total_seconds())), 60))
    if isinstance(value, list | tuple | set | frozenset):
        return "|".join(map(cell_of, value))
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return str(value)
    if isinstance(value, Fraction):
        value = Decimal(value.numerator) / value.denominator
    return Native(str(value) if isinstance(value, Integral) else str(value).removesuffix(".0"))


def open_mapping(values: Mapping[Any, Any]) -> Grid:
    """{agent: {job: value}}. Every name is literal, so a job may be called Total and an agent Day."""
    if not values or not all(hasattr(own, "keys") for own in values.values()):
        raise InputError("Give the values as {agent: {job: value}}, with at least one agent.")
    tables = [dict(own) for own in values.values()]
    jobs = list(dict.fromkeys(chain(*tables)))
    check_size(len(tables), len(jobs))
    agents = [tidy(cell_of(agent)) for agent in values]
    rows = ([guard(str(cell_of(job))), *(cell_of(own.get(job)) for own in tables)] for job in jobs)
    return Grid(filled_rows(chain([["job", *map(guard_heading, agents)]], rows)), agents=agents)


def is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")  # slow to import, and whoever has a frame has imported it
    return pandas is not None and isinstance(source, pandas.DataFrame)


def open_frame(frame: Any) -> Grid:
    """As the frame would be saved. Its index is a column too, unless it only numbers rows that have names."""
    header = [" ".join(map(cell_of, name)) if isinstance(name, tuple) else cell_of(name) for name in frame.columns]
    index_names = [cell_of(name) for name in frame.index.names]
    has_names = any(role_of(name) == "job" for name in header) or any(kind.kind not in "iuf" for kind in frame.dtypes)
    if index_names == [""] and frame.index.dtype.kind in "iu" and has_names:
        index_names = []
    elif index_names == [""] and not any(role_of(name) == "job" or parse_when(name).is_day for name in header):
        index_names = ["job"]
    index = frame.index.to_frame(index=False).iloc[:, : len(index_names)]
    parts = (part.astype(object).where(part.notna(), None).to_numpy().tolist() for part in (index, frame))
    rows = ([cell_of(value) for value in (*names, *cells)] for names, cells in zip(*parts, strict=True))
    return Grid(filled_rows(chain([[*index_names, *header]], rows)))
