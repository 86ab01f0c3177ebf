"""Tables out, as CSV or Excel. Names stay text, and reading a written table gives the same instance."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import groupby, takewhile
from typing import Any

import numpy as np

from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.numbers import Cell, Exact, Rows, decimal_places, exact_text
from mms.model.times import EPOCH, Stamp, TimeStyle, clock_text, offset_text
from mms.reading.cells.numbers import looks_numeric
from mms.reading.options import ReadOptions
from mms.reading.words import RESERVED, guard, guard_heading

COLUMNS = (*RESERVED, "date", "kind", "rest", "people", "place_of", "unavailable", "done_by", "together")

# Text is a name or a time; None is a blank. Floats are for ratios that are only shown.


class Guarded(str):
    """Text that already carries any apostrophe it needs."""


def _length(time: Exact | None) -> Cell:
    """Seconds do not always make a decimal number of minutes."""
    return time if time is None or decimal_places(time) is not None else clock_text(time)


def _time_cells(job: Job, times: TimeStyle) -> dict[str, Cell]:
    """Times have offsets where they were given with them, and where the clocks repeat an hour."""
    cells = {"duration": _length(job.duration), "deadline": _length(job.deadline), "start": _length(job.start)}
    if job.start is None or times.starts == "number":
        return cells | {"end": None}

    def text(time: Exact, offset: Exact | None) -> str:
        is_plain = times.on_timeline(Stamp(times.wall(time, offset))) == time
        if offset is None or (is_plain and job.offsets and not job.offsets.written):
            return times.start_text(time, offset)
        return times.start_text(time, offset) + offset_text(offset)

    cells |= {"start": text(job.start, job.start_offset), "end": None}
    if job.deadline is not None:
        cells["deadline"] = text(job.deadline, job.end_offset)
    if job.start_offset != job.end_offset:  # then no duration gives both the elapsed time and the clock at the end
        cells |= {"duration": None, "end": text(job.start + job.duration, job.end_offset)}
    return cells


def _job_cells(job: Job, instance: Instance) -> dict[str, Cell]:
    def in_order(names: frozenset[str]) -> str | None:
        return "|".join(name for name in instance.agents if name in names) if names else None

    return {
        "job": Guarded(guard(job.name)),
        "group": job.group or None,
        **_time_cells(job, instance.times),
        "penalty": job.penalty,
        "pinned": job.pinned,
        "excluded": in_order(job.excluded),
        "date": None if job.day is None else (EPOCH + timedelta(job.day)).date().isoformat(),
        "kind": _labels(job.kinds),
        "rest": _length(job.rest),
        "people": None,
        "place_of": job.place_of,
        "unavailable": in_order(job.unavailable),
        "done_by": job.done_by,
        "together": job.together and _labels(frozenset([job.together])),
    }


def _labels(kinds: frozenset[str]) -> str | None:
    """A closing bar keeps a label such as 2 from being read as a value."""
    text = "|".join(sorted(kinds))
    return f"{text}|" if looks_numeric([text]) else text or None


def _places_cells(places: list[int], instance: Instance) -> dict[str, Cell] | None:
    """One row for all the places of a job, if that says everything about them."""
    jobs = [instance.jobs[index] for index in places]
    first, name = jobs[0], jobs[0].place_of or ""
    for number, job in enumerate(jobs, 1):
        if job != replace(first, name=f"{name} #{number}", pinned=job.pinned, done_by=job.done_by):
            return None
    if len(jobs) < 2 or name in instance.job_positions or np.ptp(instance.values[:, places], axis=1).any():
        return None
    cells = _job_cells(first, instance) | {"job": Guarded(guard(name)), "people": len(jobs), "place_of": None}
    for column in ("pinned", "done_by"):
        named = list(takewhile(bool, (getattr(job, column) for job in jobs)))
        if any(getattr(job, column) for job in jobs[len(named) :]):
            return None
        cells[column] = "|".join(named) or None
    return cells


def _job_rows(instance: Instance) -> dict[int, dict[str, Cell]]:
    """Each row's cells, by the first job that it stands for."""
    rows = {}
    sizes = Counter(job.place_of for job in instance.jobs)
    for name, run in groupby(range(len(instance.jobs)), lambda index: instance.jobs[index].place_of):
        places = list(run)
        if name is not None and len(places) == sizes[name] and (cells := _places_cells(places, instance)):
            rows[places[0]] = cells
        else:
            rows.update({index: _job_cells(instance.jobs[index], instance) for index in places})
    return rows


def instance_rows(instance: Instance, always: Iterable[str] = ()) -> Rows:
    """The table in its plain form, with the columns that it uses and those in `always`.

    A job for several people is one row, so rows and `instance.jobs` need not correspond.
    """
    rows = _job_rows(instance)
    jobs = list(rows.values())
    wanted = {*always} | {
        name for cells in jobs for name, cell in cells.items() if cell is not None and (name != "duration" or cell)
    }
    if "date" in wanted:
        wanted.add("group")  # or the dates would be read as the groups
    used = [name for name in COLUMNS if name in wanted]
    if "end" in wanted:
        used.insert(used.index("start") + 1, "end")
    chosen = instance.values[:, list(rows)]
    values = chosen.T.tolist()
    if instance.scale > 1:
        exact = {value: Fraction(value, instance.scale) for value in set(chosen.ravel().tolist())}
        values = [[exact[value] for value in row] for row in values]
    # With its unit, a column of rests cannot be taken for an agent called Rest.
    titles = ["rest (min)" if name == "rest" and instance.times.starts != "number" else name for name in used]
    header: list[Cell] = [*titles, *(Guarded(guard_heading(name)) for name in instance.agents)]
    return [header, *([*(cells[name] for name in used), *row] for cells, row in zip(jobs, values, strict=True))]


def options_for(instance: Instance, header: Sequence[Cell]) -> ReadOptions:
    """With these, the CSV file of `instance_rows` is read without a guess, however its cells were edited."""
    titles = [str(title) for title in header[: -len(instance.agents)]]
    roles = {title: title.split()[0] for title in titles if title not in instance.agents}
    roles |= {name: "agent" for name in instance.agents if name not in titles}
    return ReadOptions(delimiter=",", shape="jobs", header_row=1, roles=roles, zone=instance.times.zone)


def cell_text(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return cell or ""
    return exact_text(cell) if not isinstance(cell, float) or abs(cell) == float("inf") else f"{cell:.6g}"


def csv_bytes(rows: Rows, delimiter: str = ",") -> bytes:
    """With a byte-order mark, without which Excel misreads accents."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(
        [guard(cell, formulas_only=True) if type(cell) is str else cell_text(cell) for cell in row] for row in rows
    )
    return text.getvalue().encode("utf-8-sig", "replace")


def sheet_cell(sheet: Any, cell: Cell, bold: bool = False) -> Any:
    """For a write-only sheet."""
    from openpyxl.cell import WriteOnlyCell  # slow to import
    from openpyxl.styles import Font

    if cell is None or not (isinstance(cell, str) or abs(cell) == float("inf")):
        return float(cell) if isinstance(cell, Fraction) else cell
    text = cell_text(cell)
    if not isinstance(cell, Guarded) and text.startswith("'"):
        text = guard(text)
    elif isinstance(cell, Guarded) and re.match("'[=+@-]", text):
        text = text[1:]  # a cell typed as text cannot be a formula
    boxed = WriteOnlyCell(
        sheet,
        re.sub(
            r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)", lambda found: f"_x{ord(found[0]):04X}_", text
        ),
    )
    boxed.data_type = "s"
    if bold:
        boxed.font = Font(bold=True)
    return boxed


def xlsx_bytes(sheets: Mapping[str, Rows], book: Any = None) -> bytes:
    """`book` is a write-only workbook that already has sheets."""
    import openpyxl  # slow to import
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True) if book is None else book
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for index, column in enumerate(zip(*rows[:200], strict=False), 1):
            sheet.column_dimensions[get_column_letter(index)].width = min(
                60, max(len(cell_text(cell)) for cell in column) + 3
            )
        for number, row in enumerate(rows):
            sheet.append([sheet_cell(sheet, cell, number == 0) for cell in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
